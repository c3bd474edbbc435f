"""Tracing a phone that a voice said to the trees and the recordings that shaped it."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from voicewright.formats.tiers import PHONES, find_tier
from voicewright.formats.voice_folder import StoredVoice
from voicewright.language.front_end import FrontEnd
from voicewright.language.pack import Pack
from voicewright.language.phoneset import UnknownPhoneError
from voicewright.language.question_descriptions import QuestionWords
from voicewright.project.project import Project
from voicewright.prompts.units import Unit
from voicewright.workflow.corpus.recordings import shown_tiers
from voicewright.workflow.diagnosis.explanation import (
    Aspect,
    Example,
    Explanation,
    Since,
    Step,
    run_at,
)
from voicewright.workflow.diagnosis.outliers import OutlierScorer
from voicewright.workflow.diagnosis.training_examples import PhoneInstance, load_examples
from voicewright.workflow.runtime.backend_errors import backend_errors
from voicewright.workflow.state.status import PromptStatus, State, project_status
from voicewright.workflow.synthesis.voice_files import load_trees
from voicewright_backends.voice.tracing import routes, trees_of

_STREAMS = {Aspect.SOUND: "mcep", Aspect.PITCH: "log_f0", Aspect.LENGTH: "durations"}
_MOVED_S = 0.025


class Explainer:
    """A voice's trees and examples. A neural voice has no trees, so its draft's stand for it."""

    def __init__(self, stored: StoredVoice) -> None:
        self._report = stored.report
        self._model, self._of_draft = load_trees(stored), stored.is_neural
        self._pack = FrontEnd.load(stored.folder).pack
        self._words = QuestionWords(self._pack)
        learned = [] if stored.is_imported else load_examples(stored.folder)
        places = (
            PhoneInstance(one, number) for one in learned for number in range(len(one.phones))
        )
        self._places = [place for place in places if place.length_s > 0]
        self._labels = [place.recording.labels[place.number] for place in self._places]
        self._units = Counter(
            tuple(one.phones[first : first + size])
            for one in learned
            for size in (1, 2, 3)
            for first in range(len(one.phones) - size + 1)
        )
        self._oddities = OutlierScorer(stored.report, self._places)

    def explain(
        self,
        project: Project,
        label: str,
        run: tuple[str, str, str],
        aspect: Aspect = Aspect.SOUND,
        *,
        whole_phone: bool = False,
    ) -> Explanation:
        """`run` is the label's phone between its neighbours, which are empty at the ends.

        With `whole_phone`, the examples are all those of the phone, in any leaf.
        """
        own_trees = trees_of(self._model, _STREAMS[aspect])
        trees = own_trees or trees_of(self._model, _STREAMS[Aspect.SOUND])
        with backend_errors():
            found = routes(trees, self._model.questions, label, self._labels)
        lender = self._report.borrowed.get(run[1], "")
        if whole_phone:
            behind = [place for place in self._places if place.phone == (lender or run[1])]
        else:
            behind = [self._places[n] for n in sorted({n for r in found for n in r.examples})]
        units: list[Unit] = [run[1:2], run[:2], run[1:], run]
        return Explanation(
            aspect=aspect,
            paths=tuple(
                tuple(Step(self._words(t.question), t.yes, t.examples) for t in route.turns)
                for route in found
            ),
            examples=self._examples(project, behind, lender or run[1], aspect),
            units={unit: self._units[unit] for unit in units if all(unit)},
            training_phones=sum(self._report.coverage.values()),
            borrowed_from=lender,
            of_draft=self._of_draft,
            pitch_from_spectrum=not own_trees,
        )

    def _examples(
        self, project: Project, places: Sequence[PhoneInstance], phone: str, aspect: Aspect
    ) -> tuple[Example, ...]:
        if not places:
            return ()
        entries = {entry.name: entry for entry in project_status(project).entries}
        takes = {take.key: take for entry in entries.values() if (take := entry.prompt.take)}
        examples = _described(project, places, entries, self._pack)
        for number, odd in self._oddities.of(places, phone, aspect, takes).items():
            examples[number] = replace(examples[number], **odd._asdict())
        return tuple(sorted(examples, key=lambda e: (e.distance is None, -(e.distance or 0))))


def _described(
    project: Project, places: Sequence[PhoneInstance], entries: dict[str, PromptStatus], pack: Pack
) -> list[Example]:
    @cache
    def phones_of(name: str) -> dict[str, list[tuple[float, float]]]:
        tier = find_tier(shown_tiers(project, entries[name]), PHONES)
        spans: dict[str, list[tuple[float, float]]] = {}
        for start_s, end_s, label in tier.intervals if tier else ():
            with suppress(UnknownPhoneError):
                spans.setdefault(pack.phone_set.sound(label).phone, []).append((start_s, end_s))
        return spans

    def since(place: PhoneInstance) -> Since:
        entry = entries.get(place.recording.name)
        if not (entry and entry.prompt.take and entry.prompt.take.key == place.recording.key):
            return Since.ABSENT
        if entry.state is State.SET_ASIDE:
            return Since.LEFT_OUT
        if place.phone == pack.pause or not (entry.timing and entry.timing.by_hand):
            return Since.UNCHANGED
        spans = phones_of(entry.name).get(place.phone, [])
        stays = any(np.allclose(span, place.span_s, rtol=0, atol=_MOVED_S) for span in spans)
        return Since.UNCHANGED if stays else Since.CHANGED

    examples = []
    for place in places:
        name, fate = place.recording.name, since(place)
        text = "" if fate is Since.ABSENT else entries[name].prompt.text
        run = run_at(place.recording.phones, place.number)
        examples.append(Example(name, text, run, *place.span_s, fate))
    return examples
