"""Finding the columns of a table that say when each row is spoken.

ELAN translates its headings and may leave them out, so the columns are also told by their contents.
"""

import re
from collections.abc import Sequence
from enum import Enum, auto
from functools import partial
from itertools import combinations, pairwise, product
from statistics import median
from typing import NamedTuple

from voicewright.formats.columns import columns_of
from voicewright.formats.tables import Row
from voicewright.formats.timed.model import CLOCK, seconds

SAMPLE_ROWS = 200
_TIME = re.compile(
    rf"{CLOCK}|\d{{1,12}}(?:[.,]\d{{1,20}})?(?:[eE](?:-\d\d?|\+0\d))?|\d\d:\d\d:\d\d[:;]\d\d"
)
_START = re.compile(r"(?i)(begin|start|onset|from|[tx]min)([\W_].*|time)?")
_END = re.compile(r"(?i)(end|stop|to|offset|[tx]max)([\W_].*|time)?")
_OFFSET, _DURATION = re.compile(r"(?i)offset"), re.compile(r"(?i)(dur(ation)?|length)([\W_].*)?")
# Whole numbers are milliseconds only if most rows last this long.
_SHORTEST_MS = 300


class TimePair(Enum):
    START_END = auto()
    START_DURATION = auto()
    END_DURATION = auto()


class TimeColumns(NamedTuple):
    """Two columns, which hold this `pair` of times. They are `is_titled` if headings say so."""

    first: int
    second: int
    pair: TimePair = TimePair.START_END
    is_titled: bool = False

    def are_in(self, row: Row) -> bool:
        return is_time(row.cell(self.first)) and is_time(row.cell(self.second))

    def span(self, row: Row) -> tuple[float, float]:
        """Return the row's start and end, in the table's unit."""
        first, second = _value(row.cell(self.first)), _value(row.cell(self.second))
        if self.pair is TimePair.END_DURATION:
            return round(first - second, 9), first
        return first, second if self.pair is TimePair.START_END else round(first + second, 9)


def is_time(cell: str) -> bool:
    return bool(_TIME.fullmatch(cell))


def count_times(row: Row) -> int:
    return sum(is_time(row.cell(column)) for column in columns_of([row]))


def mostly(facts: Sequence[bool]) -> bool:
    return 4 * sum(facts) >= 3 * len(facts)


def find_times(rows: list[Row]) -> tuple[Row | None, TimeColumns] | None:
    """Return the heading row, if there is one, and the columns of times."""
    sample = rows[:SAMPLE_ROWS]
    data = [row for row in sample if count_times(row) > 1]
    if not data or 2 * len(data) < len(sample) - 3:
        return None
    above = [row for row in sample if row.line < data[0].line and len(row.cells) > 2]
    headings = next((row for row in reversed(above) if not count_times(row)), None)
    timed = [c for c in columns_of(data) if mostly([is_time(row.cell(c)) for row in data])]
    found = (headings and _by_headings(headings, timed)) or _by_contents(data, timed[:12])
    return (headings, found) if found else None


def _by_headings(headings: Row, timed: list[int]) -> TimeColumns | None:
    def titled(title: re.Pattern[str]) -> int | None:
        return next((column for column in timed if title.fullmatch(headings.cell(column))), None)

    for one, other, pair in (
        (_START, _END, TimePair.START_END),
        (_START, _DURATION, TimePair.START_DURATION),
        (_OFFSET, _DURATION, TimePair.START_DURATION),
        (_END, _DURATION, TimePair.END_DURATION),
    ):
        if (first := titled(one)) is not None and (second := titled(other)) is not None:
            return TimeColumns(first, second, pair, is_titled=True)
    return None


def _by_contents(data: list[Row], timed: list[int]) -> TimeColumns | None:
    """ELAN gives start, end and duration in this order, and the user may leave any of them out."""
    rows = [row for row in data if all(is_time(row.cell(column)) for column in timed)]
    distinct = [c for n, c in enumerate(timed) if not any(_repeats(rows, b, c) for b in timed[:n])]
    pairs = [
        TimeColumns(first, second)
        for first, second in (combinations(distinct, 2) if rows else ())
        if mostly([row.cell(first).count(":") == row.cell(second).count(":") for row in rows])
        if not all(row.cell(first).isdigit() for row in rows)
        or not any(re.match(r"0\d", row.cell(first)) for row in rows)
    ]
    if found := next((columns for columns in pairs if _are_start_and_end(rows, columns)), None):
        return found
    for columns in pairs:
        # Where both fit, the start is the likelier.
        kinds = TimePair.START_DURATION, TimePair.END_DURATION
        best = max((columns._replace(pair=k) for k in kinds), key=partial(_sequence_fit, rows))
        if _sequence_fit(rows, best) >= 0.75:
            return best
    return None


def _value(cell: str) -> float:
    if frames := re.fullmatch(r"(\d\d:\d\d:\d\d)([:;])(\d\d)", cell):
        return seconds(frames[1]) + min(int(frames[3]) / (25 if frames[2] == ":" else 30), 1)
    return seconds(cell)


def _repeats(rows: list[Row], one: int, other: int) -> bool:
    """Return whether the `other` column gives the same times again, in another format."""
    if all(row.cell(one) == row.cell(other) for row in rows):
        return False  # Audacity's point labels end where they start.
    values = [(_value(row.cell(one)), _value(row.cell(other))) for row in rows]
    units = ([1, 0.001] if rows[0].cell(column).isdigit() else [1] for column in (one, other))
    scales = (pair for pair in product(*units) if 1 in pair)
    return any(all(abs(a * x - b * y) < 0.05 for a, b in values) for x, y in scales)


def _are_start_and_end(rows: list[Row], columns: TimeColumns) -> bool:
    """Tell times from other numbers, such as names, chapters and verses."""
    spans = list(map(columns.span, rows))
    if not mostly([a <= b for a, b in spans]):
        return False
    if not all(row.cell(columns.first).isdigit() for row in rows):
        is_audacity = all(len(row.cell(columns.second).partition(".")[2]) == 6 for row in rows)
        return is_audacity or any(a < b for a, b in spans)
    follows = [after[0] >= before[1] > before[0] for before, after in pairwise(spans)]
    is_long = median(b - a for a, b in spans) >= _SHORTEST_MS
    if not follows:
        return is_long and (spans[0][0] == 0 or columns.first > 0)
    is_count = all(after[0] == before[0] + 1 for before, after in pairwise(spans))
    return not is_count and (is_long or mostly(follows))


def _sequence_fit(rows: list[Row], columns: TimeColumns) -> float:
    """Return the share of the rows that start once the one before them on their tier has ended."""
    tiers: dict[tuple[str, ...], list[tuple[float, float]]] = {}
    for row in rows:
        tiers.setdefault(tuple(row.cells[: columns.first]), []).append(columns.span(row))
    spans = [span for tier in tiers.values() for span in tier]
    is_whole = all(row.cell(columns.first).isdigit() for row in rows)
    shortest = _SHORTEST_MS if is_whole else 0.1
    if min(spans)[0] < 0 or median(b - a for a, b in spans) < shortest:
        return 0
    follows = [b[0] > a[1] - 0.002 for tier in tiers.values() for a, b in pairwise(tier)]
    # With one row on each tier, only a time to the millisecond is known to be one.
    is_exact = all(re.search(r":\d\d\.\d{3}$", row.cell(columns.first)) for row in rows)
    return sum(follows) / len(follows) if follows else is_exact
