"""The stretches of recordings that the user has kept out of the project's hybrid voices."""

from pydantic import Field

from voicewright.formats.voice_folder import Rejection
from voicewright.project.settings import StoredSettings


class Rejections(StoredSettings):
    """Oldest first. They name takes and times, and not units, so they outlast a rebuild."""

    STORAGE_KEY = "rejections"

    stretches: list[Rejection] = Field(default_factory=list)
