"""Lists that give the text of each recording by its name."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from voicewright.errors import FileError
from voicewright.formats.columns import (
    TEXT_TITLE,
    TextColumn,
    columns_of,
    no_such_column,
    text_column,
    under_headings,
)
from voicewright.formats.tables import Row, Source, read_source, report_skipped, separated_rows
from voicewright.formats.text import Decoder, tidy

# These never go back over what they have matched, so a long line costs no more than its length.
FESTIVAL = re.compile(r'\(\s*+(?>(.+?)(?<!\s)\s++["“])(.*)["”]\s*+\)')
_QUOTED = re.compile(r'["“]([^"”]++)["”]\s++["“](.*)["”]')
_COLON = re.compile(r'((?:[A-Za-z]:[\\/])?[^:"|\t,;]++):(?:\s++|(?![\\/]))(.*)')
_SPACED = re.compile(r"(\S++)\s++(.*)")
_NAME_TITLE = re.compile(
    r"(?i)(?=.)(audio|wav|sound|utt(erance)?|prompt|recording)?[ _-]?(file)?[ _-]?(name|id|path)?"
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
    column: TextColumn | None = None
    name_shape: str = ".+"


def read_transcripts(path: Path, decoder: Decoder, *, is_name: _Known) -> list[Line]:
    """Return the lines of a list in any known layout, without titles and headings.

    The first layout that finds the most names known to `is_name` wins. A line that it cannot read
    is reported to the decoder's `warn`.
    """
    source, is_name = read_source(path, decoder), cache(is_name)

    def merit(reading: _Reading) -> tuple[int, int]:
        known = sum(is_name(line.name) for line in reading.lines)
        return known, 0 if known else len(reading.lines)

    best = max(_readings(path, source, is_name, decoder), key=merit, default=_Reading([]))
    if not best.lines:
        raise FileError(
            path, "No line gives a name and a text. Write one recording to a line, as name|text."
        )
    return _accepted(path, source, best, decoder, is_name)


def read_named_lines(path: Path, decoder: Decoder) -> list[Line]:
    """Return a list's lines, or those of plain text under their numbers if it has no names."""
    source = read_source(path, decoder)
    is_table = bool(source.sheets) or path.suffix.lower() in {".csv", ".tsv"}
    plain, may_have_names = _table_lines(source) if is_table else (_plain_lines(source), True)
    if not plain:
        raise FileError(path, "The file holds no text. Write one sentence to a line.")
    for reading in _readings(path, source, _unknown, decoder) if may_have_names else ():
        lines = reading.lines
        shaped = sum(bool(re.fullmatch(reading.name_shape, line.name)) for line in lines)
        if 2 * shaped > len(lines) and 2 * len(lines) >= len(plain):
            return _accepted(path, source, reading, decoder, _unknown)
    return plain


def _unknown(name: str) -> bool:
    return False


def _plain_lines(source: Source) -> list[Line]:
    lines = enumerate(source.text.split("\n"), start=1)
    return [Line(number, f"{number:04}", tidy(line)) for number, line in lines if line.strip()]


def _table_lines(source: Source) -> tuple[list[Line], bool]:
    """Return a table's text under its rows' numbers, and whether a column may hold names."""
    tables = source.sheets or [separated_rows(source.text, sign) for sign in source.separators]
    # Of separators that leave a heading alone in its cell, the true one parts the most cells.
    headed = [found for found in map(under_headings, tables) if found[0]]
    headings, rows = max(
        headed,
        key=lambda found: (len(found[0].cells) if found[0] else 0, len(found[1])),
        default=(None, source.largest_sheet or tables[0]),
    )
    place = text_column(rows, headings, None).place
    if headings and not TEXT_TITLE.fullmatch(headings.cell(place)):
        return [], False  # The column of text is empty.
    lines = [Line(row.line, f"{row.line:04}", row.cell(place)) for row in rows if row.cell(place)]
    return lines, not headings or place > 0 or _is_headings(headings, _unknown)


def _accepted(
    path: Path, source: Source, reading: _Reading, decoder: Decoder, known: _Known
) -> list[Line]:
    lines = _without_titles(reading.lines, known)
    if decoder.column and not (reading.column and any(line.text for line in lines)):
        raise no_such_column(path, decoder.column)
    if reading.column:
        reading.column.report(path, decoder)
    read = {line.number for line in lines}
    # A line with an odd quote ends a cell that began above it.
    unread = [
        number
        for number, raw in enumerate(_without_comments(source.text), start=1)
        if number not in read
        if number > lines[0].number or any(map(known, re.findall(r"[\w.-]+", raw)[:1]))
        if raw.count('"') % 2 == 0 and any(map(str.isalnum, raw))
    ]
    report_skipped(path, unread, "it is not laid out like the others", decoder)
    return lines


def _without_titles(lines: list[Line], known: _Known) -> list[Line]:
    """Above the first known name, a title has spaces where its name would be. Headings in any
    language show by having no digit where all other names do."""
    first = next((index for index, line in enumerate(lines) if known(line.name)), 0)
    numbered = all(re.search(r"\d", line.name) for line in lines[first:])

    def is_title(line: Line) -> bool:
        is_heading = numbered and not re.search(r"\d", line.name) and len(line.text.split()) < 3
        return " " in line.name or is_heading

    return [line for line in lines[:first] if not is_title(line)] + lines[first:]


def _without_comments(text: str) -> list[str]:
    marks = ("; ", ";; ", "# ", "//")
    return ["" if line.lstrip().startswith(marks) else line for line in text.split("\n")]


def _readings(path: Path, source: Source, known: _Known, decoder: Decoder) -> Iterator[_Reading]:
    if source.sheets:
        yield from (_from_rows(rows, "", known, decoder.column) for rows in source.sheets)
        return
    raw = _without_comments(source.text)

    def matching(pattern: re.Pattern[str]) -> list[Line]:
        matches = ((n, pattern.fullmatch(line.strip())) for n, line in enumerate(raw, start=1))
        return [
            Line(n, tidy(m[1]), tidy(re.sub(r'\\(["\\])', r"\1", m[2]))) for n, m in matches if m
        ]

    def separated(separator: str) -> _Reading:
        rows = separated_rows("\n".join(raw), separator) if separator in source.text else []
        return _from_rows(rows, separator, known, decoder.column)

    if len(source.separators) == 1:
        yield separated(source.separators)
    yield _Reading(matching(FESTIVAL))
    yield _Reading(matching(_QUOTED))
    yield from map(separated, "|\t")
    yield _Reading(matching(_COLON), name_shape=r"[^\d\s]\S*+|\d{3,}+")
    shape = r"\S++" if path.suffix.lower() == ".csv" else r"[^\s\d_]*+[\d_]\S*+"
    yield from (separated(separator)._replace(name_shape=shape) for separator in ";,")
    if any(known(line.name) for line in matching(_SPACED)):
        yield _Reading(matching(_SPACED))


def _from_rows(rows: list[Row], separator: str, known: _Known, chosen: int | None) -> _Reading:
    """Find the column of names and the column of text, by their headings or their contents."""
    headed = (index for index, row in enumerate(rows[:10]) if _is_headings(row, known))
    start = next(headed, -1)
    headings, rows = rows[start] if start >= 0 else None, rows[start + 1 :]
    if len(columns_of(rows)) < 2:
        return _Reading([])

    def as_names(column: int) -> tuple[int, bool, bool, int]:
        cells = [row.cell(column) for row in rows]
        titled = bool(headings and _NAME_TITLE.fullmatch(headings.cell(column)))
        return sum(map(known, cells)), titled, 2 * sum(map(bool, cells)) > len(rows), -column

    names = max(columns_of(rows), key=as_names)
    rows = [row for row in rows if row.cell(names) and (row.cells[1:] or known(row.cell(names)))]
    if separator and not headings and names == 0 and _text_holds_separator(rows, separator):
        text, runs_on = TextColumn((chosen or 2) - 1), not chosen
    else:
        text = text_column(rows, headings, chosen, names=[names])
        runs_on = bool(separator and headings and text.place == len(headings.cells) - 1)

    def text_of(row: Row) -> str:
        return tidy(separator.join(row.cells[text.place :])) if runs_on else row.cell(text.place)

    return _Reading([Line(row.line, row.cell(names), text_of(row)) for row in rows], text)


def _is_headings(row: Row, known: _Known) -> bool:
    cells = [tidy(cell) for cell in row.cells]
    titles = [cell for cell in cells if _NAME_TITLE.fullmatch(cell) or TEXT_TITLE.fullmatch(cell)]
    return len(titles) > 1 and any(map(TEXT_TITLE.fullmatch, cells)) and not any(map(known, cells))


def _text_holds_separator(rows: list[Row], separator: str) -> bool:
    """Say whether cells after the second are the text running on, as its commas do in a typed
    list and as `|` does in Buckwalter. True columns are there in nearly every row."""
    widths = [len(row.cells) for row in rows if len(row.cells) > 1]
    ragged = 10 * widths.count(2) > len(widths)
    spaced = separator in ",;" and all(c.startswith(" ") for row in rows for c in row.cells[2:])
    return ragged or spaced
