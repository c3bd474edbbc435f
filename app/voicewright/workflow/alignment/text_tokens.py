"""A long text as the matcher's tokens, each with the characters that it was written in."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import regex
from anyascii import anyascii
from rapidfuzz.distance import Levenshtein

from voicewright.language import normalise
from voicewright.language.front_end import FrontEnd
from voicewright.language.normalise import Break
from voicewright.language.scripts.unknown import spelling_units
from voicewright_backends.builtin.matching.data import Boundary, Manner, Token
from voicewright_backends.contracts import Slot

# A text is cut only at spaces, and after the marks of scripts that are written without spaces.
_WRITTEN = regex.compile(r"\S+?(?:[。！？，、።။។།]+[\p{Pe}\p{Pf}]*\s*|\s+|$)")
_ENDS_IN_MARK = regex.compile(r"\p{P}\s*$")
_BOUNDARIES = {Break.NONE: Boundary.WORD, Break.PHRASE: Boundary.PHRASE}
# Stands for each sound of a word or number that cannot be read.
_UNKNOWN, _UNKNOWN_PER_DIGIT = "?", 4
_LETTER_MANNERS = {
    Manner.VOWEL: "aeiou",
    Manner.APPROXIMANT: "lrwy",
    Manner.NASAL: "mn",
    Manner.VOICED_FRICATIVE: "vzj",
    Manner.VOICELESS_FRICATIVE: "fsx",
    Manner.VOICED_STOP: "bdg",
    Manner.VOICELESS_STOP: "ptkq",
}


@dataclass(frozen=True)
class LongText:
    """A text's tokens, and each one's part of the text. The parts join to the whole text."""

    tokens: Sequence[Token]
    parts: Sequence[str]

    def written(self, tokens: Iterable[int]) -> str:
        return "".join(self.parts[token] for token in tokens).strip()


def read_long_text(text: str, line_starts: Container[int], front_end: FrontEnd) -> LongText:
    written, spoken = _WRITTEN.findall(text), front_end.tokens(text)
    if not spoken:
        return LongText((), ())
    words, tokens, parts, position = list(_slots(spoken, front_end)), [], [], 0
    for (start, first), (end, last) in pairwise(_cuts(written, spoken, front_end)):
        parts.append("".join(written[start:end]))
        position += len(parts[-1])
        after = _BOUNDARIES.get(spoken[last - 1].after, Boundary.SENTENCE)
        after = max(after, Boundary.LINE) if position in line_starts else after
        tokens.append(Token(tuple(words[first:last]), after))
    return LongText(tokens, parts)


def _cuts(
    written: Sequence[str], spoken: Sequence[normalise.Token], front_end: FrontEnd
) -> list[tuple[int, int]]:
    """Return (written, spoken) positions where the text can be cut and still be read the same."""
    alone = cache(front_end.tokens)
    apart = [(number, word.text) for number, part in enumerate(written) for word in alone(part)]
    place_of: dict[int, int] = {}
    for block in Levenshtein.opcodes([word.text for word in spoken], [text for _, text in apart]):
        if block.tag == "equal":
            places = (number for number, _ in apart[block.dest_start : block.dest_end])
            place_of.update(enumerate(places, start=block.src_start))
    cuts = [(0, 0)]
    for index in range(1, len(spoken)):
        before, after = place_of.get(index - 1), place_of.get(index)
        # A word may be read differently alone, as "I" or "No." is. Its neighbour then shows where
        # the sentence ends, if the text has a mark there.
        if spoken[index - 1].after and before is None and after:
            before = after - 1 if _ENDS_IN_MARK.search(written[after - 1]) else None
        elif spoken[index - 1].after and after is None and before is not None:
            after = before + 1 if _ENDS_IN_MARK.search(written[before]) else None
        if before is not None and after is not None and max(before, cuts[-1][0]) < after:
            cuts += [(after, index)] * (after < len(written))
    return [*cuts, (len(written), len(spoken))]


def _slots(spoken: Sequence[normalise.Token], front_end: FrontEnd) -> Iterator[Slot]:
    """Until a language's sounds have been discovered, its letters stand for them."""
    if front_end.pack.uses_discovery:
        yield from (Slot((spelling_units(word.text.lower()) or (_UNKNOWN,),)) for word in spoken)
        return
    read, pause = iter(front_end.read_tokens(spoken).words), front_end.pack.pause
    word = next(read, None)
    for token in spoken:
        alternatives: list[tuple[str, ...]] = []
        if word is not None and word.text == token.text and not token.unreadable:
            sounds = (
                tuple(s.phone for s in one if s.phone != pause) for one in word.pronunciations
            )
            alternatives, word = list(filter(None, dict.fromkeys(sounds))), next(read, None)
        count = sum(_UNKNOWN_PER_DIGIT if sign.isdigit() else 1 for sign in token.text)
        yield Slot(tuple(alternatives) or ((_UNKNOWN,) * max(count, 1),))


def manner_of(phone: str, front_end: FrontEnd) -> Manner | None:
    """Return a phone's class by its features, or else by the Latin letter that is nearest to it."""
    features = front_end.pack.phone_set.features(phone)
    is_voiced = "voiced" in features
    if "vowel" in features:
        return Manner.VOWEL
    if "nasal" in features:
        return Manner.NASAL
    if "sonorant" in features:
        return Manner.APPROXIMANT
    if features & {"fricative", "affricate"}:
        return Manner.VOICED_FRICATIVE if is_voiced else Manner.VOICELESS_FRICATIVE
    if "stop" in features:
        return Manner.VOICED_STOP if is_voiced else Manner.VOICELESS_STOP
    letter = anyascii(phone).lower()[:1] or _UNKNOWN
    return next((manner for manner, letters in _LETTER_MANNERS.items() if letter in letters), None)
