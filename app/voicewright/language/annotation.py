"""Converting between utterances and annotation tiers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, pairwise

from rapidfuzz.distance import Levenshtein

from voicewright.errors import VoicewrightError
from voicewright.formats.tiers import (
    PHONES,
    PHRASES,
    STRESS,
    SYLLABLES,
    TONE,
    WORDS,
    Interval,
    Tier,
    find_tier,
)
from voicewright.language.front_end import Reading
from voicewright.language.intonation import with_intonation
from voicewright.language.pack import Pack
from voicewright.language.phoneset import Sound
from voicewright.language.syllables import syllabify, syllable_tone
from voicewright.language.tones import joined_tones
from voicewright.language.utterance import Pause, Syllable, Tone, Utterance, Word

_ACCENT = "*"
_UNMATCHED = Sound("")
_STRUCTURE_TIERS = SYLLABLES, STRESS, TONE, WORDS, PHRASES


@dataclass(frozen=True)
class TimedUtterance:
    """`edges_s` has each phone's start, then the last one's end. Outer pauses may last 0 s."""

    utterance: Utterance
    edges_s: tuple[float, ...]


def to_tiers(timed: TimedUtterance, pause: str) -> tuple[Tier, ...]:
    """Return the phone, syllable, stress, word and phrase tiers, and one of any lexical tones."""
    intervals: dict[str, list[Interval]] = {name: [] for name in (PHONES, *_STRUCTURE_TIERS)}

    def add(tier: str, first: int, end: int, label: str) -> None:
        if timed.edges_s[end] > timed.edges_s[first] or label not in {"", pause}:
            intervals[tier].append(Interval(timed.edges_s[first], timed.edges_s[end], label))

    for index, phone in enumerate(timed.utterance.phones(pause)):
        add(PHONES, index, index + 1, phone)
    items, position, phrase_start = timed.utterance.items, 0, 0
    for index, item in enumerate(items):
        start = position
        if isinstance(item, Pause):
            position = phrase_start = start + 1
            for tier in _STRUCTURE_TIERS:
                add(tier, start, position, "")
            continue
        for syllable in item.syllables:
            end = position + len(syllable.phones)
            add(SYLLABLES, position, end, " ".join(syllable.phones))
            add(STRESS, position, end, f"{syllable.stress}{_ACCENT * syllable.accented}")
            add(TONE, position, end, syllable.tone)
            position = end
        add(WORDS, start, position, item.text)
        if item.tone or isinstance(items[index + 1], Pause):
            add(PHRASES, phrase_start, position, str(item.tone or Tone.NONE))
            phrase_start = position
    if not any(interval.label for interval in intervals[TONE]):
        del intervals[TONE]
    return tuple(Tier(name, tuple(rows)) for name, rows in intervals.items())


def from_tiers(
    tiers: Sequence[Tier], pack: Pack, reading: Reading | None = None, *, keep_unclear: bool = False
) -> TimedUtterance:
    """Build an utterance from the phone tier, taking its structure from any other tiers.

    Without a word tier, words come from matching the phones with `reading`; without that too,
    each stretch between pauses is a word. Missing syllables, stress, tone and phrases come from
    `reading` and the pack's rules. An intonation tier gives pitch accents and the phrases' tones.
    A voice cannot be trained on unclear speech, so it becomes a pause unless `keep_unclear`.
    """
    sounds, edges_s = _read_phones(tiers, pack, keep_unclear)
    tiers = _with_tone_tier(tiers, pack)
    midpoints_s = [(start + end) / 2 for start, end in pairwise(edges_s)]

    def interval_of_each_phone(role: str) -> list[tuple[int, str]] | None:
        if not (tier := find_tier(tiers, role)):
            return None
        return [(i, tier.intervals[i].label.strip()) for i in tier.indexes_at(midpoints_s)]

    text_words = reading.words if reading else ()
    matches = _match_words(sounds, reading, pack.pause) if reading and text_words else None
    syllables, stresses, tones, words, phrases = map(interval_of_each_phone, _STRUCTURE_TIERS)
    if matches:
        sounds = [
            Sound(s.phone, m[1].stress if s.stress is None else s.stress, s.tone or m[1].tone)
            for s, m in zip(sounds, matches, strict=True)
        ]
        words = words or [(number, text_words[number].text) for number, _ in matches]

    def word_of(index: int) -> object:
        return None if sounds[index].phone == pack.pause else words[index] if words else 0

    runs = [list(run) for _, run in groupby(range(len(sounds)), word_of)]
    items: list[Word | Pause] = []
    for run in runs:
        if word_of(run[0]) is None:
            items.append(Pause())
            continue
        parts = _syllabify_with_unclear([sounds[index] for index in run], pack)
        if syllables:
            groups = groupby(run, lambda i: syllables[i][0])
            parts = tuple(_as_syllable([sounds[i] for i in group], pack) for _, group in groups)
        if stresses:
            parts = _apply_stress_marks(parts, [stresses[index][1] for index in run])
        if tones and pack.tone:
            parts = _apply_tone_marks(parts, [tones[index][1] for index in run], pack)
        last, tone = run[-1], None
        before_pause = sounds[last + 1].phone == pack.pause
        if phrases and phrases[last][1] in set(Tone):
            if before_pause or phrases[last + 1] != phrases[last]:
                tone = Tone(phrases[last][1])
        elif matches and (before_pause or matches[last + 1][0] != matches[last][0]):
            tone = text_words[matches[last][0]].tone
        elif before_pause:
            tone = Tone.FALL if run is runs[-2] else Tone.GOING_ON
        items.append(Word(words[last][1] if words else "", parts, tone))
    utterance = with_intonation(Utterance(tuple(items)), edges_s, tiers)
    return TimedUtterance(utterance, tuple(edges_s))


def _read_phones(
    tiers: Sequence[Tier], pack: Pack, keep_unclear: bool
) -> tuple[list[Sound], list[float]]:
    """Return the phones with runs of pauses joined, gaps as pauses, and a pause at each end."""
    tier, pause = find_tier(tiers, PHONES), Sound(pack.pause)
    sounds, edges_s = [pause], [0.0, 0.0]

    def add(sound: Sound, end_s: float) -> None:
        end_s = max(end_s, edges_s[-1])
        if sound == pause == sounds[-1]:
            edges_s[-1] = end_s
        else:
            sounds.append(sound)
            edges_s.append(end_s)

    for start_s, end_s, label in tier.intervals if tier else ():
        if start_s > edges_s[-1] + 0.02:
            add(pause, start_s)
        is_dropped = not keep_unclear and pack.phone_set.is_unclear(label)
        add(pause if is_dropped else pack.phone_set.label(label), end_s)
    add(pause, edges_s[-1])
    if len(sounds) == 1:
        raise VoicewrightError("Its labels hold only pauses. Give it labels with phones.")
    return sounds, edges_s


def _with_tone_tier(tiers: Sequence[Tier], pack: Pack) -> Sequence[Tier]:
    """A tier named “tone” holds lexical tones, and no intonation, if all its labels are such."""
    if not pack.tone or find_tier(tiers, TONE):
        return tiers

    def is_lexical(tier: Tier) -> bool:
        is_named = tier.name.strip().lower() in {"tone", "tones"}
        return is_named and all(map(pack.tone.named, tier.text().split()))

    return [replace(tier, name=TONE) if is_lexical(tier) else tier for tier in tiers]


def _as_syllable(sounds: list[Sound], pack: Pack) -> Syllable:
    phones, stress = tuple(s.phone for s in sounds), max(s.stress or 0 for s in sounds)
    return Syllable(phones, stress, tone=syllable_tone(sounds, pack))


def _syllabify_with_unclear(sounds: list[Sound], pack: Pack) -> tuple[Syllable, ...]:
    """Syllabify a word. Unclear speech joins the syllable of the phone before it."""
    clear = [i for i, sound in enumerate(sounds) if not pack.phone_set.is_unclear(sound.phone)]
    parts = syllabify(tuple(sounds[index] for index in clear), pack)
    firsts = (clear[count] for count in accumulate(len(part.phones) for part in parts[:-1]))
    return tuple(
        replace(part, phones=tuple(sound.phone for sound in sounds[first:end]))
        for part, (first, end) in zip(parts, pairwise([0, *firsts, len(sounds)]), strict=True)
    )


def _match_words(sounds: list[Sound], reading: Reading, pause: str) -> list[tuple[int, Sound]]:
    """Align by edit distance. Return each sound's word index in `reading`, and its sound there."""
    expected = [(n, s) for n, word in enumerate(reading.words) for s in word.pronunciations[0]]
    spoken = [index for index, sound in enumerate(sounds) if sound.phone != pause]
    matches: list[tuple[int, Sound]] = [(0, _UNMATCHED)] * len(sounds)
    blocks = Levenshtein.opcodes([sounds[i].phone for i in spoken], [s.phone for _, s in expected])
    for block in blocks:
        for offset, index in enumerate(spoken[block.src_start : block.src_end]):
            if block.tag == "delete":
                # An extra phone goes with the word before it, unless a pause separates them.
                position = block.dest_start - (sounds[spoken[block.src_start] - 1].phone != pause)
                matches[index] = (expected[min(max(position, 0), len(expected) - 1)][0], _UNMATCHED)
            else:
                matches[index] = expected[block.dest_start + offset]
    return matches


def _apply_stress_marks(syllables: tuple[Syllable, ...], marks: list[str]) -> tuple[Syllable, ...]:
    result = []
    for syllable in syllables:
        labels, marks = set(marks[: len(syllable.phones)]), marks[len(syllable.phones) :]
        accented = any(mark.endswith(_ACCENT) for mark in labels)
        labels = {mark.removesuffix(_ACCENT) for mark in labels}
        stress = 1 if labels & {"1", "ˈ", "'", "S", "s", "P"} else 2 if labels & {"2", "ˌ"} else 0
        result.append(replace(syllable, stress=stress, accented=accented))
    return tuple(result)


def _apply_tone_marks(
    syllables: tuple[Syllable, ...], marks: list[str], pack: Pack
) -> tuple[Syllable, ...]:
    """A syllable whose label is blank keeps the tone that the text gives it."""
    ends = accumulate(len(syllable.phones) for syllable in syllables)
    labels = ([mark for mark, _ in groupby(marks[a:b])] for a, b in pairwise([0, *ends]))
    tones = (joined_tones(map(pack.phone_set.tone_label, own)) for own in labels)
    return tuple(replace(s, tone=tone or s.tone) for s, tone in zip(syllables, tones, strict=True))
