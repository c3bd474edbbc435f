"""Words and their pronunciations, as written symbols."""

from collections.abc import Iterable, Iterator
from functools import cache
from importlib import metadata, resources
from pathlib import Path
from typing import Self


class Lexicon:
    """Keeps each word's pronunciations in order, the usual one first."""

    def __init__(self, entries: Iterable[tuple[str, str]] = ()) -> None:
        self._spoken: dict[str, list[str]] = {}
        for word, symbols in entries:
            self._spoken.setdefault(word, []).append(symbols)
        self._folded = {word.lower(): word for word in self._spoken if not word.islower()}

    def __len__(self) -> int:
        return len(self._spoken)

    def __iter__(self) -> Iterator[tuple[str, str]]:
        return ((word, symbols) for word, ways in self._spoken.items() for symbols in ways)

    def find(self, word: str) -> list[str]:
        """Return the pronunciations of `word` as written, or else in any letter case."""
        lower = word.lower()
        return self._spoken.get(word) or self._spoken.get(self._folded.get(lower, lower), [])

    def to_text(self) -> str:
        return "".join(f"{word}\t{symbols}\n" for word, symbols in self)

    @classmethod
    def from_text(cls, text: str) -> Self:
        pairs = (line.partition("\t") for line in text.split("\n") if line)
        return cls((word, symbols) for word, _, symbols in pairs)


@cache
def shipped_lexicon(name: str) -> Lexicon:
    """Return the lexicon that a pack names."""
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
