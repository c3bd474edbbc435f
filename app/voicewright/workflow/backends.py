"""Which aligner and which trainer a project uses."""

from voicewright.project.project import Project
from voicewright_backends.builtin.aligner.aligner import BuiltinAligner
from voicewright_backends.builtin.trainer.trainer import BuiltinTrainer
from voicewright_backends.contracts import Aligner, Trainer


def aligner_for(project: Project) -> Aligner:
    return BuiltinAligner()


def trainer_for(project: Project) -> Trainer:
    return BuiltinTrainer()
