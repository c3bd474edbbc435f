"""Tracing a synthesised phone through the decision trees to its training examples."""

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
from voicewright.language.question_descriptions import QuestionDescriber
from voicewright.project.project import Project
from voicewright.prompts.units import Unit
from voicewright.workflow.corpus.recordings import shown_tiers
from voicewright.workflow.diagnosis.outliers import OutlierScorer
from voicewright.workflow.diagnosis.results import (
    Aspect,
    Example,
    ExampleStatus,
    Explanation,
    TreeStep,
    triphone_at,
)
from voicewright.workflow.diagnosis.training_examples import PhoneInstance, load_examples
from voicewright.workflow.runtime.backend_errors import backend_errors
from voicewright.workflow.state.status import PromptStatus, project_status
from voicewright.workflow.synthesis.voice_files import load_trees
from voicewright_backends.voice.tracing import trace_paths, trees_of

_STREAMS = {Aspect.SOUND: "mcep", Aspect.PITCH: "log_f0", Aspect.LENGTH: "durations"}
_MOVED_S = 0.025


class Explainer:
    """Explains one voice's phones. A neural voice has no trees, so its draft's are used."""

    def __init__(self, stored: StoredVoice) -> None:
        self._report = stored.report
        self._model, self._of_draft = load_trees(stored), stored.has_network
        self._pack = FrontEnd.load(stored.folder).pack
        self._describe = QuestionDescriber(self._pack)
        corpus = [] if stored.is_imported else load_examples(stored.folder)
        instances = (PhoneInstance(one, n) for one in corpus for n in range(len(one.phones)))
        self._instances = [instance for instance in instances if instance.length_s > 0]
        self._labels = [instance.recording.labels[instance.number] for instance in self._instances]
        self._units = Counter(
            tuple(one.phones[first : first + size])
            for one in corpus
            for size in (1, 2, 3)
            for first in range(len(one.phones) - size + 1)
        )
        self._outliers = OutlierScorer(stored.report, self._instances)

    def explain(
        self,
        project: Project,
        label: str,
        triphone: tuple[str, str, str],
        aspect: Aspect = Aspect.SOUND,
        *,
        whole_phone: bool = False,
    ) -> Explanation:
        """Trace a full-context `label`. In its `triphone`, a missing neighbour is empty.

        With `whole_phone`, the examples are all those of the phone, and not only its leaves'.
        """
        own_trees = trees_of(self._model, _STREAMS[aspect])
        trees = own_trees or trees_of(self._model, _STREAMS[Aspect.SOUND])
        with backend_errors():
            paths = trace_paths(trees, self._model.questions, label, self._labels)
        substitute = self._report.borrowed.get(triphone[1], "")
        phone = substitute or triphone[1]
        if whole_phone:
            members = [instance for instance in self._instances if instance.phone == phone]
        else:
            members = [self._instances[n] for n in sorted({n for r in paths for n in r.examples})]
        units: list[Unit] = [triphone[1:2], triphone[:2], triphone[1:], triphone]
        return Explanation(
            aspect=aspect,
            paths=tuple(
                tuple(
                    TreeStep(self._describe(t.question), t.yes, t.examples) for t in path.decisions
                )
                for path in paths
            ),
            examples=self._examples(project, members, phone, aspect),
            units={unit: self._units[unit] for unit in units if all(unit)},
            training_phones=sum(self._report.coverage.values()),
            borrowed_from=substitute,
            of_draft=self._of_draft,
            pitch_from_spectrum=not own_trees,
        )

    def _examples(
        self, project: Project, instances: Sequence[PhoneInstance], phone: str, aspect: Aspect
    ) -> tuple[Example, ...]:
        if not instances:
            return ()
        entries = {entry.name: entry for entry in project_status(project).entries}
        takes = {take.key: take for entry in entries.values() if (take := entry.prompt.take)}
        examples = _to_examples(project, instances, entries, self._pack)
        for number, score in self._outliers.score(instances, phone, aspect, takes).items():
            examples[number] = replace(examples[number], **score._asdict())
        return tuple(sorted(examples, key=lambda e: (e.distance is None, -(e.distance or 0))))


def _to_examples(
    project: Project,
    instances: Sequence[PhoneInstance],
    entries: dict[str, PromptStatus],
    pack: Pack,
) -> list[Example]:
    @cache
    def phones_of(name: str) -> dict[str, list[tuple[float, float]]]:
        tier = find_tier(shown_tiers(project, entries[name]), PHONES)
        spans: dict[str, list[tuple[float, float]]] = {}
        for start_s, end_s, label in tier.intervals if tier else ():
            with suppress(UnknownPhoneError):
                spans.setdefault(pack.phone_set.sound(label).phone, []).append((start_s, end_s))
        return spans

    def status_of(instance: PhoneInstance) -> ExampleStatus:
        entry = entries.get(instance.recording.name)
        if not (entry and entry.prompt.take and entry.prompt.take.key == instance.recording.key):
            return ExampleStatus.ABSENT
        if entry.is_left_out:
            return ExampleStatus.LEFT_OUT
        if instance.phone == pack.pause or not (entry.timing_layer and entry.timing_layer.by_hand):
            return ExampleStatus.UNCHANGED
        spans = phones_of(entry.name).get(instance.phone, [])
        stays = any(np.allclose(span, instance.span_s, rtol=0, atol=_MOVED_S) for span in spans)
        return ExampleStatus.UNCHANGED if stays else ExampleStatus.CHANGED

    examples = []
    for instance in instances:
        name, status = instance.recording.name, status_of(instance)
        text = "" if status is ExampleStatus.ABSENT else entries[name].prompt.text
        triphone = triphone_at(instance.recording.phones, instance.number)
        examples.append(Example(name, text, triphone, *instance.span_s, status))
    return examples
