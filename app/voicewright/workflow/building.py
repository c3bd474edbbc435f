"""The long jobs that make a voice."""

from dataclasses import dataclass

from voicewright.project.project import Project
from voicewright.project.voices import StoredVoice
from voicewright.workflow import aligning, training
from voicewright.workflow.progress import ALIGNING, TRAINING, Listener, Tracker
from voicewright.workflow.speaking import is_whole
from voicewright.workflow.status import Freshness, survey


@dataclass(frozen=True)
class Built:
    """The newest voice, and whether this job made it."""

    voice: StoredVoice
    is_new: bool


def align(project: Project, listener: Listener | None = None) -> None:
    with project.busy():
        aligning.align(project, Tracker(ALIGNING, listener))


def build(project: Project, listener: Listener | None = None, *, retrain: bool = False) -> Built:
    """Do whatever is out of date. `retrain` makes a new voice even if the last one is current."""
    with project.busy():
        found = survey(project)
        if found.voice is Freshness.DONE and not retrain and is_whole(found.voices[-1]):
            return Built(found.voices[-1], is_new=False)
        aligned = found.alignment is Freshness.DONE
        track = Tracker(TRAINING if aligned else ALIGNING + TRAINING, listener)
        if not aligned:
            aligning.align(project, track)
            found = survey(project)
            if found.voice is Freshness.DONE and not retrain and is_whole(found.voices[-1]):
                return Built(found.voices[-1], is_new=False)
        return Built(training.train(project, track), is_new=True)
