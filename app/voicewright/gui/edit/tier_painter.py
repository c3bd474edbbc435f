"""Drawing the tiers, the selection and the doubts over the canvas."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from voicewright.formats.tiers import PHONES, UNCLEAR, Interval, Tier, tier_index
from voicewright.gui.edit.editor import Editor
from voicewright.gui.edit.geometry import Geometry
from voicewright.gui.shared.text_pixmaps import TextPixmaps
from voicewright.gui.shared.theme import colours
from voicewright.gui.shared.writing_systems import is_right_to_left
from voicewright.workflow.editing.tier_edits import interval_at

# Mean spacings of boundaries, in pixels. Below `_CROWDED` they are drawn as one band. Above
# `_ROOMY` they are also extended up through the spectrogram and the waveform.
_CROWDED, _ROOMY = 3, 8
_MIN_TEXT_SCALE = 0.62
CURSOR = "#e0362c"
_GUIDE = QColor(15, 150, 140)


class TierPainter:
    def __init__(
        self, painter: QPainter, editor: Editor, areas: Geometry, text_pixmaps: TextPixmaps
    ) -> None:
        self._painter, self._editor, self._areas = painter, editor, areas
        self._text_pixmaps, self._theme = text_pixmaps, colours()
        self._scale = areas.plot.width() / (editor.view_s[1] - editor.view_s[0])
        self._origin = areas.x(0.0, editor.view_s)

    def paint(self) -> None:
        editor, painter = self._editor, self._painter
        rows = list(zip([*editor.tiers, *editor.others], self._areas.rows, strict=False))
        for number, (tier, row) in enumerate(rows):
            self._draw_name(tier.name, row, current=number == editor.tier)
        painter.setClipRect(self._areas.plot)
        for number, (tier, row) in enumerate(rows):
            self._draw_tier(tier, row, number)
        self._draw_selection()
        self._draw_doubts()

    def _x(self, time_s: float) -> float:
        return min(max(self._origin + self._scale * time_s, -1e4), 1e5)

    def _draw_name(self, name: str, row: QRectF, *, current: bool) -> None:
        painter, room = self._painter, QRectF(2, row.top(), row.left() - 8, row.height())
        painter.setPen(QColor(self._theme.accent if current else self._theme.muted))
        short = painter.fontMetrics().elidedText(
            name, Qt.TextElideMode.ElideRight, int(room.width())
        )
        painter.drawText(room, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, short)

    def _draw_tier(self, tier: Tier, row: QRectF, number: int) -> None:
        editor, painter, theme = self._editor, self._painter, self._theme
        current, editable = number == editor.tier, number < len(editor.tiers)
        if not editable:
            painter.fillRect(row, QColor(theme.rail))
        painter.setPen(QColor(theme.line))
        painter.drawLine(row.bottomLeft(), row.bottomRight())
        first, last = (interval_at(tier, time_s) for time_s in editor.view_s)
        if (last - first) * _CROWDED > row.width():
            painter.fillRect(row.adjusted(0, 5, 0, -4), QColor(theme.line))
            return
        shown = tier.intervals[first : last + 1]
        if current and not editor.on_edge and (chosen := editor.interval):
            painter.fillRect(self._box(chosen, row), QColor(theme.tint))
        origin, scale, from_s = self._origin, self._scale, max(editor.view_s[0], 1e-9)
        xs = [
            round(origin + scale * i.start_s)
            for i in shown
            if from_s <= i.start_s <= editor.view_s[1]
        ]
        painter.setPen(QColor(theme.accent if editable else theme.muted))
        bottom = row.top() + 5 if tier.points else row.bottom()
        painter.drawLines([QLineF(x, row.top(), x, bottom) for x in xs])
        if current and len(xs) * _ROOMY < row.width():
            painter.setPen(QPen(_GUIDE, 1, Qt.PenStyle.DotLine))
            painter.drawLines([QLineF(x, 0, x, self._areas.spectrum.bottom()) for x in xs])
        if tier.points:
            shown = self._around_points(shown)
        is_phones = number == tier_index(editor.tiers, PHONES)
        # Where boundaries are crowded, only an unusually long interval has room for its label.
        min_width_s = (_ROOMY if len(xs) * _ROOMY < row.width() else 3 * _ROOMY) / scale
        for interval in shown:
            is_wide = interval.label and interval.end_s - interval.start_s > min_width_s
            if is_wide and (box := self._box(interval, row)).width() > _ROOMY:
                if is_phones and interval.label == UNCLEAR:
                    painter.fillRect(box.adjusted(1, 1, 0, 0), QColor(theme.danger_tint))
                self._draw_label(interval.label, box)

    def _around_points(self, points: Sequence[Interval]) -> tuple[Interval, ...]:
        """Widen each point into an interval for its label, halfway to its nearer neighbour."""
        times = [-1e9, *(point.start_s for point in points), 1e9]
        rooms = (
            min(b - a, c - b, 120 / self._scale) / 2
            for a, b, c in zip(times, times[1:], times[2:], strict=False)
        )
        return tuple(
            Interval(time_s - room, time_s + room, label)
            for (time_s, _, label), room in zip(points, rooms, strict=True)
        )

    def _box(self, interval: Interval, row: QRectF) -> QRectF:
        left, right = self._x(interval.start_s), self._x(interval.end_s)
        return QRectF(left, row.top(), right - left, row.height()) & row

    def _draw_label(self, text: str, box: QRectF) -> None:
        ratio = self._text_pixmaps.ratio
        picture = self._text_pixmaps.pixmap(text, self._theme.text, int(box.height()))
        width, room = picture.width() / ratio, box.width() - 1
        if width <= room:
            self._painter.drawPixmap(round(box.center().x() - width / 2), int(box.top()), picture)
            return
        scale = max(room / width, _MIN_TEXT_SCALE)
        if room < 24 and width * scale > room + 1:
            return  # A sliver of a label would read as another label.
        source = QRectF(0, 0, room / scale * ratio, picture.height())
        if is_right_to_left(text):
            source.moveRight(picture.width())
        target = QRectF(0, 0, room, box.height() * scale)
        target.moveCenter(box.center())
        self._painter.drawPixmap(target, picture, source)

    def _draw_selection(self) -> None:
        editor, painter = self._editor, self._painter
        left, right = (round(self._x(time_s)) for time_s in editor.span_s)
        bottom = self._areas.spectrum.bottom()
        if right > left:
            painter.fillRect(QRectF(left, 0, right - left, bottom), QColor(15, 150, 140, 45))
        elif editor.span_s[0] > 0:
            painter.setPen(QColor(CURSOR))
            painter.drawLine(
                QLineF(left, 0, left, bottom if editor.edge else self._areas.plot.bottom())
            )
            if editor.edge:
                row = self._areas.rows[editor.tier]
                painter.fillRect(QRectF(left - 1, row.top(), 3, row.height()), QColor(CURSOR))

    def _draw_doubts(self) -> None:
        painter, (start_s, end_s) = self._painter, self._editor.view_s
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(self._theme.warning))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for doubt in [d for d in self._editor.doubts if start_s < d.time_s < end_s][:40]:
            x = self._x(doubt.time_s)
            painter.drawPolygon(
                QPolygonF([QPointF(x - 5, 0), QPointF(x + 6, 0), QPointF(x + 0.5, 9)])
            )
