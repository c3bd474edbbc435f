"""Full-context labels in the HTS layout. docs/formats.md says what each field holds."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, compress, groupby, repeat

from voicewright.language.grouping import group_pairs
from voicewright.language.pack import Pack
from voicewright.language.tones import DOWNSTEP, tone_names
from voicewright.language.utterance import Pause, Syllable, Tone, Utterance, Word

LAYOUT = (
    "{p1}^{p2}-{p3}+{p4}={p5}@{p6}_{p7}/A:{a1}_{a2}_{a3}"
    "/B:{b1}-{b2}-{b3}@{b4}-{b5}&{b6}-{b7}#{b8}-{b9}${b10}-{b11}!{b12}-{b13};{b14}-{b15}|{b16}"
    "/C:{c1}+{c2}+{c3}/D:{d1}_{d2}/E:{e1}+{e2}@{e3}+{e4}&{e5}+{e6}#{e7}+{e8}/F:{f1}_{f2}"
    "/G:{g1}_{g2}/H:{h1}={h2}^{h3}={h4}|{h5}/I:{i1}_{i2}/J:{j1}+{j2}-{j3}"
)
# Only a language with lexical tone has these fields, after all the others.
TONE_LAYOUT = "/K:{k1}~{k2}/L:{l1}~{l2}/M:{m1}~{m2}/N:{n1}~{n2}"
NOTHING = "x"
NO_VOWEL = "novowel"
_BLANK = dict.fromkeys(re.findall(r"{(\w+)}", LAYOUT), NOTHING)
_NAMES_BY_LETTER = group_pairs((name[0], name) for name in _BLANK)
# The phone's own fields change with each label, and the rest only with each syllable.
_PHONE_PART = re.sub(r"{\w+}", "{}", LAYOUT[: LAYOUT.index("/")])
_SYLLABLE_PART = LAYOUT[LAYOUT.index("/") :]
_PLAIN = re.compile(r"[A-Za-z](?:[A-Za-z0-9]|_[A-Za-z])*")

_Fields = dict[str, object]
_Pair = tuple[int, int]


@cache
def label_name(phone: str) -> str:
    """Return a phone's name inside a label: itself if plain, and else `u_0` and its UTF-8 in hex.

    Separators, wildcards, a leading digit and non-ASCII letters all break HTS or hts_engine.
    """
    plain = _PLAIN.fullmatch(phone) and phone not in {NOTHING, NO_VOWEL}
    return phone if plain else f"u_0{phone.encode().hex()}"


def layout_of(pack: Pack) -> str:
    return LAYOUT + TONE_LAYOUT * bool(pack.tone)


def tone_fields(own: str = "", before: Sequence[str] = (), after: Sequence[str] = ()) -> _Fields:
    """Return the tone fields of a syllable that has these tones around it, or of a pause."""
    first, last = zip(
        *(
            (names[0], names[-1]) if (names := tone_names(tone)) else (NOTHING, NOTHING)
            for tone in (*("", "", *before)[-2:], own, *(*after, "", "")[:2])
        ),
        strict=True,
    )
    return {
        **{"k1": first[2], "k2": last[2], "l1": last[0], "l2": last[1]},
        **{"m1": first[3], "m2": first[4]},
        **{"n1": len(tone_names(own)), "n2": int(own.startswith(DOWNSTEP))},
    }


def _tone_parts(utterance: Utterance, pack: Pack) -> Iterator[str]:
    """Yield the end of the label for each syllable and pause. No tone reaches across a pause, but
    tones meet across a word whose vowel is elided."""
    phones = pack.phone_set.phones
    for is_pause, items in groupby(utterance.items, lambda item: isinstance(item, Pause)):
        if is_pause:
            yield from (TONE_LAYOUT.format_map(tone_fields()) for _ in items)
            continue
        run = [s for item in items if isinstance(item, Word) for s in item.syllables]
        bears = [bool(s.tone) or any(phones[p].is_nucleus for p in s.phones) for s in run]
        tones = [syllable.tone for syllable in compress(run, bears)]
        for syllable, own, end in zip(run, bears, accumulate(map(int, bears)), strict=True):
            fields = tone_fields(syllable.tone, tones[: end - own], tones[end:])
            yield TONE_LAYOUT.format_map(fields)


def full_context_labels(utterance: Utterance, pack: Pack) -> list[str]:
    """Return a label for each phone of the utterance, pauses included."""
    units = _UtteranceContext(utterance, pack)
    names = [NOTHING] * 2 + [label_name(p) for p in utterance.phones(pack.pause)] + [NOTHING] * 2
    contexts: list[tuple[object, object, str]] = []
    word = syllable = 0
    tones = _tone_parts(utterance, pack) if pack.tone else repeat("")
    for item in utterance.items:
        if isinstance(item, Pause):
            rest = _SYLLABLE_PART.format_map(_BLANK | units.at_pause(word, syllable))
            contexts.append((NOTHING, NOTHING, rest + next(tones)))
            continue
        for part in item.syllables:
            rest = _SYLLABLE_PART.format_map(units.at_syllable(word, syllable)) + next(tones)
            size = len(part.phones)
            contexts += [(i + 1, size - i, rest) for i in range(size)]
            syllable += 1
        word += 1
    return [
        _PHONE_PART.format(*names[index : index + 5], forward, backward) + rest
        for index, (forward, backward, rest) in enumerate(contexts)
    ]


def _fields(letter: str, first: int, values: Sequence[object]) -> _Fields:
    return dict(zip(_NAMES_BY_LETTER[letter][first - 1 :], values, strict=True))


@dataclass(frozen=True)
class _Position:
    """A unit's position in its word or phrase, counted from 1, and the number of and distance to
    the marked (stressed, accented or content) units on each side of it."""

    forward: int
    backward: int
    marked_before: int
    marked_after: int
    since_marked: int
    until_marked: int


def _positions(marks: Sequence[bool], parents: Sequence[int]) -> list[_Position]:
    positions = []
    for _, run in groupby(range(len(marks)), parents.__getitem__):
        members = list(run)
        marked = [index for index in members if marks[index]]
        for index in members:
            before = [index - other for other in marked if other < index]
            after = [other - index for other in marked if other > index]
            position = (index - members[0] + 1, members[-1] - index + 1)
            nearest = (min(before, default=0), min(after, default=0))
            positions.append(_Position(*position, len(before), len(after), *nearest))
    return positions


def _word_classes(phrase: Sequence[Word], pack: Pack) -> list[str]:
    """A phrase needs an accent, so if it has only function words, the last counts as content."""
    classes = [pack.word_class(word.text) for word in phrase]
    return classes if "content" in classes else [*classes[:-1], "content"]


class _UtteranceContext:
    """An utterance's syllables, words and phrases, each numbered from 0 across the utterance."""

    def __init__(self, utterance: Utterance, pack: Pack) -> None:
        self._pack, self._phrases, self._words = pack, utterance.phrases(), utterance.words
        self._phrase_of = [n for n, phrase in enumerate(self._phrases) for _ in phrase]
        self._phrase_sizes = [(sum(len(w.syllables) for w in p), len(p)) for p in self._phrases]
        self._classes = [kind for phrase in self._phrases for kind in _word_classes(phrase, pack)]
        self._syllables = [syllable for word in self._words for syllable in word.syllables]
        word_of = [n for n, word in enumerate(self._words) for _ in word.syllables]
        self._stressed = [syllable.stress > 0 for syllable in self._syllables]
        # With no intonation labels, the main stress of each content word counts as accented.
        labelled = any(syllable.accented for syllable in self._syllables)
        self._accented = [
            s.accented if labelled else s.stress == 1 and self._classes[word] == "content"
            for s, word in zip(self._syllables, word_of, strict=True)
        ]
        phrase_of = [self._phrase_of[word] for word in word_of]
        self._in_word = _positions(self._stressed, word_of)
        self._by_stress = _positions(self._stressed, phrase_of)
        self._by_accent = _positions(self._accented, phrase_of)
        self._by_content = _positions([c == "content" for c in self._classes], self._phrase_of)

    def at_pause(self, next_word: int, next_syllable: int) -> _Fields:
        following = [*self._phrase_of, len(self._phrases)][next_word]
        fields = self._neighbours(*((n - 1, n) for n in (next_syllable, next_word, following)))
        number = max(following, 1)
        return fields | _fields("h", 3, (number, len(self._phrases) - number + 1, Tone.NONE))

    def at_syllable(self, word: int, syllable: int) -> _Fields:
        phrase = self._phrase_of[word]
        inner, content = self._in_word[syllable], self._by_content[word]
        stress, accent = self._by_stress[syllable], self._by_accent[syllable]
        b = (
            *self._syllable(syllable),
            *(inner.forward, inner.backward, stress.forward, stress.backward),
            *(stress.marked_before, stress.marked_after, accent.marked_before, accent.marked_after),
            *(stress.since_marked, stress.until_marked, accent.since_marked, accent.until_marked),
            self._vowel(self._syllables[syllable]),
        )
        e = (
            *self._word(word),
            *(content.forward, content.backward, content.marked_before, content.marked_after),
            *(content.since_marked, content.until_marked),
        )
        tone = self._phrases[phrase][-1].tone or Tone.NONE
        h = (*self._phrase(phrase), phrase + 1, len(self._phrases) - phrase, tone)
        around = self._neighbours(*((n - 1, n + 1) for n in (syllable, word, phrase)))
        return around | _fields("b", 1, b) | _fields("e", 1, e) | _fields("h", 1, h)

    def _neighbours(self, syllables: _Pair, words: _Pair, phrases: _Pair) -> _Fields:
        fields = _fields("j", 1, (len(self._syllables), len(self._words), len(self._phrases)))
        for letters, describe, numbers in (
            ("ac", self._syllable, syllables),
            ("df", self._word, words),
            ("gi", self._phrase, phrases),
        ):
            for letter, number in zip(letters, numbers, strict=True):
                fields |= _fields(letter, 1, describe(number))
        return fields

    def _syllable(self, number: int) -> tuple[object, ...]:
        if not 0 <= number < len(self._syllables):
            return 0, 0, 0
        size = len(self._syllables[number].phones)
        return int(self._stressed[number]), int(self._accented[number]), size

    def _word(self, number: int) -> tuple[object, ...]:
        if not 0 <= number < len(self._words):
            return 0, 0
        return self._classes[number], len(self._words[number].syllables)

    def _phrase(self, number: int) -> tuple[object, ...]:
        return self._phrase_sizes[number] if 0 <= number < len(self._phrases) else (0, 0)

    def _vowel(self, syllable: Syllable) -> str:
        phones = self._pack.phone_set.phones
        return next((label_name(p) for p in syllable.phones if phones[p].is_nucleus), NO_VOWEL)
