"""The editor's commands, each declared once: its title, its keys, and what it does."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from voicewright.gui.edit.dialogs import DisplayDialog
from voicewright.workflow.editing.document import Document

if TYPE_CHECKING:
    from voicewright.gui.edit.editor_panel import Desk


class _Command(NamedTuple):
    """A command works while the canvas has the keyboard, or `anywhere` on the desk."""

    title: str
    run: Callable[[], object]
    keys: str = ""
    anywhere: bool = False


class Commands(QObject):
    """`menu` lists them all, and so serves as the list of keys."""

    def __init__(self, desk: "Desk") -> None:
        super().__init__(desk)
        self.menu = QMenu(desk)
        for title, commands in self._table(desk).items():
            menu = self.menu.addMenu(title) if title else self.menu
            for command in commands:
                action = QAction(command.title, self, shortcutVisibleInContextMenu=True)
                action.setShortcuts([QKeySequence(key) for key in command.keys.split()])
                action.triggered.connect(partial(self._run, desk, command))
                context = Qt.ShortcutContext
                action.setShortcutContext(
                    context.WidgetWithChildrenShortcut
                    if command.anywhere
                    else context.WidgetShortcut
                )
                (desk if command.anywhere else desk.canvas).addAction(action)
                menu.addAction(action)

    def _run(self, desk: "Desk", command: _Command, *_: object) -> None:
        if desk.canvas.field.finish():
            command.run()

    def _table(self, desk: "Desk") -> dict[str, list[_Command]]:
        editor, assistant, listening, tr = desk.editor, desk.assistant, desk.listening, self.tr
        return {
            tr("Boundaries and labels"): [
                _Command(tr("Add a boundary"), editor.insert, "Return Enter"),
                _Command(tr("Remove the boundary"), editor.remove, "Alt+Backspace Del"),
                _Command(tr("1 ms earlier"), partial(editor.nudge, -0.001), "Ctrl+Left"),
                _Command(tr("1 ms later"), partial(editor.nudge, 0.001), "Ctrl+Right"),
                _Command(tr("5 ms earlier"), partial(editor.nudge, -0.005), "Ctrl+Shift+Left"),
                _Command(tr("5 ms later"), partial(editor.nudge, 0.005), "Ctrl+Shift+Right"),
                _Command(tr("To the nearest zero crossing"), editor.to_zero_crossing, "Ctrl+0"),
                _Command(tr("Edit the label"), desk.canvas.edit_label, "F2"),
            ],
            tr("Play"): [
                _Command(tr("Play or stop"), listening.play_or_stop, "Tab"),
                _Command(
                    tr("Play the window"),
                    lambda: listening.play(*editor.view_s),
                    "Shift+Tab Shift+Backtab",
                ),
                _Command(tr("Interrupt"), desk.interrupt, "Esc"),
                _Command(tr("Loop"), desk.loop.toggle, "Ctrl+L"),
            ],
            tr("View"): [
                _Command(tr("Zoom in"), partial(editor.zoom, 0.5), "Ctrl+I"),
                _Command(tr("Zoom out"), partial(editor.zoom, 2.0), "Ctrl+O"),
                _Command(
                    tr("Zoom to the selection"), lambda: editor.zoom_to(*editor.span_s), "Ctrl+N"
                ),
                _Command(tr("Show all"), lambda: editor.zoom_to(0, editor.duration_s), "Ctrl+A"),
                _Command(tr("Zoom back"), editor.zoom_back, "Ctrl+B"),
                _Command(tr("Scroll back"), partial(editor.scroll, -0.25), "Left"),
                _Command(tr("Scroll on"), partial(editor.scroll, 0.25), "Right"),
                _Command(
                    tr("Spectrogram and tracks…"), partial(DisplayDialog, desk, desk.canvas.plots)
                ),
            ],
            tr("Go"): [
                _Command(tr("Previous interval"), partial(editor.step, -1), "Alt+Left"),
                _Command(tr("Next interval"), partial(editor.step, 1), "Alt+Right"),
                _Command(tr("Tier above"), partial(editor.step_tier, -1), "Alt+Up"),
                _Command(tr("Tier below"), partial(editor.step_tier, 1), "Alt+Down"),
                _Command(tr("Next doubt in this recording"), editor.step_doubt, "F7", True),
                _Command(tr("Next in the list"), partial(desk.step, 1), "PgDown F3", True),
                _Command(tr("Previous in the list"), partial(desk.step, -1), "PgUp Shift+F3", True),
                _Command(tr("Find a phone or word"), desk.worklist.search.setFocus, "Ctrl+F", True),
                _Command(tr("Between the list and the sound"), desk.swap_focus, "F6", True),
            ],
            "": [
                _Command(tr("Undo"), partial(editor.apply, Document.undo), "Ctrl+Z", True),
                _Command(
                    tr("Redo"), partial(editor.apply, Document.redo), "Ctrl+Y Ctrl+Shift+Z", True
                ),
                _Command(tr("Align this stretch again"), assistant.realign, "Ctrl+D"),
                _Command(
                    tr("Choose another pronunciation…"), assistant.choose_pronunciation, "Ctrl+P"
                ),
                _Command(tr("Correct the text…"), assistant.correct_text, "Ctrl+T", True),
                _Command(tr("Checked, next"), desk.check_and_go_on, "F8 Ctrl+Return", True),
                _Command(
                    tr("Mark as not checked"),
                    partial(editor.apply, lambda d: d.change(checked=False)),
                ),
                _Command(tr("Discard my corrections"), partial(editor.apply, Document.discard)),
                _Command(tr("Open in Praat"), assistant.open_in_praat),
                _Command(tr("Cut into sentences…"), assistant.offer_sentences),
            ],
        }
