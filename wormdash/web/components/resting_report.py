"""Where a strain's AIB rests, in words. It warns, before any run, of constant turning."""

from typing import Any

from dash import html

from wormdash.model.rest import held, steady_state
from wormdash.model.strains import Strain
from wormdash.web.components.blocks import strain_name

_SALT = 50.0  # mM, the paper's background
_CONSTANT = 5.0  # turns a second, at which a worm stays on the spot


def resting_report(strain: Strain) -> list[Any]:
    p = strain.parameters
    lines, spinning = [], []
    for state, high in (("low", False), ("high", True)):
        above = steady_state(held(p, high), _SALT).v_aib - p["v_low"]
        side = "above" if above > 0 else "under"
        lines.append(html.Li(f"{abs(above):.4f} mV {side} it when basal glutamate is {state}"))
        if p["omega_high" if above > 0 else "omega_low"] >= _CONSTANT:
            spinning.append(state)
    report = [
        html.P(["Strain: ", strain_name(str(strain))]),
        html.Div(["Against the turning threshold, AIB rests", html.Ul(lines)]),
    ]
    if spinning:
        when = "" if len(spinning) == 2 else f" while basal glutamate is {spinning[0]}"
        dag = steady_state(p, _SALT).dag
        if len(spinning) == 1 and dag != p["theta"]:
            rests_there = spinning == ["high" if dag > p["theta"] else "low"]
            when += (
                ", where its DAG rests" if rests_there else ", but its DAG rests on the other side"
            )
        text = f"At steady salt this worm turns constantly{when}."
        report.append(html.P(text, className="warning"))
    return report
