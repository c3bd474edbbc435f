"""Loading and saving a project's groups of settings."""

from typing import TypeVar

from pydantic import ValidationError

from voicewright.project.project import Project
from voicewright.project.settings import StoredSettings

_Settings = TypeVar("_Settings", bound=StoredSettings)


def recall(project: Project, kind: type[_Settings]) -> _Settings:
    """Return the stored settings of this kind, or the defaults if there are none."""
    try:
        return kind.model_validate_json(project.setting(kind.STORAGE_KEY) or "{}")
    except ValidationError:
        return kind()


def remember(project: Project, settings: StoredSettings) -> None:
    project.put_setting(settings.STORAGE_KEY, settings.model_dump_json())
