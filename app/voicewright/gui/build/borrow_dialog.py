"""Borrowing another language's phone models."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QStackedWidget, QTableView, QWidget

from voicewright.errors import VoicewrightError
from voicewright.gui.build.mapping_table import (
    MATCH,
    PHONE,
    SOUND,
    SOURCES,
    SOURCES_SOUND,
    MappingTable,
    SourcePicker,
)
from voicewright.gui.shared.jobs import Jobs
from voicewright.gui.shared.path_field import PathField
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.tables import row_view
from voicewright.gui.shared.widgets import Dialog, MessageLabel, button, column, frame, label, row
from voicewright.workflow.state.backend_choice import AlignerName, choice_of
from voicewright.workflow.state.borrowed_models import (
    NOTHING,
    SUFFIX,
    Borrowing,
    PhoneMatch,
    SourceAligner,
    borrow_from,
    borrowing_of,
    borrowing_stamp,
    put_borrowing,
)
from voicewright.workflow.tasks.build import read_aligner_task


class BorrowDialog(Dialog):
    """Nothing reaches the project until the user saves."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, self.tr("Borrow models"))
        self._session, self.jobs = session, Jobs(self)
        self._phone_set = session.status.pack.phone_set
        self._borrowing: Borrowing | None = None
        self.source = PathField(
            self.tr("Another project, or an aligner file"),
            files=self.tr("Aligner files") + f" (*{SUFFIX})",
            folders=True,
        )
        self.read_button = button(self.tr("&Read"), self._read)
        self.model, self._picker = MappingTable(), SourcePicker(self)
        self.table = self._table()
        self.summary, self.problem = label(role="heading"), MessageLabel()
        hint = self.tr(
            "Double-click a row, or type in it, to choose another phone. Several, with spaces "
            "between, are joined one after another."
        )
        self._hint, self._empty = label(hint, "muted", wrap=True), label(role="muted", wrap=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._views = QStackedWidget()
        self._views.addWidget(frame(column(self._empty, margin=40), "dropzone"))
        self._views.addWidget(self.table)
        self.stop_button = button(self.tr("Stop &borrowing"), lambda: self._save(None))
        self.stop_button.setVisible(bool(borrowing_stamp(session.project)))
        self.save_button = button(self.tr("&Save"), lambda: self._save(self._borrowing), "primary")
        self._lay_out()

        self.source.edit.returnPressed.connect(self._read)
        self.source.edit.textChanged.connect(self._path_changed)
        self.model.edited.connect(self._edit)
        self.jobs.failed.connect(lambda failure: self.problem.show_message(failure.message))
        self.jobs.ended.connect(self._show)
        self.finished.connect(self.jobs.cancel)
        try:
            self._set_borrowing(borrowing_of(session.project))
        except VoicewrightError as error:
            self._set_borrowing(None)
            self.problem.show_message(str(error))
        if choice_of(session.project).aligner is AlignerName.HTK:
            problem = self.tr("HTK is chosen, but only the built-in aligner borrows models.")
            self.problem.show_message(problem)

    def _table(self) -> QTableView:
        widths = {PHONE: 100, SOUND: 100, SOURCES: 190, SOURCES_SOUND: 110}
        height = self.fontMetrics().height() + 14
        table = row_view(self.model, row_height=height, stretch=MATCH, widths=widths)
        table.setAccessibleName(self.tr("Mapping"))
        table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        table.setItemDelegateForColumn(SOURCES, self._picker)
        table.selectionModel().currentChanged.connect(self._focus_sources_column)
        table.activated.connect(lambda index: table.edit(index.siblingAtColumn(SOURCES)))
        return table

    def _lay_out(self) -> None:
        about = self.tr(
            "The aligner can start from the phone models of a related language, and adapt them to "
            "your speaker. That matters most when you have only a few minutes of speech."
        )
        caption = label(self.tr("Borrow &from"))
        caption.setBuddy(self.source)
        cancel = button(self.tr("Cancel"), self.reject)
        source = row(caption, (self.source, 1), self.read_button)
        mapping = (self.summary, (self._views, 1), self._hint, self.problem)
        buttons = row(self.stop_button, None, cancel, self.save_button)
        self.setLayout(
            column(label(about, wrap=True), source, *mapping, buttons, margin=20, spacing=12)
        )
        self.resize(760, 600)

    def _focus_sources_column(self, index: QModelIndex) -> None:
        """Keep the current cell in the editable column, so typing works after any click."""
        if index.isValid() and index.column() != SOURCES:
            self.table.setCurrentIndex(index.siblingAtColumn(SOURCES))

    def _path_changed(self) -> None:
        """Read a path from the file dialog at once. A typed one waits for Enter or Read."""
        if not self.source.edit.isModified() and self.source.path():
            self._read()

    def _read(self) -> None:
        if (path := self.source.path()) is None:
            self.problem.show_message(self.tr("Choose a project's folder or an aligner file."))
            return
        self.problem.show_message("")
        self.jobs.cancel()
        self.jobs.start("", read_aligner_task, path, then=self._source_loaded)
        self._show()

    def _source_loaded(self, source: SourceAligner) -> None:
        self._set_borrowing(borrow_from(self._session.project, source))
        self.table.setFocus()

    def _set_borrowing(self, borrowing: Borrowing | None) -> None:
        self._borrowing = borrowing
        rows = borrowing.rows(self._phone_set) if borrowing else []
        self.model.set_rows(sorted(rows, key=lambda row: row.match is PhoneMatch.SAME))
        if borrowing:
            phones = borrowing.source_phones.phones.values()
            self._picker.choices = {
                self.tr("As suggested"): "",
                self.tr("Nothing"): NOTHING,
                **{f"{p.name}   /{p.ipa}/" if p.ipa else p.name: p.name for p in phones},
            }
            self.table.setCurrentIndex(self.model.index(0, SOURCES))
        self._show()

    def _edit(self, phone: str, sources: str) -> None:
        if self._borrowing is not None:
            try:
                self._borrowing = self._borrowing.edited(self._phone_set, phone, sources)
            except VoicewrightError as error:
                self.problem.show_message(str(error))
                return
            self.problem.show_message("")
            self.model.update_rows(self._borrowing.rows(self._phone_set))

    def _show(self) -> None:
        borrowing, busy = self._borrowing, self.jobs.busy
        shows_rows = bool(self.model.rows) and not busy
        self._views.setCurrentIndex(shows_rows)
        self.save_button.setEnabled(borrowing is not None and not busy)
        self.summary.setVisible(borrowing is not None and not busy)
        self._hint.setVisible(shows_rows)
        if busy:
            empty = self.tr("Reading its models. A project that was never aligned takes longer.")
        elif borrowing is None:
            empty = self.tr("Nothing is borrowed. The aligner trains on your recordings alone.")
        else:
            empty = self.tr("The mapping appears here once your labels or text give some phones.")
            source = borrowing.source.description
            self.summary.setText(self.tr("From {} ({})").format(source.name, source.language))
        self._empty.setText(empty)

    def _save(self, borrowing: Borrowing | None) -> None:
        try:
            put_borrowing(self._session.project, borrowing)
        except VoicewrightError as error:
            self.problem.show_message(str(error))
            return
        self._session.refresh()
        self.accept()
