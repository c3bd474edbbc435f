"""Finding what a pack cannot read in a text, without loading a large lexicon or a model."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache

from voicewright.language.lexicon import Lexicon
from voicewright.language.normalise import normalise
from voicewright.language.pack import Pack
from voicewright.language.script_reader import ScriptReader
from voicewright.language.scripts.unknown import is_latin
from voicewright.language.table_reader import TableReader

# Any real text has a few stray signs and foreign names.
_TOLERATED_UNREAD, _TOLERATED_APPROXIMATE = 0.001, 0.05


@dataclass
class Readability:
    """`unread` words, numbers and signs are left out. `approximate` words have a letter that the
    pack lacks, and are said with the nearest one."""

    total: int = 0
    unread: Counter[str] = field(default_factory=Counter)
    approximate: Counter[str] = field(default_factory=Counter)

    @property
    def is_enough(self) -> bool:
        return (
            self.unread.total() <= _TOLERATED_UNREAD * self.total
            and self.approximate.total() <= _TOLERATED_APPROXIMATE * self.total
        )

    def commonest(self, limit: int) -> dict[str, int]:
        """Return the commonest of what is not read as it is written, each with its count."""
        return dict((self.unread + self.approximate).most_common(limit))

    @property
    def percent_read(self) -> float:
        """Rounded down, so that 100 means all."""
        read = self.total - self.unread.total() - self.approximate.total()
        return 1000 * read // self.total / 10 if self.total else 0.0


def readability(lines: Iterable[str], pack: Pack, lexicon: Lexicon) -> Readability:
    reader, table = ScriptReader(pack, only_listed_phones=False), TableReader(pack)
    result = Readability()

    def is_listed(word: str) -> bool:
        return bool(lexicon.find(word))

    @cache
    def trouble_with(word: str) -> Counter[str] | None:
        is_loan = pack.spelling.latin != "own" and is_latin(word)
        if pack.spelling.script != "table" or is_loan or is_listed(word):
            return None
        if reader.read(word.strip("."), "")[0]:
            return None
        return result.approximate if table.approximate(word) else result.unread

    for line in lines:
        for token in normalise(line, pack, is_listed=is_listed):
            result.total += 1
            trouble = result.unread if token.unreadable else trouble_with(token.text)
            if trouble is not None and not token.phones:
                trouble[token.text] += 1
    return result
