"""The commands that use the user's HTK, HTS and hts_engine, with and without them."""

import json
import shutil
import subprocess

import numpy as np
import pytest
import soundfile

from support.needs import program
from support.speech import NEW_SENTENCES, recognise
from support.toolkits import awkward_project, debian_voice, hide_toolkits, keep_settings_in, toolkit
from voicewright.language.contexts import full_context_labels
from voicewright.project.project import Project
from voicewright.project.review import Review
from voicewright.workflow.backends.toolkits import PRODUCTS, ToolkitKind
from voicewright.workflow.state.backend_choice import (
    AlignerName,
    BackendChoice,
    TrainerName,
    aligned_by,
    choose_backends,
)
from voicewright.workflow.synthesis.label_dialects import Dialect
from voicewright_backends.toolkit.files import read_features, read_mlf
from voicewright_backends.toolkit.finding import Toolkit


@pytest.fixture(autouse=True)
def _own_settings(monkeypatch, tmp_path):
    keep_settings_in(monkeypatch, tmp_path / "settings")


def heard(path):
    return recognise(*soundfile.read(path), NEW_SENTENCES)


def test_a_missing_toolkit_is_explained_and_nothing_changes(cli, built, monkeypatch, tmp_path):
    hide_toolkits(monkeypatch, tmp_path)
    before = cli("status", built, "--json").out
    assert "htk.eng.cam.ac.uk" in cli("align", built, "--backend", "htk", status=1).err
    assert "HTS_BIN" in cli("train", built, "--backend", "hts", status=1).err
    said = cli("say", built, "hi", "--player", "hts_engine", "-o", tmp_path / "a.wav", status=1)
    assert "hts_engine was not found" in said.err
    assert cli("toolkits").out.count(": not found") == 3
    assert cli("status", built, "--json").out == before
    assert "Nothing has changed" in cli("build", built, "--draft").out


def test_a_choice_puts_the_voice_out_of_date_until_it_is_undone(cli, built, monkeypatch, tmp_path):
    hide_toolkits(monkeypatch, tmp_path)
    with Project(built) as project:
        choose_backends(project, BackendChoice(trainer=TrainerName.HTS))
        assert "HTS was not found" in cli("build", built, "--draft", status=1).err
        choose_backends(project, BackendChoice(aligner=AlignerName.HTK))
        assert "HTK was not found" in cli("build", built, "--draft", status=1).err
        choose_backends(
            project, BackendChoice(aligner=AlignerName.BUILTIN, trainer=TrainerName.BUILTIN)
        )
        assert "Nothing has changed" in cli("build", built, "--draft").out


def test_programs_that_do_not_work_are_not_remembered(cli, monkeypatch, tmp_path):
    hide_toolkits(monkeypatch, tmp_path)
    for name in PRODUCTS[ToolkitKind.HTK].programs:
        Toolkit(ToolkitKind.HTK, tmp_path).program(name).touch(0o755)
    assert "HCopy cannot be started" in cli("toolkits", "--htk", tmp_path, status=1).err
    assert "HTK: not found" in cli("toolkits").out


def test_a_named_folder_is_tried_and_remembered(cli, monkeypatch, tmp_path):
    (folder := tmp_path / "my tools = آلات").mkdir()
    shutil.copy(program("hts_engine"), folder)
    hide_toolkits(monkeypatch, tmp_path)
    cli("toolkits", "--hts-engine", folder)
    assert f"hts_engine: ready in {folder}" in cli("toolkits").out
    assert "hts_engine: not found" in cli("toolkits", "--forget").out


def test_hts_engine_plays_our_voice(cli, built_folder, tmp_path):
    program("hts_engine")
    for player in ("builtin", "hts_engine"):
        cli("say", built_folder, NEW_SENTENCES[2], "--player", player, "-o", tmp_path / player)
    assert heard(tmp_path / "hts_engine") == NEW_SENTENCES[2]
    assert (tmp_path / "hts_engine").read_bytes() != (tmp_path / "builtin").read_bytes()


def test_an_imported_voice_speaks_beside_our_own(cli, built, english, tmp_path):
    source, out = debian_voice(), tmp_path / "a.wav"
    imported = cli("import-voice", built, source)
    assert "as imported-1" in imported.out and not imported.err
    cli("say", built, NEW_SENTENCES[0], "--voice", "imported-1", "-o", out)
    assert (heard(out), soundfile.info(out).samplerate) == (NEW_SENTENCES[0], 32000)

    said = next(english.sentences(english.read(NEW_SENTENCES[1])))
    labels = "".join(f"0 0 {label} -1.5\r\n" for label in full_context_labels(said, english.pack))
    (tmp_path / "a.lab").write_text(labels, encoding="utf-8-sig")
    cli("say", built, "--labels", tmp_path / "a.lab", "--voice", "imported-1", "-o", out)
    assert heard(out) == NEW_SENTENCES[1]

    cli("export", built, "htsvoice", "--voice", "imported-1", "-o", tmp_path / "back")
    assert (tmp_path / "back").read_bytes() == source.read_bytes()
    assert "Nothing has changed since voice-1" in cli("build", built, "--draft").out
    assert (
        "a.lab: It cannot be read" in cli("import-voice", built, tmp_path / "a.lab", status=1).err
    )


def test_labels_take_the_dialect_that_a_voice_asks_in(english):
    labels = full_context_labels(next(english.sentences(english.read("In time."))), english.pack)
    theirs = Dialect(["*-sil+*", "*-n+*", "*@1=*", "*/I:?=*", "*/E:in+*"], english.pack)
    label = theirs.translate(labels[1])
    assert label.startswith("x^sil-ih+n=t@") and "/E:in+" in label and "/H:2=2@1=1|" in label
    assert "/I:0=0/" in label and "n" not in theirs.unknown_phones()
    ours = Dialect(["*-pau+*", "*^1=*", "*/I:1_*", "*/E:prep+*"], english.pack)
    assert list(map(ours.translate, labels)) == labels


def test_the_demos_data_folder_is_consistent(cli, built_folder, tmp_path):
    cli("export", built_folder, "hts-data", "-o", tmp_path)
    mono, full, words = (
        read_mlf((tmp_path / "labels" / f"{kind}.mlf").read_text().replace("-", "_"))
        for kind in ("mono", "full", "words")
    )
    dictionary = {line.split()[0] for line in (tmp_path / "dictionary").read_text().splitlines()}
    assert {row[0] for rows in words.values() for row in rows} == {
        w.replace("-", "_") for w in dictionary
    }
    for kind, labels in (("mono", mono), ("full", full)):
        listed = (tmp_path / "lists" / f"{kind}.list").read_text().replace("-", "_").split()
        assert sorted(listed) == sorted({row[2] for rows in labels.values() for row in rows})
    files = (tmp_path / "scp" / "train.scp").read_text().split()
    assert len(files) == len(mono) == len(words) > 100
    for name in files[::20]:
        frames, stem = read_features(tmp_path / name), (tmp_path / name).stem
        assert int(mono[stem.replace("-", "_")][-1][1]) == 50000 * len(frames)
        mgc = np.fromfile(tmp_path / "mgc" / f"{stem}.mgc", "<f4").reshape(len(frames), -1)
        assert np.array_equal(frames[:, : mgc.shape[1]], mgc)
        assert np.array_equal(frames[:, -3], np.fromfile(tmp_path / "lf0" / f"{stem}.lf0", "<f4"))


def test_hts_reads_the_exported_data_of_an_awkward_project(cli, built_folder, tmp_path):
    hts, data = toolkit(ToolkitKind.HTS), tmp_path / "data"
    project = awkward_project(built_folder, tmp_path)
    cli("align", project)
    cli("export", project, "hts-data", "-o", data)
    size = read_features(next(data.glob("cmp/*"))).shape[1]
    state = f"<MEAN> {size} {' 0' * size} <VARIANCE> {size} {' 1e18' * size}"
    model = f"<BEGINHMM> <NUMSTATES> 3 <STATE> 2 {state} <TRANSP> 3 0 1 0 0 .9 .1 0 0 0 <ENDHMM>"
    phones = (data / "lists" / "mono.list").read_text().split()
    (data / "mono").write_text(
        f"~o <VECSIZE> {size} <USER>" + "".join(f' ~h "{p}" {model}' for p in phones)
    )
    (data / "conf").write_text("NATURALREADORDER = T\n")
    questions = (data / "questions" / "questions_qst001.hed").read_text()
    (data / "script").write_text(f"CL lists/full.list\n{questions}")
    (data / "out").mkdir()
    for name, arguments in (
        ("HHEd", "-H mono -w full script lists/mono.list"),
        (
            "HERest",
            "-C conf -u t -m 1 -H full -M out -I labels/full.mlf -S scp/train.scp lists/full.list",
        ),
        (
            "HVite",
            "-T 1 -C conf -a -H mono -I labels/words.mlf -S scp/train.scp -i out/mlf "
            "dictionary lists/mono.list",
        ),
    ):
        if not hts.program(name).exists():
            pytest.skip(f"needs HTS's {name}")
        done = subprocess.run(
            [hts.program(name), *arguments.split()], cwd=data, capture_output=True, check=False
        )
        assert done.returncode == 0 and b"ERROR" not in done.stdout + done.stderr, done
    assert done.stdout.count(b"Created lattice") == len(list(data.glob("cmp/*")))


def test_a_backend_named_on_the_command_line_is_for_that_run(cli, built_folder, tmp_path):
    toolkit(ToolkitKind.HTK)
    folder = awkward_project(built_folder, tmp_path)
    cli("align", folder, "--backend", "htk")
    with Project(folder) as project:
        doubts = Review(project.database).doubts()
        assert len(doubts) == len(project.corpus.prompts())
        assert len({found.score for found in doubts.values()}) > 10
    cli("train", folder)
    report = json.loads((folder / "voices" / "voice-1" / "voice.json").read_text(encoding="utf-8"))
    assert (report["aligner"], report["backend"]) == ("htk", "builtin")
    cli("align", folder)
    with Project(folder) as project:
        assert aligned_by(project).aligner is AlignerName.BUILTIN
