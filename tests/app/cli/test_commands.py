import json
import subprocess
import sys

import pytest
import soundfile

from support.needs import sample_items
from voicewright.workflow.corpus.sample_project import ROOT_VARIABLE


def test_say_writes_a_wav_for_each_line_that_it_can(cli, built_folder, tmp_path):
    (tmp_path / "lines.txt").write_text("one|Hello.\nbad|☺\n../two|Blicket!\n", encoding="utf-8")
    printed = cli("say", built_folder, "--text", tmp_path / "lines.txt", "-o", tmp_path / "out")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["_two.wav", "one.wav"]
    assert "line 2 was skipped" in printed.err and "“Blicket” is not in the lexicon" in printed.err
    assert soundfile.info(tmp_path / "out" / "one.wav").duration > 0.3


def test_phonetize_answers_every_line_and_obeys_the_lexicon(cli, empty, tmp_path):
    (tmp_path / "words.txt").write_text(
        "tomato T AH0 M AA1 T OW2\nC++ s iy1\nbad qq\n", encoding="utf-8"
    )
    (tmp_path / "lines.txt").write_text("Tomato, C++.\n\n☺\n", encoding="utf-8")
    assert "line 3: “qq” is not a phone" in cli("lexicon", empty, tmp_path / "words.txt").err
    printed = cli("phonetize", empty, tmp_path / "lines.txt")
    assert printed.out == "Tomato, C++.\tt ax m aa t ow pau s iy\n\t\n☺\t\n"
    assert "line 3" in printed.err
    assert "\tt ə m ɑ t oʊ | s iː\n" in cli("phonetize", empty, tmp_path / "lines.txt", "--ipa").out


def test_a_phones_project_answers_in_its_lexicons_symbols(cli, tmp_path):
    entries = {"कमल": "k ə m ə l", "मन": "m ə n", "नल": "n ə l", "कान": "k aː n", "<in$": "< i n $"}
    (tmp_path / "words.tsv").write_text(
        "".join(f"{w}\t{p}\n" for w, p in entries.items()), encoding="utf-8"
    )
    (tmp_path / "lines.txt").write_text("<in$\nकल\n", encoding="utf-8")
    cli("new", tmp_path / "p", "--language", "phones")
    cli("lexicon", tmp_path / "p", tmp_path / "words.tsv")
    assert (
        cli("phonetize", tmp_path / "p", tmp_path / "lines.txt").out == "<in$\t< i n $\nकल\tk ə l\n"
    )


def test_a_project_can_bring_its_own_pack(cli, tmp_path):
    (tmp_path / "mine.toml").write_text('name = "Mine"\n[phones]\na = "a"\n', encoding="utf-8")
    cli("new", tmp_path / "p", "--language", tmp_path / "mine.toml")
    (tmp_path / "mine.toml").unlink()
    assert json.loads(cli("status", tmp_path / "p", "--json").out)["language"] == "Mine"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("status {tmp}", "no project here"),
        ("new {project} --language en", "already a project"),
        ("new {tmp}/p --language xx", "no language “xx”"),
        ("build {project}", "Import some first"),
        ("say {project} hello -o {tmp}/a.wav", "no voice yet"),
        ("import {project} {tmp}/absent", "no such folder"),
        ("lexicon {project} {tmp}/absent", "Check the name"),
        ("export {project} labels -o {tmp}", "Align them first"),
        ("export {project} questions -o {tmp}", "Name a file"),
        ("phonetize {project} {tmp}/x --encoding nonsense", "not an encoding"),
    ],
)
def test_a_mistake_exits_1_with_its_cause(cli, empty, tmp_path, arguments, cause):
    filled = [word.format(project=empty, tmp=tmp_path) for word in arguments.split()]
    assert cause in cli(*filled, status=1).err


@pytest.mark.parametrize(
    "arguments", ["biuld", "build", "say p -o a.wav", "export p nonsense -o x"]
)
def test_wrong_usage_exits_2(cli, arguments):
    assert "Usage" in cli(*arguments.split(), status=2).err


def test_say_names_the_voices_and_a_damaged_one(cli, built, tmp_path):
    say = ("say", built, "hello", "-o", tmp_path / "a.wav")
    assert "Choose one of: voice-1" in cli(*say, "--voice", "7", status=1).err
    (built / "voices" / "voice-1" / "model.npz").write_bytes(b"PK\x03\x04 cut off")
    assert "model.npz is missing or damaged" in cli(*say, status=1).err


def test_demo_without_the_recordings_says_how_to_get_them(cli, tmp_path, monkeypatch):
    monkeypatch.setenv(ROOT_VARIABLE, str(tmp_path))
    assert "apt-get install asterisk-core-sounds-en" in cli("demo", tmp_path / "p", status=1).err
    assert not (tmp_path / "p").exists()


def test_the_sample_leaves_out_tones_and_silences():
    names = {item.name for item in sample_items()}
    assert {"activated", "digits-1"} <= names and len(names) > 500
    assert not {"beep", "ascending-2tone", "confbridge-join", "silence-1", "vm-intro"} & names


def test_speaking_needs_no_setuptools_portaudio_or_qt(built_folder, tmp_path):
    code = (
        "import sys; sys.modules.update(dict.fromkeys(['setuptools', 'sounddevice', 'PySide6']));"
        "from voicewright.cli.main import run; code = run(sys.argv[1:]);"
        "assert 'pkg_resources' not in sys.modules; sys.exit(code)"
    )
    arguments = ["say", built_folder, "hello", "-o", "a.wav"]
    subprocess.run([sys.executable, "-c", code, *arguments], cwd=tmp_path, check=True)
    assert soundfile.info(tmp_path / "a.wav").duration > 0.3
