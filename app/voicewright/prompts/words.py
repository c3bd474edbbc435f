"""Single words from a text: to record alone, and to test a voice with."""

import heapq
import math
from collections import Counter
from collections.abc import Iterable

import regex

from voicewright.prompts.spoken import Phonetiser

WORD = regex.compile(r"[\p{L}\p{M}]+(?:['’\u200c\u200d][\p{L}\p{M}]+)*")


def word_counts(texts: Iterable[str]) -> Counter[str]:
    """Count each word under the capitals that it most often has."""
    frequencies = Counter(word for text in texts for word in WORD.findall(text))
    spellings: dict[str, str] = {}
    totals: Counter[str] = Counter()
    for word, times in frequencies.most_common():
        totals[spellings.setdefault(word.casefold(), word)] += times
    return totals


def isolated_words(texts: Iterable[str], count: int, say: Phonetiser) -> list[str]:
    """Return the commonest words, giving up the last places to those that bring a missing phone.

    A voice that has heard only sentences says single words badly.
    """
    sure, guessed, covering, heard = [], [], [], set[str]()
    for word, _ in word_counts(texts).most_common(max(20 * count, 5000)):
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


def probe_words(counts: Counter[str], count: int, say: Phonetiser) -> list[str]:
    """Choose test words greedily: first to have every phone, then to have them evenly.

    A word is worth the logarithm of its frequency times the need for its phones. Of homophones only
    the commonest is offered, and a word whose pronunciation is a guess only if the rest run out.
    """
    pause = say.front_end.pack.pause
    offers: dict[tuple[str, ...], tuple[str, bool]] = {}
    for word, _ in counts.most_common(max(20 * count, 5000)):
        spoken = say(word)
        phones = tuple(p for syllable in spoken.syllables for p in syllable.phones if p != pause)
        if spoken.readable and spoken.words == 1 and len(phones) > 1:
            offers.setdefault(phones, (word, bool(spoken.guessed)))
    heard: Counter[str] = Counter()
    weights = {phones: math.log1p(counts[word]) for phones, (word, _) in offers.items()}

    def rank(phones: tuple[str, ...]) -> tuple[bool, bool, float, tuple[str, ...]]:
        need = sum(1 / (1 + heard[phone]) for phone in sorted(set(phones)))
        # Without the root, long words would win for their length alone.
        worth = weights[phones] * need / math.sqrt(len(phones))
        return offers[phones][1], all(heard[phone] for phone in phones), -worth, phones

    # A word's rank only falls as others are chosen, so only the best need be ranked again.
    waiting, chosen = sorted(map(rank, offers)), list[str]()
    while waiting and len(chosen) < count:
        phones = heapq.heappop(waiting)[-1]
        if waiting and (now := rank(phones)) > waiting[0]:
            heapq.heappush(waiting, now)
        else:
            chosen.append(offers[phones][0])
            heard.update(phones)
    return chosen
