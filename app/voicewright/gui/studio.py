"""An open project: the rail, the pages and the job bar."""

from typing import TypeVar, cast

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QStackedWidget, QWidget

from voicewright.gui.build.page import BuildPage
from voicewright.gui.corpus.page import CorpusPage
from voicewright.gui.edit.page import EditPage
from voicewright.gui.evaluate.page import EvaluatePage
from voicewright.gui.job_bar import JobBar
from voicewright.gui.language.page import LanguagePage
from voicewright.gui.listen.page import ListenPage
from voicewright.gui.prompts.page import PromptsPage
from voicewright.gui.rail import Rail
from voicewright.gui.record.page import RecordPage
from voicewright.gui.shared.notice import Notice
from voicewright.gui.shared.page import Page, Standing
from voicewright.gui.shared.parts import column, row
from voicewright.gui.shared.session import Session
from voicewright.workflow.status import Freshness

_Page = TypeVar("_Page", bound=Page)
# Long enough for the window to paint and to take a key between the making of two pages.
_BREATH_MS = 30


class Studio(QWidget):
    """Only the first page to show is made at once. The others follow one by one, or when asked
    for, and each takes its place in the rail as it comes."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        titles: dict[type[Page], str] = {
            LanguagePage: self.tr("Language"),
            PromptsPage: self.tr("Prompts"),
            RecordPage: self.tr("Record"),
            CorpusPage: self.tr("Corpus"),
            EditPage: self.tr("Edit"),
            BuildPage: self.tr("Build"),
            ListenPage: self.tr("Listen"),
            EvaluatePage: self.tr("Evaluate"),
        }
        self._kinds = list(titles)
        self._made: dict[type[Page], Page] = {}
        self.rail = Rail(session.folder.name, list(titles.values()))
        self.notice, self.job_bar = Notice(), JobBar(session.jobs)
        self._stack = QStackedWidget()
        content = column(self.notice, (self._stack, 1), margin=20, spacing=12)
        self.setLayout(
            row(self.rail, (column((content, 1), self.job_bar, spacing=0), 1), spacing=0)
        )

        self.rail.steps.currentRowChanged.connect(self._turn_to)
        self.rail.next_wanted.connect(self._do_next)
        session.changed.connect(self._refresh)
        session.jobs.started.connect(self.notice.hide)
        session.jobs.started.connect(self._refresh)
        session.told.connect(self.notice.tell)
        session.sent.connect(self._go_to)
        found = session.survey
        only_script = found.entries and not any(entry.prompt.take for entry in found.entries)
        self._go_to(
            (ListenPage if found.voices else RecordPage if only_script else CorpusPage).key, None
        )
        self._maker = QTimer(self, interval=_BREATH_MS, singleShot=True)
        self._maker.timeout.connect(self._make_another)
        self._maker.start()

    @property
    def pages(self) -> list[Page]:
        return [self.page(kind) for kind in self._kinds]

    @property
    def current(self) -> Page:
        return cast(Page, self._stack.currentWidget())

    @property
    def is_complete(self) -> bool:
        return len(self._made) == len(self._kinds)

    def page(self, kind: type[_Page]) -> _Page:
        if kind not in self._made:
            page = self._made[kind] = kind(self.session)  # type: ignore[call-arg]
            self._stack.addWidget(page)
            standings = list(self.rail.standings)
            standings[self._kinds.index(kind)] = page.standing()
            self.rail.show_standings(standings, busy=self.session.jobs.busy)
        return cast(_Page, self._made[kind])

    def shut(self) -> None:
        self._maker.stop()
        for page in self._made.values():
            page.shut()
        self.session.close()

    def _make_another(self) -> None:
        if not self.is_complete:
            self.page(next(kind for kind in self._kinds if kind not in self._made))
            self._maker.start()

    def _go_to(self, key: str, subject: object) -> None:
        self.rail.steps.setCurrentRow([kind.key for kind in self._kinds].index(key))
        if subject is not None:
            self.current.reveal(subject)

    def _turn_to(self, number: int) -> None:
        self.session.player.stop()
        self._stack.setCurrentWidget(self.page(self._kinds[number]))
        self._refresh()

    def _do_next(self, number: int) -> None:
        self.rail.steps.setCurrentRow(number)
        self.current.do_next()

    def _refresh(self) -> None:
        self.current.refresh()
        self.rail.language.setText(self.session.survey.pack.name)
        standings = [
            self._made[kind].standing() if kind in self._made else Standing(Freshness.TO_DO, "")
            for kind in self._kinds
        ]
        self.rail.show_standings(standings, busy=self.session.jobs.busy)
