from dataclasses import replace

import numpy as np
import pytest
import scipy.signal

from voicewright_backends.contracts import Coding, Parameters, Recording, RecordingError
from voicewright_backends.signal.analysis import analyse
from voicewright_backends.signal.level import load_normalised
from voicewright_backends.signal.pitch import ANY_SPEAKER
from voicewright_backends.signal.vocoder import synthesise
from voicewright_backends.voice.vocoder_calibration import fit_equaliser

CODING, FLAT = Coding(16000, 39, 0.42), np.zeros((2, 2))


def steady(f0_hz, equaliser_db, aperiodicity_db=0.0):
    mcep, bands = np.zeros((len(f0_hz), 40)), np.full((len(f0_hz), 1), aperiodicity_db)
    mcep[:, 0] = -5
    return Parameters(CODING, mcep, f0_hz, bands, equaliser_db)


def band_db(samples, low_hz, high_hz):
    hz, power = scipy.signal.welch(samples, 16000, nperseg=512)
    return 10 * np.log10(power[(hz >= low_hz) & (hz <= high_hz)].mean())


def test_noise_comes_in_bursts_of_the_same_power_only_with_an_equaliser_and_when_voiced():
    def power_by_phase(f0_hz, equaliser_db):
        samples = synthesise(steady(np.full(800, f0_hz), equaliser_db))
        noise = scipy.signal.sosfiltfilt(
            scipy.signal.butter(4, 3500, "high", fs=16000, output="sos"), samples
        )
        return np.square(noise).reshape(-1, 10, 16).mean(axis=(0, 2))

    plain, bursts = power_by_phase(100.0, None), power_by_phase(100.0, FLAT)
    assert bursts.max() > 10 * bursts.min() and bursts.argmax() < 2
    assert bursts.mean() == pytest.approx(plain.mean(), rel=0.1)
    for even in (plain, power_by_phase(0.0, FLAT)):
        assert even.max() < 1.3 * even.min()


@pytest.mark.parametrize(("f0_hz", "expected_db"), [(120.0, -6), (0.0, 3)])
def test_voiced_and_unvoiced_frames_each_have_their_gains(f0_hz, expected_db):
    gains = np.array([[-6, -6], [3, 3]])
    flat, equalised = (synthesise(steady(np.full(50, f0_hz), e, -10)) for e in (FLAT, gains))
    assert equalised == pytest.approx(flat * 10 ** (expected_db / 20), abs=1e-5)


def test_the_opening_alone_gives_the_same_samples():
    f0_hz = np.linspace(80, 200, 400) * (np.arange(400) % 90 > 30)
    gains = np.array([[-9, 0, -2], [5, -4, 0]])
    whole, opening = (synthesise(steady(track, gains, -8)) for track in (f0_hz, f0_hz[:160]))
    assert opening[:11000] == pytest.approx(whole[:11000], abs=1e-6)


def test_the_fitted_equaliser_removes_the_noise_that_analysis_smears_from_a_hum():
    def missing():
        raise RecordingError("gone")

    noise = np.random.default_rng(0).normal(size=48000)
    samples = noise + 8 * scipy.signal.lfilter(*scipy.signal.iirpeak(200, 1.5, fs=16000), noise)
    recording = Recording("noise", "b", 16000, 3, lambda: samples)
    natural = load_normalised(recording, 16000)
    # No F0 can be found in this range, so every frame is unvoiced.
    copy = analyse(natural, CODING, replace(ANY_SPEAKER, floor_hz=550.0))
    copy = replace(copy, f0_hz=0 * copy.f0_hz)
    table = np.column_stack([copy.mcep, copy.f0_hz * np.nan, copy.aperiodicity_db])
    corpus = [recording, replace(recording, key="a", load=missing)]
    gains = fit_equaliser(corpus, CODING, lambda _: table)

    def error_db(equaliser_db):
        vocoded = synthesise(replace(copy, equaliser_db=equaliser_db))
        return abs(band_db(vocoded, 400, 550) - band_db(natural, 400, 550))

    assert error_db(None) > 3 and error_db(gains) < 1
    assert not gains[0].any()
