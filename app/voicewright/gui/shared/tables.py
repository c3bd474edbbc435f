"""Tables: of a list's items, or of a few figures."""

from collections.abc import Mapping, Sequence
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QHeaderView, QTableView, QTableWidget, QTableWidgetItem

Index = QModelIndex | QPersistentModelIndex
_Row = TypeVar("_Row")
_ROOT = QModelIndex()


class RowModel(QAbstractTableModel, Generic[_Row]):
    """A subclass sets `headings` and implements `data`."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[_Row] = []
        self.headings: list[str] = []

    def set_rows(self, rows: list[_Row]) -> None:
        self.beginResetModel()
        self.rows = rows
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole:
            return self.headings[section]
        return None


def row_view(
    model: QAbstractTableModel, *, row_height: int, stretch: int, widths: Mapping[int, int]
) -> QTableView:
    table = QTableView()
    table.setModel(model)
    table.verticalHeader().setDefaultSectionSize(row_height)
    style_as_rows(table, stretch, widths)
    return table


def style_as_rows(table: QTableView, stretch: int, widths: Mapping[int, int]) -> None:
    """Make `table` a plain list of rows. Column `stretch` takes the room that `widths` leaves."""
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setTabKeyNavigation(False)
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.verticalHeader().hide()
    header = table.horizontalHeader()
    header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    header.setHighlightSections(False)
    header.setSectionResizeMode(stretch, QHeaderView.ResizeMode.Stretch)
    for section, width in widths.items():
        header.resizeSection(section, width)


class FigureTable(QTableWidget):
    """A small table of figures that is as tall as its rows."""

    def __init__(self) -> None:
        super().__init__()
        self.setShowGrid(False)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)

    def fill(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.setColumnCount(len(headings))
        self.setRowCount(len(rows))
        self.setHorizontalHeaderLabels(list(headings))
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        for row_number, cells in enumerate(rows):
            for column_number, text in enumerate(cells):
                item = QTableWidgetItem(text)
                if column_number:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                self.setItem(row_number, column_number, item)
        height = self.verticalHeader().length() + self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(min(height + 6, 460))
