"""A field for a file or a folder, typed or browsed for."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QLineEdit, QWidget

from voicewright.gui.shared.widgets import button, row


class PathField(QWidget):
    """`files` is a name filter that allows files, and `folders` allows a folder."""

    def __init__(self, hint: str = "", *, files: str = "", folders: bool = False) -> None:
        super().__init__()
        self._filter = files
        self.edit = QLineEdit(placeholderText=hint)
        layout = row((self.edit, 1), spacing=6)
        if folders:
            layout.addWidget(button(self.tr("Folder…"), self._browse_folders))
        if files:
            layout.addWidget(button(self.tr("File…"), self._browse_files))
        self.setLayout(layout)
        self.setFocusProxy(self.edit)

    def path(self) -> Path | None:
        # Windows' "Copy as path" adds the quotes.
        text = self.edit.text().strip().strip('"')
        if text.startswith(("~/", "~\\")):
            return Path.home() / text[2:]
        return Path(text) if text else None

    def set_path(self, path: Path | None) -> None:
        self.edit.setText(str(path or ""))

    def _browse_folders(self) -> None:
        self._take(QFileDialog.getExistingDirectory(self, dir=self.edit.text()))

    def _browse_files(self) -> None:
        kinds = f"{self._filter};;{self.tr('All files')} (*)"
        self._take(QFileDialog.getOpenFileName(self, dir=self.edit.text(), filter=kinds)[0])

    def _take(self, chosen: str) -> None:
        if chosen:
            self.set_path(Path(chosen))
