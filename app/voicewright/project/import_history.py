"""What earlier imports contained, so that importing a file again cannot undo later work."""

import os
from pathlib import Path

from voicewright.project.database import Database
from voicewright.project.schema_check import text_digest


class ImportHistory:
    """Keeps each source's latest content for each subject, such as a recording's text.

    `source` names the files being imported. Content counts as new if a source is changed back to an
    earlier version, but not if the source has only moved, or is imported again after another.
    """

    def __init__(self, database: Database, *source: Path | None) -> None:
        self._run = database.run
        self._source = text_digest(repr([path and os.path.realpath(path) for path in source]))

    def was_imported(self, subject: str, content: str) -> bool:
        """Return whether `content` is the latest that any source gave for `subject`."""
        query = "SELECT 1 FROM received WHERE subject = ? AND digest = ?"
        return bool(self._run(query, subject, text_digest(content)))

    def record_if_new(self, subject: str, content: str) -> bool:
        """Record `content` as this source's latest. Return whether it was no source's latest."""
        known, row = (
            self.was_imported(subject, content),
            (subject, self._source, text_digest(content)),
        )
        self._run("INSERT OR REPLACE INTO received VALUES (?, ?, ?)", *row)
        return not known
