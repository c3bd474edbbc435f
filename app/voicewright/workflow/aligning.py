"""Aligning a project's recordings with their text."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from voicewright.errors import VoicewrightError
from voicewright.evaluation.doubts import Heard, find_doubts
from voicewright.formats.tiers import UNCLEAR, is_unclear
from voicewright.language.annotation import TimedUtterance, from_tiers, to_tiers
from voicewright.language.front_end import FrontEnd
from voicewright.language.phoneset import UnknownPhoneError
from voicewright.project.annotations import AUTOMATIC
from voicewright.project.corpus import Verdict
from voicewright.project.project import Project
from voicewright.project.review import Doubts, Review
from voicewright.workflow.aligner_models import keep_models
from voicewright.workflow.backends import aligner_for, aligner_name
from voicewright.workflow.choices import AlignedBy, AlignerName
from voicewright.workflow.engine import workspace
from voicewright.workflow.languages import front_end_of
from voicewright.workflow.progress import Step, Tracker
from voicewright.workflow.refining import Learner
from voicewright.workflow.remembering import remember
from voicewright.workflow.slots import Script, as_timed, edges_of, phones_of, script_of
from voicewright.workflow.status import Entry, Survey, survey
from voicewright.workflow.topology import states_of
from voicewright_backends.contracts import Alignment

# A recording is taken not to match when its misfit is this far above the corpus's median, both
# in robust deviations and as a ratio.
_MISFIT_DEVIATIONS, _MISFIT_RATIO = 6.0, 2.0
_MISMATCH = (
    "The recording does not seem to say its text. Listen to it, then correct the text or record "
    "it again."
)


def align(project: Project, track: Tracker, backend: AlignerName | None = None) -> None:
    """Train the aligner on every usable recording and redo the automatic layer. Hold the lock."""
    record = AlignedBy(aligner=aligner_name(project, backend))
    aligner = aligner_for(project, record)  # A missing toolkit is reported before any work is done.
    track(Step.PRONOUNCE, 0)
    found = survey(project)
    entries = [entry for entry in found.entries if entry.inputs]
    if not entries:
        raise nothing_usable(found)
    front_end = front_end_of(project)
    scripts, verdicts = [], {}
    for done, entry in enumerate(entries, start=1):
        take = entry.prompt.take
        assert take is not None
        try:
            scripts.append(script_of(project, entry, front_end))
        except UnknownPhoneError as error:
            verdicts[take.id] = Verdict(entry.inputs, f"{error} Correct its labels or the lexicon.")
        except VoicewrightError as error:
            verdicts[take.id] = Verdict(entry.inputs, str(error))
        track(Step.PRONOUNCE, done / len(entries))

    pause, states, review = front_end.pack.pause, states_of(project), Review(project.database)
    with workspace(project, track) as space:
        transcripts = [script.transcript for script in scripts]
        result = aligner.align(transcripts, pause=pause, workspace=space, states=states)
        aligned = [script for script in scripts if script.entry.name in result.alignments]
        learner = Learner(aligner, front_end.pack.phone_set, states, space, track)
        alignments, refiner = learner.refine(aligned, result.alignments)
        latest = learner.cross_validate(aligned, review.rounds())
    track(Step.REFINE, 1)
    limit = misfit_limit([alignment.misfit for alignment in alignments.values()])
    doubts = _doubts(aligned, result.alignments, alignments, pause, states)
    with project.transaction():
        for take_id, verdict in verdicts.items():
            project.annotations.drop_automatic(take_id)
            project.corpus.put_verdict(take_id, verdict)
        for script in scripts:
            entry, alignment = script.entry, alignments.get(script.entry.name)
            if alignment is None:
                project.annotations.drop_automatic(script.take.id)
                verdict = Verdict(entry.inputs, result.rejected[entry.name])
            else:
                tiers = to_tiers(as_timed(script.places, alignment), pause)
                project.annotations.put(script.take.id, AUTOMATIC, tiers)
                doubted = alignment.misfit > limit and script.transcript.ends_s is None
                problem = _MISMATCH if doubted else ""
                verdict = Verdict(entry.inputs, problem, alignment.misfit, script.guessed)
            project.corpus.put_verdict(script.take.id, verdict)
        review.put_doubts(doubts)
        if latest is not None:
            review.add_round(*latest)
    if not alignments:
        raise nothing_usable(survey(project))
    keep_models(project, result.models, refiner)
    remember(project, record)


def _doubts(
    scripts: Sequence[Script],
    rough: Mapping[str, Alignment],
    refined: Mapping[str, Alignment],
    pause: str,
    states: Mapping[str, int],
) -> dict[int, Doubts]:
    """Judge the aligner's own times, where a squeeze shows, and point at the refined ones."""
    corpus = []
    for script in scripts:
        alignment = rough[script.entry.name]
        scores = [score for slot in alignment.slots for score in slot.scores]
        spreads_s = [spread for slot in alignment.slots for spread in slot.spreads_s]
        phones = phones_of(script.transcript, alignment)
        corpus.append(Heard(phones, edges_of(alignment), scores, spreads_s, alignment.misfit))
    doubts = {}
    for script, heard, found in zip(
        scripts, corpus, find_doubts(corpus, pause, states), strict=True
    ):
        moved = dict(zip(heard.edges_s, edges_of(refined[script.entry.name]), strict=True))
        places = (p._replace(time_s=moved.get(p.time_s, p.time_s)) for p in found.places)
        doubts[script.take.id] = Doubts(found.score, tuple(places))
    return doubts


def nothing_usable(found: Survey) -> VoicewrightError:
    if not found.set_aside:
        return VoicewrightError("The project has no recordings. Import some first.")
    listed = "".join(f"\n  {entry.name}: {entry.problem}" for entry in found.set_aside[:5])
    return VoicewrightError(f"No recording can be used: all were set aside. For instance:{listed}")


def misfit_limit(misfits: Sequence[float]) -> float:
    """Return the misfit above which a recording is set aside; too few give no basis for one."""
    if len(misfits) < 10:
        return np.inf
    median = float(np.median(misfits))
    deviation = 1.48 * float(np.median(np.abs(np.array(misfits) - median)))
    return max(median + _MISFIT_DEVIATIONS * deviation, _MISFIT_RATIO * median)


def timed_utterance(
    project: Project, entry: Entry, author: str, front_end: FrontEnd
) -> TimedUtterance:
    """Return one layer of an entry's annotation, with what it lacks filled in from the text.

    Unclear speech has no phone, so it stands as a pause.
    """
    assert entry.prompt.take is not None
    tiers = project.annotations.tiers(entry.prompt.take.id, author)
    if is_unclear(tiers) and UNCLEAR not in front_end.pack.phones:
        tiers = tuple(
            replace(
                tier,
                intervals=tuple(
                    i._replace(label="") if i.label.strip() == UNCLEAR else i
                    for i in tier.intervals
                ),
            )
            for tier in tiers
        )
    needs_text = author != AUTOMATIC and front_end.has_spelling
    return from_tiers(
        tiers, front_end.pack, front_end.read(entry.prompt.text) if needs_text else None
    )
