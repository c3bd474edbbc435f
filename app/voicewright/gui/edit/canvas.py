"""The sound and its tiers on one time axis, and what the mouse does there."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QLineF, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QInputMethodEvent, QKeyEvent, QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QApplication

from voicewright.gui.edit.editor import Editor
from voicewright.gui.edit.geometry import Geometry
from voicewright.gui.edit.label_field import LabelField
from voicewright.gui.edit.plots import Plots
from voicewright.gui.edit.tier_painter import CURSOR, TierPainter
from voicewright.gui.shared.text_pixmaps import Lettering
from voicewright.gui.shared.theme import colours
from voicewright.workflow.editing.tier_edits import Edge, interval_at, nearest_edge, time_of

# How near, in pixels, the mouse must be to take hold of a boundary, and how far it must move it.
_REACH, _STILL = 5, 2


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    play_wanted = Signal()

    def __init__(self, editor: Editor) -> None:
        self._ready = False
        super().__init__()
        self._editor = editor
        self.at = Geometry.of(0, 0, ())
        self.plots = Plots(self, self.scene(), editor)
        self.field = LabelField(self, editor)
        self.lettering = Lettering(self.font(), self.font(), 1.0)
        self.playhead_s: float | None = None
        self._pressed: tuple[str, QPointF, float] | None = None
        self._moved, self._rows = False, 0
        self.setAccessibleName(self.tr("Sound and tiers"))
        self.setMinimumSize(420, 260)
        self.setOptimizationFlag(self.OptimizationFlag.DontAdjustForAntialiasing)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        # Left to itself, the scene would paint each frame a second time.
        self.setViewportUpdateMode(self.ViewportUpdateMode.NoViewportUpdate)
        self.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        self.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
        self.plots.redrawn.connect(self.viewport().update)
        editor.opened.connect(self._lay_out)
        editor.view_changed.connect(self._follow_view)
        editor.changed.connect(self._follow_tiers)
        self._ready = True

    def point(self, time_s: float, tier: int | None = None) -> QPointF:
        """Return where a time is, in the middle of a tier's row or else of the spectrogram."""
        band = self.at.spectrum if tier is None else self.at.rows[tier]
        return QPointF(self.at.x(time_s, self._editor.view_s), band.center().y())

    def show_playhead(self, time_s: float | None) -> None:
        for one_s in (self.playhead_s, time_s):
            if one_s is not None:
                self.viewport().update(int(self.point(one_s).x()) - 2, 0, 5, self.height())
        self.playhead_s = time_s

    def edit_label(self, *, afresh: bool = False) -> bool:
        editor = self._editor
        if (interval := editor.interval) is None:
            return False
        row = self.at.rows[editor.tier]
        left, right = (min(max(self.point(t).x(), row.left()), row.right()) for t in interval[:2])
        box = QRect(
            int(left), int(row.top()), max(int(right - left), 90), max(int(row.height()), 24)
        )
        box.moveRight(min(box.right(), self.width() - 2))
        self.field.begin(box, "" if afresh else interval.label)
        return True

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self._ready:
            self._lay_out()

    def changeEvent(self, event: QEvent) -> None:
        if self._ready and event.type() == QEvent.Type.PaletteChange:
            self._lay_out()

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        painter.save()
        self.plots.paint_scales(painter)
        TierPainter(painter, self._editor, self.at, self.lettering).paint()
        if self.playhead_s is not None:
            x = self.point(self.playhead_s).x()
            painter.setPen(QColor(CURSOR))
            painter.drawLine(QLineF(x, 0, x, self.at.plot.bottom()))
        painter.restore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        editor, place = self._editor, event.position()
        time_s, row = self.at.time_s(place.x(), editor.view_s), self.at.row_at(place.y())
        shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        self._pressed, self._moved = None, False
        if event.button() == Qt.MouseButton.MiddleButton:
            self._pressed = "pan", place, time_s
        elif event.button() != Qt.MouseButton.LeftButton:
            return
        elif (edge := self._edge_near(place)) is not None:
            editor.begin_drag(edge, every_tier=shift)
            self._pressed = "edge", place, time_of(editor.tiers, edge) - time_s
        elif row is None:
            anchor_s = max(editor.span_s, key=lambda t: abs(t - time_s)) if shift else time_s
            editor.select_span(anchor_s, time_s)
            self._pressed = "span", place, anchor_s
        elif row < len(editor.tiers):
            self._click_tier(row, place, time_s)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        editor, place = self._editor, event.position()
        if self._pressed is None:
            near = self._edge_near(place) is not None
            self.viewport().setCursor(
                Qt.CursorShape.SplitHCursor if near else Qt.CursorShape.ArrowCursor
            )
            return
        gesture, origin, held_s = self._pressed
        self._moved = self._moved or abs(place.x() - origin.x()) > _STILL
        time_s = self.at.time_s(place.x(), editor.view_s)
        if gesture == "pan":
            editor.show(*(edge_s + held_s - time_s for edge_s in editor.view_s))
        elif self._moved and gesture == "edge":
            editor.drag(time_s + held_s)
        elif self._moved:
            editor.select_span(held_s, time_s)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pressed = None
        self._editor.end_drag()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        if self._pressed is None and event.button() == Qt.MouseButton.LeftButton:
            self.play_wanted.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            around_s = self.at.time_s(event.position().x(), self._editor.view_s)
            self._editor.zoom(0.8 ** (turn.y() / 120), around_s)
        else:
            self._editor.scroll(-(turn.x() or turn.y()) / 1200)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Backspace:
            self.edit_label()
            self.field.backspace()
        elif event.text().strip() and event.text().isprintable() and self.edit_label(afresh=True):
            QApplication.sendEvent(self.field, event)
        else:
            event.ignore()

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        if (event.commitString() or event.preeditString()) and self.edit_label(afresh=True):
            QApplication.sendEvent(self.field, event)

    def _click_tier(self, row: int, place: QPointF, time_s: float) -> None:
        tier = self._editor.tiers[row]
        if place.x() < self.at.plot.left():
            self._editor.select(row, None)
        elif tier.points:
            self._editor.tier = row
            self._editor.select_span(time_s, time_s)
        else:
            self._editor.select(row, interval_at(tier, time_s))

    def _edge_near(self, place: QPointF) -> Edge | None:
        """Over the sound, the boundaries of the current tier can be taken hold of too."""
        editor, row = self._editor, self.at.row_at(place.y())
        tier = editor.tier if row is None else row
        if tier >= len(editor.tiers) or not self.at.plot.contains(place):
            return None
        time_s = self.at.time_s(place.x(), editor.view_s)
        if (number := nearest_edge(editor.tiers[tier], time_s)) is None:
            return None
        start_s, end_s, _ = editor.tiers[tier].intervals[interval_at(editor.tiers[tier], time_s)]
        # The middle of even a narrow interval stays free for selecting it.
        width = self.point(end_s).x() - self.point(start_s).x()
        reach = _REACH if editor.tiers[tier].points else min(_REACH, width / 3)
        distance = abs(self.point(time_of(editor.tiers, Edge(tier, number))).x() - place.x())
        return Edge(tier, number) if distance <= reach else None

    def _lay_out(self) -> None:
        tiers = [*self._editor.tiers, *self._editor.others]
        self.at, self._rows = Geometry.of(self.width(), self.height(), tiers), len(tiers)
        self.setBackground(colours().surface)
        self.lettering.ratio = self.devicePixelRatioF()
        self.plots.lay_out(self.at, self.devicePixelRatioF())

    def _follow_view(self) -> None:
        self.field.finish()
        self.plots.redraw()

    def _follow_tiers(self) -> None:
        if self._rows != len(self._editor.tiers) + len(self._editor.others):
            self._lay_out()
        self.viewport().update()
