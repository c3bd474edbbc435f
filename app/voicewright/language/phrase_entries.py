"""Parting a lexicon's phrases into words, since a text is looked up word by word."""

from rapidfuzz.distance import Indel

from voicewright.formats.lexicon_pronunciations import letter_count, romanised
from voicewright.formats.lexicons import LexiconEntry

_MIN_SIMILARITY = 0.4


def _roman(text: str) -> str:
    return romanised("".join(c for c in text if letter_count(c)))


def words_of(phrase: LexiconEntry) -> list[LexiconEntry]:
    """Return an entry for each word, or none if it is not plain where the words' phones end."""
    words, symbols = phrase.word.split(), phrase.symbols
    if len(words) == len(symbols) and 2 * sum(map(letter_count, symbols)) >= 3 * len(words):
        said: list[tuple[str, ...]] = [(f"/{part.strip('/[]')}/",) for part in symbols]
    else:
        said = _parted(words, tuple(" ".join(symbols).strip("/[]").split()))
    return [LexiconEntry(phrase.line, *pair) for pair in zip(words, said, strict=False)]


def _parted(words: list[str], symbols: tuple[str, ...]) -> list[tuple[str, ...]]:
    """Cut spaced phones where each side most resembles its spelling."""
    parts = []
    for number, word in enumerate(words):
        own, rest, sounds = (
            _roman(word),
            _roman("".join(words[number + 1 :])),
            [*map(_roman, symbols)],
        )
        # Of cuts that are equally good, the last leaves a tone letter with its syllable.
        _, cut = max(
            (
                -Indel.distance(own, "".join(sounds[:cut]))
                - Indel.distance(rest, "".join(sounds[cut:])),
                cut,
            )
            for cut in range(len(symbols) + 1)
        )
        cut = cut - (0 < cut < len(symbols) and symbols[cut - 1] in "ˈˌ") if rest else len(symbols)
        similarity = Indel.normalized_similarity(own + rest, "".join(sounds))
        if not any(sounds[:cut]) or similarity < _MIN_SIMILARITY:
            return []
        parts.append(symbols[:cut])
        symbols = symbols[cut:]
    return parts
