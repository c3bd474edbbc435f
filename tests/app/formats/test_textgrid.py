import re
import subprocess

import pytest

from support.needs import program, shared_data
from voicewright.formats.text import Decoder, tidy
from voicewright.formats.textgrid import read_textgrid, write_textgrid
from voicewright.formats.tiers import Interval, Tier

TIME = re.compile(r"\d+\.\d{7}")
# Praat's own account of a TextGrid, which owes nothing to our reader.
LISTING = """
procedure list: .path$
    Read from file: .path$
    appendInfoLine: "FILE"
    tiers = Get number of tiers
    for tier to tiers
        name$ = Get tier name: tier
        spans = Is interval tier: tier
        appendInfoLine: "TIER ", name$, " ", spans
        kind$ = if spans then "intervals" else "points" fi
        count = do ("Get number of " + kind$ + "...", tier)
        for n to count
            if spans
                start = Get start time of interval: tier, n
                end = Get end time of interval: tier, n
                text$ = Get label of interval: tier, n
            else
                start = Get time of point: tier, n
                end = start
                text$ = Get label of point: tier, n
            endif
            if text$ <> ""
                appendInfoLine: fixed$ (start + 10, 7), " ", fixed$ (end + 10, 7), " ", text$
            endif
        endfor
    endfor
endproc
"""


def as_praat_sees(paths, folder):
    script = folder / "list.praat"
    script.write_text(LISTING + "".join(f'@list: "{path}"\n' for path in paths), encoding="utf-8")
    command = [program("praat"), "--no-pref-files", "--utf8", "--run", script]
    listing = subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout
    return [tidy(part) for part in listing.split("FILE\n")[1:]]


def test_praat_sees_in_our_copies_what_it_sees_in_other_peoples_files(tmp_path):
    originals = sorted(shared_data("textgrids").glob("*/*.TextGrid"))
    copies = [tmp_path / f"{number}.TextGrid" for number in range(len(originals))]
    for original, copy in zip(originals, copies, strict=True):
        write_textgrid(copy, read_textgrid(original, Decoder()), duration_s=0.001)
    assert len(originals) == 42
    listings = as_praat_sees(copies, tmp_path), as_praat_sees(originals, tmp_path)
    for original, *pair in zip(originals, *listings, strict=True):
        ours, theirs = ([float(w) if TIME.fullmatch(w) else w for w in p.split()] for p in pair)
        # Some files have cracks of under a microsecond between intervals, which are closed.
        assert ours == pytest.approx(theirs, abs=1e-6), original


def test_no_label_is_lost_to_gaps_overlaps_or_intervals_of_no_length(tmp_path):
    rough = [(0.1, 0.3, "a"), (0.3, 0.3, "b"), (0.3, 0.6, "c"), (0.5, 0.7, "d"), (0.8, 0.9, "e")]
    tiers = [Tier("phones", tuple(map(Interval._make, rough))), Tier("empty", ())]
    write_textgrid(tmp_path / "t.TextGrid", tiers, duration_s=1)
    (seen,) = as_praat_sees([tmp_path / "t.TextGrid"], tmp_path)
    assert [word for word in seen.split() if len(word) == 1] == list("1abcde1")
    phones, empty = read_textgrid(tmp_path / "t.TextGrid", Decoder())
    assert [i.end_s for i in phones.intervals] == pytest.approx(
        [0.1, 0.3, 0.3, 0.6, 0.7, 0.8, 0.9, 1], abs=2e-6
    )
    assert empty.intervals == (Interval(0, 1, ""),)
