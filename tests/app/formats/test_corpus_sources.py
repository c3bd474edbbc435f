"""Lists and folders as users and other tools have them."""

import io
import json

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.timed_text import STORY, TEXTS, docx, write, write_audio
from voicewright.errors import FileError
from voicewright.formats import usfm
from voicewright.formats.corpus import read_corpus
from voicewright.formats.labels import read_labels
from voicewright.formats.prose import read_paragraphs
from voicewright.formats.sources import natural_order
from voicewright.formats.text import Decoder
from voicewright.formats.transcripts import read_named_lines

NAMES = ["Take 1", "Take 2", "Take 10", "Take 11 (2)"]
EXPECTED = dict(zip(NAMES, TEXTS, strict=True))
ROWS = list(map(list, EXPECTED.items()))
BOOK = r"""\id MRK A test
\h Mark
\mt1 Mark
\c 1
\s1 A heading
\p
\v 1 The \w river|lemma="river"\w* runs\f + \fr 1:1 \ft Or: flows.\f* past
\q1 the \nd mill\nd*.
\v 2-3 \zaln-s |x-strong="G1"\*\w Nobody|x-occurrence="1"\w*\zaln-e\* came.\x - \xt Luke 2\x*
\c 2
\p \v 1 \wj Go home.\wj*
"""


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def each(template):
    rows = enumerate(EXPECTED.items(), start=1)
    return "".join(template.format(n=n, name=name, text=text) + "\n" for n, (name, text) in rows)


def touch(folder, names, suffix=".wav"):
    for name in names:
        write(folder / f"{name}{suffix}", b"")
    return folder


def read(source, text=None, told=None, **choices):
    warn = ([] if told is None else told).append
    corpus = read_corpus(source, Decoder(warn=warn, **choices), text=text)
    return {item.name: item.text for item in corpus.items}


NAMED = {
    "spaces.txt": each("{name} {text}"),
    "suffixes.txt": each("{name}.wav {text}"),
    "dashes.txt": each("{name} – {text}"),
    "paragraphs.docx": docx(*each("{name}\t{text}").splitlines()),
    "tables.docx": docx("Session one", [["File", "Text"], *ROWS[:2]], "Session two", ROWS[2:]),
    "sheets.xlsx": workbook([["About", "Our prompts"]], [["name", "text"], *ROWS[:3]], ROWS[3:]),
    "nemo.jsonl": "\n".join(
        json.dumps({"audio_filepath": f"/data/{name}.wav", "duration": 1.5, "text": text})
        for name, text in ROWS
    ),
    "nested.json": json.dumps(
        [{"translation": "Otra cosa", "audio": {"path": n}, "sentence": t} for n, t in ROWS],
        indent=1,
    ),
    "remark.jsonl": "# Our list\n" + "\n".join(json.dumps({"id": n, "text": t}) for n, t in ROWS),
    "map.json": json.dumps(EXPECTED),
    "short rows.csv": each("{name}|{text}|{text}").replace(f"|{TEXTS[1]}", "", 1),
    "figures.txt": each("{name}|{text}|{n}.5|22050"),
    "figures.csv": "file\tlength\tsnr\ttext\n" + each("{name}\t{n}.5\t3{n}.2\t{text}"),
    "everyvoice.psv": "basename|characters|speaker|language\n" + each("{name}|{text}|default|eng"),
}
UNNAMED = {
    "lines.txt": each("{text}\n"),
    "numbered.txt": each("{n}. {text}"),
    "blocks.txt": "\n\n".join(text.replace(" ", "\n", 1) for text in TEXTS),
    "stamped.txt": each("[00:00:0{n}] {text}"),
    "two columns.txt": each("{text}\tOtra cosa {n}."),
    "codes.txt": each("{text}\nTC 00:00:0{n}.500 - 00:00:0{n}.900"),
    "starts.txt": each("tx\tA\t00:00:0{n}.000\t{text}") + each("ft\tA\t00:00:0{n}.000\tOtra."),
    "interlinear.txt": "file:///D:/a.eaf\n\n"
    + each("tx   {text}\nft   Otra cosa.\nTC   00:00:0{n}.500 - 00:00:0{n}.900\n"),
    "seconds.txt": each("{n}.50 {text}"),
    "bars.txt": each("{text}|Otra cosa {n}."),
    "turns.txt": each("Mary Ann: {text}"),
    "headed turns.txt": each("Mary (1{n}:05):\n{text}\n"),
    "headed starts.txt": "Begin Time - ss.msec\ttx\n" + each("{n}.5\t{text}"),
    "meeting.txt": each("Mary Ann  0:0{n}\n{text}\n"),
    "dictated.docx": docx(
        "Audio file", "a.wav", "Transcript", *each("00:00:0{n} Speaker 1\n{text}").splitlines()
    ),
    "languages.docx": docx([["No.", "Lingala"], *([str(n), t] for n, t in enumerate(TEXTS, 1))]),
    "lines.docx": docx(*TEXTS),
    "column.xlsx": workbook([["Sentence"], *([text] for text in TEXTS)]),
    "numbered.xlsx": workbook(list(enumerate(TEXTS, start=1))),
    "verses.usfm": "\\id MRK\n\\c 1\n" + each("\\v {n} {text}"),
    "toolbox.txt": each("\\ref story.{n}\n\\tx {text}\n\\ft Otra cosa.\n"),
}


@pytest.mark.parametrize("name", [*NAMED, *UNNAMED])
def test_every_list_gives_each_recording_its_text_whether_named_or_found(tmp_path, name):
    path, told = write(tmp_path / name, (NAMED | UNNAMED)[name]), []
    assert read(touch(tmp_path / "audio", NAMES), path, told) == EXPECTED
    assert any("paired in order" in message for message in told) == (name in UNNAMED)
    assert read(tmp_path) == EXPECTED


@pytest.mark.parametrize("name", UNNAMED)
def test_one_text_is_the_text_of_one_recording(tmp_path, name):
    path, audio = write(tmp_path / name, UNNAMED[name]), touch(tmp_path, ["The"]) / "The.wav"
    assert read(audio, path) == read(tmp_path) == {"The": " ".join(TEXTS)}


@pytest.mark.parametrize(
    "lines",
    [
        TEXTS[:3],
        *(each(f"{name}{{text}}").splitlines() for name in ("b{n}|", "s-b{n} ", "Clip {n} ")),
    ],
)
@pytest.mark.parametrize("separator", [" ", "|", ".wav "])
def test_the_advice_for_a_list_that_does_not_fit_works(tmp_path, lines, separator):
    audio, path = touch(tmp_path, NAMES), write(tmp_path / "list.txt", "\n".join(lines))
    with pytest.raises(FileError, match="tart each line with its audio file's name"):
        read(audio, path)
    assert read(audio, write(path, each(f"{{name}}{separator}{{text}}"))) == EXPECTED


def test_a_list_with_figures_keeps_its_names_although_no_recording_is_known(tmp_path):
    path = write(tmp_path / "list.txt", each("a{n}|{text}|{n}.5|22050"))
    assert [line.name for line in read_named_lines(path, Decoder())] == ["a1", "a2", "a3", "a4"]


@pytest.mark.parametrize("names", [("Mary", "Ann"), ("S1", "S2"), ("ماریہ", "علی")])
def test_the_speakers_of_an_untimed_dialogue_are_not_words(tmp_path, names):
    turns = (f"{name}: {text}" for name, text in zip(names * 2, TEXTS, strict=True))
    path, told = write(tmp_path / "talk.txt", "\n".join(turns)), []
    assert read(touch(tmp_path, ["a"]), path, told) == {"a": " ".join(TEXTS)}
    assert names[0] in told[0] and "one speaker" in told[0]


@pytest.mark.parametrize(("start", "is_doubted"), [("Mary:", True), ("She said:", False)])
def test_a_label_that_may_be_spoken_stays_with_a_warning(tmp_path, start, is_doubted):
    path, told = write(tmp_path / "list.txt", each(f"{{name}}|{start} {{text}}")), []
    found = read(touch(tmp_path, NAMES), path, told)
    assert found == {name: f"{start} {text}" for name, text in ROWS}
    assert [start in message for message in told] == [True] * is_doubted


@pytest.mark.parametrize(
    "content", [">anA |mana\nqAla Al|n\nwa |xar", "1.5 is few.\n2.5 is many.", "UN: one.\nEU: two."]
)
def test_a_few_lines_that_look_like_a_layout_keep_their_words(tmp_path, content):
    write(touch(tmp_path, ["a"]) / "a.txt", content)
    assert read(tmp_path) == {"a": content.replace("\n", " ")}


def test_words_go_to_the_recordings_that_are_named_for_them(tmp_path):
    path = write(tmp_path / "list.txt", "Water\nfire\nearth\n")
    expected = {"earth": "earth", "fire": "fire", "water": "Water"}
    assert read(touch(tmp_path, expected), path) == expected


@pytest.mark.parametrize("separator", ["|", "\t", ","])
def test_a_second_text_in_only_some_rows_is_not_joined_to_the_first(tmp_path, separator):
    rows = [["a1", "Habari yako.", "How are you?"], ["a2", "Nzuri sana."], ["a3", "Asante."]]
    path, told = write(tmp_path / "list.txt", "\n".join(map(separator.join, rows))), []
    found = read(touch(tmp_path, ["a1", "a2", "a3"]), path, told, language="Swahili")
    assert found == {row[0]: row[1] for row in rows} and "several columns" in told[0]


@pytest.mark.parametrize(
    "content",
    [
        "a001|Go home.",
        "a001 Go home.",
        '( a001 "Go home." )',
        "0 8000 Go home.",
        "0.000000\t0.900000\tGo home.",
        "Go home.\tVete ya.",
    ],
)
def test_a_text_beside_its_audio_loses_its_name_times_and_second_column(tmp_path, content):
    write(tmp_path / "a001.txt", content)
    assert read(write_audio(tmp_path / "a001.wav", 1)) == {"a001": "Go home."}


@pytest.mark.parametrize(
    "content", ['<?xml version="1.0"?><Trans>Go</Trans>', "<tt><p>Go</p></tt>"]
)
def test_unknown_xml_is_neither_words_nor_phones(tmp_path, content):
    path = write(tmp_path / "a.xml", content)
    for attempt in (read_paragraphs, read_labels, lambda *_: read(touch(tmp_path, "a"), path)):
        with pytest.raises(FileError, match=r"markup|no phone labels"):
            attempt(path, Decoder())


def test_kaldi_goes_by_wav_scp_and_never_runs_its_commands(tmp_path):
    audio, data = touch(tmp_path / "audio", NAMES), tmp_path / "data" / "train"
    write(data / "text", each("spk-u{n} {text}"))
    command = f"touch {tmp_path.as_posix()}/ran; sox 'audio/{{name}}.wav' -t wav - |"
    write(data / "wav.scp", each("spk-u{n} " + command))
    assert (
        read(audio, data / "text") == read(audio, data) == read(data) == read(tmp_path) == EXPECTED
    )
    assert not (tmp_path / "ran").exists()


def test_kaldis_text_by_itself_gives_every_speaker_but_no_unwritten_speech(tmp_path):
    audio, data = touch(tmp_path / "audio", NAMES), tmp_path / "data"
    write(data / "text", each("u{n} {text}").replace("river", "<unk>"))
    write(data / "wav.scp", each("u{n} audio/{name}.wav"))
    write(data / "utt2spk", "u1 ann\nu2 mary\nu3 mary\nu4 mary\n")
    assert read(audio, data / "text") == EXPECTED | {NAMES[0]: None}
    assert read(audio, data) == dict(ROWS[1:])


def test_kaldis_segments_are_cut_out_for_one_speaker(tmp_path):
    write_audio(tmp_path / "story.wav")
    write(tmp_path / "wav.scp", "rec /elsewhere/story.wav\n")
    write(tmp_path / "text", each("u{n} {text}"))
    write(
        tmp_path / "segments",
        "".join(f"u{n} rec {a} {b}\n" for n, (a, b, _) in enumerate(STORY, 1)),
    )
    write(tmp_path / "utt2spk", "u1 mary\nu2 mary\nu3 ann\nu4 mary\n")
    (item,) = read_corpus(tmp_path, Decoder()).items
    assert [clip[:4] for clip in item.clips] == [(*STORY[n], f"u{n + 1}") for n in (0, 1, 3)]


def common_voice(folder):
    names = [f"common_voice_en_{n}" for n in range(1, 6)]
    touch(folder / "clips", names, ".mp3")
    rows = (
        f"{who * 128}\t{name}.mp3\t{'f' * 64}\t{text}\t2\t0\n"
        for who, name, text in zip("baaa", names, TEXTS, strict=False)
    )
    headings = "client_id\tpath\tsentence_id\tsentence\tup_votes\tdown_votes\n"
    write(folder / "validated.tsv", headings + "".join(rows))
    return "b" * 12


def vctk(folder):
    for name, text in zip(["p226_001", "p225_001", "p225_002", "p225_003"], TEXTS, strict=True):
        touch(
            folder / "wav48_silence_trimmed" / name[:4], [f"{name}_mic1", f"{name}_mic2"], ".flac"
        )
        write(folder / "txt" / name[:4] / f"{name}.txt", text)
    return "p226"


def libritts(folder):
    for number, (who, text) in enumerate(zip(["26", "19", "19", "19"], TEXTS, strict=True)):
        place, name = folder / "train" / who / "198", f"{who}_198_000000_00000{number}"
        write(touch(place, [name]) / f"{name}.normalized.txt", text)
        write(place / f"{name}.original.txt", "Not this.")
    return "26"


def librispeech(folder):
    for who, texts in {"26": TEXTS[:1], "19": TEXTS[1:]}.items():
        lines = {f"{who}-198-000{number}": text for number, text in enumerate(texts)}
        place = touch(folder / who / "198", lines, ".flac")
        write(place / f"{who}-198.trans.txt", "".join(f"{n} {t}\n" for n, t in lines.items()))
    return "26"


@pytest.mark.parametrize("make", [common_voice, vctk, libritts, librispeech])
def test_a_published_corpus_is_taken_one_speaker_at_a_time(tmp_path, make):
    other, told = make(tmp_path), []
    assert list(read(tmp_path, told=told).values()) == TEXTS[1:]
    assert any(f"“{other}” (1 recording)" in message for message in told)
    assert list(read(tmp_path, speaker=other).values()) == TEXTS[:1]
    assert sorted(read(tmp_path, speaker="all").values()) == sorted(TEXTS)


def test_one_speakers_folder_of_vctk_finds_its_texts(tmp_path):
    vctk(tmp_path)
    folder = tmp_path / "wav48_silence_trimmed" / "p225"
    assert list(read(folder).values()) == list(read(folder, tmp_path / "txt").values()) == TEXTS[1:]


def test_speakers_folders_are_taken_whole_unless_one_is_chosen(tmp_path):
    for who, text in {"mary": TEXTS[0], "ann": TEXTS[1]}.items():
        write(touch(tmp_path / who, [who]) / f"{who}.txt", text)
    assert len(read(tmp_path)) == 2 and read(tmp_path, speaker="Ann") == {"ann": TEXTS[1]}
    for choice in ("speaker", "tier"):
        with pytest.raises(FileError, match="Import it without choosing one"):
            read(tmp_path / "ann", **{choice: "x"})


def test_a_text_without_audio_is_kept_although_its_name_has_a_space(tmp_path):
    path = write(tmp_path / "list.txt", "My list|by me\n" + each("{name}|{text}"))
    corpus = read_corpus(touch(tmp_path, NAMES[1:]), Decoder(), text=path)
    assert corpus.unrecorded == {NAMES[0]: TEXTS[0]}


def test_files_that_are_about_the_recordings_are_not_their_text(tmp_path):
    write(tmp_path / "README.txt", "Recorded on Monday.")
    write(tmp_path / "a1.json", '{"gain": 3}')
    write(tmp_path / "lengths.csv", "a1,3.5\n")
    assert read(touch(tmp_path, ["a1"])) == {"a1": None}


def test_scripture_loses_its_markers_and_goes_by_chapter(tmp_path):
    path = write(tmp_path / "41MRK.SFM", BOOK)
    chapters = ["The river runs past the mill. Nobody came.", "Go home."]
    assert read_paragraphs(path, Decoder()) == chapters
    assert list(read(touch(tmp_path, ["MRK_01", "MRK_02"]), path).values()) == chapters
    for name in ("MRK_02", "01-MRK2-v1", "B02___02_Mark_____LINBSCN1DA"):
        assert read(touch(tmp_path, [name]) / f"{name}.wav", path) == {name: "Go home."}


def test_a_heading_over_an_empty_column_is_no_prompt(tmp_path):
    with pytest.raises(FileError, match="holds no words"):
        read_paragraphs(write(tmp_path / "empty.csv", "id,sentence\n1,\n2,\n"), Decoder())


@pytest.mark.parametrize(
    "lines",
    [
        ["Warning: the door is open.", "Note: bring a coat."],
        ["Warning: The door is open."],
        ["warning: the door is open."],
        ["خبردار: دروازہ کھلا ہے"],
        ["Step 1: open it.", "Step 2: shut it."],
        ["Dr.Lee: come in."],
    ],
)
def test_a_word_before_a_colon_is_said(tmp_path, lines):
    found = read_named_lines(write(tmp_path / "say.txt", "\n".join(lines)), Decoder())
    assert [line.text for line in found] == lines


def test_every_sheet_is_said_and_no_heading(tmp_path):
    path = write(tmp_path / "a.xlsx", workbook([[t] for t in TEXTS[:3]], [TEXTS[3:]]))
    assert [line[1:] for line in read_named_lines(path, Decoder())] == [
        (f"000{number}", text) for number, text in enumerate(TEXTS, start=1)
    ]
    path = write(tmp_path / "a.psv", NAMED["everyvoice.psv"])
    assert [list(line[1:]) for line in read_named_lines(path, Decoder())] == ROWS


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.lists(st.integers(0, 10**12), unique=True), st.integers(0, 4))
def test_natural_order_is_that_of_the_numbers(numbers, width):
    names = {f"Take {number:0{width}}b": number for number in numbers}
    assert [names[name] for name in sorted(names, key=natural_order)] == sorted(numbers)


words = st.lists(st.text("abéكहि", min_size=1, max_size=5), min_size=1, max_size=4).map(" ".join)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.lists(words, min_size=2, max_size=4))
def test_any_texts_come_back_from_json_docx_and_kaldi(tmp_path_factory, texts):
    rows = {f"a{number}": text for number, text in enumerate(texts)}
    folder = touch(tmp_path_factory.mktemp("lists"), rows)
    write(folder / "wav.scp", "".join(f"u-{name} {name}.wav\n" for name in rows))
    files = {
        "list.jsonl": "\n".join(json.dumps({"id": n, "text": t}) for n, t in rows.items()),
        "list.docx": docx(list(rows.items())),
        "text": "".join(f"u-{name} {text}\n" for name, text in rows.items()),
    }
    for name, content in files.items():
        assert read(folder, write(folder / name, content)) == rows, name


markup = st.sampled_from(
    ["{}", r"\add {}\add*", r'\w {}|strong="G1"\w*', r"{}\f + \ft note\f*", "\n\\q2 {}"]
)


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.lists(st.lists(st.tuples(markup, words), min_size=1, max_size=3), min_size=1, max_size=3))
def test_any_marked_verses_come_back_bare(verses):
    marked = (" ".join(form.format(text) for form, text in verse) for verse in verses)
    book = "\\id MRK\n\\c 1\n" + "".join(f"\\v {n} {text}\n" for n, text in enumerate(marked, 1))
    assert [v.text for v in usfm.verses(book)] == [" ".join(t for _, t in v) for v in verses]
