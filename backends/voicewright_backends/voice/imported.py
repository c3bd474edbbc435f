"""A voice from anyone's `.htsvoice`, which speaks by the rules that hts_engine follows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from voicewright_backends.contracts import (
    Array,
    BackendError,
    Coding,
    Generated,
    Parameters,
    Question,
)
from voicewright_backends.signal import mlsa
from voicewright_backends.voice.generation import Equations, Windows, likeliest_with_variance
from voicewright_backends.voice.matching import asking, matcher
from voicewright_backends.voice.timing import ends_of, frames_until, shared_out
from voicewright_backends.voice.trees import Stream, Tree

_FULL_SCALE = 32768
_F0_LIMITS_HZ = (20, 20000)
# Line spectra have sharper peaks than a cepstrum of their own order can draw.
_LINE_SPECTRUM_ORDER = 99
_UNSOUND = "The voice's figures make no speech, so its file is damaged. Import a good copy."


@dataclass(frozen=True)
class Tracks:
    """Each state's frames as (labels, states), and the streams' tracks as the file means them.

    `log_f0` is NaN where unvoiced.
    """

    frames: Array
    spectrum: Array
    log_f0: Array
    low_pass: Array | None


@dataclass(frozen=True)
class ImportedVoice:
    """The streams are the spectrum, log F0 and perhaps a low-pass filter, each with its `windows`.

    With `stages` above 0 the spectrum holds line spectral pairs. `content` is the file itself.
    """

    coding: Coding
    questions: tuple[Question, ...]
    pause: Question
    durations: Tree
    streams: tuple[Stream, ...]
    windows: tuple[Windows, ...]
    stages: int
    log_gain: bool
    label_format: str
    content: bytes

    @cached_property
    def _asker(self) -> Callable[[str], Callable[[int], bool]]:
        return asking(self.questions)

    def _frames(self, askers: Sequence[Callable[[int], bool]]) -> Array:
        lengths = self.durations.means[[self.durations.leaf(answer) for answer in askers]]
        return np.maximum(np.floor(lengths.astype(np.float64) + 0.5), 1).astype(int)

    def ends_s(self, labels: Sequence[str]) -> tuple[float, ...]:
        return ends_of(self._frames([self._asker(label) for label in labels]), self.coding)

    def tracks(self, labels: Sequence[str], ends_s: Sequence[float] | None = None) -> Tracks:
        askers = [self._asker(label) for label in labels]
        frames = self._frames(askers)
        if ends_s is not None:
            frames = shared_out(frames_until(ends_s, self.coding), frames)
        speech = ~np.repeat(list(map(matcher(self.pause), labels)), frames.sum(axis=1))
        try:
            spectrum, log_f0, *low_pass = (
                _track(stream, windows, askers, frames, speech)
                for stream, windows in zip(self.streams, self.windows, strict=True)
            )
        except (np.linalg.LinAlgError, ValueError) as error:
            raise BackendError(_UNSOUND) from error
        if not np.isfinite(spectrum).all():
            raise BackendError(_UNSOUND)
        return Tracks(frames, spectrum, log_f0[:, 0], low_pass[0] if low_pass else None)

    def generate(self, labels: Sequence[str], ends_s: Sequence[float] | None = None) -> Generated:
        return self._generated(self.tracks(labels, ends_s))

    def speak(
        self, labels: Sequence[str], ends_s: Sequence[float] | None = None
    ) -> tuple[Array, tuple[float, ...]]:
        """Return samples from the vocoder that such voices are made for, and each label's end."""
        tracks = self.tracks(labels, ends_s)
        generated = self._generated(tracks)
        return mlsa.synthesise(generated.parameters, tracks.low_pass), generated.ends_s

    def save(self, path: Path) -> None:
        path.write_bytes(self.content)

    def _generated(self, tracks: Tracks) -> Generated:
        coding, mcep = self.coding, tracks.spectrum.copy()
        if self.stages:
            coding = replace(coding, order=_LINE_SPECTRUM_ORDER)
            mcep = mlsa.from_line_spectra(
                mcep, stages=self.stages, log_gain=self.log_gain, order=coding.order
            )
        mcep[:, 0] -= np.log(_FULL_SCALE)
        f0_hz = np.nan_to_num(np.exp(np.clip(tracks.log_f0, *np.log(_F0_LIMITS_HZ))))
        periodic = mlsa.periodic(len(mcep), coding.sample_rate)
        return Generated(Parameters(coding, mcep, f0_hz, periodic), ends_of(tracks.frames, coding))


def _track(
    stream: Stream,
    windows: Windows,
    askers: Sequence[Callable[[int], bool]],
    frames: Array,
    speech: Array,
) -> Array:
    """Return (frames, dims), with NaN where the stream is absent."""
    leaves = stream.leaves(askers)
    present, means, variances = (
        stream.by_frame(field, leaves, frames) for field in ("voiced", "means", "variances")
    )
    present = present > 0.5
    track = np.full((len(present), means.shape[1] // len(windows)), np.nan)
    if not present.any():
        return track
    counted = np.array([_covered(present, len(window))[present] for window in windows])
    counted[0] = True
    variances = np.maximum(variances[present], 1e-19)
    equations = Equations.of(means[present], variances, windows=windows, counted=counted)
    if (spread := stream.global_variance) is None:
        track[present] = equations.solve()
    else:
        leaf = spread.leaf(askers[0])
        # hts_engine weighs the wanted variance by its own variance, not by the inverse.
        wanted, weight = (
            part[leaf].astype(np.float64) for part in (spread.means, spread.variances)
        )
        track[present] = likeliest_with_variance(
            equations, wanted, weight, speech=speech[present], windows=len(windows)
        )
    return track


def _covered(present: Array, size: int) -> Array:
    """Return whether the stream is present throughout a window of `size` about each frame."""
    padded = np.pad(present, (size // 2, (size - 1) // 2))
    return np.asarray(np.lib.stride_tricks.sliding_window_view(padded, size).all(axis=1))
