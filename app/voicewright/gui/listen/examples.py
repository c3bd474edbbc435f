"""The training examples behind a phone, as a table."""

from collections.abc import Sequence
from html import escape
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QWidget

from voicewright.gui.listen.wording import figure, isolated
from voicewright.gui.shared.tables import Index, RowModel, row_view
from voicewright.gui.shared.theme import colours
from voicewright.gui.shared.widgets import column
from voicewright.workflow.diagnosis.explanation import Aspect, Example, Since

NAME, PHONES, LENGTH, DISTANCE, OPEN = range(5)
_Role = Qt.ItemDataRole


class ExampleModel(RowModel[Example]):
    def __init__(self) -> None:
        super().__init__()
        self.aspect = Aspect.SOUND
        self.headings = [
            self.tr("Recording"),
            self.tr("Phones"),
            self.tr("ms"),
            self.tr("Oddness"),
            "",
        ]

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        example, place = self.rows[index.row()], index.column()
        if role == _Role.DisplayRole:
            return self._cells(example)[place]
        if role == _Role.ToolTipRole:
            # A tool tip that looks like markup is drawn as such.
            return f"<p>{escape(example.name)}<br>{escape(isolated(example.text))}</p>"
        if role == _Role.ForegroundRole:
            theme = colours()
            if place == OPEN:
                return QColor(theme.accent)
            if example.since is not Since.UNCHANGED:
                return QColor(theme.muted)
            return QColor(theme.danger) if example.is_outlier else None
        return None

    def _cells(self, example: Example) -> tuple[str, ...]:
        before, phone, after = example.phones
        unit = {
            Aspect.SOUND: "{}",
            Aspect.PITCH: self.tr("{} st"),
            Aspect.LENGTH: self.tr("{}%"),
        }[self.aspect]
        decimals = int(self.aspect is not Aspect.LENGTH)
        off = "" if example.distance is None else unit.format(figure(example.distance, decimals))
        if example.like:
            off = self.tr("{}, like {}").format(off, isolated(example.like))
        elif example.is_outlier:
            off = self.tr("{}, odd").format(off)
        remark = {
            Since.UNCHANGED: off,
            Since.CHANGED: self.tr("corrected"),
            Since.LEFT_OUT: self.tr("set aside"),
            Since.ABSENT: self.tr("not here"),
        }[example.since]
        return (
            example.name,
            "\u200e ".join(("", before, f"[{phone}]", after)).strip(),
            figure(1000 * (example.end_s - example.start_s)),
            remark,
            "" if example.since is Since.ABSENT else self.tr("Open"),
        )


class Examples(QWidget):
    """A click or Space plays an example. Its last cell, or Enter, opens it."""

    played = Signal(object)
    opened = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.model = ExampleModel()
        widths = {PHONES: 100, LENGTH: 46, DISTANCE: 104, OPEN: 56}
        self.table = row_view(self.model, row_height=24, stretch=NAME, widths=widths)
        self.table.setAccessibleName(self.tr("Training examples, the oddest first"))
        self.table.setSelectionMode(self.table.SelectionMode.SingleSelection)
        self.table.clicked.connect(lambda index: self._use(index.row(), index.column() == OPEN))
        self.table.installEventFilter(self)
        self.setLayout(column(self.table))

    def show_examples(self, examples: Sequence[Example], aspect: Aspect) -> None:
        self.model.aspect = aspect
        self.model.set_rows(list(examples))
        if examples:
            self.table.resizeColumnToContents(PHONES)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        keys = {Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter}
        if (
            isinstance(event, QKeyEvent)
            and event.type() == event.Type.KeyPress
            and event.key() in keys
        ):
            self._use(self.table.currentIndex().row(), event.key() != Qt.Key.Key_Space)
            return True
        return False

    def _use(self, number: int, opening: bool) -> None:
        if number >= 0 and (example := self.model.rows[number]).since is not Since.ABSENT:
            (self.opened if opening else self.played).emit(example)
