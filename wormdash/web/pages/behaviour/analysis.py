"""All that the Behaviour page knows in one request: the file's group, and the model's so far."""

from collections.abc import Iterator

from wormdash.behaviour import MEASURES_VERSION
from wormdash.behaviour.description import Behaviour
from wormdash.behaviour.groups import BehaviourResult, Group
from wormdash.behaviour.sentences import window_notes
from wormdash.behaviour.simulated_tracks import Observed, added, batches_of, observe
from wormdash.errors import InputError
from wormdash.experiments.assay import Assay
from wormdash.experiments.protocol import Protocol
from wormdash.files import links
from wormdash.files.tracks.measuring import rate_note
from wormdash.web.compute import limits
from wormdash.web.compute.keys import key_of
from wormdash.web.compute.work import Work
from wormdash.web.pages.behaviour.digest import TracksDigest, basis
from wormdash.web.pages.behaviour.layout import BehaviourView
from wormdash.web.pages.behaviour.typed import with_labels


class Analysis:
    def __init__(self, view: BehaviourView, work: Work) -> None:
        self.digest = digest = view.digest(TracksDigest)
        # The browser is already having the file read again, under the new protocol.
        is_stale = digest and digest.under and digest.under != basis(view.experiment)
        self.reading = bool(digest and (digest.waiting or is_stale))
        self.is_edited = bool(digest and digest.choices != digest.measured)
        self.own = digest.group if digest and not (self.reading or self.is_edited) else None
        self.behaviour = view.experiment.filmed_at(self.own.frame_rate if self.own else None)
        self.model: list[Group] = []
        self.refusal = ""
        try:
            limits.check(self.behaviour)
        except InputError as error:  # too much at the file's frame rate; its own curves still show
            self.refusal = f"The model was not run. {error}"
        assays = list(self.behaviour.assays())
        if not (self.refusal or self.reading):
            self.model = list(filter(None, (_group(self.behaviour, each, work) for each in assays)))
        self.is_done = len(self.model) == len(assays)

    @property
    def groups(self) -> list[Group]:
        return [self.own, *self.model] if self.own else self.model

    @property
    def notes(self) -> list[str]:
        notes = list(self.digest.notes) if self.digest else []
        if self.own and not self.refusal:
            notes.append(rate_note(self.behaviour, self.own.frame_rate))
        return list(map(with_labels, notes))

    @property
    def own_plate(self) -> Protocol:
        """It comes back from the browser, so it is checked again."""
        plate = links.describe(Protocol, self.digest.plate if self.digest else {})
        limits.check(plate)
        return plate

    def result(self) -> BehaviourResult:
        problems = (self.digest.problem if self.digest else "", self.refusal)
        notes = [*self.notes, *window_notes(self.behaviour), *filter(None, problems)]
        return BehaviourResult(self.behaviour, self.groups, notes)


def _group(behaviour: Behaviour, assay: Assay, work: Work) -> Group | None:
    def combine(parts: Iterator[bytes]) -> bytes:
        observed = added(map(Observed.from_bytes, parts))
        return Group.of_model(behaviour, assay, observed).model_dump_json().encode()

    key = key_of("behaviour", MEASURES_VERSION, assay, behaviour.frame_rate, behaviour.analysed)
    batches = list(batches_of(assay, behaviour))
    data = work.combined(key, batches, lambda batch: observe(batch).to_bytes(), combine)
    return None if data is None else Group.model_validate_json(data)
