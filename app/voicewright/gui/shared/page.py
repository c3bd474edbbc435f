"""The base class of the pages. Each page is one step of making a voice."""

from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from voicewright.gui.shared.session import Session
from voicewright.gui.shared.widgets import LayoutItem, column, label, row
from voicewright.workflow.state.status import Freshness


@dataclass(frozen=True)
class StepStatus:
    """A step's line in the rail. `next_action` is set when the step is the useful thing to do."""

    freshness: Freshness
    detail: str
    next_action: str = ""


class Page(QWidget):
    """`key` identifies the page, as in `Session.go_to`."""

    key = ""

    def __init__(self, session: Session, title: str) -> None:
        super().__init__()
        self.session, self.title = session, title
        self.subtitle = label(role="muted", wrap=True)

    def lay_out(self, actions: list[LayoutItem], *body: LayoutItem) -> None:
        """Put the title and `actions` on top, and `body` below."""
        heading = column(label(self.title, "title"), self.subtitle, spacing=2)
        self.setLayout(column(row((heading, 1), *actions), *body, spacing=14))

    def step_status(self) -> StepStatus:
        """Derive the step's status from `session.status`. It runs on every change, so be quick."""
        raise NotImplementedError

    def refresh(self) -> None:
        """Redraw from `session.status`. Called on showing the page, and on each change after."""
        raise NotImplementedError

    def do_next(self) -> None:
        """Begin the `next_action`, once the page is shown."""

    def reveal(self, subject: object) -> None:
        """Show the item that another page passed to `Session.go_to`."""

    def shut_down(self) -> None:
        """Stop the page's threads and processes; the project is closing."""
