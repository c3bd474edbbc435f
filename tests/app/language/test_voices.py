"""From text to speech. eSpeak NG stands in for speakers: this shows the path, not its quality."""

import subprocess

import pytest
import soundfile

from support.needs import program
from support.stand_in import SENTENCES, UNSEEN
from voicewright.project.project import Project
from voicewright.workflow.language.lexicon import put_word
from voicewright.workflow.state.status import PromptState, project_status
from voicewright.workflow.synthesis.synthesiser import Synthesiser


@pytest.mark.parametrize(("code", "speaker"), [("ur", "ur"), ("ar", "ar"), ("letters", "ru")])
def test_a_voice_from_stand_in_audio_speaks_unseen_text(cli, tmp_path, code, speaker):
    (tmp_path / "audio").mkdir()
    for number, text in enumerate(SENTENCES[speaker]):
        path = tmp_path / "audio" / f"{number}.wav"
        subprocess.run([program("espeak-ng"), "-v", speaker, "-w", path, text], check=True)
        path.with_suffix(".txt").write_text(text, encoding="utf-8")
    folder = tmp_path / "project"
    cli("new", folder, "--language", code)
    cli("import", folder, tmp_path / "audio")
    cli("build", folder, "--draft")
    cli("say", folder, UNSEEN[speaker], "-o", tmp_path / "said.wav")
    samples, rate = soundfile.read(tmp_path / "said.wav")
    assert len(samples) > rate / 2 and samples.std() > 0.01

    (tmp_path / "text.txt").write_text(UNSEEN[speaker], encoding="utf-8")
    expected = cli("phonetize", folder, tmp_path / "text.txt").out.split("\t")[1].split()
    with Project(folder) as project:
        spoken = [
            i.label for i in Synthesiser(project.voices.all()[-1]).say(UNSEEN[speaker]).phones
        ]
        # Letters that were never recorded: two are said as their nearest, and one has no sound.
        stand_ins = {"ж": "з", "ф": "в", "ь": ""}
        assert spoken[1:-1] == [p for p in (stand_ins.get(p, p) for p in expected) if p]
        assert len(project_status(project).timed) == len(SENTENCES[speaker])
        put_word(project, SENTENCES[speaker][0].split()[0], [" ".join(spoken[1:4])])
        assert [entry.name for entry in project_status(project).in_state(PromptState.NEW)] == ["0"]
