import subprocess

import numpy as np
import soundfile

from support.needs import program
from support.speech import NEW_SENTENCES, burst, copy_sample, recognise
from voicewright.formats.text import Decoder
from voicewright.formats.textgrid import read_textgrid, write_textgrid
from voicewright.formats.tiers import Interval, Tier
from voicewright.language.contexts import full_context_labels
from voicewright.project.project import Project
from voicewright.workflow.synthesis.voice_files import load_model


def rows(path):
    return [line.split() for line in path.read_text(encoding="utf-8").splitlines()]


def test_hts_engine_speaks_our_voice_from_our_labels(cli, built_folder, english, tmp_path):
    engine = program("hts_engine")
    cli("export", built_folder, "htsvoice", "-o", tmp_path / "v.htsvoice")
    with Project(built_folder) as project:
        model = load_model(project.voices.find())
    for sentence in NEW_SENTENCES:
        labels = full_context_labels(next(english.sentences(english.read(sentence))), english.pack)
        (tmp_path / "in.lab").write_text("\n".join(labels) + "\n", encoding="utf-8")
        options = ["-m", "v.htsvoice", "-ow", "out.wav", "-od", "out.lab", "in.lab"]
        subprocess.run([engine, *options], cwd=tmp_path, check=True)
        samples, rate = soundfile.read(tmp_path / "out.wav")
        assert recognise(samples, rate, NEW_SENTENCES) == sentence
        assert 0.05 < np.abs(samples).max() < 0.999
        # The engine reads the same trees, so it gives each phone our length but for rounding.
        theirs = np.diff([0, *(int(row[1]) / 1e7 for row in rows(tmp_path / "out.lab"))])
        assert np.abs(theirs - np.diff([0, *model.generate(labels).ends_s])).max() < 0.0151


def test_labels_full_labels_and_textgrids_agree(cli, built_folder, tmp_path):
    for what in ("labels", "full-labels", "textgrids"):
        cli("export", built_folder, what, "-o", tmp_path / what)
    with Project(built_folder) as project:
        prompt = next(p for p in project.corpus.prompts() if p.text.startswith("Please enter"))
    mono, full = (
        rows(tmp_path / what / f"{prompt.name}.lab") for what in ("labels", "full-labels")
    )
    assert [[a, b, label.split("-")[1].split("+")[0]] for a, b, label in full] == mono
    assert (mono[0][0], int(mono[-1][1])) == ("0", round(prompt.take.facts.duration_s * 1e7))
    tiers = {
        t.name: t
        for t in read_textgrid(tmp_path / "textgrids" / f"{prompt.name}.TextGrid", Decoder())
    }
    assert [phone.label for phone in tiers["phones"].intervals] == [row[2] for row in mono]
    assert tiers["words"].text().startswith("Please enter")
    assert [s.label for s in tiers["syllables"].intervals if s.label][:2] == ["p l iy z", "eh n"]


def test_a_persons_textgrid_goes_out_whole_after_alignment(cli, empty, tmp_path):
    soundfile.write(tmp_path / "a.wav", burst(), 16000)
    mine = [
        Tier(
            "Segment",
            (Interval(0, 0.2513, ""), Interval(0.2513, 0.75, "AA1"), Interval(0.75, 1, "sil")),
        ),
        Tier("tones", (Interval(0.5, 0.5, "H*"),), points=True),
    ]
    write_textgrid(tmp_path / "a.TextGrid", mine, duration_s=1)
    cli("import", empty, tmp_path / "a.wav", "--checked")
    cli("align", empty)
    cli("export", empty, "textgrids", "-o", tmp_path / "out")
    found = read_textgrid(tmp_path / "out" / "a.TextGrid", Decoder())
    assert found[:2] == mine and "syllables" in [tier.name for tier in found]


def test_unclear_speech_goes_out_under_its_own_label(cli, empty, tmp_path):
    soundfile.write(tmp_path / "a.wav", burst(), 16000)
    labels = "0 2500000 pau\n2500000 5000000 aa\n5000000 7500000 dist\n7500000 10000000 pau\n"
    (tmp_path / "a.lab").write_text(labels, encoding="utf-8")
    cli("import", empty, tmp_path / "a.wav", "--checked")
    cli("export", empty, "labels", "-o", tmp_path / "out")
    assert (tmp_path / "out" / "a.lab").read_text(encoding="utf-8") == labels


def test_labels_of_a_trimmed_take_come_with_its_sound(cli, empty, tmp_path):
    soundfile.write(tmp_path / "a.wav", np.pad(burst(), 16000), 16000)
    (tmp_path / "a.txt").write_text("ah", encoding="utf-8")
    cli("import", empty, tmp_path / "a.wav")
    cli("clean", empty, "--edges", 0.2)
    cli("align", empty)
    cli("export", empty, "labels", "-o", tmp_path / "out")
    end_s = int(rows(tmp_path / "out" / "a.lab")[-1][1]) / 1e7
    assert end_s < 1.5 and abs(soundfile.info(tmp_path / "out" / "a.wav").duration - end_s) < 0.001


def test_the_dictionary_keeps_capitals_that_are_other_letters(cli, tmp_path):
    cli("new", tmp_path / "p", "--language", "ar")
    with Project(tmp_path / "p") as project:
        project.corpus.put_prompt("a", "Sabara sabara")
    cli("export", tmp_path / "p", "dictionary", "-o", tmp_path / "words")
    assert {row[1] for row in rows(tmp_path / "words")} == {"S", "s"}


def test_questions_dictionary_and_prompts(cli, built_folder, tmp_path):
    for what in ("questions", "dictionary", "prompts"):
        cli("export", built_folder, what, "-o", tmp_path / what)
    assert ["QS", '"C-Nasal"', "{*-m+*,*-n+*,*-ng+*}"] in rows(tmp_path / "questions")
    assert ["please", "p", "l", "iy", "z"] in rows(tmp_path / "dictionary")
    texts = copy_sample(tmp_path, every=2)
    lines = (tmp_path / "prompts").read_text(encoding="utf-8").splitlines()
    assert dict(line.split("|") for line in lines) == texts
