"""The pronunciations that were found in the recordings. The user's own are kept apart."""

from collections.abc import Iterable
from typing import NamedTuple

from voicewright.language.lexicon import Lexicon
from voicewright.project.database import Database


class DiscoveredWord(NamedTuple):
    """`heard` counts its uses in the recordings, and `confidence` is from 0 to 1."""

    word: str
    phones: str
    heard: int
    confidence: float


class Discovered:
    def __init__(self, database: Database) -> None:
        self._database = database

    def words(self) -> list[DiscoveredWord]:
        rows = self._database.run(
            "SELECT word, phones, heard, confidence FROM discovered ORDER BY word"
        )
        return [DiscoveredWord(*row) for row in rows]

    def count(self) -> int:
        return int(self._database.run("SELECT count(*) FROM discovered")[0][0])

    def lexicon(self) -> Lexicon:
        return Lexicon((found.word, found.phones) for found in self.words())

    def put(self, words: Iterable[DiscoveredWord], *, afresh: bool) -> None:
        """Add `words`, or with `afresh` make them the only ones."""
        with self._database.transaction():
            if afresh:
                self._database.run("DELETE FROM discovered")
            for found in words:
                self._database.run("INSERT OR REPLACE INTO discovered VALUES (?, ?, ?, ?)", *found)
