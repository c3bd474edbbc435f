"""The context questions that are the network's inputs, and those that units are chosen by."""

from collections.abc import Mapping

from voicewright.language.pack import Pack
from voicewright.language.questions import (
    Question,
    context_questions,
    own_tone_questions,
    phone_groups,
    tone_questions,
)

# Finer positions, and the lengths of the phrase and the utterance, are left out. The network would
# use them to memorise the training sentences (overfit), and then fail on isolated words.
_POSITIONS = {
    *("C-Syl_No_Vowel", "C-Syl_Stress", "C-Syl_Accent"),
    *(f"{side}-Word_Class==content" for side in "LR"),
    *(f"Accents_{side}_in_Phrase<={n}" for side in ("Before", "After") for n in (0, 1)),
    *(f"{count}<={n}" for count in ("C-Syl_Phones", "C-Word_Syls") for n in (1, 2, 3, 4)),
    *(
        question.format(direction)
        for direction in ("Forward", "Backward")
        for question in (
            *("Phone_in_Syl_{}==1", "Phone_in_Syl_{}==2", "Syl_in_Word_{}==1", "Syl_in_Word_{}==2"),
            *("Word_in_Phrase_{}==1", "Word_in_Phrase_{}==2", "Phrase_in_Utterance_{}==1"),
            *(f"Syl_in_Phrase_{{}}<={n}" for n in (1, 2, 4, 8)),
        )
    ),
}
_UNIT_POSITIONS = {
    *("C-Syl_Stress", "C-Syl_Accent", "C-Word_Class==content"),
    *(
        question.format(direction)
        for direction in ("Forward", "Backward")
        for question in ("Phone_in_Syl_{}==1", "Syl_in_Word_{}==1", "Syl_in_Phrase_{}<=1")
    ),
}


def network_questions(pack: Pack, borrowed: Mapping[str, str] | None = None) -> list[Question]:
    """Return the questions about the current phone and its position. They include its phonetic
    features, so that a rare phone benefits from the data of similar phones. They include the
    neighbouring syllables' tones, which lie at no fixed distance for the convolutions to find."""
    wanted = _POSITIONS | {f"C-{group}" for group in phone_groups(pack)}
    wanted |= {question.name for question in tone_questions(pack)}
    return [
        question
        for question in context_questions(pack, borrowed)
        if question.name in wanted or question.name.startswith(("C-Word_Class", "Phrase_Tone"))
    ]


def unit_questions(pack: Pack) -> list[Question]:
    """Return the questions of stress, tone and position that a unit should answer as its target."""
    wanted = _UNIT_POSITIONS | {question.name for question in own_tone_questions(pack)}
    return [
        question
        for question in context_questions(pack)
        if question.name in wanted or question.name.startswith("Phrase_Tone")
    ]
