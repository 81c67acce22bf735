"""The Behaviour page's sentences and tables."""

from typing import Any

from dash import html

from wormdash.behaviour import sentences
from wormdash.behaviour.description import rate_words
from wormdash.behaviour.groups import Group
from wormdash.web.components import blocks
from wormdash.web.pages.behaviour.analysis import Analysis

_NAMED = 3  # strains in the headline


def headline(analysis: Analysis) -> list[Any]:
    digest, own = analysis.digest, analysis.own
    if digest and analysis.reading:
        return blocks.says(f"Reading {digest.name}…")
    problems = [digest.problem if digest else "", analysis.refusal]
    problems += sentences.window_notes(analysis.behaviour)
    warnings = [html.Span(text, className="warning") for text in problems if text]
    if digest and own:
        who = "The simulated worms in your file" if own.simulated else "Your worms"
        detail = f"{digest.name}: {own.strategy.sentence}"
        return blocks.says(f"{who} {sentences.habits([own])}", [detail, *warnings])
    if digest:
        state = "is not on the plate yet" if digest.sketch else "cannot be read yet"
        return blocks.says(f"{digest.name} {state}", warnings)
    rate = rate_words(analysis.behaviour.frame_rate)
    detail = f"Simulated, filmed at {rate}, and put through the same detector as real tracks."
    if not analysis.is_done:
        return blocks.says("The worms are crawling…", [detail, *warnings])
    sentence: list[Any] = []
    strains = analysis.behaviour.strain
    for n, strain in enumerate(strains[:_NAMED]):
        habits = sentences.habits([group for group in analysis.model if group.strain == strain])
        name = "the paper's" if strain == "wt" else blocks.strain_name(strain)
        sentence += ["; " if n else "In the model, ", name, f" worms {habits}"]
    more = " The table has the other strains." * (len(strains) > _NAMED)
    if len(analysis.behaviour.cultivation) > 1:
        more += " A habit is named if it shows at any cultivation."
    return blocks.says(sentence, [detail + more, *warnings])


def errors(analysis: Analysis) -> html.P:
    model = {group.over for group in analysis.model} or {"plates"}
    differs = analysis.own and {analysis.own.over} != model
    own = f", and for your file over {analysis.own.over}" if analysis.own and differs else ""
    return blocks.hint(
        f"Lines are simulated; only measurements have marks. Errors are s.e.m. over "
        f"{' or '.join(sorted(model))}{own}."
    )


def strategies(analysis: Analysis) -> list[Any]:
    rows = (
        [_name(group), *sentences.cells(group), sentences.habits([group]).capitalize()]
        for group in analysis.groups
    )
    return [
        blocks.table("Strategies", ["Worms", *sentences.HEADER, "What they do"], rows, stacks=True),
        blocks.hint(sentences.TURNS),
    ]


def misses(analysis: Analysis) -> list[Any]:
    found = [(group, row) for group in analysis.model if (row := sentences.misses(group))]
    if not found:
        return [blocks.hint("Real worms were measured after cultivation at 25, 50 and 100 mM.")]
    rows = ([_name(group), sentences.role(group), *row] for group, row in found)
    on_steep = any((group.strain, group.cultivation) == ("lifelike", 100) for group, _ in found)
    return [
        blocks.table("Misses", ["Worms", "Role", *sentences.MISS_HEADER], rows, stacks=True),
        blocks.hint(sentences.FIT),
        blocks.hint(sentences.STEEP_SLOPES) if on_steep else None,
    ]


def _name(group: Group) -> list[Any]:
    if group.source == "file":
        return [html.B("Your file (simulated)" if group.simulated else "Your tracks")]
    return ["Model: ", blocks.strain_name(group.strain), f" at {group.cultivation:g} mM"]
