"""Every version opens the projects in tests/fixtures/ whole, and their voices speak as before."""

import json

import numpy as np
import pytest
import soundfile
from scipy.signal import spectrogram

from support.format_1 import PROJECTS, SENTENCE, described, expected_of, row_counts, unpacked
from voicewright.project.folder import OWN
from voicewright.project.project import Project
from voicewright.workflow.synthesis.synthesiser import Synthesiser


@pytest.fixture(params=PROJECTS)
def folder(request, tmp_path):
    return unpacked(tmp_path / "میری آواز = é", request.param)


@pytest.fixture
def expected(folder):
    return json.loads((expected_of(folder) / "facts.json").read_text(encoding="utf-8"))


def picture(samples, count):
    power = spectrogram(samples[:count], nperseg=128)[2][1:49].reshape(12, 4, -1).mean(axis=1)
    return np.log(np.maximum(power, 1e-5 * power.max())).ravel()


def test_it_opens_whole(cli, folder, expected):
    with Project(folder) as project:
        assert described(project) == expected["holds"]
        assert row_counts(project, expected["rows"]) == expected["rows"]
    assert "are sound" in cli("check", folder).out
    assert {path.name for path in folder.iterdir()} <= OWN


def test_its_voices_speak_as_they_did(folder, expected):
    for name, phones in expected["phones"].items():
        with Project(folder) as project:
            speech = Synthesiser(project.voices.find(name)).say(SENTENCE)
        then, rate = soundfile.read(expected_of(folder) / f"{name}.wav")
        assert [phone.label for phone in speech.phones] == phones and speech.sample_rate == rate
        assert len(speech.samples) == pytest.approx(len(then), rel=0.01)
        count = min(len(then), len(speech.samples))
        assert np.corrcoef(picture(then, count), picture(speech.samples, count))[0, 1] > 0.9


def test_its_backup_is_restored_and_work_goes_on(cli, folder, expected, tmp_path):
    (folder / "project.sqlite").unlink()
    cli("restore", folder)
    with Project(folder) as project:
        assert described(project) == expected["holds"]
    cli("align", folder)
    cli("export", folder, "textgrids", "-o", tmp_path / "out")
    recorded = {name for name, *_ in expected["holds"]["takes"].values()}
    assert {path.stem for path in (tmp_path / "out").glob("*.TextGrid")} == recorded
