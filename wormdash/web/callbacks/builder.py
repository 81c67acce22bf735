"""The strain builder. It works on a draft, and changes the view only when asked to."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from wormdash.errors import InputError
from wormdash.model import notation
from wormdash.model.parameters import PARAMETERS, PATHWAYS
from wormdash.model.quantity import Quantity, number_text
from wormdash.model.strains import Strain, parse_strain
from wormdash.web.callbacks.addresses import view_in
from wormdash.web.callbacks.changes import text_of
from wormdash.web.components import controls, typing_in
from wormdash.web.components.blocks import field
from wormdash.web.components.resting_report import resting_report


def modal() -> dmc.Modal:
    close = {"aria-label": "Close"}
    return dmc.Modal(id="builder", title="Build a strain", size="xl", closeButtonProps=close)


def register(app: Dash) -> None:
    app.callback(
        Output("builder", "children"),
        Output("builder", "opened"),
        Input("build", "data"),
        State("view", "data"),
        prevent_initial_call=True,
    )(_open)
    app.callback(
        Output("draft", "data"),
        Output("draft-report", "children"),
        Output("draft-mutants", "value"),
        Output({"parameter": ALL}, "value"),
        Output({"parameter": ALL}, "error"),
        Input("draft-from", "value"),
        Input("draft-mutants", "value"),
        Input({"parameter": ALL}, "value"),
        Input({"reset": ALL}, "n_clicks"),
        Input({"apply": ALL}, "n_clicks"),
        State("draft", "data"),
        State("view", "data"),
        prevent_initial_call=True,
    )(_revise)


def _chosen(store: Any) -> str | tuple[str, ...]:
    try:
        return getattr(view_in(store).experiment, "strain", "wt")
    except InputError:
        raise PreventUpdate from None


def _open(_: Any, store: Any) -> tuple[Any, bool]:
    chosen = _chosen(store)
    single = isinstance(chosen, str)
    strains = [chosen] if isinstance(chosen, str) else list(chosen)
    strain = parse_strain(strains[-1])
    mutants = [
        {**group, "items": [item for item in group["items"] if item["value"] != "wt"]}
        for group in controls.strain_choices()
    ]
    actions = (
        {"replace": "Use this strain"} if single else {"replace": "Replace", "add": "Add as new"}
    )
    buttons = [
        dmc.Button(label, id={"apply": name}, variant="filled" if n else "default")
        for n, (name, label) in enumerate(actions.items(), start=single)
    ]
    body = [
        dcc.Store("draft", data=str(strain)),
        dmc.Select(
            id="draft-from",
            label="Start from",
            value=strains[-1],
            data=strains,
            allowDeselect=False,
            display="none" if len(strains) == 1 else None,
        ),
        dmc.MultiSelect(
            id="draft-mutants",
            label="Mutants to combine",
            placeholder="Add a mutant",
            value=list(strain.mutants),
            data=mutants,
            **controls.MENU,
            **controls.BY_GENE,
        ),
        *(
            controls.folded(pathway, *(_row(q, strain.parameters[q.name]) for q in quantities))
            for pathway, quantities in PATHWAYS.items()
        ),
        html.Div(
            [
                html.Div(resting_report(strain), id="draft-report", role="status"),
                dmc.Group(buttons),
            ],
            className="builder-foot stack",
        ),
    ]
    return html.Div(body, className="stack"), True


def _row(quantity: Quantity, value: float) -> html.Div:
    box = dmc.TextInput(
        id={"parameter": quantity.name},
        label=[controls.label_of(quantity), " ", html.Code(quantity.name)],
        value=number_text(value),
        debounce=True,
    )
    named = {"aria-label": f"Reset {quantity.name}"}
    reset = dmc.Button("Reset", id={"reset": quantity.name}, variant="default", **named)
    return html.Div([box, reset], className="parameter")


def _revise(origin: Any, mutants: Any, texts: list[Any], *rest: Any) -> tuple[Any, ...]:
    """Applying goes through here too, so that a value typed just before the click counts."""
    draft, store = rest[-2:]
    fired = [ctx.triggered_prop_ids[t["prop_id"]] for t in ctx.triggered if t["value"]]
    clicked = {k: v for id_ in fired if isinstance(id_, dict) for k, v in id_.items()}
    names = [each["id"]["parameter"] for each in ctx.outputs_list[3]]
    typed = dict(zip(names, texts, strict=False))
    try:
        if fired == ["draft-from"]:
            strain, errors = parse_strain(origin), dict[str, str]()
        else:
            strain, errors = _draft(parse_strain(draft), mutants, typed, clicked.get("reset"))
    except InputError as error:
        alert, unchanged = html.P(str(error), className="warning"), [no_update] * len(names)
        return no_update, alert, no_update, unchanged, unchanged

    shown = {name: number_text(value) for name, value in strain.parameters.items()}
    values = [
        no_update if n in errors or shown.get(n) == typed.get(n) else shown.get(n) for n in names
    ]
    report = [
        *(html.P(text, className="warning") for text in errors.values()),
        *resting_report(strain),
    ]
    if "apply" in clicked and not errors:
        chosen = _chosen(store)
        strains = [chosen] if isinstance(chosen, str) else list(chosen)
        if clicked["apply"] == "add":
            strains.append(str(strain))
        else:
            strains = [str(strain) if each == origin else each for each in strains]
        value = strains[0] if isinstance(chosen, str) else list(dict.fromkeys(strains))
        menu = {"data": controls.strain_choices(dict.fromkeys(strains)), "value": value}
        set_props(field("strain", "choice"), menu)
        set_props("builder", {"opened": False})
    flags = [name in errors for name in names]
    return str(strain), report, list(strain.mutants), values, flags


def _draft(
    old: Strain, mutants: Any, typed: dict[str, Any], reset: Any
) -> tuple[Strain, dict[str, str]]:
    """The next draft, and a message for each box that holds a bad value."""
    base = parse_strain(text_of("mutants", mutants).replace(",", "+") or "wt")
    edits, errors = dict(old.edits), {}
    for name, text in typed.items():
        try:
            parameter = PARAMETERS[notation.known(name, PARAMETERS, "parameter")]
            value = parameter.check(typing_in.one_value(text_of(name, text), parameter))
        except InputError as error:
            errors[name] = str(error)
            continue
        if value != old.parameters[name]:
            edits[name] = value
            if value == base.parameters[name]:
                del edits[name]
    if isinstance(reset, str):
        edits.pop(reset, None)
        errors.pop(reset, None)
    return base.edited(**edits), errors
