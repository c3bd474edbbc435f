"""The editor's small dialogs. None of them blocks: each acts when it is accepted."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QGridLayout,
    QListWidget,
    QPlainTextEdit,
    QScrollArea,
    QSpinBox,
    QWidget,
)

from voicewright.formats.tiers import Interval
from voicewright.gui.edit.plots import Plots
from voicewright.gui.shared.widgets import Part, column, frame, label
from voicewright.workflow.state.aligner_states import MOST_STATES, USUAL_STATES


class Form(QDialog):
    """Advice, some fields, and a button named for what it does."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(460)

    def ask(self, advice: str, body: Part, verb: str, action: Callable[[], object]) -> None:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.confirm = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.confirm.setProperty("role", "primary")
        self.confirm.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(action)
        self.setLayout(column(label(advice, "muted", wrap=True), body, buttons, margin=16))
        self.open()


class PronunciationDialog(Form):
    def __init__(
        self, parent: QWidget, word: str, ways: Sequence[str], then: Callable[[str], object]
    ) -> None:
        super().__init__(parent, word)
        self.phones = QComboBox(editable=True)
        self.phones.setAccessibleName(self.tr("Phones"))
        self.phones.setCompleter(None)  # type: ignore[arg-type]
        self.phones.addItems(list(ways))
        advice = self.tr("Choose how “{}” was said here, or type its phones with spaces between.")
        self.ask(
            advice.format(word),
            self.phones,
            self.tr("Realign"),
            lambda: then(self.phones.currentText()),
        )
        self.phones.setFocus()


class TextDialog(Form):
    def __init__(self, parent: QWidget, text: str, then: Callable[[str], object]) -> None:
        super().__init__(parent, QCoreApplication.translate("TextDialog", "Correct the text"))
        self.text = QPlainTextEdit(text, tabChangesFocus=True)
        self.text.setProperty("role", "large")
        self.text.setAccessibleName(self.tr("Text"))
        advice = self.tr(
            "Type what was said. Only the words that change, and their neighbours, move."
        )
        self.ask(advice, self.text, self.tr("Realign"), lambda: then(self.text.toPlainText()))
        self.text.setFocus()


class SentencesDialog(Form):
    def __init__(
        self, parent: QWidget, sentences: Sequence[Interval], then: Callable[[], object]
    ) -> None:
        super().__init__(
            parent, QCoreApplication.translate("SentencesDialog", "Cut into sentences")
        )
        self.sentences = QListWidget()
        self.sentences.addItems(
            [f"{int(a // 60)}:{a % 60:04.1f}\t{text}" for a, _, text in sentences]
        )
        advice = self.tr(
            "Each of these {} sentences becomes a recording. The long one is kept, but left out "
            "of the voice."
        )
        self.resize(700, 480)
        self.ask(advice.format(len(sentences)), self.sentences, self.tr("Cut"), then)


class StatesDialog(Form):
    def __init__(
        self,
        parent: QWidget,
        phones: Sequence[str],
        states: dict[str, int],
        then: Callable[[dict[str, int]], object],
    ) -> None:
        super().__init__(parent, QCoreApplication.translate("StatesDialog", "States of each phone"))
        self.counts: dict[str, QSpinBox] = {}
        grid = QGridLayout()
        for number, phone in enumerate(phones):
            self.counts[phone] = QSpinBox(
                minimum=1, maximum=MOST_STATES, value=states.get(phone, USUAL_STATES)
            )
            self.counts[phone].setAccessibleName(phone)
            grid.addWidget(label(phone), number // 6, 2 * (number % 6), Qt.AlignmentFlag.AlignRight)
            grid.addWidget(self.counts[phone], number // 6, 2 * (number % 6) + 1)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setWidget(frame(grid))
        advice = self.tr(
            "A phone lasts at least 10 ms for each state. Give fewer to bursts and taps, and more "
            "to diphthongs. The next alignment uses them."
        )
        self.resize(680, 440)
        self.ask(
            advice,
            scroll,
            self.tr("Set"),
            lambda: then({p: box.value() for p, box in self.counts.items()}),
        )


class DisplayDialog(QDialog):
    """Changes show at once."""

    def __init__(self, parent: QWidget, plots: Plots) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Spectrogram and tracks"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._plots, form = plots, QFormLayout()
        self.fields: dict[str, QDoubleSpinBox] = {}
        for name, title, low, high, step in (
            ("window_ms", self.tr("Window (ms)"), 1, 40, 1),
            ("range_db", self.tr("Dynamic range (dB)"), 20, 100, 5),
            ("top_hz", self.tr("Highest frequency (Hz)"), 1000, 8000, 500),
        ):
            self.fields[name] = QDoubleSpinBox(
                minimum=low, maximum=high, singleStep=step, decimals=0
            )
            self.fields[name].setValue(getattr(plots.settings, name))
            self.fields[name].valueChanged.connect(self._apply)
            form.addRow(title, self.fields[name])
        self.pitch, self.intensity = QCheckBox(self.tr("Pitch")), QCheckBox(self.tr("Intensity"))
        for box, shown in (
            (self.pitch, plots.shows_pitch),
            (self.intensity, plots.shows_intensity),
        ):
            box.setChecked(shown)
            box.toggled.connect(self._apply)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        advice = label(self.tr("5 ms shows formants and pulses; 30 ms shows harmonics."), "muted")
        self.setLayout(column(advice, form, self.pitch, self.intensity, buttons, margin=16))
        self.show()

    def _apply(self) -> None:
        plots, values = self._plots, {name: field.value() for name, field in self.fields.items()}
        plots.settings = replace(plots.settings, **values)
        plots.shows_pitch, plots.shows_intensity = (
            self.pitch.isChecked(),
            self.intensity.isChecked(),
        )
        plots.redraw()
