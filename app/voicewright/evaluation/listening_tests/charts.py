"""Scores and their intervals as an SVG picture, for the window and the report alike."""

import math
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from voicewright.evaluation.listening_tests.design import QuestionKind
from voicewright.evaluation.listening_tests.results import Score
from voicewright.evaluation.listening_tests.tables import Tables, figure

_ROW_PX, _AXIS_PX, _LETTER_PX, _LONGEST_LABEL = 30, 46, 7.4, 44


class ChartColours(NamedTuple):
    text: str
    muted: str
    line: str
    accent: str


def chart_height(scores: Sequence[Score]) -> int:
    return _ROW_PX * len(scores) + _AXIS_PX + 6


def chart_svg(
    scores: Sequence[Score], tables: Tables, inks: ChartColours, width: int, font: str
) -> str:
    """Draw a dot and a whisker for each score. All must share one question kind and material."""
    kind, height = scores[0].kind, chart_height(scores)
    labels = [_label(score, tables) for score in scores]
    left, right = min(_LETTER_PX * max(map(len, labels)) + 26, width / 2), width - 64
    bottom, ticks = height - _AXIS_PX, _ticks(kind, scores)

    def x(value: float) -> float:
        return round(left + (right - left) * (value - ticks[0]) / (ticks[-1] - ticks[0]), 1)

    def text(at_x: float, at_y: float, words: str, anchor: str, colour: str) -> str:
        place = f'x="{at_x}" y="{at_y}" text-anchor="{anchor}"'
        return f'<text {place} fill="{colour}">{escape(words)}</text>'

    parts = [text((left + right) / 2, height - 8, tables.measure(kind), "middle", inks.muted)]
    for tick in ticks:
        colour = inks.muted if kind is QuestionKind.PREFERENCE and tick == 50 else inks.line
        parts.append(f'<path d="M{x(tick)} 6V{bottom}" stroke="{colour}"/>')
        parts.append(text(x(tick), bottom + 17, str(tick), "middle", inks.muted))
    for number, (score, label) in enumerate(zip(scores, labels, strict=True)):
        y = 6 + _ROW_PX * number + _ROW_PX // 2
        parts.append(text(left - 14, y + 4, label, "end", inks.text))
        parts.append(text(width - 10, y + 4, figure(kind, score.mean), "end", inks.text))
        if score.low is not None and score.high is not None:
            low, high = x(score.low), x(score.high)
            whisker = f"M{low} {y - 5}v10M{low} {y}H{high}M{high} {y - 5}v10"
            parts.append(f'<path d="{whisker}" stroke="{inks.accent}" stroke-width="2"/>')
        if score.mean is not None:
            parts.append(f'<circle cx="{x(score.mean)}" cy="{y}" r="5.5" fill="{inks.accent}"/>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" role="img" '
        f'aria-label="{escape(tables.measure(kind))}" font-family="{escape(font)}" '
        f'font-size="13">{"".join(parts)}</svg>'
    )


def _label(score: Score, tables: Tables) -> str:
    label = " · ".join(filter(None, (tables.system_label(score), score.who)))
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"


def _ticks(kind: QuestionKind, scores: Sequence[Score]) -> range:
    if kind.is_rated:
        return range(1, 6)
    # Added words can take word error past 100%.
    highest = max(max(score.high or 0, score.mean or 0) for score in scores)
    step = 25 * max(math.ceil(highest / 100), 1)
    return range(0, 4 * step + 1, step)
