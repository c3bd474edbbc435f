"""Commands, each declared once as data. Menus and shortcuts are made from a table of them."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget


class KeyScope(NamedTuple):
    """Where the keyboard focus must be for a command's keys to work."""

    widget: QWidget
    context: Qt.ShortcutContext


class Command(NamedTuple):
    """`keys` are separated by spaces. Without a `scope`, they work in the whole window."""

    title: str
    run: Callable[[], object]
    keys: str = ""
    enabled: Callable[[], bool] = lambda: True
    scope: KeyScope | None = None


# The commands of each submenu, or of the menu itself under "". None is a separator.
CommandTable = Mapping[str, Sequence[Command | None]]


class CommandMenus:
    """Fills a menu or a menu bar from a table. A command runs only if `before_run` returns True."""

    def __init__(
        self,
        root: QMenu | QMenuBar,
        table: CommandTable,
        before_run: Callable[[], bool] = lambda: True,
    ) -> None:
        self._actions: list[tuple[QAction, Command]] = []
        for title, commands in table.items():
            menu = root.addMenu(title) if title else root
            for command in commands:
                if command is None:
                    menu.addSeparator()
                    continue
                action = menu.addAction(command.title)
                action.setShortcuts([QKeySequence(key) for key in command.keys.split()])
                action.setShortcutVisibleInContextMenu(True)
                action.triggered.connect(partial(_run, command, before_run))
                if command.scope is not None:
                    action.setShortcutContext(command.scope.context)
                    command.scope.widget.addAction(action)
                self._actions.append((action, command))
        self.update()

    def update(self) -> None:
        for action, command in self._actions:
            action.setEnabled(command.enabled())


def _run(command: Command, before_run: Callable[[], bool], *_: object) -> None:
    if before_run():
        command.run()
