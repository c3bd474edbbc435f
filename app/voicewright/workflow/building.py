"""The long jobs that make a voice."""

from dataclasses import dataclass

from voicewright.project.project import Project
from voicewright.project.voices import StoredVoice
from voicewright.workflow import aligning, discovering, training
from voicewright.workflow.backends import trainer_for
from voicewright.workflow.choices import (
    AlignerName,
    TrainerName,
    wants_other_aligner,
    wants_other_trainer,
)
from voicewright.workflow.progress import ALIGNING, TRAINING, Listener, Tracker
from voicewright.workflow.speaking import is_whole
from voicewright.workflow.status import Freshness, survey
from voicewright.workflow.voice_settings import VoiceSettings


@dataclass(frozen=True)
class Built:
    """The newest voice, and whether this job made it."""

    voice: StoredVoice
    is_new: bool


def align(
    project: Project, listener: Listener | None = None, *, aligner: AlignerName | None = None
) -> None:
    """Align with `aligner`, for this once, or else with the project's."""
    with project.busy():
        track = Tracker(discovering.steps_due(project) + ALIGNING, listener)
        discovering.bring_up_to_date(project, track)
        aligning.align(project, track, aligner)


def train(
    project: Project,
    listener: Listener | None = None,
    *,
    trainer: TrainerName | None = None,
    settings: VoiceSettings | None = None,
) -> Built:
    """Train with `trainer`, for this once, on the present alignment, whoever made it."""
    with project.busy():
        return _build(project, listener, trainer, realign=False, retrain=True, settings=settings)


def build(
    project: Project,
    listener: Listener | None = None,
    *,
    retrain: bool = False,
    draft: bool = False,
) -> Built:
    """Do whatever is out of date, or was done by another backend than the one now chosen.

    `retrain` makes a new voice even if the last one is current.
    """
    with project.busy():
        retrain = retrain or wants_other_trainer(project, survey(project))
        return _build(
            project, listener, None, realign=wants_other_aligner(project), retrain=retrain
        )


def _build(
    project: Project,
    listener: Listener | None,
    trainer: TrainerName | None,
    *,
    realign: bool,
    retrain: bool,
    settings: VoiceSettings | None = None,
) -> Built:
    found = survey(project)
    discovery = discovering.steps_due(project)
    realign = realign or bool(discovery) or found.alignment is not Freshness.DONE
    track = Tracker(discovery + ALIGNING + TRAINING if realign else TRAINING, listener)
    if realign:
        trainer_for(
            project, trainer, settings=settings
        )  # A missing toolkit is reported before the long wait.
        discovering.bring_up_to_date(project, track)
        aligning.update(project, track)
        found = survey(project)
    if found.voice is Freshness.DONE and not retrain and is_whole(found.voices[-1]):
        return Built(found.voices[-1], is_new=False)
    return Built(training.train(project, track, trainer, settings), is_new=True)
