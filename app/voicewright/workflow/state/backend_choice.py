"""The aligner and trainer that a project has chosen, and whether its last build used them."""

from enum import StrEnum

from pydantic import Field

from voicewright.evaluation.held_out import wanted_count
from voicewright.formats.voice_folder import StoredVoice
from voicewright.project.project import Project
from voicewright.project.settings import StoredSettings
from voicewright.workflow.state.cuts_due import recuts_due
from voicewright.workflow.state.settings import load_settings, save_settings
from voicewright.workflow.state.status import Freshness, ProjectStatus
from voicewright.workflow.state.voice_settings import voice_settings

# The key in a neural or hybrid voice's settings that names its draft's trainer.
DRAFT_TRAINER_KEY = "draft"
_AMPLE_S = 300


class AlignerName(StrEnum):
    BUILTIN = "builtin"
    HTK = "htk"


class TrainerName(StrEnum):
    BUILTIN = "builtin"
    HTS = "hts"
    NEURAL = "neural"
    HYBRID = "hybrid"


class BackendChoice(StoredSettings):
    """The backends chosen on the Build page. None means the built-in one.

    `trainer` trains the HMM voice, and `network` says whether a build goes on to the neural and
    hybrid ones.
    """

    STORAGE_KEY = "choice"

    aligner: AlignerName | None = None
    trainer: TrainerName | None = None
    network: bool = True


class AlignedBy(StoredSettings):
    """The aligner last used. `borrowed` maps phones too rare for it to their substitutes."""

    STORAGE_KEY = "alignedby"

    aligner: AlignerName = AlignerName.BUILTIN
    borrowed: dict[str, str] = Field(default_factory=dict)


def choice_of(project: Project) -> BackendChoice:
    return load_settings(project, BackendChoice)


def choose_backends(project: Project, choice: BackendChoice) -> None:
    save_settings(project, choice)


def aligned_by(project: Project) -> AlignedBy:
    return load_settings(project, AlignedBy)


def alignment_freshness(project: Project, status: ProjectStatus) -> Freshness:
    """Return `status.alignment`, but out of date if another aligner has been chosen since."""
    if status.alignment is Freshness.DONE and wants_other_aligner(project):
        return Freshness.OUT_OF_DATE
    return status.alignment


def voice_freshness(project: Project, status: ProjectStatus) -> Freshness:
    """Return `status.voice`, but out of date if a backend, a setting or a cut text has changed."""
    if status.voice is Freshness.DONE and (
        wants_other_aligner(project)
        or wants_other_trainer(project, status)
        or recuts_due(project, status)
    ):
        return Freshness.OUT_OF_DATE
    return status.voice


def wants_other_aligner(project: Project) -> bool:
    return choice_of(project).aligner not in {None, aligned_by(project).aligner}


def wants_other_trainer(project: Project, status: ProjectStatus) -> bool:
    """Return whether the chosen trainer or settings differ from the newest HMM voice's."""
    if not status.voices:
        return False
    (backend, described), settings = hmm_recipe(status.voices[-1]), voice_settings(project)
    other_settings = bool(settings.model_fields_set) and settings.for_report() != described
    return other_settings or choice_of(project).trainer not in {None, backend}


def wants_network(project: Project, status: ProjectStatus) -> bool:
    return choice_of(project).network and can_evaluate_network(status)


def network_is_due(project: Project, status: ProjectStatus) -> bool:
    """Return whether the newest build has yet to reach its hybrid voice."""
    is_unfinished = bool(status.voices) and not status.voices[-1].is_hybrid
    return is_unfinished and wants_network(project, status)


def can_evaluate_network(status: ProjectStatus) -> bool:
    """Return whether sentences can be held out to compare a neural voice with its draft, or else
    there is so much speech that the neural voice is likely to be better."""
    return wanted_count(len(status.usable)) > 0 or status.usable_s >= _AMPLE_S


def hmm_recipe(voice: StoredVoice) -> tuple[str, dict[str, str]]:
    """Return the trainer and settings of an HMM voice, or of a later voice's HMM draft."""
    described = dict(voice.report.settings)
    return described.pop(DRAFT_TRAINER_KEY, voice.report.backend), described
