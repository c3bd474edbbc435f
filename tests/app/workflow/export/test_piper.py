"""The exported files, played by the real Piper and sherpa-onnx."""

import json

import numpy as np
import onnx
import pytest

from support import players
from support.format_1 import SENTENCE, unpacked
from voicewright.cli.main import run
from voicewright.project.project import Project
from voicewright.workflow.export.piper import agreement, normalisation, numbers
from voicewright.workflow.export.piper.export import export_piper
from voicewright.workflow.synthesis.synthesiser import Synthesiser
from voicewright.workflow.voices.details import give_details


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    place = tmp_path_factory.mktemp("piper")
    with Project(unpacked(place)) as project, pytest.MonkeyPatch.context() as patch:
        patch.setattr(normalisation, "_LISTED_NUMBERS", 2100)
        patch.setattr(numbers, "_GROUPINGS", ((0, 3, 6),))
        patch.setattr(agreement, "_MOST_DIGITS", 6)
        patch.setattr(agreement, "_NEW_WORDS", 60)
        voice = project.voices.find("voice-3")
        give_details(project, voice, name="Melo’s Vóice", speaker="A. Speaker", licence="CC0")
        report = export_piper(project, place / "out", print, "voice-3")
        return place, report, Synthesiser(voice)


@pytest.fixture(scope="module", params=["piper", "sherpa"])
def say(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="module")
def sherpa(exported):
    return players.sherpa(exported[0] / "out", max_num_sentences=2)


@pytest.fixture(scope="module")
def piper(exported):
    return players.piper(exported[0] / "out")


def test_the_files_carry_the_voices_details(exported):
    folder, report = exported[0] / "out", exported[1]
    names = {"melo_s_voice.onnx", "melo_s_voice.onnx.json", "tokens.txt"}
    assert {path.name for path in folder.iterdir() if path.suffix != ".html"} == names
    model = onnx.load(folder / f"{report.name}.onnx")
    assert (model.ir_version, model.opset_import[0].version) == (8, 17)
    metadata = {entry.key: entry.value for entry in model.metadata_props}
    credits = json.loads((folder / f"{report.name}.onnx.json").read_bytes())["voicewright"]
    assert credits.items() <= metadata.items() and metadata["comment"] == "piper"
    assert [credits[key] for key in ("name", "speaker", "license")] == [
        "Melo’s Vóice",
        "A. Speaker",
        "CC0",
    ]


def test_the_report_counts_held_out_words_new_words_and_numbers(exported):
    report = exported[1]
    assert report.running_words.total > 20 and report.running_words.share > 0.9
    assert report.new_words.total == 60 and report.new_words.share > 0.85
    assert report.numbers.same == report.numbers.total == 180
    assert "100% of 180 whole numbers" in "\n".join(report.lines())


@pytest.mark.parametrize(
    "text",
    [SENTENCE, "Enter 12, or 1,234? Do.", "$3 million", "The 21st, in 1984.", "Dr. Key… 3:30 ½"],
)
def test_piper_gives_the_studios_samples(exported, piper, text):
    wanted, made = exported[2].say(text).samples, piper(text)
    assert len(made) == len(wanted) and np.corrcoef(made, wanted)[0, 1] > 0.99


def test_sherpa_gives_pipers_samples(piper, sherpa):
    text = "Énter the $5 code"
    np.testing.assert_allclose(sherpa(text), piper(text), atol=1e-3)


def test_sentences_that_sherpa_joins_have_no_dollar_between_them(sherpa):
    assert not sherpa("...").any()


def test_case_and_normal_form_do_not_matter(say):
    wanted = say("énter the code")
    assert np.abs(wanted).max() > 0.05
    for text in ("e\u0301nter the code", "ÉNTER THE CODE", "  énter\u00a0the ｃｏｄｅ"):
        np.testing.assert_array_equal(say(text), wanted)


def test_speed_scales_the_length(piper):
    lengths = [len(piper(SENTENCE, speed)) for speed in (1, 3, 0.5, 1000)]
    assert np.divide(lengths, lengths[0]) == pytest.approx([1, 1 / 3, 2, 0.1], rel=0.02)


@pytest.mark.parametrize("text", ["...", "'", "-", "☃", "_^"])
def test_nothing_to_say_gives_exact_zeros(say, text):
    samples = say(text)
    assert len(samples) and not samples.any()


def test_odd_text_is_spoken(piper):
    for text in ("e" * 250, "9" * 40, "\u0301\u0301a''b", "1,,2.3.4-$$5", "do " * 70):
        samples = piper(text, 3)
        assert np.isfinite(samples).all() and 0.01 < np.abs(samples).max() <= 1


def test_an_hmm_voice_is_refused(exported, capsys):
    arguments = ["export", str(exported[0] / "project"), "piper", "--voice", "voice-2"]
    assert run([*arguments, "-o", str(exported[0] / "refused")]) == 1
    assert "needs a neural one" in " ".join(capsys.readouterr().err.split())
    assert not (exported[0] / "refused").exists()
