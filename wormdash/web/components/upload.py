"""The parts of a page that takes a file. assets/modules/upload.mjs fills and reads them."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from wormdash.web.components import blocks, controls


def drop_zone(
    kinds: str,
    most_bytes: int,
    refusal: str,
    instead: str,
    *buttons: Any,
    most_packed: int | None = None,
) -> html.Div:
    """`instead` tells someone who copies the link how to send the data. `most_packed` is for
    tracks: several files are taken, up to that size once compressed, and go to their own route."""
    facts: Any = {"data-most": most_bytes, "data-refusal": refusal, "data-instead": instead}
    facts["data-most-packed"] = most_packed
    invitation = (
        "Drop files here, or choose them" if most_packed else "Drop a file here, or choose one"
    )
    words = [
        html.Strong(invitation),
        html.Span(f"{kinds}, up to {most_bytes // 2**20} MB"),
        # The label opens it, and gives it a name.
        dcc.Upload(disable_click=True, multiple=bool(most_packed)),
    ]
    clear = blocks.action("Clear", "clear-upload", "with-file")
    return html.Div(
        [
            html.Label(words, className="drop", **facts),
            html.Div([*buttons, clear], className="choices"),
        ],
        className="source",
    )


def paste_box() -> html.Details:
    label = "Cells, with their header row"
    return controls.folded(
        "Or paste cells",
        dmc.Textarea(id="pasted", label=label, minRows=5, autosize=True, maxRows=12),
        html.Div(blocks.action("Read these cells", "read-pasted", "primary")),
    )


def _id(name: str) -> dict[str, Any]:
    """These controls change the upload, and not the link."""
    return {"upload": name}


def menu(name: str, label: str, fixed: Mapping[str, str] | None = None, **props: Any) -> dmc.Select:
    data = [{"value": value, "label": words} for value, words in (fixed or {}).items()]
    return dmc.Select(id=_id(name), label=label, data=data, allowDeselect=False, **props)


def text(name: str, label: str, description: str) -> dmc.TextInput:
    return dmc.TextInput(id=_id(name), label=label, description=description, debounce=True)


def pick(label: Any, name: str, value: str, kind: str = "button", **more: Any) -> html.Button:
    """A button that sets one field of the digest, with no new reading of the file."""
    facts: Any = {"data-action": "pick", "data-name": name, "data-value": value, **more}
    return html.Button(label, className=kind, **facts)


def stage(**has: object) -> html.Span:
    """A part with the class with-x shows only once this, in a hidden slot, says that there is x."""
    return html.Span(className=" ".join(f"has-{name}" for name in has if has[name]))
