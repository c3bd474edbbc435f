"""Adding to the script the prompts that give a voice more of what it lacks."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from voicewright.errors import VoicewrightError
from voicewright.formats.text import tidy
from voicewright.project.project import Project
from voicewright.project.script import Mark, Script, SentenceKind
from voicewright.prompts.sentences import wording
from voicewright.prompts.spoken import Phonetiser, Spoken
from voicewright.prompts.units import Unit
from voicewright.workflow.prompts.pool import phonetiser_of, pronounce_all

_EACH = 3
_WORDS_TRIED = 40


def queue_prompts(project: Project, units: Sequence[Unit], heard_in: str = "") -> list[str]:
    """See that prompts with three more of each unit, a run of phones, are waiting to be recorded.

    Sentences of the pool come first, then the text that the fault was `heard_in`, then words of
    the lexicon. The prompts are pinned, so that choosing the script again keeps them. Return the
    texts that were added; there are none if enough were waiting already.
    """
    say, script = phonetiser_of(project), Script(project)
    lacking = Counter(dict.fromkeys(map(tuple, units), _EACH))
    prompts, sentences = project.corpus.prompts(), script.sentences()
    waiting = [p.text for p in prompts if not p.take and _holds(say(p.text), lacking)]
    for text in waiting:
        lacking -= _holds(say(text), lacking)
    taken = {p.text for p in prompts} | {s.text for s in sentences if s.mark is Mark.EXCLUDED}
    pool = [s.text for s in sentences if not s.name]
    pronounce_all(say, pool)
    chosen: dict[str, SentenceKind] = {}
    for kind, texts in (
        (SentenceKind.SENTENCE, pool),
        (SentenceKind.SENTENCE, [tidy(heard_in)]),
        (SentenceKind.WORD, _words_with(say, lacking)),
    ):
        offers = {text: say(text) for text in texts if text not in taken and text not in chosen}
        chosen |= dict.fromkeys(_covering(offers, lacking), kind)
    added = []
    with project.transaction():
        wordings, now = script.wordings(), {s.id: s for s in script.sentences()}
        for text, kind in chosen.items():
            key = wording(say.front_end.read(text))
            if key not in wordings:
                wordings[key] = script.add(text, key, kind)
            elif (old := now.get(wordings[key])) is None or old.name or old.mark:
                continue
            script.put_mark([wordings[key]], Mark.PINNED)
            added.append(text)
    if not added and not waiting:
        listed = ", ".join(f"“{' '.join(unit)}”" for unit in units)
        raise VoicewrightError(
            f"No unrecorded sentence or word holds {listed}. Import more text on the Prompts page."
        )
    return added


def _run(phones: Sequence[str]) -> str:
    return f" {' '.join(phones)} "


def _holds(spoken: Spoken, lacking: Counter[Unit]) -> Counter[Unit]:
    if not spoken.readable:
        return Counter()
    said = _run([phone for syllable in spoken.syllables for phone in syllable.phones])
    return Counter({unit: said.count(_run(unit)) for unit in lacking}) & lacking


def _covering(offers: dict[str, Spoken], lacking: Counter[Unit]) -> Iterator[str]:
    """Yield the texts that give the most, and take what they give from `lacking`."""

    def merit(text: str) -> tuple[bool, int]:
        spoken = offers[text]
        return not (spoken.guessed or spoken.too_long), _holds(spoken, lacking).total()

    while offers := {text: said for text, said in offers.items() if _holds(said, lacking)}:
        best = max(offers, key=merit)
        lacking -= _holds(offers.pop(best), lacking)
        yield best


def _words_with(say: Phonetiser, lacking: Counter[Unit]) -> Iterator[str]:
    """A lexicon does not say which words are in common use, but those have many derived forms."""
    if not lacking:
        return
    pronouncer, pause = say.front_end.pronouncer, say.front_end.pack.pause
    phone_of = cache(lambda symbol: pronouncer.parse(symbol)[0].phone)
    entries = {
        word: _run([pause, *map(phone_of, symbols.split()), pause])
        for lexicon in (pronouncer.shipped, pronouncer.own)
        for word, symbols in reversed(list(lexicon))
    }
    ordered = sorted(entries)

    def derived(word: str) -> tuple[bool, int]:
        forms = bisect_left(ordered, f"{word}\U0010ffff") - bisect_left(ordered, word)
        return len(word) > 4, forms

    for run in map(_run, list(lacking)):
        holding = [word for word in ordered if run in entries[word]]
        yield from sorted(holding, key=derived, reverse=True)[:_WORDS_TRIED]
