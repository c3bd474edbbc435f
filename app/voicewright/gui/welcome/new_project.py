"""The dialog that makes a project."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QLineEdit, QWidget

from voicewright.errors import VoicewrightError
from voicewright.formats.files import safe_stem
from voicewright.gui.shared.parts import button, column, label, row
from voicewright.gui.shared.path_field import PathField
from voicewright.language.pack import shipped_packs
from voicewright.project.project import Project

_FOR_ANY = {"letters", "phones", "discover"}


class NewProjectDialog(QDialog):
    created = Signal(Path)

    def __init__(self, parent: QWidget, location: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("New project"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.name = QLineEdit(self.tr("My voice"))
        self.name.selectAll()
        self.location = PathField(folders=True)
        self.location.set_path(location)
        self.language = QComboBox()
        # Languages by name, and after them the ways to work with any other.
        packs = sorted(shipped_packs().items(), key=lambda p: (p[0] in _FOR_ANY, p[1]))
        for code, name in packs:
            self.language.addItem(name, code)
        self.language.addItem(self.tr("From a language pack file"), "")
        self.language.setCurrentIndex(self.language.findData("en"))
        self.pack = PathField(files=self.tr("Language packs") + " (*.toml)")
        self._advice, self.problem = (
            label(role="muted", wrap=True),
            label(role="warning", wrap=True),
        )
        self.create_button = button(self.tr("Create"), self._create, "primary")
        self.create_button.setDefault(True)

        self._form = QFormLayout(verticalSpacing=10, horizontalSpacing=14)
        self._form.addRow(self.tr("&Name"), self.name)
        self._form.addRow(self.tr("&Keep it in"), self.location)
        self._form.addRow(self.tr("&Language"), self.language)
        self._form.addRow(self.tr("&Pack"), self.pack)
        self._form.addRow("", self._advice)
        buttons = row(None, button(self.tr("Cancel"), self.reject), self.create_button)
        self.setLayout(column(self._form, self.problem, None, buttons, margin=20))
        self.setMinimumSize(580, 300)
        self.language.currentIndexChanged.connect(self._explain)
        self._explain()

    def _explain(self) -> None:
        code = self.language.currentData()
        self._form.setRowVisible(self.pack, not code)
        advice = {
            "": self.tr("A pack describes a language's phones and rules."),
            "letters": self.tr(
                "For any language whose spelling is close to its sounds. You can add rules later."
            ),
            "ar": self.tr("Text should have its diacritics. It may also be in Buckwalter."),
            "ur": self.tr("Text may be in Urdu script or in CISAMPA."),
            "raj": self.tr("This uses Hindi's rules, and has not been checked on Rajasthani."),
            "phones": self.tr(
                "For any language. The phones come from your labels or your lexicon."
            ),
        }
        self._advice.setText(advice.get(code, self.tr("You need only recordings and their text.")))

    def _create(self) -> None:
        location, pack = self.location.path(), self.pack.path()
        language = self.language.currentData() or str(pack or "")
        if not self.name.text().strip() or location is None or not language:
            self.problem.setText(self.tr("Fill in every field."))
            return
        folder = location / safe_stem(self.name.text())
        try:
            Project.create(folder, language).close()
        except VoicewrightError as error:
            self.problem.setText(str(error))
            return
        self.accept()
        self.created.emit(folder)
