"""Phone labels: HTK files with or without times, master label files, Festival files, TextGrids."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats.text import Decoder
from voicewright.formats.textgrid import is_textgrid, read_textgrid
from voicewright.formats.tiers import PHONES, WORDS, Interval, Tier, find_tier
from voicewright.formats.timed.eaf import read_eaf
from voicewright.formats.timed.tier_roles import holds_sentences

SUFFIXES = frozenset({".textgrid", ".lab", ".rec", ".phn", ".segs", ".mlf", ".eaf"})
# XML, JSON, subtitles, clock times, and sentences: words of three letters or more, and a full stop.
_NOT_LABELS = re.compile(
    r'(?m)\A\s*+(<\?xml|<\w++ \w++=|\[?\s*+\{\s*+")|</\w\w++>| --> |\b\d\d:\d\d:\d\d\b'
    r"|^[^#;\n]*?[^\W\d]{3} [^\W\d]{3,40}[.?!؟۔।]$"
)
_HTK_UNITS_PER_S = 10_000_000
_NUMBER = re.compile(r"[-+]?(\d++[.,]?\d*+|\.\d++)([eE][-+]?\d{1,2})?")
_TIME = re.compile(r"\d++\.\d++|\d{4,}+")
_FULL_CONTEXT = re.compile(r"[^-^]*+\^[^-]*+-([^+]++)\+[^=]*+=.*")
_STATE = re.compile(r"(.+)\[(\d{1,3})]")

_NumberedLines = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Labels:
    """Tiers, one of which holds phones. Without times, phone `i` runs from `i` to `i + 1`.

    `in_samples` marks times that are counted in samples of the audio, as TIMIT's are.
    """

    tiers: tuple[Tier, ...]
    timed: bool
    in_samples: bool = False

    def in_seconds(self, sample_rate: int) -> "Labels":
        if not self.in_samples:
            return self
        tiers = []
        for tier in self.tiers:
            scaled = (Interval(a / sample_rate, b / sample_rate, x) for a, b, x in tier.intervals)
            tiers.append(Tier(tier.name, tuple(scaled)))
        return Labels(tuple(tiers), self.timed)


def read_labels(path: Path, decoder: Decoder) -> dict[str, Labels]:
    """Return labels by recording: under the names in an MLF, and otherwise the file's stem."""
    if path.suffix.lower() == ".eaf":
        tiers = [Tier(tier.name, tier.intervals) for tier in read_eaf(path, decoder).tiers]
        return {path.stem: _from_tiers(path, tiers)}
    if path.suffix.lower() == ".textgrid" or is_textgrid(text := decoder.read(path)):
        return {path.stem: _from_tiers(path, read_textgrid(path, decoder))}
    if _NOT_LABELS.search(text[:5000]) or holds_timed_sentences(text):
        raise FileError(
            path, "It holds no phone labels. If it is a transcript, give it as the text."
        )
    numbered = enumerate(text.split("\n"), start=1)
    lines = [(number, line.split()) for number, line in numbered if line.strip()]
    if lines and lines[0][1] == ["#!MLF!#"]:
        return _from_mlf(path, lines[1:])
    # Festival's header ends at a lone "#", which in a bare list of phones may be a phone.
    for index, (_, fields) in enumerate(lines[:-1]):
        if fields == ["#"] and _NUMBER.fullmatch(lines[index + 1][1][0]):
            return {path.stem: _from_festival(path, lines[index + 1 :])}
    return {path.stem: _from_htk(path, lines)}


def holds_timed_sentences(content: str) -> bool:
    """Tell Audacity's labels of sentences from HTK's of phones, which may name a word as well."""
    lines = [line for line in content.split("\n", 200)[:200] if line.strip() and line[0] != "\\"]
    labels = (re.fullmatch(r"\s*+[\d.,]++(\s++)[\d.,]++\s++(.*)", line) for line in lines)
    words = [
        (match[1] == "\t" and "\t" not in match[2], re.findall(r"(?<!\S)[^\s\d-]\S*+", match[2]))
        for match in labels
        if match
    ]
    return 2 * sum(len(found) > (1 if is_cell else 3) for is_cell, found in words) > len(lines)


def htk_text(intervals: Iterable[Interval]) -> str:
    """Return `start end label` lines, in units of 100 ns."""
    return "".join(
        f"{round(start_s * _HTK_UNITS_PER_S)} {round(end_s * _HTK_UNITS_PER_S)} {label}\n"
        for start_s, end_s, label in intervals
    )


def festival_text(intervals: Iterable[Interval]) -> str:
    """Return the end time of each phone, as Festival and Festvox keep them."""
    return "#\n" + "".join(f"{end_s:.5f} 125 {label}\n" for _, end_s, label in intervals)


def _from_tiers(path: Path, tiers: list[Tier]) -> Labels:
    if (phones := find_tier(tiers, PHONES)) and not holds_sentences(phones):
        return Labels(tuple(tiers), timed=True)
    only = tiers[0] if len(tiers) == 1 and not tiers[0].points and tiers[0].text() else None
    if only and not find_tier(tiers, WORDS) and not holds_sentences(only):
        return Labels((replace(only, name=PHONES),), timed=True)
    names = ", ".join(f"“{tier.name}”" for tier in tiers) or "none"
    raise FileError(path, f"No tier holds phones (its tiers: {names}). Name that tier “phones”.")


def _from_mlf(path: Path, lines: _NumberedLines) -> dict[str, Labels]:
    bodies: dict[str, _NumberedLines] = {}
    body: _NumberedLines | None = None
    for number, fields in lines:
        line = " ".join(fields)
        if pattern := re.fullmatch(r'"(?:\*[/\\]?)?(.+)\.\w+"', line):
            if pattern[1] in bodies:
                raise FileError(path, f"“{pattern[1]}” comes twice. Remove one.", number)
            body = bodies[pattern[1]] = []
        elif line == ".":
            body = None
        elif body is None:
            raise FileError(path, 'Expected a name such as "*/name.lab". Add it.', number)
        else:
            body.append((number, fields))
    return {name: _from_htk(path, rows) for name, rows in bodies.items() if rows}


def _from_festival(path: Path, lines: _NumberedLines) -> Labels:
    intervals, start_s = [], 0.0
    for number, fields in lines:
        if len(fields) < 3 or not _NUMBER.fullmatch(fields[0]):
            raise FileError(path, "Expected an end time, a number and a phone. Correct it.", number)
        end_s = float(fields[0].replace(",", "."))
        intervals.append((number, Interval(start_s, end_s, fields[2])))
        start_s = end_s
    return Labels((_checked_tier(path, intervals),), timed=True)


def _from_htk(path: Path, lines: _NumberedLines) -> Labels:
    # "///" starts an alternative transcription; the first is the best.
    lines = lines[: next((i for i, (_, f) in enumerate(lines) if f == ["///"]), len(lines))]
    if not lines:
        raise FileError(path, "The file holds no phones. Fill it or remove it.")
    with_times = [len(f) > 1 and all(map(_NUMBER.fullmatch, f[:2])) for _, f in lines]
    if not any(with_times):
        if stray := next((n for n, f in lines if any(map(_TIME.fullmatch, f))), None):
            raise FileError(path, "Expected a start, an end and a phone. Correct it.", stray)
        names = [name for _, fields in lines for name in fields]
        rows = [(0, Interval(index, index + 1, name)) for index, name in enumerate(names)]
        phones = (Interval(i, i + 1, row.label) for i, (_, row) in enumerate(_as_phones(rows)))
        return Labels((Tier(PHONES, tuple(phones)),), timed=False)
    rows = []
    for (number, fields), has_times in zip(lines, with_times, strict=True):
        if not has_times or len(fields) < 3:
            raise FileError(path, "Expected a start, an end and a phone. Correct it.", number)
        start, end = (float(field.replace(",", ".")) for field in fields[:2])
        rows.append((number, Interval(start, end, fields[2])))
    in_samples = path.suffix.lower() == ".phn"
    # No recording is as short as 10 ms, so such small numbers are seconds.
    units_per_s = 1 if in_samples or rows[-1][1].end_s < 100_000 else _HTK_UNITS_PER_S
    rows = [(n, Interval(i.start_s / units_per_s, i.end_s / units_per_s, i.label)) for n, i in rows]
    return Labels((_checked_tier(path, _as_phones(rows)),), timed=True, in_samples=in_samples)


def _as_phones(rows: list[tuple[int, Interval]]) -> list[tuple[int, Interval]]:
    """Remove quotes, join the states of a phone, and keep the centre of a full-context label."""
    phones: list[tuple[int, Interval]] = []
    for number, interval in rows:
        label = re.sub(r'^"(.+)"$', r"\1", interval.label)
        state = _STATE.fullmatch(label)
        if state and int(state[2]) > 2 and phones:
            phones[-1] = (number, phones[-1][1]._replace(end_s=interval.end_s))
            continue
        label = state[1] if state else label
        context = _FULL_CONTEXT.fullmatch(label)
        phones.append((number, interval._replace(label=context[1] if context else label)))
    return phones


def _checked_tier(path: Path, rows: list[tuple[int, Interval]]) -> Tier:
    latest_s = 0.0
    for number, interval in rows:
        if not math.isfinite(interval.start_s + interval.end_s):
            raise FileError(path, "A time is too large. Correct this line.", number)
        if interval.end_s < interval.start_s or interval.end_s < latest_s:
            raise FileError(path, "The times run backwards. Correct this line.", number)
        latest_s = interval.end_s
    return Tier(PHONES, tuple(interval for _, interval in rows))
