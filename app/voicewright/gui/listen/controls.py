"""The sliders for speed, pitch and volume."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QLocale, Qt, QTimer, Signal
from PySide6.QtWidgets import QSlider, QWidget

from voicewright.gui.shared.widgets import button, label, row
from voicewright.workflow.synthesis.speech import SEMITONES, SPEEDS, VOLUMES_DB, ProsodyControls

# The slider's steps are finest near the voice's own speed, where small changes are wanted.
_SLOWER = (SPEEDS[0], 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95)
_FASTER = (1.05, 1.1, 1.15, 1.2, 1.3, 1.4, 1.5, 1.75, 2.0, 2.25, 2.5, 3.0, 3.5, SPEEDS[1])
_SPEED_AT = dict(enumerate((*_SLOWER, 1.0, *_FASTER), start=-len(_SLOWER)))
_DEBOUNCE_MS = 250


class ProsodySliders(QWidget):
    """`changed` is debounced: it is emitted once a slider has been still for a moment."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._debounce = QTimer(self, interval=_DEBOUNCE_MS, singleShot=True)
        self._debounce.timeout.connect(self._on_settled)
        self.reset_button = button(self.tr("Reset"), self._reset, "quiet")
        self.reset_button.hide()
        self._row = row(spacing=6)
        self.setLayout(self._row)
        self.speed = self._slider(
            self.tr("Spee&d"),
            (min(_SPEED_AT), max(_SPEED_AT)),
            lambda steps: f"{QLocale().toString(_SPEED_AT[steps], 'f', 2)}×",
        )
        self.pitch = self._slider(self.tr("Pi&tch"), SEMITONES, partial(_signed, self.tr("{} st")))
        self.pitch.setToolTip(self.tr("In semitones"))
        decibels = partial(_signed, self.tr("{} dB"))
        self.volume = self._slider(self.tr("Vol&ume"), VOLUMES_DB, decibels)
        self._row.addWidget(self.reset_button)

    @property
    def prosody(self) -> ProsodyControls:
        speed, pitch = (s.value() * s.isEnabled() for s in (self.speed, self.pitch))
        return ProsodyControls(_SPEED_AT[speed], pitch, self.volume.value())

    def allow_only_volume(self, only: bool) -> None:
        for slider in (self.speed, self.pitch):
            slider.setEnabled(not only)

    def _slider(
        self, title: str, limits: tuple[float, float], show: Callable[[int], str]
    ) -> QSlider:
        slider = QSlider(Qt.Orientation.Horizontal)
        slider.setPageStep(2)
        slider.setRange(round(limits[0]), round(limits[1]))
        slider.setFixedWidth(84)
        slider.setAccessibleName(title.replace("&", ""))
        name, value = label(title), label(show(0), "muted")
        name.setBuddy(slider)
        value.setMinimumWidth(value.fontMetrics().horizontalAdvance(show(slider.minimum())) + 10)
        slider.valueChanged.connect(lambda steps: value.setText(show(steps)))
        slider.valueChanged.connect(lambda: self._debounce.start())  # noqa: PLW0108
        slider.sliderReleased.connect(self._debounce.start)
        for widget in (name, slider, value):
            self._row.addWidget(widget)
        return slider

    def _on_settled(self) -> None:
        sliders = (self.speed, self.pitch, self.volume)
        self.reset_button.setVisible(any(slider.value() for slider in sliders))
        if not any(slider.isSliderDown() for slider in sliders):
            self.changed.emit()

    def _reset(self) -> None:
        for slider in (self.speed, self.pitch, self.volume):
            slider.setValue(0)


def _signed(template: str, steps: int) -> str:
    return template.format(f"{steps:+d}" if steps else "0")
