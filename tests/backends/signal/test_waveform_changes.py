"""PSOLA, the equaliser and noise reduction, on signals whose right answers are known."""

import numpy as np
import pytest
import scipy.signal

from voicewright_backends.contracts import Coding
from voicewright_backends.signal.denoise import reduce_noise, remove_hum
from voicewright_backends.signal.equaliser import equalise
from voicewright_backends.signal.level import SPEECH_RMS
from voicewright_backends.signal.psola import overlap_add, pitch_marks
from voicewright_backends.signal.sptk import pysptk

RATE, SHIFT, PERIOD, FORMANT_HZ = 16000, 80, 128, 1000


def vowel(seconds=0.5, first=37):
    pulses = np.zeros(round(seconds * RATE))
    pulses[first::PERIOD] = 1
    pole = 0.96 * np.exp(2j * np.pi * FORMANT_HZ / RATE)
    return scipy.signal.lfilter([1], np.poly([pole, pole.conjugate()]), pulses).astype(np.float32)


def marks_of(samples, period=PERIOD):
    frames = len(samples) // SHIFT
    return pitch_marks(samples, np.full(frames, float(period)), np.ones(frames))


def changed(samples, *, stretch=1.0, pitch=1.0):
    marks = marks_of(samples)
    each = np.ones(len(marks) - 1)
    return overlap_add(samples, marks, marks * stretch, each / pitch, each > 0)


def periodicity(samples):
    """Return the strongest period in samples, and its normalised autocorrelation."""
    correlations = np.correlate(samples, samples, "full")[len(samples) - 1 :]
    period = 50 + correlations[50:300].argmax()
    return period, correlations[period] / correlations[0]


def level_db(samples):
    return 10 * np.log10(np.mean(np.square(samples)))


@pytest.mark.parametrize(("sign", "period"), [(1, PERIOD), (-1, PERIOD), (1, 1.03 * PERIOD)])
def test_pitch_marks_follow_each_pulse_whatever_the_polarity_or_a_small_f0_error(sign, period):
    marks = marks_of(sign * vowel(), period)[6:-6]
    assert np.abs(np.diff(marks) - PERIOD).max() <= 1
    assert ((marks - 37) % PERIOD).max() < 0.15 * PERIOD


def test_psola_with_nothing_to_change_returns_the_samples():
    noise = np.random.default_rng(0).standard_normal(8000).astype(np.float32)
    assert changed(noise) == pytest.approx(noise[:-1], abs=1e-5)


@pytest.mark.parametrize(("stretch", "pitch"), [(2, 1), (0.25, 1), (1, 1.6), (1, 0.5), (1.3, 0.8)])
def test_psola_changes_duration_and_pitch_apart_and_keeps_the_formant(stretch, pitch):
    result = changed(vowel(), stretch=stretch, pitch=pitch)
    assert len(result) == pytest.approx(8000 * stretch, abs=2 * PERIOD / pitch)
    assert periodicity(result)[0] == pytest.approx(PERIOD / pitch, abs=1)
    hz, power = scipy.signal.welch(result, RATE, nperseg=128)
    assert hz[power.argmax()] == FORMANT_HZ


def test_slowed_noise_does_not_buzz():
    noise = np.random.default_rng(0).standard_normal(8000).astype(np.float32)
    marks, each = np.arange(0, 8000, PERIOD), np.ones(8000 // PERIOD)
    as_voiced, unvoiced = (overlap_add(noise, marks, 2 * marks, each, each * v > 0) for v in (1, 0))
    assert periodicity(as_voiced)[1] > 0.25 > 0.15 > periodicity(unvoiced)[1]


@pytest.mark.parametrize("rate", [16000, 48000])
def test_the_equaliser_has_sptks_response_and_holds_its_last_gain_above_the_band(rate):
    mcep = np.array([0.2, -0.4, 0.3, 0.1, -0.2], np.float32)
    impulse = np.zeros(rate // 10, np.float32)
    impulse[rate // 20 + 11] = 1
    filtered = equalise(impulse, np.tile(mcep, (20, 1)), Coding(16000, 24, 0.42))
    expected = np.sqrt(pysptk.mc2sp(mcep.astype(float), 0.42, 1600))
    response = np.abs(np.fft.rfft(filtered))
    assert response[:780] == pytest.approx(expected[:780], rel=0.02)
    assert response[830:] == pytest.approx(np.full_like(response[830:], expected[-1]), rel=0.02)


def sentence():
    """Return vowels at the usual level between pauses, and where the pauses' middles are."""
    gate = np.tile(np.repeat([0, 1], RATE // 4), 8)
    speech = vowel(4) * scipy.signal.oaconvolve(gate, np.hanning(160) / 80, "same")
    is_pause = np.convolve(gate, np.ones(1600), "same") == 0
    return speech * SPEECH_RMS / speech[gate > 0].std(), is_pause


@pytest.mark.parametrize("mains_hz", [49.92, 50, 60.05])
def test_hum_is_subtracted_from_the_speech_too(mains_hz):
    clean = sentence()[0] + np.random.default_rng(0).normal(0, 1e-4, 4 * RATE)
    angles = 2 * np.pi * mains_hz * np.arange(len(clean)) / RATE
    hum = 0.005 * (np.sin(angles) + 0.6 * np.sin(3 * angles + 1) + 0.3 * np.sin(5 * angles + 2))
    assert level_db(remove_hum(clean + hum, RATE) - clean) < level_db(hum) - 20
    assert level_db(remove_hum(clean, RATE) - clean + 1e-9) < level_db(clean) - 50


def test_loud_steady_noise_is_reduced_and_the_speech_is_kept():
    speech, is_pause = sentence()
    noise = np.random.default_rng(0).normal(0, SPEECH_RMS / 10, len(speech))
    result = reduce_noise(speech + noise, RATE)
    assert level_db(result[is_pause]) < level_db(noise) - 4
    assert level_db(result - speech) < level_db(noise) - 3
    quiet = speech + noise / 30
    assert np.array_equal(reduce_noise(quiet, RATE), quiet)


def test_a_take_with_no_pause_is_not_mistaken_for_noise():
    for take in (vowel(2), vowel(0.1)):
        samples = take * SPEECH_RMS / take.std()
        assert np.array_equal(reduce_noise(samples, RATE), samples)
