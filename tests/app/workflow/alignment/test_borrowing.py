"""Starting the aligner from another project's models."""

import io
import json
import shutil

import numpy as np
import pytest
import soxr

from support.editing import tone_project
from voicewright.formats.audio import read_audio, write_wav
from voicewright.language.alphabets import with_symbols
from voicewright.language.pack import load_pack
from voicewright.language.phone_mapping import reinterpret_ei, suggested_mapping
from voicewright.project.annotations import AUTOMATIC
from voicewright.project.project import Project
from voicewright.workflow.alignment.aligner_file import read_source_aligner
from voicewright.workflow.alignment.model_cache import saved_models
from voicewright.workflow.corpus.importing import ImportRequest, import_recordings
from voicewright.workflow.state.status import Freshness, project_status
from voicewright.workflow.training.build import align_project
from voicewright_backends.signal.mfcc import mfcc, rate_conversion

# The borrower writes the lender's sounds in another alphabet.
RENAMED = {"a": "ɑ", "i": "ɪ", "m": "m", "s": "ʃ", "pau": "sil"}


def phones(symbols):
    return reinterpret_ei(with_symbols(load_pack("phones"), symbols.split()).phone_set)


@pytest.fixture(scope="module")
def lender(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lender")
    truth = tone_project(folder, checked=0, unchecked=24)
    with Project(folder / "project") as project:
        align_project(project)
    return folder, truth


def borrower(lender, place, rate=16000):
    """Make a project from one of the lender's recordings, without its times."""
    folder, truth = lender
    sound = read_audio(folder / "plain" / "plain00.wav").channels[:, 0]
    write_wav(place / "audio" / "one.wav", soxr.resample(sound, 16000, rate), rate)
    labels = "\n".join(RENAMED[phone.label] for phone in truth["plain00"])
    (place / "audio" / "one.lab").write_text(labels, encoding="utf-8")
    with Project.create(place / "borrower", "phones") as project:
        import_recordings(project, ImportRequest(place / "audio", labels=place / "audio"))
    return place / "borrower"


def worst_ms(folder, truth):
    with Project(folder) as project:
        found = project.annotations.tiers(
            project_status(project).entries[0].prompt.take.id, AUTOMATIC
        )
    pairs = zip(found[0].intervals, truth["plain00"], strict=True)
    return 1000 * max(abs(ours.end_s - true.end_s) for ours, true in pairs)


def freshness(folder):
    with Project(folder) as project:
        return project_status(project).alignment


def test_telugus_ei_is_the_long_vowel_and_a_missing_phone_takes_its_neighbour():
    telugu = phones("SIL a aa i ii e ei o oo k g tx dx n nj r rq l lx s sx")
    mapping = suggested_mapping(reinterpret_ei(load_pack("ml").phone_set), telugu)
    expected = {"ee": "ei", "e": "e", "k": "k", "kh": "k", "nd": "n", "zh": "lx", "rx": "r"}
    assert {phone: " ".join(mapping[phone]) for phone in expected} == expected
    assert phones("e ee ei ii tx").phones["ei"].ipa == "ei"


def test_closures_join_their_stops_and_unknown_symbols_go_by_name():
    timit, english = phones("pau aa iy t tcl d dcl ch s #1"), load_pack("en").phone_set
    there, back = suggested_mapping(english, timit), suggested_mapping(timit, english)
    assert (there["d"], there["ch"], there["z"]) == (("dcl", "d"), ("tcl", "ch"), ("s",))
    assert (back["tcl"], back["t"], back["#1"]) == (("pau",), ("t",), ())
    assert suggested_mapping(timit, timit) == {phone: (phone,) for phone in timit.phones}


def test_cepstra_carry_over_to_a_lower_sample_rate():
    random = np.random.default_rng(0)
    sounds = [np.convolve(random.normal(size=16000), random.normal(size=8)) for _ in range(20)]
    wide = np.array([mfcc(sound, 16000).mean(axis=0) for sound in sounds])
    narrow = np.array([mfcc(soxr.resample(s, 16000, 8000), 8000).mean(axis=0) for s in sounds])
    carried = wide @ rate_conversion(16000, 8000).T
    assert (carried - narrow).var(axis=0).sum() < 0.05 * (wide - narrow).var(axis=0).sum()
    assert rate_conversion(8000, 8000) == pytest.approx(np.eye(13))


@pytest.mark.parametrize("rate", [11025, 44100])
def test_one_recording_is_aligned_through_another_alphabet_and_rate(lender, tmp_path, cli, rate):
    folder = borrower(lender, tmp_path, rate)
    printed = cli("align", folder, "--borrow", lender[0] / "project").out
    assert "ʃ /ʃ/: s /s/" in printed and "starting from the models of project" in printed
    assert worst_ms(folder, lender[1]) < 25
    cli("align", folder, "--map", "ʃ=a", "--map", "ɑ=s", "--map", "m=i", "--map", "ɪ=m")
    assert worst_ms(folder, lender[1]) > 50


def test_the_project_keeps_the_loan_and_knows_when_it_changes(lender, tmp_path, cli):
    folder, file = borrower(lender, tmp_path), tmp_path / "تیلگو.aligner"
    file.write_bytes(read_source_aligner(lender[0] / "project").content)
    cli("align", folder, "--borrow", file)
    file.unlink()
    shutil.rmtree(folder / "cache")
    assert "Chosen by you (2)" in cli("borrow", folder, "--map", "ʃ=s m", "--map", "m=-").out
    rows = {row["phone"]: row for row in json.loads(cli("borrow", folder, "--json").out)["mapping"]}
    assert (rows["ʃ"]["sources"], rows["m"]["sources"]) == (["s", "m"], [])
    assert freshness(folder) is Freshness.OUT_OF_DATE
    assert "Chosen by you (2)" in cli("borrow", folder, lender[0] / "project").out
    cli("borrow", folder, "--map", "ʃ=s", "--map", "m=")
    assert freshness(folder) is Freshness.DONE
    with Project(folder) as project:
        project.put_pronunciations([("zoo", "z")])
        align_project(project)
        assert "z" in saved_models(project).topology.phones
    assert "borrows no models" in cli("borrow", folder, "--stop").out
    assert freshness(folder) is Freshness.OUT_OF_DATE


def test_a_lender_without_saved_models_is_trained_and_left_as_it_was(lender, tmp_path):
    copy = shutil.copytree(lender[0] / "project", tmp_path / "copy")
    shutil.rmtree(copy / "cache")
    assert set(read_source_aligner(copy).description.phones) == set("aims")
    assert not (copy / "cache").exists()


def test_bad_lenders_and_edits_are_refused_and_change_nothing(lender, tmp_path, cli):
    folder, good = borrower(lender, tmp_path), lender[0] / "project"
    Project.create(tmp_path / "empty", "ml").close()
    for arguments, words in (
        (["--map", "m=a"], "borrows no models"),
        (["--borrow", tmp_path], "no project here"),
        (["--borrow", tmp_path / "empty"], "empty: No recording can train"),
        (["--borrow", tmp_path / "audio" / "one.wav"], "not an aligner file"),
        (["--borrow", good, "--map", "m=zz"], "In project: “zz” is not a phone"),
        (["--borrow", good, "--map", "zz=m"], "“zz” is not a phone"),
        (["--borrow", good, "--backend", "htk"], "Only the built-in"),
    ):
        assert words in cli("align", folder, *arguments, status=1).err
    cli("borrow", folder, good, "--map", "m", status=2)
    with np.load(io.BytesIO(read_source_aligner(good).content)) as archive:
        arrays = dict(archive)
    newer = str(arrays["description"]).replace('"format":1', '"format":2')
    for change, words in (
        ({"used": arrays["used"] + 99}, "damaged"),
        ({"means": arrays["means"][:, :, :5]}, "damaged"),
        ({"phones": arrays["phones"][::-1]}, "damaged"),
        ({"stay": np.zeros_like(arrays["stay"])}, "damaged"),
        ({"description": np.array(newer)}, "newer Voicewright"),
    ):
        np.savez(tmp_path / "bad.npz", **arrays | change)
        assert words in cli("borrow", folder, tmp_path / "bad.npz", status=1).err
    assert json.loads(cli("borrow", folder, "--json").out) == {"lender": None, "mapping": []}
