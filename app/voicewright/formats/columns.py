"""Finding the column of a table that holds the text."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from voicewright.errors import FileError
from voicewright.formats import limits
from voicewright.formats.tables import Row
from voicewright.formats.text import Alternative, Ambiguity, Decoder, excerpt

TEXT_TITLE = re.compile(
    r"(?i)(normali[sz]ed[ _-]?)?"
    r"(text|transcript(ion)?|sentence|prompt|utterance|orthography|word|phrase)s?|characters"
)
_NUMBER_TITLE = re.compile(
    r"(?i)(no|nr|n°|nº|№|#|number|line|time|start|.* - [hms:.]{2,9}(ec|ms))\.?"
)
# A column with less than this share of the longest column's letters holds labels, not text.
_CANDIDATE_SHARE = 0.25


class TextColumn(NamedTuple):
    """`position` counts from 0. `candidates` lists the columns that could be the text, if there are
    several. The choice `is_certain` if the file or the user says which one is meant. A row
    that is empty there takes its text from the `fallback` column, which says the same."""

    position: int
    candidates: tuple[Alternative, ...] = ()
    is_certain: bool = True
    fallback: int | None = None


def report_column(path: Path, column: TextColumn | None, decoder: Decoder, has_text: bool) -> None:
    """Reject a chosen column that has no text, and report a choice that is ambiguous."""
    if decoder.column and not (column and has_text):
        raise FileError(path, f"It has no text in column {decoder.column}. Choose another column.")
    if column and column.candidates and decoder.on_ambiguity:
        decoder.on_ambiguity(Ambiguity("column", path, column.position + 1, column.candidates))
    if column and column.candidates and not column.is_certain:
        listed = ", ".join(f"{number} (“{sample}”)" for number, sample in column.candidates)
        decoder.warn(
            f"{path} has text in several columns: {listed}. Column {column.position + 1} was "
            "taken. If that is wrong, choose the column, or give it the heading “text”."
        )


def columns_of(rows: list[Row]) -> range:
    return range(min(max((len(row.cells) for row in rows), default=0), limits.COLUMNS))


def split_header(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """Return the header row (one that names a text column), if any, and the data rows below it.
    Title rows above the data are dropped."""
    for index, row in enumerate(rows[:10]):
        # Further down a one-column word list, "word" is an entry and not a heading.
        may_head = len(row.cells) > 1 or index < 3
        if may_head and any(TEXT_TITLE.fullmatch(row.cell(c)) for c in columns_of([row])):
            return row, rows[index + 1 :]
    # The text's column may be headed with its language, beside one of numbers.
    numbered = rows[1:] and all(row.cell(0)[:1].isdigit() for row in rows[1:10])
    if numbered and rows[0].cells[1:] and _NUMBER_TITLE.fullmatch(rows[0].cell(0)):
        return None, rows[1:]
    # A title has one cell where the rows below have several.
    if 2 * sum(len(row.cells) > 1 for row in rows) > len(rows):
        return None, rows[next(n for n, row in enumerate(rows) if len(row.cells) > 1) :]
    return None, rows


def text_column(
    rows: list[Row], headings: Row | None, chosen: int | None, *, names: Collection[int] = ()
) -> TextColumn:
    """Use the user's `chosen` number, or else a heading, or else the first column with much text.

    Of columns that mostly agree, as LJSpeech's written and spoken text do, the last is taken.
    """
    cells = {c: [row.cell(c) for row in rows] for c in columns_of(rows) if c not in names}
    letters = {column: _letter_count(values) for column, values in cells.items()}
    most_letters = max(letters.values(), default=0)
    titled = [c for c in cells if headings and TEXT_TITLE.fullmatch(headings.cell(c))]
    filled = [c for c in cells if 2 * sum(map(bool, cells[c])) > len(rows)]
    candidates = [c for c in filled if letters[c] > _CANDIDATE_SHARE * most_letters or c in titled]
    likely = titled or candidates or [max(cells, key=letters.__getitem__, default=0)]
    # Beside a column of sentences, one headed "word" holds their key words.
    likely = [c for c in likely if letters.get(c, 0) > _CANDIDATE_SHARE * most_letters] or likely
    first = cells.get(likely[0], [])
    alike = [c for c in likely if mostly_agree(first, cells.get(c, []))] or likely[:1]
    choices = tuple(Alternative(c + 1, excerpt(next(filter(None, cells[c])))) for c in candidates)
    return TextColumn(
        chosen - 1 if chosen else alike[-1],
        choices if len({tuple(cells[column]) for column in candidates}) > 1 else (),
        is_certain=bool(chosen) or alike == likely,
        fallback=None if chosen else alike[0],
    )


def _letter_count(cells: list[str]) -> float:
    """Repeated cells, such as a speaker's name, count once. File names count for little."""

    def weight(cell: str) -> float:
        return 0.05 if " " not in cell and re.search(r"[\d_]", cell) else 1

    return sum(weight(cell) * sum(map(str.isalpha, cell)) for cell in set(cells))


def mostly_agree(ones: list[str], others: list[str]) -> bool:
    """Two cells agree if at least half of the first one's words are in the second."""

    def words(cell: str) -> set[str]:
        return {word.strip('.,;:?!"') for word in cell.casefold().split()}

    pairs = [(words(one), words(other)) for one, other in zip(ones, others, strict=False) if other]
    return 2 * sum(2 * len(one & other) >= len(one) for one, other in pairs) > len(pairs)
