"""The Help window."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit, QWidget

from voicewright.gui.help.manual import INDEX, ContentsEntry, Location, Manual, word_patterns
from voicewright.gui.help.reader import ManualReader
from voicewright.gui.help.search_panel import SearchPanel
from voicewright.gui.shared.widgets import button, column, frame, row


def show_help(parent: QWidget, step: str = "") -> None:
    """Bring up the manual at the page for a step's key, or at its index."""
    window = parent.findChild(HelpWindow) or HelpWindow(parent, Manual())
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.show()
    window.open_at(window.manual.location_for(step))
    window.raise_()
    window.activateWindow()


class HelpWindow(QWidget):
    def __init__(self, parent: QWidget, manual: Manual) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.manual = manual
        self.search = QLineEdit(placeholderText=self.tr("Search (Ctrl+F)"), clearButtonEnabled=True)
        self.search.setAccessibleName(self.tr("Search the manual"))
        self.search_panel, self.reader = SearchPanel(), ManualReader(manual)
        self.back = button(self.tr("‹ Back"), self.reader.go_back)
        self.forward = button(self.tr("Forward ›"), self.reader.go_forward)
        side = frame(column(self.search, self.search_panel, spacing=8))
        side.setFixedWidth(270)
        page = column(row(self.back, self.forward, None), self.reader, spacing=8)
        self.setLayout(row(side, (page, 1), margin=12, spacing=12))
        self.setWindowTitle(self.tr("Voicewright Help"))
        self.resize((self.screen().availableSize() * 0.92).boundedTo(QSize(1080, 860)))

        self.search.textChanged.connect(self._update_list)
        self.search.returnPressed.connect(self._open_first)
        self.search_panel.chosen.connect(self.reader.go_to)
        self.reader.navigated.connect(self._on_navigated)
        for keys, action in (
            ("Ctrl+F", self._begin_search),
            ("Alt+Left", self.reader.go_back),
            ("Alt+Right", self.reader.go_forward),
            ("Ctrl+W", self.close),
        ):
            QShortcut(QKeySequence(keys), self).activated.connect(action)
        self._update_list()

    def open_at(self, location: Location) -> None:
        self.search.clear()
        self.reader.go_to(location)
        self.reader.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            (self.search.clear if self.search.text() else self.close)()
        elif event.key() == Qt.Key.Key_Down and self.search.hasFocus():
            self._open_first()
        else:
            super().keyPressEvent(event)

    def _update_list(self) -> None:
        query = self.search.text()
        if query.strip():
            self.search_panel.list_hits(self.manual.search(query))
        else:
            index = ContentsEntry("", self.tr("Contents"), Location(INDEX))
            self.search_panel.list_contents([index, *self.manual.contents])
            self._on_navigated()
        self.reader.highlight(word_patterns(query))

    def _begin_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _open_first(self) -> None:
        if self.search.text().strip() and self.search_panel.item(0).flags():
            self.search_panel.setCurrentRow(0)
            self.search_panel.setFocus()

    def _on_navigated(self) -> None:
        self.back.setEnabled(bool(self.reader.back_history))
        self.forward.setEnabled(bool(self.reader.forward_history))
        if self.reader.location:
            self.search_panel.select(self.reader.location)
