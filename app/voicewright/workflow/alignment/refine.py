"""Boundary refinement: training the refiner on checked recordings, and cross-validating it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from voicewright.evaluation.boundaries import USUAL_TOLERANCE_MS
from voicewright.evaluation.boundary_types import classes_of
from voicewright.formats.tiers import Interval
from voicewright.language.phoneset import PhoneSet
from voicewright.project.review import RefinerRound
from voicewright.workflow.alignment.transcripts import AlignmentInput, edges_of, phones_of
from voicewright.workflow.runtime.fingerprints import fingerprint
from voicewright.workflow.runtime.progress import Step
from voicewright_backends.builtin.aligner.boundary_features import fine_spectrum
from voicewright_backends.builtin.aligner.refiner import PhoneTraits, Refiner, RefinerInput
from voicewright_backends.contracts import Aligner, Alignment, Array, Stage, Transcript, Workspace
from voicewright_backends.corpus import common_rate, extract_all

_SPECTRUM_VERSION = 1
_FOLDS, _BATCH = 4, 100
# Each fold trains an aligner, so it gets no more than this much checked and unchecked speech.
_CHECKED_S, _UNCHECKED_S = 1200.0, 240.0
# Refining's share of the step's progress; the rest is cross-validation.
_REFINE_SHARE = 0.3
# The audio that is read on each side of a stretch, to estimate its level.
_CONTEXT_S = 5

HeldOut = dict[int, list[Interval]]


@dataclass(frozen=True)
class RefinerTrainer:
    """Trains a `Refiner` on the difference between any aligner's boundaries and checked ones."""

    aligner: Aligner
    phone_set: PhoneSet
    states: Mapping[str, int]
    workspace: Workspace
    track: Callable[[Step, float], None]

    def refine(
        self, items: Sequence[AlignmentInput], alignments: Mapping[str, Alignment]
    ) -> tuple[dict[str, Alignment], Refiner | None]:
        """Train a refiner and apply it to all the alignments. With nothing checked, do neither."""
        if not (checked := _subsample(_checked(items), _CHECKED_S)):
            return dict(alignments), None
        rate = _rate(items)
        spectra = _spectra(checked, rate, self._with_progress(0.0))
        refiner = self._refiner(checked, _refiner_inputs(checked, alignments, spectra))
        workspace = self._with_progress(0.0, _REFINE_SHARE)
        return refine_all(items, alignments, refiner, rate, workspace), refiner

    def cross_validate(
        self, items: Sequence[AlignmentInput], earlier: Sequence[RefinerRound]
    ) -> tuple[RefinerRound, HeldOut] | None:
        """Run k-fold cross-validation of aligning and refining on the checked recordings.

        Return the scores, and each recording's held-out phones by take id. Return None if too few
        are checked, or nothing has changed since the last round.
        """
        all_checked = _checked(items)
        inputs = fingerprint(self.aligner.STAMP, *(s.entry.inputs for s in all_checked))
        checked = _subsample(all_checked, _CHECKED_S)
        if len(checked) < 2 or (earlier and earlier[-1].inputs == inputs):
            return None
        unchecked = [s for s in items if s.transcript.ends_s is None]
        others = _subsample([s for s in unchecked if s.entry.duration_s < 60], _UNCHECKED_S)
        spectra = _spectra(checked, _rate(items), self._with_progress(_REFINE_SHARE))
        errors, held_out = [], {}
        # Neighbours by name tend to share a speaker or a session, so they are held out together.
        folds = np.array_split(np.arange(len(checked)), min(_FOLDS, len(checked)))
        for number, fold in enumerate(folds):
            validation = checked[fold[0] : fold[-1] + 1]
            training = checked[: fold[0]] + checked[fold[-1] + 1 :]
            done = _REFINE_SHARE + (1 - _REFINE_SHARE) * number / len(folds)
            result = self.aligner.align(
                [item.transcript for item in training + others]
                + [replace(item.transcript, ends_s=None) for item in validation],
                pause=self.phone_set.pause,
                workspace=self._with_progress(done),
                states=self.states,
            )
            by_name = _refiner_inputs(checked, result.alignments, spectra)
            refiner = self._refiner(training, by_name)
            for item in validation:
                if (one := by_name.get(item.entry.name)) is not None:
                    stages = np.array([one.edges_s, refiner.remove_bias(one), refiner.refine(one)])
                    errors.append((stages - _checked_edges_s(item))[:, 1:-1])
                    edges_s = stages[-1].tolist()
                    held_out[item.take.id] = list(map(Interval, edges_s, edges_s[1:], one.phones))
        if not sum(part.size for part in errors):
            return None
        within = np.abs(1000 * np.hstack(errors)).round(3) <= USUAL_TOLERANCE_MS
        speech_s = round(sum(item.entry.duration_s for item in all_checked), 1)
        precisions = (100 * within.mean(axis=1)).round(2).tolist()
        return RefinerRound(inputs, len(all_checked), speech_s, *precisions), held_out

    def _refiner(
        self, checked: Sequence[AlignmentInput], by_name: Mapping[str, RefinerInput]
    ) -> Refiner:
        traits = {
            name: PhoneTraits(
                classes_of(name, self.phone_set).voicing, self.phone_set.features(name)
            )
            for name in self.phone_set.labels
        }
        aligned = [item for item in checked if item.entry.name in by_name]
        examples = [(by_name[item.entry.name], _checked_edges_s(item)) for item in aligned]
        return Refiner.train(examples, traits)

    def _with_progress(self, start: float, width: float = 0.0) -> Workspace:
        return replace(
            self.workspace, progress=lambda _, done: self.track(Step.REFINE, start + width * done)
        )


def refine_all(
    items: Sequence[AlignmentInput],
    alignments: Mapping[str, Alignment],
    refiner: Refiner,
    sample_rate: int,
    workspace: Workspace,
) -> dict[str, Alignment]:
    """Apply `refiner` to the alignments, in batches so that few spectra are in memory at once."""
    result = dict(alignments)
    quiet = replace(workspace, progress=lambda stage, done: None)
    for first in range(0, len(items), _BATCH):
        workspace.progress(Stage.ALIGN, first / len(items))
        batch = items[first : first + _BATCH]
        by_name = _refiner_inputs(batch, alignments, _spectra(batch, sample_rate, quiet))
        moved = workspace.executor.map(refiner.refine, by_name.values())
        for name, edges_s in zip(by_name, moved, strict=True):
            result[name] = _with_edges(alignments[name], edges_s.tolist())
    return result


def refine_stretch(
    alignment: Alignment, transcript: Transcript, refiner: Refiner, sample_rate: int
) -> Alignment:
    """Refine an alignment of part of a recording, unless it has a phone unknown to `refiner`."""
    phones, edges_s = phones_of(transcript, alignment), np.array(edges_of(alignment))
    if not set(phones) <= set(refiner.traits):
        return alignment
    recording, from_s = transcript.recording, max(int(edges_s[0]) - _CONTEXT_S, 0)
    rate = recording.sample_rate
    samples = recording.load()[from_s * rate : (int(edges_s[-1]) + _CONTEXT_S) * rate]
    spectrum = fine_spectrum(replace(recording, load=lambda: samples), sample_rate)
    inner_s = (refiner.refine(RefinerInput(phones, edges_s - from_s, spectrum)) + from_s)[
        1:-1
    ].round(4)
    return _with_edges(alignment, np.concatenate([edges_s[:1], inner_s, edges_s[-1:]]).tolist())


def _rate(items: Sequence[AlignmentInput]) -> int:
    return common_rate([item.transcript.recording for item in items], at_most=16000)


def _spectra(items: Sequence[AlignmentInput], rate: int, workspace: Workspace) -> dict[str, Array]:
    return extract_all(
        lambda recording: fine_spectrum(recording, rate),
        [item.transcript.recording for item in items],
        settings=("fine spectrum", _SPECTRUM_VERSION, rate),
        workspace=workspace,
        stage=Stage.READ_AUDIO,
    )[0]


def _checked(items: Sequence[AlignmentInput]) -> list[AlignmentInput]:
    return [item for item in items if item.transcript.ends_s is not None]


def _subsample(items: list[AlignmentInput], max_s: float) -> list[AlignmentInput]:
    return items[:: int(sum(item.entry.duration_s for item in items) / max_s) + 1]


def _checked_edges_s(item: AlignmentInput) -> Array:
    return np.array([0.0, *(item.transcript.ends_s or ())])


def _refiner_inputs(
    items: Sequence[AlignmentInput],
    alignments: Mapping[str, Alignment],
    spectra: Mapping[str, Array],
) -> dict[str, RefinerInput]:
    by_name = {}
    for item in items:
        if (name := item.entry.name) in alignments and name in spectra:
            phones = phones_of(item.transcript, alignments[name])
            by_name[name] = RefinerInput(
                phones, np.array(edges_of(alignments[name])), spectra[name]
            )
    return by_name


def _with_edges(alignment: Alignment, edges_s: Sequence[float]) -> Alignment:
    firsts = accumulate((len(slot.edges_s) - 1 for slot in alignment.slots), initial=0)
    slots = (
        replace(slot, edges_s=tuple(edges_s[first : first + len(slot.edges_s)]))
        for slot, first in zip(alignment.slots, firsts, strict=False)
    )
    return replace(alignment, slots=tuple(slots))
