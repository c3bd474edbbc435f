"""Which voice speaks, and what it is compared with."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from voicewright.formats.voice_folder import StoredVoice
from voicewright.gui.listen.wording import caption_of, kind_of
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.widgets import button, combo_box, label, row
from voicewright.gui.shared.wording import built_when
from voicewright.workflow.voices.library import voice_in_use

_NATURAL = ""


def listed_voices(session: Session) -> list[StoredVoice]:
    """Return the project's own voices and then the imported ones, each newest first."""
    return (session.project.voices.imported() + session.status.voices)[::-1]


def voice_line(voice: StoredVoice) -> str:
    facts = [voice.report.source[:40]] if voice.is_foreign else [kind_of(voice), built_when(voice)]
    return " · ".join([caption_of(voice), *facts])


class VoiceSelector(QWidget):
    """Selects voices A (`first`, which the page lays out) and B (`second`) for comparison.

    `changed` is emitted when the selection changes, and `switched` when the user presses A or B.
    """

    changed = Signal()
    switched = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._in_use = session, ""
        self._shown: list[tuple[str, str]] = []
        self.first = combo_box({}, self.tr("Voice"))
        self.first.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.first.setMaximumWidth(340)
        self.second = combo_box({}, self.tr("Compare with"))
        self.second.setFixedWidth(150)
        self.second.view().setMinimumWidth(280)
        self.first_button = button(self.tr("&A"), lambda: self._switch_to(second=False))
        self.second_button = button(self.tr("&B"), lambda: self._switch_to(second=True))
        self.first_button.setToolTip(self.tr("Hear the voice chosen above. Ctrl+T switches."))
        self.second_button.setToolTip(self.tr("Hear the other. Ctrl+T switches."))
        for side in (self.first_button, self.second_button):
            side.setCheckable(True)
            side.setStyleSheet(
                ":checked { background: palette(highlight); color: palette(highlighted-text); }"
            )
        self.first.activated.connect(self._on_chosen)
        self.second.activated.connect(self._on_chosen)
        title = label(self.tr("&Compare with"))
        title.setBuddy(self.second)
        self.setLayout(row(title, self.second, self.first_button, self.second_button, spacing=6))

    @property
    def active_voice(self) -> str:
        """The name of voice A or B, whichever is switched on. Empty for the natural take."""
        box = self.second if self.second_button.isChecked() else self.first
        return str(box.currentData() or _NATURAL)

    @property
    def voices(self) -> list[str]:
        return [name for box in (self.first, self.second) if (name := box.currentData())]

    def offers(self, name: str) -> bool:
        return self.first.findData(name) >= 0

    def choose(self, name: str) -> None:
        self.first.setCurrentIndex(max(self.first.findData(name), 0))
        self._on_chosen()

    def switch(self) -> None:
        self._switch_to(second=not self.second_button.isChecked())

    def refresh(self) -> None:
        """Select a new build only if the selected voice was the one in use until now."""
        voices = listed_voices(self._session)
        shown = [(voice.name, voice.title) for voice in voices]
        if shown == self._shown:
            return
        first, second = self.first.currentData(), self.second.currentData()
        was_in_use = self._in_use
        self._shown, self._in_use = shown, voice_in_use(self._session.project)
        self.first.clear()
        self.second.clear()
        self.second.addItem(self.tr("The natural take"), _NATURAL)
        for voice in voices:
            self.first.addItem(voice_line(voice), voice.name)
            self.second.addItem(caption_of(voice), voice.name)
        self.second.setCurrentIndex(max(self.second.findData(second), 0))
        self.choose(first if first != was_in_use and self.offers(first) else self._in_use)

    def _on_chosen(self) -> None:
        self._set_side(second=False)
        if self.voices:
            self.changed.emit()

    def _set_side(self, *, second: bool) -> None:
        self.first_button.setChecked(not second)
        self.second_button.setChecked(second)

    def _switch_to(self, *, second: bool) -> None:
        self._set_side(second=second)
        self.switched.emit()
