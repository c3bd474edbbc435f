"""The sound and its tiers on one time axis, with the mouse and key handling."""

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
from voicewright.gui.shared.text_pixmaps import TextPixmaps
from voicewright.gui.shared.theme import colours
from voicewright.workflow.editing.tier_edits import Edge, interval_at, nearest_edge, time_of

# How near the mouse must be to grab a boundary, and how far it must move before a drag starts.
_GRAB_PX, _DRAG_START_PX = 5, 2


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    play_requested = Signal()

    def __init__(self, editor: Editor) -> None:
        self._ready = False
        super().__init__()
        self._editor = editor
        self.areas = Geometry.of(0, 0, ())
        self.plots = Plots(self, self.scene(), editor)
        self.field = LabelField(self, editor)
        self.text_pixmaps = TextPixmaps(self.font(), self.font(), 1.0)
        self.playhead_s: float | None = None
        # The gesture, where the mouse was pressed, and a time: the anchor, or an edge's offset.
        self._pressed: tuple[str, QPointF, float] | None = None
        self._moved, self._row_count = False, 0
        self.setAccessibleName(self.tr("Sound and tiers"))
        self.setMinimumSize(420, 260)
        self.setOptimizationFlag(self.OptimizationFlag.DontAdjustForAntialiasing)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        # With automatic updates, the scene would paint each frame a second time.
        self.setViewportUpdateMode(self.ViewportUpdateMode.NoViewportUpdate)
        self.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        self.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
        self.plots.redrawn.connect(self.viewport().update)
        editor.opened.connect(self._lay_out)
        editor.view_changed.connect(self._view_changed)
        editor.changed.connect(self._tiers_changed)
        self._ready = True

    def point(self, time_s: float, tier: int | None = None) -> QPointF:
        """Return a time's pixel position, midway down a tier's row or else the spectrogram."""
        band = self.areas.spectrum if tier is None else self.areas.rows[tier]
        return QPointF(self.areas.x(time_s, self._editor.view_s), band.center().y())

    def show_playhead(self, time_s: float | None) -> None:
        for one_s in (self.playhead_s, time_s):
            if one_s is not None:
                self.viewport().update(int(self.point(one_s).x()) - 2, 0, 5, self.height())
        self.playhead_s = time_s

    def edit_label(self, *, clear: bool = False) -> bool:
        editor = self._editor
        if (interval := editor.interval) is None:
            return False
        row = self.areas.rows[editor.tier]
        left, right = (min(max(self.point(t).x(), row.left()), row.right()) for t in interval[:2])
        box = QRect(
            int(left), int(row.top()), max(int(right - left), 90), max(int(row.height()), 24)
        )
        box.moveRight(min(box.right(), self.width() - 2))
        self.field.begin(box, "" if clear else interval.label)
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
        TierPainter(painter, self._editor, self.areas, self.text_pixmaps).paint()
        if self.playhead_s is not None:
            x = self.point(self.playhead_s).x()
            painter.setPen(QColor(CURSOR))
            painter.drawLine(QLineF(x, 0, x, self.areas.plot.bottom()))
        painter.restore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        editor, pos = self._editor, event.position()
        time_s, row = self.areas.time_s(pos.x(), editor.view_s), self.areas.row_at(pos.y())
        shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        self._pressed, self._moved = None, False
        if event.button() == Qt.MouseButton.MiddleButton:
            self._pressed = "pan", pos, time_s
        elif event.button() != Qt.MouseButton.LeftButton:
            return
        elif (edge := self._edge_near(pos)) is not None:
            editor.begin_drag(edge, every_tier=shift)
            self._pressed = "edge", pos, time_of(editor.tiers, edge) - time_s
        elif row is None:
            anchor_s = max(editor.span_s, key=lambda t: abs(t - time_s)) if shift else time_s
            editor.select_span(anchor_s, time_s)
            self._pressed = "span", pos, anchor_s
        elif row < len(editor.tiers):
            self._click_tier(row, pos, time_s)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        editor, pos = self._editor, event.position()
        if self._pressed is None:
            near, shapes = self._edge_near(pos) is not None, Qt.CursorShape
            self.viewport().setCursor(shapes.SplitHCursor if near else shapes.ArrowCursor)
            return
        gesture, origin, anchor_s = self._pressed
        self._moved = self._moved or abs(pos.x() - origin.x()) > _DRAG_START_PX
        time_s = self.areas.time_s(pos.x(), editor.view_s)
        if gesture == "pan":
            editor.show(*(edge_s + anchor_s - time_s for edge_s in editor.view_s))
        elif self._moved and gesture == "edge":
            editor.drag(time_s + anchor_s)
        elif self._moved:
            editor.select_span(anchor_s, time_s)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pressed = None
        self._editor.end_drag()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        if self._pressed is None and event.button() == Qt.MouseButton.LeftButton:
            self.play_requested.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        delta = event.angleDelta()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            around_s = self.areas.time_s(event.position().x(), self._editor.view_s)
            self._editor.zoom(0.8 ** (delta.y() / 120), around_s)
        else:
            self._editor.scroll(-(delta.x() or delta.y()) / 1200)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Backspace:
            self.edit_label()
            self.field.backspace()
        elif event.text().strip() and event.text().isprintable() and self.edit_label(clear=True):
            QApplication.sendEvent(self.field, event)
        else:
            event.ignore()

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        if (event.commitString() or event.preeditString()) and self.edit_label(clear=True):
            QApplication.sendEvent(self.field, event)

    def _click_tier(self, row: int, pos: QPointF, time_s: float) -> None:
        tier = self._editor.tiers[row]
        if pos.x() < self.areas.plot.left():
            self._editor.select(row, None)
        elif tier.points:
            self._editor.tier = row
            self._editor.select_span(time_s, time_s)
        else:
            self._editor.select(row, interval_at(tier, time_s))

    def _edge_near(self, pos: QPointF) -> Edge | None:
        """Return the edge under the mouse. Over the sound, the current tier's edges count."""
        editor, row = self._editor, self.areas.row_at(pos.y())
        tier = editor.tier if row is None else row
        if tier >= len(editor.tiers) or not self.areas.plot.contains(pos):
            return None
        time_s = self.areas.time_s(pos.x(), editor.view_s)
        target = editor.tiers[tier]
        if (number := nearest_edge(target, time_s)) is None:
            return None
        start_s, end_s, _ = target.intervals[interval_at(target, time_s)]
        # The middle of even a narrow interval stays free for selecting it.
        width = self.point(end_s).x() - self.point(start_s).x()
        reach = _GRAB_PX if target.points else min(_GRAB_PX, width / 3)
        distance = abs(self.point(time_of(editor.tiers, Edge(tier, number))).x() - pos.x())
        return Edge(tier, number) if distance <= reach else None

    def _lay_out(self) -> None:
        tiers = [*self._editor.tiers, *self._editor.others]
        self.areas, self._row_count = Geometry.of(self.width(), self.height(), tiers), len(tiers)
        self.setBackground(colours().surface)
        self.text_pixmaps.ratio = self.devicePixelRatioF()
        self.plots.lay_out(self.areas, self.devicePixelRatioF())

    def _view_changed(self) -> None:
        self.field.finish()
        self.plots.redraw()

    def _tiers_changed(self) -> None:
        if self._row_count != len(self._editor.tiers) + len(self._editor.others):
            self._lay_out()
        self.viewport().update()
