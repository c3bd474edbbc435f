"""Groups of settings that a project keeps, each under the name of its class."""

from typing import TypeVar

from pydantic import BaseModel, ValidationError

from voicewright.project.project import Project

_Settings = TypeVar("_Settings", bound=BaseModel)


def _key(kind: type[BaseModel]) -> str:
    return kind.__name__.lower()


def recall(project: Project, kind: type[_Settings]) -> _Settings:
    """Return what was last remembered, or the defaults."""
    try:
        return kind.model_validate_json(project.setting(_key(kind)) or "{}")
    except ValidationError:
        return kind()


def remember(project: Project, settings: BaseModel) -> None:
    project.put_setting(_key(type(settings)), settings.model_dump_json())
