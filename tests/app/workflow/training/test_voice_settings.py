"""Pitch from the spectrum and the MGC analysis, from the command line to the sound."""

import shutil

import numpy as np
import pytest

from support.needs import program
from support.speech import NEW_SENTENCES, recognise
from voicewright.errors import VoicewrightError
from voicewright.project.project import Project
from voicewright.workflow.state.status import project_status
from voicewright.workflow.state.voice_settings import VoiceSettings, parse_gamma, voice_settings
from voicewright.workflow.synthesis.synthesiser import Synthesiser
from voicewright.workflow.synthesis.voice_files import MODEL_FILE, load_model
from voicewright.workflow.training.feature_prefetch import prefetch_features
from voicewright_backends.contracts import MgcCoding
from voicewright_backends.signal.pitch import ANY_SPEAKER, track_f0
from voicewright_backends.voice.htsvoice_reader import read_htsvoice


def voices(folder):
    with Project(folder) as project:
        return project.voices.all()


def pitch(speech):
    f0_hz = track_f0(np.float64(speech.samples), speech.sample_rate, ANY_SPEAKER, frame_shift_ms=5)
    return f0_hz[f0_hz > 0]


def test_a_voice_without_f0_trees_keeps_its_voicing_and_says_what_export_loses(built, cli):
    cli("train", built, "--pitch", "mled", "--mixtures", "2")
    before, after = voices(built)
    assert after.report.settings == {"pitch": "mled", "mixtures": "2"}
    assert after.report.figures["pitch_parameters"] == 2 * (43 * 43 + 43 + 1)
    with np.load(after.folder / MODEL_FILE) as archive:
        assert not any("log_f0" in name for name in archive)
        assert archive["voicing.2.means"].size == 0
    with Project(built) as project:
        assert voice_settings(project) == VoiceSettings(), "flags hold for one run"

    labels = [label for text in NEW_SENTENCES for label in Synthesiser(before).say(text).labels]
    trees, mapped = (load_model(v).generate(labels).parameters.f0_hz for v in (before, after))
    voiced = trees > 0
    assert np.array_equal(voiced, mapped > 0)
    assert np.median(mapped[voiced]) == pytest.approx(np.median(trees[voiced]), rel=0.1)
    assert np.corrcoef(trees[voiced], mapped[voiced])[0, 1] > 0.3

    assert "on one note" in cli("export", built, "htsvoice", "-o", built / "v.htsvoice").err
    level = read_htsvoice(built / "v.htsvoice").generate(labels).parameters.f0_hz
    assert np.ptp(level[level > 0]) < 0.01
    assert level.max() == pytest.approx(trees[voiced].mean(), rel=0.1)


def test_an_mgc_voice_is_understood_here_and_through_hts_engine(built, cli):
    flags = ["--analysis", "mgc", "--gamma", "-1/2", "--alpha", "0.3", "--sample-rate", "8000"]
    cli("train", built, *flags, "--pitch", "mmse")
    stored = voices(built)[-1]
    assert load_model(stored).coding == MgcCoding(8000, 34, 0.3, gamma=-0.5)
    assert "γ other than 0" in cli("export", built, "htsvoice", "-o", built / "v.htsvoice").err
    speaker, choices = Synthesiser(stored), NEW_SENTENCES
    said = [speaker.say(text) for text in choices]
    assert (
        sum(recognise(s.samples, 8000, choices) == t for s, t in zip(said, choices, strict=True))
        >= 5
    )
    assert 10 < np.std(np.concatenate(list(map(pitch, said)))) < 80
    program("hts_engine")
    cli("say", built, choices[0], "--player", "hts_engine", "-o", built / "engine.wav")
    assert (built / "engine.wav").stat().st_size == pytest.approx(2 * len(said[0].samples), 0.15)


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("--mixtures 4", "--pitch mmse"),
        ("--pitch mmse --mixtures 65", "64"),
        ("--alpha 0.5", "--analysis mgc"),
        ("--analysis mgc --alpha nan", "0.7"),
        ("--analysis mgc --gamma 0.5", "-1/3"),
        ("--sample-rate 100", "8000"),
    ],
)
def test_flags_that_cannot_work_are_refused(empty, cli, flags, advice):
    assert advice in cli("train", empty, *flags.split(), status=2).err


def test_gamma_is_read_as_people_write_it():
    written = ["0", "-0.0", "-1", "-1/3", "−1/3", "-0.33", "-.5", "-0.4", "1/3", "-1/0", "nan", ""]
    assert list(map(parse_gamma, written)) == [0, 0, 1, 3, 3, 3, 2, *[None] * 5]


@pytest.mark.parametrize(
    ("name", "place", "value"),
    [
        ("mcep.0.nodes", (0, 1), 0),
        ("mcep.0.nodes", (0, 0), 10**6),
        ("log_f0.1.nodes", (0, 2), -(10**6)),
        ("mcep.2.variances", (0, 0), 0),
        ("mcep.1.voiced", 0, 0),
        ("durations.means", (0, 0), 1e9),
    ],
)
def test_a_model_with_impossible_figures_is_called_damaged(built, name, place, value):
    (stored,) = voices(built)
    with np.load(stored.folder / MODEL_FILE) as archive:
        arrays = dict(archive)
    arrays[name][place] = value
    np.savez(stored.folder / MODEL_FILE, **arrays)
    with pytest.raises(VoicewrightError, match="damaged"):
        load_model(stored)


def test_analysis_done_ahead_is_what_training_reads_and_stops_with_its_body(built, qtbot):
    def analyses():
        return {p.relative_to(built) for p in (built / "cache" / "features").glob("*/*.npy")}

    wanted = analyses()
    shutil.rmtree(built / "cache" / "features")
    shutil.rmtree(built / "voices" / "voice-1")
    with Project(built) as project:
        found = project_status(project)
        with prefetch_features(project, found):
            qtbot.waitUntil(lambda: len(analyses()) > 2, timeout=120_000)
    assert len(analyses() & wanted) >= 2 and len(analyses()) < len(found.usable)
