"""Several people's work: who is correcting, batches out and back, and how far they agree."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QCoreApplication
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QLineEdit,
    QSpinBox,
    QStackedWidget,
    QWidget,
)

from voicewright.errors import VoicewrightError
from voicewright.evaluation.boundaries import Report
from voicewright.gui.edit.dialogs import Form
from voicewright.gui.edit.report_view import ReportView
from voicewright.gui.shared.latest_worker import LatestWorker
from voicewright.gui.shared.path_field import PathField
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.widgets import button, column, empty_state, label, row
from voicewright.gui.shared.wording import recordings
from voicewright.project.project import Project
from voicewright.workflow.editing.batches import Merged, batch_progress
from voicewright.workflow.editing.boundary_reports import agreement_reports, disagreements
from voicewright.workflow.editing.document import author_of, set_author
from voicewright.workflow.tasks.edit import give_task, merge_task


class GiveDialog(Form):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, QCoreApplication.translate("GiveDialog", "Give out batches"))
        self._session = session
        self.people = QLineEdit(placeholderText=self.tr("Names, with commas between"))
        self.count = QSpinBox(minimum=1, maximum=9999, value=50)
        self.overlap = QSpinBox(minimum=0, maximum=50, value=10)
        self.count.valueChanged.connect(self.overlap.setMaximum)
        self.folder = PathField(self.tr("Folder for the batches"), folders=True)
        self.folder.set_path(session.folder / "batches")
        form = QFormLayout()
        form.addRow(self.tr("People"), self.people)
        form.addRow(self.tr("Recordings for each"), self.count)
        form.addRow(self.tr("Of which everyone gets"), self.overlap)
        form.addRow(self.tr("Folder"), self.folder)
        advice = self.tr("Each person gets a folder of sounds and TextGrids to correct in Praat.")
        self.ask(advice, form, self.tr("Give out"), self._give)

    def _give(self) -> None:
        session, target = self._session, self.folder.path() or self._session.folder / "batches"
        people = [name for name in self.people.text().replace("،", ",").split(",") if name.strip()]
        message = self.tr("The batches are in {}.").format(target)
        sizes = self.count.value(), self.overlap.value()
        session.jobs.start(
            self.windowTitle(),
            give_task,
            session.folder,
            people,
            target,
            *sizes,
            then=lambda _: session.tell(message),
        )


class MergeDialog(Form):
    def __init__(
        self, parent: QWidget, people: list[str], then: Callable[[str, Path, bool], object]
    ) -> None:
        super().__init__(parent, QCoreApplication.translate("MergeDialog", "Merge a batch"))
        self.person = QComboBox(editable=True)
        self.person.addItems(people)
        self.folder = PathField(self.tr("The person's folder"), folders=True)
        self.unchanged = QCheckBox(self.tr("Files that came back unchanged were checked too"))
        form = QFormLayout()
        form.addRow(self.tr("Person"), self.person)
        form.addRow(self.tr("Folder"), self.folder)
        form.addRow(self.unchanged)
        advice = self.tr(
            "The TextGrids become this person's checked work. No one else's is changed."
        )
        self.ask(
            advice,
            form,
            self.tr("Merge"),
            lambda: then(
                self.person.currentText(), self.folder.path() or Path(), self.unchanged.isChecked()
            ),
        )


class Team(QWidget):
    def __init__(self, session: Session, settle: Callable[[], object]) -> None:
        super().__init__()
        self._session, self._scorer = session, LatestWorker(self)
        self._scorer.failed.connect(session.tell_error)
        self.author = QLineEdit()
        self.author.setAccessibleName(self.tr("Correcting as"))
        self.author.setFixedWidth(170)
        self.author.editingFinished.connect(self._rename)
        self.give = button(self.tr("Give out batches…"), self._ask_give)
        self.merge = button(self.tr("Merge a batch…"), self._ask_merge)
        self.settle = button("", settle, "primary")
        self.progress, self.report = label(role="muted", wrap=True), ReportView(session)
        advice = self.tr(
            "When two people have checked the same recordings, their agreement shows here."
        )
        start = button(self.tr("Give out batches…"), self._ask_give, "primary")
        self._views = QStackedWidget()
        self._views.addWidget(empty_state(self.tr("No agreement to measure yet"), advice, start))
        self._views.addWidget(self.report)
        who = (label(self.tr("Correcting as")), self.author, (self.progress, 1))
        self.setLayout(column(row(*who, self.settle, self.give, self.merge), (self._views, 1)))
        self.settle.hide()

    def shut(self) -> None:
        self._scorer.close()

    def refresh(self) -> None:
        session, folder, found = self._session, self._session.folder, self._session.survey
        if not self.author.isModified():
            self.author.setText(author_of(session.project))
        for control in (self.give, self.merge):
            control.setEnabled(not session.jobs.busy)
        done = batch_progress(session.project)
        self.progress.setText(" · ".join(self.tr("{}: {} of {}").format(n, *done[n]) for n in done))

        def measure() -> tuple[list[Report], int]:
            with Project(folder) as project:
                return agreement_reports(project, found), len(disagreements(project, found))

        self._scorer.request(measure, lambda result: self._show(*result))

    def _show(self, reports: list[Report], unsettled: int) -> None:
        self.report.show_reports(
            [(self.tr("{} against {}").format(r.first, r.second), r) for r in reports]
        )
        self._views.setCurrentIndex(bool(reports))
        self.settle.setText(self.tr("Settle disagreements ({})").format(unsettled))
        self.settle.setVisible(unsettled > 0)

    def _rename(self) -> None:
        if self.author.isModified():
            self.author.setModified(False)
            try:
                set_author(self._session.project, self.author.text())
            except VoicewrightError as error:
                self._session.tell_error(str(error))
            self._session.refresh()

    def _ask_give(self) -> None:
        GiveDialog(self, self._session)

    def _ask_merge(self) -> None:
        session = self._session

        def merge(person: str, source: Path, unchanged_too: bool) -> None:
            arguments = (session.folder, person, source, unchanged_too)
            session.jobs.start(
                self.tr("Merging a batch"), merge_task, *arguments, then=self._report
            )

        MergeDialog(self, list(batch_progress(session.project)), merge)

    def _report(self, merged: Merged) -> None:
        summary = [self.tr("Merged {}.").format(recordings(len(merged.taken)))]
        if merged.unchanged:
            summary.append(
                self.tr("Unchanged, and so not taken: {}.").format(len(merged.unchanged))
            )
        if merged.refused:
            summary.append(self.tr("Refused: {}.").format(len(merged.refused)))
        details = "\n".join([*merged.refused, *merged.unchanged])
        self._session.tell(" ".join(summary), "caution" if details else "info", details)
