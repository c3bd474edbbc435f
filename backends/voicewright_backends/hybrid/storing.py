"""Writing a hybrid voice's file of waveforms, or reusing the last voice's."""

import os
import shutil
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy.ndimage

from voicewright_backends.contracts import Array, BackendError, Recording
from voicewright_backends.hybrid.half_phones import FRAMES_PER_S, LEVEL, frame_features
from voicewright_backends.hybrid.inventory import MARGIN, StoredRecording
from voicewright_backends.hybrid.waveforms import Waveforms, encode
from voicewright_backends.signal.denoise import reduce_noise, remove_hum
from voicewright_backends.signal.dereverberation import reduce_reverberation
from voicewright_backends.signal.level import load_normalised

# The waveform keeps the low frequencies that analysis filters out: they are part of how the
# speaker sounds at this microphone.
_CUTOFF_HZ = 10
# Samples are clipped if this many in a row lie this near to the recording's peak.
_CLIPPED_SAMPLES, _CLIPPED_LEVEL = 3, 0.998


class Prepared(NamedTuple):
    """A recording's rows with their margins. The other fields are as in `StoredRecording`."""

    rows: Array
    checksum: int
    reverberation: float


@dataclass(frozen=True)
class StoredWaveforms:
    """A file of waveforms, and the recordings in it."""

    waveforms: Waveforms
    recordings: Sequence[StoredRecording]

    def reader(self) -> Callable[[str], Prepared | None]:
        """Return a function that finds a recording by its key, if it is here and undamaged."""
        firsts = np.cumsum([0, *(one.rows for one in self.recordings)]).tolist()
        places = {
            one.key: (first, one) for first, one in zip(firsts, self.recordings, strict=False)
        }

        def read(key: str) -> Prepared | None:
            with suppress(KeyError, BackendError):
                first, stored = places[key]
                rows = self.waveforms.read(first, first + stored.rows, stored.checksum)
                return Prepared(rows, stored.checksum, stored.reverberation)
            return None

        return read


def load_cleaned(recording: Recording, rate: int) -> tuple[Array, Array, float]:
    """Return a recording's normalised samples, the same with less hum, noise and echo, and how
    reverberant it is."""
    normalised = load_normalised(recording, rate, _CUTOFF_HZ)
    return normalised, *reduce_reverberation(reduce_noise(remove_hum(normalised, rate), rate), rate)


def prepare_recording(
    recording: Recording, table: Array, log_f0_column: int, default_log_f0: float, rate: int
) -> Prepared:
    """Clean and encode a recording, given its `table` of analysed frames."""
    original = recording.load()
    normalised, cleaned, reverberation = load_cleaned(
        replace(recording, load=lambda: original), rate
    )
    shift, frames = rate // FRAMES_PER_S, len(table)
    before, after = (
        np.pad(samples, (0, max(frames * shift - len(samples), 0)))[: frames * shift].reshape(
            -1, shift
        )
        for samples in (normalised, cleaned)
    )
    features = frame_features(table, np.nan_to_num(np.exp(table[:, log_f0_column])), default_log_f0)
    old, new = (
        scipy.ndimage.uniform_filter1d(np.square(x).sum(axis=1), 5) for x in (before, after)
    )
    features[:, LEVEL] += np.log((np.abs(new) + 1e-12) / (np.abs(old) + 1e-12)) / 2
    margins = (MARGIN, MARGIN), (0, 0)
    clipped = _clipped_frames(original, recording.sample_rate, frames)
    rows = encode(
        np.pad(after, margins), np.pad(features, margins, "edge"), np.pad(clipped, MARGIN)
    )
    return Prepared(rows, zlib.crc32(rows.data), reverberation)


def _clipped_frames(samples: Array, sample_rate: int, frames: int) -> Array:
    level = np.abs(samples)
    at_peak = np.flatnonzero(level >= _CLIPPED_LEVEL * level.max())
    span = _CLIPPED_SAMPLES - 1
    flat = at_peak[:-span][at_peak[span:] - at_peak[:-span] == span]
    # A low, smooth peak can be flat by chance, but not again and again.
    counts = np.bincount(flat * FRAMES_PER_S // sample_rate, minlength=frames)[:frames] > 0
    return np.asarray(counts & (counts.sum() > 2))


def link_or_copy(source: Path, target: Path) -> None:
    """Voices never change, so two may share one file where the disk allows it."""
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
