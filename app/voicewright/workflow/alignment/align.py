"""Aligning a project's recordings with their text."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from voicewright.errors import VoicewrightError
from voicewright.evaluation.doubts import ScoredAlignment, find_doubts, norms_of
from voicewright.language.annotation import TimedUtterance, from_tiers, to_tiers
from voicewright.language.front_end import FrontEnd
from voicewright.language.phoneset import UnknownPhoneError
from voicewright.project.annotations import AUTOMATIC
from voicewright.project.corpus import AlignmentOutcome
from voicewright.project.project import Project
from voicewright.project.review import Doubts, Review
from voicewright.workflow.alignment.models import (
    forget_lesson,
    keep_models,
    loan_of,
    saved_lesson,
    saved_models,
    saved_refiner,
)
from voicewright.workflow.alignment.refine import RefinerTrainer, refined
from voicewright.workflow.alignment.training_record import AlignerTrainingRecord
from voicewright.workflow.alignment.transcripts import (
    AlignmentInput,
    as_timed,
    edges_of,
    phones_of,
    script_of,
)
from voicewright.workflow.backends.factory import aligner_for, aligner_name
from voicewright.workflow.runtime.progress import Step, Tracker
from voicewright.workflow.runtime.workspace import recording_of, workspace
from voicewright.workflow.state.aligner_states import states_of
from voicewright.workflow.state.backend_choice import AlignedBy, AlignerName
from voicewright.workflow.state.front_end import front_end_of
from voicewright.workflow.state.settings import save_settings
from voicewright.workflow.state.status import ProjectStatus, PromptStatus, project_status
from voicewright_backends.builtin.aligner.aligner import BuiltinAligner, align_with, head_start
from voicewright_backends.builtin.aligner.sampling import phones_in
from voicewright_backends.contracts import AlignerResult, Alignment

# A recording is taken not to match when its misfit is this far above the corpus's median, both
# in robust deviations and as a ratio.
_MISFIT_DEVIATIONS, _MISFIT_RATIO = 6.0, 2.0
# In an update, fewer recordings than this that do not match never put the blame on the models.
_STRAYS = 3
_MISMATCH = (
    "The recording does not seem to say its text. Listen to it, then correct the text or record "
    "it again."
)


@dataclass(frozen=True)
class _Outcome:
    """The aligner's own answer for some scripts, and the same with refined boundaries."""

    scripts: Sequence[AlignmentInput]
    rough: AlignerResult
    refined: Mapping[str, Alignment]

    @cached_property
    def heard(self) -> dict[str, ScoredAlignment]:
        """Doubt goes by the aligner's own times, where a squeeze shows."""
        return {
            script.entry.name: _heard(script, self.rough.alignments[script.entry.name])
            for script in _aligned(self.scripts, self.rough)
        }


def align_corpus(project: Project, track: Tracker, backend: AlignerName | None = None) -> None:
    """Train the aligner on the usable recordings and redo the automatic layer. Hold the lock."""
    record = AlignedBy(aligner=aligner_name(project, backend))
    aligner = aligner_for(project, record)  # A missing toolkit is reported before any work is done.
    track(Step.PRONOUNCE, 0)
    found = project_status(project)
    entries = [entry for entry in found.entries if entry.inputs]
    if not entries:
        raise nothing_usable(found)
    if isinstance(aligner, BuiltinAligner):
        aligner = replace(aligner, loan=loan_of(project, found.pack))
    states, review = states_of(project), Review(project.database)
    with workspace(project, track) as space:
        takes = (recording_of(e.name, e.prompt.take) for e in entries if e.prompt.take)
        is_builtin = record.aligner is AlignerName.BUILTIN
        with head_start(list(takes), project.cache) if is_builtin else nullcontext():
            scripts, failed = _scripts(project, entries, track)
        transcripts, pack = [script.transcript for script in scripts], found.pack
        result = aligner.align(transcripts, pause=pack.pause, workspace=space, states=states)
        aligned = _aligned(scripts, result)
        learner = RefinerTrainer(aligner, pack.phone_set, states, space, track)
        alignments, refiner = learner.refine(aligned, result.alignments)
        latest = learner.cross_validate(aligned, review.rounds())
    track(Step.REFINE, 1)
    outcome = _Outcome(scripts, result, alignments)
    limit = misfit_limit([alignment.misfit for alignment in alignments.values()])
    lesson = AlignerTrainingRecord.of(entries, limit, norms_of(list(outcome.heard.values())))
    forget_lesson(project)
    with project.transaction():
        review.drop_doubts()
        _store(project, outcome, failed, lesson, pack.pause)
        if latest is not None:
            review.add_round(*latest)
    if not alignments:
        raise nothing_usable(project_status(project))
    keep_models(project, result.models, refiner, lesson)
    save_settings(project, record)


def update_alignment(project: Project, track: Tracker) -> None:
    """Align what has changed with the saved models, or `align_corpus` if they no longer serve.

    Hold the lock.
    """
    if not _update(project, track):
        align_corpus(project, track)


def _update(project: Project, track: Tracker) -> bool:
    lesson, models, refiner = saved_lesson(project), saved_models(project), saved_refiner(project)
    if aligner_name(project) is not AlignerName.BUILTIN or lesson is None or models is None:
        return False
    track(Step.PRONOUNCE, 0)
    found = project_status(project)
    entries = [entry for entry in found.entries if entry.inputs]
    if not entries or not lesson.serves(entries) or (lesson.checked and refiner is None):
        return False
    scripts, failed = _scripts(project, [entry for entry in entries if _is_due(entry)], track)
    transcripts = [script.transcript for script in scripts]
    known = {*models.topology.phones} & {*(refiner.traits if refiner else models.topology.phones)}
    if not all(known.issuperset(phones_in(transcript)) for transcript in transcripts):
        return False
    with workspace(project, track) as space:
        result = align_with(models, transcripts, space)
        alignments, aligned = result.alignments, _aligned(scripts, result)
        strays = sum(lesson.doubts(alignment.misfit) for alignment in alignments.values())
        if strays >= max(_STRAYS, len(alignments) / 2):
            return False  # More likely a new microphone or speaker than so many wrong texts.
        if refiner is not None:
            alignments = refined(aligned, alignments, refiner, models.sample_rate, space)
    with project.transaction():
        _store(project, _Outcome(scripts, result, alignments), failed, lesson, found.pack.pause)
    track(Step.REFINE, 1)
    return True


def _is_due(entry: PromptStatus) -> bool:
    """What could not be aligned is tried again, since a missing file may have come back."""
    verdict = entry.prompt.verdict
    return verdict is None or verdict.inputs != entry.inputs or verdict.misfit is None


def _scripts(
    project: Project, entries: Sequence[PromptStatus], track: Tracker
) -> tuple[list[AlignmentInput], dict[int, AlignmentOutcome]]:
    """Return what each entry should say, and verdicts by take for those that cannot be read."""
    front_end, scripts, failed = front_end_of(project), [], {}
    for done, entry in enumerate(entries, start=1):
        take = entry.prompt.take
        assert take is not None
        try:
            scripts.append(script_of(project, entry, front_end))
        except UnknownPhoneError as error:
            failed[take.id] = AlignmentOutcome(
                entry.inputs, f"{error} Correct its labels or the lexicon."
            )
        except VoicewrightError as error:
            failed[take.id] = AlignmentOutcome(entry.inputs, str(error))
        track(Step.PRONOUNCE, done / len(entries))
    return scripts, failed


def _aligned(scripts: Sequence[AlignmentInput], result: AlignerResult) -> list[AlignmentInput]:
    return [script for script in scripts if script.entry.name in result.alignments]


def _heard(script: AlignmentInput, alignment: Alignment) -> ScoredAlignment:
    scores = [score for slot in alignment.slots for score in slot.scores]
    spreads_s = [spread for slot in alignment.slots for spread in slot.spreads_s]
    phones = phones_of(script.transcript, alignment)
    return ScoredAlignment(phones, edges_of(alignment), scores, spreads_s, alignment.misfit)


def _store(
    project: Project,
    outcome: _Outcome,
    failed: Mapping[int, AlignmentOutcome],
    lesson: AlignerTrainingRecord,
    pause: str,
) -> None:
    """Write each take's automatic layer, verdict and doubts."""
    review, states, failed = Review(project.database), states_of(project), dict(failed)
    for script in outcome.scripts:
        entry, take = script.entry, script.take.id
        if (alignment := outcome.refined.get(entry.name)) is None:
            failed[take] = AlignmentOutcome(entry.inputs, outcome.rough.rejected[entry.name])
            continue
        tiers = to_tiers(as_timed(script.places, alignment), pause)
        project.annotations.put(take, AUTOMATIC, tiers)
        doubted = lesson.doubts(alignment.misfit) and script.transcript.ends_s is None
        problem = _MISMATCH if doubted else ""
        verdict = AlignmentOutcome(entry.inputs, problem, alignment.misfit, script.guessed)
        project.corpus.put_verdict(take, verdict)
        heard = outcome.heard[entry.name]
        (found,) = find_doubts([heard], pause, states, lesson.norms)
        moved = dict(zip(heard.edges_s, edges_of(alignment), strict=True))
        places = (p._replace(time_s=moved.get(p.time_s, p.time_s)) for p in found.places)
        review.put_doubts(take, Doubts(found.score, tuple(places)))
    for take, verdict in failed.items():
        project.annotations.drop_automatic(take)
        project.corpus.put_verdict(take, verdict)
        review.put_doubts(take, None)


def nothing_usable(found: ProjectStatus) -> VoicewrightError:
    if not found.set_aside:
        return VoicewrightError("The project has no recordings. Import some first.")
    listed = "".join(f"\n  {entry.name}: {entry.problem}" for entry in found.set_aside[:5])
    return VoicewrightError(f"No recording can be used: all were set aside. For instance:{listed}")


def misfit_limit(misfits: Sequence[float]) -> float | None:
    """Return the misfit above which a recording is set aside; too few give no basis for one."""
    if len(misfits) < 10:
        return None
    median = float(np.median(misfits))
    deviation = 1.48 * float(np.median(np.abs(np.array(misfits) - median)))
    return max(median + _MISFIT_DEVIATIONS * deviation, _MISFIT_RATIO * median)


def timed_utterance(
    project: Project, entry: PromptStatus, author: str, front_end: FrontEnd
) -> TimedUtterance:
    """Return one layer of an entry's annotation, with what it lacks filled in from the text."""
    assert entry.prompt.take is not None
    tiers = project.annotations.tiers(entry.prompt.take.id, author)
    needs_text = author != AUTOMATIC and front_end.has_spelling
    return from_tiers(
        tiers, front_end.pack, front_end.read(entry.prompt.text) if needs_text else None
    )
