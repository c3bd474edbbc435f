"""A preview of a file to import, where the user picks its encoding or column if unclear."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QCoreApplication, Qt, Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from voicewright.formats.code_pages import CODE_PAGES
from voicewright.formats.text import Ambiguity
from voicewright.gui.shared.tables import Index, RowModel, row_view
from voicewright.gui.shared.widgets import Dialog, MessageLabel, button, column, label, row
from voicewright.gui.shared.writing_systems import is_right_to_left, isolated
from voicewright.workflow.corpus.import_preview import ImportPreview, ReadOptions


class _PreviewModel(RowModel[tuple[str, str]]):
    def data(self, index: Index, role: int = 0) -> Any:
        text = self.rows[index.row()][index.column()]
        if role == Qt.ItemDataRole.DisplayRole:
            return isolated(text)
        if role == Qt.ItemDataRole.TextAlignmentRole and is_right_to_left(text):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None


class PreviewPane(QWidget):
    """`answered` is emitted when the user makes a choice, which calls for a new preview."""

    answered = Signal()

    def __init__(self, headings: list[str], answers: ReadOptions | None = None) -> None:
        super().__init__()
        self.answers = answers or ReadOptions()
        self.model = _PreviewModel()
        self.model.headings = headings
        height = self.fontMetrics().height() + 12
        self.table = row_view(self.model, row_height=height, stretch=1, widths={0: 170})
        self.table.setAccessibleName(self.tr("Preview"))
        self.doubts_label = MessageLabel()
        self.choices = {"encoding": QComboBox(), "column": QComboBox()}
        self._form = QFormLayout(verticalSpacing=6, horizontalSpacing=14)
        self._form.addRow(self.tr("&Encoding"), self.choices["encoding"])
        self._form.addRow(self.tr("Col&umn"), self.choices["column"])
        for about, box in self.choices.items():
            box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.activated.connect(lambda _, about=about: self._answer(about))
        self.setLayout(column(self.doubts_label, self._form, (self.table, 1), spacing=8))
        self.show_preview(ImportPreview())

    def show_preview(self, preview: ImportPreview) -> None:
        self.model.set_rows(preview.rows)
        for about, box in self.choices.items():
            box.clear()
            if doubt := preview.doubts.get(about):
                for value, sample in doubt.choices:
                    box.addItem(f"{self._choice_title(value)}:  {isolated(sample)}", value)
                box.setCurrentIndex(box.findData(doubt.chosen))
            self._form.setRowVisible(box, doubt is not None)
        self.doubts_label.show_message("\n".join(map(self._explain_doubt, preview.doubts.values())))

    def shown_answers(self) -> ReadOptions:
        """Return the choices on the screen, including defaults that the user has left."""
        shown = {about: box.currentData() for about, box in self.choices.items() if box.count()}
        return self.answers._replace(**shown)

    def reset(self) -> None:
        self.answers = ReadOptions()
        self.show_preview(ImportPreview())

    def _choice_title(self, value: str | int) -> str:
        if isinstance(value, int):
            return self.tr("Column {}").format(value)
        return QCoreApplication.translate("Encoding", CODE_PAGES[value])

    def _explain_doubt(self, doubt: Ambiguity) -> str:
        if doubt.about == "encoding":
            cause = self.tr("{} is not in Unicode: choose the encoding that looks right.")
        else:
            cause = self.tr("{} has text in several columns: choose the one that is spoken.")
        return cause.format(isolated(doubt.path.name))

    def _answer(self, about: str) -> None:
        self.answers = self.answers._replace(**{about: self.choices[about].currentData()})
        self.answered.emit()


class PreviewDialog(Dialog):
    chosen = Signal(object)

    def __init__(
        self,
        parent: QWidget,
        headings: list[str],
        path: Path,
        preview_of: Callable[[Path, ReadOptions], ImportPreview],
    ) -> None:
        super().__init__(parent, self.tr("Check how the file is read"))
        self._path, self._preview_of, self.pane = path, preview_of, PreviewPane(headings)
        self.pane.answered.connect(self._update_preview)
        self.problem = label(role="warning", wrap=True)
        self.import_button = button(self.tr("Import"), self._accept, "primary", default=True)
        buttons = row((self.problem, 1), button(self.tr("Cancel"), self.reject), self.import_button)
        self.setLayout(column((self.pane, 1), buttons, margin=20))
        self.resize(760, 480)
        self._update_preview()

    def _update_preview(self) -> None:
        preview = self._preview_of(self._path, self.pane.answers)
        self.pane.show_preview(preview)
        self.problem.setText(preview.problem)

    def _accept(self) -> None:
        answers = self.pane.shown_answers()
        self.accept()
        self.chosen.emit(answers)
