"""The list of rejected stretches, in which they can be heard and restored."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from voicewright.formats.voice_folder import Rejection
from voicewright.gui.listen.transport import excerpt
from voicewright.gui.listen.wording import format_number
from voicewright.gui.shared.notice import report_errors
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.tables import Index, RowModel, row_view
from voicewright.gui.shared.widgets import Dialog, MessageLabel, button, column, label, row
from voicewright.workflow.voices.rejections import restore

_CONTEXT_S = 0.12


class RejectionModel(RowModel[Rejection]):
    def __init__(self) -> None:
        super().__init__()
        self.headings = [
            self.tr("Phone"),
            self.tr("Recording"),
            self.tr("From, s"),
            self.tr("To, s"),
        ]

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        one = self.rows[index.row()]
        cells = one.phone, one.name, format_number(one.start_s, 3), format_number(one.end_s, 3)
        return cells[index.column()] if role == Qt.ItemDataRole.DisplayRole else None


class RejectionsDialog(Dialog):
    restored = Signal()

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, self.tr("Rejected stretches"))
        self._session, self.model, self.problem = session, RejectionModel(), MessageLabel()
        self.table = row_view(self.model, row_height=26, stretch=1, widths={0: 70, 2: 80, 3: 80})
        self.table.setAccessibleName(self.windowTitle())
        self.table.activated.connect(self._play)
        self.play_button = button(self.tr("&Play"), self._play)
        self.restore_button = button(self.tr("&Restore"), self._restore, "primary")
        about = label(self.tr("No hybrid voice of this project uses these. The newest is first."))
        close = button(self.tr("Close"), self.accept)
        actions = row(self.restore_button, self.play_button, None, close)
        self.setLayout(column(about, (self.table, 1), self.problem, actions, margin=16))
        self.resize(560, 380)
        self._show()

    def _show(self) -> None:
        self.model.set_rows(self._session.project.rejections()[::-1])
        self.table.selectRow(0)
        for control in (self.play_button, self.restore_button):
            control.setEnabled(bool(self.model.rows))

    @property
    def _selected(self) -> list[Rejection]:
        return [
            self.model.rows[index.row()] for index in self.table.selectionModel().selectedRows()
        ]

    def _play(self) -> None:
        takes = {take.key: take for e in self._session.status.entries if (take := e.prompt.take)}
        for one in self._selected[:1]:
            take = takes.get(one.key)
            self.problem.show_message("" if take else self.tr("That take is not in the project."))
            if take:
                with report_errors(self.problem.show_message):
                    rate = take.facts.sample_rate
                    span_s = one.start_s - _CONTEXT_S, one.end_s + _CONTEXT_S
                    self._session.player.play(excerpt(take.samples(), rate, *span_s), rate, self)

    def _restore(self) -> None:
        with report_errors(self.problem.show_message):
            restore(self._session.project, self._selected)
            self._show()
            self.restored.emit()
