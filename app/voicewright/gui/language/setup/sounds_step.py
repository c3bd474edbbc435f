"""The third step: the sound of each letter."""

from functools import partial

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLineEdit, QTableWidgetItem

from voicewright.errors import VoicewrightError
from voicewright.gui.language.setup.examples import ExampleTable
from voicewright.gui.language.setup.ipa_chart import IpaChart
from voicewright.gui.language.setup.step import Answers, Step, larger, shown_letter, word_cell
from voicewright.gui.language.tables import cell, list_table
from voicewright.gui.shared.theme import colours
from voicewright.gui.shared.widgets import button, column, label, row
from voicewright.language.ipa import describe
from voicewright.language.proposal.sounds import SILENT
from voicewright.workflow.language.setup import choices
from voicewright.workflow.language.setup.alphabet import Letter
from voicewright.workflow.language.setup.examples import read_examples

LETTER, SOUNDS, NOTE, COUNT = range(4)


class SoundsStep(Step):
    def __init__(self, answers: Answers) -> None:
        advice = self.tr(
            "Type each letter's sound in IPA, or pick it from the chart. Enter accepts it and goes "
            "to the next letter. Put a space between two sounds."
        )
        super().__init__(answers, self.tr("Sounds"), advice)
        self._rows: list[Letter] = []
        self._before_typing = self.setup.draft.letters
        self.table = list_table(
            [self.tr("Letter"), self.tr("Sound"), "", self.tr("Times")], [70, 95, 75]
        )
        self.table.setAccessibleName(self.tr("Letters and their sounds"))
        self.table.setFixedWidth(330)
        self.table.currentCellChanged.connect(self._on_selected)
        self.table.clicked.connect(self.enter)
        self.table.activated.connect(self.enter)
        self.letter = label()
        self.letter.setFont(larger(self, 1.8))
        self.letter.setMinimumWidth(50)
        self.sounds = QLineEdit(maxLength=40, placeholderText=self.tr("No sound yet"))
        self.sounds.setFont(larger(self, 1.4))
        self.sounds.textEdited.connect(self._store)
        self.sounds.returnPressed.connect(self._accept)
        caption = label(self.tr("&sounds like"))
        caption.setBuddy(self.sounds)
        self.meaning = label(role="muted", wrap=True)
        self.silent_button = button(self.tr("Silent"), partial(self._replace, SILENT))
        self.accept_button = button(self.tr("Accept"), self._accept)
        self.chart = IpaChart()
        self.chart.picked.connect(self._pick)
        self.chart.marked.connect(self._mark)
        self.examples = ExampleTable(answers)
        editor = row(
            self.letter,
            caption,
            (self.sounds, 1),
            (self.meaning, 2),
            self.silent_button,
            self.accept_button,
        )
        right = column(editor, (self.chart, 5), (self.examples, 3), spacing=6)
        self.lay_out((row(self.table, (right, 1), spacing=18), 1))

    @property
    def _current(self) -> Letter | None:
        return self._rows[self.table.currentRow()] if self.table.currentRow() >= 0 else None

    def enter(self) -> None:
        self._on_selected()
        self.sounds.setFocus()

    def refresh(self) -> None:
        old, self._rows = self._rows, self.setup.letters
        self.table.blockSignals(True)
        self.table.setRowCount(len(self._rows))
        for number, letter in enumerate(self._rows):
            if old[number : number + 1] != [letter]:
                for place, item in enumerate(self._cells(letter)):
                    self.table.setItem(number, place, item)
        if self.table.currentRow() < 0:
            self.table.setCurrentCell(0, 0)
        self.table.blockSignals(False)
        for widget in (self.sounds, self.silent_button, self.accept_button, self.chart):
            widget.setEnabled(bool(self._rows))
        self._show_examples()

    def _cells(self, letter: Letter) -> list[QTableWidgetItem]:
        note = cell(self.tr("guess") if letter.is_guess else "", muted=True)
        if letter.sounds is None:
            note = cell(self.tr("unread"))
            note.setForeground(QColor(colours().warning))
        sounds = word_cell(_shown(letter.sounds), self)
        return [
            word_cell(shown_letter(letter.text), self),
            sounds,
            note,
            cell(f"{letter.count:,}", muted=True),
        ]

    def _on_selected(self) -> None:
        letter, self._before_typing = self._current, self.setup.draft.letters
        self.letter.setText(shown_letter(letter.text) if letter else "")
        self.sounds.setText(_shown(letter.sounds) if letter else "")
        self.sounds.selectAll()
        self._show_examples()

    def _show_examples(self) -> None:
        letter, pack = self._current, self.setup.pack
        # The name shows at once that y or j, say, is not the sound that was meant.
        sounds = (letter.sounds or "").split() if letter else []
        ipa = (pack.phones[sound].ipa if sound in pack.phones else sound for sound in sounds)
        self.meaning.setText(" + ".join(filter(None, map(describe, ipa))))
        self.sounds.setAccessibleDescription(self.meaning.text())
        self.examples.show_examples(read_examples(letter.examples if letter else (), pack))

    def _store(self) -> bool:
        """If the typing is refused, the letter has its earlier sound again, not the s of sh."""
        if (letter := self._current) is None:
            return False
        earlier = self.setup.edited(letters=self._before_typing)
        try:
            typed = choices.with_sounds(earlier, letter.text, self.sounds.text())
        except VoicewrightError as error:
            self.answers.change(lambda _: earlier)
            self.answers.problem.emit(str(error))
            return False
        return self.answers.change(lambda _: typed)

    def _accept(self) -> None:
        if self._store():
            self.table.setCurrentCell(min(self.table.currentRow() + 1, len(self._rows) - 1), 0)
            self.enter()

    def _pick(self, sound: str) -> None:
        """A pick replaces the last sound, unless a space has been typed after that."""
        typed = "" if self.sounds.hasSelectedText() else self.sounds.text()
        self._replace(typed[: typed.rfind(" ") + 1] + sound)

    def _mark(self, diacritic: str) -> None:
        self._replace(self.sounds.text().rstrip() + diacritic)

    def _replace(self, typed: str) -> None:
        self.sounds.setText(typed)
        self.sounds.setFocus()
        self._store()


def _shown(sounds: str | None) -> str:
    return "" if sounds is None else sounds or SILENT
