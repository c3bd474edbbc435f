"""Constructing the aligner and the HMM trainer that a project has chosen."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from voicewright.project.project import Project
from voicewright.workflow.backends.toolkits import ToolkitKind, toolkit
from voicewright.workflow.state.backend_choice import AlignedBy, AlignerName, TrainerName, choice_of
from voicewright.workflow.state.front_end import pack_of
from voicewright.workflow.state.voice_settings import PitchMethod, VoiceSettings, voice_settings
from voicewright_backends.builtin.aligner.aligner import BuiltinAligner
from voicewright_backends.builtin.trainer.pitch import PitchFromSpectrum
from voicewright_backends.builtin.trainer.trainer import BuiltinTrainer
from voicewright_backends.contracts import Aligner, Trainer
from voicewright_backends.htk.aligner import HtkAligner
from voicewright_backends.hts.trainer import HtsTrainer
from voicewright_backends.toolkit.estimation import StandIns


@dataclass
class HtsNotes:
    """Filled in by the HTS trainer: rare phones' substitutes, and the recordings it skipped."""

    borrowed: dict[str, str] = field(default_factory=dict)
    skipped: list[str] = field(default_factory=list)


def aligner_name(project: Project, name: AlignerName | None = None) -> AlignerName:
    return name or choice_of(project).aligner or AlignerName.BUILTIN


def aligner_for(project: Project, record: AlignedBy) -> Aligner:
    """Return the aligner that `record` names. HTK adds its rare phones' substitutes to `record`."""
    if record.aligner is AlignerName.BUILTIN:
        return BuiltinAligner()
    # Only the first run, on the whole corpus, is recorded. Cross-validation folds lack more phones.
    reports = iter([record.borrowed])
    borrowing = StandIns(_nearest(project), lambda borrowed: next(reports, {}).update(borrowed))
    return HtkAligner(toolkit(ToolkitKind.HTK), borrowing)


def trainer_name(project: Project, name: TrainerName | None = None) -> TrainerName:
    return name or choice_of(project).trainer or TrainerName.BUILTIN


def trainer_for(
    project: Project,
    name: TrainerName | None = None,
    remarks: HtsNotes | None = None,
    settings: VoiceSettings | None = None,
) -> Trainer:
    """Return the HMM trainer. `name` and `settings` default to the project's."""
    settings, remarks = settings or voice_settings(project), remarks or HtsNotes()
    analysis = settings.for_backend()
    trainer: Trainer = BuiltinTrainer(analysis)
    if trainer_name(project, name) is TrainerName.HTS:
        borrowing = StandIns(_nearest(project), remarks.borrowed.update)
        trainer = HtsTrainer(
            toolkit(ToolkitKind.HTS), borrowing, remarks.skipped.extend, analysis=analysis
        )
    if settings.pitch is PitchMethod.TREE:
        return trainer
    deltas = settings.pitch is PitchMethod.MLED
    return PitchFromSpectrum(trainer, analysis, deltas=deltas, mixtures=settings.mixtures)


def _nearest(project: Project) -> Callable[[str, Collection[str]], str]:
    pack = pack_of(project)

    def nearest(phone: str, candidates: Collection[str]) -> str:
        # A pause or unclear speech has no features, so it is a substitute only as a last resort.
        sounds = set(candidates) & set(pack.phones)
        if phone not in pack.phones or not sounds:
            return min(candidates)
        return pack.phone_set.nearest(phone, sounds)

    return nearest
