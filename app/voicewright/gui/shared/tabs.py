"""The tabs beside a page's title."""

from PySide6.QtWidgets import QTabBar

_STYLE = """
QTabBar::tab { padding: 8px 14px; border: none; border-bottom: 2px solid transparent; }
QTabBar::tab:selected { border-bottom-color: palette(highlight); color: palette(highlight); }
"""


def tab_bar(*titles: str) -> QTabBar:
    tabs = QTabBar(drawBase=False)
    tabs.setStyleSheet(_STYLE)
    for title in titles:
        tabs.addTab(title)
    return tabs
