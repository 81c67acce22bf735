"""The Data page's results, as far as the work so far allows."""

from contextlib import suppress
from dataclasses import replace

from wormdash.errors import InputError
from wormdash.experiments.pieces import pieces_of
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.stages import Driver
from wormdash.figures.lab_results import LabResults
from wormdash.files.counts import Counts, read_counts
from wormdash.files.counts.template import plates_csv
from wormdash.inference.answers import Answers, answer, target_for
from wormdash.inference.example_plates import example_plates
from wormdash.inference.lab import Lab, lab_of
from wormdash.inference.lesion_analysis import fit_controls, with_advice, with_diagnoses
from wormdash.inference.lesion_grid import usual_assays
from wormdash.inference.nearest.edit_search import ROUNDS
from wormdash.inference.nearest.explanation import Explanation, explain
from wormdash.inference.plate_statistics import statistics_of
from wormdash.inference.preferences import Measured
from wormdash.web.compute.work import Work
from wormdash.web.pages.data.digest import CountsDigest

# A guess at work that is not yet planned, which keeps the progress bar from running back.
_PIECES_A_ROUND = 30


def example_counts(protocol: Protocol, work: Work) -> Counts | None:
    plates = Driver(work.results).answer(example_plates(protocol))
    return read_counts(plates_csv(plates).encode()) if plates else None


def analysis_of(digest: CountsDigest, protocol: Protocol, work: Work) -> "Analysis | None":
    """None until there are plates."""
    statistics, lab = digest.statistics, digest.lab
    if digest.example and (counts := example_counts(protocol, work)):
        statistics = statistics_of(counts.plates, counts.denominator)
        lab = lab_of(counts.plates, counts.denominator)
    return Analysis(LabResults(statistics, protocol, lab), digest, work) if statistics else None


class Analysis:
    """The statistics are there at once. Then come the fit, the probabilities and the next
    experiments, and a search only on request."""

    def __init__(self, results: LabResults, digest: CountsDigest, work: Work) -> None:
        self.results, self._work, self._driver = results, work, Driver(work.results)
        self.chosen: Measured | None = None  # the strain on show
        self.searches = False
        self.searched: Explanation | None = None
        self.pending = ""  # what the model is doing now
        self.problem = ""  # why it stopped; what is known by then still stands
        if (lab := results.lab) is None:
            return
        others = [each for each in lab.strains if not each.is_control] or lab.strains
        self.chosen = next((m for m in others if m.label == digest.chosen), others[0])
        self.searches = digest.searched == self.chosen.label
        try:
            self._compare(lab)
            if self.searches and not self.pending:
                self._search(lab, self.chosen)
        except InputError as error:
            self.pending, self.problem = "", str(error)

    def _compare(self, lab: Lab) -> None:
        driver, protocol = self._driver, self.results.protocol
        if not lab.calibrates:
            answers = driver.answer(answer(lab, protocol, search=False))
            self.results = replace(self.results, answers=answers)
            self.pending = "" if answers else "Running the paper's strains…"
            return
        self.pending = "Fitting the model to your control…"
        if found := driver.answer(fit_controls(lab, protocol)):
            self.pending = "Running lesions near that fit…"
            if diagnosed := driver.answer(with_diagnoses(found)):
                self.pending, found = "", diagnosed
                with suppress(InputError):  # past the limit on work
                    found = driver.answer(with_advice(found)) or found
            self.results = replace(self.results, answers=Answers({}, found))
        else:
            assays = usual_assays(protocol, len(lab.cultivations))
            expected = len(assays) * len(list(pieces_of(assays[0])))
            self._work.total = max(self._work.total, expected)

    def _search(self, lab: Lab, measured: Measured) -> None:
        found = self.results.answers.lesions if self.results.answers else None
        target = target_for(measured, lab, self.results.protocol, found)
        self.searched = self._driver.answer(explain(target, search=True))
        if not self.searched:
            rounds = max(ROUNDS + 2 - self._driver.stages_done, 0)
            self._work.total += rounds * _PIECES_A_ROUND * len(measured.levels)
