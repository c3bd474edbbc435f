"""Which prompt is on the screen, and which comes next."""

from voicewright.gui.shared.session import Session
from voicewright.project.script import Script
from voicewright.prompts.queue import Offers
from voicewright.prompts.spoken import PHONES_PER_S
from voicewright.workflow.prompts.coverage import is_accepted
from voicewright.workflow.state.status import PromptStatus


def script_entries(session: Session) -> dict[str, PromptStatus]:
    """Return what can be recorded, by name, in the order in which it joined the script."""
    excluded = Script(session.project).excluded_prompts()
    entries = sorted(session.survey.entries, key=lambda entry: entry.prompt.id)
    return {e.name: e for e in entries if e.prompt.text and e.prompt.id not in excluded}


class Order:
    """Until the operator acts on a prompt, the one shown follows the script's best."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.entries: dict[str, PromptStatus] = {}
        self.offers: Offers | None = None
        self._name: str | None = None
        self._is_held = False
        self._skipped: set[str] = set()
        self._history: list[str] = []

    @property
    def entry(self) -> PromptStatus | None:
        return self.entries.get(self._name or "")

    @property
    def expected_s(self) -> float:
        offer = self.offers.by_name.get(self._name or "") if self.offers else None
        return offer.phones / PHONES_PER_S if offer else 0.0

    def accepted(self) -> list[str]:
        return [name for name, entry in self.entries.items() if is_accepted(entry)]

    def waiting(self) -> list[str]:
        return [name for name, entry in self.entries.items() if not is_accepted(entry)]

    def is_chosen(self, name: str, take: int) -> bool:
        chosen = self.entries[name].prompt.take if name in self.entries else None
        return chosen is not None and chosen.id == take

    def coverage(self) -> float | None:
        return self.offers.share(self.offers.counts(self.accepted())) if self.offers else None

    def refresh(self, most_useful: bool, *, stay: bool) -> None:
        self.entries = script_entries(self._session)
        if not stay and (self.entry is None or not self._is_held):
            self._name = self._best(self.waiting(), most_useful) or next(iter(self.entries), None)

    def advance(self, most_useful: bool) -> None:
        """Go to a waiting prompt, coming back to skipped ones last. With none left, stay."""
        others = [name for name in self.waiting() if name != self._name]
        if self._skipped.issuperset(others):
            self._skipped.clear()
        if name := self._best([name for name in others if name not in self._skipped], most_useful):
            self.turn_to(name)

    def skip(self, most_useful: bool) -> None:
        """With nothing waiting, this steps through the recorded prompts."""
        names = list(self.entries)
        if self._name in names and not self.waiting():
            self.turn_to(names[(names.index(self._name) + 1) % len(names)])
        elif self._name is not None:
            self._skipped.add(self._name)
            self.advance(most_useful)

    def back(self) -> None:
        """Retrace this sitting's steps, and then those of earlier ones."""
        self._history = [name for name in self._history if name in self.entries]
        if not self._history:
            takes = {name: e.prompt.take.id for name, e in self.entries.items() if e.prompt.take}
            limit = takes.get(self._name or "", float("inf"))
            self._history = sorted((n for n in takes if takes[n] < limit), key=takes.__getitem__)
        if self._history:
            self._name, self._is_held = self._history.pop(), True
            self._skipped.discard(self._name)

    def turn_to(self, name: str) -> None:
        if name in self.entries:
            if self._name is not None and name != self._name:
                self._history.append(self._name)
            self._name, self._is_held = name, True

    def _best(self, names: list[str], most_useful: bool) -> str | None:
        if most_useful and self.offers is not None:
            return self.offers.most_useful(names, self.offers.counts(self.accepted()))
        return next(iter(names), None)
