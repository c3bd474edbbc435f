"""`signal/world_synthesis.py` in a graph. ONNX Runtime's DFT is slow, so matrices do its work."""

import numpy as np

from voicewright_backends.contracts import Array, Coding
from voicewright_backends.graph.acoustic import Tracks
from voicewright_backends.graph.builder import Graph, Tensor, arange, concatenate, where
from voicewright_backends.graph.layers import interpolate_track
from voicewright_backends.graph.sequences import shifted, sums
from voicewright_backends.signal import world_synthesis as world
from voicewright_backends.signal.aperiodicity import PERIODIC_DB, band_to_bin_weights

# The noise repeats after this many samples, which is too seldom to hear.
NOISE_SAMPLES = 2**16


def synthesise(tracks: Tracks, coding: Coding, equaliser_db: Array | None) -> Tensor:
    """Return samples within ±`PEAK`. They are the studio's own, until the noise repeats."""
    graph, rate, voiced = tracks.mcep.graph, coding.sample_rate, tracks.f0_hz > 0
    shift = rate * coding.frame_shift_ms / 1000
    lead, size, is_equalised = round(shift), world.fft_size(coding), equaliser_db is not None
    radians, to_level, to_phase = world.spectrum_basis(coding)
    equaliser = world.equaliser_gains(coding, equaliser_db)
    aperiodicity_db = tracks.aperiodicity_db + world.MORE_NOISE_DB * is_equalised

    def noise_share(bands_db: Tensor) -> Tensor:
        weights = band_to_bin_weights(rate, len(radians))
        from_bands = bands_db.clip(PERIODIC_DB, 0).op("MatMul", weights[1:-1])
        return from_bands.op("Add", PERIODIC_DB * weights[0]).op("Exp")

    exact_length = voiced.length.floats * shift
    length = exact_length.op("Round").ints
    f0_hz = _continuous_f0(tracks.f0_hz, rate)[:, None]
    frame_at = arange(exact_length.ints).astype(np.float64) / shift
    periods = interpolate_track(f0_hz.astype(np.float64), frame_at)[:, 0].cumsum() / rate

    starts, delays = _pulses(periods, voiced, shift)
    at = (starts.astype(np.float64) + delays) / shift
    period = rate / interpolate_track(f0_hz, at)
    noisy = noise_share(interpolate_track(aperiodicity_db, at))
    cutoff_f0s = world.EQUALISED_HIGH_PASS_F0S if is_equalised else world.HIGH_PASS_F0S
    # The high-pass filter s² / (s² + √2 s + 1) at s = jw, with a real denominator.
    w = period * (radians / (2 * np.pi * cutoff_f0s))
    square = w * w
    gain = (period * (1 - noisy * noisy).maximum(0)).op("Sqrt") * equaliser[0]
    gain = gain * square / (square * square + 1)
    pulse_real, pulse_imaginary = gain * (square - 1), gain * w * 2**0.5

    noise_table = np.random.default_rng(0).standard_normal(NOISE_SAMPLES, np.float32)
    noise = (arange(length + size) % NOISE_SAMPLES).look_up(noise_table)
    if is_equalised:
        bursts = _bursts(periods, voiced[(frame_at + 0.5).ints.minimum(voiced.length - 1)])
        noise = noise * concatenate([np.ones(lead), bursts, np.ones(size)])[: noise.length]
    frame_starts = (voiced.indices.floats * shift).op("Round").ints
    segments = noise[frame_starts[:, None] + np.arange(2 * lead)] * np.hanning(2 * lead + 1)[:-1]
    forward = _angles(graph, 2 * lead, len(radians), size)
    gain = where(voiced[:, None], noise_share(aperiodicity_db) * equaliser[0], equaliser[1])

    # From here on, the pulses and then the frames of noise are rows of the same tensors.
    real = concatenate([pulse_real, segments @ forward.op("Cos") * gain])
    imaginary = concatenate([pulse_imaginary, segments @ -forward.op("Sin") * gain])
    mcep = concatenate([interpolate_track(tracks.mcep, at), tracks.mcep])
    delay = concatenate([delays.floats + lead, tracks.f0_hz * 0])[:, None]
    level = (mcep @ to_level).minimum(world.MAX_LOG_GAIN).op("Exp")
    phase = mcep @ to_phase - delay * radians
    cosine, sine = level * phase.op("Cos"), level * phase.op("Sin")
    responses = _inverse_dft(
        real * cosine - imaginary * sine, real * sine + imaginary * cosine, size
    )
    places = concatenate([starts, frame_starts])[:, None] + np.arange(size)
    samples = sums(responses.flatten(), places.flatten(), length + (size + 1))[lead : length + lead]
    peak = samples.op("Abs").op("ReduceMax", keepdims=0)
    return samples * (world.PEAK / peak.maximum(world.PEAK))


def _continuous_f0(f0_hz: Tensor, rate: int) -> Tensor:
    """Interpolate F0 through unvoiced frames."""
    voiced, frames = f0_hz > 0, f0_hz.indices
    # The value at the end is used only if no frame is voiced.
    known_hz = concatenate([f0_hz[voiced], [0]]).clip(world.LOWEST_F0_HZ, rate / 4)
    known_at, passed = concatenate([frames[voiced], [0]]), voiced.cumsum()
    before, after = (passed - 1).maximum(0), passed.minimum((passed[-1] - 1).maximum(0))
    gap = (known_at[after] - known_at[before]).maximum(1)
    fraction = (frames - known_at[before]).floats / gap
    return known_hz[before] + (known_hz[after] - known_hz[before]) * fraction


def _pulses(periods: Tensor, voiced: Tensor, shift: float) -> tuple[Tensor, Tensor]:
    """Return the sample before each voiced pulse, and the fraction of a sample that follows."""
    whole = periods.ints
    starts = whole.indices[shifted(whole, -1) > whole]
    delays = (whole[starts + 1].astype(np.float64) - periods[starts]) / (
        periods[starts + 1] - periods[starts]
    )
    is_voiced = interpolate_track(voiced.floats[:, None], (delays + starts) / shift)[:, 0] > 0.5
    return starts[is_voiced], delays[is_voiced]


def _bursts(periods: Tensor, voiced: Tensor) -> Tensor:
    radians = ((periods - periods.ints).floats - world.BURST_PHASE) * (2 * np.pi)
    gain = (radians.op("Cos") * world.BURST_DEPTH).op("Exp")
    return where(voiced, gain / float(np.i0(2 * world.BURST_DEPTH)) ** 0.5, 1)


def _angles(graph: Graph, rows: int, columns: int, size: int) -> Tensor:
    """Return a DFT's angles. The runtime computes them once on loading, so the file is small."""
    steps = graph.constant(np.arange(rows)[:, None]) * np.arange(columns) % size
    return steps.floats * (2 * np.pi / size)


def _inverse_dft(real: Tensor, imaginary: Tensor, size: int) -> Tensor:
    """A response's even and odd parts are found for its first half, and mirrored for the rest."""
    bins = size // 2 + 1
    angles, weights = _angles(real.graph, bins, bins, size), np.full((bins, 1), 2 / size)
    weights[[0, -1]] /= 2
    even, odd = real @ (angles.op("Cos") * weights), imaginary @ (angles.op("Sin") * weights)
    return concatenate([even - odd, (even + odd)[:, np.arange(bins - 2, 0, -1)]], axis=1)
