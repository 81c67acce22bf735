"""Under the upload: the first rows as they were understood, and the reader's questions.

Each menu and button holds the choices that it makes, as JSON. The browser adds those to the upload,
which is then read again.
"""

import json
from typing import Any

from dash import html

from wormdash.files.counts.notes import Question
from wormdash.files.counts.roles import ROLES, SINGLE_ROLES
from wormdash.web.components import blocks, controls
from wormdash.web.pages.data.digest import BY_NAME, VOIDED_BY, CountsDigest


def reading(digest: CountsDigest) -> list[Any]:
    header = [[name[:40], _role_menu(name, digest)] for name in digest.names]
    about = [f"Layout: {digest.layout}. {digest.scoring}", *digest.notes]
    notes = html.Ul(list(map(html.Li, about)), className="notes")
    title = f"How it was read, with {blocks.counted(len(digest.notes), 'note')}"
    forget = _button("Undo my choices", dict.fromkeys(digest.answered), "pick")
    shown = [
        digest.preview and blocks.table("First rows", ["Row", "Index", *header], digest.preview),
        digest.summary and html.P(html.B(digest.summary)),
        *(_question(each, is_read=bool(digest.plates)) for each in digest.questions),
        digest.layout and controls.folded(title if digest.notes else "How it was read", notes),
        digest.answered and html.P(forget),
    ]
    return [part for part in shown if part]


def _as_json(choices: dict[str, Any]) -> str:
    voided = [other for name in choices for other in VOIDED_BY.get(name, ())]
    return json.dumps(dict.fromkeys(voided) | choices)


def _button(text: str, choices: dict[str, Any], kind: str) -> html.Button:
    action: Any = {"data-action": "answer"}
    return html.Button(text, value=_as_json(choices), className=kind, **action)


def _question(question: Question, is_read: bool) -> html.Fieldset:
    buttons: list[html.Button] = []
    for text, choice, value in question.answers:
        label = f"{text} (as now)" if is_read and not buttons else text
        buttons.append(_button(label, {choice: BY_NAME if value == "" else value}, "button"))
    parts = [html.Legend(question.text), html.Div(buttons, className="choices")]
    return html.Fieldset(parts, className="question")


def _role_menu(name: str, digest: CountsDigest) -> html.Select:
    """A second column with a role is added to the first, if that role can have several."""
    others = {role: [n for n in digest.mapping.get(role, ()) if n != name] for role in ROLES}
    now = next((role for role, names in digest.mapping.items() if name in names), None)
    freed = {now: others[now]} if now else {}
    # A column that is only freed might be taken up as a condition.
    unused = freed | ({"condition": others["condition"]} if digest.plates else {})
    options = [html.Option("not used", value=_as_json(unused), selected=now is None)]
    for role, words in ROLES.items():
        choices = freed | {role: [name] if role in SINGLE_ROLES else [*others[role], name]}
        options.append(html.Option(words, value=_as_json(choices), selected=role == now))
    label: Any = {"aria-label": f"Role of {name}"}
    return html.Select(options, className="role" if now else "role unused", **label)
