"""Rows of cells from spreadsheets and separated text."""

import csv
import io
import re
import zipfile
from pathlib import Path
from typing import NamedTuple

from voicewright.errors import FileError
from voicewright.formats.files import read_bytes


class Row(NamedTuple):
    line: int
    cells: list[str]


def is_workbook(path: Path) -> bool:
    if path.suffix.lower() in {".xls", ".ods", ".doc", ".docx", ".pdf"}:
        raise FileError(path, "This kind of file cannot be read. Save it as xlsx, CSV or text.")
    return path.suffix.lower() in {".xlsx", ".xlsm"}


def workbook_sheets(path: Path) -> list[list[Row]]:
    """Return the rows that hold something, for each sheet."""
    import openpyxl  # Slow to import, and seldom needed.

    try:
        book = openpyxl.load_workbook(io.BytesIO(read_bytes(path)), read_only=True, data_only=True)
        return [
            _filled(
                [Row(n, [_shown(value) for value in row]) for n, row in enumerate(sheet.values, 1)]
            )
            for sheet in book.worksheets
        ]
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError, OSError) as error:
        raise FileError(
            path, "This is not a readable xlsx workbook. Save it again, or as CSV."
        ) from error


def separated_rows(text: str, separator: str) -> list[Row]:
    """Return the rows that hold something. A spreadsheet's quotes around a cell are removed,
    while quotes that are part of the text stay."""
    lines = text.split("\n")
    rows, index = [], 0
    while index < len(lines):
        cells, used = lines[index].split(separator), 1
        if re.search(rf'(^|{re.escape(separator)}) *"', lines[index]):
            # A quoted cell may hold a few line breaks; an unclosed quote must not eat the file.
            ahead = [line.rstrip(" ") + "\n" for line in lines[index : index + 4]]
            reader = csv.reader(ahead, delimiter=separator, strict=True, skipinitialspace=True)
            try:
                quoted = next(reader)
                if not any("\n" in cell and separator in cell.split("\n", 1)[1] for cell in quoted):
                    cells, used = quoted, reader.line_num
            except csv.Error:
                pass  # The quotes belong to the text.
        rows.append(Row(index + 1, cells))
        index += used
    return _filled(rows)


def _shown(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)


def _filled(rows: list[Row]) -> list[Row]:
    for row in rows:
        while row.cells and not row.cells[-1].strip():
            row.cells.pop()
    return [row for row in rows if row.cells]
