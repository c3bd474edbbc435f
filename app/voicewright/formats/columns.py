"""Which of a table's columns holds the text."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from voicewright.errors import FileError
from voicewright.formats import limits
from voicewright.formats.tables import Row
from voicewright.formats.text import Choice, Decoder, Doubt, shortened

TEXT_TITLE = re.compile(
    r"(?i)(normali[sz]ed[ _-]?)?"
    r"(text|transcript(ion)?|sentence|prompt|utterance|orthography|word|phrase)s?"
)
# A column with less than this share of the longest one's letters is a label, and no text.
_RIVAL_SHARE = 0.25


class TextColumn(NamedTuple):
    """`place` counts from 0. `rivals` are all the columns that could be the text, if there are
    several, and it is `settled` if the file or the user says which."""

    place: int
    rivals: tuple[Choice, ...] = ()
    settled: bool = True

    def report(self, path: Path, decoder: Decoder) -> None:
        if self.rivals and decoder.offer:
            decoder.offer(Doubt("column", path, self.place + 1, self.rivals))
        if self.rivals and not self.settled:
            listed = ", ".join(f"{number} (“{sample}”)" for number, sample in self.rivals)
            decoder.warn(
                f"{path} has text in several columns: {listed}. Column {self.place + 1} was "
                "taken. If that is wrong, choose the column, or give it the heading “text”."
            )


def columns_of(rows: list[Row]) -> range:
    return range(min(max((len(row.cells) for row in rows), default=0), limits.COLUMNS))


def under_headings(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """Return the row that heads a column as text, if one does, and the rows below it or below
    a title."""
    for index, row in enumerate(rows[:10]):
        # Further down a list of words, "word" is one of them.
        may_head = len(row.cells) > 1 or index < 3
        if may_head and any(TEXT_TITLE.fullmatch(row.cell(c)) for c in columns_of([row])):
            return row, rows[index + 1 :]
    # A title has one cell where the rows below have several.
    if 2 * sum(len(row.cells) > 1 for row in rows) > len(rows):
        return None, rows[next(n for n, row in enumerate(rows) if len(row.cells) > 1) :]
    return None, rows


def text_column(
    rows: list[Row], headings: Row | None, chosen: int | None, *, names: Collection[int] = ()
) -> TextColumn:
    """Go by the user's `chosen` number, or else a heading, or else take the first with much text.

    Of columns that mostly agree, as LJSpeech's written and spoken text do, the last is taken.
    """
    cells = {c: [row.cell(c) for row in rows] for c in columns_of(rows) if c not in names}
    letters = {column: _letters(found) for column, found in cells.items()}
    most = max(letters.values(), default=0)
    titled = [c for c in cells if headings and TEXT_TITLE.fullmatch(headings.cell(c))]
    filled = [c for c in cells if 2 * sum(map(bool, cells[c])) > len(rows)]
    rivals = [c for c in filled if letters[c] > _RIVAL_SHARE * most or c in titled]
    likely = titled or rivals or [max(cells, key=letters.__getitem__, default=0)]
    # Beside a column of sentences, one headed "word" holds their key words.
    likely = [c for c in likely if letters.get(c, 0) > _RIVAL_SHARE * most] or likely
    first = cells.get(likely[0], [])
    alike = [c for c in likely if 2 * _agreeing(first, cells.get(c, [])) > len(rows)] or likely[:1]
    choices = tuple(Choice(c + 1, shortened(next(filter(None, cells[c])))) for c in rivals)
    return TextColumn(
        chosen - 1 if chosen else alike[-1],
        choices if len({tuple(cells[column]) for column in rivals}) > 1 else (),
        settled=bool(chosen) or alike == likely,
    )


def no_such_column(path: Path, number: int) -> FileError:
    return FileError(path, f"It has no text in column {number}. Choose another column.")


def _letters(cells: list[str]) -> float:
    """A speaker's name counts once, and what looks like a file's name for little."""

    def weight(cell: str) -> float:
        return 0.05 if " " not in cell and re.search(r"[\d_]", cell) else 1

    return sum(weight(cell) * sum(map(str.isalpha, cell)) for cell in set(cells))


def _agreeing(ones: list[str], others: list[str]) -> int:
    """Count the rows that have half of their words in common."""
    pairs = (({*one.split()}, {*other.split()}) for one, other in zip(ones, others, strict=False))
    return sum(2 * len(one & other) >= len(one) for one, other in pairs)
