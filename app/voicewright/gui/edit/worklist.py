"""The list beside the editor: recordings or places, in the order in which to visit them."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from PySide6.QtCore import (
    QAbstractListModel,
    QCoreApplication,
    QModelIndex,
    QPersistentModelIndex,
    QRect,
    QSize,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QListView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from voicewright.evaluation.doubts import reason
from voicewright.formats.tiers import PHONES
from voicewright.gui.shared.latest_worker import LatestWorker
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.theme import colours
from voicewright.gui.shared.widgets import column, label
from voicewright.project.project import Project
from voicewright.project.review import Doubt
from voicewright.workflow.editing import worklist
from voicewright.workflow.editing.boundary_reports import disagreements
from voicewright.workflow.runtime.progress import spoken_time
from voicewright.workflow.state.status import ProjectStatus

_Index = QModelIndex | QPersistentModelIndex


class Order(Enum):
    WORST = auto()
    PLACES = auto()
    SUGGESTED = auto()
    NAME = auto()
    DISAGREEMENTS = auto()


@dataclass(frozen=True)
class Stop:
    """A recording, or a place in one."""

    name: str
    remark: str
    span_s: tuple[float, float] | None = None
    role: str = PHONES


def in_words(doubt: Doubt) -> str:
    return reason(doubt, lambda template: QCoreApplication.translate("Doubt", template))


class _Stops(QAbstractListModel):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Stop] = []
        self.checked: set[str] = set()

    def rowCount(self, parent: _Index | None = None) -> int:
        return 0 if parent is not None and parent.isValid() else len(self.rows)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        stop = self.rows[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            place = f"  {stop.span_s[0]:.2f} s" if stop.span_s else ""
            return f"{'✓ ' * (stop.name in self.checked and not place)}{stop.name}{place}"
        return stop.remark if role == Qt.ItemDataRole.ToolTipRole else None


class _TwoLines(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(100, 2 * option.fontMetrics.height() + 12)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        theme, box, metrics = colours(), option.rect.adjusted(8, 5, -6, -5), option.fontMetrics
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, QColor(theme.tint))
        lines = ((index.data(), theme.text), (index.data(Qt.ItemDataRole.ToolTipRole), theme.muted))
        for number, (text, colour) in enumerate(lines):
            line = QRect(
                box.left(), box.top() + number * box.height() // 2, box.width(), box.height() // 2
            )
            painter.setPen(QColor(colour))
            short = metrics.elidedText(text, Qt.TextElideMode.ElideRight, box.width())
            painter.drawText(line, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, short)


class Worklist(QWidget):
    """The order holds still while the user works, and is made again only by `rebuild`."""

    chosen = Signal(Stop)
    entered = Signal()
    filled = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._finder, self._model = session, LatestWorker(self), _Stops()
        self._finder.failed.connect(session.tell_error)
        self._corpus: tuple[object, list[worklist.Labelled]] = (None, [])
        self._quiet = False
        self.order = QComboBox()
        self.order.setAccessibleName(self.tr("Order"))
        for order, title in (
            (Order.WORST, self.tr("Worst recordings first")),
            (Order.PLACES, self.tr("Worst boundaries first")),
            (Order.SUGGESTED, self.tr("Suggested: every phone")),
            (Order.NAME, self.tr("All by name")),
            (Order.DISAGREEMENTS, self.tr("Disagreements to settle")),
        ):
            self.order.addItem(title, order)
        self.order.activated.connect(lambda: self.show_order(self.order.currentData()))
        self.search = QLineEdit(placeholderText=self.tr("Find a phone or word"))
        self.search.setClearButtonEnabled(True)
        self.search.setToolTip(
            self.tr("Phones or words in a row. * is anything, [nasal] a class. Try: s [vowel] *")
        )
        self._typing = QTimer(self, interval=250, singleShot=True)
        self._typing.timeout.connect(self.rebuild)
        self.search.textChanged.connect(lambda: self._typing.start())  # noqa: PLW0108
        self.search.returnPressed.connect(lambda: self.rebuild(visit=True))
        self.view = QListView(uniformItemSizes=True)
        self.view.setAccessibleName(self.tr("Recordings and places"))
        self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.view.setModel(self._model)
        self.view.setItemDelegate(_TwoLines(self.view))
        self.view.selectionModel().currentRowChanged.connect(self._choose)
        self.view.clicked.connect(self.entered)
        self.view.activated.connect(self.entered)
        self.count = label(role="muted", wrap=True)
        self.setLayout(column(self.order, self.search, (self.view, 1), self.count, spacing=6))
        self.setFixedWidth(216)

    @property
    def stops(self) -> list[Stop]:
        return self._model.rows

    def close_down(self) -> None:
        self._typing.stop()
        self._finder.close()

    def mark_checked(self, names: set[str]) -> None:
        self._model.checked = names
        self.view.viewport().update()

    def show_order(self, order: Order) -> None:
        self.order.setCurrentIndex(self.order.findData(order))
        self.search.clear()
        self.rebuild(visit=True)

    def rebuild(self, *, visit: bool = False) -> None:
        """Find the stops on another thread. `visit` goes to the first of them."""
        self._typing.stop()
        found, folder = self._session.survey, self._session.folder
        order, query = self.order.currentData(), self.search.text().strip()
        self._finder.request(
            lambda: self._find(folder, found, order, query), lambda r: self._fill(*r, visit=visit)
        )

    def point_at(self, name: str) -> None:
        """Highlight a recording without visiting it."""
        current = self.view.currentIndex()
        if not current.isValid() or self.stops[current.row()].name != name:
            number = next((n for n, stop in enumerate(self.stops) if stop.name == name), -1)
            self._quiet = True
            self.view.setCurrentIndex(self._model.index(number))
            self._quiet = False

    def neighbour(self, by: int, wanted: Callable[[Stop], bool] = lambda stop: True) -> int | None:
        start = self.view.currentIndex().row() + by
        numbers = range(start, len(self.stops) if by > 0 else -1, by)
        return next((number for number in numbers if wanted(self.stops[number])), None)

    def visit(self, number: int | None) -> None:
        if number is not None:
            self.view.setCurrentIndex(self._model.index(number))

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid() and not self._quiet:
            self.chosen.emit(self.stops[index.row()])

    def _fill(self, stops: list[Stop], summary: str, *, visit: bool) -> None:
        self._model.beginResetModel()
        self._model.rows = stops
        self._model.endResetModel()
        self.count.setText(summary)
        if visit and stops:
            self.visit(0)
            self.entered.emit()
        self.filled.emit()

    def _find(
        self, folder: Path, found: ProjectStatus, order: Order, query: str
    ) -> tuple[list[Stop], str]:
        with Project(folder) as project:
            if query:
                hits = worklist.search(self._labelled(project, found), query, found.pack.phone_set)
                stops = [Stop(h.name, h.context, (h.start_s, h.end_s), h.role) for h in hits]
                stops += [
                    Stop(e.name, e.prompt.text)
                    for e in found.entries
                    if len(query) > 3 and query in e.name and e.timing
                ]
                return stops, self.tr("{} found").format(len(stops))
            if order is Order.DISAGREEMENTS:
                stops = [
                    Stop(name, self._difference(first, second, shift_ms), (time_s, time_s))
                    for name, time_s, first, second, shift_ms in disagreements(project, found)
                ]
                return stops, self.tr("{} to settle").format(len(stops))
            ranked = worklist.worst_first(project, found)
            if order is Order.SUGGESTED:
                entries = {entry.name: entry for entry in found.entries}
                chosen = [entries[n] for n in worklist.suggested(self._labelled(project, found))]
                length = spoken_time(sum(entry.duration_s for entry in chosen))
                summary = self.tr("With these ({}), every phone has been checked.").format(length)
                return [Stop(entry.name, entry.prompt.text) for entry in chosen], summary
        if order is Order.PLACES:
            places = [(d, e.name) for e, doubts in ranked for d in doubts.places if d.time_s > 0]
            places.sort(key=lambda place: -place[0].score)
            stops = [Stop(name, in_words(d), (d.time_s, d.time_s)) for d, name in places]
            return stops, self.tr("{} doubtful boundaries").format(len(stops))
        if order is Order.NAME:
            return [
                Stop(e.name, e.prompt.text) for e, _ in sorted(ranked, key=lambda r: r[0].name)
            ], ""
        return [
            Stop(
                e.name,
                e.problem or (in_words(doubts.places[0]) if doubts.places else e.prompt.text),
            )
            for e, doubts in ranked
        ], ""

    def _difference(self, first: str, second: str, shift_ms: float | None) -> str:
        if shift_ms is None:
            return self.tr("Different phones: {} and {}").format(first, second)
        return self.tr("{:.0f} ms apart: {} and {}").format(abs(shift_ms), first, second)

    def _labelled(self, project: Project, found: ProjectStatus) -> list[worklist.Labelled]:
        stamp = [(entry.name, entry.state, entry.timing) for entry in found.entries]
        if stamp != self._corpus[0]:
            self._corpus = stamp, list(worklist.labelled(project, found))
        return self._corpus[1]
