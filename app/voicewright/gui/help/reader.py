"""The view of one page of the manual, with back and forward history."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from html import escape, unescape

from PySide6.QtCore import QEvent, Qt, QUrl, Signal
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
)
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from voicewright.gui.help.manual import Location, Manual
from voicewright.gui.shared.theme import colours

_MARGIN = 18
_SHEET = """
h1, h2, h3 {{ font-weight: 600; }}
h1 {{ margin-top: 0; }}
h2, h3 {{ margin-top: 22px; margin-bottom: 4px; }}
p, li {{ line-height: 115%; }}
a {{ color: {0.accent}; }}
code {{ font-family: 'Noto Sans Mono', 'DejaVu Sans Mono', Consolas, monospace; }}
pre {{ background: {0.rail}; white-space: pre-wrap; }}
table {{ border-collapse: collapse; margin: 6px 0; }}
th, td {{ border: 1px solid {0.line}; padding: 5px 8px; }}
th {{ background: {0.rail}; }}
"""


class ManualReader(QTextBrowser):
    navigated = Signal()

    def __init__(self, manual: Manual) -> None:
        super().__init__()
        self._manual = manual
        self.location: Location | None = None
        # Each item is a location with its scroll position.
        self.back_history: list[tuple[Location, int]] = []
        self.forward_history: list[tuple[Location, int]] = []
        self._patterns: Sequence[re.Pattern[str]] = ()
        self._drawn_width = 0
        self.setOpenLinks(False)
        self.setAccessibleName(self.tr("Page of the manual"))
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.document().setDocumentMargin(_MARGIN)
        self.anchorClicked.connect(self._follow_link)

    def go_to(self, location: Location) -> None:
        if self.location and self.location != location:
            self.back_history.append((self.location, self.verticalScrollBar().value()))
            self.forward_history.clear()
        self._show_location(location)
        self._scroll_to_anchor()

    def go_back(self) -> None:
        self._step_history(self.back_history, self.forward_history)

    def go_forward(self) -> None:
        self._step_history(self.forward_history, self.back_history)

    def highlight(self, patterns: Sequence[re.Pattern[str]]) -> None:
        """Highlight these words, on this page and on those to come."""
        self._patterns, marks = patterns, []
        for cursor in self._matches():
            marks.append(mark := QTextEdit.ExtraSelection())
            mark.cursor = cursor
            mark.format.setBackground(QColor(colours().warning))
            mark.format.setForeground(QColor(colours().surface))
        self.setExtraSelections(marks)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.viewport().width() != self._drawn_width:
            self._redraw()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._redraw()

    def _step_history(
        self, source: list[tuple[Location, int]], other: list[tuple[Location, int]]
    ) -> None:
        if source and self.location:
            other.append((self.location, self.verticalScrollBar().value()))
            location, scrolled = source.pop()
            self._show_location(location)
            self.verticalScrollBar().setValue(scrolled)

    def _follow_link(self, url: QUrl) -> None:
        if url.scheme() in {"http", "https"}:
            QDesktopServices.openUrl(url)
        elif self.location and (location := self.location.follow(url.toString())):
            self.go_to(location)

    def _show_location(self, location: Location) -> None:
        self.location = location
        self._draw(location)
        self.navigated.emit()

    def _redraw(self) -> None:
        if self.location:
            bar = self.verticalScrollBar()
            share = bar.value() / max(bar.maximum(), 1)
            self._draw(self.location)
            bar.setValue(round(share * bar.maximum()))

    def _draw(self, location: Location) -> None:
        self._drawn_width = self.viewport().width()
        if document := self._manual.documents.get(location.page):
            html = document.html()
        else:
            missing = self.tr("The manual's page {} is missing. Install Voicewright again.")
            html = f"<p>{escape(missing.format(location.page))}</p>"
        html = html.replace("<th>", '<th align="left">').replace("\n</code></pre>", "</code></pre>")
        # Qt stretches a picture's line by the paragraph's spacing, so a picture gets a plain block.
        html = re.sub(r"<p>(<img [^>]*>)</p>", r"<div>\1</div>", html)
        html = re.sub(r'<img src="([^"]*)"', partial(self._fit_image, location), html)
        self.document().setDefaultStyleSheet(_SHEET.format(colours()))
        self.setHtml(html)
        self.document().size()  # Lays the whole page out, so that the scroll bar spans it.
        self.highlight(self._patterns)

    def _fit_image(self, page: Location, tag: re.Match[str]) -> str:
        """Give the document a picture that fits the page's width, and return its tag's start."""
        location = page.follow(unescape(tag[1]))
        image = QImage(str(self._manual.folder / location.page)) if location else QImage()
        width = min(image.width(), max(self._drawn_width - 2 * _MARGIN - 2, 100))
        if (pixels := round(width * self.devicePixelRatio())) < image.width():
            image = image.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
        name = f"picture:{tag.start()}"
        self.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)
        return f'<img src="{name}" width="{width}"'

    def _scroll_to_anchor(self) -> None:
        """Scroll to the heading, or to its first highlighted word if that is a screen below."""
        bar, layout = self.verticalScrollBar(), self.document().documentLayout()
        bar.setValue(0)
        if self.location and self.location.anchor:
            self.scrollToAnchor(self.location.anchor)
            tops = (layout.blockBoundingRect(match.block()).top() for match in self._matches())
            first = min((top for top in tops if top >= bar.value()), default=0)
            if first > bar.value() + 0.8 * bar.pageStep():
                bar.setValue(round(first - 0.3 * bar.pageStep()))

    def _matches(self) -> Iterator[QTextCursor]:
        block = self.document().begin()
        while self._patterns and block.isValid():
            for pattern in self._patterns:
                yield from (_selection(block, match) for match in pattern.finditer(block.text()))
            block = block.next()


def _selection(block: QTextBlock, match: re.Match[str]) -> QTextCursor:
    # Qt counts in UTF-16 units.
    start, end = (len(match.string[:at].encode("utf-16-le")) // 2 for at in match.span())
    cursor = QTextCursor(block)
    cursor.setPosition(block.position() + start)
    cursor.setPosition(block.position() + end, QTextCursor.MoveMode.KeepAnchor)
    return cursor
