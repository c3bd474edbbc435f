import numpy as np
import pytest
import soundfile

from support.speech import burst, write_list
from voicewright.errors import FileError
from voicewright.formats.textgrid import write_textgrid
from voicewright.formats.tiers import Interval, Tier
from voicewright.project.project import Project
from voicewright.workflow.corpus.importing import ImportRequest, import_recordings
from voicewright.workflow.state.status import PromptState, project_status


@pytest.fixture
def project(empty):
    with Project(empty) as opened:
        yield opened


@pytest.fixture
def audio(tmp_path):
    (tmp_path / "my audio").mkdir()
    return tmp_path / "my audio"


def run_import(project, audio, texts=None, **options):
    if texts:
        write_list(audio.parent / "text.txt", texts)
    request = ImportRequest(audio, audio.parent / "text.txt" if texts else None, **options)
    report = import_recordings(project, request)
    return report, {entry.name: entry for entry in project_status(project).entries}


def test_mixed_formats_are_kept_exactly(project, audio):
    kinds = {
        "a.WAV": (44100, "WAV", "PCM_24"),
        "b.wav": (8000, "WAV", "FLOAT"),
        "c é.flac": (48000, "FLAC", "PCM_16"),
        "d=1.mp3": (22050, "MP3", None),
        "جملہ.sph": (16000, "NIST", "PCM_16"),
        "f.1.ogg": (32000, "OGG", None),
    }
    for name, (rate, kind, subtype) in kinds.items():
        soundfile.write(audio / name, burst(rate), rate, subtype, format=kind)
    report, entries = run_import(project, audio, dict.fromkeys(kinds, "ah"))
    assert (report.added, report.set_aside) == (6, [])
    for name, (rate, _, _) in kinds.items():
        take = entries[name.rpartition(".")[0]].prompt.take
        assert take.path.read_bytes() == (audio / name).read_bytes()
        assert (take.facts.sample_rate, take.facts.duration_s) == (rate, pytest.approx(1, abs=0.06))


def test_stereo_uses_the_speech_and_not_the_louder_hum(project, audio):
    hum = 0.7 * np.sin(2 * np.pi * 50 * np.arange(16000) / 16000)
    soundfile.write(audio / "a.wav", np.column_stack([hum, 0.2 * burst()]), 16000)
    report, entries = run_import(project, audio, {"a": "ah"})
    assert "right" in dict(report.notes)["a"]
    assert entries["a"].prompt.take.samples() == pytest.approx(0.2 * burst(), abs=1e-4)


def test_each_fault_is_listed_and_the_rest_is_imported(project, audio):
    for name in ("good.wav", "good.flac", "untold.wav"):
        soundfile.write(audio / name, burst(), 16000)
    soundfile.write(audio / "silent.wav", np.zeros(16000), 16000)
    soundfile.write(audio / "hiss.wav", np.random.default_rng(0).normal(0, 0.01, 16000), 16000)
    soundfile.write(audio / "nan.wav", burst() * np.nan, 16000, "FLOAT")
    (audio / "corrupt.wav").write_bytes(b"RIFF....WAVEjunk")
    (audio / "phone.m4a").write_bytes(b"....ftypM4A ")
    (audio / "._good.wav").write_bytes(b"macOS metadata")
    names = ["good", "silent", "hiss", "nan", "corrupt", "phone", "absent", "good.wav"]
    report, entries = run_import(project, audio, {name: f"say {name}" for name in names})
    causes = {"silent": "silent", "hiss": "noise", "nan": "not numbers", "corrupt": "damaged"}
    causes |= {"phone": "damaged", "untold": "no text"}
    assert {name: causes[name] in why for name, why in report.set_aside} == dict.fromkeys(
        causes, True
    )
    assert report.unrecorded == ["absent"] and [name for name, _ in report.skipped] == ["good"] * 2
    assert (entries["good"].state, entries["good"].prompt.text) == (PromptState.NEW, "say good")


def test_a_replaced_file_is_seen_and_a_broken_one_displaces_nothing(project, audio):
    (audio / "a.wav").write_bytes(b"junk")
    assert run_import(project, audio, {"a": "ah"})[1]["a"].state is PromptState.SET_ASIDE
    soundfile.write(audio / "a.wav", burst(), 16000)
    assert run_import(project, audio, {"a": "ah"})[1]["a"].state is PromptState.NEW
    assert run_import(project, audio, {"a": "ah"})[0].unchanged == 1
    (audio / "a.wav").write_bytes(b"junk again")
    report, entries = run_import(project, audio, {"a": "ah"})
    assert entries["a"].state is PromptState.NEW and "earlier take" in dict(report.skipped)["a"]


def test_names_match_across_folders_case_and_zeros(project, audio):
    for name in ("one/a.wav", "two/a.wav", "two/Big.wav", "007.wav"):
        (audio / name).parent.mkdir(exist_ok=True)
        soundfile.write(audio / name, burst(), 16000)
    _, entries = run_import(
        project, audio, {"one\\a.wav": "x", "two/a": "y", "wavs/big": "z", "7": "w"}
    )
    found = {name: entry.prompt.text for name, entry in entries.items()}
    assert found == {"one-a": "x", "two-a": "y", "Big": "z", "007": "w"}


def test_text_and_textgrids_beside_the_audio(project, audio):
    for name in "abcd":
        soundfile.write(audio / f"{name}.wav", burst(), 16000)
    (audio / "a.TXT").write_text("from\r\ntext", encoding="utf-16")
    (audio / "b.lab").write_text("plain words", encoding="utf-8")
    words = Tier("words", (Interval(0.25, 0.75, "ah"),))
    write_textgrid(
        audio / "c.TextGrid", [words, Tier("phones", (Interval(0.25, 0.75, "AA1"),))], duration_s=1
    )
    (audio / "d.TextGrid").write_text("broken", encoding="utf-8")
    _, entries = run_import(project, audio, checked=True)
    assert [entries[name].prompt.text for name in "abc"] == ["from text", "plain words", "ah"]
    assert entries["c"].state is PromptState.CHECKED and "d.TextGrid" in entries["d"].problem


def test_checked_labels_longer_than_their_audio_are_set_aside(project, audio):
    soundfile.write(audio / "a.wav", burst(), 16000)
    (audio / "a.lab").write_text("0 30000000 aa\n30000000 40000000 t\n", encoding="utf-8")
    _, entries = run_import(project, audio, labels=audio, checked=True)
    assert "run to 4.00 s" in entries["a"].problem


def test_labels_in_another_phone_set_give_way_to_the_text(project, audio):
    soundfile.write(audio / "a.wav", burst(), 16000)
    (audio / "a.lab").write_text("ɑ\nʔ\n", encoding="utf-8")
    report, entries = run_import(project, audio, {"a": "ah"}, labels=audio)
    assert entries["a"].phone_layer is None and "“ɑ”" in dict(report.notes)["a"]


def test_a_text_file_is_not_taken_for_the_audio(project, audio):
    (audio / "list.txt").write_text("a|ah", encoding="utf-8")
    with pytest.raises(FileError, match="holds no audio"):
        run_import(project, audio / "list.txt")


def test_a_list_for_other_recordings_imports_nothing(project, audio):
    soundfile.write(audio / "a.wav", burst(), 16000)
    with pytest.raises(FileError, match="None of its names"):
        run_import(project, audio, {"other": "ah"})
    assert project_status(project).entries == []
