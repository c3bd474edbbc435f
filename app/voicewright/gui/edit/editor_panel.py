"""Where boundaries are corrected: the list, the canvas, and the controls around them."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QFont, QHideEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QMenu, QPushButton, QSizePolicy, QWidget

from voicewright.gui.edit.canvas import Canvas
from voicewright.gui.edit.document_cache import Shelf
from voicewright.gui.edit.editor import Editor
from voicewright.gui.edit.overview_strip import Strip
from voicewright.gui.edit.playback import Listening
from voicewright.gui.edit.services import Assistant
from voicewright.gui.edit.worklist import Stop, Worklist, in_words
from voicewright.gui.shared.nastaliq import mend_nastaliq
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.text_pixmaps import Lettering, Line
from voicewright.gui.shared.widgets import button, column, frame, label, row
from voicewright.gui.shared.writing_systems import script_font
from voicewright.project.review import Doubts, Review
from voicewright.workflow.editing.document import Document, check_phones
from voicewright.workflow.editing.sound import Sound
from voicewright.workflow.editing.worklist import is_checked, is_long
from voicewright.workflow.state.status import PromptStatus

# The other pages hear of edits once the hands have rested this long.
_SETTLE_MS = 700


class Desk(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        mend_nastaliq()
        self._session, self._shelf = session, Shelf(self, session)
        self._entries: dict[str, PromptStatus] = {}
        self._listed_for: object = None
        self._remark = ""
        self._doubts: dict[int, Doubts] = {}
        self.editor = editor = Editor(self, lambda: session.survey.pack.phone_set)
        self.canvas, self.strip, self.worklist = Canvas(editor), Strip(editor), Worklist(session)
        self.listening = Listening(self, editor, session.player)
        self.assistant = Assistant(self, session, editor, self._shelf.document)
        self._settle = QTimer(self, interval=_SETTLE_MS, singleShot=True)
        self._settle.timeout.connect(session.refresh)
        self._lay_out()

        editor.stored.connect(self._settle.start)
        editor.opened.connect(self._describe)
        editor.changed.connect(lambda: self._say(""))
        editor.refused.connect(self._say)
        self.assistant.said.connect(self._say)
        self.listening.moved.connect(self.canvas.show_playhead)
        self.canvas.play_wanted.connect(lambda: self.listening.play(*editor.span_s))
        self.worklist.chosen.connect(self.visit)
        self.worklist.entered.connect(self.canvas.setFocus)
        self.worklist.filled.connect(self._follow_list)

    def _lay_out(self) -> None:
        editor, listening = self.editor, self.listening
        self.heading, self.state = label(role="heading"), label(role="muted")
        self.text = Line(self.canvas.lettering)
        self.status, self.readout = label(role="warning"), label(role="muted")
        for line in (self.text, self.status):
            line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.loop, self.snap = QCheckBox(self.tr("Loop")), QCheckBox(self.tr("Snap"))
        self.loop.toggled.connect(lambda on: setattr(listening, "loops", on))
        self.snap.toggled.connect(lambda on: setattr(editor, "snaps", on))
        self.snap.setToolTip(self.tr("Put boundaries on zero crossings"))
        self.speed = QComboBox()
        self.speed.setAccessibleName(self.tr("Speed"))
        for tempo in (1.0, 0.75, 0.5, 0.33):
            self.speed.addItem(f"{tempo:.0%}", tempo)
        self.speed.currentIndexChanged.connect(
            lambda: setattr(listening, "tempo", self.speed.currentData())
        )
        self.play = button(self.tr("Play"), listening.play_or_stop)
        self.undo = button(self.tr("Undo"), lambda: editor.apply(Document.undo))
        self.redo = button(self.tr("Redo"), lambda: editor.apply(Document.redo))
        self.cut = button(self.tr("Cut into sentences…"), self.assistant.offer_sentences, "quiet")
        self.done = button(self.tr("Checked, next (F8)"), self.check_and_go_on, "primary")
        self.menu, more = QMenu(self), QPushButton(self.tr("Commands"))
        more.setMenu(self.menu)
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.canvas.customContextMenuRequested.connect(
            lambda place: self.menu.popup(self.canvas.mapToGlobal(place))
        )
        controls = (self.play, self.speed, self.loop, self.snap, self.undo, self.redo, more)
        for control in (*controls, self.cut, self.done):
            # A click leaves the keyboard with the canvas, where Praat's keys work.
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        card = column(self.strip, (self.canvas, 1), margin=6, spacing=4)
        body = column(
            row(self.heading, self.state, (self.text, 1), self.cut),
            (frame(card, "card"), 1),
            row((self.status, 1), self.readout),
            row(*controls, None, self.done, spacing=8),
            spacing=6,
        )
        self.setLayout(row(self.worklist, (body, 1), spacing=12))
        self.setFocusProxy(self.canvas)

    def shut(self) -> None:
        self.canvas.field.finish()
        self._settle.stop()
        self.listening.stop()
        self.worklist.close_down()
        for part in (self.assistant, self.listening, self.canvas.plots, self._shelf):
            part.close()

    def hideEvent(self, event: QHideEvent) -> None:
        self.listening.stop()
        if not event.spontaneous():
            self._listed_for = None

    def refresh(self) -> None:
        found, document = self._session.survey, self.editor.document
        self._use_font(script_font(self, found.pack))
        self._entries = {entry.name: entry for entry in found.entries if entry.prompt.take}
        self.worklist.mark_checked({entry.name for entry in found.entries if is_checked(entry)})
        # Only an alignment or other recordings change the order; the user's own edits do not.
        listed_for = [(entry.name, entry.prompt.verdict) for entry in self._entries.values()]
        if listed_for != self._listed_for:
            self._listed_for = listed_for
            self._doubts = Review(self._session.project.database).doubts()
            self.worklist.rebuild()
        if document is not None:
            self._open(self._entries.get(document.entry.name))

    def visit(self, stop: Stop) -> None:
        self.canvas.field.finish()
        self._open(self._entries.get(stop.name))
        self.worklist.point_at(stop.name)
        if stop.span_s and self.editor.document:
            self.editor.go_to(*stop.span_s, stop.role)

    def step(self, by: int) -> None:
        self.worklist.visit(self.worklist.neighbour(by))

    def check_and_go_on(self) -> None:
        def check(document: Document) -> None:
            check_phones(document.now.tiers, self.editor.phone_set())
            document.change(checked=True)

        document = self.editor.document
        if document and self.canvas.field.finish() and self.editor.apply(check):
            following = self.worklist.neighbour(1, lambda stop: stop.name != document.entry.name)
            self.worklist.visit(following)
            if following is None:
                self._say(self.tr("That was the last in this list."))

    def interrupt(self) -> None:
        self.listening.stop()
        self.editor.end_drag(keep=False)

    def swap_focus(self) -> None:
        (self.worklist.view if self.canvas.hasFocus() else self.canvas).setFocus()

    def _use_font(self, font: QFont) -> None:
        if font != self.canvas.lettering.script_font:
            self.canvas.lettering = Lettering(self.canvas.font(), font, self.devicePixelRatioF())
            self.text.lettering = self.canvas.lettering

    def _open(self, entry: PromptStatus | None) -> None:
        editor = self.editor
        if entry is None or (take := entry.prompt.take) is None or take.facts.problem:
            editor.open(None)
            return
        document, found = self._shelf.document(entry), self._doubts.get(take.id)
        doubts = found.places if found and not is_checked(entry) else ()
        if document is editor.document:
            shown = (editor.tiers, editor.doubts, editor.others)
            editor.doubts, editor.others = doubts, document.others()
            if shown != (document.now.tiers, editor.doubts, editor.others):
                editor.follow_document()
            self._describe()
            return
        editor.open(document, doubts)
        self._shelf.fetch(take, self._heard)

    def _heard(self, sound: Sound) -> None:
        self.editor.hear(sound)
        QTimer.singleShot(50, self, self._fetch_next)

    def _fetch_next(self) -> None:
        name = self.editor.document.entry.name if self.editor.document else ""
        following = self.worklist.neighbour(1, lambda stop: stop.name != name)
        entry = (
            None if following is None else self._entries.get(self.worklist.stops[following].name)
        )
        if entry and entry.prompt.take and self.isVisible():
            self._shelf.fetch_ahead(entry.prompt.take)

    def _follow_list(self) -> None:
        if self.editor.document is None:
            self.worklist.visit(0 if self.worklist.stops else None)
        elif not any(stop.span_s for stop in self.worklist.stops[:1]):
            self.worklist.point_at(self.editor.document.entry.name)

    def _say(self, remark: str) -> None:
        self._remark = remark or (self.assistant.jobs.title if self.assistant.jobs.busy else "")
        self._describe()

    def _describe(self) -> None:
        editor, document = self.editor, self.editor.document
        self.undo.setEnabled(bool(document and document.can_undo))
        self.redo.setEnabled(bool(document and document.can_redo))
        self.done.setEnabled(bool(editor.tiers))
        self.cut.setVisible(bool(document and editor.tiers and is_long(document.entry)))
        self.heading.setText(document.entry.name if document else "")
        self.text.setText(document.now.text if document else "")
        self.state.setText(self._state(document) if document else "")
        start_s, end_s = editor.span_s
        length = self.tr(" + {:.1f} ms").format(1000 * (end_s - start_s)) if end_s > start_s else ""
        self.readout.setText(self.tr("{:.4f} s").format(start_s) + length)
        self.status.setText(self._remark or (self._warning(document) if document else ""))
        self.status.setToolTip(self.status.text())

    def _state(self, document: Document) -> str:
        if document.now.checked:
            return self.tr("✓ checked")
        return self.tr("edited") if document.now.own else ""

    def _warning(self, document: Document) -> str:
        editor = self.editor
        if editor.span_s[0] > 0 and (doubt := editor.doubt_here()):
            return in_words(doubt)
        if document.entry.problem:
            return document.entry.problem
        if not editor.tiers:
            return self.tr("This recording is not aligned yet. Press Align.")
        if document.entry.timing is None and not document.now.own:
            return self.tr(
                "Its text or the language has changed since it was aligned. Press Align."
            )
        return (
            self.tr("{} F7 goes to each doubt.").format(in_words(editor.doubts[0]))
            if editor.doubts
            else ""
        )
