"""A line that says how a toolkit stands, and for a missing one where to get it."""

from html import escape

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtWidgets import QLabel

from voicewright.gui.shared.theme import colours
from voicewright.workflow.backends.toolkits import PRODUCTS, Condition, Readiness


class ToolkitStatus(QLabel):
    """With `introduce`, it also says what a missing toolkit is."""

    def __init__(self, *, introduce: bool = False) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True, openExternalLinks=True)
        self.setProperty("role", "muted")
        self._introduce = introduce

    def show_readiness(self, found: Readiness, *, in_full: bool) -> None:
        product = PRODUCTS[found.kind]
        state = {
            Condition.READY: self.tr("{} is ready."),
            Condition.UNTRIED: self.tr("Trying {} on a tiny job…"),
            Condition.BROKEN: self.tr("{} does not work."),
            Condition.MISSING: self.tr("{} is optional, and was not found."),
        }[found.condition].format(product.title)
        parts = [escape(state)]
        if in_full and found.problem:
            said = (
                found.problem
                if found.condition is Condition.MISSING
                else f"{state} {found.problem}"
            )
            parts = [f'<span style="color: {colours().warning}">{escape(said)}</span>']
        if in_full and found.condition is Condition.MISSING:
            parts += [escape(_told(product.purpose))] * self._introduce
            parts += [
                escape(_told(product.getting)),
                f'<a href="{product.site}">{product.site}</a>',
            ]
        self.setText(" ".join(parts))


def _told(text: str) -> str:
    return QCoreApplication.translate("Toolkit", text)
