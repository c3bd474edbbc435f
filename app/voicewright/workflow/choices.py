"""The backends that there are, and which of them a project has chosen and used."""

from enum import StrEnum

from pydantic import BaseModel

from voicewright.project.project import Project
from voicewright.workflow.remembering import recall, remember
from voicewright.workflow.status import Survey


class AlignerName(StrEnum):
    BUILTIN = "builtin"
    HTK = "htk"


class TrainerName(StrEnum):
    BUILTIN = "builtin"
    HTS = "hts"


class PlayerName(StrEnum):
    BUILTIN = "builtin"
    ENGINE = "hts_engine"


class Choice(BaseModel):
    """What the user chose on the Build page. Where they chose nothing, the built-in one runs."""

    aligner: AlignerName | None = None
    trainer: TrainerName | None = None


class AlignedBy(BaseModel):
    """`borrowed` maps each phone that was too rare for the aligner to its stand-in."""

    aligner: AlignerName = AlignerName.BUILTIN
    borrowed: dict[str, str] = {}


def choice_of(project: Project) -> Choice:
    return recall(project, Choice)


def choose(project: Project, choice: Choice) -> None:
    remember(project, choice)


def aligned_by(project: Project) -> AlignedBy:
    return recall(project, AlignedBy)


def wants_other_backends(project: Project, found: Survey) -> bool:
    return wants_other_aligner(project) or wants_other_trainer(project, found)


def wants_other_aligner(project: Project) -> bool:
    return choice_of(project).aligner not in {None, aligned_by(project).aligner}


def wants_other_trainer(project: Project, found: Survey) -> bool:
    chosen = choice_of(project).trainer
    return bool(found.voices) and chosen not in {None, found.voices[-1].report.backend}
