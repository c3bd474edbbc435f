"""Labels as small pictures. Shaping Nastaliq or Malayalam takes too long to do for each frame."""

import math

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QLabel

from voicewright.gui.shared.theme import colours
from voicewright.gui.shared.writing_systems import is_right_to_left

_KEPT = 3000
# Letters before this are Latin, IPA, Greek and Cyrillic, which the window's own font suits.
_FIRST_SCRIPT = "\u0530"
_LONGEST_LETTERS = 300


class Lettering:
    """`ratio` is the number of the screen's pixels to one of the layout's."""

    def __init__(self, font: QFont, script_font: QFont, ratio: float) -> None:
        self._font, self.script_font, self.ratio = font, script_font, ratio
        self._pictures: dict[tuple[str, str, int, float], QPixmap] = {}

    def picture(self, text: str, colour: str, height: int) -> QPixmap:
        """Return `text` on one line, made smaller if its ink is taller than `height`."""
        key = (text, colour, height, self.ratio)
        if key not in self._pictures:
            if len(self._pictures) > _KEPT:
                self._pictures.clear()
            self._pictures[key] = self._drawn(" ".join(text.split())[:_LONGEST_LETTERS], *key[1:])
        return self._pictures[key]

    def _drawn(self, text: str, colour: str, height: int, ratio: float) -> QPixmap:
        # Isolating it settles the order of a sentence's words and the side of its full stop.
        text = f"\u2067{text}\u2069" if is_right_to_left(text) else text
        font = self._font if max(text, default="") < _FIRST_SCRIPT else self.script_font
        metrics = QFontMetricsF(font)
        ink = metrics.tightBoundingRect(text)
        scale = min(1.0, (height - 2) / max(ink.height(), 1.0))
        left, right = min(ink.left(), 0.0), max(ink.right(), metrics.horizontalAdvance(text))
        picture = QPixmap(math.ceil(((right - left) * scale + 2) * ratio), round(height * ratio))
        picture.setDevicePixelRatio(ratio)
        picture.fill(Qt.GlobalColor.transparent)
        # Labels share a baseline, as far as their ink allows.
        baseline = (height + QFontMetricsF(self._font).xHeight()) / 2 + 1
        baseline = min(max(baseline, 1 - ink.top() * scale), height - 1 - ink.bottom() * scale)
        with QPainter(picture) as painter:
            painter.setFont(font)
            painter.setPen(QColor(colour))
            painter.translate(1 - left * scale, baseline)
            painter.scale(scale, scale)
            painter.drawText(QPointF(0, 0), text)
        return picture


class Line(QLabel):
    """A line of the user's text that keeps its height in any script, and shows its beginning."""

    def __init__(self, lettering: Lettering) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.lettering = lettering
        self.setFixedHeight(34)

    def paintEvent(self, event: QPaintEvent) -> None:
        picture = self.lettering.picture(self.text(), colours().text, self.height())
        left = self.width() - picture.width() / self.lettering.ratio
        with QPainter(self) as painter:
            painter.drawPixmap(round(left) if is_right_to_left(self.text()) else 0, 0, picture)
