"""The pack's spelling, stress and number words, as a form."""

from typing import Any

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtGui import QTextOption
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from voicewright.errors import VoicewrightError
from voicewright.formats.text import tidy
from voicewright.gui.language.pack_dialog import PackDialog
from voicewright.gui.shared.notice import report_errors
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.widgets import LayoutItem, button, column, combo_box, label, row
from voicewright.language.pack import Pack
from voicewright.workflow.language.packs import change_spelling

_LEFT_TO_RIGHT = "\u200e"


class RulesTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: Pack | None = None
        self.name = QLineEdit()
        self.script = combo_box(
            {
                "": self.tr("The lexicon alone"),
                "letters": self.tr("Each letter is a phone"),
                "table": self.tr("The table of letters"),
                "brahmic": self.tr("An Indian script"),
                "urdu": self.tr("Urdu script"),
                "arabic": self.tr("Arabic script"),
                "discover": self.tr("Discovered in the recordings"),
            }
        )
        self.latin = combo_box(
            {
                "own": self.tr("The language's own"),
                "auto": self.tr("English or phone names"),
                "english": self.tr("Always English"),
                "phones": self.tr("Always phone names"),
            }
        )
        self.stress = combo_box(
            {
                "none": self.tr("Only where marked"),
                "first": self.tr("First syllable"),
                "second": self.tr("Second syllable"),
                "antepenultimate": self.tr("Third from the end"),
                "penultimate": self.tr("Second from the end"),
                "last": self.tr("Last syllable"),
                "weight": self.tr("Last heavy syllable"),
            }
        )
        self.language_rules = QCheckBox(self.tr("Use the sound rules"))
        self.prefer_learned = QCheckBox(self.tr("Prefer what the lexicon teaches"))
        self.letters = _rule_editor("ng = ŋ\nx = k s")
        self.numbers = _rule_editor("1 = one\n100 = hundred")
        self.rules = _rule_editor("{p t k} > {b d g} / V _ V\nh > 0 / _ #")
        self.problem = label(role="warning", wrap=True)
        self.apply_button = button(self.tr("Apply"), self._apply, "primary")
        self.text_button = button(self.tr("All settings as text…"), self._edit_text)

        form = QFormLayout(verticalSpacing=6)
        form.addRow(self.tr("Name"), self.name)
        form.addRow(self.tr("Spelling"), self.script)
        form.addRow(self.tr("Latin letters"), self.latin)
        form.addRow(self.tr("Stress"), self.stress)
        form.addRow(self.language_rules)
        form.addRow(self.prefer_learned)
        boxes: list[LayoutItem] = []
        for title, box, share in (
            (self.tr("Letters"), self.letters, 1),
            (self.tr("Sound rules, in order"), self.rules, 3),
            (self.tr("Number words"), self.numbers, 1),
        ):
            box.setAccessibleName(title)
            boxes.append((column(label(title, "muted"), box, spacing=4), share))
        buttons = row((self.problem, 1), self.text_button, self.apply_button)
        self.setLayout(column((row(form, *boxes), 1), buttons, margin=10, spacing=8))

    def refresh(self) -> None:
        pack = self._session.status.pack
        parts = {"name", "spelling", "syllables", "numbers"}
        # Other changes to the project must not wipe out what is being typed here.
        if self._shown and self._shown.model_dump(include=parts) == pack.model_dump(include=parts):
            return
        self._shown, spelling = pack, pack.spelling
        self.name.setText(pack.name)
        self.script.setCurrentIndex(self.script.findData(spelling.script))
        self.latin.setCurrentIndex(self.latin.findData(spelling.latin))
        self.stress.setCurrentIndex(self.stress.findData(pack.syllables.stress))
        self.language_rules.setChecked(spelling.language_rules)
        self.prefer_learned.setChecked(spelling.prefer_learned)
        self.rules.setPlainText("\n".join(spelling.rules))
        numbers = dict(sorted((pack.numbers.scales | pack.numbers.words).items()))
        for box, table in ((self.letters, spelling.letters), (self.numbers, numbers)):
            box.setPlainText("\n".join(f"{_LEFT_TO_RIGHT}{k} = {v}" for k, v in table.items()))

    def _apply(self) -> None:
        pack = self._session.status.pack
        spelling = {
            "script": self.script.currentData(),
            "latin": self.latin.currentData(),
            "language_rules": self.language_rules.isChecked(),
            "prefer_learned": self.prefer_learned.isChecked(),
            "rules": _non_blank_lines(self.rules),
        }
        old = pack.spelling.model_dump(mode="json")
        changes: dict[str, Any] = {
            "name": self.name.text().strip() or pack.name,
            "spelling": {key: value for key, value in spelling.items() if value != old[key]},
            "syllables": {"stress": self.stress.currentData()},
        }
        with report_errors(lambda s: self.problem.setText(s.partition(" The phones are:")[0])):
            letters, numbers = self._parse_table(self.letters), self._parse_table(self.numbers)
            if wrong := [key for key in numbers if not key.isdecimal()]:
                advice = self.tr("“{}” is not a number. Write number words as “2 = two”.")
                raise VoicewrightError(advice.format(wrong[0]))
            words = {int(key): word for key, word in numbers.items()}
            change_spelling(self._session.project, changes, letters=letters, numbers=words)
            self.problem.clear()
            self._shown = None
            self._session.refresh()

    def _parse_table(self, box: QPlainTextEdit) -> dict[str, str]:
        table = {}
        for line in _non_blank_lines(box):
            key, sign, value = line.partition("=")
            if not sign or not key.strip():
                advice = self.tr("“{}” needs an “=”, with the letters or the number before it.")
                raise VoicewrightError(advice.format(line))
            table[key.strip()] = value.strip()
        return table

    def _edit_text(self) -> None:
        PackDialog(self, self._session).open()


def _rule_editor(example: str) -> QPlainTextEdit:
    hint = QCoreApplication.translate("Rules", "For example:")
    box = QPlainTextEdit(placeholderText=f"{hint}\n{example}", tabChangesFocus=True)
    box.setWordWrapMode(QTextOption.WrapMode.NoWrap)
    box.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
    return box


def _non_blank_lines(box: QPlainTextEdit) -> list[str]:
    lines = box.toPlainText().replace(_LEFT_TO_RIGHT, "").split("\n")
    return [tidy(line) for line in lines if line.strip()]
