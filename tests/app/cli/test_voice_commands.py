import gzip
import json
import zipfile

import numpy as np
import pytest
import soundfile

from voicewright.cli.output import print_voice
from voicewright.formats.voice_folder import StoredVoice, VoiceReport
from voicewright.project.project import Project
from voicewright.workflow.voices import archive as voice_archives


@pytest.fixture(scope="module")
def members(built_folder, tmp_path_factory):
    path = tmp_path_factory.mktemp("archive") / "voice.zip"
    with Project(built_folder) as project:
        voice_archives.export_voice(project.voices.find(), path)
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture
def other(tmp_path):
    with Project.create(tmp_path / "home" / "other", "phones") as project:
        return project.folder


def zipped(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def test_score_gives_the_figures_and_each_phone_against_its_coverage(cli, built_folder, tmp_path):
    scores = json.loads(
        cli("score", built_folder, "voice", "--json", "--csv", tmp_path / "a.csv").out
    )
    assert 4 < scores["mcd_db"] < 8 and 5 < scores["f0_rmse_hz"] < 60
    assert 0 < scores["voicing_error_percent"] < 25 and 5 < scores["duration_rmse_ms"] < 60
    held = [line.partition("|")[0] for line in cli("held-out", built_folder).out.splitlines()]
    assert held == [sentence["name"] for sentence in scores["sentences"]]
    common, rare = scores["phones"][0], scores["phones"][-1]
    assert common["coverage_percent"] > 5 and common["scored"] and common["mcd_db"]
    assert rare["examples"] < 5 and (rare["scored"], rare["mcd_db"]) == (0, None)
    rows = (tmp_path / "a.csv").read_text(encoding="utf-8-sig").splitlines()
    assert rows[1].startswith(f"{common['phone']},{common['examples']},") and len(rows) > 40
    printed = cli("score", built_folder, "voice").out
    assert f"Distortion {scores['mcd_db']:.2f} dB" in printed
    assert f"overall distance {scores['overall_distance']:.3f}" in printed


def test_a_voice_goes_to_another_project_and_says_the_same(cli, built, other, tmp_path):
    cli("rename-voice", built, "1", "پہلی")
    cli("export-voice", built, "--voice", "پہلی", "-o", tmp_path / "hers.zip")
    assert "imported-1" in cli("import-voice", other, tmp_path / "hers.zip").out
    for folder in (built, other):
        cli(
            "say",
            folder,
            "Hello, Blicket.",
            "--speed",
            "1.5",
            "--pitch",
            "-2",
            "-o",
            folder / "a.wav",
        )
    assert np.array_equal(*(soundfile.read(folder / "a.wav")[0] for folder in (built, other)))
    (listed,) = json.loads(cli("voices", other, "--json").out)
    assert (listed["title"], listed["source"], listed["in_use"]) == ("پہلی", "hers.zip", True)
    assert json.loads(cli("status", other, "--json").out)["voice"] == "to do"
    assert "absent" in cli("explain", other, "hello", "--at", "4").out

    cli("import-voice", built, tmp_path / "hers.zip")
    own, back = (
        json.loads(cli("score", built, "voice", "--json", "--voice", v).out)
        for v in ("1", "imported-1")
    )
    assert back["mcd_db"] == pytest.approx(own["mcd_db"], abs=0.01)
    cli("delete-voice", built, "voice-1")
    assert json.loads(cli("status", built, "--json").out)["voice"] == "to do"
    assert "from 0.25 to 4" in cli("say", built, "a", "--speed", "9", "-o", "a", status=2).err


def test_only_a_voices_own_files_are_taken_from_an_archive(cli, other, members, tmp_path):
    strays = ("../../../out.json", "hers/../../out.json", f"{tmp_path}/out.json", "hers/run.py")
    content = {f"hers/{name}": data for name, data in members.items()}
    path = zipped(tmp_path / "a.zip", content | dict.fromkeys((*strays, "hers/con.json"), b"{}"))
    cli("import-voice", other, path)
    assert {p.name for p in (other / "voices" / "imported-1").iterdir()} == members.keys()
    assert not list(tmp_path.rglob("out.json"))


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("voice.json", None, "no Voicewright voice"),
        ("voice.json", b"[]", "voice.json is damaged"),
        ("model.npz", None, "damaged or incomplete"),
        ("model.npz", b"cos\nsystem\n", "damaged or incomplete"),
        ("front-end.json.gz", gzip.compress(b"[]"), "damaged or incomplete"),
        ("front-end.json.gz", gzip.compress(bytes(1 << 24), mtime=0), "far more than a voice"),
    ],
    ids=["no report", "bad report", "no model", "a pickle", "bad front end", "too large"],
)
def test_a_bad_archive_is_refused_whole(
    cli, other, members, tmp_path, monkeypatch, name, content, cause
):
    monkeypatch.setattr("voicewright.formats.voice_archive.MAX_BYTES", 1 << 23)
    changed = {key: data for key, data in (members | {name: content}).items() if data is not None}
    said = cli("import-voice", other, zipped(tmp_path / "bad.zip", changed), status=1).err
    assert "bad.zip" in said and cause in said and not list(other.glob("voices/*"))


def test_only_the_commonest_guessed_words_are_printed(tmp_path, capsys):
    guessed = {f"w{n}": 100 - n for n in range(50)}
    report = VoiceReport(backend="builtin", created="", sample_rate=16000, guessed=guessed)
    print_voice(StoredVoice(tmp_path, report))
    assert "w19 (81), and 30 more" in capsys.readouterr().out
