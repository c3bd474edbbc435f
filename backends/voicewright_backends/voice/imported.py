"""Synthesis with an imported `.htsvoice`, following hts_engine's algorithms."""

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
from voicewright_backends.voice.generation import Equations, Windows, mlpg_with_gv
from voicewright_backends.voice.matching import lazy_answers, matcher
from voicewright_backends.voice.timing import divide_among_states, ends_of, frames_until
from voicewright_backends.voice.trees import Stream, Tree

_FULL_SCALE = 32768
_F0_LIMITS_HZ = (20, 20000)
# LSPs give sharper peaks than a cepstrum of the same order can represent.
_LSP_CEPSTRUM_ORDER = 99
_DAMAGED = "The voice's models give no speech, so its file is damaged. Import a good copy."


@dataclass(frozen=True)
class Tracks:
    """Generated tracks in the file's own units, and (labels, states) durations in `frames`.

    `log_f0` is NaN where unvoiced.
    """

    frames: Array
    spectrum: Array
    log_f0: Array
    low_pass: Array | None


@dataclass(frozen=True)
class ImportedVoice:
    """A parsed `.htsvoice`: spectrum, log F0 and optional low-pass streams, with their `windows`.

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
    def _answerer(self) -> Callable[[str], Callable[[int], bool]]:
        return lazy_answers(self.questions)

    def _frames(self, answerers: Sequence[Callable[[int], bool]]) -> Array:
        lengths = self.durations.means[[self.durations.leaf(answer) for answer in answerers]]
        return np.maximum(np.floor(lengths.astype(np.float64) + 0.5), 1).astype(int)

    def ends_s(self, labels: Sequence[str]) -> tuple[float, ...]:
        return ends_of(self._frames([self._answerer(label) for label in labels]), self.coding)

    def tracks(self, labels: Sequence[str], ends_s: Sequence[float] | None = None) -> Tracks:
        answerers = [self._answerer(label) for label in labels]
        frames = self._frames(answerers)
        if ends_s is not None:
            frames = divide_among_states(frames_until(ends_s, self.coding), frames)
        speech = ~np.repeat(list(map(matcher(self.pause), labels)), frames.sum(axis=1))
        try:
            spectrum, log_f0, *low_pass = (
                _track(stream, windows, answerers, frames, speech)
                for stream, windows in zip(self.streams, self.windows, strict=True)
            )
        except (np.linalg.LinAlgError, ValueError) as error:
            raise BackendError(_DAMAGED) from error
        if not np.isfinite(spectrum).all():
            raise BackendError(_DAMAGED)
        return Tracks(frames, spectrum, log_f0[:, 0], low_pass[0] if low_pass else None)

    def generate(self, labels: Sequence[str], ends_s: Sequence[float] | None = None) -> Generated:
        return self._to_parameters(self.tracks(labels, ends_s))

    def speak(
        self, labels: Sequence[str], ends_s: Sequence[float] | None = None
    ) -> tuple[Array, tuple[float, ...]]:
        """Return samples from the MLSA vocoder, as hts_engine uses, and each label's end time."""
        tracks = self.tracks(labels, ends_s)
        generated = self._to_parameters(tracks)
        return mlsa.synthesise(generated.parameters, tracks.low_pass), generated.ends_s

    def save(self, path: Path) -> None:
        path.write_bytes(self.content)

    def _to_parameters(self, tracks: Tracks) -> Generated:
        coding, mcep = self.coding, tracks.spectrum.copy()
        if self.stages:
            coding = replace(coding, order=_LSP_CEPSTRUM_ORDER)
            mcep = mlsa.from_line_spectra(
                mcep, stages=self.stages, log_gain=self.log_gain, order=coding.order
            )
        mcep[:, 0] -= np.log(_FULL_SCALE)
        f0_hz = np.nan_to_num(np.exp(np.clip(tracks.log_f0, *np.log(_F0_LIMITS_HZ))))
        periodic = mlsa.pulse_aperiodicity(len(mcep), coding.sample_rate)
        return Generated(Parameters(coding, mcep, f0_hz, periodic), ends_of(tracks.frames, coding))


def _track(
    stream: Stream,
    windows: Windows,
    answerers: Sequence[Callable[[int], bool]],
    frames: Array,
    speech: Array,
) -> Array:
    """Return a stream's (frames, dims) MLPG track, with NaN where the stream is absent."""
    leaves = stream.leaves(answerers)
    present, means, variances = (
        stream.by_frame(field, leaves, frames) for field in ("voiced", "means", "variances")
    )
    present = present > 0.5
    track = np.full((len(present), means.shape[1] // len(windows)), np.nan)
    if not present.any():
        return track
    counted = np.array([_window_mask(present, len(window))[present] for window in windows])
    counted[0] = True
    variances = np.maximum(variances[present], 1e-19)
    equations = Equations.of(means[present], variances, windows=windows, counted=counted)
    if (gv := stream.global_variance) is None:
        track[present] = equations.solve()
    else:
        leaf = gv.leaf(answerers[0])
        # hts_engine weights the GV term by the GV's variance, not by its inverse.
        gv_mean, gv_weight = (part[leaf].astype(np.float64) for part in (gv.means, gv.variances))
        track[present] = mlpg_with_gv(
            equations, gv_mean, gv_weight, speech=speech[present], windows=len(windows)
        )
    return track


def _window_mask(present: Array, size: int) -> Array:
    """Return whether the stream is present throughout a window of `size` about each frame."""
    padded = np.pad(present, (size // 2, (size - 1) // 2))
    return np.asarray(np.lib.stride_tricks.sliding_window_view(padded, size).all(axis=1))
