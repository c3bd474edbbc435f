"""An open project: the rail, the pages and the job bar."""

from typing import TypeVar

from PySide6.QtWidgets import QStackedWidget, QWidget

from voicewright.gui.build.page import BuildPage
from voicewright.gui.corpus.page import CorpusPage
from voicewright.gui.edit.page import EditPage
from voicewright.gui.job_bar import JobBar
from voicewright.gui.language.page import LanguagePage
from voicewright.gui.listen.page import ListenPage
from voicewright.gui.prompts.page import PromptsPage
from voicewright.gui.rail import Rail
from voicewright.gui.record.page import RecordPage
from voicewright.gui.shared.notice import Notice
from voicewright.gui.shared.page import Page
from voicewright.gui.shared.parts import column, row
from voicewright.gui.shared.session import Session

_Page = TypeVar("_Page", bound=Page)
_STEPS = (LanguagePage, PromptsPage, RecordPage, CorpusPage, EditPage, BuildPage, ListenPage)


class Studio(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.pages: list[Page] = [kind(session) for kind in _STEPS]
        self.rail = Rail(session.folder.name, [page.title for page in self.pages])
        self.notice, self.job_bar = Notice(), JobBar(session.jobs)
        self._stack = QStackedWidget()
        for page in self.pages:
            self._stack.addWidget(page)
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

    @property
    def current(self) -> Page:
        return self.pages[self._stack.currentIndex()]

    def page(self, kind: type[_Page]) -> _Page:
        return next(page for page in self.pages if isinstance(page, kind))

    def shut(self) -> None:
        for page in self.pages:
            page.shut()
        self.session.close()

    def _go_to(self, key: str, subject: object) -> None:
        self.rail.steps.setCurrentRow([page.key for page in self.pages].index(key))
        if subject is not None:
            self.current.reveal(subject)

    def _turn_to(self, number: int) -> None:
        self.session.player.stop()
        self._stack.setCurrentIndex(number)
        self._refresh()

    def _do_next(self, number: int) -> None:
        self.rail.steps.setCurrentRow(number)
        self.current.do_next()

    def _refresh(self) -> None:
        self.current.refresh()
        self.rail.language.setText(self.session.survey.pack.name)
        self.rail.show_standings([p.standing() for p in self.pages], busy=self.session.jobs.busy)
