"""Timed text of every kind gives the same clips, and nothing else in it becomes a word."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.timed_text import (
    STORY,
    TEXTS,
    audacity,
    clock,
    docx,
    eaf,
    interview,
    srt,
    textgrid,
    vtt,
    write,
    write_audio,
)
from voicewright.errors import FileError
from voicewright.formats import limits
from voicewright.formats.corpus import read_corpus
from voicewright.formats.prose import read_paragraphs
from voicewright.formats.text import Decoder
from voicewright.formats.tiers import Interval
from voicewright.formats.timed.eaf import read_eaf
from voicewright.formats.timed.eaf_writer import eaf_text
from voicewright.formats.timed.model import TimedTier
from voicewright.formats.timed.reading import read_timed_or_table
from voicewright.formats.timed.speakers import Coverage
from voicewright.formats.transcripts import read_named_lines

OTHER = ["Uno dos tres cuatro.", "Cinco seis siete.", "Ocho nueve diez.", "Once doce trece."]
TRANSLATED = [(a, b, text) for (a, b, _), text in zip(STORY, OTHER, strict=True)]
NUMBERS = [(a, b, f"story.{n:03}") for n, (a, b, _) in enumerate(STORY, start=1)]


def lines(template, rows=STORY):
    def fields(number, a, b, text):
        times = {"A": clock(a, "."), "B": clock(b, "."), "D": clock(b - a, "."), "d": b - a}
        ms = {"ams": round(1000 * a), "bms": round(1000 * b), "other": OTHER[number]}
        quoted = '"{}"'.format(text.replace('"', '""'))
        return {"n": number + 1, "a": a, "b": b, "text": text, "quoted": quoted, **times, **ms}

    return "".join(template.format(**fields(n, *row)) + "\n" for n, row in enumerate(rows))


FORMS = {
    "plain.eaf": eaf(("default", "", STORY)),
    "offset.eaf": eaf(("default", "", STORY), origin_ms=400),
    "toolbox.eaf": eaf(
        ("ref@A", "", NUMBERS), ("ft@A", "", OTHER, "ref@A"), ("tx@A", "", TEXTS, "ref@A")
    ),
    "flex.eaf": eaf(
        ("A_phrase-segnum-en", "***", [(a, b, str(n)) for n, (a, b, _) in enumerate(STORY)]),
        ("A_phrase-gls-es", "***", OTHER, "A_phrase-segnum-en"),
        ("A_word-txt-id", "***", [text.split() for text in TEXTS], "A_phrase-segnum-en"),
    ),
    "saymore.eaf": eaf(("Phrase Free Translation", "", TRANSLATED), ("Transcription", "", STORY)),
    "ignored.eaf": eaf(("Transcription", "", [(0, 0.5, "%ignore%"), *STORY])),
    "segnum.eaf": eaf(("A_phrase-segnum-en", "", STORY)),
    "cues.srt": srt(STORY),
    "sounds.srt": srt([(0, 0.2, "(door slams)"), (0.2, 0.5, "♪ la la ♪"), *STORY]),
    "styled.srt": srt((a, b, "{\\an8}<i>" + t.replace(" ", "</i>\n", 1)) for a, b, t in STORY),
    "tight.srt": srt(STORY).replace("\n\n", "\n"),
    "cues.vtt": vtt((a, b, t.replace("&", "&amp;")) for a, b, t in STORY),
    "named.vtt": "WEBVTT\n\n" + lines("cue-{n}\n{A} --> {B}\n<v Mary>{text}</v>\n"),
    "cues.sbv": lines("{A},{B}\n{text}\n"),
    "subtitles.txt": srt(STORY),
    "whisper.txt": lines("[{A} --> {B}]  {text}"),
    "whisper.tsv": "start\tend\ttext\n" + lines("{ams}\t{bms}\t{text}"),
    "whisper.json": json.dumps(
        {"text": "", "segments": [{"id": 0, "start": a, "end": b, "text": t} for a, b, t in STORY]}
    ),
    "audacity.txt": audacity(STORY),
    "audacity.lab": audacity(STORY),
    "spectral.txt": lines("{a:.6f}\t{b:.6f}\t{text}\n\\\t100.000000\t4000.000000"),
    "commas.txt": lines("{a:.6f}\t{b:.6f}\t{text}").replace("0.5", "0,5").replace("2.0", "2,0"),
    "spaces.txt": lines("{a} {b} {text}"),
    "elan.txt": lines("ft\tMary\t{A}\t{a}\t{B}\t{b}\t{D}\t{d}\t{other}")
    + lines("tx\tMary\t{A}\t{a}\t{B}\t{b}\t{D}\t{d}\t{text}"),
    "elan ms.txt": '"#file:///D:/story.eaf -- Monday"\n\n' + lines("tx\t\t{ams}\t{bms}\t{text}"),
    "elan units.txt": lines("tx\t{a}\t{ams}\t{b}\t{bms}\t{text}\tstory.eaf"),
    "elan durations.txt": lines("ft\tA\t{A}\t{a}\t{ams}\t{D}\t{d}\t{other}")
    + lines("tx\tA\t{A}\t{a}\t{ams}\t{D}\t{d}\t{text}"),
    "elan ends.txt": lines("tx\t\t{b}\t{d}\t{text}"),
    "elan headed ends.txt": "End Time\tDuration\ttx\n" + lines("{B}\t{D}\t{text}"),
    "elan german.txt": "Anfangszeit\tDauer\ttx\n" + lines("{a}\t{d}\t{text}"),
    "elan columns.txt": "Temps de départ - hh:mm:ss.ms\tTemps de fin - hh:mm:ss.ms\tref\tft\ttx\n"
    + lines("{A}\t{B}\tstory.{n}\t{other}\t{text}"),
    "sheet.csv": "n,start,duration,translation,text\n" + lines("{n},{a},{d},{other},{quoted}"),
    "loose.csv": "Start, End, Speaker, Text\n"
    + lines("{a:.2E}, {b}, Mary, {quoted}").replace("Mary", "MARY.", 1),
    "typed.csv": lines("{a},{b},{text}"),
    "table.docx": docx([["Start", "End", "Text"], *([str(a), str(b), t] for a, b, t in STORY)]),
    "sentences.TextGrid": textgrid({"Mary": STORY}),
    "segment.TextGrid": textgrid({"segment": STORY}),
    "layers.TextGrid": textgrid({"one": NUMBERS, "gloss": TRANSLATED, "two": STORY}),
    "topics.TextGrid": textgrid({"part": [(0, 8, "Intro")], "said": STORY}),
}


@pytest.fixture
def read(tmp_path):
    """Read timed text beside a recording, and return its clips, then all that the user is told."""
    audio = write_audio(tmp_path / "story.wav")

    def clips_of(suffix, content, **choices):
        write(audio.with_suffix(suffix), content)
        warnings = []
        corpus = read_corpus(audio, Decoder(warn=warnings.append, **choices))
        (item,) = corpus.items
        told = [*warnings, *(note for _, note in corpus.notes), item.problem or ""]
        return [clip[:3] for clip in item.clips or ()], " ".join(told)

    return clips_of


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_clips_beside_the_audio_or_as_the_text(read, tmp_path, name):
    path = write(tmp_path / "elsewhere" / name, FORMS[name])
    (item,) = read_corpus(tmp_path / "story.wav", Decoder(), text=path).items
    assert [clip[:3] for clip in item.clips] == STORY
    assert read(path.suffix, FORMS[name])[0] == STORY


@pytest.mark.parametrize("name", ["toolbox.eaf", "cues.srt", "audacity.txt", "segment.TextGrid"])
def test_sentences_never_become_phones_nor_their_times_prompts(read, tmp_path, name):
    path = write(tmp_path / "elsewhere" / name, FORMS[name])
    (item,) = read_corpus(tmp_path / "story.wav", Decoder(), label_path=path).items
    assert [(*clip[:3], clip.labels) for clip in item.clips] == [(*row, None) for row in STORY]
    assert read_paragraphs(path, Decoder()) == TEXTS
    assert [line.text for line in read_named_lines(path, Decoder())] == TEXTS


def test_the_main_speaker_is_the_default_and_an_overlap_is_left_out(read):
    clips, told = read(".eaf", interview())
    assert clips == [STORY[0], STORY[1], STORY[3]]
    assert "the tier “tx@A”" in told and "“Ann”" in told and "(at 0:04): another speaker" in told


@pytest.mark.parametrize(
    ("choices", "texts"),
    [
        ({"speaker": "ann"}, ["Tell me."]),
        ({"speaker": "B"}, ["Tell me."]),
        ({"tier": "tx@B"}, ["Tell me."]),
        ({"tier": "tx", "speaker": "Ann"}, ["Tell me."]),
        ({"speaker": "all"}, ["Tell me.", TEXTS[0], TEXTS[1], TEXTS[3]]),
        ({"tier": "ft"}, ["Le ruisseau passe.", "On verra bien.", "Personne n'est venu."]),
    ],
)
def test_the_tier_and_the_speaker_can_be_chosen(read, choices, texts):
    assert [text for _, _, text in read(".eaf", interview(), **choices)[0]] == texts


@pytest.mark.parametrize(("choice", "offered"), [("speaker", "“Mary”"), ("tier", "“tx@A”")])
def test_a_wrong_choice_is_answered_with_the_right_ones(read, choice, offered):
    with pytest.raises(FileError, match=offered):
        read(".eaf", interview(), **{choice: "nobody"})


def test_a_reference_or_a_translation_is_never_the_default(read):
    content = eaf(("ref", "", NUMBERS), ("Traducción", "", OTHER, "ref"))
    clips, told = read(".eaf", content)
    assert not clips and "“Traducción” (translation)" in told and "--tier" in told
    assert read(".eaf", content, tier="Traducción")[0] == TRANSLATED


def test_tiers_that_are_named_for_languages_go_by_the_projects(read):
    content = textgrid({"English": STORY, "Mboshi": TRANSLATED})
    assert read(".TextGrid", content, language="English")[0] == STORY
    clips, told = read(".TextGrid", content, language="Any script")
    assert clips == TRANSLATED and "“Mboshi” was taken, and not “English”" in told


def test_tiers_that_take_turns_are_speakers(read):
    content = textgrid({"Mary": STORY[::2], "Ann": STORY[1::2]})
    clips, told = read(".TextGrid", content)
    assert clips == STORY[1::2] and "“Mary”" in told and "Only “Ann” was taken" in told
    assert read(".TextGrid", content, speaker="all")[0] == STORY


def test_a_turn_that_is_marked_but_not_written_still_overlaps(read):
    content = eaf(("tx@A", "", STORY), ("tx@B", "", [(1.0, 1.5, "")]))
    assert read(".eaf", content)[0] == STORY[1:]


@pytest.mark.parametrize(
    "second", ["- Who is it?\n- Me.", "<v Mary>Who is it?\n<v Ann>Me.", "Who [inaudible] it?"]
)
def test_a_cue_of_two_speakers_or_with_unwritten_speech_is_left_out(read, second):
    rows = [
        (0.5, 2.0, f"<v Mary>{TEXTS[0]}"),
        (2.0, 3.0, second),
        (4.5, 6.0, f"<v Mary>{TEXTS[2]}"),
    ]
    clips, told = read(".vtt", vtt(rows))
    assert clips == [STORY[0], STORY[2]] and "left out" in told


def test_names_and_remarks_in_subtitles_are_not_words(read):
    rows = [
        (0, 1, "[music]"),
        (1, 3, "MARY: Come (0.5) in [laughs]."),
        (3, 5, "Warning: wet paint"),
    ]
    clips, _ = read(".srt", srt([*rows, (5, 6, "ANN: No.")]), speaker="mary")
    assert clips == [(1, 3, "Come in."), (3, 5, "Warning: wet paint")]


def test_scrolling_captions_say_each_line_once(read):
    rows = [
        (0, 2, " \nthe<00:00:01.000><c> river runs</c>"),
        (2, 2.01, "the river runs\n "),
        (2.01, 4, "the river runs\npast<00:00:03.000><c> the mill</c>"),
    ]
    expected = [(0, 2, "the river runs"), (2.01, 4, "past the mill")]
    assert read(".srt", srt((a, b, re.sub("<.*?>", "", t)) for a, b, t in rows))[0] == expected
    assert read(".vtt", vtt(rows))[0] == expected


@pytest.mark.parametrize(("length_s", "is_cut"), [(8, False), (31, True)])
def test_subtitles_replace_a_written_text_only_in_a_long_recording(tmp_path, length_s, is_cut):
    write(tmp_path / "story.txt", "Corrected.")
    write(tmp_path / "story.srt", srt(STORY))
    corpus = read_corpus(write_audio(tmp_path / "story.wav", length_s), Decoder())
    assert corpus.items[0].text == (None if is_cut else "Corrected.")
    assert any("is not used" in note for _, note in corpus.notes) == is_cut


def test_point_labels_mark_where_each_sentence_starts(read):
    clips, _ = read(".txt", audacity([(0, 0, "One two."), (3, 3, "Three four.")]))
    assert clips == [(0, 3, "One two."), (3, 8, "Three four.")]


def test_annotations_past_the_end_or_with_bad_times_are_reported(read):
    content = srt([*STORY[:2], (20, 22, "Too late.")]) + "\n4\n00:00:x5 --> 00:00:06\nBad times.\n"
    clips, told = read(".srt", content)
    assert clips == STORY[:2] and "ends after the recording" in told and "line 14" in told


def test_a_first_row_with_a_bad_time_is_reported_and_is_no_heading(read):
    content = "start,end,speaker,text\n" + lines("{a},{b},Mary,{quoted}").replace("0.5", "n/a")
    clips, told = read(".csv", content)
    assert clips == STORY[1:] and "line 2 was skipped" in told


def test_a_tiers_name_is_not_the_text_of_empty_annotations(read):
    clips, told = read(".txt", lines("tx\tMary\t{a}\t{b}\t"))
    assert not clips and "hold no words" in told


def test_a_boundary_without_a_time_is_not_cut_at(read):
    content = eaf(("default", "", STORY)).replace('REF1="ts3"', 'REF1="ts2"')
    clips, _ = read(".eaf", content.replace('"ts2" TIME_VALUE="2000"', '"ts2"'))
    assert clips == [(0.5, 4.25, " ".join(TEXTS[:2])), *STORY[2:]]


def test_one_annotation_is_cut_out_only_if_much_else_is_recorded(read, tmp_path):
    assert read(".srt", srt(STORY[:1]))[0] == STORY[:1]
    write(tmp_path / "story.srt", srt([(0.5, 7.5, "All of it.")]))
    (item,) = read_corpus(tmp_path, Decoder()).items
    assert (item.text, item.clips) == ("All of it.", None)


@pytest.mark.parametrize("name", ["story.en.srt", "story.wav.annotations.eaf", "session 4.eaf"])
def test_timed_text_is_found_under_the_names_that_programs_give_it(tmp_path, name):
    write_audio(tmp_path / "story.wav")
    write_audio(tmp_path / "other.wav", 1)
    path = write(tmp_path / name, FORMS["cues.srt" if name.endswith("srt") else "plain.eaf"])
    for source in (tmp_path, path):
        assert [clip.text for clip in read_corpus(source, Decoder()).items[-1].clips] == TEXTS


@pytest.mark.parametrize(
    "tiers",
    [
        {"words": [(4, 4.4, "go")]},
        {"words": [(4, 4.4, "go")], "phones": [(4, 4.4, "g")]},
        {"note": STORY},
    ],
)
def test_a_written_text_is_preferred_to_a_short_grids_tiers(read, tmp_path, tiers):
    write(tmp_path / "story.txt", "Go!")
    assert not read(".TextGrid", textgrid(tiers))[0]
    assert read_corpus(tmp_path, Decoder()).items[0].text == "Go!"


def test_the_montreal_aligners_speakers_each_keep_their_own_phones(tmp_path):
    words, phones = [(1, 1.4, "we"), (1.4, 2, "go")], [(1, 1.4, "w"), (1.4, 2, "g")]
    other = {"B - words": [(5, 5.5, "no")], "B - phones": [(5, 5.5, "n")]}
    grid = textgrid({**other, "A - words": words, "A - phones": phones})
    write(write_audio(tmp_path / "a.wav").with_suffix(".TextGrid"), grid)
    ((clip,),) = (item.clips for item in read_corpus(tmp_path, Decoder()).items)
    assert (clip[:3], clip.labels.tiers[0].text()) == ((1, 2, "we go"), "w g")


def test_one_table_gives_the_clips_of_several_recordings(tmp_path):
    for name in ("a", "b"):
        write_audio(tmp_path / f"{name}.wav")
    rows = [
        {"audio_filepath": f"{name}.wav", "offset": a, "duration": b - a, "text": text}
        for name, (a, b, text) in zip("aabb", STORY, strict=True)
    ]
    write(tmp_path / "manifest.jsonl", "\n".join(map(json.dumps, rows)))
    items = read_corpus(tmp_path, Decoder()).items
    assert [[clip[:3] for clip in item.clips] for item in items] == [STORY[:2], STORY[2:]]


@pytest.mark.parametrize(
    "content",
    [
        "1\t1\tIn the beginning\n1\t2\tAnd the earth\n1\t3\tAnd then light\n",
        "1|3.2|One two\n2|4.5|Three four\n3|5.1|Five six\n",
        "10 20 people came\n",
        "0 7 3 9 is the code\n",
        "1,200,000 people came\n",
        "1.5 - 2.5 metres is enough.\nThe rest is plain.\n",
    ],
)
def test_other_numbers_are_not_taken_for_times(tmp_path, content):
    assert read_timed_or_table(write(tmp_path / "a.txt", content), Decoder()).text == content


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            '<!DOCTYPE a [<!ENTITY x "xx">]><ANNOTATION_DOCUMENT>&x;</ANNOTATION_DOCUMENT>',
            "DOCTYPE",
        ),
        (FORMS["plain.eaf"][:-200], "not a whole ELAN file"),
        ("<a>" * 300, "nested 200 deep"),
    ],
    ids=["entities", "cut short", "deep"],
)
def test_unsafe_or_damaged_xml_is_refused(tmp_path, content, cause):
    with pytest.raises(FileError, match=cause):
        read_eaf(write(tmp_path / "a.eaf", content), Decoder())


@pytest.mark.parametrize("name", ["plain.eaf", "cues.srt", "elan.txt", "sentences.TextGrid"])
def test_too_many_annotations_are_refused(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, "ANNOTATIONS", 3)
    with pytest.raises(FileError, match="over the limit of 500 tiers or 3 annotations"):
        read_timed_or_table(write(tmp_path / name, FORMS[name]), Decoder())


word = st.text("abcéكتابहि'", min_size=2, max_size=6).filter(lambda w: w[0].isalpha())
sentence = st.lists(word | st.sampled_from(['"', ",", "&", "3", "<", "!"]), max_size=4)


@st.composite
def annotations(draw):
    rows, end_ms = [], draw(st.integers(0, 10_000_000))
    for first, rest in draw(st.lists(st.tuples(word, sentence), min_size=2, max_size=5)):
        start_ms = end_ms + draw(st.integers(0, 3000))
        end_ms = start_ms + draw(st.integers(300, 9000))
        rows.append((start_ms / 1000, end_ms / 1000, " ".join([first, *rest])))
    return rows


WRITERS = {
    "a.srt": srt,
    "a.vtt": vtt,
    "a.txt": audacity,
    "a.tsv": lambda rows: "".join(
        f"tx\t\t{clock(a, '.')}\t{clock(b, '.')}\t{t}\n" for a, b, t in rows
    ),
    "a.eaf": lambda rows: eaf(("tx", "", rows)),
    "a.TextGrid": lambda rows: textgrid({"tx": rows}),
}


@settings(derandomize=True, deadline=None, max_examples=40)
@given(annotations())
def test_any_annotations_come_back_from_every_format(tmp_path_factory, rows):
    folder = tmp_path_factory.getbasetemp()
    ours = eaf_text([TimedTier("tx", tuple(map(Interval._make, rows)))], folder / "a.wav")
    for name, content in {"b.eaf": ours, **{n: to(rows) for n, to in WRITERS.items()}}.items():
        (timed,) = read_timed_or_table(write(folder / name, content), Decoder())
        assert list(timed.tiers[0].intervals) == rows, name


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    st.lists(st.tuples(st.integers(0, 20), st.integers(0, 20))),
    st.integers(0, 10),
    st.integers(1, 10),
)
def test_coverage_agrees_with_counting(spans, start, length):
    covered = {second for a, b in spans for second in range(a, b)}
    coverage = Coverage(Interval(a, b, "") for a, b in spans)
    assert coverage.within(start, start + length) == len(covered & {*range(start, start + length)})
