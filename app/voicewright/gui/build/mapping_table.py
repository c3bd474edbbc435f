"""The table in which each phone is given the borrowed phones that it starts from."""

from typing import Any

from PySide6.QtCore import QAbstractItemModel, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from voicewright.gui.shared.tables import Index, RowModel
from voicewright.gui.shared.theme import colours
from voicewright.workflow.state.borrowed_models import NOTHING, MappingRow, PhoneMatch

PHONE, SOUND, SOURCES, SOURCES_SOUND, MATCH = range(5)


class MappingTable(RowModel[MappingRow]):
    """`edited` gives a phone and what was typed for it."""

    edited = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.headings = [
            *(self.tr("Phone"), self.tr("Sound"), self.tr("Starts from")),
            *(self.tr("Its sound"), self.tr("Match")),
        ]
        self._matches = {
            PhoneMatch.SAME: self.tr("The same"),
            PhoneMatch.NEAREST: self.tr("The nearest"),
            PhoneMatch.CHOSEN: self.tr("Your choice"),
            PhoneMatch.NONE: self.tr("Nothing to borrow"),
        }

    def update_rows(self, rows: list[MappingRow]) -> None:
        """Keep the order and the selection, so that an edited row does not move."""
        by_phone = {row.phone: row for row in rows}
        self.rows = [by_phone[row.phone] for row in self.rows]
        self.dataChanged.emit(self.index(0, SOURCES), self.index(len(rows) - 1, MATCH))

    def flags(self, index: Index) -> Qt.ItemFlag:
        usual = super().flags(index)
        return usual | Qt.ItemFlag.ItemIsEditable if index.column() == SOURCES else usual

    def data(self, index: Index, role: int = 0) -> Any:
        row, column = self.rows[index.row()], index.column()
        if role in {Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole}:
            sources = " ".join(row.sources) or NOTHING
            return (row.phone, row.ipa, sources, row.sources_ipa, self._matches[row.match])[column]
        if role == Qt.ItemDataRole.ForegroundRole and column == MATCH:
            theme = colours()
            tones = {PhoneMatch.SAME: theme.muted, PhoneMatch.CHOSEN: theme.accent}
            return QColor(tones.get(row.match, theme.warning))
        return None

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        self.edited.emit(self.rows[index.row()].phone, value)
        return True


class SourcePicker(QStyledItemDelegate):
    """An editable combo box of the source aligner's phones. Several can be typed.

    `choices` maps each item's text to the value that is stored for it.
    """

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.choices: dict[str, str] = {}

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        box = QComboBox(parent, editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        box.setCompleter(None)  # type: ignore[arg-type]
        box.addItems(list(self.choices))
        box.activated.connect(lambda: self.commitData.emit(box))
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QComboBox) and (field := editor.lineEdit()):
            editor.setCurrentIndex(-1)
            field.setText(index.data())
            field.selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QComboBox):
            model.setData(index, self.choices.get(editor.currentText(), editor.currentText()))
