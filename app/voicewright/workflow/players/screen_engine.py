"""The speech engine behind Speech Dispatcher and NVDA: messages in, audio and marks out."""

import gc
import sys
import traceback
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import soxr

from voicewright.errors import VoicewrightError
from voicewright.formats.voice_folder import StoredVoice
from voicewright.workflow.players.messages import Part, Silence, Style, Text
from voicewright.workflow.players.screen_voice import ScreenVoice
from voicewright_backends.contracts import Array


class Audio(NamedTuple):
    """16-bit little-endian samples. They may be empty, so that the caller can stop at any step."""

    pcm: bytes
    sample_rate: int


class ScreenEngine:
    """`voices` has each voice under a name of its own. Only one thread may speak."""

    def __init__(self, voices: Sequence[StoredVoice]) -> None:
        self.voices: dict[str, StoredVoice] = {}
        for stored in voices:
            # Clients of Speech Dispatcher send a name as one word.
            name = plain = stored.details.name.replace(" ", "_")
            number = 1
            while name.lower() in map(str.lower, self.voices):
                name = f"{plain}_{(number := number + 1)}"
            self.voices[name] = stored
        self._loaded: dict[str, ScreenVoice | None] = {}

    def load_next(self) -> bool:
        """Load one more voice ahead of its use. Return False if all are loaded."""
        for name in self.voices:
            if name not in self._loaded:
                self._load(name)
                return True
        return False

    def speak(self, parts: Iterable[Part], style: Style) -> Iterator[Audio | str]:
        """Yield audio at one sample rate, and the names of marks. What cannot be said is passed
        over, and its marks are still reported, since a screen reader waits for them."""
        first = self._voice(style)
        rate = first.sample_rate if first else 16_000
        for part in parts:
            if isinstance(part, Silence):
                yield _audio(np.zeros(round(part.duration_s * rate)), rate)
                continue
            names, reported = [name for _, name in part.marks] if isinstance(part, Text) else [], 0
            if voice := self._voice(part.style):
                resampler = soxr.ResampleStream(voice.sample_rate, rate, 1, "float64")
                for mark_count, utterance in voice.utterances(part):
                    try:
                        for event in utterance:
                            if isinstance(event, str):
                                reported += 1
                                yield event
                            elif voice.sample_rate == rate:
                                yield _audio(event, rate)
                            else:
                                yield _audio(resampler.resample_chunk(event), rate)
                    except Exception as error:  # noqa: BLE001 (the user has no other way to read)
                        log_error(error)
                    yield from names[reported:mark_count]
                    reported = mark_count
                    yield Audio(b"", rate)
            yield from names[reported:]

    def _voice(self, style: Style) -> ScreenVoice | None:
        """Prefer the voice with that name, then one of that dialect or language, then the first."""
        language = style.language.lower().replace("_", "-")

        def misfit(name: str) -> tuple[bool, bool, bool]:
            own = self.voices[name].details.language.lower()
            return (
                name.lower() != style.voice.lower().replace(" ", "_"),
                own != language,
                own.partition("-")[0] != language.partition("-")[0],
            )

        return next(filter(None, map(self._load, sorted(self.voices, key=misfit))), None)

    def _load(self, name: str) -> ScreenVoice | None:
        if name not in self._loaded:
            self._loaded[name] = None
            try:
                self._loaded[name] = ScreenVoice(self.voices[name])
            except Exception as error:  # noqa: BLE001 (the other voices must still speak)
                log_error(error)
            # A full collection walks every entry of the lexicons, and would delay a key.
            gc.freeze()
        return self._loaded[name]


def _audio(samples: Array, sample_rate: int) -> Audio:
    scaled = np.nan_to_num(samples).clip(-1, 1) * 32767
    return Audio(scaled.round().astype("<i2").tobytes(), sample_rate)


def log_error(error: Exception) -> None:
    """The screen reader keeps this log. An unexpected error's message may quote what was on the
    screen, such as a password, so only its type and place are written."""
    if isinstance(error, VoicewrightError):
        print(f"Error: {error}", file=sys.stderr)
    else:
        place = "".join(traceback.format_tb(error.__traceback__))
        print(f"Passed over after {type(error).__name__}:\n{place}", file=sys.stderr)
