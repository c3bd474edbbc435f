"""What a recording should say, as an aligner takes it, and the aligner's answer as words."""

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

# How likely a pause is at either end of a recording, at punctuation, and between other words.
_AT_END, _AT_PUNCTUATION, _BETWEEN_WORDS = 0.9, 0.5, 0.002

# The word or pause that each alternative of a slot stands for, and the slot's probability.
Place = tuple[Sequence[Word | Pause], float]


@dataclass(frozen=True)
class AlignmentInput:
    entry: PromptStatus
    take: Take
    transcript: Transcript
    places: Sequence[Place]
    guessed: tuple[str, ...]


def script_of(project: Project, entry: PromptStatus, front_end: FrontEnd) -> AlignmentInput:
    take = entry.prompt.take
    assert take is not None
    places: list[Place]
    ends_s = None
    guessed: tuple[str, ...] = ()
    if entry.given is not None:
        tiers = project.annotations.tiers(take.id, entry.given.author)
        reading = front_end.read(entry.prompt.text) if front_end.has_spelling else None
        timed = from_tiers(tiers, front_end.pack, reading, keep_unclear=True)
        places = [([item], 1.0) for item in timed.utterance.items]
        ends_s = timed.edges_s[1:]
        if not entry.given.checked:
            places[0] = places[-1] = ([Pause()], _AT_END)
            ends_s = None
        elif timed.edges_s[1] == 0:
            places, ends_s = places[1:], ends_s[1:]
        if ends_s and ends_s[-2] > take.facts.duration_s - 0.01:
            places, ends_s = places[:-1], ends_s[:-1]
    elif not front_end.has_spelling:
        places = _from_phones(entry.prompt.text, front_end)
    else:
        reading = front_end.read(entry.prompt.text)
        places, guessed = places_of(reading, front_end), tuple(reading.guessed)
    slots = slots_of(places, front_end.pack.pause)
    return AlignmentInput(
        entry, take, Transcript(recording_of(entry.name, take), slots, ends_s), places, guessed
    )


def slots_of(places: Sequence[Place], pause: str) -> tuple[Slot, ...]:
    return tuple(
        Slot(tuple(item.phones if isinstance(item, Word) else (pause,) for item in items), chance)
        for items, chance in places
    )


def _from_phones(text: str, front_end: FrontEnd) -> list[Place]:
    """With no lexicon there is no spelling, so the text can only be phones."""
    try:
        items = [item for said in front_end.from_phones(text) for item in said.items[1:]]
    except UnknownPhoneError:
        items = []
    if not items:
        raise VoicewrightError("Nothing gives its phones. Import labels for it, or add a lexicon.")
    inner = [([item], 1.0 if isinstance(item, Word) else _AT_PUNCTUATION) for item in items[:-1]]
    return [([Pause()], _AT_END), *inner, ([Pause()], _AT_END)]


def places_of(reading: Reading, front_end: FrontEnd) -> list[Place]:
    # A stray sign is seldom spoken, but a word left out would spoil its neighbours' models.
    unread = [text for text in reading.unreadable if any(map(str.isalnum, text))]
    if unread:
        raise VoicewrightError(
            f"“{unread[0]}” in its text cannot be read. Spell it out, or add it to the lexicon."
        )
    if not reading.words:
        raise VoicewrightError("Its text has no words. Type what was said.")
    places: list[Place] = [([Pause()], _AT_END)]
    for word in reading.words:
        # Ways that differ only in stress sound alike to the aligner, so the first stands for all.
        ways: dict[tuple[str, ...], Word] = {}
        for pronunciation in word.pronunciations:
            said = front_end.word(word, pronunciation)
            ways.setdefault(said.phones, said)
        places.append((list(ways.values()), 1.0))
        places.append(([Pause()], _AT_PUNCTUATION if word.tone else _BETWEEN_WORDS))
    places[-1] = ([Pause()], _AT_END)
    return places


def as_timed(places: Sequence[Place], alignment: Alignment) -> TimedUtterance:
    items = [places[slot.slot][0][slot.alternative] for slot in alignment.slots]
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
    ways = (transcript.slots[slot.slot].alternatives[slot.alternative] for slot in alignment.slots)
    return [phone for way in ways for phone in way]
