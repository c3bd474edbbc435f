"""Words and their pronunciations, as written symbols."""

from collections.abc import Iterable, Iterator
from functools import cache
from importlib import metadata, resources
from pathlib import Path
from typing import Self

from voicewright.language.grouping import group_pairs


class Lexicon:
    """Each word's pronunciations in order, the usual one first."""

    def __init__(self, entries: Iterable[tuple[str, str]] = ()) -> None:
        self._entries = group_pairs(entries)
        self._folded = {word.lower(): word for word in self._entries if not word.islower()}

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[tuple[str, str]]:
        return ((word, symbols) for word, variants in self._entries.items() for symbols in variants)

    def find(self, word: str) -> list[str]:
        """Return the pronunciations of `word` as written, or else in any letter case."""
        lower = word.lower()
        return self._entries.get(word) or self._entries.get(self._folded.get(lower, lower), [])

    def to_text(self) -> str:
        return "".join(f"{word}\t{symbols}\n" for word, symbols in self)

    @classmethod
    def from_text(cls, text: str) -> Self:
        pairs = (line.partition("\t") for line in text.split("\n") if line)
        return cls((word, symbols) for word, _, symbols in pairs)


@cache
def shipped_lexicon(name: str) -> Lexicon:
    if not name:
        return Lexicon()
    if name != "cmudict":
        table = resources.files("voicewright_resources") / "lexicons" / f"{name}.tsv"
        lines = table.read_text(encoding="utf-8").splitlines(keepends=True)
        return Lexicon.from_text("".join(line for line in lines if not line.startswith("#")))
    # The dictionary has a BSD licence. The code of its package is under the GPL, and is not used.
    file = metadata.distribution("cmudict").locate_file("cmudict/data/cmudict.dict")
    lines = Path(str(file)).read_text(encoding="utf-8").splitlines()
    pairs = (line.partition(" #")[0].partition(" ") for line in lines)
    return Lexicon(
        (word.partition("(")[0], symbols.lower()) for word, _, symbols in pairs if symbols
    )
