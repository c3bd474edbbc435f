"""Converting a prompt's text or labels to an aligner's `Transcript`, and alignments to words."""

from collections.abc import Sequence
from dataclasses import dataclass

from voicewright.errors import VoicewrightError
from voicewright.language.annotation import TimedUtterance, from_tiers
from voicewright.language.front_end import FrontEnd, Reading
from voicewright.language.phoneset import UnknownPhoneError
from voicewright.language.utterance import Pause, Utterance, Word
from voicewright.project.corpus import Take
from voicewright.project.project import Project
from voicewright.workflow.runtime.workspace import recording_of
from voicewright.workflow.state.status import PromptStatus
from voicewright_backends.contracts import Alignment, Slot, Transcript

# The probability of a pause at either end of a recording, at punctuation, and between other words.
_AT_END, _AT_PUNCTUATION, _BETWEEN_WORDS = 0.9, 0.5, 0.002

# The word or pause that each alternative of a slot stands for, and the slot's probability.
SlotChoices = tuple[Sequence[Word | Pause], float]


@dataclass(frozen=True)
class AlignmentInput:
    """A take's transcript, its slots' words, and those whose pronunciation was `guessed`."""

    entry: PromptStatus
    take: Take
    transcript: Transcript
    choices: Sequence[SlotChoices]
    guessed: tuple[str, ...]


def alignment_input(project: Project, entry: PromptStatus, front_end: FrontEnd) -> AlignmentInput:
    """Build the transcript from the entry's given labels if it has any, or else from its text."""
    take = entry.prompt.take
    assert take is not None
    choices: list[SlotChoices]
    ends_s = None
    guessed: tuple[str, ...] = ()
    if entry.phone_layer is not None:
        tiers = project.annotations.tiers(take.id, entry.phone_layer.author)
        reading = front_end.read(entry.prompt.text) if front_end.has_spelling else None
        timed = from_tiers(tiers, front_end.pack, reading, keep_unclear=True)
        choices = [([item], 1.0) for item in timed.utterance.items]
        ends_s = timed.edges_s[1:]
        if not entry.phone_layer.checked:
            choices[0] = choices[-1] = ([Pause()], _AT_END)
            ends_s = None
        elif timed.edges_s[1] == 0:
            choices, ends_s = choices[1:], ends_s[1:]
        if ends_s and ends_s[-2] > take.facts.duration_s - 0.01:
            choices, ends_s = choices[:-1], ends_s[:-1]
    elif not front_end.has_spelling:
        choices = _from_phones(entry.prompt.text, front_end)
    else:
        reading = front_end.read(entry.prompt.text)
        choices, guessed = choices_of(reading, front_end), tuple(reading.guessed)
    slots = slots_of(choices, front_end.pack.pause)
    transcript = Transcript(recording_of(entry.name, take), slots, ends_s)
    return AlignmentInput(entry, take, transcript, choices, guessed)


def slots_of(choices: Sequence[SlotChoices], pause: str) -> tuple[Slot, ...]:
    return tuple(
        Slot(tuple(item.phones if isinstance(item, Word) else (pause,) for item in items), prior)
        for items, prior in choices
    )


def _from_phones(text: str, front_end: FrontEnd) -> list[SlotChoices]:
    """Read the text as phone symbols, for a language that has no lexicon or spelling rules."""
    try:
        items = [item for parsed in front_end.from_phones(text) for item in parsed.items[1:]]
    except UnknownPhoneError:
        items = []
    if not items:
        raise VoicewrightError("Nothing gives its phones. Import labels for it, or add a lexicon.")
    inner = [([item], 1.0 if isinstance(item, Word) else _AT_PUNCTUATION) for item in items[:-1]]
    return [([Pause()], _AT_END), *inner, ([Pause()], _AT_END)]


def choices_of(reading: Reading, front_end: FrontEnd) -> list[SlotChoices]:
    # A stray sign is seldom spoken, but a word left out would spoil its neighbours' models.
    unread = [text for text in reading.unreadable if any(map(str.isalnum, text))]
    if unread:
        raise VoicewrightError(
            f"“{unread[0]}” in its text cannot be read. Spell it out, or add it to the lexicon."
        )
    if not reading.words:
        raise VoicewrightError("Its text has no words. Type what was said.")
    choices: list[SlotChoices] = [([Pause()], _AT_END)]
    for word in reading.words:
        # The aligner ignores stress, so of pronunciations that differ only in it, keep the first.
        variants: dict[tuple[str, ...], Word] = {}
        for pronunciation in word.pronunciations:
            variant = front_end.word(word, pronunciation)
            variants.setdefault(variant.phones, variant)
        choices.append((list(variants.values()), 1.0))
        choices.append(([Pause()], _AT_PUNCTUATION if word.tone else _BETWEEN_WORDS))
    choices[-1] = ([Pause()], _AT_END)
    return choices


def as_timed(choices: Sequence[SlotChoices], alignment: Alignment) -> TimedUtterance:
    items = [choices[slot.slot][0][slot.alternative] for slot in alignment.slots]
    edges_s = edges_of(alignment)
    if isinstance(items[0], Word):
        items, edges_s = [Pause(), *items], [edges_s[0], *edges_s]
    if isinstance(items[-1], Word):
        items, edges_s = [*items, Pause()], [*edges_s, edges_s[-1]]
    return TimedUtterance(Utterance(tuple(items)), tuple(edges_s))


def edges_of(alignment: Alignment) -> list[float]:
    ends_s = (edge for slot in alignment.slots for edge in slot.edges_s[1:])
    return [alignment.slots[0].edges_s[0], *ends_s]


def phones_of(transcript: Transcript, alignment: Alignment) -> list[str]:
    chosen = (transcript.slots[s.slot].alternatives[s.alternative] for s in alignment.slots)
    return [phone for phones in chosen for phone in phones]
