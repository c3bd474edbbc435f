"""The phone table."""

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtWidgets import QLineEdit, QTableWidgetItem, QWidget

from voicewright.errors import VoicewrightError
from voicewright.gui.language.tables import cell, list_table
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.widgets import button, column, label, row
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
        self.table.currentCellChanged.connect(self._enable)
        self.name = QLineEdit(placeholderText=self.tr("Name"))
        self.ipa = QLineEdit(placeholderText=self.tr("IPA"))
        for field in (self.name, self.ipa):
            field.setFixedWidth(90)
            field.setAccessibleName(field.placeholderText())
            field.returnPressed.connect(self._add)
        self.add_button = button(self.tr("Add phone"), self._add)
        self.reset_button = button(self.tr("Undo my change"), self._reset)
        self.problem = label(role="warning", wrap=True)
        self.problem.hide()
        hint = label(self.tr("Double-click an IPA symbol or added features to edit."), "muted")
        controls = row((hint, 1), self.reset_button, self.name, self.ipa, self.add_button)
        self.setLayout(column(controls, self.problem, (self.table, 1), margin=10, spacing=8))

    def refresh(self) -> None:
        phones, accent = self._session.survey.pack.phones, self._session.survey.pack.accent
        try:
            self._changed = set(own_keys(self._session.project).get("phones", ()))
        except VoicewrightError:
            self._changed = set()  # The session has reported the broken file.
        with QSignalBlocker(self.table):
            self.table.setRowCount(len(phones))
            for number, (name, entry) in enumerate(phones.items()):
                said = self.tr("Here said [{}].  ").format(accent[name]) if name in accent else ""
                cells = (
                    cell(name),
                    cell(entry.ipa, editable=True),
                    cell(" ".join(entry.features), editable=True),
                    cell(said + " ".join(sorted(features_of(entry.ipa))), muted=True),
                )
                for place, item in enumerate(cells):
                    item.setToolTip(item.text())
                    self.table.setItem(number, place, item)
        self._enable()

    def _text(self, number: int, place: int) -> str:
        item = self.table.item(number, place)
        return item.text().strip() if item else ""

    def _enable(self) -> None:
        self.reset_button.setEnabled(self._text(self.table.currentRow(), NAME) in self._changed)

    def _edit(self, item: QTableWidgetItem) -> None:
        name, ipa, features = (self._text(item.row(), place) for place in (NAME, IPA, OWN_FEATURES))
        # The table is redrawn, which must wait until it has finished with this cell.
        QTimer.singleShot(0, self, lambda: self._put(name, ipa, features))

    def _add(self) -> None:
        name = self.name.text().strip()
        if name in self._session.survey.pack.phones:
            self._tell(self.tr("There is already a phone “{}”. Edit it in the table.").format(name))
        elif self._put(name, self.ipa.text().strip(), ""):
            self.name.clear()
            self.ipa.clear()
            self.table.setCurrentCell(list(self._session.survey.pack.phones).index(name), NAME)

    def _put(self, name: str, ipa: str, features: str) -> bool:
        try:
            put_phone(self._session.project, name, ipa, features.replace(",", " ").split())
        except VoicewrightError as error:
            self._tell(str(error))
            self.refresh()
            return False
        self._tell("")
        self._session.refresh()
        return True

    def _reset(self) -> None:
        try:
            reset_phone(self._session.project, self._text(self.table.currentRow(), NAME))
        except VoicewrightError as error:
            self._tell(str(error))
        else:
            self._tell("")
            self._session.refresh()

    def _tell(self, problem: str) -> None:
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))
