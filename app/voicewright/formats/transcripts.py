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
_NAME_TITLES = re.compile(
    r"(?i)(audio|wav|sound|utt(erance)?|prompt|recording|file)?[ _-]?(file)?[ _-]?(name|id|path|)"
)
_TEXT_TITLES = re.compile(
    r"(?i)(normali[sz]ed[ _-])?(text|transcript(ion)?|sentence|prompt|utterance|orthography)"
)


class Line(NamedTuple):
    number: int
    name: str
    text: str


def read_transcripts(
    path: Path, decoder: Decoder, *, is_name: Callable[[str], bool] | None = None
) -> list[Line]:
    """Return the lines of a list in any known layout, without titles and headings.

    Where several layouts fit, the first that finds the most names known to `is_name` wins, or
    else the one that explains the most lines. A line that fits no layout is reported to the
    decoder's `warn`.
    """
    known = is_name or (lambda name: False)
    if is_workbook(path):
        text = ""
        readings = [_from_rows(rows, None, known) for rows in workbook_sheets(path)]
    else:
        text = decoder.read(path)
        readings = list(_readings(text, known))

    def merit(lines: list[Line]) -> int:
        return sum(known(line.name) for line in lines)

    best = max(map(merit, readings), default=0)
    candidates = [lines for lines in readings if merit(lines) == best]
    lines = candidates[0] if best else max(candidates, key=len, default=[])
    if not lines:
        raise FileError(
            path, "No line gives a name and a text. Write one recording to a line, as name|text."
        )
    # What stands above the first known name and has spaces in its own is a title.
    first = next((index for index, line in enumerate(lines) if known(line.name)), 0)
    lines = [line for index, line in enumerate(lines) if index >= first or " " not in line.name]
    read = {line.number for line in lines}
    for number, raw in enumerate(text.split("\n"), start=1):
        unread = number > lines[0].number and number not in read and not _is_comment(raw)
        if unread and any(map(str.isalnum, raw)) and raw.count('"') % 2 == 0:
            decoder.warn(f"{path}, line {number} was skipped: it is not laid out like the others.")
    return lines


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("; ", ";; ", "# ", "//"))


def _readings(text: str, known: Callable[[str], bool]) -> Iterator[list[Line]]:
    raw = ["" if _is_comment(line) else line for line in text.split("\n")]

    def matching(pattern: re.Pattern[str]) -> list[Line]:
        matches = ((n, pattern.fullmatch(line.strip())) for n, line in enumerate(raw, start=1))
        return [Line(n, tidy(m[1]), tidy(m[2].replace('\\"', '"'))) for n, m in matches if m]

    yield matching(_FESTIVAL)
    yield matching(_QUOTED)
    for separator in "|\t":
        yield _from_rows(separated_rows("\n".join(raw), separator), separator, known)
    yield matching(_COLON)
    for separator in ";,":
        yield _from_rows(separated_rows("\n".join(raw), separator), separator, known)
    spaced = matching(_SPACED)
    if any(known(line.name) for line in spaced):
        yield spaced


def _from_rows(rows: list[Row], separator: str | None, known: Callable[[str], bool]) -> list[Line]:
    """Find the column of names and the column of text, by their headings or their contents."""
    if not any(len(row.cells) > 1 for row in rows):
        return []
    columns = range(max(len(row.cells) for row in rows))

    def cell(row: Row, column: int) -> str:
        return tidy(row.cells[column]) if column < len(row.cells) else ""

    headings, named, titled = None, [], []
    for index, row in enumerate(rows[:10]):
        named = [c for c in columns if cell(row, c) and _NAME_TITLES.fullmatch(cell(row, c))]
        titled = [c for c in columns if _TEXT_TITLES.fullmatch(cell(row, c))]
        if len({*named, *titled}) > 1 and titled and not any(known(c) for c in row.cells):
            headings, rows = row, rows[index + 1 :]
            break
    else:
        named, titled = [], []

    def as_names(column: int) -> tuple[int, bool, bool, int]:
        cells = [cell(row, column) for row in rows]
        return (
            sum(map(known, cells)),
            column in named,
            2 * sum(map(bool, cells)) > len(rows),
            -column,
        )

    def as_text(column: int) -> tuple[bool, int, int]:
        return column in titled, sum(c.isalpha() for row in rows for c in cell(row, column)), column

    names = max(columns, key=as_names)
    texts = max((column for column in columns if column != names), key=as_text)
    # Typed by hand, a list has commas and semicolons inside its last column, without quotes.
    loose = separator in {",", ";"} and (
        texts == len(headings.cells) - 1
        if headings
        else names == 0
        and all(c.startswith(" ") or c[:3].isdigit() for r in rows for c in r.cells[2:])
        and not all(len(r.cells) > 2 and r.cells[2].isdigit() for r in rows)
    )
    lines = []
    for row in rows:
        rest = row.cells[texts if headings else 1 :]
        text = tidy((separator or "").join(rest)) if loose else cell(row, texts)
        name = cell(row, names)
        if name and (len(row.cells) > 1 or known(name)):
            lines.append(Line(row.line, name, text))
    return lines


def read_named_lines(path: Path, decoder: Decoder) -> list[Line]:
    """Return a list's lines, or those of plain text under their numbers if it has no names."""
    if is_workbook(path):
        return read_transcripts(path, decoder)
    held: list[str] = []
    quiet = Decoder(decoder.encoding, held.append)
    numbered = enumerate(quiet.read(path).split("\n"), start=1)
    plain = [Line(n, f"{n:04}", tidy(line)) for n, line in numbered if line.strip()]
    if not plain:
        raise FileError(path, "The file is empty. Write one sentence to a line.")
    try:
        named = read_transcripts(path, quiet)
    except FileError:
        named = []
    # "Well, yes" is a sentence and not a name with its text: names after commas need a digit.
    raw = {line.number: line.text for line in plain}
    marked = path.suffix.lower() in {".csv", ".tsv"} or all(
        re.search(r"[\d_]", line.name)
        or not re.match(r"[^|(\"]*[,;]", raw[line.number][: len(line.name) + 2])
        for line in named
    )
    spaced = sum(" " in line.name and "|" not in raw[line.number] for line in named)
    if (
        named
        and marked
        and 2 * (len(named) - spaced) > len(plain) - (path.suffix.lower() == ".csv")
    ):
        for message in dict.fromkeys(held):
            decoder.warn(message)
        return named
    decoder.read(path)  # For its warning about the encoding, if any.
    return plain
