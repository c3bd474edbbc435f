"""Tables written for a spreadsheet."""

import csv
import io
from collections.abc import Iterable


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Return CSV with a byte-order mark, so that Excel reads it as UTF-8. Text that a spreadsheet
    would run as a formula is escaped with an apostrophe."""
    text = io.StringIO()
    plain = csv.writer(text, lineterminator="\n")
    quoting = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    for cells in (list(map(_escape_formula, row)) for row in rows):
        # In locales whose separator is a semicolon, an unquoted cell would be split there.
        (quoting if any(";" in str(cell) for cell in cells) else plain).writerow(cells)
    return f"\ufeff{text.getvalue()}"


def _escape_formula(value: object) -> object:
    is_formula = isinstance(value, str) and value.lstrip().startswith(tuple("=+-@"))
    return f"'{value}" if is_formula else value
