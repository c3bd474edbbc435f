"""Syllabification by maximal onset, and stress rules for pronunciations that do not mark stress."""

from collections.abc import Sequence
from itertools import pairwise

from voicewright.language.pack import Pack
from voicewright.language.pack_sections import Position
from voicewright.language.phoneset import Pronunciation, Sound
from voicewright.language.tones import joined_tones
from voicewright.language.utterance import Syllable, Word

_NUCLEUS = {"vowel", "syllabic"}


def syllabify(sounds: Pronunciation, pack: Pack) -> tuple[Syllable, ...]:
    """Return a word's syllables. A word with no vowel is one syllable.

    A consonant that has a tone is a nucleus, as a syllabic nasal is.
    """
    names = tuple(sound.phone for sound in sounds)
    phones, rules = pack.phone_set.phones, pack.syllables
    runs = _nuclei(sounds, pack)
    if not runs:
        return (Syllable(names, tone=syllable_tone(sounds, pack)),)
    starts, nuclei = [0], [run[0] for run in runs]
    for (*_, before), (nucleus, *_) in pairwise(runs):
        start = nucleus - (nucleus - before > 1 and names[nucleus - 1] not in rules.never_onset)
        clusters = (
            i
            for i in range(before + 1, nucleus - 1)
            if " ".join(names[i:nucleus]) in rules.onsets
            or (rules.any_onset and not {*names[i:nucleus]} & {*rules.never_onset})
        )
        starts.append(next(clusters, start))

    parts = [names[start:end] for start, end in pairwise([*starts, len(names)])]
    stresses = [min((sounds[n].stress for n in run), key=_weakness) or 0 for run in runs]
    if all(sound.stress is None for sound in sounds) and rules.stress != "none":
        unreduced = [i for i, n in enumerate(nuclei) if "reduced" not in phones[names[n]].features]
        if rules.stress == "weight":
            stresses[_stress_by_weight(parts, pack)] = 1
        elif unreduced:
            stresses[_select(rules.stress, unreduced)] = 1
    return tuple(
        Syllable(part, stress, tone=syllable_tone([sounds[n] for n in run], pack))
        for part, stress, run in zip(parts, stresses, runs, strict=True)
    )


def syllable_tone(sounds: Sequence[Sound], pack: Pack) -> str:
    """Return the tone of the syllable that these sounds make."""
    tone = pack.tone
    if not tone:
        return ""
    features = [pack.phone_set.features(sound.phone) for sound in sounds]
    tones = (
        sound.tone or tone.of_unmarked_vowel * bool(own & _NUCLEUS)
        for sound, own in zip(sounds, features, strict=True)
    )
    is_voiced = any(own & {*_NUCLEUS, "nasal"} for own in features)
    return joined_tones(tones) or tone.unmarked * is_voiced


def toned_phones(syllable: Syllable, pack: Pack) -> list[str]:
    """Return a syllable's phones with its tone on the nucleus, as they would be typed."""
    phones = list(syllable.phones)
    if syllable.tone:
        features = list(map(pack.phone_set.features, phones))
        kinds = _NUCLEUS, {"nasal"}, {"sonorant"}
        at = next((n for kind in kinds for n, own in enumerate(features) if own & kind), 0)
        phones[at] = str(Sound(phones[at], None, syllable.tone))
    return phones


def word_symbols(word: Word, pack: Pack) -> list[str]:
    return [symbol for syllable in word.syllables for symbol in toned_phones(syllable, pack)]


def _weakness(stress: int | None) -> int:
    return stress or 3


def _nuclei(sounds: Pronunciation, pack: Pack) -> list[list[int]]:
    """Return the indexes of each nucleus. Where a syllable has one tone mark, vowels in a row
    are one nucleus until a second has a tone."""
    runs: list[list[int]] = []
    phones, joins = pack.phone_set.phones, pack.tone.per == "syllable"
    for index, sound in enumerate(sounds):
        if not (sound.tone or phones[sound.phone].is_nucleus):
            continue
        run = runs[-1] if joins and runs and runs[-1][-1] == index - 1 else []
        if run and not (sound.tone and any(sounds[n].tone for n in run)):
            run.append(index)
        else:
            runs.append([index])
    return runs


def _select(position: Position, among: Sequence[int]) -> int:
    if position == "second":
        return among[:2][-1]
    from_end = {"last": 1, "penultimate": 2, "antepenultimate": 3, "first": len(among)}[position]
    return among[-from_end:][0]


def _stress_by_weight(syllables: list[tuple[str, ...]], pack: Pack) -> int:
    """Return the last, or the first, syllable within the window that has two morae or more."""
    phones, rules = pack.phone_set.phones, pack.syllables
    morae = [0] * len(syllables)
    for number, syllable in enumerate(syllables):
        for phone in map(phones.__getitem__, syllable):
            is_double = bool(phone.features & {"long", "diphthong"})
            if phone.is_nucleus or morae[number]:
                morae[number] += 1 + is_double
            elif is_double and number:
                morae[number - 1] += 1  # The first half of a geminate closes the syllable before.
    morae[-1] -= {"counted": 0, "shortened": 1, "skipped": morae[-1]}[rules.final]
    order = range(len(syllables))[:: 1 if rules.heavy == "first" else -1][: rules.window]
    return next((n for n in order if morae[n] > 1), _select(rules.all_light, sorted(order)))
