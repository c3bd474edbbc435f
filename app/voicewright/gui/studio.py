"""An open project: the rail, the pages and the job bar."""

from importlib import import_module
from typing import TypeVar, cast

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QStackedWidget, QWidget

from voicewright.gui.job_bar import JobBar
from voicewright.gui.rail import Rail
from voicewright.gui.shared.notice import Notice
from voicewright.gui.shared.page import Page, Standing
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.widgets import column, row
from voicewright.workflow.state.status import Freshness

_Page = TypeVar("_Page", bound=Page)
# Long enough for the window to paint and to take a key between the making of two pages.
_BREATH_MS = 30


class Studio(QWidget):
    """Only the first page to show is made at once. The others follow one by one, or when asked
    for, and each takes its place in the rail as it comes.

    The page with the key "edit" is `EditPage` in `gui.edit.page`, and so on.
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        titles = {
            "language": self.tr("Language"),
            "prompts": self.tr("Prompts"),
            "record": self.tr("Record"),
            "corpus": self.tr("Corpus"),
            "edit": self.tr("Edit"),
            "build": self.tr("Build"),
            "listen": self.tr("Listen"),
            "evaluate": self.tr("Evaluate"),
        }
        self._keys = list(titles)
        self._made: dict[str, Page] = {}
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
        self._go_to("listen" if found.voices else "record" if only_script else "corpus", None)
        self._maker = QTimer(self, interval=_BREATH_MS, singleShot=True)
        self._maker.timeout.connect(self._make_another)
        self._maker.start()

    @property
    def pages(self) -> list[Page]:
        return list(map(self._page, self._keys))

    @property
    def current(self) -> Page:
        return cast(Page, self._stack.currentWidget())

    @property
    def is_complete(self) -> bool:
        return len(self._made) == len(self._keys)

    def page(self, kind: type[_Page]) -> _Page:
        return cast(_Page, self._page(kind.key))

    def shut(self) -> None:
        self._maker.stop()
        for page in self._made.values():
            page.shut()
        self.session.close()

    def _page(self, key: str) -> Page:
        if key not in self._made:
            # Importing a page takes longer than making it.
            module = import_module(f"voicewright.gui.{key}.page")
            page = self._made[key] = getattr(module, f"{key.title()}Page")(self.session)
            self._stack.addWidget(page)
            standings = list(self.rail.standings)
            standings[self._keys.index(key)] = page.standing()
            self.rail.show_standings(standings, busy=self.session.jobs.busy)
        return self._made[key]

    def _make_another(self) -> None:
        if not self.is_complete:
            self._page(next(key for key in self._keys if key not in self._made))
            self._maker.start()

    def _go_to(self, key: str, subject: object) -> None:
        self.rail.steps.setCurrentRow(self._keys.index(key))
        if subject is not None:
            self.current.reveal(subject)

    def _turn_to(self, number: int) -> None:
        self.session.player.stop()
        self._stack.setCurrentWidget(self._page(self._keys[number]))
        self._refresh()

    def _do_next(self, number: int) -> None:
        self.rail.steps.setCurrentRow(number)
        self.current.do_next()

    def _refresh(self) -> None:
        self.current.refresh()
        self.rail.language.setText(self.session.survey.pack.name)
        standings = [
            self._made[key].standing() if key in self._made else Standing(Freshness.TO_DO, "")
            for key in self._keys
        ]
        self.rail.show_standings(standings, busy=self.session.jobs.busy)
