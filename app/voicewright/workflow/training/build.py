"""The long jobs that make a voice."""

from dataclasses import dataclass
from enum import Enum

from voicewright.formats.voice_folder import StoredVoice
from voicewright.project.project import Project
from voicewright.workflow.alignment.align import align_corpus, update_alignment
from voicewright.workflow.backends.factory import trainer_for
from voicewright.workflow.language import discover
from voicewright.workflow.runtime.progress import ALIGNING, FINISHING, TRAINING, Listener, Tracker
from voicewright.workflow.state.backend_choice import (
    AlignerName,
    TrainerName,
    hmm_recipe,
    wants_network,
    wants_other_aligner,
    wants_other_trainer,
)
from voicewright.workflow.state.status import Freshness, ProjectStatus, project_status
from voicewright.workflow.state.voice_settings import VoiceSettings
from voicewright.workflow.synthesis.synthesiser import is_whole
from voicewright.workflow.training import neural
from voicewright.workflow.training.feature_prefetch import prefetch_features
from voicewright.workflow.training.train import gather, train_hmm_voice


@dataclass(frozen=True)
class Built:
    """The newest voice, and whether this job made it."""

    voice: StoredVoice
    is_new: bool


class _Network(Enum):
    NEVER, IF_DUE, ALWAYS = range(3)


@dataclass(frozen=True)
class _Order:
    """What a job is to do besides what is out of date. What is None is the project's choice."""

    trainer: TrainerName | None = None
    settings: VoiceSettings | None = None
    realign: bool = False
    retrain: bool = False
    network: _Network = _Network.NEVER


def align_project(
    project: Project, listener: Listener | None = None, *, aligner: AlignerName | None = None
) -> None:
    """Align with `aligner`, for this once, or else with the project's."""
    with project.busy():
        track = Tracker(discover.steps_due(project) + ALIGNING, listener)
        discover.bring_up_to_date(project, track)
        align_corpus(project, track, aligner)


def train_voice(
    project: Project,
    listener: Listener | None = None,
    *,
    trainer: TrainerName | None = None,
    settings: VoiceSettings | None = None,
) -> Built:
    """Train with `trainer`, for this once, on the present alignment, whoever made it.

    The network needs a draft, which is trained first if there is none that is current.
    """
    with project.busy():
        found = project_status(project)
        if trainer is not TrainerName.NEURAL:
            return _build(project, listener, found, _Order(trainer, settings, retrain=True))
        other = settings is not None and settings.described() not in (
            hmm_recipe(voice)[1] for voice in found.voices[-1:]
        )
        order = _Order(None, settings, retrain=other, network=_Network.ALWAYS)
        return _build(project, listener, found, order)


def build_voice(
    project: Project,
    listener: Listener | None = None,
    *,
    retrain: bool = False,
    draft: bool = False,
) -> Built:
    """Do whatever is out of date, or was done otherwise than is now chosen.

    `retrain` makes a new voice even if the last one is current. `draft` stops at the HMM voice.
    """
    with project.busy():
        found = project_status(project)
        wanted = not draft and wants_network(project, found)
        order = _Order(
            realign=wants_other_aligner(project),
            retrain=retrain or wants_other_trainer(project, found),
            network=_Network.IF_DUE if wanted else _Network.NEVER,
        )
        return _build(project, listener, found, order)


def _build(
    project: Project, listener: Listener | None, found: ProjectStatus, order: _Order
) -> Built:
    discovery = discover.steps_due(project)
    realign = order.realign or bool(discovery) or found.alignment is not Freshness.DONE
    current = not realign and _is_current(found, order)
    steps = (discovery + ALIGNING) * realign + TRAINING * (not current)
    track = Tracker(steps + FINISHING * (order.network is not _Network.NEVER), listener)
    if realign:
        # A missing toolkit is reported before the long wait.
        trainer_for(project, order.trainer, settings=order.settings)
        with prefetch_features(project, found, order.settings):
            discover.bring_up_to_date(project, track)
            update_alignment(project, track)
        found = project_status(project)
        current = _is_current(found, order)
    if current:
        voice, material = found.voices[-1], None
    else:
        voice, material = train_hmm_voice(project, track, order.trainer, order.settings)
    if order.network is _Network.NEVER or (order.network is _Network.IF_DUE and voice.is_neural):
        return Built(voice, is_new=not current)
    material = material or gather(project)
    return Built(
        neural.train_neural_voice(project, track, voice, material, order.settings), is_new=True
    )


def _is_current(found: ProjectStatus, order: _Order) -> bool:
    return found.voice is Freshness.DONE and not order.retrain and is_whole(found.voices[-1])
