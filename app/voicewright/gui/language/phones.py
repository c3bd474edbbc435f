"""The phone table."""

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtWidgets import QLineEdit, QTableWidgetItem, QWidget

from voicewright.errors import VoicewrightError
from voicewright.gui.language.tables import cell, list_table
from voicewright.gui.shared.notice import report_errors
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.widgets import MessageLabel, button, column, label, row
from voicewright.language.ipa import features_of
from voicewright.workflow.language.packs import own_keys, put_phone, reset_phone

NAME, IPA, OWN_FEATURES, FEATURES = range(4)


class PhonesTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._changed: set[str] = set()
        headings = [self.tr("Phone"), self.tr("IPA"), self.tr("Added features")]
        self.table = list_table([*headings, self.tr("Features from the IPA")], [100, 80, 260])
        self.table.setAccessibleName(self.tr("Phones"))
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)
        self.table.itemChanged.connect(self._edit)
        self.table.currentCellChanged.connect(self._update_buttons)
        self.name = QLineEdit(placeholderText=self.tr("Name"))
        self.ipa = QLineEdit(placeholderText=self.tr("IPA"))
        for field in (self.name, self.ipa):
            field.setFixedWidth(90)
            field.setAccessibleName(field.placeholderText())
            field.returnPressed.connect(self._add)
        self.add_button = button(self.tr("Add phone"), self._add)
        self.reset_button = button(self.tr("Undo my change"), self._reset)
        self.problem = MessageLabel()
        hint = label(self.tr("Double-click an IPA symbol or added features to edit."), "muted")
        controls = row((hint, 1), self.reset_button, self.name, self.ipa, self.add_button)
        self.setLayout(column(controls, self.problem, (self.table, 1), margin=10, spacing=8))

    def refresh(self) -> None:
        phones, accent = self._session.status.pack.phones, self._session.status.pack.accent
        try:
            self._changed = set(own_keys(self._session.project).get("phones", ()))
        except VoicewrightError:
            self._changed = set()  # The session has reported the broken file.
        with QSignalBlocker(self.table):
            self.table.setRowCount(len(phones))
            for number, (name, entry) in enumerate(phones.items()):
                note = self.tr("Locally [{}].  ").format(accent[name]) if name in accent else ""
                cells = (
                    cell(name),
                    cell(entry.ipa, editable=True),
                    cell(" ".join(entry.features), editable=True),
                    cell(note + " ".join(sorted(features_of(entry.ipa))), muted=True),
                )
                for section, item in enumerate(cells):
                    item.setToolTip(item.text())
                    self.table.setItem(number, section, item)
        self._update_buttons()

    def _text(self, number: int, section: int) -> str:
        item = self.table.item(number, section)
        return item.text().strip() if item else ""

    def _update_buttons(self) -> None:
        self.reset_button.setEnabled(self._text(self.table.currentRow(), NAME) in self._changed)

    def _edit(self, item: QTableWidgetItem) -> None:
        name, ipa, features = (self._text(item.row(), n) for n in (NAME, IPA, OWN_FEATURES))
        # The table is redrawn, which must wait until it has finished with this cell.
        QTimer.singleShot(0, self, lambda: self._save_phone(name, ipa, features))

    def _add(self) -> None:
        name = self.name.text().strip()
        if name in self._session.status.pack.phones:
            advice = self.tr("There is already a phone “{}”. Edit it in the table.")
            self.problem.show_message(advice.format(name))
        elif self._save_phone(name, self.ipa.text().strip(), ""):
            self.name.clear()
            self.ipa.clear()
            self.table.setCurrentCell(list(self._session.status.pack.phones).index(name), NAME)

    def _save_phone(self, name: str, ipa: str, features: str) -> bool:
        try:
            put_phone(self._session.project, name, ipa, features.replace(",", " ").split())
        except VoicewrightError as error:
            self.problem.show_message(str(error))
            self.refresh()
            return False
        self.problem.show_message("")
        self._session.refresh()
        return True

    def _reset(self) -> None:
        with report_errors(self.problem.show_message):
            reset_phone(self._session.project, self._text(self.table.currentRow(), NAME))
            self.problem.show_message("")
            self._session.refresh()
