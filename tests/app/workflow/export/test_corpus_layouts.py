"""LJSpeech, Festvox and Montreal Forced Aligner corpora, out and in."""

import csv
import subprocess

import numpy as np
import pytest
import soundfile

from support.needs import program
from support.speech import burst
from voicewright.formats.labels import read_labels
from voicewright.formats.text import Decoder
from voicewright.project.project import Project

TEXTS = {
    "one": '"Wait," she said, "for 2 days',
    "Two (b)": "A café, a back\\slash.",
    "two (B)": "Ah | oh.",
}


@pytest.fixture
def recorded(cli, empty, tmp_path):
    """Three usable takes at two rates, one of them padded, and a silent one."""
    (tmp_path / "in" / "more").mkdir(parents=True)
    soundfile.write(tmp_path / "in" / "one.wav", np.pad(burst(22050), 22050), 22050, "PCM_24")
    soundfile.write(tmp_path / "in" / "Two (b).flac", burst(22050), 22050)
    soundfile.write(tmp_path / "in/more/two (B).wav", 9 * burst(48000), 48000, "FLOAT")
    soundfile.write(tmp_path / "in" / "silent.wav", np.zeros(9000), 16000)
    lines = (f"{name}\t{text}\n" for name, text in (TEXTS | {"silent": "Hush."}).items())
    (tmp_path / "list.tsv").write_text("".join(lines), encoding="utf-8")
    cli("import", empty, tmp_path / "in", "--text", tmp_path / "list.tsv")
    return empty


def texts_after_import(cli, source, folder, language="letters"):
    cli("new", folder, "--language", language)
    printed = cli("import", folder, source)
    assert "Set aside" not in printed.out and "several columns" not in printed.err
    with Project(folder) as project:
        return {prompt.name: prompt.text for prompt in project.corpus.prompts()}


def test_ljspeech_is_what_pipers_reader_expects(cli, recorded, tmp_path):
    cli("clean", recorded, "--edges", 0.2)
    printed = cli("export", recorded, "ljspeech", "-o", tmp_path / "out")
    assert "Wrote 3 recordings" in printed.out and "set aside: 1" in printed.err
    with (tmp_path / "out" / "metadata.csv").open(encoding="utf-8") as file:
        rows = {row[0]: row[1:] for row in csv.reader(file, delimiter="|")}
    assert rows == {
        "one": ["“Wait,” she said, “for 2 days", "“Wait,” she said, “for two days"],
        "Two__b_": ["A café, a back\\slash."] * 2,
        "two__B_~2": ["Ah , oh."] * 2,
    }
    sounds = {name: soundfile.info(tmp_path / "out" / "wavs" / f"{name}.wav") for name in rows}
    assert {(s.samplerate, s.channels, s.subtype) for s in sounds.values()} == {
        (22050, 1, "PCM_16")
    }
    with Project(recorded) as project:
        take = next(p.take for p in project.corpus.prompts() if p.name == "one")
    written, _ = soundfile.read(tmp_path / "out" / "wavs" / "one.wav")
    assert len(written) < 1.2 * 22050 and written == pytest.approx(take.samples(), abs=1e-4)
    loud, _ = soundfile.read(tmp_path / "out" / "wavs" / "two__B_~2.wav")
    assert np.mean(np.abs(loud) > 0.999) < 0.01
    spoken = {name: row[1] for name, row in rows.items()}
    assert texts_after_import(cli, tmp_path / "out", tmp_path / "back") == spoken


def test_festvox_comes_back_without_its_synthetic_prompts(cli, recorded, tmp_path):
    cli("export", recorded, "festvox", "-o", tmp_path / "out", "--rate", 16000)
    assert soundfile.info(tmp_path / "out" / "wav" / "one.wav").samplerate == 16000
    (tmp_path / "out" / "prompt-wav").mkdir()
    soundfile.write(tmp_path / "out" / "prompt-wav" / "one.wav", burst(), 16000)
    found = texts_after_import(cli, tmp_path / "out", tmp_path / "back")
    assert found == dict(zip(["one", "Two__b_", "two__B_~2"], TEXTS.values(), strict=True))


def test_festival_reads_the_list_and_the_labels(cli, built_folder, tmp_path):
    festival = program("festival")
    cli("export", built_folder, "festvox", "-o", tmp_path)
    script = """(mapcar
        (lambda (entry)
          (set! utt (Utterance Text ""))
          (utt.relation.load utt 'Segment (format nil "lab/%s.lab" (car entry)))
          (set! last_one (utt.relation.last utt 'Segment))
          (format t "%s|%s|%s|%f\\n" (car entry) (cadr entry) (item.name last_one)
                  (item.feat last_one 'end)))
        (load "etc/txt.done.data" t))"""
    done = subprocess.run([festival, "-b", script], cwd=tmp_path, capture_output=True, check=True)
    rows = [line.split("|") for line in done.stdout.decode().splitlines() if "|" in line]
    with Project(built_folder) as project:
        prompts = {prompt.name: prompt for prompt in project.corpus.prompts()}
    assert len(rows) == len(list((tmp_path / "wav").iterdir())) > 100
    for name, text, phone, end_s in rows:
        ours = read_labels(tmp_path / "lab" / f"{name}.lab", Decoder())[name].tiers[0].intervals
        assert (text, phone) == (prompts[name].text, ours[-1].label)
        assert float(end_s) == pytest.approx(prompts[name].take.facts.duration_s, abs=0.001)


def test_every_word_of_an_mfa_corpus_is_in_its_dictionary(cli, recorded, tmp_path):
    cli("export", recorded, "mfa", "-o", tmp_path / "out")
    lines = (tmp_path / "out" / "dictionary.dict").read_text(encoding="utf-8").splitlines()
    found = texts_after_import(cli, tmp_path / "out", tmp_path / "back")
    assert found["one"] == "Wait she said for two days" and "two\tt uw" in lines
    assert set(" ".join(found.values()).lower().split()) == {line.split()[0] for line in lines}


def test_an_mfa_corpus_in_speakers_folders_with_wrapped_and_numeric_text(cli, tmp_path):
    labs = {"ann/a": "10 20 thirty", "ann/b": "The first line\r\nand the second", "bo/a": "Yes"}
    for name, text in labs.items():
        (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(tmp_path / "in" / f"{name}.wav", burst(), 16000)
        (tmp_path / "in" / f"{name}.lab").write_bytes(text.encode())
    assert texts_after_import(cli, tmp_path / "in", tmp_path / "p") == {
        "ann-a": "10 20 thirty",
        "b": "The first line and the second",
        "bo-a": "Yes",
    }


def test_buckwalter_goes_out_in_arabic_letters(cli, tmp_path):
    soundfile.write(tmp_path / "a.wav", burst(), 16000)
    (tmp_path / "a.txt").write_text("qur|n", encoding="utf-8")
    texts_after_import(cli, tmp_path / "a.wav", tmp_path / "p", "ar")
    cli("export", tmp_path / "p", "ljspeech", "-o", tmp_path / "out")
    assert (tmp_path / "out" / "metadata.csv").read_text(encoding="utf-8") == "a|قُرآن|قُرآن\n"


def test_an_export_overwrites_neither_an_original_nor_the_project(cli, recorded, tmp_path):
    before = (tmp_path / "in" / "one.wav").read_bytes()
    assert "original" in cli("export", recorded, "mfa", "-o", tmp_path / "in", status=1).err
    assert (tmp_path / "in" / "one.wav").read_bytes() == before
    for what, place in (("prompts", "project.sqlite"), ("mfa", "takes")):
        assert "own files" in cli("export", recorded, what, "-o", recorded / place, status=1).err
    for _ in range(2):
        cli("export", recorded, "ljspeech", "-o", recorded / "for Piper")


def test_a_missing_take_is_left_out_and_a_corpus_needs_text(cli, recorded, tmp_path):
    next((recorded / "takes").glob("one.*")).unlink()
    printed = cli("export", recorded, "ljspeech", "-o", tmp_path / "out")
    assert "Wrote 2" in printed.out and "one is left out" in printed.err
    cli("new", tmp_path / "p", "--language", "letters")
    assert "No usable" in cli("export", tmp_path / "p", "mfa", "-o", tmp_path / "x", status=1).err
