"""Lists that give the text of each recording by its name."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from voicewright.errors import FileError
from voicewright.formats.tables import Row, is_workbook, separated_rows, workbook_sheets
from voicewright.formats.text import Decoder, tidy

_FESTIVAL = re.compile(r'\(\s*(.+?)\s+["“](.*)["”]\s*\)')
_QUOTED = re.compile(r'["“]([^"”]+)["”]\s+["“](.*)["”]')
_COLON = re.compile(r'((?:[A-Za-z]:[\\/])?[^:"|\t,;]+?)\s*:(?:\s+|(?![\\/]))(.*)')
_SPACED = re.compile(r"(\S+)\s+(.*)")
_NAME_TITLE = re.compile(
    r"(?i)(?=.)(audio|wav|sound|utt(erance)?|prompt|recording)?[ _-]?(file)?[ _-]?(name|id|path)?"
)
_TEXT_TITLE = re.compile(
    r"(?i)(normali[sz]ed[ _-])?(text|transcript(ion)?|sentence|prompt|utterance|orthography)"
)

_Known = Callable[[str], bool]


class Line(NamedTuple):
    number: int
    name: str
    text: str


class _Reading(NamedTuple):
    """A file as one layout reads it. Ordinary prose may fit a layout by chance, so such a layout
    has a `name_shape` that tells a name from a first word."""

    lines: list[Line]
    name_shape: str = ".+"


def read_transcripts(path: Path, decoder: Decoder, *, is_name: _Known) -> list[Line]:
    """Return the lines of a list in any known layout, without titles and headings.

    The first layout that finds the most names known to `is_name` wins. A line that it cannot read
    is reported to the decoder's `warn`.
    """
    text = "" if is_workbook(path) else decoder.read(path)
    readings = [reading.lines for reading in _readings(path, text, is_name)]
    lines = max(readings, key=lambda found: sum(is_name(line.name) for line in found), default=[])
    first = next((index for index, line in enumerate(lines) if is_name(line.name)), None)
    if first is None:
        lines = max(readings, key=len, default=[])
    if not lines:
        raise FileError(
            path, "No line gives a name and a text. Write one recording to a line, as name|text."
        )
    # What stands above the first known name, and has spaces in its own, is a title.
    lines = [line for n, line in enumerate(lines) if n >= (first or 0) or " " not in line.name]
    _report_unread(path, text, lines, decoder)
    return lines


def read_named_lines(path: Path, decoder: Decoder) -> list[Line]:
    """Return a list's lines, or those of plain text under their numbers if it has no names."""
    text = "" if is_workbook(path) else decoder.read(path)
    rows = enumerate(text.split("\n"), start=1)
    if is_workbook(path):
        sheet = max(workbook_sheets(path), key=len, default=[])
        plain = [Line(row.line, f"{row.line:04}", tidy(row.cells[-1])) for row in sheet]
    else:
        plain = [Line(n, f"{n:04}", tidy(line)) for n, line in rows if line.strip()]
    if not plain:
        raise FileError(path, "The file is empty. Write one sentence to a line.")
    fitting = (
        reading.lines
        for reading in _readings(path, text, lambda name: False)
        if 2 * sum(bool(re.fullmatch(reading.name_shape, line.name)) for line in reading.lines)
        > len(reading.lines)
        and 2 * len(reading.lines) >= len(plain)
    )
    named = next(fitting, [])
    if named:
        _report_unread(path, text, named, decoder)
    return named or plain


def _report_unread(path: Path, text: str, lines: list[Line], decoder: Decoder) -> None:
    read = {line.number for line in lines}
    for number, raw in enumerate(_without_comments(text), start=1):
        # A line with an odd quote ends a cell that began above it.
        unread = number > lines[0].number and number not in read and raw.count('"') % 2 == 0
        if unread and any(map(str.isalnum, raw)):
            decoder.warn(f"{path}, line {number} was skipped: it is not laid out like the others.")


def _without_comments(text: str) -> list[str]:
    marks = ("; ", ";; ", "# ", "//")
    return ["" if line.lstrip().startswith(marks) else line for line in text.split("\n")]


def _readings(path: Path, text: str, known: _Known) -> Iterator[_Reading]:
    if is_workbook(path):
        yield from (_Reading(_from_rows(rows, "", known)) for rows in workbook_sheets(path))
        return
    raw = _without_comments(text)

    def matching(pattern: re.Pattern[str]) -> list[Line]:
        matches = ((n, pattern.fullmatch(line.strip())) for n, line in enumerate(raw, start=1))
        return [Line(n, tidy(m[1]), tidy(m[2].replace('\\"', '"'))) for n, m in matches if m]

    def separated(separator: str) -> list[Line]:
        return _from_rows(separated_rows("\n".join(raw), separator), separator, known)

    yield _Reading(matching(_FESTIVAL))
    yield _Reading(matching(_QUOTED))
    yield _Reading(separated("|"))
    yield _Reading(separated("\t"))
    yield _Reading(matching(_COLON), r"[^\d\s]\S*|\d{3,}")
    for separator in ";,":
        yield _Reading(
            separated(separator), r"\S+" if path.suffix.lower() == ".csv" else r"\S*[\d_]\S*"
        )
    if any(known(line.name) for line in matching(_SPACED)):
        yield _Reading(matching(_SPACED))


def _cell(row: Row, column: int) -> str:
    return tidy(row.cells[column]) if column < len(row.cells) else ""


def _from_rows(rows: list[Row], separator: str, known: _Known) -> list[Line]:
    """Find the column of names and the column of text, by their headings or their contents."""
    if not any(len(row.cells) > 1 for row in rows):
        return []
    columns = range(max(len(row.cells) for row in rows))
    headed = (index for index, row in enumerate(rows[:10]) if _is_headings(row, known))
    start = next(headed, -1)
    headings, rows = rows[start] if start >= 0 else Row(0, []), rows[start + 1 :]

    def as_names(column: int) -> tuple[int, bool, bool, int]:
        cells = [_cell(row, column) for row in rows]
        titled = bool(_NAME_TITLE.fullmatch(_cell(headings, column)))
        return sum(map(known, cells)), titled, 2 * sum(map(bool, cells)) > len(rows), -column

    def as_text(column: int) -> tuple[bool, int, int]:
        letters = sum(letter.isalpha() for row in rows for letter in _cell(row, column))
        return bool(_TEXT_TITLE.fullmatch(_cell(headings, column))), letters, column

    names = max(columns, key=as_names)
    texts = max((column for column in columns if column != names), key=as_text)
    runs_on = texts == len(headings.cells) - 1
    if separator and not headings.cells and names == 0 and _text_holds_separator(rows, separator):
        texts, runs_on = 1, True
    return [
        Line(
            row.line,
            name,
            tidy(separator.join(row.cells[texts:])) if runs_on and separator else _cell(row, texts),
        )
        for row in rows
        if (name := _cell(row, names)) and (len(row.cells) > 1 or known(name))
    ]


def _is_headings(row: Row, known: _Known) -> bool:
    cells = [tidy(cell) for cell in row.cells]
    titles = [cell for cell in cells if _NAME_TITLE.fullmatch(cell) or _TEXT_TITLE.fullmatch(cell)]
    return len(titles) > 1 and any(map(_TEXT_TITLE.fullmatch, cells)) and not any(map(known, cells))


def _text_holds_separator(rows: list[Row], separator: str) -> bool:
    """Say whether cells after the second are the text running on, as its commas do in a typed
    list and as `|` does in Buckwalter. True columns are there in nearly every row."""
    widths = [len(row.cells) for row in rows if len(row.cells) > 1]
    ragged = 10 * widths.count(2) > len(widths)
    spaced = separator in ",;" and all(c.startswith(" ") for row in rows for c in row.cells[2:])
    return ragged or spaced
