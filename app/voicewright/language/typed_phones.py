"""Text typed in a language's phone names, spaced (`T_D A R A F`) or run together (`T_DARAF`)."""

from collections.abc import Iterator

import regex

from voicewright.language.lexicon import shipped_lexicon
from voicewright.language.pack import Pack
from voicewright.language.scripts.table import longest_match

_WORD = r"[A-Za-z][A-Za-z_]*"


def phones_in(word: str, pack: Pack) -> tuple[str, ...]:
    """Return the phones whose names make up `word`, or none if it is not made of them."""
    return () if pack.spelling.script == "arabic" else longest_match(word, pack.phones)


def is_typed_in_phones(text: str, pack: Pack) -> bool:
    """Return whether the Latin letters of `text` are phone names rather than English."""
    mode = pack.spelling.latin
    if mode != "auto" or pack.spelling.script == "arabic":
        return mode == "phones" and pack.spelling.script != "arabic"
    words = regex.findall(_WORD, text)
    if not words or regex.search(r"(?V1)[\p{L}--\p{Latin}]", text):
        return False
    phones = [phones_in(word, pack) for word in words]
    if any("_" in word for word in words) or 2 * sum(len(p) == 1 for p in phones) > len(words):
        return True
    if not all(phones):
        return False
    # English is seldom typed in capitals, but lower-case labels can spell it by chance.
    return text.isupper() or not all(map(shipped_lexicon("cmudict").find, words))


def typed_words(text: str, pack: Pack) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Yield (text, phones) for each word, and (text, ()) for what lies between words.

    If the phones are separated by spaces, then `|` or two spaces separate the words.
    """
    for stretch in regex.split(r"\||\s{2,}|\t", text):
        spaced = all(word in pack.phones for word in regex.findall(_WORD, stretch))
        word = rf"({_WORD}(?: {_WORD})*)" if spaced else f"({_WORD})"
        for index, part in enumerate(regex.split(word, stretch)):
            phones = (tuple(part.split()) if spaced else phones_in(part, pack)) if index % 2 else ()
            yield part.replace(" ", "") if phones else part, phones
