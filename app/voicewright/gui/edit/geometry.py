"""Where the parts of the canvas lie, in pixels."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from PySide6.QtCore import QRectF

from voicewright.formats.tiers import Tier

_LEFT, _RIGHT, _AXIS = 88, 40, 22
_ROW, _TALL_ROW = 26, 42
# The tiers shrink rather than take more than this share of the height.
_TIERS_SHARE = 0.55


@dataclass(frozen=True)
class Geometry:
    """`plot` holds, from the top, the `wave`, the `spectrum` and the `rows` of the tiers."""

    plot: QRectF
    wave: QRectF
    spectrum: QRectF
    rows: tuple[QRectF, ...]

    @classmethod
    def of(cls, width: int, height: int, tiers: Sequence[Tier]) -> Self:
        plot = QRectF(_LEFT, 0, max(width - _LEFT - _RIGHT, 10), max(height - _AXIS, 40))
        heights = [_TALL_ROW if _is_tall(tier) else _ROW for tier in tiers]
        scale = min(1.0, _TIERS_SHARE * plot.height() / max(sum(heights), 1))
        heights = [max(int(scale * one), 4) for one in heights]
        sound = max(plot.height() - sum(heights), 10)
        top, bands = 0.0, []
        for one in (round(0.34 * sound), sound - round(0.34 * sound), *heights):
            bands.append(QRectF(plot.left(), top, plot.width(), one))
            top += one
        return cls(plot, bands[0], bands[1], tuple(bands[2:]))

    def x(self, time_s: float, view_s: tuple[float, float]) -> float:
        return self.plot.left() + self.plot.width() * (time_s - view_s[0]) / (view_s[1] - view_s[0])

    def time_s(self, x: float, view_s: tuple[float, float]) -> float:
        return view_s[0] + (view_s[1] - view_s[0]) * (x - self.plot.left()) / self.plot.width()

    def row_at(self, y: float) -> int | None:
        return next((n for n, row in enumerate(self.rows) if row.top() <= y < row.bottom()), None)


def _is_tall(tier: Tier) -> bool:
    """Arabic and Indic scripts stack their letters, and need a taller row than Latin."""
    return any("\u0600" <= letter <= "\u109f" for i in tier.intervals[:20] for letter in i.label)
