"""The second step: which groups of letters are one letter, and what accents and signs do."""

import unicodedata
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
)

from voicewright.gui.language.setup.step import (
    Answers,
    Step,
    larger,
    shown_letter,
    word_cell,
    word_list,
)
from voicewright.gui.language.tables import cell, list_table
from voicewright.gui.shared.theme import colours
from voicewright.gui.shared.widgets import button, column, label, row
from voicewright.gui.shared.writing_systems import is_right_to_left
from voicewright.language.proposal.signs import SignRole, SignUse
from voicewright.workflow.language.setup import choices

_EXAMPLES = 3
_MAX_ROWS = 200
ROLE, WORDS, SEEN = 1, 2, 3


class AlphabetStep(Step):
    def __init__(self, answers: Answers) -> None:
        advice = self.tr("This is what the studio found in your text. Correct what is wrong.")
        super().__init__(answers, self.tr("Alphabet"), advice)
        self.letters = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.letters.setAccessibleName(self.tr("The alphabet"))
        self.letters.setPlaceholderText(
            self.tr("No letters yet. Give some text in the first step.")
        )
        self.letters.setFont(larger(self, 1.45))
        self.letters.setFixedHeight(2 * self.letters.fontMetrics().lineSpacing() + 40)
        self.groups = list_table([self.tr("One letter"), self.tr("As in")], [100])
        # The style's own box cannot be seen on a dark ground.
        border = f"border: 1px solid {colours().muted}; border-radius: 2px"
        self.groups.setStyleSheet(
            f"::indicator:unchecked {{ width: 12px; height: 12px; {border} }}"
        )
        self.groups.itemChanged.connect(self._on_ticked)
        self.new_letter = QLineEdit(placeholderText=self.tr("Another letter or group"), maxLength=8)
        self.new_letter.setAccessibleName(self.new_letter.placeholderText())
        self.new_letter.returnPressed.connect(self._add_letter)
        self.accents = list_table(
            [self.tr("Accent"), self.tr("It marks"), self.tr("As in")], [130, 180]
        )
        headings = [self.tr("Sign"), self.tr("It is"), self.tr("Said as"), self.tr("As in")]
        self.signs = list_table(headings, [60, 180, 130])
        self.signs.itemChanged.connect(self._on_words)
        self.signs.setEditTriggers(QTableWidget.EditTrigger.AllEditTriggers)
        self._accent_title = label(self.tr("Accents"), "heading")
        titles = (
            label(self.tr("Groups of letters"), "heading"),
            label(self.tr("Punctuation and other signs"), "heading"),
        )
        for table, title in zip(
            (self.groups, self.signs, self.accents), (*titles, self._accent_title), strict=True
        ):
            table.setAccessibleName(title.text())
            table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            table.verticalHeader().setDefaultSectionSize(32)
        adding = row((self.new_letter, 1), button(self.tr("Add"), self._add_letter))
        left = column(titles[0], (self.groups, 1), adding, spacing=6)
        right = column(self._accent_title, (self.accents, 2), titles[1], (self.signs, 3), spacing=6)
        self.lay_out(self.letters, (row((left, 2), (right, 3), spacing=18), 1))
        self._signs: list[str] = []
        self._groups: list[str] = []

    def enter(self) -> None:
        # Unread signs and chosen groups come first, but a row stays put while it is corrected.
        self._signs = choices.signs_of(self.setup)[:_MAX_ROWS]
        self._groups = sorted(self.setup.groups, key=lambda group: group not in self.setup.table)
        self.refresh()
        self.groups.setFocus()

    def refresh(self) -> None:
        used = [letter for letter in self.setup.letters if letter.count]
        common, rare = (
            "   ".join(shown_letter(x.text) for x in used if x.is_rare == is_rare)
            for is_rare in (False, True)
        )
        is_reversed = is_right_to_left(common)
        lines = [common, *[self.tr("Rare:  {}").format(rare)] * bool(rare)]
        self.letters.setPlainText("\u200f" * is_reversed + "\n".join(lines))
        for table, fill in (
            (self.groups, self._fill_groups),
            (self.accents, self._fill_accents),
            (self.signs, self._fill_signs),
        ):
            table.blockSignals(True)
            fill()
            table.blockSignals(False)

    def _fill_groups(self) -> None:
        setup = self.setup
        groups = self._groups = list(dict.fromkeys([*self._groups, *setup.groups]))[:_MAX_ROWS]
        self.groups.setRowCount(len(groups))
        for number, group in enumerate(groups):
            item = word_cell(shown_letter(group), self)
            item.setData(Qt.ItemDataRole.UserRole, group)
            item.setCheckState(
                Qt.CheckState.Checked if group in setup.table else Qt.CheckState.Unchecked
            )
            self.groups.setItem(number, 0, item)
            self.groups.setItem(
                number, 1, cell(word_list(choices.words_with(setup, group, _EXAMPLES)))
            )

    def _on_ticked(self, item: QTableWidgetItem) -> None:
        is_letter = item.checkState() == Qt.CheckState.Checked
        edit = choices.with_letter if is_letter else choices.without_letter
        self.answers.change(partial(edit, letter=item.data(Qt.ItemDataRole.UserRole)))

    def _add_letter(self) -> None:
        if self.answers.change(partial(choices.with_letter, letter=self.new_letter.text())):
            self.new_letter.clear()
            self.groups.scrollToBottom()

    def _fill_accents(self) -> None:
        setup = self.setup
        accents = [accent for accent, _ in setup.survey.accents.most_common(_MAX_ROWS)]
        for widget in (self._accent_title, self.accents):
            widget.setVisible(bool(accents))
        self.accents.setRowCount(len(accents))
        usual = {
            "H": self.tr("High tone"),
            "M": self.tr("Mid tone"),
            "L": self.tr("Low tone"),
            "H+L": self.tr("Falling tone"),
            "L+H": self.tr("Rising tone"),
        }
        titles = {choices.IN_LETTER: self.tr("Another letter"), choices.STRESS: self.tr("Stress")}
        titles |= {
            t: usual.get(t, self.tr("Tone {}").format(t)) for t in choices.tone_choices(setup)
        }
        for number, accent in enumerate(accents):
            name = (
                unicodedata.name(accent, "")
                .removeprefix("COMBINING ")
                .removesuffix(" ACCENT")
                .lower()
            )
            self.accents.setItem(number, 0, cell(f"{shown_letter(accent)}  {name}"))
            box = self._box(self.accents, number, titles, name)
            box.setCurrentIndex(box.findData(choices.accent_role(setup, accent)))
            box.setProperty("subject", accent)
            self.accents.setItem(
                number, 2, cell(word_list(choices.words_with(setup, accent, _EXAMPLES)))
            )

    def _fill_signs(self) -> None:
        titles = {
            SignRole.UNREAD: self.tr("⚠ Not read yet"),
            SignRole.SILENT: self.tr("Not said"),
            SignRole.PAUSE: self.tr("A short pause"),
            SignRole.SENTENCE: self.tr("The end of a sentence"),
            SignRole.QUESTION: self.tr("The end of a question"),
            SignRole.WORDS: self.tr("A word"),
            SignRole.LETTER: self.tr("A letter"),
        }
        self.signs.setRowCount(len(self._signs))
        for number, sign in enumerate(self._signs):
            use = choices.use_of_sign(self.setup, sign)
            self.signs.setItem(number, 0, word_cell(shown_letter(sign), self))
            own = {
                role.value: title
                for role, title in titles.items()
                if role != SignRole.UNREAD or role == use.role
            }
            groups = [group for group in self.setup.table if sign in group]
            if groups and use.role is SignRole.SILENT:
                own[use.role.value] = self.tr("Said only in {}").format(" ".join(groups))
            box = self._box(self.signs, number, own, sign)
            box.setCurrentIndex(box.findData(use.role.value))
            box.setProperty("subject", sign)
            can_be_said = use.role in {SignRole.WORDS, SignRole.UNREAD}
            self.signs.setItem(number, WORDS, cell(use.words, editable=can_be_said))
            self.signs.setItem(
                number, SEEN, cell(word_list(self.setup.survey.in_context(sign, _EXAMPLES)))
            )

    def _box(
        self, table: QTableWidget, number: int, titles: dict[str, str], name: str
    ) -> QComboBox:
        """Return the row's list of choices. It outlives a refresh, and so keeps the focus."""
        box = table.cellWidget(number, ROLE)
        if not isinstance(box, QComboBox):
            box = _Choice()
            box.activated.connect(partial(self._on_chosen, table, number, box))
            table.setCellWidget(number, ROLE, box)
        box.clear()
        for value, title in titles.items():
            box.addItem(title, value)
        box.setAccessibleName(name)
        return box

    def _on_chosen(self, table: QTableWidget, number: int, box: QComboBox, _: int) -> None:
        subject, role = box.property("subject"), box.currentData()
        if table is self.accents:
            self.answers.change(partial(choices.with_accent, accent=subject, role=role))
        elif role != SignRole.UNREAD:
            self.answers.change(
                partial(choices.with_sign, sign=subject, use=SignUse(SignRole(role)))
            )
            if role == SignRole.WORDS:
                table.setCurrentCell(number, WORDS)

    def _on_words(self, item: QTableWidgetItem) -> None:
        use = SignUse(SignRole.WORDS, " ".join(item.text().split()))
        self.answers.change(partial(choices.with_sign, sign=self._signs[item.row()], use=use))


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # The wheel scrolls the table, and must not change an answer on the way.
