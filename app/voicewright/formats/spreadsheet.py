"""Tables written for a spreadsheet."""

import csv
import io
from collections.abc import Iterable


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Text stays text: what a spreadsheet would take for a formula gets an apostrophe, and a
    byte-order mark makes Excel read any script."""
    text = io.StringIO()
    plain = csv.writer(text, lineterminator="\n")
    quoting = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    for cells in (list(map(_inert, row)) for row in rows):
        # Unquoted, a cell would be cut at a semicolon where that is the separator.
        (quoting if any(";" in str(cell) for cell in cells) else plain).writerow(cells)
    return f"\ufeff{text.getvalue()}"


def _inert(value: object) -> object:
    is_formula = isinstance(value, str) and value.lstrip().startswith(tuple("=+-@"))
    return f"'{value}" if is_formula else value
