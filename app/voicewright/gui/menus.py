"""The menu bar, made from commands that are each declared once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow


@dataclass(frozen=True)
class Command:
    title: str
    run: Callable[[], object]
    shortcut: str = ""
    enabled: Callable[[], bool] = lambda: True


class Menus:
    """In a menu's list, None is a separator."""

    def __init__(self, window: QMainWindow, menus: dict[str, Sequence[Command | None]]) -> None:
        self._actions: list[tuple[QAction, Command]] = []
        for title, commands in menus.items():
            menu = window.menuBar().addMenu(title)
            for command in commands:
                if command is None:
                    menu.addSeparator()
                    continue
                action = menu.addAction(command.title)
                action.setShortcut(QKeySequence(command.shortcut))
                action.triggered.connect(lambda _=False, run=command.run: run())
                self._actions.append((action, command))
        self.update()

    def update(self) -> None:
        for action, command in self._actions:
            action.setEnabled(command.enabled())
