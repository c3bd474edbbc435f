"""Groups of settings that a project stores as JSON, one row of its `settings` table each."""

from typing import ClassVar

from pydantic import BaseModel


class StoredSettings(BaseModel):
    """`STORAGE_KEY` and the fields' names are part of the project format, so they never change."""

    STORAGE_KEY: ClassVar[str]
