"""Tables with one row for each item of a list."""

from collections.abc import Mapping
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QHeaderView, QTableView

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
