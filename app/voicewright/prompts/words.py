"""Words to record alone. A voice that has heard only sentences says single words badly."""

from collections import Counter
from collections.abc import Iterable

import regex

from voicewright.prompts.spoken import Phonetiser

_WORD = regex.compile(r"[\p{L}\p{M}]+(?:['’\u200c\u200d][\p{L}\p{M}]+)*")


def isolated_words(texts: Iterable[str], count: int, say: Phonetiser) -> list[str]:
    """Return the commonest words, giving up the last places to those that bring a missing phone."""
    frequencies = Counter(word for text in texts for word in _WORD.findall(text))
    spellings: dict[str, str] = {}
    totals: Counter[str] = Counter()
    for word, times in frequencies.most_common():
        totals[spellings.setdefault(word.casefold(), word)] += times
    sure, guessed, covering, heard = [], [], [], set[str]()
    for word, _ in totals.most_common(max(20 * count, 5000)):
        spoken = say(word)
        if not spoken.readable or spoken.words > 1:
            continue
        # Out of its sentence, nothing would tell the speaker which of its readings is meant.
        if spoken.guessed:
            guessed.append(word)
            continue
        sure.append(word)
        if new := {phone for syllable in spoken.syllables for phone in syllable.phones} - heard:
            covering.append(word)
            heard |= new
    return list(dict.fromkeys([*covering, *sure, *guessed]))[:count]
