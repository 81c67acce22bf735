"""Questions for a class. Each stays on screen in the view that answers it."""

from typing import NamedTuple

from dash import html

from wormdash.model.quantity import Quantity


class Question(NamedTuple):
    text: str
    link: str
    answer: str  # tests/web/test_statements.py holds each against the view's numbers


QUESTIONS = (
    Question(
        "Two groups of worms meet the same plate. Where does each go, if one was raised at 25 mM "
        "and one at 100 mM?",
        "./compare?strain=wt&cultivation=25,100&play=wt@25,wt@100",
        "Each heads for the salt that it knew. The 50 mM plate is a rise for one group and a drop "
        "for the other, so their DAG moves to opposite sides of its threshold.",
    ),
    Question(
        "Salt drops and stays low. Which signal forgets within a minute, and which remembers?",
        "./neuron?preset=dag-down",
        "Calcium is half gone 10 s after its peak. DAG has added that pulse up, and is half gone "
        "only after 12 minutes.",
    ),
    Question(
        "Over which cultivations do the worms choose neither side, and why there?",
        "./sweep?preset=preference",
        "From about 45 to 60 mM, around the plate's own 50 mM. Such worms meet the salt that they "
        "knew before they reach either circle, and turn back there.",
    ),
    Question(
        "AIB loses one of its two receptors. Which direction of travel is lost with it?",
        "./compare?preset=receptors",
        "Without the inhibitory receptor, worms no longer reach low salt. Without the excitatory "
        "one, they no longer reach high salt.",
    ),
    Question(
        "Worms raised at 25 mM score 0 on this plate. Did they fail to find low salt?",
        "./?cultivation=25&gradient=cone",
        "No: they moved from 50 to 34 mM. On the cone that level lies outside both circles, and "
        "the index counts only the circles.",
    ),
)
QUESTION = Quantity("question", 0, "", 0, len(QUESTIONS), "Question for a class", whole=True)


def question_list() -> html.Ol:
    return html.Ol(
        [html.Li(html.A(q.text, href=f"{q.link}&question={n}")) for n, q in enumerate(QUESTIONS, 1)]
    )


def banner(number: int) -> html.Aside | None:
    if not number:
        return None
    question = QUESTIONS[number - 1]
    answer = html.Details([html.Summary("Show the answer"), html.P(question.answer)])
    asked = html.P([html.B(f"Question {number}. "), question.text])
    return html.Aside([asked, answer], className="card question")
