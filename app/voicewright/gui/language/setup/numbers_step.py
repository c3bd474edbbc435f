"""The sixth step: number words, from examples."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QLineEdit

from voicewright.gui.language.setup.step import Answers, Step, larger, word_cell
from voicewright.gui.language.tables import cell, list_table
from voicewright.gui.shared.notice import report_errors
from voicewright.gui.shared.widgets import button, column, combo_box, frame, label, row
from voicewright.gui.shared.writing_systems import isolated
from voicewright.workflow.language.setup.numbers import NumberInterview, parse_number


def _digits(number: int) -> str:
    """A comma or a full stop would mean different things to different readers."""
    return f"{number:,}".replace(",", "\N{NARROW NO-BREAK SPACE}" * (number > 9999))


class NumbersStep(Step):
    def __init__(self, answers: Answers) -> None:
        super().__init__(answers, self.tr("Numbers"), "")
        self.asked = 0
        self._rows: list[int] = []
        self.number, self.hint = label(role="title"), label(role="muted", wrap=True)
        self.words = QLineEdit()
        self.words.setFont(larger(self, 1.4))
        self.words.returnPressed.connect(self._accept)
        self.accept_button = button(self.tr("Accept"), self._accept)
        self.skip_button = button(self.tr("Skip"), self._skip)
        self.progress, self.understood = label(role="muted", wrap=True), label(wrap=True)
        self.learn_button = button(
            self.tr("Replace the pack's numbers with my examples"), self._learn
        )
        question = column(
            row(self.number, (self.hint, 1), spacing=16),
            self.words,
            row((self.progress, 1), self.skip_button, self.accept_button),
            margin=14,
        )
        self.other = QLineEdit(placeholderText=self.tr("Type it in digits, and press Enter"))
        self.other.returnPressed.connect(self._ask_other)
        self.signs = {"point": QLineEdit(maxLength=60), "minus": QLineEdit(maxLength=60)}
        self.separators = combo_box(
            {
                ".,": "1,500.25",
                ",. ": "1.500,25",
                ", ": "1 500,25",
                ". ": "1 500.25",
                ".'": "1'500.25",
            }
        )
        self.separators.activated.connect(self._on_separators)
        form = QFormLayout(verticalSpacing=6, horizontalSpacing=14)
        form.addRow(self.tr("&Try any number"), self.other)
        form.addRow(self.tr("Numbers are &written"), self.separators)
        form.addRow(self.tr("The word for the decimal &point"), self.signs["point"])
        form.addRow(self.tr("The word for &minus"), self.signs["minus"])
        for field in self.signs.values():
            field.editingFinished.connect(self.leave)
        self.table = list_table([self.tr("Number"), self.tr("Your answers")], [110])
        self.table.setAccessibleName(self.tr("Your answers"))
        self.table.clicked.connect(lambda index: self._ask(self._rows[index.row()]))
        self.table.activated.connect(lambda index: self._ask(self._rows[index.row()]))
        self.forget_button = button(self.tr("Forget this answer"), self._forget, "quiet")
        left = column(
            frame(question, "card"), self.understood, row(self.learn_button, None), None, form
        )
        right = column((self.table, 1), row(None, self.forget_button), spacing=4)
        self.lay_out((row((left, 5), (right, 4), spacing=18), 1))

    @property
    def _interview(self) -> NumberInterview:
        return self.setup.numbers

    def enter(self) -> None:
        numbers, typed = self.setup.base.numbers, self.setup.draft.numbers
        self.signs["point"].setText(typed.get("point", numbers.point_words))
        self.signs["minus"].setText(typed.get("minus", numbers.minus_words))
        written = typed.get("decimal", numbers.decimal) + typed.get("group", numbers.group)
        fitting = (
            n
            for n in range(self.separators.count())
            if self.separators.itemData(n)[:2] == written[:2]
        )
        self.separators.setCurrentIndex(next(fitting, -1))
        self._ask_next()

    def leave(self) -> None:
        typed = {
            key: " ".join(field.text().split())
            for key, field in self.signs.items()
            if field.isModified()
        }
        if typed.items() - self.setup.draft.numbers.items():
            self._change(lambda: {"numbers": self.setup.draft.numbers | typed})

    def refresh(self) -> None:
        interview = self._interview
        self.advice.setText(
            self.tr(
                "Type each number in words. The studio learns the pattern and begins to guess: "
                "press Enter if a guess is right, or correct it."
            )
            if interview.is_learning
            else self.tr(
                "The pack already reads numbers. Press Enter if one is right, or correct it. A "
                "correction holds for that number alone."
            )
        )
        self.learn_button.setVisible(not interview.is_learning)
        self._rows = sorted(interview.answers)
        self.table.setRowCount(len(self._rows))
        for place, number in enumerate(self._rows):
            self.table.setItem(place, 0, cell(_digits(number)))
            self.table.setItem(place, 1, word_cell(isolated(interview.answers[number]), self))
        left = len(interview.questions)
        self.progress.setText(
            self.tr("At least {} to go.").format(left)
            if left
            else self.tr("That is enough. Check more if you like.")
        )
        self.understood.setText("\n".join(self._findings()))

    def _findings(self) -> list[str]:
        grammar = self._interview.grammar
        if not self._interview.is_learning or grammar.limit < 2:
            return []
        found = [self.tr("Numbers up to {} can be read.").format(_digits(grammar.limit - 1))]
        found += [self.tr("Some tens are counted in twenties.")] * grammar.counts_in_twenties
        found += [self.tr("Units come before tens.")] * grammar.units_first
        if grammar.scales:
            scales = "  ·  ".join(_digits(scale.value) for scale in grammar.scales)
            found.append(self.tr("Counted words:  {}").format(scales))
        return found

    def _ask_next(self) -> None:
        self._ask(next(iter(self._interview.questions), None))

    def _ask(self, number: int | None) -> None:
        interview = self._interview
        self.asked = number = interview.another() if number is None else number
        guess, is_answered = interview.guess(number), number in interview.answers
        self.number.setText(_digits(number))
        hint = self.tr("Is this right?") if guess else self.tr("How is it said?")
        self.hint.setText(self.tr("Your answer, which you can change") if is_answered else hint)
        self.forget_button.setVisible(is_answered)
        self.words.setAccessibleName(self.tr("{} in words").format(number))
        self.words.setText(guess)
        self.words.selectAll()
        self.words.setFocus(Qt.FocusReason.OtherFocusReason)

    def _ask_other(self) -> None:
        with report_errors(self.answers.problem.emit):
            self._ask(parse_number(self.other.text()))
            self.other.clear()

    def _change(self, changes: Callable[[], dict[str, Any]]) -> bool:
        # Writing the rules takes a moment, so the pack is not tried after each number.
        return self.answers.change(lambda setup: setup.edited(**changes()), check=False)

    def _accept(self) -> None:
        number = self.asked
        if self._change(lambda: self._interview.answer(number, self.words.text())):
            self.table.scrollTo(self.table.model().index(self._rows.index(number), 0))
            self._ask_next()

    def _skip(self) -> None:
        self._change(lambda: self._interview.skip(self.asked))
        self._ask_next()

    def _forget(self) -> None:
        self._change(lambda: self._interview.forget(self.asked))
        self._ask_next()

    def _learn(self) -> None:
        self._change(self._interview.start_learning)
        self._ask_next()

    def _on_separators(self) -> None:
        written = self.separators.currentData()
        self.answers.answer(
            numbers=self.setup.draft.numbers | {"decimal": written[0], "group": written[1:]}
        )
