"""Editing the project's changes to its language pack as TOML, beside the whole pack."""

from contextlib import suppress

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from voicewright.errors import VoicewrightError
from voicewright.gui.shared.notice import report_errors
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.widgets import Dialog, LayoutItem, button, column, label, row
from voicewright.language.pack import pack_text
from voicewright.workflow.language.packs import put_pack


class PackDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, self.tr("Language pack"))
        self._session = session
        self.text = QPlainTextEdit(placeholderText='[abbreviations]\n"Dr." = "doctor"')
        with suppress(VoicewrightError):
            self.text.setPlainText(session.project.own_pack_text())
        whole = QPlainTextEdit(pack_text(session.status.pack), readOnly=True)
        sides: list[LayoutItem] = []
        for title, box in (
            (self.tr("Your changes"), self.text),
            (self.tr("The whole pack as it stands, to copy from"), whole),
        ):
            box.setAccessibleName(title)
            box.setTabChangesFocus(True)
            box.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
            sides.append((column(label(title, "muted"), box, spacing=4), 1))
        self.problem = label(role="warning", wrap=True)
        self.save_button = button(self.tr("Save"), self._save, "primary")
        buttons = row((self.problem, 1), button(self.tr("Cancel"), self.reject), self.save_button)
        self.setLayout(column((row(*sides), 1), buttons, margin=16))
        self.resize(980, 580)

    def _save(self) -> None:
        with report_errors(self.problem.setText):
            put_pack(self._session.project, self.text.toPlainText())
            self.accept()
            self._session.refresh()
