import numpy as np
import pytest

from support.audio_files import encoded
from voicewright.formats import limits
from voicewright.project.corpus import TakeFacts
from voicewright.project.project import Project
from voicewright.workflow.corpus.importing import ImportRequest, import_recordings

_TIMES = np.arange(32000) / 16000
_SOUND = 0.4 * np.sin(1500 * _TIMES) * np.sin(5 * _TIMES) ** 2


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project", "en") as project:
        yield project


def test_a_recording_past_the_limit_is_not_copied(project, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "AUDIO_S", 1)
    (path := tmp_path / "a.m4a").write_bytes(encoded(_SOUND, 16000, "a.m4a"))
    report = import_recordings(project, ImportRequest(path))
    assert "the limit is" in dict(report.skipped)["a"]
    assert not list(project.folder.glob("takes/*"))


@pytest.mark.parametrize("old", [TakeFacts(problem="It cannot be read."), TakeFacts(16000, 2.0)])
def test_importing_again_mends_a_take_that_was_refused_or_cut_short(project, tmp_path, old):
    (path := tmp_path / "a.mp3").write_bytes(content := encoded(_SOUND, 16000, "a.mp3") * 2)
    stored = project.corpus.store_audio("a", content, ".mp3")
    project.corpus.put_take(project.corpus.put_prompt("a", "Hello."), *stored, old, choose=True)
    if old.duration_s:
        assert len(project.corpus.prompts()[0].take.samples()) == 32000
    import_recordings(project, ImportRequest(path))
    take = project.corpus.prompts()[0].take
    assert len(take.samples()) / 16000 == take.facts.duration_s == pytest.approx(4, abs=0.2)
