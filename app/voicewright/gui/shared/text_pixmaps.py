"""Labels cached as pixmaps, since shaping Nastaliq or Malayalam is too slow for every repaint."""

import math

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QLabel

from voicewright.gui.shared.theme import colours
from voicewright.gui.shared.writing_systems import is_right_to_left

_CACHE_SIZE = 3000
# Letters before this are Latin, IPA, Greek and Cyrillic, which the window's own font suits.
_FIRST_SCRIPT = "\u0530"
_MAX_CHARACTERS = 300


class TextPixmaps:
    """A cache of rendered labels. `ratio` is the device pixel ratio."""

    def __init__(self, font: QFont, script_font: QFont, ratio: float) -> None:
        self._font, self.script_font, self.ratio = font, script_font, ratio
        self._cache: dict[tuple[str, str, int, float], QPixmap] = {}

    def pixmap(self, text: str, colour: str, height: int) -> QPixmap:
        """Return `text` on one line, scaled down if its glyphs are taller than `height`."""
        key = (text, colour, height, self.ratio)
        if key not in self._cache:
            if len(self._cache) > _CACHE_SIZE:
                self._cache.clear()
            self._cache[key] = self._render(" ".join(text.split())[:_MAX_CHARACTERS], *key[1:])
        return self._cache[key]

    def _render(self, text: str, colour: str, height: int, ratio: float) -> QPixmap:
        # A right-to-left isolate fixes the word order and the side of the full stop.
        text = f"\u2067{text}\u2069" if is_right_to_left(text) else text
        font = self._font if max(text, default="") < _FIRST_SCRIPT else self.script_font
        metrics = QFontMetricsF(font)
        ink = metrics.tightBoundingRect(text)
        scale = min(1.0, (height - 2) / max(ink.height(), 1.0))
        left, right = min(ink.left(), 0.0), max(ink.right(), metrics.horizontalAdvance(text))
        picture = QPixmap(math.ceil(((right - left) * scale + 2) * ratio), round(height * ratio))
        picture.setDevicePixelRatio(ratio)
        picture.fill(Qt.GlobalColor.transparent)
        # Labels share a baseline, as far as their glyphs fit.
        baseline = (height + QFontMetricsF(self._font).xHeight()) / 2 + 1
        baseline = min(max(baseline, 1 - ink.top() * scale), height - 1 - ink.bottom() * scale)
        with QPainter(picture) as painter:
            painter.setFont(font)
            painter.setPen(QColor(colour))
            painter.translate(1 - left * scale, baseline)
            painter.scale(scale, scale)
            painter.drawText(QPointF(0, 0), text)
        return picture


class TextLine(QLabel):
    """One line of text, of the same height in any script. If too long, its end is clipped."""

    def __init__(self, text_pixmaps: TextPixmaps) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.text_pixmaps = text_pixmaps
        self.setFixedHeight(34)

    def paintEvent(self, event: QPaintEvent) -> None:
        picture = self.text_pixmaps.pixmap(self.text(), colours().text, self.height())
        left = self.width() - picture.width() / self.text_pixmaps.ratio
        with QPainter(self) as painter:
            painter.drawPixmap(round(left) if is_right_to_left(self.text()) else 0, 0, picture)
