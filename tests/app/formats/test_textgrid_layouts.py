"""Praat reads a TextGrid as a stream of values, however it is laid out, and so do we."""

import shutil
import subprocess

import pytest

from voicewright.formats.text import Decoder
from voicewright.formats.textgrid import read_textgrid

HEAD = 'File type = "ooTextFile"\nObject class = "TextGrid"\n\n'
BODY = '0 2.3 <exists> 1 "IntervalTier" "Mary" 0 2.3 2 0 1.5 "a ""!""" 1.5 2.3 "b"\n'
LAYOUTS = {
    "comments": HEAD + BODY.replace(" 2 0 ", ' 2 intervals ! not "these" 5\n0 '),
    "units": HEAD + BODY.replace("1.5 2.3", "1.5s, 2.3sec"),
    "fractions": HEAD + BODY.replace("0 1.5", "0 3/2").replace("1.5 2.3", "150% +23e-1"),
    "signs inside words": HEAD + 'x=5 it"s (3) a!b .7 ' + BODY,
    "more on the first line": '"ooTextFile" 12 "x"\n"TextGrid"\n' + BODY,
    "no quotes": 'ooTextFile\n"TextGrid 0"\n' + BODY,
    "oldest": "TextGridTextFile\n" + BODY,
    "collection": '"ooTextFile"\n"Collection"\n1 "TextGrid" "name"\n' + BODY,
    "undefined": HEAD + BODY.replace('"Mary" 0', '"Mary" --undefined--'),
    "text after the end": HEAD + BODY + '3 "more',
}
SCRIPT = """form Read
    sentence file
endform
Read from file: file$
time = Get start time of interval: 1, 2
text$ = Get label of interval: 1, 1
writeInfo: time, " ", text$
"""


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_free_layout_is_read_as_praat_reads_it(tmp_path, layout):
    (path := tmp_path / "a.TextGrid").write_text(LAYOUTS[layout], encoding="utf-8")
    (tier,) = read_textgrid(path, Decoder())
    assert tier.intervals == ((0, 1.5, 'a "!"'), (1.5, 2.3, "b"))
    if praat := shutil.which("praat"):
        (script := tmp_path / "read.praat").write_text(SCRIPT, encoding="utf-8")
        shown = subprocess.run([praat, "--run", script, path], capture_output=True, check=True)
        assert shown.stdout.strip() == b'1.5 a "!"'
