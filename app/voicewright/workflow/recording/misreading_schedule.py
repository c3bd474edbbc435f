"""When the misreading detector is due to be trained, or trained again."""

from pathlib import Path

from voicewright.project.project import Project

# With less training speech, the detector cannot tell a misreading from its own errors.
MIN_TRAINING_S = 180
_GROWTH = 1.6
MAX_TRAINING_S = 1200
_TRAINED_SETTING = "booth learned from"


def detector_file(project: Project) -> Path:
    return project.cache / "proofreader.bin"


def should_train(project: Project, accepted_s: float) -> bool:
    trained_s = float(project.setting(_TRAINED_SETTING) or 0) * detector_file(project).exists()
    return trained_s < MAX_TRAINING_S and accepted_s >= max(MIN_TRAINING_S, _GROWTH * trained_s)


def record_training(project: Project, accepted_s: float) -> None:
    project.put_setting(_TRAINED_SETTING, str(accepted_s))
