"""Syllabification by maximal onset, and stress rules for pronunciations that do not mark stress."""

from collections.abc import Sequence
from itertools import pairwise

from voicewright.language.pack import Pack
from voicewright.language.pack_sections import Position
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
            i
            for i in range(before + 1, nucleus - 1)
            if " ".join(names[i:nucleus]) in rules.onsets
            or (rules.any_onset and not {*names[i:nucleus]} & {*rules.never_onset})
        )
        starts.append(next(clusters, start))

    parts = [names[start:end] for start, end in pairwise([*starts, len(names)])]
    stresses = [sounds[nucleus].stress or 0 for nucleus in nuclei]
    if all(sound.stress is None for sound in sounds) and rules.stress != "none":
        unreduced = [i for i, n in enumerate(nuclei) if "reduced" not in phones[names[n]].features]
        if rules.stress == "weight":
            stresses[_stress_by_weight(parts, pack)] = 1
        elif unreduced:
            stresses[_select(rules.stress, unreduced)] = 1
    return tuple(map(Syllable, parts, stresses))


def _select(position: Position, among: Sequence[int]) -> int:
    from_end = {"last": 1, "penultimate": 2, "antepenultimate": 3, "first": len(among)}[position]
    return among[-from_end:][0]


def _stress_by_weight(syllables: list[tuple[str, ...]], pack: Pack) -> int:
    """Return the last syllable that has two morae or more, not counting the word's final mora."""
    phones, rules = pack.phone_set.phones, pack.syllables
    morae = [0] * len(syllables)
    for number, syllable in enumerate(syllables):
        for phone in map(phones.__getitem__, syllable):
            is_double = bool(phone.features & {"long", "diphthong"})
            if phone.is_nucleus or morae[number]:
                morae[number] += 1 + is_double
            elif is_double and number:
                morae[number - 1] += 1  # The first half of a geminate closes the syllable before.
    morae[-1] -= 1
    within = range(len(syllables))[-(rules.window or len(syllables)) :]
    return next((n for n in reversed(within) if morae[n] > 1), _select(rules.all_light, within))
