"""The IPA chart, from which a sound is picked by mouse or keyboard."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QTabWidget

from voicewright.gui.language.setup.step import larger
from voicewright.language.ipa import describe, features_of

_CONSONANTS = "pbtdʈɖcɟkɡqɢʔmɱnɳɲŋɴʙrʀⱱɾɽɸβfvθðszʃʒʂʐçʝxɣχʁħʕhɦʋɹɻjɰlɭʎʟɓɗʄɠʛ"
_VOWELS = "iyɨʉɯuɪʏʊeøɘɵɤoəɛœɜɞʌɔæɐɶaɑɒ"
_Rows = Mapping[str, list[str]]


def _chart(symbols: str, rows: Mapping[str, str], columns: list[str], second: str) -> _Rows:
    """Place each symbol by its features. A column has two cells, the right one for `second`."""
    chart = {title: [""] * 2 * len(columns) for title in rows.values()}
    for symbol in symbols:
        features = features_of(symbol)
        title = rows[next(name for name in reversed(list(rows)) if name in features)]
        place = next(n for n, name in enumerate(columns) if name in features)
        chart[title][2 * place + (second in features)] = symbol
    return chart


class IpaChart(QTabWidget):
    """`picked` gives a sound, and `marked` a diacritic for the sound before it."""

    picked = Signal(str)
    marked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(self.tr("IPA chart"))
        places = {
            "bilabial": self.tr("Bilab."), "labiodental": self.tr("Lab-d."),
            "dental": self.tr("Dental"), "alveolar": self.tr("Alveol."),
            "postalveolar": self.tr("Postalv."), "retroflex": self.tr("Retrofl."),
            "palatal": self.tr("Palatal"), "velar": self.tr("Velar"), "uvular": self.tr("Uvular"),
            "pharyngeal": self.tr("Pharyn."), "glottal": self.tr("Glottal"),
        }  # fmt: skip
        manners = {
            "plosive": self.tr("Plosive"), "nasal": self.tr("Nasal"), "trill": self.tr("Trill"),
            "flap": self.tr("Tap or flap"), "fricative": self.tr("Fricative"),
            "approximant": self.tr("Approximant"), "lateral": self.tr("Lateral"),
            "implosive": self.tr("Implosive"),
        }  # fmt: skip
        heights = {
            "close": self.tr("Close"), "near-close": self.tr("Near-close"),
            "close-mid": self.tr("Close-mid"), "reduced": self.tr("Mid"),
            "open-mid": self.tr("Open-mid"), "near-open": self.tr("Near-open"),
            "open": self.tr("Open"),
        }  # fmt: skip
        backness = {
            "front": self.tr("Front"),
            "central": self.tr("Central"),
            "back": self.tr("Back"),
        }
        others = {
            self.tr("Affricates"): "pf bv ts dz tʃ dʒ tɕ dʑ ʈʂ ɖʐ tɬ kx".split(),
            self.tr("Labial-velars"): "w ʍ k͡p ɡ͡b ŋ͡m ɥ".split(),
            self.tr("Prenasalised"): "ᵐb ⁿd ᵑɡ ⁿdʒ ᵐv ⁿz ᵐp ⁿt ᵑk".split(),
            self.tr("Ejectives"): "pʼ tʼ kʼ qʼ sʼ tsʼ tʃʼ".split(),
            self.tr("Clicks"): "ʘ ǀ ǃ ǂ ǁ".split(),
            self.tr("Fricatives"): "ɬ ɮ ɕ ʑ".split(),
            self.tr("Diphthongs"): "ai au ei oi ou ia ua".split(),
        }
        marks = {
            self.tr("Long; half-long"): ["◌ː", "◌ˑ"],
            self.tr("Nasalised"): ["◌̃"],
            self.tr("Aspirated; breathy"): ["◌ʰ", "◌ʱ"],
            self.tr("With w, j, ɣ or ʕ"): ["◌ʷ", "◌ʲ", "◌ˠ", "◌ˤ"],
            self.tr("Ejective; unreleased"): ["◌ʼ", "◌̚"],
            self.tr("Dental; voiceless"): ["◌̪", "◌̥"],
            self.tr("Syllabic"): ["◌̩"],
        }
        self.tables: list[QTableWidget] = []
        self._add(
            self.tr("Consonants"), _chart(_CONSONANTS, manners, list(places), "voiced"), places
        )
        self._add(self.tr("Vowels"), _chart(_VOWELS, heights, list(backness), "rounded"), backness)
        self._add(self.tr("More sounds"), others, {})
        self._add(self.tr("Diacritics"), marks, {})

    def _add(self, title: str, rows: _Rows, headings: Mapping[str, str]) -> None:
        top = int(bool(headings))
        width = max(12 * (not top), *map(len, rows.values()))
        table = QTableWidget(len(rows) + top, width)
        table.setAccessibleName(title)
        table.setVerticalHeaderLabels([""] * top + list(rows))
        table.setStyleSheet(
            "QTableView::item { padding: 0; }"
            "::section { padding: 0 8px; border: none; font-weight: 400; }"
        )
        table.horizontalHeader().hide()
        for header in (table.horizontalHeader(), table.verticalHeader()):
            header.setMinimumSectionSize(16)
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            header.setHighlightSections(False)
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        table.setTabKeyNavigation(False)
        table.setWordWrap(False)
        table.setTextElideMode(Qt.TextElideMode.ElideNone)
        for number, heading in enumerate(headings.values()):
            table.setSpan(0, 2 * number, 1, 2)
            table.setItem(0, 2 * number, self._item(heading, 0.85))
        for number, symbols in enumerate(rows.values(), top):
            for place, symbol in enumerate(symbols):
                item = self._item(symbol, 1.25)
                item.setData(Qt.ItemDataRole.UserRole, symbol)
                item.setToolTip(describe(symbol))
                table.setItem(number, place, item)
        table.itemClicked.connect(self._pick)
        for key in (Qt.Key.Key_Space, Qt.Key.Key_Return):
            shortcut = QShortcut(QKeySequence(key), table, lambda: self._pick(table.currentItem()))
            shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
        self.tables.append(table)
        self.addTab(table, title)

    def _item(self, text: str, size: float) -> QTableWidgetItem:
        item = QTableWidgetItem(text)
        item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
        item.setFont(larger(self, size))
        return item

    def _pick(self, item: QTableWidgetItem | None) -> None:
        if symbol := item and item.data(Qt.ItemDataRole.UserRole):
            (self.marked if symbol[0] == "◌" else self.picked).emit(symbol.removeprefix("◌"))
