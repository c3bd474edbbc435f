"""The Corpus page."""

from pathlib import Path

from PySide6.QtCore import QModelIndex, Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QSplitter,
    QStackedWidget,
    QTableView,
)

from voicewright.gui.corpus.detail import Detail
from voicewright.gui.corpus.import_dialog import ImportDialog
from voicewright.gui.corpus.table import LENGTH, NAME, REMARK, STATE, TEXT, CorpusTable
from voicewright.gui.shared.page import Page, Standing
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.tables import row_view
from voicewright.gui.shared.widgets import button, column, empty_state, frame, label, row
from voicewright.gui.shared.wording import recordings
from voicewright.gui.shared.writing_systems import reading_font
from voicewright.workflow.corpus.import_report import ImportReport
from voicewright.workflow.corpus.importing import ImportRequest, request_for
from voicewright.workflow.runtime.progress import spoken_time
from voicewright.workflow.state.status import Freshness, State
from voicewright.workflow.tasks.corpus import import_task


class CorpusPage(Page):
    """Its subject is a recording's name."""

    key = "corpus"

    def __init__(self, session: Session) -> None:
        super().__init__(session, self.tr("Corpus"))
        self.setAcceptDrops(True)
        self._last_request: ImportRequest | None = None
        font = reading_font(session.project, self.font())
        self.model, self.detail = CorpusTable(font), Detail(session)
        self.detail.text.setFont(font)
        self.table = self._table()
        self.search = QLineEdit(placeholderText=self.tr("Search names, text and problems"))
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(self.refresh)
        self.filter = QComboBox()
        self.filter.setAccessibleName(self.tr("Show"))
        self.filter.addItem(self.tr("All"), None)
        for state, title in self.model.state_titles.items():
            self.filter.addItem(title, state.value)
        self.filter.currentIndexChanged.connect(self.refresh)
        self._shown = label(role="muted")
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)

        self.import_button = button(self.tr("Import recordings…"), self.ask_import)
        self.first_import_button = button(self.tr("Import recordings…"), self.ask_import, "primary")
        advice = self.tr(
            "Use WAV, FLAC or MP3 files of one speaker, a sentence or so in each, and a list of "
            "what is said. The files are copied, so your originals stay as they are."
        )
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=12)
        splitter.addWidget(self.table)
        splitter.addWidget(self.detail)
        splitter.setSizes([330, 230])
        self._views = QStackedWidget()
        self._views.addWidget(
            empty_state(
                self.tr("Drop a folder of recordings here"), advice, self.first_import_button
            )
        )
        self._views.addWidget(
            frame(column(row((self.search, 1), self._shown, self.filter), (splitter, 1)))
        )
        self.lay_out([self.import_button], (self._views, 1))

    def _table(self) -> QTableView:
        table = row_view(
            self.model,
            row_height=max(
                self.detail.text.fontMetrics().height(), self.fontMetrics().height() + 12
            ),
            stretch=TEXT,
            widths={NAME: 190, LENGTH: 84, STATE: 96, REMARK: 250},
        )
        table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        table.horizontalHeader().setSortIndicator(NAME, Qt.SortOrder.AscendingOrder)
        table.setSortingEnabled(True)
        self.model.modelReset.connect(self._reselect)
        table.selectionModel().currentRowChanged.connect(self._select)
        table.activated.connect(self.detail.play)
        # As a keyword of the constructor the context is ignored, and Space is taken everywhere.
        space = QShortcut(Qt.Key.Key_Space, table, self.detail.play)
        space.setContext(Qt.ShortcutContext.WidgetShortcut)
        return table

    def standing(self) -> Standing:
        if usable := self.session.survey.usable:
            return Standing(Freshness.DONE, recordings(len(usable)))
        return Standing(
            Freshness.TO_DO, self.tr("No usable recordings"), self.tr("Import recordings")
        )

    def refresh(self) -> None:
        survey, state = self.session.survey, self.filter.currentData()
        self.model.show(survey.entries, self.search.text(), State(state) if state else None)
        self._views.setCurrentIndex(bool(survey.entries))
        self.import_button.setVisible(bool(survey.entries))
        for widget in (self.import_button, self.first_import_button):
            widget.setEnabled(not self.session.jobs.busy)
        shown, total = len(self.model.rows), len(survey.entries)
        self._shown.setText(self.tr("{} of {}").format(shown, total) if shown < total else "")
        facts = [recordings(len(survey.usable)), spoken_time(survey.usable_s)]
        if survey.set_aside:
            facts.append(self.tr("{} more set aside").format(len(survey.set_aside)))
        empty = self.tr("The recordings that the voice learns from.")
        self.subtitle.setText(" · ".join(facts) if survey.entries else empty)

    def do_next(self) -> None:
        self.ask_import()

    def reveal(self, subject: object) -> None:
        self.search.clear()
        self.filter.setCurrentIndex(0)
        self._select_name(str(subject))
        self.table.setFocus()

    def shut(self) -> None:
        self.detail.store_text()
        self.detail.loader.close()

    def ask_import(self, start: ImportRequest | None = None) -> None:
        needs_phones = self.session.survey.pack.open_phone_set
        dialog = ImportDialog(self, start or self._last_request, needs_phones=needs_phones)
        dialog.chosen.connect(self._import)
        dialog.open()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        local = any(url.isLocalFile() for url in event.mimeData().urls())
        event.setAccepted(local and not self.session.jobs.busy)

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.ask_import(request_for(paths))

    def _import(self, request: ImportRequest) -> None:
        self._last_request = request
        title = self.tr("Importing recordings")
        self.session.jobs.start(title, import_task, self.session.folder, request, then=self._report)

    def _report(self, report: ImportReport) -> None:
        self._last_request = None
        summary = [self.tr("Imported {}.").format(recordings(report.added))]
        if report.unchanged:
            summary.append(self.tr("Already here: {}.").format(report.unchanged))
        details = list(report.warnings)
        for title, pairs in (
            (self.tr("Set aside"), report.set_aside),
            (self.tr("Not imported"), report.skipped),
            (self.tr("Text without audio"), [(name, "") for name in report.unrecorded]),
            (self.tr("Notes"), report.notes),
        ):
            if pairs:
                summary.append(f"{title}: {len(pairs)}.")
                details += [title, *(f"    {name}  {why}" for name, why in pairs), ""]
        summary += report.warnings[:1]
        self.session.tell(" ".join(summary), "caution" if details else "info", "\n".join(details))

    def _select(self, index: QModelIndex) -> None:
        if self.detail.store_text():
            QTimer.singleShot(0, self, self.session.refresh)
        self.detail.show_entry(self.model.rows[index.row()] if index.isValid() else None)

    def _reselect(self) -> None:
        self._select_name(self.detail.entry.name if self.detail.entry else "")

    def _select_name(self, name: str) -> None:
        number = next((n for n, entry in enumerate(self.model.rows) if entry.name == name), 0)
        self.table.setCurrentIndex(self.model.index(number, NAME))
        if not self.model.rows:
            self.detail.show_entry(None)
