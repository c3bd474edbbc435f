"""A recording's waveform around the stretch that a voice used, with its phones under it."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from voicewright.formats.audio import Samples
from voicewright.formats.tiers import Interval
from voicewright.gui.shared.theme import colours

_CONTEXT_S = 0.5


class SourceWaveform(QWidget):
    """`view_s` is the time shown: the marked stretch, and its context."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(44)
        self.setAccessibleName(self.tr("The recording, with the stretch that was used"))
        self.clear()

    def clear(self) -> None:
        self._shown: Samples = np.zeros(0)
        self._phones: Sequence[Interval] = ()
        self.view_s = self._marked_s = (0.0, 1.0)
        self.update()

    def show_stretch(
        self, samples: Samples, rate: int, span_s: tuple[float, float], phones: Sequence[Interval]
    ) -> None:
        self._marked_s, self._phones = span_s, phones
        self.view_s = (
            max(span_s[0] - _CONTEXT_S, 0),
            min(span_s[1] + _CONTEXT_S, len(samples) / rate),
        )
        self._shown = samples[round(self.view_s[0] * rate) : round(self.view_s[1] * rate)]
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not len(self._shown):
            return
        theme, label_height = colours(), self.fontMetrics().height() + 2
        height = self.height() - label_height
        starts = np.arange(self.width()) * len(self._shown) // self.width()
        ys = height / 2 * (1 - self._shown / max(np.abs(self._shown).max(), 0.01))
        tops, bottoms = np.minimum.reduceat(ys, starts), np.maximum.reduceat(ys, starts)
        lines = [QLineF(x, tops[x], x, bottoms[x] + 1) for x in range(self.width())]
        marked, shade = self._box(*self._marked_s, 0, self.height()), QColor(theme.accent)
        shade.setAlphaF(0.22)
        with QPainter(self) as painter:
            painter.setPen(QColor(theme.text))
            for start_s, end_s, phone in self._phones:
                box = self._box(start_s, end_s, height, label_height).intersected(self.rect())
                painter.fillRect(box.adjusted(0.5, 0, -0.5, 0), QColor(theme.rail))
                if self.fontMetrics().horizontalAdvance(phone) <= box.width():
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, phone)
            painter.setPen(QPen(QColor(theme.muted), 0))
            painter.drawLines(lines)
            painter.fillRect(marked, shade)
            painter.setClipRect(marked)
            painter.setPen(QPen(QColor(theme.accent), 0))
            painter.drawLines(lines)

    def _box(self, start_s: float, end_s: float, top: float, height: float) -> QRectF:
        scale = self.width() / (self.view_s[1] - self.view_s[0])
        return QRectF((start_s - self.view_s[0]) * scale, top, (end_s - start_s) * scale, height)
