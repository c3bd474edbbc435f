"""The backends that there are, and which of them a project has chosen and used."""

from enum import StrEnum

from pydantic import Field

from voicewright.evaluation.held_out import wanted_count
from voicewright.formats.voice_folder import StoredVoice
from voicewright.project.project import Project
from voicewright.project.settings import StoredSettings
from voicewright.workflow.state.settings import load_settings, save_settings
from voicewright.workflow.state.status import Freshness, ProjectStatus
from voicewright.workflow.state.voice_settings import voice_settings

# The key in a neural voice's settings that names its draft's trainer.
TREES_BY = "draft"
_AMPLE_S = 300


class AlignerName(StrEnum):
    BUILTIN = "builtin"
    HTK = "htk"


class TrainerName(StrEnum):
    BUILTIN = "builtin"
    HTS = "hts"
    NEURAL = "neural"


class BackendChoice(StoredSettings):
    """What the user chose on the Build page. Where they chose nothing, the built-in one runs.

    `trainer` makes the HMM voice, and `network` says whether a build goes on to the neural one.
    """

    STORAGE_KEY = "choice"

    aligner: AlignerName | None = None
    trainer: TrainerName | None = None
    network: bool = True


class AlignedBy(StoredSettings):
    """`borrowed` maps each phone that was too rare for the aligner to its stand-in."""

    STORAGE_KEY = "alignedby"

    aligner: AlignerName = AlignerName.BUILTIN
    borrowed: dict[str, str] = Field(default_factory=dict)


def choice_of(project: Project) -> BackendChoice:
    return load_settings(project, BackendChoice)


def choose(project: Project, choice: BackendChoice) -> None:
    save_settings(project, choice)


def aligned_by(project: Project) -> AlignedBy:
    return load_settings(project, AlignedBy)


def alignment_freshness(project: Project, found: ProjectStatus) -> Freshness:
    """Return the survey's, with the chosen aligner counted."""
    if found.alignment is Freshness.DONE and wants_other_aligner(project):
        return Freshness.OUT_OF_DATE
    return found.alignment


def voice_freshness(project: Project, found: ProjectStatus) -> Freshness:
    """Return the survey's, with the chosen backends and settings counted."""
    if found.voice is Freshness.DONE and (
        wants_other_aligner(project) or wants_other_trainer(project, found)
    ):
        return Freshness.OUT_OF_DATE
    return found.voice


def wants_other_aligner(project: Project) -> bool:
    return choice_of(project).aligner not in {None, aligned_by(project).aligner}


def wants_other_trainer(project: Project, found: ProjectStatus) -> bool:
    """Return whether the newest HMM voice was trained otherwise than the user has chosen."""
    if not found.voices:
        return False
    (backend, described), settings = hmm_recipe(found.voices[-1]), voice_settings(project)
    other_settings = bool(settings.model_fields_set) and settings.described() != described
    return other_settings or choice_of(project).trainer not in {None, backend}


def wants_network(project: Project, found: ProjectStatus) -> bool:
    return choice_of(project).network and can_judge_network(found)


def network_is_due(project: Project, found: ProjectStatus) -> bool:
    """Return whether the newest voice is a draft that a build would go on from."""
    return bool(found.voices) and not found.voices[-1].is_neural and wants_network(project, found)


def can_judge_network(found: ProjectStatus) -> bool:
    """Return whether there are sentences to spare for comparing a network with its draft, or else
    so much speech that it is likely to be the better."""
    usable = found.usable
    return wanted_count(len(usable)) > 0 or sum(e.duration_s for e in usable) >= _AMPLE_S


def hmm_recipe(voice: StoredVoice) -> tuple[str, dict[str, str]]:
    """Return the trainer and the settings of a voice's trees, which a neural voice has too."""
    described = dict(voice.report.settings)
    return described.pop(TREES_BY, voice.report.backend), described
