"""The Behaviour page's sentences and tables."""

from collections.abc import Sequence
from typing import Any

from dash import html

from wormdash.behaviour import sentences
from wormdash.behaviour.description import rate_words
from wormdash.web.components import blocks
from wormdash.web.pages.behaviour.analysis import Analysis
from wormdash.web.pages.behaviour.typed import with_labels

_NAMED = 3  # strains in the headline


def headline(analysis: Analysis, strains: Sequence[str], next_step: str = "") -> list[Any]:
    """`strains` are the model's that are drawn."""
    digest, own = analysis.digest, analysis.own
    if digest and analysis.reading:
        return blocks.says(f"Reading {digest.name}…")
    problems = [digest.problem if digest and not analysis.is_edited else "", analysis.refusal]
    problems += sentences.window_notes(analysis.behaviour)
    warnings = [html.Span(with_labels(text), className="warning") for text in problems if text]
    if digest and own:
        who = "The simulated worms in your file" if own.simulated else "Your worms"
        detail = f"{digest.name}: {own.strategy.sentence}"
        return blocks.says(f"{who} {sentences.habits([own])}", [detail, *warnings])
    if digest:
        state = "is not on the plate yet" if digest.sketch else "cannot be read yet"
        return blocks.says(f"{digest.name} {state}", warnings or with_labels(next_step))
    detail = f"Simulated, and filmed at {rate_words(analysis.behaviour.frame_rate)}."
    if not analysis.is_done:
        return blocks.says("The worms are crawling…", [detail, *warnings])
    sentence: list[Any] = []
    for n, strain in enumerate(strains[:_NAMED]):
        habits = sentences.habits([group for group in analysis.model if group.strain == strain])
        name = "the paper's" if strain == "wt" else blocks.strain_name(strain)
        sentence += ["; " if n else "In the model, ", name, f" worms {habits}"]
    if len(analysis.behaviour.cultivation) > 1:
        detail += " This holds at one cultivation or more."
    return blocks.says(sentence, [detail, *warnings])


def errors(analysis: Analysis) -> html.P:
    model = {group.over for group in analysis.model} or {"plates"}
    differs = analysis.own and {analysis.own.over} != model
    own = f", and for your file over {analysis.own.over}" if analysis.own and differs else ""
    return blocks.hint(
        f"Lines are simulated; only measurements have marks. Errors are s.e.m. over "
        f"{' or '.join(sorted(model))}{own}."
    )


def strategies(analysis: Analysis) -> list[Any]:
    table = sentences.strategy_table(analysis.groups)
    return [*blocks.result_table("Strategies", table, stacks=True), blocks.hint(sentences.TURNS)]


def misses(analysis: Analysis) -> list[Any]:
    table = sentences.miss_table(analysis.model)
    if not table.rows:
        return [blocks.hint("Real worms were measured after cultivation at 25, 50 and 100 mM.")]
    on_steep = any((g.strain, g.cultivation) == ("lifelike", 100) for g in analysis.model)
    return [
        *blocks.result_table("Misses", table._replace(caption=""), stacks=True),
        blocks.hint(sentences.FIT),
        blocks.hint(sentences.STEEP_SLOPES) if on_steep else None,
    ]
