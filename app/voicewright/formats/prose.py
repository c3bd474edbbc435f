"""Running text from plain files, tables and Word documents."""

import re
import zipfile
import zlib
from pathlib import Path
from xml.etree import ElementTree

from voicewright.errors import FileError
from voicewright.formats.columns import (
    TEXT_TITLE,
    TextColumn,
    no_such_column,
    text_column,
    under_headings,
)
from voicewright.formats.files import read_zipped
from voicewright.formats.tables import Row, Source, read_source, separated_rows
from voicewright.formats.text import Decoder, tidy
from voicewright.formats.transcripts import FESTIVAL

_NAMED = re.compile(r"[^\s|]++\s*+\|([^|]*+).*|[^\s\d]*+\d\S*+(?<=:) (.*)")
_ENDS_SENTENCE = re.compile(r"[.!?؟۔।॥。][\"'”’»)]*+$")
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, SyntaxError)

_Texts = tuple[list[str], TextColumn | None]


def read_paragraphs(path: Path, decoder: Decoder) -> list[str]:
    """Return a file's paragraphs, lines or cells, without the names and numbers beside them."""
    if path.suffix.lower() == ".docx":
        parts: list[_Texts] = [(_document(path), None)]
    elif (source := read_source(path, decoder, is_prose=True)).sheets:
        # Beside sheets that head a column as text, the others are covers and notes.
        headed = [rows for rows in source.sheets if under_headings(rows)[0]]
        parts = [_column(rows, None, decoder) for rows in headed or source.sheets]
    elif path.suffix.lower() in {".csv", ".tsv"} or len(source.separators) == 1:
        parts = [_table(source, decoder)]
    else:
        parts = [_plain(source, decoder)]
    found = [tidy(text) for texts, _ in parts for text in texts if any(map(str.isalpha, text))]
    column = max(parts, key=lambda part: len(part[0]))[1]
    if decoder.column and not (found and column):
        raise no_such_column(path, decoder.column)
    if not found:
        raise FileError(path, "It holds no words. Choose a file of sentences in your language.")
    if column:
        column.report(path, decoder)
    return found


def _document(path: Path) -> list[str]:
    try:
        with zipfile.ZipFile(read_zipped(path)) as archive:
            root = ElementTree.fromstring(archive.read("word/document.xml"))
    except (*_DAMAGED, LookupError, ValueError) as error:
        raise FileError(
            path, "This is not a readable Word document. Save it again, or as plain text."
        ) from error
    pieces = []
    for element in root.iter():
        tag = element.tag.rpartition("}")[2]
        signs = {"p": "\n", "br": "\n", "cr": "\n", "tab": " ", "noBreakHyphen": "-"}
        pieces.append(element.text or "" if tag == "t" else signs.get(tag, ""))
    return "".join(pieces).split("\n")


def _plain(source: Source, decoder: Decoder) -> _Texts:
    lines = [line.strip() for line in source.text.split("\n")]
    filled = [line for line in lines if line]
    if 2 * sum("\t" in line for line in filled) > len(filled):
        return _column(separated_rows(source.text, "\t"), None, decoder)
    # A table may be saved under any suffix, and then shows by its headings.
    for separator in source.separators:
        if any(_has_headings(row) for row in separated_rows("\n".join(filled[:5]), separator)):
            return _column(separated_rows(source.text, separator), separator, decoder)
    named = [
        match for line in filled if (match := FESTIVAL.fullmatch(line) or _NAMED.fullmatch(line))
    ]
    if 2 * len(named) > len(filled):
        return [match[match.lastindex or 0].replace('\\"', '"') for match in named], None
    return _unwrapped(lines) if _is_wrapped(filled) else filled, None


def _has_headings(row: Row) -> bool:
    """In prose a space follows each comma."""
    is_tight = len(row.cells) > 1 and not any(cell.startswith(" ") for cell in row.cells)
    return is_tight and any(TEXT_TITLE.fullmatch(tidy(cell)) for cell in row.cells)


def _is_wrapped(lines: list[str]) -> bool:
    """Say whether lines end at a margin, as in an e-book, and not where sentences do."""
    margin = sorted(map(len, lines))[len(lines) * 19 // 20] if lines else 0
    full = [line for line in lines if len(line) > 0.8 * margin and not _ENDS_SENTENCE.search(line)]
    # Without full stops to part them again, lines are better left apart.
    stops = sum(len(re.findall(r"[.!?؟۔।](?:\s|$)", line)) for line in lines)
    return margin >= 40 and len(full) > max(0.5 * len(lines), 1) and stops > len(lines) / 5


def _unwrapped(lines: list[str]) -> list[str]:
    return [" ".join(block.split("\n")) for block in "\n".join(lines).split("\n\n")]


def _table(source: Source, decoder: Decoder) -> _Texts:
    """A separator parts most rows in the same way. A list of bare sentences has none."""
    for separator in source.separators:
        rows = separated_rows(source.text, separator)
        parted = [row.cells for row in rows if len(row.cells) > 1]
        # In prose a space follows the comma, and words stand before it.
        tight = [
            cells
            for cells in parted
            if separator in "\t|" or cells[1][:1] != " " or _is_name(cells[0])
        ]
        headed = any(TEXT_TITLE.fullmatch(tidy(cell)) for cells in parted[:5] for cell in cells)
        is_tight = 2 * len(tight) > len(rows)
        if is_tight and separator in ";,":
            return _column([_rejoined(row, separator) for row in rows], separator, decoder)
        if is_tight or (headed and 2 * len(parted) > len(rows)) or len(source.separators) == 1:
            return _column(rows, separator, decoder)
    whole = (Row(row.line, [",".join(row.cells)]) for row in separated_rows(source.text, ","))
    return _column(list(whole), None, decoder)


def _is_name(cell: str) -> bool:
    return len(cell.split()) == 1 and any(map(str.isdigit, cell))


def _rejoined(row: Row, separator: str) -> Row:
    """Between cells no space follows a separator, so one with a space is the text's own."""
    if len(row.cells) < 2 or row.cells[1].startswith(" "):
        return row
    groups = [row.cells[:1]]
    for cell in row.cells[1:]:
        if cell.startswith(" "):
            groups[-1].append(cell)
        else:
            groups.append([cell])
    return Row(row.line, list(map(separator.join, groups)))


def _column(rows: list[Row], separator: str | None, decoder: Decoder) -> _Texts:
    headings, rows = under_headings(rows)
    text = text_column(rows, headings, decoder.column)
    rows = [row for row in rows if len(row.cells) > text.place]
    width = min((len(row.cells) for row in ([headings] if headings else rows)), default=0)
    # Typed by hand, the last column has separators of its own and no quotes around it.
    if separator in {",", ";"} and text.place == width - 1:
        text = text._replace(rivals=tuple(r for r in text.rivals if int(r.value) <= width))
        text = text._replace(rivals=text.rivals if text.rivals[1:] else ())
        return [(separator or "").join(row.cells[text.place :]) for row in rows], text
    return [row.cells[text.place] for row in rows], text
