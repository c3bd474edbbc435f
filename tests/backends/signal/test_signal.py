from dataclasses import replace

import numpy as np
import pytest

from support.speech import buzz
from voicewright_backends.contracts import Parameters
from voicewright_backends.signal import analysis, world_synthesis
from voicewright_backends.signal.aperiodicity import band_centres_hz
from voicewright_backends.signal.cepstrum import coding_for, mel_cepstrum
from voicewright_backends.signal.deltas import with_deltas
from voicewright_backends.signal.mfcc import mfcc
from voicewright_backends.signal.pitch import ANY_SPEAKER, speaker_range, track_f0
from voicewright_backends.signal.sptk import pysptk


def test_the_cepstrum_matrix_equals_sptk():
    coding = coding_for(16000)
    power = np.exp(np.random.default_rng(0).normal(size=(3, 513)))
    mcep = mel_cepstrum(power, coding)
    assert mcep == pytest.approx(pysptk.sp2mc(power, coding.order, coding.alpha))


@pytest.mark.parametrize("rate", [8000, 16000, 22000])
def test_pitch_follows_a_glide_without_delay(rate):
    f0_hz = track_f0(buzz(np.linspace(80, 240, rate), rate), rate, ANY_SPEAKER, frame_shift_ms=5)
    assert len(f0_hz) == 201
    assert f0_hz[10:-10] == pytest.approx(np.linspace(80, 240, 201)[10:-10], abs=0.6)


def test_pitch_does_not_depend_on_what_was_tracked_before():
    noise = np.random.default_rng(0).normal(0, 0.002, 16001)
    faint = 0.02 * buzz(120, seconds=16001 / 16000) + noise
    first = track_f0(faint, 16000, ANY_SPEAKER, frame_shift_ms=5)
    for length in (1, 1700, 1701, 5003):
        track_f0(noise[:length], 16000, ANY_SPEAKER, frame_shift_ms=5)
        assert np.array_equal(track_f0(faint, 16000, ANY_SPEAKER, frame_shift_ms=5), first)


def test_a_speakers_range_ignores_octave_errors():
    f0_hz = np.concatenate([np.linspace(85, 125, 900), np.full(60, 500), np.zeros(500)])
    found = speaker_range([f0_hz])
    assert 50 < found.floor_hz < 70 and 190 < found.ceiling_hz < 260


@pytest.mark.parametrize("rate", [8000, 16000, 24000])
def test_vocoding_keeps_pitch_and_level_and_tells_noise_from_pulses(rate):
    tone = buzz(140, rate)
    clean = analysis.analyse(tone, coding_for(rate), ANY_SPEAKER)
    hiss = np.random.default_rng(0).normal(0, 0.03, rate)
    breathy = analysis.analyse(tone + hiss, coding_for(rate), ANY_SPEAKER)
    assert np.median(breathy.aperiodicity_db) > np.median(clean.aperiodicity_db) + 6
    copy = world_synthesis.synthesise(clean)
    assert np.median(track_f0(copy, rate, ANY_SPEAKER, frame_shift_ms=5)) == pytest.approx(
        140, abs=1
    )
    assert copy.std() == pytest.approx(tone.std(), rel=0.2)
    louder = replace(clean, mcep=clean.mcep + 5 * (np.arange(clean.mcep.shape[1]) == 0))
    assert np.abs(world_synthesis.synthesise(louder)).max() == pytest.approx(world_synthesis.PEAK)


def test_an_unvoiced_frame_voids_the_deltas_that_touch_it():
    values = with_deltas(np.array([[1.0], [2], [4], [np.nan], [5]]))
    assert values[1].tolist() == [2, 1.5, 1]
    assert np.isnan(values[2:]).tolist() == [[False, True, True], [True] * 3, [False, True, True]]


def test_a_frame_is_centred_on_its_own_ten_milliseconds():
    click = np.zeros(22050)
    click[round(0.505 * 22050)] = 1
    energy = mfcc(click, 22050)[:, 0]
    assert len(energy) == 100 and np.argmax(energy) == 50


@pytest.mark.parametrize("rate", [8000, 22050])
def test_each_harmonic_is_as_loud_as_sptk_says_and_noise_has_the_same_power(rate):
    coding, mcep = coding_for(rate), np.zeros((400, coding_for(rate).order + 1))
    mcep[:, :4] = -4, 0.8, -0.5, 0.3
    smooth = np.full((400, len(band_centres_hz(rate))), -60.0)
    voiced = world_synthesis.synthesise(Parameters(coding, mcep, np.full(400, 130.0), smooth))
    whisper = world_synthesis.synthesise(Parameters(coding, mcep, np.zeros(400), smooth))
    second = slice(rate // 2, rate // 2 + rate)
    heard = np.abs(np.fft.rfft(voiced[second]) / rate)[130:2700:130] ** 2
    power = pysptk.mc2sp(mcep[0], coding.alpha, 1024)
    wanted = np.interp(np.arange(130, 2700, 130), np.linspace(0, rate / 2, 513), power)
    assert heard == pytest.approx(wanted * 130 / rate, rel=0.04)
    assert whisper[second].var() == pytest.approx(power.mean(), rel=0.1)


@pytest.mark.parametrize("rate", [16000, 17999, 18000, 22050, 24000, 32000, 44100, 96000])
def test_there_are_as_many_bands_as_world_codes(rate):
    assert len(band_centres_hz(rate)) == analysis.pyworld.get_num_aperiodicities(rate)
