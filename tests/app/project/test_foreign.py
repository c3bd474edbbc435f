"""Someone else's project, voice or pack runs no code and writes nothing outside the project."""

import gzip
import io
import os
import pickle
import re
import struct
import zipfile
from pathlib import Path

import numpy as np
import pytest

from support.damage import change_database
from support.format_1 import SENTENCE, unpacked
from support.needs import ROOT, posix_only
from voicewright.errors import FileError
from voicewright.project.project import Project
from voicewright.recording.take_file import SidecarNote
from voicewright.workflow.recording.session import recover_takes
from voicewright_backends import arrays


@pytest.fixture
def folder(tmp_path):
    return unpacked(tmp_path / "theirs")


@pytest.fixture
def outside(tmp_path):
    """A folder of the user's, which must end as it began."""
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "thesis.wav").write_bytes(b"my work" * 20)
    yield tmp_path / "mine"
    found = {path.name: path.read_bytes() for path in (tmp_path / "mine").iterdir()}
    assert found == {"thesis.wav": b"my work" * 20}


def say(cli, folder, status=0):
    return cli("say", folder, SENTENCE, "--voice", 1, "-o", folder / "a.wav", status=status).err


def test_nothing_in_the_program_unpickles_or_evaluates():
    banned = re.compile(
        r"import (pickle|marshal|shelve)|allow_pickle=True|(?<![\w.])(eval|exec)\(|shell=True"
        r"|np\.load\(|extractall|unpack_archive"
    )
    sources = [path for tree in ("app", "backends") for path in (ROOT / tree).rglob("*.py")]
    assert len(sources) > 100
    assert [path.name for path in sources if banned.search(path.read_text(encoding="utf-8"))] == []


@posix_only
@pytest.mark.parametrize(
    "link", ["takes", "voices", "backups", "praat", "listening", ".lock", "project.sqlite-journal"]
)
def test_a_link_out_of_the_project_is_refused(cli, folder, outside, link):
    if (folder / link).exists():
        (folder / link).rename(folder / "moved")
    (folder / link).symlink_to(outside if "." not in link else outside / "thesis.wav")
    for command in ("align", "backup", "restore"):
        assert f"{link}: It is a link" in cli(command, folder, status=1).err


@posix_only
def test_an_unfinished_take_cannot_be_a_link_or_a_pipe(cli, folder, outside):
    note = SidecarNote(prompt="a", text="a", session=1, sample_rate=16000, bits=16)
    (folder / "takes" / "a.wav.unfinished").write_text(note.model_dump_json(), encoding="utf-8")
    for make in (lambda path: path.symlink_to(outside / "thesis.wav"), os.mkfifo):
        make(folder / "takes" / "a.wav")
        with pytest.raises(FileError, match="It is a link or a special file"):
            recover_takes(Project(folder))
        (folder / "takes" / "a.wav").unlink()


@posix_only
def test_a_link_in_the_cache_is_removed_and_the_users_own_is_left(cli, folder, outside):
    (folder / "cache").mkdir()
    for link in ("cache/features", "my audio"):
        (folder / link).symlink_to(outside)
    cli("align", folder)
    assert not (folder / "cache" / "features").is_symlink() and (folder / "my audio").is_symlink()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("UPDATE takes SET digest = '../../../../../mine/' || id", "impossible “digest”"),
        ("UPDATE takes SET channel = '/../../../../../mine/x'", "impossible “channel”"),
        ("UPDATE listening_tests SET code = '../../../mine'", "impossible “code”"),
        ("""UPDATE takes SET edit = '{"spans_s": [[0, 1e12]]}'""", "impossible “edit”"),
        ("CREATE TRIGGER t AFTER INSERT ON settings BEGIN DELETE FROM lexicon; END", "trigger"),
        (
            """DROP TABLE doubts; CREATE VIEW doubts AS WITH RECURSIVE endless(take, score, places)
               AS (SELECT 1, 1, 1 UNION ALL SELECT * FROM endless) SELECT * FROM endless""",
            "“doubts” is missing",
        ),
    ],
)
def test_a_rigged_database_is_refused_until_it_is_mended(cli, folder, outside, change, cause):
    change_database(folder, change)
    assert cause in cli("align", folder, status=1).err
    cli("check", folder, "--mend")
    with Project(folder) as project:
        project.put_setting("a", "b")
        assert len(project.lexicon()) and sum(bool(p.take) for p in project.corpus.prompts()) == 30


def test_a_takes_file_is_only_ever_in_the_project(folder, outside):
    change_database(folder, f"UPDATE takes SET file = '{outside / 'thesis.wav'}'")
    with Project(folder) as project:
        takes = [prompt.take for prompt in project.corpus.prompts() if prompt.take]
    assert {take.path for take in takes} == {folder / "takes" / "thesis.wav"}


def test_a_journal_that_names_another_file_is_never_played(cli, folder, outside):
    """SQLite would take the file for the journal of several databases, and delete it."""
    mark, name = bytes.fromhex("d9d505f920a163d7"), os.fsencode(outside / "thesis.wav")
    pages = (folder / "project.sqlite").stat().st_size // 4096
    header = (mark + struct.pack(">5I", 0, 0, pages, 512, 4096)).ljust(512, b"\0")
    ending = struct.pack(">I", 262145) + name + struct.pack(">2I", len(name), sum(name)) + mark
    (folder / "project.sqlite-journal").write_bytes(header + ending)
    assert "journal is another program's" in cli("status", folder, status=1).err
    assert "are sound" in cli("check", folder, "--mend").out


class _Intruder:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, change(name, content))


def test_pickles_in_a_voice_and_in_the_cache_are_not_loaded(cli, folder, outside):
    intruder = _Intruder(outside / "it ran")
    cli("align", folder)
    for path in [*folder.glob("voices/*/*.npz"), *folder.glob("cache/**/*.npz")]:
        rewrite(path, lambda name, content: npy(np.array([intruder])))
    for number, path in enumerate(folder.glob("cache/**/*.npy")):
        path.write_bytes(pickle.dumps(intruder) if number % 2 else npy(np.array([intruder])))
    assert "damaged" in say(cli, folder, status=1)
    assert "Aligned 29" in cli("align", folder).out


def test_a_tree_with_a_loop_is_refused(cli, folder):
    def looped(name, content):
        return npy(np.zeros((1, 3), np.int64)) if name == "durations.nodes.npy" else content

    rewrite(folder / "voices" / "voice-1" / "model.npz", looped)
    assert "damaged" in say(cli, folder, status=1)


def test_arrays_that_claim_or_unpack_to_too_much_are_refused(monkeypatch):
    def archive(content):
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as zipped:
            zipped.writestr("a.npy", content)
        return file.getvalue()

    def claiming(shape):
        file = io.BytesIO()
        header = {"descr": "<f8", "fortran_order": False, "shape": shape}
        np.lib.format.write_array_header_1_0(file, header)
        return file.getvalue()

    monkeypatch.setattr(arrays, "LARGEST_BYTES", 10_000)
    assert arrays.read_archive(archive(npy(np.arange(3))))["a"].tolist() == [0, 1, 2]
    for content, cause in (
        (claiming((10**12,)), "does not fit"),
        (claiming((10**12, 0)), "endless"),
        (npy(np.zeros(2000)), "too large"),
        (npy(np.array([np.nan])), "not numbers"),
    ):
        with pytest.raises(ValueError, match=cause):
            arrays.read_archive(archive(content))


def test_a_voice_whose_front_end_is_nonsense_is_refused(cli, folder):
    (folder / "voices" / "voice-1" / "front-end.json.gz").write_bytes(gzip.compress(b"[1]"))
    assert "damaged" in say(cli, folder, status=1)


@pytest.mark.parametrize(
    "pack",
    [
        '[spelling]\nscript = "os.path"',
        'lexicon = "../../mine/thesis"',
        'extends = "../languages/en"',
        'alphabet = "../languages/en"',
        '[[rewrites]]\npattern = "(a|aa)+(?=b)(?<=c)|$x"\nto = ""',
        '[[rewrites]]\npattern = "((a{999}){999}){999}"\nto = ""',
        '[[rewrites]]\npattern = ".+"\nto = "\\\\0\\\\g<0>\\\\g<0>"\n' * 40,
    ],
)
def test_a_pack_names_no_module_or_path_and_cannot_run_away(cli, tmp_path, pack):
    cli("new", tmp_path, "--language", "letters")
    (tmp_path / "language.toml").write_text(pack, encoding="utf-8")
    (tmp_path / "text.txt").write_text("a" * 60 + " b", encoding="utf-8")
    assert "Error: " in cli("phonetize", tmp_path, tmp_path / "text.txt", status=1).err


@pytest.mark.parametrize("key", ["num2words", "indic"])
def test_a_packs_number_words_import_nothing(cli, tmp_path, monkeypatch, outside, key):
    (tmp_path / "qq.py").write_text(f"open({str(outside / 'it ran')!r}, 'w')", encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    cli("new", tmp_path, "--language", "letters")
    (tmp_path / "language.toml").write_text(f'[numbers]\n{key} = "qq"', encoding="utf-8")
    (tmp_path / "text.txt").write_text("a 12", encoding="utf-8")
    assert "“12” cannot be read" in cli("phonetize", tmp_path, tmp_path / "text.txt").err


def test_a_damaged_cache_mends_itself(cli, folder):
    def times():
        cli("align", folder)
        with Project(folder) as project:
            return project.database.run("SELECT take, tiers FROM annotations ORDER BY take, author")

    before = times()
    files = sorted(path for path in (folder / "cache").rglob("*") if path.is_file())
    for number, path in enumerate(files):
        content = path.read_bytes()
        middle = len(content) // 2
        kinds = (b"", content[:middle], bytes(len(content)), content[:20] + b"(" * 9 + content[29:])
        flipped = content[:middle] + b"\x7f" * 64 + content[middle + 64 :]
        path.write_bytes((*kinds, flipped)[number % 5])
    assert len(files) > 30 and times() == before
