"""Making up words that look like a language's own, as examples of its spelling rules."""

import random
import unicodedata
from collections.abc import Iterator, Sequence

from voicewright.language.grouping import group_pairs
from voicewright.language.scripts.standard import without_vowel_marks
from voicewright.workflow.export.piper.alphabet import is_mark

_LONGEST = 30
# The shares of words that get a letter that the language uses, any letter of its script, or an
# apostrophe at one end; and of those that lose their vowel marks.
_USED_LETTER, _ANY_LETTER, _APOSTROPHE, _UNMARKED = 0.25, 0.1, 0.01, 0.3


def made_up_words(words: Sequence[str], letters: Sequence[str], *, seed: int) -> Iterator[str]:
    """Yield, without end, the start of one word joined to the end of another at a shared letter.
    Some then have a letter changed. `words` are decomposed, and the results are composed."""
    draw, used = random.Random(seed), sorted({letter for word in words for letter in word})
    places = group_pairs((c, (word, at)) for word in words for at, c in enumerate(word))
    kinds = [group_pairs((is_mark(c), c) for c in pool) for pool in (used, [*used, *letters])]
    while True:
        word = draw.choice(words)
        for _ in range(draw.choice((1, 1, 2))):
            cut = draw.randrange(len(word))
            other, at = draw.choice(places[word[cut]])
            word = (word[:cut] + other[at:])[:_LONGEST]
        for share, pool in zip((_USED_LETTER, _ANY_LETTER), kinds, strict=True):
            if draw.random() < share:
                at = draw.randrange(len(word))
                is_added = draw.random() < 0.3
                kind = draw.choice(list(pool)) if is_added else is_mark(word[at])
                word = word[: at + is_added] + draw.choice(pool[kind]) + word[at + 1 :]
        if draw.random() < _APOSTROPHE:
            word = draw.choice((f"'{word}", f"{word}'"))
        if draw.random() < _UNMARKED:
            word = without_vowel_marks(word)
        yield unicodedata.normalize("NFC", word)
