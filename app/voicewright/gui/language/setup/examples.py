"""A table of words with their pronunciations, which a voice can say."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeySequence, QShortcut
from PySide6.QtWidgets import QHeaderView, QWidget

from voicewright.gui.language.setup.step import Answers, word_cell
from voicewright.gui.language.tables import cell, list_table
from voicewright.gui.shared.theme import colours
from voicewright.gui.shared.widgets import column
from voicewright.gui.shared.writing_systems import isolated
from voicewright.workflow.language.setup.examples import Example

WORD, IPA, HEAR = range(3)


class ExampleTable(QWidget):
    def __init__(self, answers: Answers, heading: str = "") -> None:
        super().__init__()
        self._answers = answers
        self.examples: list[Example] = []
        self.table = list_table(
            [heading or self.tr("From your text"), self.tr("Read as"), ""], [170]
        )
        self.table.setAccessibleName(self.tr("Examples"))
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(HEAR, QHeaderView.ResizeMode.ResizeToContents)
        self.table.setColumnHidden(HEAR, not answers.can_hear)
        self.table.cellClicked.connect(self._hear)
        for key in (Qt.Key.Key_Space, Qt.Key.Key_Return):
            shortcut = QShortcut(
                QKeySequence(key), self.table, lambda: self._hear(self.table.currentRow())
            )
            shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
        self.setLayout(column(self.table))

    def show_examples(self, examples: Iterable[Example], notes: Iterable[str] = ()) -> None:
        """Each of `notes` goes before its example's pronunciation."""
        self.examples, remaining = list(examples), iter(notes)
        self.table.setRowCount(len(self.examples))
        for number, example in enumerate(self.examples):
            ipa = word_cell(next(remaining, "") + example.ipa, self)
            if not example.sounds:
                ipa = cell(self.tr("Not read by the letters"))
                ipa.setForeground(QColor(colours().warning))
            hear = cell(self.tr("▶ Hear") if example.sounds else "")
            hear.setForeground(QColor(colours().accent))
            for place, item in enumerate((word_cell(isolated(example.text), self), ipa, hear)):
                self.table.setItem(number, place, item)

    def _hear(self, number: int) -> None:
        if 0 <= number < len(self.examples):
            self._answers.hear(self.examples[number])
