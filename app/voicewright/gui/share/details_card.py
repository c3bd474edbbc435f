"""The details that the chosen voice will carry."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QFrame, QLabel, QSizePolicy

from voicewright.formats.voice_details import UNKNOWN_LANGUAGE, VoiceDetails
from voicewright.gui.shared.widgets import button, column, label, row
from voicewright.gui.shared.writing_systems import isolated


class DetailsCard(QFrame):
    def __init__(self, edit: Callable[[], object]) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.edit_button = button(self.tr("&Change…"), edit, "quiet")
        titles = {
            "name": self.tr("Name"),
            "language": self.tr("Language"),
            "speaker": self.tr("Speaker"),
            "licence": self.tr("Licence"),
            "consent": self.tr("Consent"),
        }
        self.values: dict[str, QLabel] = {}
        form = QFormLayout(verticalSpacing=3, horizontalSpacing=18)
        for key, title in titles.items():
            value = self.values[key] = label(wrap=True)
            value.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute)
            value.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            form.addRow(label(title, "muted"), value)
        heading = row(label(self.tr("About the voice"), "heading"), None, self.edit_button)
        self.setLayout(column(heading, form, margin=14, spacing=6))

    def show_details(self, details: VoiceDetails) -> None:
        texts = {
            "name": details.name,
            "language": "" if details.language == UNKNOWN_LANGUAGE else details.language,
            "speaker": details.speaker,
            "licence": details.licence,
            "consent": details.consent.note if details.consent else "",
        }
        for key, text in texts.items():
            value = self.values[key]
            value.setText(isolated(text) if text else self.tr("Not given"))
            value.setProperty("role", "" if text else "warning")
            value.style().unpolish(value)
            value.style().polish(value)
