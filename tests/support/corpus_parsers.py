"""Fuzzing targets for the readers of timed text and of other tools' corpora."""

from support.fuzzing import Target
from support.timed_text import (
    STORY,
    audacity,
    docx,
    eaf,
    interview,
    srt,
    textgrid,
    vtt,
    write_audio,
)
from voicewright.formats.corpus import read_corpus
from voicewright.formats.prose import read_paragraphs
from voicewright.formats.text import Decoder
from voicewright.formats.textgrid import textgrid_text
from voicewright.formats.timed.eaf_writer import eaf_text

_WORDS = [text.split() for _, _, text in STORY]
_SAMPLES = {
    "eaf": {
        "interview.eaf": interview(),
        "words.eaf": eaf(("ref", "", STORY), ("word-txt", "", _WORDS, "ref"), origin_ms=100),
    },
    "subtitles": {
        "a.srt": srt([(0, 0.4, "<i>MARY: One [laughs]</i>\n- Two"), *STORY]),
        "a.vtt": vtt([(0, 0.4, "<v Ann>One<00:00:00.200><c> &amp; two</c>"), *STORY]),
        "a.sbv": "0:00:00.500,0:00:02.000\nOne.\n\n0:00:02.000,0:00:04.000\nTwo.\n",
    },
    "time-tables": {
        "labels.txt": audacity(STORY) + "\\\t100.0\t200.0\n",
        "elan.txt": "tx\tA\t00:00:00.500\t0.5\t00:00:02.000\t2.0\tOne two.\ta1.eaf\n"
        "ft\tA\t00:00:00.500\t0.5\t00:00:02.000\t2.0\tUno dos.\ta1.eaf\n",
        "times.csv": "file,start,duration,speaker,text\na1,500,1500,A,One, two.\n"
        "a1,2000,900,B,Three\n",
    },
    "sentence-grids": {"a.TextGrid": textgrid({"Mary": STORY[::2], "Ann": STORY[1::2]})},
    "corpus-lists": {
        "manifest.jsonl": '{"audio": {"path": "a1.wav"}, "text": "One"}\n'
        '{"id": 2, "text": "\\u00e9"}\n',
        "map.json": '{"a1": "One", "a2": {"text": "Two"}}',
        "book.usfm": "\\id MRK\n\\c 1\n\\s Title\n\\p\n"
        '\\v 1 \\w One|x="y"\\w*\\f + \\ft note\\f* two.\n',
        "table.docx": docx("Title", [["name", "text"], ["a1", "One\ttwo"]]),
        "story.txt": "[00:00:01] 1. One.\n00:00:02\n2. Two\tthree\n",
        "validated.tsv": "client_id\tpath\tsentence\nabc\ta1.mp3\tOne.\n",
    },
    "kaldi": {
        "kaldi/text": "u1 One two.\nu2 Three.\n",
        "kaldi/wav.scp": "r1 sox 'a1.wav' -t wav - |\n",
        "kaldi/segments": "u1 r1 0.5 2.0\nu2 r1 2.5 -1\n",
        "kaldi/utt2spk": "u1 a\nu2 b\n",
    },
}


def corpus_targets(folder):
    audio = write_audio(folder / "recording" / "a1.wav")
    (folder / "kaldi").mkdir(exist_ok=True)

    def use(path):
        (item,) = read_corpus(audio, Decoder(speaker="all"), text=path).items
        assert all(0 <= clip.start_s < clip.end_s <= 8 for clip in item.clips or ())
        if item.timed and path.parent.name != "kaldi":
            tiers = [
                tier for tier in item.timed.tiers if all(i.end_s < 1e9 for i in tier.intervals)
            ]
            eaf_text(tiers, audio, item.timed.eaf)
            textgrid_text(tiers, duration_s=8)
            read_paragraphs(path, Decoder())

    def encoded(samples):
        return {name: x if isinstance(x, bytes) else x.encode() for name, x in samples.items()}

    for name, content in encoded(_SAMPLES["kaldi"]).items():  # Each needs the others.
        (folder / name).write_bytes(content)
    return {name: Target(encoded(samples), use) for name, samples in _SAMPLES.items()}
