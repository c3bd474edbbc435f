"""The editor's command table. Its menu lists every command, and so serves as the list of keys."""

from functools import partial

from PySide6.QtCore import QCoreApplication, Qt

from voicewright.gui.edit.dialogs import DisplayDialog
from voicewright.gui.edit.editor_panel import Desk
from voicewright.gui.shared.commands import Command, CommandTable, KeyScope
from voicewright.workflow.editing.document import Document


def tr(text: str) -> str:
    return QCoreApplication.translate("Commands", text)


def editor_commands(desk: Desk) -> CommandTable:
    editor, assistant, listening = desk.editor, desk.assistant, desk.listening
    context = Qt.ShortcutContext
    on_canvas = partial(Command, scope=KeyScope(desk.canvas, context.WidgetShortcut))
    anywhere = partial(Command, scope=KeyScope(desk, context.WidgetWithChildrenShortcut))
    return {
        tr("Boundaries and labels"): [
            on_canvas(tr("Add a boundary"), editor.insert, "Return Enter"),
            on_canvas(tr("Remove the boundary"), editor.remove, "Alt+Backspace Del"),
            on_canvas(tr("1 ms earlier"), partial(editor.nudge, -0.001), "Ctrl+Left"),
            on_canvas(tr("1 ms later"), partial(editor.nudge, 0.001), "Ctrl+Right"),
            on_canvas(tr("5 ms earlier"), partial(editor.nudge, -0.005), "Ctrl+Shift+Left"),
            on_canvas(tr("5 ms later"), partial(editor.nudge, 0.005), "Ctrl+Shift+Right"),
            on_canvas(tr("To the nearest zero crossing"), editor.to_zero_crossing, "Ctrl+0"),
            on_canvas(tr("Edit the label"), desk.canvas.edit_label, "F2"),
        ],
        tr("Play"): [
            on_canvas(tr("Play or stop"), listening.play_or_stop, "Tab"),
            on_canvas(
                tr("Play the window"),
                lambda: listening.play(*editor.view_s),
                "Shift+Tab Shift+Backtab",
            ),
            on_canvas(tr("Interrupt"), desk.interrupt, "Esc"),
            on_canvas(tr("Loop"), desk.loop.toggle, "Ctrl+L"),
        ],
        tr("View"): [
            on_canvas(tr("Zoom in"), partial(editor.zoom, 0.5), "Ctrl+I"),
            on_canvas(tr("Zoom out"), partial(editor.zoom, 2.0), "Ctrl+O"),
            on_canvas(
                tr("Zoom to the selection"), lambda: editor.zoom_to(*editor.span_s), "Ctrl+N"
            ),
            on_canvas(tr("Show all"), lambda: editor.zoom_to(0, editor.duration_s), "Ctrl+A"),
            on_canvas(tr("Zoom back"), editor.zoom_back, "Ctrl+B"),
            on_canvas(tr("Scroll back"), partial(editor.scroll, -0.25), "Left"),
            on_canvas(tr("Scroll on"), partial(editor.scroll, 0.25), "Right"),
            on_canvas(
                tr("Spectrogram and tracks…"), partial(DisplayDialog, desk, desk.canvas.plots)
            ),
        ],
        tr("Go"): [
            on_canvas(tr("Previous interval"), partial(editor.step, -1), "Alt+Left"),
            on_canvas(tr("Next interval"), partial(editor.step, 1), "Alt+Right"),
            on_canvas(tr("Tier above"), partial(editor.step_tier, -1), "Alt+Up"),
            on_canvas(tr("Tier below"), partial(editor.step_tier, 1), "Alt+Down"),
            anywhere(tr("Next doubt in this recording"), editor.step_doubt, "F7"),
            anywhere(tr("Next in the list"), partial(desk.step, 1), "PgDown F3"),
            anywhere(tr("Previous in the list"), partial(desk.step, -1), "PgUp Shift+F3"),
            anywhere(tr("Find a phone or word"), desk.worklist.search.setFocus, "Ctrl+F"),
            anywhere(tr("Between the list and the sound"), desk.swap_focus, "F6"),
        ],
        "": [
            anywhere(tr("Undo"), partial(editor.apply, Document.undo), "Ctrl+Z"),
            anywhere(tr("Redo"), partial(editor.apply, Document.redo), "Ctrl+Y Ctrl+Shift+Z"),
            on_canvas(tr("Align this stretch again"), assistant.realign, "Ctrl+D"),
            on_canvas(
                tr("Choose another pronunciation…"), assistant.choose_pronunciation, "Ctrl+P"
            ),
            anywhere(tr("Correct the text…"), assistant.correct_text, "Ctrl+T"),
            anywhere(tr("Checked, next"), desk.check_and_go_on, "F8 Ctrl+Return"),
            on_canvas(
                tr("Mark as not checked"), partial(editor.apply, lambda d: d.change(checked=False))
            ),
            on_canvas(tr("Discard my corrections"), partial(editor.apply, Document.discard)),
            on_canvas(tr("Open in Praat"), assistant.open_in_praat),
            on_canvas(tr("Cut into sentences…"), assistant.offer_sentences),
        ],
    }
