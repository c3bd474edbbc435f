"""`language/syllables.py` in a graph: syllables by maximal onset, their stress and their tone."""

from dataclasses import dataclass

from voicewright.language.pack_sections import Position
from voicewright.workflow.export.piper.sounds import Sounds
from voicewright_backends.graph.builder import Tensor, where
from voicewright_backends.graph.sequences import (
    HashTable,
    Runs,
    hashes_of,
    latest,
    running,
    shifted,
    soonest,
    span_hashes,
)


@dataclass(frozen=True)
class Syllables:
    """`runs` cuts the sounds. For each syllable, `words` has its word, and `toned` its sound that
    has a tone, or else one that can take the unmarked tone, or else 0."""

    runs: Runs
    words: Tensor
    stress: Tensor
    toned: Tensor


def syllabify(ids: Tensor, owners: Tensor, sounds: Sounds) -> Syllables:
    """`ids` are the sounds of words end to end, and `owners` has the word of each."""
    pack, words = sounds.pack, Runs.of(owners)
    is_vowel = ids.look_up(sounds.having("vowel", "syllabic"))
    has_tone = ids.look_up(sounds.table(lambda sound: bool(sound.tone)))
    is_nucleus = heads = is_vowel | has_tone
    if pack.tone.per == "syllable":
        row = Runs(~(is_nucleus & shifted(is_nucleus, 1)) | words.forward.equals(0))
        heads = is_nucleus & (row.forward.equals(0) | (has_tone & (row.before(has_tone) > 0)))
    is_medial = (words.before(is_nucleus) > 0) & (words.after(is_nucleus) > 0) & ~is_nucleus
    is_onset = is_medial & _may_start_onset(
        ids, (soonest(is_nucleus) - ids.indices) * is_medial, sounds
    )
    onsets = running(is_onset)
    is_first = onsets[:-1].equals(onsets[shifted(latest(is_nucleus), 1, -1) + 1])
    may_start = is_onset | (heads & (words.before(is_nucleus) > 0))
    runs = Runs(words.forward.equals(0) | (may_start & is_first))

    marks = ids.look_up(sounds.table(lambda sound: -1 if sound.stress is None else sound.stress))
    primary, secondary = (runs.sums(is_nucleus & marks.equals(n)) > 0 for n in (1, 2))
    stress, in_word = where(primary, 1, secondary.ints * 2), Runs.of(owners[runs.first])
    if (rule := pack.syllables.stress) != "none":
        if rule == "weight":
            chosen = _by_weight(ids, is_vowel, runs, in_word, sounds)
        else:
            is_full = runs.sums(heads & ~ids.look_up(sounds.having("reduced"))) > 0
            chosen = _select(rule, is_full, in_word)
        is_unmarked = words.totals(marks >= 0).equals(0) & (words.totals(is_nucleus) > 0)
        stress = where(is_unmarked[runs.first], chosen.ints, stress)
    is_voiced = is_vowel | ids.look_up(sounds.having("nasal"))
    is_default = is_voiced & runs.before(is_voiced).equals(0) & runs.totals(has_tone).equals(0)
    return Syllables(runs, owners[runs.first], stress, runs.sums(ids * (has_tone | is_default)))


def _may_start_onset(ids: Tensor, sizes: Tensor, sounds: Sounds) -> Tensor:
    """Return whether the `sizes` consonants that start at each sound can be an onset."""
    rules = sounds.pack.syllables
    numbers = {sound.phone: n for n, sound in enumerate(sounds.all)}
    barred = running(ids.look_up(sounds.table(lambda sound: sound.phone in rules.never_onset)))
    is_free = barred[ids.indices + sizes].equals(barred[:-1])
    onsets = {tuple(numbers.get(name, 0) for name in onset.split()) for onset in rules.onsets}
    phones = ids.look_up(sounds.table(lambda sound: numbers[sound.phone]))
    longest = max(map(len, onsets), default=0)
    hashes = span_hashes(phones, ids.indices, sizes * (sizes <= longest))
    is_listed = HashTable(hashes_of(sorted(onsets))).find(hashes) > 0
    return (is_free & (sizes.equals(1) | rules.any_onset)) | (is_listed & (sizes > 1))


def _select(position: Position, among: Tensor, in_word: Runs) -> Tensor:
    """Flag the syllable of each word that is in this position among those flagged."""
    from_start = position in {"first", "second"}
    wanted = {"first": 0, "second": 1, "last": 0, "penultimate": 1, "antepenultimate": 2}[position]
    rank = in_word.before(among) if from_start else in_word.after(among)
    return among & rank.equals((in_word.totals(among) - 1).minimum(wanted))


def _by_weight(ids: Tensor, is_vowel: Tensor, runs: Runs, in_word: Runs, sounds: Sounds) -> Tensor:
    rules, is_double = sounds.pack.syllables, ids.look_up(sounds.having("long", "diphthong"))
    in_rhyme, is_last = is_vowel | (runs.before(is_vowel) > 0), in_word.backward.equals(0)
    geminates = shifted(runs.sums(is_double & ~in_rhyme), -1) * ~is_last
    morae = runs.sums((is_double.ints + 1) * in_rhyme) + geminates
    morae = where(
        is_last, (morae - int(rules.final == "shortened")) * int(rules.final != "skipped"), morae
    )
    distance = in_word.forward if rules.heavy == "first" else in_word.backward
    within = distance < (rules.window or 2**31)
    is_heavy = within & (morae > 1)
    has_heavy = in_word.totals(is_heavy) > 0
    return _select(rules.heavy, is_heavy, in_word) | (
        _select(rules.all_light, within, in_word) & ~has_heavy
    )
