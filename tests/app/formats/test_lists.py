"""What transcripts, lexicons, prompt lists and word lists share: one reader, and its limits."""

import csv
import io
import zipfile
from itertools import product

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from voicewright.errors import FileError
from voicewright.formats import limits
from voicewright.formats.corpus import read_corpus
from voicewright.formats.labels import festival_text, htk_text, read_labels
from voicewright.formats.layouts import festvox_text
from voicewright.formats.lexicons import read_lexicon
from voicewright.formats.prose import read_paragraphs
from voicewright.formats.text import Decoder, tidy
from voicewright.formats.textgrid import read_textgrid, write_textgrid
from voicewright.formats.tiers import Interval, Tier
from voicewright.formats.transcripts import read_named_lines, read_transcripts

seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)
SENTENCES = ["Well, the café is shut.", 'He said "déjà vu"; no more.', "We walk home."]
NAMED = [[f"a{number}", text] for number, text in enumerate(SENTENCES, start=1)]
ENTRIES = [["café", "k ae f ey"], ["read", "r iy d"], ["a", "ax"]]
WORDS = [["café"], ["bat"], ["Pat"]]


def transcripts(path, decoder):
    lines = read_transcripts(path, decoder, is_name=lambda name: name in {"a1", "a2", "a3"})
    return [[line.name, line.text] for line in lines]


KINDS = {
    "transcripts": (["name", "text"], NAMED, transcripts),
    "lexicon": (
        ["word", "phones"],
        ENTRIES,
        lambda *given: [[e.word, " ".join(e.symbols)] for e in read_lexicon(*given)],
    ),
    "prompts": (
        ["id", "sentence"],
        NAMED,
        lambda *given: [[f"a{n}", text] for n, text in enumerate(read_paragraphs(*given), 1)],
    ),
    "sentences to say": (
        ["name", "text"],
        NAMED,
        lambda *given: [[line.name, line.text] for line in read_named_lines(*given)],
    ),
    "words to say": (["word"], WORDS, lambda *g: [[line.text] for line in read_named_lines(*g)]),
    "words to record": (["word"], WORDS, lambda *g: [[text] for text in read_paragraphs(*g)]),
}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


def as_csv(rows, separator=",", line_end="\n"):
    file = io.StringIO()
    csv.writer(file, delimiter=separator, lineterminator=line_end).writerows(rows)
    return file.getvalue()


@pytest.mark.parametrize("kind", KINDS)
def test_every_way_to_save_a_list_gives_the_clean_files_result(tmp_path, kind):
    headings, rows, read = KINDS[kind]
    path, wrong = tmp_path / "list.csv", []
    ways = product(",;\t|", ["\n", "\r\n", "\r"], [str.lower, str.upper], *[[False, True]] * 3)
    for number, (separator, line_end, case, title, blanks, declared) in enumerate(ways):
        gap = [[], [""] * len(headings) * (len(headings) > 1)] * blanks
        table = [*[["My list"]] * title, *gap, list(map(case, headings)), rows[0], *gap, *rows[1:]]
        text = f"sep={separator}{line_end}" * declared + as_csv(table, separator, line_end)
        encoding, warnings = ENCODINGS[number % len(ENCODINGS)], []
        path.write_bytes(text.encode(encoding))
        found = read(path, Decoder(None, warnings.append))
        if found != rows or len(warnings) != (encoding == "cp1252"):
            wrong.append((text, encoding, found, warnings))
    assert wrong[:3] == []
    book = openpyxl.Workbook()
    for row in (["My list"], [], headings, *rows):
        book.active.append(row)
    book.save(tmp_path / "list.XLSX")
    assert read(tmp_path / "list.XLSX", Decoder()) == rows


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("今天天气很好，我们去公园散步。", "gbk"),
        ("今天天氣很好，我們去公園散步。", "big5"),
        ("今日は天気がいいので、公園を散歩します。", "cp932"),
        ("今日は天気がいいので、公園を散歩します。", "euc_jp"),
        ("오늘은 날씨가 좋아서 공원에 갑니다.", "cp949"),
        ("วันนี้อากาศดีมาก", "cp874"),
        ("Σήμερα ο καιρός είναι καλός.", "cp1253"),
        ("היום מזג האוויר טוב מאוד", "cp1255"),
        ("Сегодня хорошая погода.", "koi8-r"),
        ("Dziś świeci słońce, więc pójdę na łąkę.", "cp1250"),
        ("Bugün hava çok güzel, dışarı çıkalım.", "cp1254"),
        ("Il a été très étonné à Noël.", "mac-roman"),
        ("It’s “fine” – really…", "cp1252"),
        ("naïve", "cp1252"),
        ("كتاب", "cp1256"),
    ],
)
def test_a_code_page_is_guessed_and_shown_with_its_rivals(tmp_path, text, encoding):
    (tmp_path / "list").write_bytes(f"a1|{text}\r\n".encode(encoding))
    warnings, doubts = [], []
    decoder = Decoder(None, warnings.append, on_ambiguity=doubts.append)
    assert transcripts(tmp_path / "list", decoder) == [["a1", text]]
    ((about, _, taken, choices),), (warning,) = doubts, warnings
    assert about == "encoding" and choices[0].value == taken and len(choices) > 3
    assert choices[0].sample in text and f"read as {taken}: “{choices[0].sample}”" in warning


def test_one_guess_and_one_warning_serve_all_the_text_beside_the_audio(tmp_path):
    texts = ["ذهب الولد إلى المدرسة", "و", "يا", "هذا بيت كبير"]
    for number, text in enumerate(texts):
        (tmp_path / f"{number}.wav").touch()
        (tmp_path / f"{number}.txt").write_bytes(text.encode("cp1256"))
    warnings = []
    corpus = read_corpus(tmp_path, Decoder(None, warnings.append))
    assert [item.text for item in corpus.items] == texts and len(warnings) == 1


def test_utf8_with_one_bad_byte_names_the_line(tmp_path):
    (tmp_path / "list").write_bytes("a1|کتاب\na2|caf".encode() + b"\xe9")
    with pytest.raises(FileError, match=r"line 2.*not valid utf-8"):
        transcripts(tmp_path / "list", Decoder())


TRANSLATED = [["a1", "یہ کتاب ہے", "This is a book"], ["a2", "گھر چلو", "Let us all go home"]]


@pytest.mark.parametrize("kind", ["transcripts", "prompts"])
def test_two_columns_of_text_are_named_and_either_can_be_chosen(tmp_path, kind):
    path, read, warnings = tmp_path / "list.csv", KINDS[kind][2], []
    path.write_text(as_csv(TRANSLATED), encoding="utf-8")
    assert read(path, Decoder(None, warnings.append)) == [row[:2] for row in TRANSLATED]
    assert "2 (“یہ کتاب ہے”), 3 (“This is a book”). Column 2 was taken" in warnings.pop()
    assert read(path, Decoder(None, warnings.append, 3)) == [row[::2] for row in TRANSLATED]
    with pytest.raises(FileError, match="no text in column 4"):
        read(path, Decoder(column=4))
    path.write_text(as_csv([["id", "gloss", "text"], *TRANSLATED]), encoding="utf-8")
    assert read(path, Decoder(None, warnings.append)) == [row[::2] for row in TRANSLATED]
    assert warnings == []


def test_text_with_tone_numbers_is_not_outweighed_by_a_speakers_name(tmp_path):
    (tmp_path / "list").write_text("a1|Mei|ni3 hao3 ma5\na2|Mei|xie4 xie5 ni3", encoding="utf-8")
    assert transcripts(tmp_path / "list", Decoder())[0] == ["a1", "ni3 hao3 ma5"]


def test_headings_in_another_language_are_no_recording(tmp_path):
    (tmp_path / "list").write_text(as_csv([["Datei", "Satz"], *NAMED], ";"), encoding="utf-8")
    assert transcripts(tmp_path / "list", Decoder()) == NAMED


def test_a_broken_first_line_is_no_title(tmp_path):
    (tmp_path / "list").write_text('( a1 "one"\n( a2 "two" )\n( a3 "x y" )', encoding="utf-8")
    warnings = []
    assert len(transcripts(tmp_path / "list", Decoder(None, warnings.append))) == 2
    assert "line 1 was skipped" in warnings[0]


def test_a_lexicon_may_have_its_phones_first(tmp_path):
    (tmp_path / "words").write_text(as_csv([row[::-1] for row in ENTRIES], "\t"), encoding="utf-8")
    assert KINDS["lexicon"][2](tmp_path / "words", Decoder()) == ENTRIES


def test_a_file_over_its_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.txt").open("wb") as file:
        file.truncate(limits.TEXT_BYTES + 1)
    for _, _, read in KINDS.values():
        with pytest.raises(FileError, match=r"huge.txt.*limit of 200 MB"):
            read(tmp_path / "huge.txt", Decoder())


def test_an_endless_line_is_refused_in_a_list_and_welcome_in_prose(tmp_path):
    text = "word " * (limits.LINE_CHARACTERS // 5) + "end"
    (tmp_path / "long.txt").write_text(f"Title\n{text}", encoding="utf-8")
    with pytest.raises(FileError, match=r"line 2.*1,000,000 characters"):
        transcripts(tmp_path / "long.txt", Decoder())
    assert read_paragraphs(tmp_path / "long.txt", Decoder()) == ["Title", text]


@pytest.mark.parametrize("name", ["a.docx", "a.xlsx"])
def test_an_archive_that_unpacks_to_too_much_is_refused(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000_000)
    with zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("word/document.xml", bytes(1_000_001))
    with pytest.raises(FileError, match="Unpacked, it is over the limit"):
        read_paragraphs(tmp_path / name, Decoder())


def test_a_folder_of_too_many_files_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILES", 2)
    for name in "abc":
        (tmp_path / f"{name}.wav").touch()
    with pytest.raises(FileError, match="limit of 2 files"):
        read_corpus(tmp_path, Decoder())


word = st.text("abcéكتابहिं'", min_size=2, max_size=6).filter(lambda w: sum(map(str.isalpha, w)))
sentence = st.lists(word | st.sampled_from(['"', ",", ";", ":", "\\", "(", "3"]), max_size=5)
texts = st.lists(
    st.tuples(word, sentence).map(lambda parts: tidy(" ".join([parts[0], *parts[1]]))),
    min_size=3,
    max_size=3,
)


@seeded
@given(texts, st.sampled_from([",", ";", "\t", "|", "festival"]), st.sampled_from(ENCODINGS[:6]))
def test_any_texts_come_back_from_any_list(tmp_path_factory, said, layout, encoding):
    path = tmp_path_factory.getbasetemp() / "any list"
    rows = [[f"a{number}", text] for number, text in enumerate(said, start=1)]
    content = festvox_text(rows) if layout == "festival" else as_csv(rows, layout)
    path.write_bytes(content.encode(encoding))
    assert transcripts(path, Decoder()) == rows


phones = st.lists(st.text("aAtɕː_@", min_size=1, max_size=3), min_size=2, max_size=6)
# Rows whose symbols look like words are refused as prose, so these are real phones.
real_phones = st.lists(st.sampled_from("a A t ɕ aː tɕ @ T_D".split()), min_size=2, max_size=6)


@seeded
@given(
    st.lists(st.tuples(word.map(tidy), real_phones), min_size=1, max_size=5),
    st.sampled_from(" \t,;"),
)
def test_any_entries_come_back_from_any_lexicon(tmp_path_factory, entries, separator):
    path = tmp_path_factory.getbasetemp() / "any lexicon"
    path.write_text("".join(f"{w}{separator}{' '.join(p)}\n" for w, p in entries), encoding="utf-8")
    assert [(e.word, list(e.symbols)) for e in read_lexicon(path, Decoder())] == entries


@seeded
@given(phones, st.data(), st.sampled_from([htk_text, festival_text]))
def test_any_labels_come_back(tmp_path_factory, names, data, as_text):
    lengths = data.draw(st.tuples(*[st.integers(10, 9000)] * len(names)))
    edges = (np.cumsum([0, *lengths]) / 1000).tolist()
    path = tmp_path_factory.getbasetemp() / "any.lab"
    path.write_text(as_text(map(Interval, edges, edges[1:], names)), encoding="utf-8")
    found = read_labels(path, Decoder())["any"].tiers[0].intervals
    assert found == tuple(map(Interval, edges, edges[1:], names))


@seeded
@given(st.lists(st.text('a" é!=[1]\nك', min_size=1, max_size=9), min_size=1, max_size=4), word)
def test_any_textgrid_comes_back(tmp_path_factory, labels, name):
    edges = [number / 16000 for number in range(len(labels) + 1)]
    tier = Tier(tidy(name), tuple(map(Interval, edges, edges[1:], labels)))
    path = tmp_path_factory.getbasetemp() / "any.TextGrid"
    write_textgrid(path, [tier], duration_s=edges[-1])
    assert read_textgrid(path, Decoder()) == [tier]
