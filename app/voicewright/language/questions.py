"""The questions that decision trees may ask, made from phone features and positions."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

from voicewright.language.contexts import (
    LAYOUT,
    NO_VOWEL,
    NOTHING,
    label_name,
    layout_of,
)
from voicewright.language.pack import Pack
from voicewright.language.utterance import Tone

# The phone itself comes first: of two questions that split alike, a tree takes the earlier.
_PHONE_FIELDS = {"p3": "C", "p2": "L", "p4": "R", "p1": "LL", "p5": "RR"}
_FLAGS = {
    "b1": "C-Syl_Stress",
    "b2": "C-Syl_Accent",
    "a1": "L-Syl_Stress",
    "a2": "L-Syl_Accent",
    "c1": "R-Syl_Stress",
    "c2": "R-Syl_Accent",
}
_TONE_FIELDS = {
    "k1": "C-Syl_Tone_Start",
    "k2": "C-Syl_Tone_End",
    "l2": "L-Syl_Tone_End",
    "m1": "R-Syl_Tone_Start",
    "l1": "LL-Syl_Tone_End",
    "m2": "RR-Syl_Tone_Start",
}
_WORD_CLASSES = {"e1": "C-Word_Class", "d1": "L-Word_Class", "f1": "R-Word_Class"}
# Each counted field, with its name and the highest count that is asked about.
_COUNTS = {
    "p6": ("Phone_in_Syl_Forward", 5),
    "p7": ("Phone_in_Syl_Backward", 5),
    "b7": ("Syl_in_Phrase_Backward", 14),
    "b6": ("Syl_in_Phrase_Forward", 14),
    "b5": ("Syl_in_Word_Backward", 5),
    "b4": ("Syl_in_Word_Forward", 5),
    "b3": ("C-Syl_Phones", 5),
    "a3": ("L-Syl_Phones", 5),
    "c3": ("R-Syl_Phones", 5),
    "b8": ("Stresses_Before_in_Phrase", 7),
    "b9": ("Stresses_After_in_Phrase", 7),
    "b10": ("Accents_Before_in_Phrase", 5),
    "b11": ("Accents_After_in_Phrase", 5),
    "b12": ("Syls_Since_Stress", 4),
    "b13": ("Syls_Until_Stress", 4),
    "b14": ("Syls_Since_Accent", 6),
    "b15": ("Syls_Until_Accent", 6),
    "e2": ("C-Word_Syls", 5),
    "d2": ("L-Word_Syls", 4),
    "f2": ("R-Word_Syls", 4),
    "e3": ("Word_in_Phrase_Forward", 9),
    "e4": ("Word_in_Phrase_Backward", 9),
    "e5": ("Content_Words_Before_in_Phrase", 5),
    "e6": ("Content_Words_After_in_Phrase", 5),
    "e7": ("Words_Since_Content_Word", 3),
    "e8": ("Words_Until_Content_Word", 3),
    "h1": ("C-Phrase_Syls", 16),
    "h2": ("C-Phrase_Words", 10),
    "g1": ("L-Phrase_Syls", 8),
    "g2": ("L-Phrase_Words", 4),
    "i1": ("R-Phrase_Syls", 8),
    "i2": ("R-Phrase_Words", 4),
    "h3": ("Phrase_in_Utterance_Forward", 3),
    "h4": ("Phrase_in_Utterance_Backward", 3),
}
_UTTERANCE_COUNTS = {
    "j1": ("Utterance_Syls", 24),
    "j2": ("Utterance_Words", 12),
    "j3": ("Utterance_Phrases", 3),
}


class Question(NamedTuple):
    name: str
    patterns: tuple[str, ...]


def context_questions(pack: Pack, borrowed: Mapping[str, str] | None = None) -> list[Question]:
    """Return every question about a phone's context.

    `borrowed` maps untrained phones to substitutes. Such a phone gets the same answers as its
    substitute, so any engine that reads the trees gives it the substitute's models.
    """
    borrowed = borrowed or {}
    nuclei = {name for name, phone in pack.phone_set.phones.items() if phone.is_nucleus}
    all_phones = [*pack.phone_set.phones, pack.pause, *pack.other_pauses]
    questions = []
    for name, members in phone_groups(pack).items():
        values = [label_name(p) for p in all_phones if borrowed.get(p, p) in members]
        if values:
            questions += [_question(f"{s}-{name}", f, values) for f, s in _PHONE_FIELDS.items()]
            if members <= nuclei:
                questions.append(_question(f"C-Syl_Vowel-{name}", "b16", values))
    order = list(_PHONE_FIELDS.values())
    questions.sort(key=lambda question: order.index(question.name.partition("-")[0]))
    neighbours = [(f, side) for f, side in _PHONE_FIELDS.items() if f != "p3"]
    questions += [_question(f"{side}-Nothing", f, [NOTHING]) for f, side in neighbours]
    questions.append(_question("C-Syl_No_Vowel", "b16", [NO_VOWEL]))
    questions += [_question(name, field, [1]) for field, name in _FLAGS.items()]
    for field, name in _WORD_CLASSES.items():
        for word_class in ("content", *pack.function_words):
            questions.append(_question(f"{name}=={word_class}", field, [word_class]))
    questions += [_question(f"Phrase_Tone=={tone.name}", "h5", [tone]) for tone in Tone]
    counts = _count_questions(_COUNTS)
    return [*questions, *tone_questions(pack), *counts, *utterance_questions(pack)]


def tone_questions(pack: Pack) -> list[Question]:
    """Return the questions about lexical tone: each tone alone, and those of a like pitch."""
    if not pack.tone:
        return []
    layout, questions = layout_of(pack), []
    for field, name in _TONE_FIELDS.items():
        groups = _tone_groups(pack.tone.pitches, 0 if name.endswith("Start") else -1)
        questions += [_question(name + key, field, tones, layout) for key, tones in groups.items()]
    return [
        *questions,
        _question("C-Syl_Tone_Sequence", "n1", range(2, 7), layout),
        _question("C-Syl_Tone_Downstep", "n2", [1], layout),
    ]


def own_tone_questions(pack: Pack) -> list[Question]:
    return [question for question in tone_questions(pack) if question.name.startswith("C-")]


def _tone_groups(pitches: Mapping[str, str], end: int) -> dict[str, list[str]]:
    """Return sets of tones by the end of a question's name. `end` indexes a tone's pitch."""
    groups = {f"=={name}": [name] for name in (*pitches, NOTHING)}
    known = {name: pitch for name, pitch in pitches.items() if pitch}
    for kind, members in {
        "High": [name for name, pitch in known.items() if pitch[end] > "3"],
        "Low": [name for name, pitch in known.items() if pitch[end] < "3"],
        "Rising": [name for name, pitch in known.items() if pitch[-1] > pitch[0]],
        "Falling": [name for name, pitch in known.items() if pitch[-1] < pitch[0]],
        "Level": [name for name, pitch in known.items() if len(set(pitch)) == 1],
    }.items():
        if members and members not in groups.values():
            groups[f"-{kind}"] = members
    return groups


def utterance_questions(pack: Pack) -> list[Question]:
    """Return the questions whose answer is the same for every phone of an utterance."""
    return list(_count_questions(_UTTERANCE_COUNTS, layout_of(pack)))


def pause_question(pack: Pack) -> Question:
    return _question("C-Pause", "p3", [label_name(pack.pause)])


def phone_groups(pack: Pack) -> dict[str, frozenset[str]]:
    """Return, by name, each distinct set of phones: the pack's own groups, those that share one or
    two features, and each phone alone."""
    phones = pack.phone_set.phones
    having: dict[str, frozenset[str]] = {
        feature: frozenset(name for name, phone in phones.items() if feature in phone.features)
        for feature in sorted({feature for phone in phones.values() for feature in phone.features})
    }
    candidates = [(name, frozenset(members)) for name, members in pack.groups.items()]
    candidates.insert(0, ("Pause", frozenset([pack.pause, *pack.other_pauses])))
    shared = [(name.title(), members) for name, members in having.items()]
    shared += [(f"{a}_{b}".title(), having[a] & having[b]) for a, b in combinations(having, 2)]
    candidates += [(name, members) for name, members in shared if len(members) > 1]
    candidates += [(label_name(name), frozenset([name])) for name in phones]
    groups: dict[str, frozenset[str]] = {}
    for name, members in candidates:
        if members not in groups.values():
            plain = re.sub(r"[^A-Za-z0-9_-]", "_", name)
            groups[f"{plain}_{len(groups)}" if plain in groups else plain] = members
    return groups


def question_file(questions: Iterable[Question]) -> str:
    """Return the questions as HHEd reads them."""
    return "".join(f'QS "{name}" {{{",".join(patterns)}}}\n' for name, patterns in questions)


def _count_questions(
    fields: Mapping[str, tuple[str, int]], layout: str = LAYOUT
) -> Iterator[Question]:
    for field, (name, highest) in fields.items():
        for count in range(highest + 1):
            yield _question(f"{name}<={count}", field, range(count + 1), layout)
            if 1 <= count <= 3:
                yield _question(f"{name}=={count}", field, [count], layout)


def _question(name: str, field: str, values: Iterable[object], layout: str = LAYOUT) -> Question:
    """Match a field's values by wildcards. The pair of separators around each field is unique."""
    before, after = layout.split(f"{{{field}}}")
    left, right = before.rpartition("}")[2], after.partition("{")[0]
    return Question(name, tuple(f"{left and '*'}{left}{v}{right}{right and '*'}" for v in values))
