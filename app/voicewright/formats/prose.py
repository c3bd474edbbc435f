"""Running text from plain files, tables and Word documents."""

import io
import re
import zipfile
import zlib
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

from voicewright.errors import FileError
from voicewright.formats.files import read_bytes
from voicewright.formats.tables import Row, is_workbook, separated_rows, workbook_sheets
from voicewright.formats.text import Decoder, tidy

_HEADING = re.compile(
    r"(?i)(text|transcript(ion)?|sentence|prompt|utterance|orthography|word|phrase)s?"
)
_NAMED = re.compile(r'\(\s*\S+\s+["“](.*)["”]\s*\)|[^\s|]+\s*\|([^|]*).*|\S*\d\S*(?:\t|: )(.*)')
_ENDS_SENTENCE = re.compile(r"[.!?؟۔।॥。][\"'”’»)]*$")
_LARGEST_DOCUMENT = 500_000_000


def read_paragraphs(path: Path, decoder: Decoder) -> list[str]:
    """Return a file's paragraphs, lines or cells, without the names and numbers beside them."""
    suffix = path.suffix.lower()
    if suffix == ".docx":
        found = _document(path)
    elif suffix in {".doc", ".odt", ".rtf", ".pdf"}:
        raise FileError(path, "This kind of file cannot be read. Save it as docx or plain text.")
    elif is_workbook(path):
        found = [cell for rows in workbook_sheets(path) for cell in _text_column(rows, None)]
    elif suffix in {".csv", ".tsv"}:
        found = _table(decoder.read(path))
    else:
        found = _plain(decoder.read(path))
    paragraphs = [tidy(text) for text in found if any(map(str.isalpha, text))]
    if not paragraphs:
        raise FileError(path, "It holds no words. Choose a file of sentences in your language.")
    return paragraphs


def _document(path: Path) -> list[str]:
    try:
        with zipfile.ZipFile(io.BytesIO(read_bytes(path))) as archive:
            if archive.getinfo("word/document.xml").file_size > _LARGEST_DOCUMENT:
                raise FileError(path, "The document is too large. Save it as plain text.")
            root = ElementTree.fromstring(archive.read("word/document.xml"))
    except (zipfile.BadZipFile, KeyError, SyntaxError, RuntimeError, zlib.error) as error:
        raise FileError(
            path, "This is not a readable Word document. Save it again, or as plain text."
        ) from error
    pieces = []
    for element in root.iter():
        tag = element.tag.rpartition("}")[2]
        signs = {"p": "\n", "br": "\n", "cr": "\n", "tab": " ", "noBreakHyphen": "-"}
        pieces.append(element.text or "" if tag == "t" else signs.get(tag, ""))
    return "".join(pieces).split("\n")


def _plain(text: str) -> list[str]:
    lines = [line.strip() for line in text.split("\n")]
    filled = [line for line in lines if line]
    named = [match for line in filled if (match := _NAMED.fullmatch(line))]
    if 2 * len(named) > len(filled):
        return [(match[1] or match[2] or match[3] or "").replace('\\"', '"') for match in named]
    if sum("\t" in line for line in filled) > 0.8 * len(filled):
        return _text_column(separated_rows(text, "\t"), None)
    return _unwrapped(lines) if _is_wrapped(filled) else filled


def _is_wrapped(lines: list[str]) -> bool:
    """Say whether lines end at a margin, as in an e-book, and not where sentences do."""
    margin = sorted(map(len, lines))[len(lines) * 19 // 20] if lines else 0
    full = [line for line in lines if len(line) > 0.8 * margin and not _ENDS_SENTENCE.search(line)]
    # Without full stops to part them again, lines are better left apart.
    stops = sum(len(re.findall(r"[.!?؟۔।](?:\s|$)", line)) for line in lines)
    return margin >= 40 and len(full) > max(0.5 * len(lines), 1) and stops > len(lines) / 5


def _unwrapped(lines: list[str]) -> list[str]:
    return [" ".join(block.split("\n")) for block in "\n".join(lines).split("\n\n")]


def _table(text: str) -> list[str]:
    """A separator parts most rows in the same way. A list of bare sentences has none."""
    if declared := re.match(r'"?sep=(.)"?\n', text):
        return _text_column(separated_rows(text[declared.end() :], declared[1]), declared[1])
    for separator in "\t|;,":
        rows = separated_rows(text, separator)
        parted = [row.cells for row in rows if len(row.cells) > 1]
        # In prose a space follows the comma, and words stand before it.
        tight = [
            cells
            for cells in parted
            if separator in "\t|" or cells[1][:1] != " " or re.fullmatch(r"\S*\d\S* *", cells[0])
        ]
        headed = any(_HEADING.fullmatch(tidy(cell)) for cells in parted[:5] for cell in cells)
        if 2 * len(tight) > len(rows) or (headed and 2 * len(parted) > len(rows)):
            is_loose = separator in ";," and 2 * len(tight) > len(rows)
            return _text_column(
                [_rejoined(r, separator) for r in rows] if is_loose else rows, separator
            )
    whole = (Row(row.line, [",".join(row.cells)]) for row in separated_rows(text, ","))
    return _text_column(list(whole), None)


def _rejoined(row: Row, separator: str) -> Row:
    """Between cells no space follows a separator, so one with a space is the text's own."""
    if len(row.cells) < 2 or row.cells[1].startswith(" "):
        return row
    cells = row.cells[:1]
    for cell in row.cells[1:]:
        cells[-1:] = [cells[-1] + separator + cell] if cell.startswith(" ") else [cells[-1], cell]
    return Row(row.line, cells)


def _text_column(rows: list[Row], separator: str | None) -> list[str]:
    """Return the column that is headed as text, or else the one with the most words."""
    for index, row in enumerate(rows[:10]):
        headed = [n for n, cell in enumerate(row.cells) if _HEADING.fullmatch(tidy(cell))]
        if headed and (len(row.cells) > 1 or all(len(r.cells) == 1 for r in rows[:index])):
            column, width, rows = headed[0], len(row.cells), rows[index + 1 :]
            break
    else:
        words: Counter[int] = Counter()
        for row in rows:
            for number, cell in enumerate(row.cells):
                words[number] += sum(not re.search(r"[\d_]", word) for word in cell.split())
        column = max(words, key=words.__getitem__, default=0)
        width = min((len(row.cells) for row in rows if len(row.cells) > column), default=0)
    # Typed by hand, the last column has separators of its own and no quotes around it.
    if separator in {",", ";"} and column == width - 1:
        return [(separator or "").join(row.cells[column:]) for row in rows]
    return [row.cells[column] for row in rows if len(row.cells) > column]
