"""The few questions that the neural voice asks about each phone."""

from collections.abc import Mapping

from voicewright.language.pack import Pack
from voicewright.language.questions import Question, context_questions, phone_groups

# Finer positions, and the lengths of the phrase and the utterance, are left out. The network would
# use them to know each training sentence by heart, and be lost on a single word.
_POSITIONS = {
    *("C-Syl_No_Vowel", "C-Syl_Stress", "C-Syl_Accent"),
    *(f"{side}-Word_Class==content" for side in "LR"),
    *(f"Accents_{side}_in_Phrase<={n}" for side in ("Before", "After") for n in (0, 1)),
    *(f"{count}<={n}" for count in ("C-Syl_Phones", "C-Word_Syls") for n in (1, 2, 3, 4)),
    *(
        question.format(way)
        for way in ("Forward", "Backward")
        for question in (
            *("Phone_in_Syl_{}==1", "Phone_in_Syl_{}==2", "Syl_in_Word_{}==1", "Syl_in_Word_{}==2"),
            *("Word_in_Phrase_{}==1", "Word_in_Phrase_{}==2", "Phrase_in_Utterance_{}==1"),
            *(f"Syl_in_Phrase_{{}}<={n}" for n in (1, 2, 4, 8)),
        )
    ),
}


def network_questions(pack: Pack, borrowed: Mapping[str, str] | None = None) -> list[Question]:
    """Return those about the phone itself and its place. Features come with the phone's name, so
    a rare phone starts from what the phones like it have taught."""
    wanted = _POSITIONS | {f"C-{group}" for group in phone_groups(pack)}
    return [
        question
        for question in context_questions(pack, borrowed)
        if question.name in wanted or question.name.startswith(("C-Word_Class", "Phrase_Tone"))
    ]
