"""The Data page's comparison with the model, as far as the work so far allows."""

from contextlib import suppress

from wormdash.errors import InputError
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.stages import Driver
from wormdash.files.counts import Counts, read_counts
from wormdash.files.counts.template import plates_csv
from wormdash.inference.answers import Answers, answer, contest_for
from wormdash.inference.atlas import pieces_needed
from wormdash.inference.diagnosis import Diagnosis
from wormdash.inference.example_plates import example_plates
from wormdash.inference.findings import find, with_advice
from wormdash.inference.lab import Lab
from wormdash.inference.nearest.edit_search import ROUNDS
from wormdash.inference.nearest.explanation import Explanation, explain
from wormdash.web.compute.work import Work
from wormdash.web.pages.data.digest import CountsDigest

# A guess at work that is not yet planned, which keeps the progress bar from running back.
_PIECES_A_ROUND = 30
_EXAMPLE_WORMS = 200


def in_force(protocol: Protocol, is_example: bool) -> Protocol:
    """The example is run with fewer worms, so that the page opens soon."""
    fewer = is_example and protocol.worms * protocol.plates > _EXAMPLE_WORMS
    return protocol.replace(worms=_EXAMPLE_WORMS, plates=1) if fewer else protocol


def example_counts(protocol: Protocol, work: Work) -> Counts | None:
    plates = Driver(work.results).answer(example_plates(protocol))
    return read_counts(plates_csv(plates).encode()) if plates else None


class Analysis:
    """The probabilities come first, then the next experiments, and a search only on request."""

    def __init__(self, lab: Lab, digest: CountsDigest, protocol: Protocol, work: Work) -> None:
        self.lab, self.protocol, driver = lab, protocol, Driver(work.results)
        others = [each for each in lab.strains if not lab.is_control(each)] or lab.strains
        self.measured = next((m for m in others if m.label == digest.chosen), others[0])
        self.searches = digest.searched == self.measured.label
        self.searched: Explanation | None = None
        self.search_problem = ""

        if not lab.calibrates:
            self.answers = driver.answer(answer(lab, protocol, search=False))
        elif found := driver.answer(find(lab, protocol)):
            with suppress(InputError):  # past the limit on work; the probabilities still stand
                found = driver.answer(with_advice(found)) or found
            self.answers = Answers({}, found)
        else:
            expected = pieces_needed(protocol, len(lab.cultivations))
            self.answers, work.total = None, max(work.total, expected)

        if self.answers and self.searches:
            contest = contest_for(self.measured, lab, protocol, self.answers.lesions)
            try:
                self.searched = driver.answer(explain(contest, search=True))
            except InputError as error:
                self.search_problem = str(error)
            if not self.searched and not self.search_problem:
                rounds = max(ROUNDS + 2 - driver.stages_done, 0)
                work.total += rounds * _PIECES_A_ROUND * len(self.measured.levels)

    @property
    def diagnosis(self) -> Diagnosis | None:
        found = self.answers.lesions if self.answers else None
        diagnoses = found.diagnoses if found else ()
        return next((each for each in diagnoses if each.measured is self.measured), None)

    @property
    def explanation(self) -> Explanation | None:
        return self.searched or (
            self.answers.strains.get(self.measured.label) if self.answers else None
        )
