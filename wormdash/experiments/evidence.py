"""The model against real worms: every published finding, run on each base worm and judged."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BeforeValidator, Field

from wormdash.arrays import Floats
from wormdash.engine.worms import places
from wormdash.experiments.assay import Assay, AssayResult, setup_of
from wormdash.experiments.description import USUAL_CULTIVATIONS, Description, Strains, declared
from wormdash.experiments.findings import CLEAR, Finding, Verdict, published_findings
from wormdash.experiments.pieces import pieces_of
from wormdash.experiments.protocol import PLATES, SEED, WORMS
from wormdash.experiments.result import Result, Row
from wormdash.experiments.stages import Stages
from wormdash.experiments.statistics import margin95, sd
from wormdash.model.genes import GENES
from wormdash.model.strains import parse_strain
from wormdash.plates.dish import MM_PER_CM

BASES = ("wt", "lifelike")
SCREENING_WORMS = 64
_LAST_SECONDS = 60


class Evidence(Description):
    """The findings' assays, for the paper's worm, for `lifelike` and for any other base worms."""

    headline = ()

    strain: Strains = Field(
        default=BASES, description="A base worm to score beside the usual two, as in tau=0.2."
    )
    worms: Annotated[int, BeforeValidator(WORMS.check)] = declared(WORMS)
    plates: Annotated[int, BeforeValidator(PLATES.check)] = declared(PLATES)
    seed: Annotated[int, BeforeValidator(SEED.check)] = declared(SEED)

    @property
    def bases(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(BASES + self.strain))

    @property
    def protocol_line(self) -> str:
        return f"Each assay has {self.plates} × {self.worms} simulated worms, seed {self.seed}."

    def on_base(self, assay: Assay, base: str) -> Assay:
        """The assay of the same mutation in another base worm."""
        strain = parse_strain(base).mutated(parse_strain(assay.strain))
        sample = {"worms": self.worms, "plates": self.plates, "seed": self.seed}
        return assay.replace(strain=str(strain), **sample)

    def assays(self) -> list[Assay]:
        """Each is listed once, however many findings need it."""
        needed = (
            self.on_base(assay, base)
            for finding in published_findings()
            for base in self.bases
            for assay in finding.assays
        )
        return list(dict.fromkeys(needed))


class Score(NamedTuple):
    """How one base worm does on one finding."""

    finding: Finding
    base: str
    assays: tuple[Assay, ...]
    verdict: Verdict | None = None  # None until its assays are done
    value: float | None = None  # an index, a difference of two, or a distance (mm)
    margin: float | None = None  # half its 95% interval
    sd: float | None = None  # of a distance, between worms

    @property
    def is_borderline(self) -> bool:
        """Whether the 95% interval spans both verdicts, so that another seed may give the other."""
        if self.value is None or self.margin is None or self.verdict == "no-verdict":
            return False
        interval = self.value + self.margin * np.linspace(-1, 1, 21)
        return len(set(map(self.finding.agrees_with, interval))) > 1


def distances_from_peak(assay: Assay) -> Floats:
    """Each worm's mean distance (mm) from the high-salt spot in the last minute."""
    setup, means = setup_of(assay), []
    for piece in pieces_of(assay):
        path = places(setup, piece.worms, samples=round(assay.duration) + 1)
        late = path.t >= assay.duration - _LAST_SECONDS
        means.append(np.hypot(path.x[:, late] - assay.dish.spot_x, path.y[:, late]).mean(axis=1))
    return np.concatenate(means) * MM_PER_CM


@dataclass(frozen=True, eq=False, repr=False)
class EvidenceResult(Result):
    evidence: Evidence
    scores: Sequence[Score]  # finding by finding, and within that base by base

    def by_finding(self) -> dict[Finding, list[Score]]:
        grouped: dict[Finding, list[Score]] = {}
        for score in self.scores:
            grouped.setdefault(score.finding, []).append(score)
        return grouped

    def counts(self, base: str, used_in_model: bool) -> Counter[Verdict | None]:
        return Counter(
            score.verdict
            for score in self.scores
            if score.base == base and score.finding.used_in_model == used_in_model
        )

    def rows(self) -> list[Row]:
        return [
            {
                "id": score.finding.id,
                "base": score.base,
                "value": score.value,
                "expected": score.finding.expected,
                "verdict": score.verdict,
                "margin": score.margin,
                "borderline": "yes" if score.is_borderline else "no",
                "measure": score.finding.measure,
                "used_in_model": "yes" if score.finding.used_in_model else "no",
                "finding": score.finding.statement,
                "source": score.finding.source,
                "read_from": score.finding.read_from,
                "assumptions": score.finding.assumptions,
            }
            for score in self.scores
        ]


def judged(
    evidence: Evidence,
    results: Iterable[AssayResult | None],
    distances: Callable[[Assay], Floats] = distances_from_peak,
) -> EvidenceResult:
    """The verdicts so far, from the results of `evidence.assays()`. None is one still to come."""
    done = {result.assay: result for result in results if result}
    scores = []
    for finding in published_findings():
        for base in evidence.bases:
            assays = tuple(evidence.on_base(assay, base) for assay in finding.assays)
            scores.append(_scored(Score(finding, base, assays), done, distances))
    return EvidenceResult(evidence, scores)


def _scored(
    score: Score, done: Mapping[Assay, AssayResult], distances: Callable[[Assay], Floats]
) -> Score:
    if not score.assays:
        return score._replace(verdict="outside")
    if any(assay not in done for assay in score.assays):
        return score
    results = [done[assay] for assay in score.assays]
    if score.finding.is_distance:
        values = distances(score.assays[0])
        score = score._replace(sd=sd(values))
    elif len(results) == 2:
        values = results[0].ci - results[1].ci  # plates are paired, as in `compare.difference`
    else:
        values = results[0].ci
    value = float(values.mean())
    verdict: Verdict = "agrees" if score.finding.agrees_with(value) else "disagrees"
    if any(result.nobody_left for result in results):
        verdict = "no-verdict"
    return score._replace(verdict=verdict, value=value, margin=margin95(values))


class Disagreement(NamedTuple):
    """A bench assay in which the base worms go opposite ways, so that real ones would decide."""

    mutant: str
    cultivation: float  # mM
    results: Sequence[AssayResult]  # one for each base


def disagreements(evidence: Evidence) -> Stages[list[Disagreement]]:
    """Try each strain that has a gene, at the usual cultivations. A few worms screen them all, and
    the full sample confirms those that differ in sign."""

    def opposite(
        conditions: list[tuple[str, float]], least: float, **sample: Any
    ) -> Stages[list[Disagreement]]:
        results = yield [
            evidence.on_base(assay, base).replace(**sample)
            for assay in (Assay(method="bench", strain=m, cultivation=c) for m, c in conditions)
            for base in evidence.bases
        ]
        found, count = [], len(evidence.bases)
        for n, condition in enumerate(conditions):
            own = results[n * count : (n + 1) * count]
            indices = [result.ci.mean() for result in own]
            if min(indices) <= -least and max(indices) >= least:
                found.append(Disagreement(*condition, own))
        return found

    mutants = dict.fromkeys(gene.strain for gene in GENES)
    conditions = [(mutant, salt) for mutant in mutants for salt in USUAL_CULTIVATIONS]
    likely = yield from opposite(conditions, CLEAR / 2, worms=SCREENING_WORMS, plates=1)
    return (yield from opposite([(each.mutant, each.cultivation) for each in likely], CLEAR))
