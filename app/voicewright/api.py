"""The public Python interface: speaking with a voice file. docs/python.md describes it."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from voicewright.formats.audio_stream import write_stream
from voicewright.formats.voice_folder import StoredVoice
from voicewright.workflow.synthesis.speech import ProsodyControls
from voicewright.workflow.synthesis.speech import Speech as _Chunk
from voicewright.workflow.synthesis.synthesiser import Synthesiser
from voicewright.workflow.synthesis.voice_file import open_voice_file
from voicewright_backends.signal.mlsa import MAY_USE_NUMBA

# One for all voices, since synthesis sets and restores the process's number of BLAS threads.
_LOCK = threading.RLock()


class Word(NamedTuple):
    """A word as it was spoken, with its times from the start of the whole text's speech."""

    text: str
    start_s: float
    end_s: float


@dataclass(frozen=True, eq=False)
class Speech:
    """One channel of `samples`, with full scale at 1. `warnings` name what was left out of the
    text, and the words whose pronunciation is a guess."""

    samples: NDArray[np.float64]
    sample_rate: int
    words: tuple[Word, ...]
    warnings: tuple[str, ...]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a `.wav`, `.flac`, `.mp3` or `.opus` file, replacing any of that name."""
        write_stream(Path(path), [self.samples], self.sample_rate)


class Voice:
    """A voice that speaks text. Make one with `Voice.load`.

    Threads may share a voice, and take turns. A bad file, text or setting raises
    `VoicewrightError`.
    """

    def __init__(self, stored: StoredVoice) -> None:
        self._details, self._synthesiser = stored.details, Synthesiser(stored)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Open a voice file, as Share or `export-voice` writes it. Nothing in it is executed."""
        with _turn():
            return cls(open_voice_file(Path(path)))

    @property
    def name(self) -> str:
        return self._details.name

    @property
    def language(self) -> str:
        """A BCP 47 code such as "ur", or "und" if the file states none."""
        return self._details.language

    @property
    def credits(self) -> str:
        """The speaker's credit and consent, the licence, and the notices of the data inside."""
        return self._details.as_text()

    @property
    def sample_rate(self) -> int:
        return self._synthesiser.voice.coding.sample_rate

    def synthesize(self, text: str, *, speed: float = 1.0, pitch: float = 0.0) -> Speech:
        """Speak a text. `speed` is a factor, and `pitch` a shift in semitones."""
        chunks = self._synthesiser.chunks(
            text, prosody=ProsodyControls(speed, pitch), streaming=False
        )
        return _public(_Chunk.concatenate(list(_in_turn(chunks))))

    def stream(self, text: str, *, speed: float = 1.0, pitch: float = 0.0) -> Iterator[Speech]:
        """Yield the speech of `synthesize` in parts, each made when it is asked for."""
        chunks = self._synthesiser.chunks(text, prosody=ProsodyControls(speed, pitch))
        return map(_public, _in_turn(chunks))


@contextmanager
def _turn() -> Iterator[None]:
    with _LOCK:
        token = MAY_USE_NUMBA.set(False)
        try:
            yield
        finally:
            MAY_USE_NUMBA.reset(token)


def _in_turn(chunks: Iterator[_Chunk]) -> Iterator[_Chunk]:
    while True:
        with _turn():
            chunk = next(chunks, None)
        if chunk is None:
            return
        yield chunk


def _public(chunk: _Chunk) -> Speech:
    words = tuple(Word(word.text, float(word.start_s), float(word.end_s)) for word in chunk.words)
    samples = np.clip(chunk.samples, -1, 1, dtype=np.float64)
    return Speech(samples, chunk.sample_rate, words, chunk.warnings)
