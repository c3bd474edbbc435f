"""Plain-language descriptions of decision-tree questions, for users who do not know labels."""

import re
from typing import NamedTuple

from voicewright.language.contexts import NOTHING, label_name
from voicewright.language.pack import Pack
from voicewright.language.questions import phone_groups

_LISTED_PHONES = 9
_PHONES = {
    "C": "this phone",
    "L": "the previous phone",
    "R": "the next phone",
    "LL": "the phone before last",
    "RR": "the phone after next",
    "C-Syl_Vowel": "this syllable's vowel",
}
_UNITS = {"C": "this {}", "L": "the previous {}", "R": "the next {}"}
_SYLLABLES = {
    "C": "this syllable",
    "L": "the previous syllable",
    "R": "the next syllable",
    "LL": "the syllable before last",
    "RR": "the syllable after next",
}
_TONES = {
    "FALL": "Does the phrase end in a fall, as a statement does?",
    "GOING_ON": "Does the phrase end as if going on, as at a comma?",
    "RISE": "Does the phrase end in a rise, as a question does?",
    "NONE": "Does the phrase end without punctuation?",
}
_WORD_CLASSES = {
    "content": "a content word",
    "det": "a determiner",
    "prep": "a preposition",
    "post": "a postposition",
    "conj": "a conjunction",
    "aux": "an auxiliary",
    "modal": "a modal",
    "pron": "a pronoun",
    "poss": "a possessive",
    "wh": "a question word",
}
_NOUNS = {
    "Phone": "phone",
    "Syl": "syllable",
    "Word": "word",
    "Phrase": "phrase",
    "Utterance": "sentence",
}
_MARKED = {
    "Stress": "stressed syllable",
    "Accent": "accented syllable",
    "Content_Word": "content word",
}


class QuestionText(NamedTuple):
    """A sentence with placeholders, so that it and each of its `parts` can be translated."""

    template: str
    parts: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.template.format(*self.parts)


class QuestionDescriber:
    """Call it with a question's name to describe it. An unrecognised name is shown as it is."""

    def __init__(self, pack: Pack) -> None:
        self._groups = phone_groups(pack)

    def __call__(self, name: str) -> QuestionText:
        text = _describe_tone(name) or _describe_category(name) or _describe_count(name)
        text = text or self._describe_phone(name)
        return text or QuestionText("{}?", (name,))

    def _describe_phone(self, name: str) -> QuestionText | None:
        match = re.fullmatch(r"(C-Syl_Vowel|C|LL?|RR?)-([^=]+)", name)
        if not match:
            return None
        subject, group = _PHONES[match[1]], match[2]
        if group == "Nothing":
            return QuestionText("Would {} lie outside the sentence?", (subject,))
        if group == "Pause":
            return QuestionText("Is {} a pause?", (subject,))
        if group not in self._groups:
            return QuestionText("Is {} in the class “{}”?", (subject, group.replace("_", " ")))
        members = sorted(self._groups[group])
        if len(members) == 1 or group in map(label_name, members):
            return QuestionText("Is {} “{}”?", (subject, members[0]))
        words = [word for word in group.lower().split("_") if not word.isdecimal()]
        words.sort(key=lambda word: word in {"vowel", "consonant"})
        kind = " ".join(words if {"vowel", "consonant"} & set(words) else [*words, "sound"])
        kind = f"{'an' if kind[0] in 'aeiou' else 'a'} {kind}"
        if len(members) > _LISTED_PHONES:
            return QuestionText("Is {} {}?", (subject, kind))
        return QuestionText("Is {} {} ({})?", (subject, kind, " ".join(members)))


def _describe_tone(name: str) -> QuestionText | None:
    if name == "C-Syl_Tone_Sequence":
        return QuestionText("Does this syllable have more than one tone?")
    if name == "C-Syl_Tone_Downstep":
        return QuestionText("Does this syllable follow a downstep?")
    match = re.fullmatch(r"(C|LL?|RR?)-Syl_Tone_(Start|End)(==|-)(\w+)", name)
    if not match:
        return None
    subject, verb, value = _SYLLABLES[match[1]], match[2].lower(), match[4]
    if match[3] == "-":
        kind = "pitch" if value in {"High", "Low"} else "tone"
        return QuestionText("Does {} {} with {}?", (subject, verb, f"a {value.lower()} {kind}"))
    if value == NOTHING:
        return QuestionText("Is {} without a tone, or absent?", (subject,))
    return QuestionText("Does {} {} with the tone “{}”?", (subject, verb, value))


def _describe_category(name: str) -> QuestionText | None:
    if match := re.fullmatch(r"([CLR])-Syl_(Stress|Accent)", name):
        template = "Is {} stressed?" if match[2] == "Stress" else "Is {} accented?"
        return QuestionText(template, (_UNITS[match[1]].format("syllable"),))
    if match := re.fullmatch(r"([CLR])-Word_Class==(.+)", name):
        kind = _WORD_CLASSES.get(match[2], f"in the class “{match[2]}”")
        return QuestionText("Is {} {}?", (_UNITS[match[1]].format("word"), kind))
    if name == "C-Syl_No_Vowel":
        return QuestionText("Does this syllable lack a vowel?")
    tone = _TONES.get(name.removeprefix("Phrase_Tone=="))
    return QuestionText(tone) if tone else None


def _describe_count(name: str) -> QuestionText | None:
    match = re.fullmatch(r"(.+)([<=])=(\d+)", name)
    if not match:
        return None
    field, count = match[1], int(match[3])
    exact, noun, mark = match[2] == "=", f"({'|'.join(_NOUNS)})", f"({'|'.join(_MARKED)})"

    def amount(thing: str) -> str:
        if not count:
            return f"no {thing}"
        return f"{'exactly' if exact else 'at most'} {count} {thing}{'s' * (count > 1)}"

    if matched := re.fullmatch(rf"{noun}_in_{noun}_(Forward|Backward)", field):
        end, edge = ("first", "start") if matched[3] == "Forward" else ("last", "end")
        place = f"the {end}" if count == 1 else f"among the {end} {count}"
        if count == 0 or (exact and count > 1):
            place = f"number {count} from the {edge}"
        return QuestionText(
            "Is this {} {} in its {}?", (_NOUNS[matched[1]], place, _NOUNS[matched[2]])
        )
    if matched := re.fullmatch(rf"(?:([CLR])-)?{noun}_{noun}s", field):
        whole = _UNITS[matched[1] or "C"].format(_NOUNS[matched[2]])
        return QuestionText("Does {} have {}?", (whole, amount(_NOUNS[matched[3]])))
    if matched := re.fullmatch(rf"{mark}e?s_(Before|After)_in_Phrase", field):
        side = "before this one" if matched[2] == "Before" else "after this one"
        return QuestionText("Does the phrase have {} {}?", (amount(_MARKED[matched[1]]), side))
    if matched := re.fullmatch(rf"{noun}s_(Since|Until)_{mark}", field):
        which = f"{'earlier' if matched[2] == 'Since' else 'later'} {_MARKED[matched[3]]}"
        if not count:
            return QuestionText("Does the phrase have no {}?", (which,))
        template = "Is the nearest {} {} away?" if exact else "Is the nearest {}, if any, {} away?"
        return QuestionText(template, (which, amount(_NOUNS[matched[1]])))
    return None
