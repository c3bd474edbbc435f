"""What files have said before, so that taking one in again cannot undo later work."""

import hashlib
import os
from pathlib import Path

from voicewright.project.database import Database


class ImportHistory:
    """`source` names the files that are being taken in.

    Each source's last word is kept. So one that is changed back is heard again, while one that is
    moved, or taken in after another, is not.
    """

    def __init__(self, database: Database, *source: Path | None) -> None:
        self._run = database.run
        self._source = _digest(repr([path and os.path.realpath(path) for path in source]))

    def was(self, subject: str, content: str) -> bool:
        """Return whether `content` is any source's last word on `subject`."""
        query = "SELECT 1 FROM received WHERE subject = ? AND digest = ?"
        return bool(self._run(query, subject, _digest(content)))

    def record_if_new(self, subject: str, content: str) -> bool:
        """Return whether it is none's, and make it this source's."""
        known, row = self.was(subject, content), (subject, self._source, _digest(content))
        self._run("INSERT OR REPLACE INTO received VALUES (?, ?, ?)", *row)
        return not known


def _digest(content: str) -> str:
    return hashlib.sha256(content.encode(errors="replace")).hexdigest()[:16]
