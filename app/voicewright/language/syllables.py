"""Syllables by the longest permitted onset, and stress where a pronunciation does not mark it."""

from itertools import pairwise

from voicewright.language.pack import Pack
from voicewright.language.phoneset import Pronunciation
from voicewright.language.utterance import Syllable


def syllabify(sounds: Pronunciation, pack: Pack) -> tuple[Syllable, ...]:
    """Return a word's syllables. A word with no vowel is one syllable."""
    names = tuple(sound.phone for sound in sounds)
    phones, rules = pack.phone_set.phones, pack.syllables
    nuclei = [index for index, name in enumerate(names) if phones[name].is_nucleus]
    if not nuclei:
        return (Syllable(names),)
    starts = [0]
    for before, nucleus in pairwise(nuclei):
        start = nucleus - (nucleus - before > 1 and names[nucleus - 1] not in rules.never_onset)
        clusters = (
            i for i in range(before + 1, nucleus - 1) if " ".join(names[i:nucleus]) in rules.onsets
        )
        starts.append(next(clusters, start))

    stresses = [sounds[nucleus].stress or 0 for nucleus in nuclei]
    if all(sound.stress is None for sound in sounds) and rules.stress != "none":
        full = [i for i, n in enumerate(nuclei) if "reduced" not in phones[names[n]].features]
        if full:
            stresses[
                {"first": full, "penultimate": full[-2:], "last": full[-1:]}[rules.stress][0]
            ] = 1
    spans = pairwise([*starts, len(names)])
    return tuple(
        Syllable(names[a:b], stress) for (a, b), stress in zip(spans, stresses, strict=True)
    )
