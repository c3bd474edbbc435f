"""The tabs beside a page's title."""

from PySide6.QtWidgets import QTabBar


def tab_bar(*titles: str) -> QTabBar:
    tabs = QTabBar(drawBase=False)
    for title in titles:
        tabs.addTab(title)
    return tabs
