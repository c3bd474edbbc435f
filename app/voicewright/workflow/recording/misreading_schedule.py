"""When the aligner that checks the speaker's reading is due to be trained, or trained again."""

from pathlib import Path

from voicewright.project.project import Project

# Less speech than this teaches the aligner too little to tell a misreading from its own errors.
ENOUGH_TO_LEARN_S = 180
_GROWTH = 1.6
PLENTY_S = 1200
_LEARNED = "booth learned from"


def proofreader_file(project: Project) -> Path:
    return project.cache / "proofreader.bin"


def should_learn(project: Project, accepted_s: float) -> bool:
    learned_s = float(project.setting(_LEARNED) or 0) * proofreader_file(project).exists()
    return learned_s < PLENTY_S and accepted_s >= max(ENOUGH_TO_LEARN_S, _GROWTH * learned_s)


def note_learned(project: Project, accepted_s: float) -> None:
    project.put_setting(_LEARNED, str(accepted_s))
