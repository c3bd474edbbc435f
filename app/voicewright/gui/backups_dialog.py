"""A project's backups, and the ways out of a damaged database."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QDateTime, QLocale, Qt, Signal
from PySide6.QtWidgets import QDialog, QTableView, QWidget

from voicewright.errors import VoicewrightError
from voicewright.gui.shared.tables import Index, RowModel, row_view
from voicewright.gui.shared.widgets import button, column, label, row
from voicewright.project.backups import Reason
from voicewright.project.project import Project
from voicewright.workflow import recovery
from voicewright.workflow.recovery import Described

# What changes the database, once the window has let go of it. It returns sentences for the user.
Remedy = Callable[[], list[str]]


class _Rows(RowModel[Described]):
    def __init__(self) -> None:
        super().__init__()
        self.headings = [self.tr("Made"), self.tr("Why"), self.tr("Holds")]
        self._reasons = {
            Reason.AUTOMATIC: self.tr("Automatic"),
            Reason.MANUAL: self.tr("By you"),
            Reason.UPGRADE: self.tr("Before an upgrade"),
            Reason.RESTORE: self.tr("Before restoring"),
            Reason.RESTORED: self.tr("As restored"),
            Reason.MEND: self.tr("Before mending"),
        }

    def data(self, index: Index, role: int = 0) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        found = self.rows[index.row()]
        made = QDateTime.fromSecsSinceEpoch(int(found.backup.made.timestamp()))
        holds = self.tr("Recordings: {:,}. Checked: {:,}.").format(found.recordings, found.checked)
        when = QLocale().toString(made, "d MMM yyyy, HH:mm:ss")
        return (when, self._reasons[found.backup.reason], found.problem or holds)[index.column()]


class BackupsDialog(QDialog):
    """With `damage`, which may say what it is, the project could not be opened."""

    chosen = Signal(object)

    def __init__(self, parent: QWidget, folder: Path, *, damage: str | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Backups of {}").format(folder.name))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._folder, self.model = folder, _Rows()
        height = self.fontMetrics().height() + 12
        self.table = row_view(self.model, row_height=height, stretch=2, widths={0: 200, 1: 170})
        self.table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.table.setAccessibleName(self.tr("Backups"))
        self.table.selectionModel().selectionChanged.connect(self._update)
        self.problem = label(role="warning", wrap=True)
        self.restore_button = button(self.tr("&Restore this backup"), self._restore)
        if damage is None:
            heading = self.tr("Backups")
            advice = self.tr(
                "A backup holds the project's text, labels, lexicon and settings. One is made as "
                "you work. Restoring removes no recording and no voice, and keeps the present "
                "state as another backup."
            )
            self.main_button = button(self.tr("&Back up now"), self._back_up, "primary")
        else:
            heading = self.tr("The project's database is damaged{}").format(
                damage and f": {damage}"
            )
            advice = self.tr(
                "Your recordings and voices are in other files. Repairing keeps all that can still "
                "be read, and fills the gaps from the newest backup. Or you can go back to a "
                "backup. Either way the damaged file is kept."
            )
            mend = partial(self._choose, partial(recovery.mend, folder))
            self.main_button = button(self.tr("Re&pair and open"), mend, "primary")
        self.main_button.setDefault(True)
        close = button(self.tr("Close"), self.reject)
        texts = label(heading, "heading", wrap=True), label(advice, wrap=True)
        buttons = row(self.restore_button, None, close, self.main_button)
        self.setLayout(column(*texts, (self.table, 1), self.problem, buttons, margin=20))
        self.resize(760, 460)
        self._list()

    def _list(self) -> None:
        self.model.set_rows(list(recovery.described_backups(self._folder)))
        self.problem.setText("" if self.model.rows else self.tr("There are no backups yet."))
        self.table.selectRow(0)
        self._update()

    def _selected(self) -> Described | None:
        rows = self.table.selectionModel().selectedRows()
        return self.model.rows[rows[0].row()] if rows else None

    def _update(self) -> None:
        self.restore_button.setEnabled(bool((found := self._selected()) and not found.problem))

    def _back_up(self) -> None:
        try:
            with Project(self._folder) as project:
                recovery.back_up(project)
        except VoicewrightError as error:
            self.problem.setText(str(error))
        else:
            self._list()

    def _restore(self) -> None:
        if found := self._selected():
            self._choose(recovery.restorer(self._folder, found.backup.path.name))

    def _choose(self, remedy: Remedy) -> None:
        self.accept()
        self.chosen.emit(remedy)
