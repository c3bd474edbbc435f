"""Borrowing another language's phone models."""

from PySide6.QtWidgets import QDialog, QWidget

from voicewright.gui.shared.session import Session


class BorrowDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
