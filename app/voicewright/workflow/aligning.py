"""Aligning a project's recordings with their text."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from voicewright.errors import VoicewrightError
from voicewright.language.annotation import TimedUtterance, from_tiers, to_tiers
from voicewright.language.front_end import FrontEnd, Reading
from voicewright.language.phoneset import UnknownPhoneError
from voicewright.language.utterance import Pause, Utterance, Word
from voicewright.project.annotations import AUTOMATIC
from voicewright.project.corpus import Take, Verdict
from voicewright.project.project import Project
from voicewright.workflow.backends import aligner_for
from voicewright.workflow.engine import recording_of, workspace
from voicewright.workflow.languages import front_end_of
from voicewright.workflow.progress import Step, Tracker
from voicewright.workflow.status import Entry, Survey, survey
from voicewright_backends.contracts import Alignment, Slot, Transcript

# How likely a pause is at either end of a recording, at punctuation, and between other words.
_AT_END, _AT_PUNCTUATION, _BETWEEN_WORDS = 0.9, 0.5, 0.002
# A recording is taken not to match when its misfit is this far above the corpus's median, both
# in robust deviations and as a ratio.
_MISFIT_DEVIATIONS, _MISFIT_RATIO = 6.0, 2.0
_MISMATCH = (
    "The recording does not seem to say its text. Listen to it, then correct the text or record "
    "it again."
)


@dataclass(frozen=True)
class _Script:
    """A transcript, and the word or pause that each alternative of each slot stands for."""

    entry: Entry
    take: Take
    transcript: Transcript
    choices: Sequence[Sequence[Word | Pause]]
    guessed: tuple[str, ...]


def align(project: Project, track: Tracker) -> None:
    """Train the aligner on every usable recording and redo the automatic layer. Hold the lock."""
    track(Step.PRONOUNCE, 0)
    found = survey(project)
    entries = [entry for entry in found.entries if entry.inputs]
    if not entries:
        raise nothing_usable(found)
    front_end = front_end_of(project)
    scripts, verdicts = [], {}
    for done, entry in enumerate(entries, start=1):
        take = entry.prompt.take
        assert take is not None
        try:
            scripts.append(_script(project, entry, take, front_end))
        except UnknownPhoneError as error:
            verdicts[take.id] = Verdict(entry.inputs, f"{error} Correct its labels or the lexicon.")
        except VoicewrightError as error:
            verdicts[take.id] = Verdict(entry.inputs, str(error))
        track(Step.PRONOUNCE, done / len(entries))

    pause = front_end.pack.pause
    with workspace(project, track) as space:
        transcripts = [script.transcript for script in scripts]
        result = aligner_for(project).align(transcripts, pause=pause, workspace=space)
    limit = misfit_limit([alignment.misfit for alignment in result.alignments.values()])
    with project.transaction():
        for take_id, verdict in verdicts.items():
            project.annotations.drop_automatic(take_id)
            project.corpus.put_verdict(take_id, verdict)
        for script in scripts:
            entry, alignment = script.entry, result.alignments.get(script.entry.name)
            if alignment is None:
                project.annotations.drop_automatic(script.take.id)
                verdict = Verdict(entry.inputs, result.rejected[entry.name])
            else:
                tiers = to_tiers(_timed(script, alignment), pause)
                project.annotations.put(script.take.id, AUTOMATIC, tiers)
                doubted = alignment.misfit > limit and script.transcript.ends_s is None
                problem = _MISMATCH if doubted else ""
                verdict = Verdict(entry.inputs, problem, alignment.misfit, script.guessed)
            project.corpus.put_verdict(script.take.id, verdict)
    if not result.alignments:
        raise nothing_usable(survey(project))


def nothing_usable(found: Survey) -> VoicewrightError:
    if not found.set_aside:
        return VoicewrightError("The project has no recordings. Import some first.")
    listed = "".join(f"\n  {entry.name}: {entry.problem}" for entry in found.set_aside[:5])
    return VoicewrightError(f"No recording can be used: all were set aside. For instance:{listed}")


def misfit_limit(misfits: Sequence[float]) -> float:
    """Return the misfit above which a recording is set aside; too few give no basis for one."""
    if len(misfits) < 10:
        return np.inf
    median = float(np.median(misfits))
    deviation = 1.48 * float(np.median(np.abs(np.array(misfits) - median)))
    return max(median + _MISFIT_DEVIATIONS * deviation, _MISFIT_RATIO * median)


def timed_utterance(
    project: Project, entry: Entry, author: str, front_end: FrontEnd
) -> TimedUtterance:
    """Return one layer of an entry's annotation, with what it lacks filled in from the text."""
    assert entry.prompt.take is not None
    tiers = project.annotations.tiers(entry.prompt.take.id, author)
    needs_text = author != AUTOMATIC and front_end.has_spelling
    return from_tiers(
        tiers, front_end.pack, front_end.read(entry.prompt.text) if needs_text else None
    )


def _script(project: Project, entry: Entry, take: Take, front_end: FrontEnd) -> _Script:
    places: list[tuple[Sequence[Word | Pause], float]]
    ends_s = None
    guessed: tuple[str, ...] = ()
    if entry.given is not None:
        timed = timed_utterance(project, entry, entry.given.author, front_end)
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
        places, guessed = _from_text(reading, front_end), tuple(reading.guessed)
    pause = (front_end.pack.pause,)
    slots = tuple(
        Slot(tuple(item.phones if isinstance(item, Word) else pause for item in items), probability)
        for items, probability in places
    )
    transcript = Transcript(recording_of(entry.name, take), slots, ends_s)
    return _Script(entry, take, transcript, [items for items, _ in places], guessed)


def _from_phones(text: str, front_end: FrontEnd) -> list[tuple[Sequence[Word | Pause], float]]:
    """With no lexicon there is no spelling, so the text can only be phones."""
    try:
        items = [item for said in front_end.from_phones(text) for item in said.items[1:]]
    except UnknownPhoneError:
        items = []
    if not items:
        raise VoicewrightError("Nothing gives its phones. Import labels for it, or add a lexicon.")
    inner = [([item], 1.0 if isinstance(item, Word) else _AT_PUNCTUATION) for item in items[:-1]]
    return [([Pause()], _AT_END), *inner, ([Pause()], _AT_END)]


def _from_text(reading: Reading, front_end: FrontEnd) -> list[tuple[Sequence[Word | Pause], float]]:
    # A stray sign is seldom spoken, but a word left out would spoil its neighbours' models.
    unread = [text for text in reading.unreadable if any(map(str.isalnum, text))]
    if unread:
        raise VoicewrightError(
            f"“{unread[0]}” in its text cannot be read. Spell it out, or add it to the lexicon."
        )
    if not reading.words:
        raise VoicewrightError("Its text has no words. Type what was said.")
    places: list[tuple[Sequence[Word | Pause], float]] = [([Pause()], _AT_END)]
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


def _timed(script: _Script, alignment: Alignment) -> TimedUtterance:
    items = [script.choices[slot.slot][slot.alternative] for slot in alignment.slots]
    edges_s = [0.0, *(edge for slot in alignment.slots for edge in slot.edges_s[1:])]
    if isinstance(items[0], Word):
        items, edges_s = [Pause(), *items], [0.0, *edges_s]
    if isinstance(items[-1], Word):
        items, edges_s = [*items, Pause()], [*edges_s, edges_s[-1]]
    return TimedUtterance(Utterance(tuple(items)), tuple(edges_s))
