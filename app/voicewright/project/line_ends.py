"""Where the lines of an imported text ended. The text itself is stored as one line.

They show the headings and sentences of a long text that has little punctuation.
"""

import json
from collections.abc import Sequence
from itertools import accumulate

from voicewright.project.database import Database
from voicewright.project.schema_check import text_digest


def put_line_ends(database: Database, lines: Sequence[str]) -> None:
    """Remember the lines of the text that is made by joining them with spaces."""
    if len(lines) > 1:
        starts = list(accumulate(len(line) + 1 for line in lines[:-1]))
        row = _key(" ".join(lines)), json.dumps(starts)
        database.run("INSERT OR REPLACE INTO settings VALUES (?, ?)", *row)


def line_starts(database: Database, text: str) -> frozenset[int]:
    """Return the index in `text` of the first character of each line after the first."""
    rows = database.run("SELECT value FROM settings WHERE key = ?", _key(text))
    with database.parsing():
        return frozenset(map(int, json.loads(rows[0][0]) if rows else ()))


def _key(text: str) -> str:
    return f"lines of {text_digest(text)}"
