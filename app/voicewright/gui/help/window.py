"""The Help window."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit, QWidget

from voicewright.gui.help.manual import INDEX, Entry, Manual, Place, word_patterns
from voicewright.gui.help.reader import Reader
from voicewright.gui.help.search_panel import Finder
from voicewright.gui.shared.widgets import button, column, frame, row


def show_help(parent: QWidget, step: str = "") -> None:
    """Bring up the manual at the page for a step's key, or at its index."""
    window = parent.findChild(HelpWindow) or HelpWindow(parent, Manual())
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.show()
    window.open_at(window.manual.place_for(step))
    window.raise_()
    window.activateWindow()


class HelpWindow(QWidget):
    def __init__(self, parent: QWidget, manual: Manual) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.manual = manual
        self.search = QLineEdit(placeholderText=self.tr("Search (Ctrl+F)"), clearButtonEnabled=True)
        self.search.setAccessibleName(self.tr("Search the manual"))
        self.finder, self.reader = Finder(), Reader(manual)
        self.back = button(self.tr("‹ Back"), self.reader.go_back)
        self.forward = button(self.tr("Forward ›"), self.reader.go_forward)
        side = frame(column(self.search, self.finder, spacing=8))
        side.setFixedWidth(270)
        page = column(row(self.back, self.forward, None), self.reader, spacing=8)
        self.setLayout(row(side, (page, 1), margin=12, spacing=12))
        self.setWindowTitle(self.tr("Voicewright Help"))
        self.resize((self.screen().availableSize() * 0.92).boundedTo(QSize(1080, 860)))

        self.search.textChanged.connect(self._list)
        self.search.returnPressed.connect(self._open_first)
        self.finder.chosen.connect(self.reader.go_to)
        self.reader.turned.connect(self._follow_reader)
        for keys, action in (
            ("Ctrl+F", self._begin_search),
            ("Alt+Left", self.reader.go_back),
            ("Alt+Right", self.reader.go_forward),
            ("Ctrl+W", self.close),
        ):
            QShortcut(QKeySequence(keys), self).activated.connect(action)
        self._list()

    def open_at(self, place: Place) -> None:
        self.search.clear()
        self.reader.go_to(place)
        self.reader.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            (self.search.clear if self.search.text() else self.close)()
        elif event.key() == Qt.Key.Key_Down and self.search.hasFocus():
            self._open_first()
        else:
            super().keyPressEvent(event)

    def _list(self) -> None:
        query = self.search.text()
        if query.strip():
            self.finder.list_hits(self.manual.search(query))
        else:
            index = Entry("", self.tr("Contents"), Place(INDEX))
            self.finder.list_contents([index, *self.manual.contents])
            self._follow_reader()
        self.reader.mark(word_patterns(query))

    def _begin_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _open_first(self) -> None:
        if self.search.text().strip() and self.finder.item(0).flags():
            self.finder.setCurrentRow(0)
            self.finder.setFocus()

    def _follow_reader(self) -> None:
        self.back.setEnabled(bool(self.reader.earlier))
        self.forward.setEnabled(bool(self.reader.later))
        if self.reader.place:
            self.finder.point_at(self.reader.place)
