"""Asking for the details that a shared voice carries."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from voicewright.errors import VoicewrightError
from voicewright.formats.voice_details import LONGEST_LINE, LONGEST_NAME, UNKNOWN_LANGUAGE
from voicewright.formats.voice_folder import StoredVoice
from voicewright.gui.shared.notice import report_errors
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.widgets import Dialog, MessageLabel, button, column, label, row
from voicewright.workflow.voices.details import give_details, stated_details


class DetailsDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, voice: StoredVoice) -> None:
        super().__init__(parent, self.tr("About the voice"))
        self._session, self._voice = session, voice
        details = stated_details(session.project, voice)
        self.name = QLineEdit(details.name, maxLength=LONGEST_NAME)
        self.language = QLineEdit("" if details.language == UNKNOWN_LANGUAGE else details.language)
        self.language.setPlaceholderText(self.tr("Its ISO 639 code, such as ur or mdw"))
        self.speaker = QLineEdit(details.speaker, maxLength=LONGEST_LINE)
        self.speaker.setPlaceholderText(self.tr("A name, or “Anonymous”, as the speaker wishes"))
        self._licences = {
            "CC BY 4.0": self.tr("Anyone may use it for anything, with credit."),
            "CC BY-SA 4.0": self.tr("Anyone may use it with credit. Changes keep this licence."),
            "CC BY-NC 4.0": self.tr("Anyone may use it with credit, but not to make money."),
            "CC0 1.0": self.tr("Anyone may use it for anything, even without credit."),
            "All rights reserved": self.tr("Nobody may use it or pass it on without permission."),
        }
        self.licence = QComboBox(editable=True)
        self.licence.addItems(list(self._licences))
        self._meaning = label(role="muted")
        self.licence.currentTextChanged.connect(self._explain_licence)
        self.licence.setCurrentIndex(-1)
        self.licence.setEditText(details.licence)
        self.agreed = QCheckBox(self.tr("The speaker has &agreed to this voice being shared"))
        self.agreed.setChecked(details.consent is not None)
        self.how = QLineEdit(details.consent.note if details.consent else "")
        self.how.setMaxLength(LONGEST_LINE)
        self.how.setPlaceholderText(self.tr("Such as: signed a form on 3 May 2026"))
        self.how.setEnabled(self.agreed.isChecked())
        self.agreed.toggled.connect(self.how.setEnabled)
        form = QFormLayout(verticalSpacing=10, horizontalSpacing=14)
        form.addRow(self.tr("&Name of the voice"), self.name)
        form.addRow(self.tr("Lan&guage code"), self.language)
        form.addRow(self.tr("S&peaker's credit"), self.speaker)
        form.addRow(self.tr("&Licence"), self.licence)
        form.addRow("", self._meaning)
        form.addRow("", self.agreed)
        form.addRow(self.tr("&How they agreed"), self.how)
        self.problem = MessageLabel()
        self.save_button = button(self.tr("&Save"), self._save, "primary", default=True)
        about = self.tr(
            "These go with the voice, and anyone who gets it can read them. The project keeps them "
            "for next time. A voice can be made to say anything, so tell the speaker that."
        )
        actions = row(None, button(self.tr("Cancel"), self.reject), self.save_button)
        parts = label(about, wrap=True), form, self.problem, None, actions
        self.setLayout(column(*parts, margin=20, spacing=16))
        self.setMinimumWidth(620)

    def _explain_licence(self, licence: str) -> None:
        self._meaning.setText(self._licences.get(licence, self.tr("Choose one, or type your own.")))

    def _save(self) -> None:
        with report_errors(self.problem.show_message):
            how = self.how.text().strip() if self.agreed.isChecked() else ""
            if not self.name.text().strip():
                self.name.setFocus()
                raise VoicewrightError(self.tr("Give the voice a name."))
            if self.agreed.isChecked() and not how:
                self.how.setFocus()
                raise VoicewrightError(self.tr("Say how the speaker agreed, and when."))
            give_details(
                self._session.project,
                self._voice,
                name=self.name.text(),
                language=self.language.text(),
                speaker=self.speaker.text(),
                licence=self.licence.currentText(),
                consent=how,
            )
            self.accept()
