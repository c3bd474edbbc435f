"""The ways to start a project: one form for each kind of material that a user may have."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QWidget

from voicewright.errors import VoicewrightError
from voicewright.formats.lexicons import PATTERNS as LEXICON_PATTERNS
from voicewright.gui.language.lexicon_dialog import LexiconDialog
from voicewright.gui.shared.path_field import PathField
from voicewright.gui.shared.widgets import column, label
from voicewright.gui.welcome.language_list import LanguageList
from voicewright.language.pack import shipped_packs
from voicewright.workflow.language.language_choice import Support
from voicewright.workflow.state.borrowed_models import SUFFIX
from voicewright.workflow.tasks.welcome import (
    DISCOVER,
    LETTERS,
    PHONES,
    from_lexicon_task,
    from_related_task,
)


class CreationTask(NamedTuple):
    """A task that makes the project, and its arguments after the project's folder."""

    task: Callable[..., list[str]]
    arguments: tuple[object, ...]


class Route(QWidget):
    def __init__(self, title: str, advice: str = "") -> None:
        super().__init__()
        self.title, self.advice = title, label(advice, "muted", wrap=True)
        self.form = QFormLayout(verticalSpacing=10, horizontalSpacing=14)
        self.setLayout(column(self.form, self.advice, None))

    def start(self) -> str | CreationTask:
        """Return the new project's language, or the task that creates the project."""
        raise NotImplementedError

    def confirm(self, start: CreationTask, then: Callable[[CreationTask], None]) -> None:
        """Let the user check what the task will store, if there is anything to check."""
        then(start)

    def _required_path(self, field: PathField, message: str) -> Path:
        if (path := field.path()) is None:
            field.setFocus()
            raise VoicewrightError(message)
        return path


def _add_languages(box: QComboBox) -> None:
    for code, name in sorted(shipped_packs().items(), key=lambda pack: pack[1]):
        if code not in {LETTERS, PHONES, DISCOVER}:
            box.addItem(name, code)


class PackRoute(Route):
    def __init__(self) -> None:
        super().__init__(self.tr("Its s&pelling: a listed language, or one that I set up"))
        self.language = LanguageList()
        self.pack = PathField(files=self.tr("Language packs") + " (*.toml)")
        self.form.addRow(self.tr("&Language"), self.language)
        self.form.addRow(self.tr("&File"), self.pack)
        self.language.changed.connect(self._update_advice)
        self._update_advice()

    def start(self) -> str:
        if code := self.language.chosen.code:
            return code
        return str(self._required_path(self.pack, self.tr("Choose the pack's file.")))

    def _update_advice(self) -> None:
        chosen = self.language.chosen
        self.form.setRowVisible(self.pack, chosen.support is Support.PACK_FILE)
        guided = self.tr(
            "You will be guided through its letters and numbers. Have some text ready."
        )
        usual = {
            Support.UNLISTED: guided,
            Support.NAME_ONLY: guided,
            Support.PACK_FILE: self.tr("A pack describes a language's phones and rules."),
            Support.INCLUDED: self.tr("You need only recordings and their text."),
            Support.HEAD_START: self.tr(
                "It reads text at once, but may make mistakes. Check it on the Language page."
            ),
        }
        advice = {
            "ar": self.tr("Text should have its diacritics. It may also be in Buckwalter."),
            "ur": self.tr("Text may be in Urdu script or in CISAMPA."),
            "raj": self.tr("This uses Hindi's rules, and has not been checked on Rajasthani."),
        }
        self.advice.setText(advice.get(chosen.code, usual[chosen.support]))


class LexiconRoute(Route):
    def __init__(self) -> None:
        super().__init__(
            self.tr("A le&xicon of words and their pronunciations"),
            self.tr(
                "Its symbols become the phones, and the studio learns from it to pronounce the "
                "words that it lacks."
            ),
        )
        kinds = self.tr("Lexicons") + f" ({LEXICON_PATTERNS})"
        self.lexicon = PathField(files=kinds)
        self.form.addRow(self.tr("&Lexicon"), self.lexicon)

    def start(self) -> CreationTask:
        lexicon = self._required_path(self.lexicon, self.tr("Choose the lexicon's file."))
        return CreationTask(from_lexicon_task, (lexicon,))

    def confirm(self, start: CreationTask, then: Callable[[CreationTask], None]) -> None:
        (lexicon,) = start.arguments
        assert isinstance(lexicon, Path)
        dialog = LexiconDialog(self.window(), None, lexicon)
        dialog.chosen.connect(lambda choices: then(start._replace(arguments=(lexicon, choices))))
        dialog.open()


class LabelsRoute(Route):
    def __init__(self) -> None:
        super().__init__(
            self.tr("Recordings with phone la&bels"),
            self.tr(
                "The labels' symbols become the phones. Import them with the recordings. The voice "
                "speaks typed phones, and text too once you add a lexicon."
            ),
        )

    def start(self) -> str:
        return PHONES


class RelatedRoute(Route):
    def __init__(self) -> None:
        super().__init__(
            self.tr("A project in a &related language"),
            self.tr(
                "The aligner starts from that project's phone models. “Borrow models” on the Build "
                "page shows which phone starts from which."
            ),
        )
        self.related = PathField(
            self.tr("Its folder, or an aligner file"),
            files=self.tr("Aligner files") + f" (*{SUFFIX})",
            folders=True,
        )
        self.language = QComboBox()
        self.language.addItem(self.tr("By that project's rules, which I can then change"), "")
        self.language.addItem(self.tr("Letter by letter"), LETTERS)
        self.language.addItem(self.tr("By my lexicon or labels"), PHONES)
        self.language.insertSeparator(self.language.count())
        _add_languages(self.language)
        self.form.addRow(self.tr("Pro&ject"), self.related)
        self.form.addRow(self.tr("Read &text"), self.language)

    def start(self) -> CreationTask:
        advice = self.tr("Choose the related language's project.")
        related = self._required_path(self.related, advice)
        return CreationTask(from_related_task, (related, self.language.currentData()))


class AudioRoute(Route):
    def __init__(self) -> None:
        super().__init__(self.tr("&Only recordings and their text"))
        self.is_phonetic = QCheckBox(self.tr("Each letter &stands for one sound, more or less"))
        self.form.addRow(self.is_phonetic)
        self.is_phonetic.toggled.connect(self._update_advice)
        self._update_advice()

    def start(self) -> str:
        return LETTERS if self.is_phonetic.isChecked() else DISCOVER

    def _update_advice(self) -> None:
        self.advice.setText(
            self.tr("The letters serve as the phones. You can add rules later.")
            if self.is_phonetic.isChecked()
            else self.tr(
                "The first build discovers the sounds and the pronunciations from the recordings, "
                "which takes longer. You can then correct them on the Language page."
            )
        )


ROUTES = PackRoute, LexiconRoute, LabelsRoute, RelatedRoute, AudioRoute
