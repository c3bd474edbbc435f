"""A phone's way through a decision tree, question by question."""

from collections.abc import Sequence
from html import escape

from PySide6.QtGui import QTextOption
from PySide6.QtWidgets import QComboBox, QTextBrowser

from voicewright.gui.listen.wording import asked, figure
from voicewright.workflow.diagnosis.explanation import Step


class Steps(QTextBrowser):
    """Each state of a phone has a tree. `state` chooses one, and is for the page to place."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(self.tr("The way through the decision tree"))
        self.document().setDocumentMargin(0)
        self.setWordWrapMode(QTextOption.WrapMode.WordWrap)
        self._paths: Sequence[Sequence[Step]] = ()
        self._counted = False
        self.state = QComboBox()
        self.state.setAccessibleName(self.tr("The part of the phone"))
        self.state.addItems(
            [
                *(self.tr("at the start"), self.tr("early on"), self.tr("in the middle")),
                *(self.tr("late on"), self.tr("at the end")),
            ]
        )
        self.state.setCurrentIndex(self.state.count() // 2)
        self.state.currentIndexChanged.connect(self._draw)

    def show_paths(self, paths: Sequence[Sequence[Step]], *, counted: bool) -> None:
        self._paths, self._counted = paths, counted
        if paths:
            self.state.setVisible(len(paths) > 1)
        self._draw()

    def _draw(self) -> None:
        if not self._paths:
            self.clear()
            return
        # A voice from elsewhere may have any number of states.
        share = self.state.currentIndex() / (self.state.count() - 1)
        path = self._paths[round(share * (len(self._paths) - 1))]
        if not path:
            self.setPlainText(self.tr("The tree asks nothing: all phones share one model here."))
            return
        rows = [("<b>" + self.tr("The tree asks") + "</b>", "", self.tr("left") * self._counted)]
        for step in path:
            answer = f"<b>{self.tr('yes')}</b>" if step.yes else self.tr("no")
            rows.append(
                (escape(asked(step.question)), answer, figure(step.examples) * self._counted)
            )
        cells = "<tr><td>{}</td><td nowrap>{}</td><td nowrap align=right>{}</td></tr>"
        body = "".join(cells.format(*row) for row in rows)
        self.setHtml(f"<table width=100% cellpadding=2 cellspacing=0>{body}</table>")
