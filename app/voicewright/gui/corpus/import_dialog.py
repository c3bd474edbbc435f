"""The dialog that says what to import."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QFormLayout, QWidget

from voicewright.gui.shared.parts import button, column, label, row
from voicewright.gui.shared.path_field import PathField
from voicewright.workflow.importing import ImportRequest


class ImportDialog(QDialog):
    """`needs_phones` unfolds labels and lexicon, for a language that cannot do without one."""

    chosen = Signal(ImportRequest)

    def __init__(self, parent: QWidget, start: ImportRequest | None, *, needs_phones: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Import recordings"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._start = start or ImportRequest(Path())
        lists = self.tr("Lists") + " (*.txt *.csv *.tsv *.xlsx *.data *.dict *.dic)"
        self.audio = PathField(self.tr("A folder of WAV, FLAC or MP3 files"), folders=True)
        self.text = PathField(self.tr("Leave empty if each text is beside its audio"), files=lists)
        self.labels = PathField(
            self.tr("TextGrids, HTK or Festival labels, or an MLF"),
            files=self.tr("Master label files") + " (*.mlf)",
            folders=True,
        )
        self.checked = QCheckBox(self.tr("A person has &checked their times: keep them"))
        self.lexicon = PathField(self.tr("A word and its phones on each line"), files=lists)
        self.encoding = QComboBox()
        for title, encoding in (
            (self.tr("Unicode, or else guess"), None),
            (self.tr("Arabic and Urdu (Windows-1256)"), "cp1256"),
            (self.tr("Western (Windows-1252)"), "cp1252"),
            (self.tr("Central European (Windows-1250)"), "cp1250"),
            (self.tr("Cyrillic (Windows-1251)"), "cp1251"),
        ):
            self.encoding.addItem(title, encoding)
        self.problem = label(role="warning", wrap=True)
        self.import_button = button(self.tr("Import"), self._accept, "primary")
        self.import_button.setDefault(True)
        self._more = button(
            self.tr("Labels, lexicon and encoding…"), lambda: self._unfold(True), "quiet"
        )

        self._form = QFormLayout(verticalSpacing=10, horizontalSpacing=14)
        self._form.addRow(self.tr("&Recordings"), self.audio)
        if self._start.only:
            only = self.tr("Only the {} items that you dropped.").format(len(self._start.only))
            self._form.addRow("", label(only, "muted"))
        self._form.addRow(self.tr("&Text"), self.text)
        layouts = self.tr("One recording to a line, such as “name|text”, or a spreadsheet.")
        self._form.addRow("", label(layouts, "muted"))
        self._form.addRow(self.tr("&Labels"), self.labels)
        self._form.addRow("", self.checked)
        self._form.addRow(self.tr("Le&xicon"), self.lexicon)
        self._form.addRow(self.tr("&Encoding"), self.encoding)
        buttons = row(self._more, None, button(self.tr("Cancel"), self.reject), self.import_button)
        self.setLayout(column(self._form, self.problem, None, buttons, margin=20))
        self.setMinimumWidth(700)
        if start is not None:
            self._fill(start)
        given = self._start
        self._unfold(
            needs_phones or any((given.labels, given.checked, given.lexicon, given.encoding))
        )

    def _fill(self, request: ImportRequest) -> None:
        self.audio.set_path(request.audio)
        self.text.set_path(request.text)
        self.labels.set_path(request.labels)
        self.lexicon.set_path(request.lexicon)
        self.checked.setChecked(request.checked)
        self.encoding.setCurrentIndex(max(self.encoding.findData(request.encoding), 0))

    def _unfold(self, unfolded: bool) -> None:
        for field in (self.labels, self.checked, self.lexicon, self.encoding):
            self._form.setRowVisible(field, unfolded)
        self._more.setVisible(not unfolded)

    def _accept(self) -> None:
        audio, text, labels, lexicon = (
            f.path() for f in (self.audio, self.text, self.labels, self.lexicon)
        )
        missing = [path for path in (audio, text, labels, lexicon) if path and not path.exists()]
        if audio is None:
            self.problem.setText(self.tr("Choose the folder that holds the recordings."))
        elif missing:
            self.problem.setText(self.tr("{} does not exist. Check its name.").format(missing[0]))
        else:
            only = self._start.only if audio == self._start.audio else ()
            checked, encoding = self.checked.isChecked(), self.encoding.currentData()
            self.accept()
            self.chosen.emit(ImportRequest(audio, text, labels, checked, lexicon, encoding, only))
