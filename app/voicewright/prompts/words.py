"""Single words from a text: to record alone, and to test a voice with."""

import heapq
import math
from collections import Counter
from collections.abc import Iterable

import regex

from voicewright.prompts.spoken import Phonetiser

WORD = regex.compile(r"[\p{L}\p{M}]+(?:['’\u200c\u200d][\p{L}\p{M}]+)*")


def word_counts(texts: Iterable[str]) -> Counter[str]:
    """Count words ignoring case, each under its most frequent capitalisation."""
    frequencies = Counter(word for text in texts for word in WORD.findall(text))
    spellings: dict[str, str] = {}
    totals: Counter[str] = Counter()
    for word, times in frequencies.most_common():
        totals[spellings.setdefault(word.casefold(), word)] += times
    return totals


def isolated_words(texts: Iterable[str], count: int, phonetise: Phonetiser) -> list[str]:
    """Return the commonest words, with priority for those that add a missing phone.

    A voice that is trained only on sentences says single words badly.
    """
    known, guessed, covering, covered = [], [], [], set[str]()
    for word, _ in word_counts(texts).most_common(max(20 * count, 5000)):
        spoken = phonetise(word)
        if not spoken.readable or spoken.words > 1:
            continue
        # Without its sentence, the speaker cannot know which reading of such a word is meant.
        if spoken.guessed:
            guessed.append(word)
            continue
        known.append(word)
        if new := {phone for syllable in spoken.syllables for phone in syllable.phones} - covered:
            covering.append(word)
            covered |= new
    return list(dict.fromkeys([*covering, *known, *guessed]))[:count]


def probe_words(counts: Counter[str], count: int, phonetise: Phonetiser) -> list[str]:
    """Choose test words greedily: first to cover every phone, then to balance their counts.

    A word scores its log frequency times the need for its phones. Of homophones only the commonest
    is a candidate. Words with guessed pronunciations are used only if the rest run out.
    """
    pause = phonetise.front_end.pack.pause
    candidates: dict[tuple[str, ...], tuple[str, bool]] = {}
    for word, _ in counts.most_common(max(20 * count, 5000)):
        spoken = phonetise(word)
        phones = tuple(p for syllable in spoken.syllables for p in syllable.phones if p != pause)
        if spoken.readable and spoken.words == 1 and len(phones) > 1:
            candidates.setdefault(phones, (word, bool(spoken.guessed)))
    covered: Counter[str] = Counter()
    weights = {phones: math.log1p(counts[word]) for phones, (word, _) in candidates.items()}

    def rank(phones: tuple[str, ...]) -> tuple[bool, bool, float, tuple[str, ...]]:
        need = sum(1 / (1 + covered[phone]) for phone in sorted(set(phones)))
        # Without the square root, long words would win for their length alone.
        score = weights[phones] * need / math.sqrt(len(phones))
        return candidates[phones][1], all(covered[phone] for phone in phones), -score, phones

    # Lazy greedy: a word's rank only worsens as others are chosen, so only the best is recomputed.
    heap, chosen = sorted(map(rank, candidates)), list[str]()
    while heap and len(chosen) < count:
        phones = heapq.heappop(heap)[-1]
        if heap and (now := rank(phones)) > heap[0]:
            heapq.heappush(heap, now)
        else:
            chosen.append(candidates[phones][0])
            covered.update(phones)
    return chosen
