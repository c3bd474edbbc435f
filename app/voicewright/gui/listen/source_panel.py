"""Where a hybrid voice's phone came from: one recording, or one for each half."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from voicewright.gui.listen.source_card import SourceCard
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.widgets import row
from voicewright.workflow.diagnosis.sources import Source, sources_of
from voicewright_backends.contracts import UnitSource


class SourcePanel(QWidget):
    """`rejected` gives a list of the spans that the user does not want."""

    rejected = Signal(list)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._is_foreign = session, False
        self._halves: Sequence[UnitSource] = ()
        self.sources: list[Source] = []
        self.cards = SourceCard(session), SourceCard(session)
        for card in self.cards:
            card.rejected.connect(lambda span: self.rejected.emit([span]))
        self.setLayout(row(*((card, 1) for card in self.cards), spacing=6))

    def show_halves(self, halves: Sequence[UnitSource], *, is_foreign: bool = False) -> None:
        self._halves, self._is_foreign = halves, is_foreign
        self.refresh()

    def refresh(self) -> None:
        """Show the recordings as they are now. Their takes or boundaries may have changed."""
        sources = sources_of(self._halves, self._session.status)
        if sources != self.sources:
            self.sources = sources
            for number, card in enumerate(self.cards):
                card.setVisible(number < len(sources))
            for card, source in zip(self.cards, sources, strict=False):
                card.show_source(source, is_foreign=self._is_foreign)

    def play_next(self) -> None:
        """Play the first recording in context, or the second if the first is playing."""
        first, second = self.cards
        is_second = self._session.player.owner is first or not first.source.entry
        if self.sources:
            (second if is_second and len(self.sources) > 1 else first).play_in_context()

    def reject_all(self) -> None:
        if spans := [source.span for source in self.sources if source.span]:
            self.rejected.emit(spans)

    def shut_down(self) -> None:
        for card in self.cards:
            card.shut_down()
