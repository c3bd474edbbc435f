"""Running text from plain files, tables and Word documents."""

import re
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats import columns
from voicewright.formats.columns import TEXT_TITLE, TextColumn
from voicewright.formats.interlinear import transcription_lines
from voicewright.formats.tables import Row, TableFile, separated_rows
from voicewright.formats.text import Decoder, tidy
from voicewright.formats.timed.reading import read_timed_or_table, spoken_lines
from voicewright.formats.timed.time_stamps import without_time_stamps
from voicewright.formats.transcripts import FESTIVAL

_NAMED_LINE = re.compile(r"[^\s|]++\s*+\|([^|]*+).*|[^\s\d]*+\d\S*+(?<=:) (.*)")
_ENDS_SENTENCE = re.compile(r"[.!?؟۔।॥。][\"'”’»)]*+$")

_Texts = tuple[list[str], TextColumn | None]


def read_paragraphs(path: Path, decoder: Decoder) -> list[str]:
    """Return a file's paragraphs, lines or cells, without the names and numbers beside them."""
    source = read_timed_or_table(path, decoder, is_prose=True)
    if isinstance(source, list):
        source = TableFile("", "", [], dict(enumerate(spoken_lines(source, decoder))))
    return paragraphs_of(source, path, decoder)


def paragraphs_of(source: TableFile, path: Path, decoder: Decoder) -> list[str]:
    text = without_time_stamps(transcription_lines(source.text, path, decoder), path, decoder)
    source = source._replace(text=text)
    if source.chapters is not None:
        parts: list[_Texts] = [(list(source.chapters.values()), None)]
    elif source.sheets:
        # If some sheets have a heading for a text column, the others are title pages and notes.
        headed = [rows for rows in source.sheets if columns.split_header(rows)[0]]
        parts = [_from_column(rows, None, decoder) for rows in headed or source.sheets]
    elif path.suffix.lower() == ".docx":
        parts = [(source.text.split("\n"), None)]
    elif path.suffix.lower() in {".csv", ".tsv"} or len(source.separators) == 1:
        parts = [_from_table(source, decoder)]
    else:
        parts = [_from_plain_text(source, decoder)]
    paragraphs = [tidy(text) for texts, _ in parts for text in texts if any(map(str.isalpha, text))]
    if not paragraphs and not decoder.column:
        raise FileError(path, "It holds no words. Choose a file of sentences in your language.")
    _, column = max(parts, key=lambda part: len(part[0]))
    columns.report_column(path, column, decoder, has_text=bool(paragraphs))
    return paragraphs


def _from_plain_text(source: TableFile, decoder: Decoder) -> _Texts:
    lines = [line.strip() for line in source.text.split("\n")]
    nonblank = [line for line in lines if line]
    if 2 * sum("\t" in line for line in nonblank) > len(nonblank):
        return _from_column(separated_rows(source.text, "\t"), None, decoder)
    # A table saved under another suffix is recognised by its headings.
    for separator in source.separators:
        if any(_has_headings(row) for row in separated_rows("\n".join(nonblank[:5]), separator)):
            return _from_column(separated_rows(source.text, separator), separator, decoder)
    matches = (FESTIVAL.fullmatch(line) or _NAMED_LINE.fullmatch(line) for line in nonblank)
    named = [match for match in matches if match]
    if 2 * len(named) > len(nonblank):
        return [match[match.lastindex or 0].replace('\\"', '"') for match in named], None
    return unwrap(lines), None


def unwrap(lines: list[str]) -> list[str]:
    """Return the paragraphs of stripped lines: each line, unless the text is hard-wrapped."""
    nonblank = [line for line in lines if line]
    if _is_wrapped(nonblank):
        return [block.replace("\n", " ") for block in "\n".join(lines).split("\n\n")]
    return nonblank


def _has_headings(row: Row) -> bool:
    """A row with a space after a separator is prose, not a header."""
    is_tight = len(row.cells) > 1 and not any(cell.startswith(" ") for cell in row.cells)
    return is_tight and any(TEXT_TITLE.fullmatch(tidy(cell)) for cell in row.cells)


def _is_wrapped(lines: list[str]) -> bool:
    """Return whether lines are hard-wrapped at a margin, as in an e-book."""
    margin = sorted(map(len, lines))[len(lines) * 19 // 20] if lines else 0
    full = [line for line in lines if len(line) > 0.8 * margin and not _ENDS_SENTENCE.search(line)]
    # Text without full stops could not be split into sentences again, so its lines stay separate.
    stops = sum(len(re.findall(r"[.!?؟۔।](?:\s|$)", line)) for line in lines)
    return margin >= 40 and len(full) > max(0.5 * len(lines), 1) and stops > len(lines) / 5


def _from_table(source: TableFile, decoder: Decoder) -> _Texts:
    """Use the first separator that splits most rows alike. A list of bare sentences has none."""
    for separator in source.separators:
        rows = separated_rows(source.text, separator)
        split = [row.cells for row in rows if len(row.cells) > 1]
        # In prose a space follows the comma, and words come before it, not a name such as a001.
        tight = [c for c in split if separator in "\t|" or c[1][:1] != " " or _is_name(c[0])]
        headed = any(TEXT_TITLE.fullmatch(tidy(cell)) for cells in split[:5] for cell in cells)
        is_tight = 2 * len(tight) > len(rows)
        if rows and _has_headings(rows[0]) and not is_tight:  # Its last column may be empty.
            return _from_column(rows, separator, decoder)
        if is_tight and separator in ";,":
            return _from_column([_rejoined(row, separator) for row in rows], separator, decoder)
        if is_tight or (headed and 2 * len(split) > len(rows)) or len(source.separators) == 1:
            return _from_column(rows, separator, decoder)
    whole = (Row(row.line, [",".join(row.cells)]) for row in separated_rows(source.text, ","))
    return _from_column(list(whole), None, decoder)


def _is_name(cell: str) -> bool:
    return len(cell.split()) == 1 and any(map(str.isdigit, cell))


def _rejoined(row: Row, separator: str) -> Row:
    """Undo splits at a separator that is followed by a space, since it is part of the text."""
    if len(row.cells) < 2 or row.cells[1].startswith(" "):
        return row
    cells = row.cells[:1]
    for cell in row.cells[1:]:
        cells.append(cells.pop() + separator + cell if cell.startswith(" ") else cell)
    return Row(row.line, cells)


def _from_column(rows: list[Row], separator: str | None, decoder: Decoder) -> _Texts:
    headings, rows = columns.split_header(rows)
    column = columns.text_column(rows, headings, decoder.column)
    rows = [row for row in rows if len(row.cells) > column.position]
    width = min((len(row.cells) for row in ([headings] if headings else rows)), default=0)
    # In a file typed by hand, the last column may contain the separator without being quoted.
    if separator in {",", ";"} and column.position == width - 1:
        candidates = tuple(c for c in column.candidates if int(c.value) <= width)
        column = column._replace(candidates=candidates if len(candidates) > 1 else ())
        return [(separator or "").join(row.cells[column.position :]) for row in rows], column
    return [row.cells[column.position] for row in rows], column
