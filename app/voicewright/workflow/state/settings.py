"""Loading and saving a project's groups of settings."""

from typing import TypeVar

from pydantic import ValidationError

from voicewright.project.project import Project
from voicewright.project.settings import StoredSettings

_Settings = TypeVar("_Settings", bound=StoredSettings)


def load_settings(project: Project, kind: type[_Settings]) -> _Settings:
    """Return the stored settings of this kind, or the defaults if there are none."""
    try:
        return kind.model_validate_json(project.setting(kind.STORAGE_KEY) or "{}")
    except ValidationError:
        return kind()


def save_settings(project: Project, settings: StoredSettings) -> None:
    project.put_setting(settings.STORAGE_KEY, settings.model_dump_json())


def save_text_setting(project: Project, key: str, text: str) -> None:
    """Store a setting that is one piece of text, such as a user's sentence templates."""
    project.put_setting(key, text)
