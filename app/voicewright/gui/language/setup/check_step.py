"""The last step: what is still unread, and a sentence to try."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from voicewright.gui.language.setup.examples import ExampleTable
from voicewright.gui.language.setup.step import Answers, Step, larger, shown_letter, word_cell
from voicewright.gui.language.tables import cell, list_table
from voicewright.gui.shared.widgets import MessageLabel, column, label, row
from voicewright.language.unread import Readability
from voicewright.workflow.language.setup.examples import read_sentence

_MAX_ROWS = 200
ALPHABET, SOUNDS, NUMBERS = 1, 2, 5


class CheckStep(Step):
    step_wanted = Signal(int)

    def __init__(self, answers: Answers) -> None:
        advice = self.tr(
            "Finish to make this the project's language. You can come back at any time."
        )
        super().__init__(answers, self.tr("Check"), advice)
        self.verdict, self.needs = label(role="heading", wrap=True), MessageLabel()
        self.unread = list_table(
            [self.tr("Still unread"), self.tr("Times"), self.tr("To mend it, click")], [150, 70]
        )
        self.unread.setAccessibleName(self.tr("Still unread"))
        self._steps: list[int] = []
        for signal in (self.unread.clicked, self.unread.activated):
            signal.connect(lambda index: self.step_wanted.emit(self._steps[index.row()]))
        self.sentence = QLineEdit(maxLength=600, placeholderText=self.tr("Type a sentence"))
        self.sentence.setFont(larger(self, 1.15))
        self.sentence.textEdited.connect(self._read_sentence)
        caption = label(self.tr("&Try it"), "heading")
        caption.setBuddy(self.sentence)
        self.examples = ExampleTable(answers, self.tr("Word"))
        right = column(row(caption, (self.sentence, 1)), (self.examples, 1))
        left = column(self.verdict, (self.unread, 1))
        self.lay_out(self.needs, (row((left, 1), (right, 1), spacing=18), 1))

    def enter(self) -> None:
        self.sentence.setFocus()

    def refresh(self) -> None:
        needs = list(self.setup.pack.advice)
        if self.answers.is_aligned and self.setup.changes:
            needs.append(
                self.tr(
                    "The next build will align the recordings again. Your labels and voices stay."
                )
            )
        self.needs.show_message(" ".join(needs))
        if not self.sentence.text():
            self.sentence.setText(self.setup.example)
        self._read_sentence()

    def _read_sentence(self) -> None:
        setup = self.setup
        self.examples.show_examples(read_sentence(self.sentence.text(), setup.pack, setup.lexicon))

    def show_readability(self, text: Readability) -> None:
        found = text.commonest(_MAX_ROWS)
        if not text.total:
            self.verdict.setText(self.tr("There is no text to check. Give some in the first step."))
        elif not found:
            self.verdict.setText(self.tr("All of the text can be read."))
        elif text.is_enough:
            self.verdict.setText(self.tr("The text can be read, but for a few words and signs."))
        else:
            self.verdict.setText(self.tr("Part of the text cannot be read yet."))
        remedies = {
            ALPHABET: self.tr("Alphabet: say what the sign is"),
            SOUNDS: self.tr("Sounds: a letter has none"),
            NUMBERS: self.tr("Numbers: words are missing"),
        }
        self._steps = [_step_for(word) for word in found]
        self.unread.setRowCount(len(found))
        for number, (word, count) in enumerate(found.items()):
            cells = (
                word_cell(shown_letter(word), self),
                cell(f"{count:,}"),
                cell(remedies[self._steps[number]], muted=True),
            )
            for place, item in enumerate(cells):
                self.unread.setItem(number, place, item)


def _step_for(unread: str) -> int:
    if unread in {"-", "−"} or any(map(str.isdecimal, unread)):
        return NUMBERS
    return SOUNDS if len(unread) > 1 or unread.isalpha() else ALPHABET
