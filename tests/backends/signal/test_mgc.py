"""The frame-wise analysis and its filters, against SPTK's."""

import numpy as np
import pytest
import soxr

from support.needs import sample_items
from support.speech import buzz
from voicewright.formats.audio import read_audio
from voicewright_backends.contracts import MgcCoding
from voicewright_backends.signal import mgc, vocoder
from voicewright_backends.signal.analysis import analyse
from voicewright_backends.signal.generalised import is_stable, polynomial_of
from voicewright_backends.signal.level import speech_rms
from voicewright_backends.signal.pitch import ANY_SPEAKER
from voicewright_backends.signal.sptk import pysptk
from voicewright_backends.signal.warped_filters import mglsa_filter, mlsa_filter


def speech(rate):
    audio = read_audio(sample_items()[0].audio)
    samples = soxr.resample(audio.channels[:, 0].astype(float), audio.sample_rate, rate)[:rate]
    return samples + np.random.default_rng(0).normal(0, 2e-5, len(samples))


@pytest.mark.parametrize(
    ("rate", "points", "alpha", "gamma"),
    [
        (16000, 512, 0.42, 0),
        (48000, 2048, 0.55, 0),
        (16000, 512, 0.42, -1 / 3),
        (16000, 512, 0, -1),
    ],
)
def test_the_analysis_is_sptks(rate, points, alpha, gamma):
    samples, size, shift = 32768 * speech(rate), rate // 40, rate // 200
    ours = mgc.fit_cepstra(samples, MgcCoding(rate, 34, alpha, gamma=gamma), frames=200)
    for frame in range(5, 195, 19):
        stretch = samples[frame * shift - size // 2 :][:size] * pysptk.hamming(size)
        found = pysptk.mgcep(
            np.pad(stretch, (0, points - size)), 34, alpha, gamma, threshold=1e-8, maxiter=100
        )
        theirs = pysptk.mgc2mgc(found, alpha, gamma, 34, alpha, 0.0)
        assert ours[frame] == pytest.approx(theirs, abs=2e-3)


@pytest.mark.parametrize("gamma", [0, -1 / 3])
def test_the_filters_are_sptks(gamma):
    mcep = mgc.fit_cepstra(speech(16000), MgcCoding(16000, 24, 0.42, gamma=gamma), frames=90)
    mcep, source = mcep[60:], np.random.default_rng(0).normal(size=30 * 80)
    if gamma:
        ours = mglsa_filter(source, mcep, alpha=0.42, gamma=gamma)
        taps = pysptk.mgc2b(pysptk.mgc2mgc(mcep, 0.42, 0.0, 24, 0.42, gamma), 0.42, gamma)
        tract = pysptk.synthesis.MGLSADF(24, 0.42, 3)
    else:
        ours, taps = mlsa_filter(source, mcep, alpha=0.42), pysptk.mc2b(mcep, 0.42)
        tract = pysptk.synthesis.MLSADF(24, 0.42, pd=5)
    theirs = pysptk.synthesis.Synthesizer(tract, 80).synthesis(source, taps)
    assert ours == pytest.approx(theirs, abs=1e-6 * np.abs(theirs).max())


def test_a_spectrum_beyond_the_approximants_reach_is_still_drawn():
    mcep = np.tile([0, 3, 5, 4.0], (8, 1))
    response = mlsa_filter(np.eye(1, 1024)[0], mcep, alpha=0.0)
    wanted = np.fft.rfft(mcep[0], 1024).real
    assert np.log(np.abs(np.fft.rfft(response))) == pytest.approx(wanted, abs=0.1)


def test_unstable_polynomials_are_found_and_mended():
    random = np.random.default_rng(0)
    polynomials = np.column_stack([np.ones(200), random.normal(0, 0.4, (200, 6))])
    assert is_stable(polynomials).tolist() == [max(abs(np.roots(p))) < 1 for p in polynomials]
    mended = polynomial_of(random.normal(0, 2, (50, 12)), -1)
    assert max(max(abs(np.roots(p))) for p in mended) < 1


@pytest.mark.parametrize(("rate", "gamma"), [(8000, 0), (48000, 0), (48000, -1 / 3), (16000, -1)])
def test_a_copy_keeps_its_level_and_pitch(rate, gamma):
    samples, coding = speech(rate), MgcCoding(rate, 34, 0.5, gamma=gamma)
    samples *= 0.03 / speech_rms(samples, rate)
    heard = analyse(samples, coding, ANY_SPEAKER)
    copy = vocoder.synthesise(heard)
    again = analyse(copy, coding, ANY_SPEAKER).f0_hz[: len(heard.f0_hz)]
    both = (again > 0) & (heard.f0_hz > 0)
    assert both.sum() > 50 and np.median(again[both] / heard.f0_hz[both]) == pytest.approx(1, 0.02)
    # Pulses meet the peaks that the harmonics left in the spectrum, so a copy may be louder.
    assert -1 < 20 * np.log10(speech_rms(copy, rate) / 0.03) < 6


@pytest.mark.parametrize("gamma", [0, -1 / 2])
def test_silence_and_pure_tones_have_finite_cepstra(gamma):
    samples = np.concatenate([np.zeros(800), np.sin(np.arange(800)), buzz(400, seconds=0.05)])
    coding = MgcCoding(16000, 34, 0.42, gamma=gamma)
    assert np.isfinite(mgc.fit_cepstra(samples, coding, frames=31)).all()
