"""When the misreading detector is due to be trained, or trained again."""

from pathlib import Path

from voicewright.project.project import Project

# With less training speech, the detector cannot tell a misreading from its own errors.
ENOUGH_TO_LEARN_S = 180
_GROWTH = 1.6
PLENTY_S = 1200
_TRAINED_SETTING = "booth learned from"


def proofreader_file(project: Project) -> Path:
    return project.cache / "proofreader.bin"


def should_learn(project: Project, accepted_s: float) -> bool:
    trained_s = float(project.setting(_TRAINED_SETTING) or 0) * proofreader_file(project).exists()
    return trained_s < PLENTY_S and accepted_s >= max(ENOUGH_TO_LEARN_S, _GROWTH * trained_s)


def note_learned(project: Project, accepted_s: float) -> None:
    project.put_setting(_TRAINED_SETTING, str(accepted_s))
