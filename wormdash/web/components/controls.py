"""Controls that pages share. Each is a pure function of the view; `changes` reads them back."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from wormdash.experiments.description import CULTIVATION, USUAL_CULTIVATIONS, Description, as_text
from wormdash.files import links
from wormdash.model.genes import matches_of
from wormdash.model.quantity import Quantity, number_text
from wormdash.model.strains import MUTANTS, parse_strain
from wormdash.web.components.blocks import field, hint, italics, region

EVIDENCE = {
    "tested": "Simulated; known phenotype",
    "prediction": "Simulated; a prediction",
    "addition": "wormdash's addition",
    "demonstration": "Demonstration",
}
MEASURES = {"ci": "Chemotaxis index", "final_salt": "Final salt"}
_SLIDER_END = 150  # mM; higher values are typed
MENU = {
    "renderOption": {"function": "optionWithSummary"},
    "maxDropdownHeight": 440,
    # If it stayed mounted, every change would render every closed menu again.
    "comboboxProps": {"keepMounted": False, "shadow": "md"},
}
BY_GENE = {
    "searchable": True,
    "filter": {"function": "byNameOrGene"},
    "nothingFoundMessage": "No such strain. A gene that is not found here is outside the model.",
}


def text(name: str, label: str, value: str, **props: Any) -> dmc.TextInput:
    """Applied on Enter or on leaving. It is text, since number inputs round and clamp silently."""
    return dmc.TextInput(id=field(name), label=label, value=value, debounce=True, **props)


def cells(name: str, label: str, value: str, description: str) -> dmc.Textarea:
    """A box that takes pasted cells. Applied on leaving."""
    return dmc.Textarea(
        id=field(name),
        label=label,
        value=value,
        description=description,
        debounce=True,
        autosize=True,
        maxRows=6,
    )


def label_of(quantity: Quantity) -> str:
    return quantity.meaning + (f" ({quantity.unit})" if quantity.unit else "")


def number(quantity: Quantity, value: float, name: str | None = None) -> dmc.TextInput:
    return text(name or quantity.name, label_of(quantity), number_text(value))


def select(name: str, label: str | None, value: Any, data: Any, **props: Any) -> dmc.Select:
    return dmc.Select(
        id=field(name, "choice"),
        label=label,
        value=value,
        data=data,
        allowDeselect=False,
        **MENU,
        **props,
    )


def switch(name: str, label: str, value: str, choices: Mapping[str, str]) -> dmc.SegmentedControl:
    data = [{"value": key, "label": words} for key, words in choices.items()]
    return dmc.SegmentedControl(
        id=field(name), value=value, data=data, size="xs", **{"aria-label": label}
    )


def folded(title: str, *children: Any) -> html.Details:
    return html.Details([html.Summary(title), html.Div(list(children), className="stack")])


def preset(experiment: Description) -> html.Div:
    presets = links.presets_of(type(experiment))
    name = links.values_of(experiment).get("preset")
    data = [{"value": k, "label": p.title, "summary": p.notice} for k, p in presets.items()]
    menu = select("preset", "Preset", name, data, placeholder="Choose a preset")
    return html.Div([menu, region("preset", hint(presets[name].notice) if name else None)])


def cultivation(value: float) -> html.Div:
    slider = dmc.Slider(
        id=field("cultivation.slider"),
        value=min(value, _SLIDER_END),
        min=0,
        max=_SLIDER_END,
        marks=[{"value": mark, "label": number_text(mark)} for mark in USUAL_CULTIVATIONS],
        updatemode="mouseup",
        thumbLabel="Cultivation salt in mM",
        className="marked",
    )
    return html.Div([text(CULTIVATION.name, "Raised at (mM salt)", number_text(value)), slider])


def levels(name: str, label: str, values: Sequence[float], description: str) -> dmc.TextInput:
    return text(name, label, as_text(tuple(values)).replace(",", ", "), description=description)


def cultivations(values: Sequence[float]) -> dmc.TextInput:
    return levels("cultivation", "Raised at (mM salt)", values, "One or more, with commas between")


def strain_choices(chosen: Iterable[str] = ()) -> list[dict[str, Any]]:
    groups: dict[str, list[dict[str, str]]] = {}
    for name, mutant in MUTANTS.items():
        item = {"value": name, "label": name, "summary": mutant.summary}
        item |= {"genes": matches_of(name)}
        groups.setdefault(EVIDENCE[mutant.evidence], []).append(item)
    for custom in chosen:
        if custom not in MUTANTS:
            groups.setdefault("Your own", []).append({"value": custom, "label": custom})
    return [{"group": group, "items": items} for group, items in groups.items()]


def strain(chosen: str | Sequence[str]) -> html.Div:
    """One strain or several, with the way into the builder."""
    build = dmc.Button(
        "Build a strain…", variant="subtle", size="compact-sm", **{"data-action": "build"}
    )
    if not isinstance(chosen, str):
        menu = dmc.MultiSelect(
            id=field("strain", "choice"),
            label="Strains",
            value=list(chosen),
            data=strain_choices(chosen),
            placeholder="Add a strain or gene",
            **MENU,
            **BY_GENE,
            className="strains",
        )
        return html.Div([menu, build])
    named, evidence = MUTANTS.get(chosen), parse_strain(chosen).evidence
    genes = f" Stands for {matches_of(chosen)}." if chosen != "wt" and matches_of(chosen) else ""
    summary = italics(named.summary + genes) if named else ["Your own strain."]
    about = hint([*summary, " ", html.Span(EVIDENCE[evidence], className=f"badge {evidence}")])
    menu = select(
        "strain",
        "Strain",
        chosen,
        strain_choices([chosen]),
        className="strains",
        clearSearchOnFocus=True,
        placeholder="Type a strain or gene",
        **BY_GENE,
    )
    return html.Div([menu, region("strain", about, className="about"), build])
