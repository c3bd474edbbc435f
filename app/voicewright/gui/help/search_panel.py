"""The list beside the page: the contents, or what a search found."""

from collections.abc import Sequence

from PySide6.QtCore import (
    QRect,
    QSignalBlocker,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from voicewright.gui.help.manual import ContentsEntry, Location, SearchHit
from voicewright.gui.shared.tables import Index
from voicewright.gui.shared.theme import colours

_LOCATION, _EXCERPT = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.AccessibleDescriptionRole
_PADDING, _EXCERPT_LINES = 4, 3


class SearchPanel(QListWidget):
    chosen = Signal(Location)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(self.tr("Contents and search results"))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        # On the theme's transparent lists, the scroll bar gets a black groove.
        self.setStyleSheet("QListWidget { background: palette(window); }")
        self.setItemDelegate(_ItemPainter(self))
        self.currentItemChanged.connect(self._choose)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def list_contents(self, entries: Sequence[ContentsEntry]) -> None:
        self._clear_silently()
        group = ""
        for entry in entries:
            if entry.group != group:
                self._add(group := entry.group)
            self._add(entry.title, entry.location)

    def list_hits(self, hits: Sequence[SearchHit]) -> None:
        self._clear_silently()
        for hit in hits:
            self._add(hit.title, hit.location).setData(_EXCERPT, hit.excerpt or " ")
        if not hits:
            self._add(self.tr("Nothing found. Try other words."))

    def select(self, location: Location) -> None:
        """Select the line for `location` or its page, or none, without emitting `chosen`."""
        locations = [self.item(row).data(_LOCATION) for row in range(self.count())]
        candidates = location, Location(location.page)
        rows = (locations.index(one) for one in candidates if one in locations)
        with QSignalBlocker(self):
            self.setCurrentRow(next(rows, -1))

    def _clear_silently(self) -> None:
        with QSignalBlocker(self):
            self.clear()

    def _add(self, title: str, location: Location | None = None) -> QListWidgetItem:
        item = QListWidgetItem(title, self)
        item.setData(_LOCATION, location)
        if location is None:
            item.setFlags(Qt.ItemFlag.NoItemFlags)
        return item

    def _choose(self, item: QListWidgetItem | None) -> None:
        if item and (location := item.data(_LOCATION)):
            self.chosen.emit(location)


class _ItemPainter(QStyledItemDelegate):
    """Draws a group's heading, a page's title, or a title above the words that were found."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        lines = 1 + _EXCERPT_LINES if index.data(_EXCERPT) else 1 if index.data(_LOCATION) else 1.5
        return QSize(0, round(lines * option.fontMetrics.lineSpacing()) + 2 * _PADDING)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        theme, excerpt, is_group = colours(), index.data(_EXCERPT), not index.data(_LOCATION)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if option.state & QStyle.StateFlag.State_Selected:
            focused = option.state & QStyle.StateFlag.State_HasFocus
            painter.setPen(QColor(theme.accent if focused else theme.tint))
            painter.setBrush(QColor(theme.tint))
            painter.drawRoundedRect(option.rect.toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
        inner = option.rect.adjusted(2 * _PADDING, _PADDING, -_PADDING, -_PADDING)
        line = QRect(inner.topLeft(), QSize(inner.width(), option.fontMetrics.lineSpacing()))
        if is_group:
            line.moveBottom(inner.bottom())
        font = QFont(option.font)
        font.setBold(is_group or bool(excerpt))
        painter.setFont(font)
        painter.setPen(QColor(theme.muted if is_group else theme.text))
        shortened = Qt.TextElideMode.ElideMiddle
        painter.drawText(line, QFontMetrics(font).elidedText(index.data(), shortened, line.width()))
        if excerpt:
            painter.setFont(option.font)
            painter.setPen(QColor(theme.muted))
            below = inner.adjusted(0, line.height(), 0, 0)
            painter.drawText(below, Qt.TextFlag.TextWordWrap, excerpt)
        painter.restore()
