"""The editor's command table. Its menu lists every command, and so documents the shortcuts."""

from functools import partial

from PySide6.QtCore import QCoreApplication, Qt

from voicewright.gui.edit.dialogs import DisplayDialog
from voicewright.gui.edit.editor_panel import EditorPanel
from voicewright.gui.shared.commands import Command, CommandTable, KeyScope
from voicewright.workflow.editing.document import Document


def tr(text: str) -> str:
    return QCoreApplication.translate("Commands", text)


def editor_commands(panel: EditorPanel) -> CommandTable:
    editor, services, playback = panel.editor, panel.services, panel.playback
    context = Qt.ShortcutContext
    on_canvas = partial(Command, scope=KeyScope(panel.canvas, context.WidgetShortcut))
    anywhere = partial(Command, scope=KeyScope(panel, context.WidgetWithChildrenShortcut))
    return {
        tr("Boundaries and labels"): [
            on_canvas(tr("Add a boundary"), editor.insert, "Return Enter"),
            on_canvas(tr("Remove the boundary"), editor.remove, "Alt+Backspace Del"),
            on_canvas(tr("1 ms earlier"), partial(editor.nudge, -0.001), "Ctrl+Left"),
            on_canvas(tr("1 ms later"), partial(editor.nudge, 0.001), "Ctrl+Right"),
            on_canvas(tr("5 ms earlier"), partial(editor.nudge, -0.005), "Ctrl+Shift+Left"),
            on_canvas(tr("5 ms later"), partial(editor.nudge, 0.005), "Ctrl+Shift+Right"),
            on_canvas(tr("To the nearest zero crossing"), editor.to_zero_crossing, "Ctrl+0"),
            on_canvas(tr("Edit the label"), panel.canvas.edit_label, "F2"),
        ],
        tr("Play"): [
            on_canvas(tr("Play or stop"), playback.play_or_stop, "Tab"),
            on_canvas(tr("Play the window"), playback.play_view, "Shift+Tab Shift+Backtab"),
            on_canvas(tr("Interrupt"), panel.interrupt, "Esc"),
            on_canvas(tr("Loop"), panel.loop.toggle, "Ctrl+L"),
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
            on_canvas(tr("Scroll forward"), partial(editor.scroll, 0.25), "Right"),
            on_canvas(
                tr("Spectrogram and tracks…"), partial(DisplayDialog, panel, panel.canvas.plots)
            ),
        ],
        tr("Go"): [
            on_canvas(tr("Previous interval"), partial(editor.step, -1), "Alt+Left"),
            on_canvas(tr("Next interval"), partial(editor.step, 1), "Alt+Right"),
            on_canvas(tr("Tier above"), partial(editor.step_tier, -1), "Alt+Up"),
            on_canvas(tr("Tier below"), partial(editor.step_tier, 1), "Alt+Down"),
            anywhere(tr("Next doubt in this recording"), editor.step_doubt, "F7"),
            anywhere(tr("Next in the list"), partial(panel.step, 1), "PgDown F3"),
            anywhere(tr("Previous in the list"), partial(panel.step, -1), "PgUp Shift+F3"),
            anywhere(tr("Find a phone or word"), panel.worklist.search.setFocus, "Ctrl+F"),
            anywhere(tr("Switch between list and sound"), panel.swap_focus, "F6"),
        ],
        "": [
            anywhere(tr("Undo"), partial(editor.apply, Document.undo), "Ctrl+Z"),
            anywhere(tr("Redo"), partial(editor.apply, Document.redo), "Ctrl+Y Ctrl+Shift+Z"),
            on_canvas(tr("Align this stretch again"), services.realign, "Ctrl+D"),
            on_canvas(tr("Choose another pronunciation…"), services.choose_pronunciation, "Ctrl+P"),
            anywhere(tr("Correct the text…"), services.correct_text, "Ctrl+T"),
            anywhere(tr("Checked, next"), panel.check_and_advance, "F8 Ctrl+Return"),
            on_canvas(
                tr("Mark as not checked"), partial(editor.apply, lambda d: d.change(checked=False))
            ),
            on_canvas(tr("Discard my corrections"), partial(editor.apply, Document.discard)),
            on_canvas(tr("Open in Praat"), services.open_in_praat),
            on_canvas(tr("Cut into sentences…"), services.offer_sentences),
        ],
    }
