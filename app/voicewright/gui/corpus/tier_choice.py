"""The boxes in which the user picks an import's tier and speaker."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from voicewright.formats.text import ALL_SPEAKERS, Ambiguity
from voicewright.gui.shared.writing_systems import isolated


class TierChoice(QWidget):
    """`tier` and `speaker` are None until the user chooses, so each file has its own default."""

    answered = Signal()

    def __init__(self, tier: str | None, speaker: str | None) -> None:
        super().__init__()
        self.tier, self.speaker = tier, speaker
        self.boxes = {"speaker": QComboBox(), "tier": QComboBox()}
        self._form = QFormLayout(self, verticalSpacing=6, horizontalSpacing=14)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.addRow(self.tr("&Speaker"), self.boxes["speaker"])
        self._form.addRow(self.tr("T&ier with the text"), self.boxes["tier"])
        for about, box in self.boxes.items():
            box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.activated.connect(lambda _, about=about: self._answer(about))
        self.show_doubts({})

    def show_doubts(self, doubts: dict[str, Ambiguity]) -> None:
        for about, box in self.boxes.items():
            box.clear()
            if doubt := doubts.get(about):
                for value, sample in doubt.choices:
                    is_all = about == "speaker" and value == ALL_SPEAKERS
                    title = f"{isolated(str(value))}:  {isolated(sample)}"
                    box.addItem(self.tr("All speakers") if is_all else title, value)
                box.setCurrentIndex(box.findData(doubt.chosen))
            self._form.setRowVisible(box, doubt is not None)
        self.setVisible(any(about in doubts for about in self.boxes))

    def reset(self) -> None:
        self.tier = self.speaker = None
        self.show_doubts({})

    def _answer(self, about: str) -> None:
        """A tier belongs to one speaker, so each choice replaces the other."""
        value = self.boxes[about].currentData()
        self.tier, self.speaker = (value, None) if about == "tier" else (None, value)
        self.answered.emit()
