"""The voice's analysis and pitch settings."""

from PySide6.QtWidgets import QDialog, QWidget

from voicewright.gui.shared.session import Session


class SettingsDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
