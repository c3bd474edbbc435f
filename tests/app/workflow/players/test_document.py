import re
import tracemalloc
import zipfile
from functools import partial
from itertools import groupby

import numpy as np
import pytest
import soundfile

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.documents import read_document
from voicewright.formats.prose import read_paragraphs
from voicewright.formats.text import Decoder
from voicewright.project.project import Project
from voicewright.workflow.players.document import read_aloud
from voicewright.workflow.synthesis.speech import Speech
from voicewright.workflow.synthesis.synthesiser import Synthesiser


@pytest.fixture(scope="module")
def speak(built_folder):
    with Project(built_folder) as project:
        return partial(Synthesiser(project.voices.find()).chunks, streaming=False)


def read(speak, folder, text, name="a.wav", listener=None):
    (folder / "a.txt").write_text(text, encoding="utf-8")
    return read_aloud(speak, folder / "a.txt", folder / name, Decoder(), listener)


def test_paragraphs_have_longer_pauses_than_sentences(speak, tmp_path):
    reports = []
    report = read(speak, tmp_path, "Hello. Hello.\n\nHello, Blicket.", listener=reports.append)
    samples, rate = soundfile.read(tmp_path / "a.wav")
    is_quiet = samples[: len(samples) // 160 * 160].reshape(-1, 160).std(axis=1) < 0.005
    pauses_s = [len([*run]) * 160 / rate for quiet, run in groupby(is_quiet) if quiet][1:-1]
    sentence_s, paragraph_s = [pause_s for pause_s in pauses_s if pause_s > 0.3][:2]
    assert sentence_s < 0.6 and 0.85 < paragraph_s < 1.2
    assert report.duration_s == pytest.approx(len(samples) / rate) and reports[-1].overall == 1
    assert (report.paragraphs, report.words, report.guessed, report.problems) == (2, 4, 1, [])


def test_what_cannot_be_read_is_passed_over_and_listed(speak, tmp_path):
    report = read(speak, tmp_path, "یہ کتاب\n* * *\nOne ☃ two ☃.\n1947\nThree ☃.")
    first, second = report.warnings()
    assert first.startswith("Paragraph 1: “یہ کتاب” was passed over") and report.words == 6
    assert second.startswith("Paragraph 2: “☃” cannot be read")
    with pytest.raises(FileError, match=r"a\.txt: None of it could be spoken.*کتاب"):
        read(speak, tmp_path, "یہ کتاب", "b.wav")
    assert {path.name for path in tmp_path.iterdir()} == {"a.txt", "a.wav"}


def test_a_refused_sentence_costs_no_other_and_the_list_is_bounded(speak, tmp_path):
    def choosy(text):
        if "odd" in text:
            raise VoicewrightError("It is odd.")
        return speak(text)

    report = read(choosy, tmp_path, "Hello there. " + "".join(f"odd{n}! " for n in range(300)))
    assert report.words == 2 and report.warnings()[200:] == [
        "100 more passages or words were left out."
    ]


@pytest.mark.parametrize("unit", ["Hello there, Dr. Smith. ", "word ", "字", "这是书。"])
def test_a_paragraph_of_any_length_is_read_whole_in_bounded_passages(tmp_path, unit):
    passages = []

    def record(text):
        passages.append(text)
        yield Speech(np.zeros(10), 16000)

    read(record, tmp_path, text := unit * 3000)
    assert "".join(passages) == text.strip() and max(map(len, passages)) <= 1000
    assert all(passage.endswith(unit) for passage in passages[:-1])


@pytest.mark.parametrize("name", ["a.wav", "a.mp3"])
def test_memory_does_not_grow_with_the_audio(tmp_path, name):
    def five_seconds(text):
        yield Speech(np.random.default_rng(0).normal(0, 0.1, 40_000), 8000)

    peaks = []
    for paragraphs in (3, 30):
        tracemalloc.start()
        read(five_seconds, tmp_path, "Hello.\n" * paragraphs, name)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < peaks[0] + 50_000 and soundfile.info(tmp_path / name).duration == 150


def test_a_document_loses_nothing_that_a_corpus_would(tmp_path):
    lines = ["1", "Ann1: Good morning.", "Bob2: Tea\t3 cups", "Ann1: Tea | coffee"]
    (tmp_path / "a.txt").write_text("\r\n".join(lines), encoding="utf-16")
    wanted = [line.replace("\t", " ") for line in lines]
    assert read_document(tmp_path / "a.txt", Decoder()) == wanted
    first, *others = (f"<w:p><w:r><w:t>{line}</w:t></w:r></w:p>" for line in lines)
    table = f"<w:tbl><w:tr>{''.join(f'<w:tc>{cell}</w:tc>' for cell in others)}</w:tr></w:tbl>"
    with zipfile.ZipFile(tmp_path / "a.docx", "w") as archive:
        body = f'<w:document xmlns:w="w"><w:body>{first}{table}</w:body></w:document>'
        archive.writestr("word/document.xml", body)
    assert read_document(tmp_path / "a.docx", Decoder()) == wanted


def test_a_word_documents_notes_follow_their_paragraph_but_are_no_part_of_a_corpus(tmp_path):
    def paragraph(*runs):
        return f"<w:p>{''.join(f'<w:r>{run}</w:r>' for run in runs)}</w:p>"

    foot, end = '<w:footnoteReference w:id="2"/>', '<w:endnoteReference w:id="2"/>'
    body = paragraph("<w:t>One</w:t>", foot, "<w:t> two.</w:t>", end)
    body += paragraph("<w:t>Three.</w:t>", '<w:footnoteReference w:id="9"/>')
    with zipfile.ZipFile(path := tmp_path / "a.docx", "w") as archive:
        archive.writestr("word/document.xml", f'<w:document xmlns:w="w">{body}</w:document>')
        for kind in ("footnote", "endnote"):
            note = f'<w:{kind} w:id="2">{paragraph(f"<w:t>The {kind}.</w:t>")}</w:{kind}>'
            archive.writestr(f"word/{kind}s.xml", f'<w:{kind}s xmlns:w="w">{note}</w:{kind}s>')
    assert read_document(path, Decoder()) == ["One two.", "The footnote.", "The endnote.", "Three."]
    assert read_paragraphs(path, Decoder()) == ["One two.", "Three."]


def test_subtitles_are_read_without_their_times(tmp_path):
    (tmp_path / "a.srt").write_text("1\n00:00:01,000 --> 00:00:02,000\nHello.\n", encoding="utf-8")
    assert read_document(tmp_path / "a.srt", Decoder()) == ["Hello."]


def test_lines_wrapped_at_a_margin_are_one_paragraph(tmp_path):
    paragraph = "It was a long and winding road to the sea. " * 12
    wrapped = re.sub(r"(.{55,70}) ", "\\1\n", paragraph)
    (tmp_path / "a.txt").write_text(f"{wrapped}\n\n{wrapped}", encoding="utf-8")
    assert read_document(tmp_path / "a.txt", Decoder()) == [paragraph.strip()] * 2


@pytest.mark.parametrize(
    ("name", "cause"), [("a.pdf", "docx or plain text"), ("a.docx", "Word"), ("a.txt", "no words")]
)
def test_a_file_that_is_no_document_is_refused(tmp_path, name, cause):
    (tmp_path / name).write_bytes(b"---\n")
    with pytest.raises(FileError, match=cause):
        read_document(tmp_path / name, Decoder())
