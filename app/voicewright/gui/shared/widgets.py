"""Short ways to make the labels, buttons and layouts that pages are made of."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

_Box = TypeVar("_Box", bound=QBoxLayout)
# In a row or a column, None is room that stretches, and (part, n) gives a part a stretch of n.
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
BAR_STEPS = 1000


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """Return a label that shows its text as it is, since users' text may look like markup."""
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setProperty("role", role)
    return widget


def button(text: str, action: Callable[[], object], role: str = "") -> QPushButton:
    widget = QPushButton(text, autoDefault=False)
    widget.setProperty("role", role)
    widget.setCursor(Qt.CursorShape.PointingHandCursor)
    widget.clicked.connect(lambda: action())  # noqa: PLW0108 (keeps Qt's `checked` from `action`)
    return widget


def progress_bar() -> QProgressBar:
    return QProgressBar(maximum=BAR_STEPS, textVisible=False)


def frame(layout: QLayout, role: str = "") -> QFrame:
    widget = QFrame()
    widget.setProperty("role", role)
    widget.setLayout(layout)
    return widget


def row(*parts: Part, margin: int = 0, spacing: int = 10) -> QHBoxLayout:
    return _filled(QHBoxLayout(), parts, margin, spacing)


def column(*parts: Part, margin: int = 0, spacing: int = 10) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, spacing)


def empty_state(heading: str, advice: str, action: QPushButton) -> QFrame:
    """Return what a page shows when it has nothing: why, and the button that mends it."""
    texts = label(heading, "heading"), label(advice, "muted", wrap=True)
    for text in texts:
        text.setAlignment(Qt.AlignmentFlag.AlignCenter)
    inner = column(None, *texts, row(None, action, None), None, spacing=14)
    return frame(row(None, (inner, 2), None, margin=24), "dropzone")


def _filled(box: _Box, parts: tuple[Part, ...], margin: int, spacing: int) -> _Box:
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(spacing)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QLayout):
            box.addLayout(item, stretch)
        else:
            box.addWidget(item, stretch)
    return box
