"""A sentence's context fields in a graph, and the answers to a network's questions about them.

Each question asks whether one field has one of some values, so a table for each field gives the
answers. Only the fields that networks are asked about are computed.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_

import numpy as np

from voicewright.errors import VoicewrightError
from voicewright.language.contexts import NO_VOWEL, NOTHING, label_name, layout_of, tone_fields
from voicewright.workflow.export.piper.phrasing import TONES
from voicewright.workflow.export.piper.sounds import Sounds
from voicewright_backends.contracts import Question
from voicewright_backends.graph.builder import Tensor, concatenate, where
from voicewright_backends.graph.sequences import Runs, repeat, shifted
from voicewright_backends.voice.matching import QuestionMatcher

# No question tells counts apart beyond this.
_COUNTS = range(20)
_NO_FIELD = "\N{REPLACEMENT CHARACTER}"
# A field's index for each phone, and the values that it indexes.
_Field = tuple[Tensor, Sequence[object]]


@dataclass(frozen=True)
class Sentence:
    """The first two have a value for each sound; the next three for each syllable, as in
    `Syllables`; and the rest for each word, as in `Phraser`."""

    sounds: Tensor
    syllable_of: Tensor
    word_of: Tensor
    stress: Tensor
    toned: Tensor
    classes: Tensor
    tones: Tensor
    pauses: Tensor


def answers(
    sentence: Sentence, questions: Sequence[Question], sounds: Sounds, class_names: Sequence[str]
) -> Tensor:
    """Return (phones, questions) flags, with the sentence's pauses among the phones."""
    layout, matcher = layout_of(sounds.pack), QuestionMatcher(questions)
    blank = dict.fromkeys(re.findall(r"{(\w+)}", layout), _NO_FIELD)
    fields = _fields(sentence, sounds, class_names)
    for name in blank.keys() - fields:
        labels = [layout.format_map(blank | {name: value}) for value in (NOTHING, *_COUNTS)]
        if matcher.answers(labels).any():
            raise VoicewrightError(
                "This voice's network uses contexts that the export lacks. Build the voice again."
            )
    tables = (
        (index, matcher.answers([layout.format_map(blank | {name: value}) for value in values]))
        for name, (index, values) in fields.items()
    )
    return reduce(or_, (index.look_up(table) for index, table in tables if table.any()))


def _fields(sentence: Sentence, sounds: Sounds, class_names: Sequence[str]) -> dict[str, _Field]:
    syllable_of, word_of = sentence.syllable_of, sentence.word_of
    in_syllable, in_word = Runs.of(syllable_of), Runs.of(word_of)
    words = Runs(shifted(sentence.pauses, 1, True))
    in_phrase = Runs.of(words.owner[word_of])
    # A phrase of function words has its last counted as content.
    has_content = words.totals(sentence.classes.equals(0)) > 0
    classes = sentence.classes * (has_content | ~sentence.pauses)
    is_accented = sentence.stress.equals(1) & classes.equals(0)[word_of]
    is_vowel = sentence.sounds.look_up(sounds.having("vowel", "syllabic"))
    vowels = in_syllable.sums(sentence.sounds * (is_vowel & in_syllable.before(is_vowel).equals(0)))

    # A pause goes before the first sound, and after the last of each phrase.
    ends_phrase = in_syllable.backward.equals(0) & in_phrase.backward.equals(0)[syllable_of]
    at, ranks = repeat(ends_phrase.ints + 1)
    at, is_pause = concatenate([[0], at]), concatenate([[1], ranks]) > 0
    syllable = syllable_of[at]
    word, is_opening = word_of[syllable], at.indices.equals(0)

    def spoken(index: Tensor, values: Sequence[object], at_pause: object = NOTHING) -> _Field:
        return where(is_pause, len(values), index.ints), [*values, at_pause]

    def count(values: Tensor) -> _Field:
        return spoken(values.ints.minimum(_COUNTS[-1]), _COUNTS)

    def position(name: str, other: str, runs: Runs, index: Tensor) -> dict[str, _Field]:
        return {name: count(runs.forward[index] + 1), other: count(runs.backward[index] + 1)}

    def neighbour(index: Tensor) -> _Field:
        nobody = [len(class_names)]
        return concatenate([nobody, classes, nobody])[index + 1], [*class_names, 0]

    names, phrase = [label_name(sound.phone) for sound in sounds.all], words.owner[word]
    fields = {
        "p3": (sentence.sounds[at] * ~is_pause, names),
        **position("p6", "p7", in_syllable, at),
        "b1": count(sentence.stress[syllable] > 0),
        "b2": count(is_accented[syllable]),
        "b3": count(in_syllable.size[syllable]),
        **position("b4", "b5", in_word, syllable),
        **position("b6", "b7", in_phrase, syllable),
        "b10": count(in_phrase.before(is_accented)[syllable]),
        "b11": count(in_phrase.after(is_accented)[syllable]),
        "b16": spoken(vowels[syllable], [NO_VOWEL, *names[1:]]),
        "d1": neighbour(word - 1 + (is_pause & ~is_opening)),
        "e1": spoken(classes[word], class_names),
        "e2": count(in_word.size[word]),
        **position("e3", "e4", words, word),
        "f1": neighbour(word + ~is_opening),
        "h3": ((phrase + 1).minimum(_COUNTS[-1]), _COUNTS),
        "h4": ((words.count - phrase).minimum(_COUNTS[-1]), _COUNTS),
        "h5": (sentence.tones[sentence.pauses][phrase] * ~is_pause, TONES),
    }
    if tone := sounds.pack.tone:
        tones = ["", *(sound.tone or tone.unmarked for sound in sounds.all[1:])]
        rows = [tone_fields(one, [one] * 2, [one] * 2) for one in tones]
        bears = sentence.toned.look_up(np.array(list(map(bool, tones)))) | (vowels > 0)
        borne, number = concatenate([[0], sentence.toned[bears]]), bears.cumsum()
        before, after = in_phrase.before(bears), in_phrase.after(bears)
        toned = dict.fromkeys(("k1", "k2", "n1", "n2"), sentence.toned)
        for step, left, right in ((1, "l2", "m1"), (2, "l1", "m2")):
            toned[left] = borne[(number - bears.ints + 1 - step) * (before >= step)]
            toned[right] = borne[(number + step) * (after >= step)]
        for name, index in toned.items():
            fields[name] = spoken(index[syllable], [row[name] for row in rows], tone_fields()[name])
    return fields
