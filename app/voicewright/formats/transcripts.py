"""Lists that give the text of each recording by its name."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from voicewright.errors import FileError
from voicewright.formats import columns
from voicewright.formats.columns import TEXT_TITLE, TextColumn, columns_of
from voicewright.formats.tables import Row, TableFile, read_table, report_skipped, separated_rows
from voicewright.formats.text import Decoder, tidy

# These patterns do not backtrack, so matching takes time linear in the line's length.
FESTIVAL = re.compile(r'\(\s*+(?>(.+?)(?<!\s)\s++["“])(.*)["”]\s*+\)')
_QUOTED = re.compile(r'["“]([^"”]++)["”]\s++["“](.*)["”]')
_COLON = re.compile(r'((?:[A-Za-z]:[\\/])?[^:"|\t,;]++):(?:\s++|(?![\\/]))(.*)')
_SPACED = re.compile(r"(\S++)\s++(.*)")
_ESCAPED = re.compile(r'\\(["\\])')
_NAME_TITLE = re.compile(
    r"(?i)(?=.)(audio|wav|sound|utt(erance)?|prompt|recording)?[ _-]?(file)?[ _-]?(name|id|path)?"
)

_NameTest = Callable[[str], bool]


class TranscriptLine(NamedTuple):
    number: int
    name: str
    text: str


class _Parse(NamedTuple):
    """A file as parsed in one layout. A layout that ordinary prose may fit by chance has a
    `name_pattern` to distinguish a name from a sentence's first word."""

    lines: list[TranscriptLine]
    column: TextColumn | None = None
    name_pattern: str = ".+"


def read_transcripts(path: Path, decoder: Decoder, *, is_name: _NameTest) -> list[TranscriptLine]:
    """Return the lines of a list in any known layout, without titles and headings.

    The first layout that finds the most names known to `is_name` wins. A line that it cannot read
    is reported to the decoder's `warn`.
    """
    source, is_name = read_table(path, decoder), cache(is_name)

    def score(parse: _Parse) -> tuple[int, int]:
        known = sum(is_name(line.name) for line in parse.lines)
        return known, 0 if known else len(parse.lines)

    best = max(_parses(path, source, is_name, decoder), key=score, default=_Parse([]))
    if not best.lines:
        raise FileError(
            path, "No line gives a name and a text. Write one recording to a line, as name|text."
        )
    return _finish(path, source, best, decoder, is_name)


def read_named_lines(path: Path, decoder: Decoder) -> list[TranscriptLine]:
    """Return a list's lines, or those of plain text under their numbers if it has no names."""
    source = read_table(path, decoder)
    is_table = bool(source.sheets) or path.suffix.lower() in {".csv", ".tsv"}
    plain, may_have_names = _table_lines(source) if is_table else (_plain_lines(source), True)
    if not plain:
        raise FileError(path, "The file holds no text. Write one sentence to a line.")
    for parse in _parses(path, source, _no_names, decoder) if may_have_names else ():
        lines = parse.lines
        named = sum(bool(re.fullmatch(parse.name_pattern, line.name)) for line in lines)
        if 2 * named > len(lines) and 2 * len(lines) >= len(plain):
            return _finish(path, source, parse, decoder, _no_names)
    return plain


def _no_names(name: str) -> bool:
    return False


def _plain_lines(source: TableFile) -> list[TranscriptLine]:
    lines = enumerate(source.text.split("\n"), start=1)
    return [
        TranscriptLine(number, f"{number:04}", tidy(line)) for number, line in lines if line.strip()
    ]


def _table_lines(source: TableFile) -> tuple[list[TranscriptLine], bool]:
    """Return a table's text under its rows' numbers, and whether a column may hold names."""
    tables = source.sheets or [separated_rows(source.text, sign) for sign in source.separators]
    # Of the separators that give a header row, the right one gives the most cells.
    headed = [(header, rows) for header, rows in map(columns.split_header, tables) if header]
    headings, rows = None, source.largest_sheet or tables[0]
    if headed:
        headings, rows = max(headed, key=lambda table: (len(table[0].cells), len(table[1])))
    index = columns.text_column(rows, headings, None).position
    if headings and not TEXT_TITLE.fullmatch(headings.cell(index)):
        return [], False  # The column of text is empty.
    lines = [
        TranscriptLine(row.line, f"{row.line:04}", row.cell(index))
        for row in rows
        if row.cell(index)
    ]
    return lines, not headings or index > 0 or _is_header(headings, _no_names)


def _finish(
    path: Path, source: TableFile, parse: _Parse, decoder: Decoder, known: _NameTest
) -> list[TranscriptLine]:
    """Drop the titles, and warn about an ambiguous column and about lines that were not parsed."""
    lines = _without_titles(parse.lines, known)
    columns.report_column(path, parse.column, decoder, has_text=any(line.text for line in lines))
    read = {line.number for line in lines}
    # A line with an odd number of quotes ends a cell that began above it.
    unread = [
        number
        for number, raw in enumerate(_without_comments(source.text), start=1)
        if number not in read
        if number > lines[0].number or any(map(known, re.findall(r"[\w.-]+", raw)[:1]))
        if raw.count('"') % 2 == 0 and any(map(str.isalnum, raw))
    ]
    report_skipped(path, unread, "it is not laid out like the others", decoder)
    return lines


def _without_titles(lines: list[TranscriptLine], known: _NameTest) -> list[TranscriptLine]:
    """Drop titles and headings above the first known name. A title has spaces in its name field. A
    heading, in any language, has no digit there although all other names do."""
    first = next((index for index, line in enumerate(lines) if known(line.name)), 0)
    numbered = all(re.search(r"\d", line.name) for line in lines[first:])

    def is_title(line: TranscriptLine) -> bool:
        is_heading = numbered and not re.search(r"\d", line.name) and len(line.text.split()) < 3
        return " " in line.name or is_heading

    return [line for line in lines[:first] if not is_title(line)] + lines[first:]


def _without_comments(text: str) -> list[str]:
    marks = ("; ", ";; ", "# ", "//")
    return ["" if line.lstrip().startswith(marks) else line for line in text.split("\n")]


def _parses(path: Path, source: TableFile, known: _NameTest, decoder: Decoder) -> Iterator[_Parse]:
    if source.sheets:
        yield from (_from_rows(rows, "", known, decoder.column) for rows in source.sheets)
        return
    raw = _without_comments(source.text)

    def matching(pattern: re.Pattern[str]) -> list[TranscriptLine]:
        matches = ((n, pattern.fullmatch(line.strip())) for n, line in enumerate(raw, start=1))
        return [
            TranscriptLine(n, tidy(m[1]), tidy(_ESCAPED.sub(r"\1", m[2]))) for n, m in matches if m
        ]

    def separated(separator: str) -> _Parse:
        rows = separated_rows("\n".join(raw), separator) if separator in source.text else []
        return _from_rows(rows, separator, known, decoder.column)

    if len(source.separators) == 1:
        yield separated(source.separators)
    yield _Parse(matching(FESTIVAL))
    yield _Parse(matching(_QUOTED))
    yield from map(separated, "|\t")
    yield _Parse(matching(_COLON), name_pattern=r"[^\d\s]\S*+|\d{3,}+")
    shape = r"\S++" if path.suffix.lower() == ".csv" else r"[^\s\d_]*+[\d_]\S*+"
    yield from (separated(separator)._replace(name_pattern=shape) for separator in ";,")
    if any(known(line.name) for line in matching(_SPACED)):
        yield _Parse(matching(_SPACED))


def _from_rows(rows: list[Row], separator: str, known: _NameTest, chosen: int | None) -> _Parse:
    """Find the column of names and the column of text, by their headings or their contents."""
    headed = (index for index, row in enumerate(rows[:10]) if _is_header(row, known))
    start = next(headed, -1)
    headings, rows = rows[start] if start >= 0 else None, rows[start + 1 :]
    if len(columns_of(rows)) < 2:
        return _Parse([])

    def name_score(column: int) -> tuple[int, bool, bool, int]:
        cells = [row.cell(column) for row in rows]
        titled = bool(headings and _NAME_TITLE.fullmatch(headings.cell(column)))
        return sum(map(known, cells)), titled, 2 * sum(map(bool, cells)) > len(rows), -column

    names = max(columns_of(rows), key=name_score)
    rows = [row for row in rows if row.cell(names) and (row.cells[1:] or known(row.cell(names)))]
    if separator and not headings and names == 0 and _text_holds_separator(rows, separator):
        column, joins_cells = TextColumn((chosen or 2) - 1), not chosen
    else:
        column = columns.text_column(rows, headings, chosen, names=[names])
        joins_cells = bool(separator and headings and column.position == len(headings.cells) - 1)

    def text_of(row: Row) -> str:
        index = column.position
        return tidy(separator.join(row.cells[index:])) if joins_cells else row.cell(index)

    return _Parse([TranscriptLine(row.line, row.cell(names), text_of(row)) for row in rows], column)


def _is_header(row: Row, known: _NameTest) -> bool:
    cells = [tidy(cell) for cell in row.cells]
    titles = [cell for cell in cells if _NAME_TITLE.fullmatch(cell) or TEXT_TITLE.fullmatch(cell)]
    return len(titles) > 1 and any(map(TEXT_TITLE.fullmatch, cells)) and not any(map(known, cells))


def _text_holds_separator(rows: list[Row], separator: str) -> bool:
    """Return whether the cells after the second continue the text, which contains the separator
    (commas in a typed list, `|` in Buckwalter). Real columns are present in nearly every row."""
    widths = [len(row.cells) for row in rows if len(row.cells) > 1]
    ragged = 10 * widths.count(2) > len(widths)
    spaced = separator in ",;" and all(c.startswith(" ") for row in rows for c in row.cells[2:])
    return ragged or spaced
