"""Making the script: choosing sentences, and adding isolated words and nonsense prompts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from voicewright.errors import VoicewrightError
from voicewright.project.project import Project
from voicewright.project.script import Mark, Script, Sentence, SentenceKind
from voicewright.prompts.cover import Cover
from voicewright.prompts.goal import Goal, SelectionOutcome
from voicewright.prompts.selection import Selection, select
from voicewright.prompts.sentences import wording
from voicewright.prompts.spoken import PHONES_PER_S, Phonetiser, Spoken
from voicewright.prompts.templates import expand
from voicewright.prompts.units import Units
from voicewright.prompts.words import isolated_words
from voicewright.workflow.prompts.coverage import Size, planned
from voicewright.workflow.prompts.pool import TEMPLATES, Done, phonetiser_of, pronounce_all
from voicewright.workflow.state.settings import load_settings, save_settings

_NO_TEXT = "There are no sentences to choose from. Import a text first."


@dataclass(frozen=True)
class _Choice:
    """The sentences that may be chosen, and the prompts that stay whatever is."""

    units: Units
    candidates: list[Sentence]
    offered: list[Spoken]
    loose: list[Sentence]
    staying: list[Spoken]
    counted: list[Spoken]

    def select(self, goal: Goal) -> Selection:
        cover = _cover(self.units, self.offered, self.counted, goal.at_least)
        budget = 60 * PHONES_PER_S * (goal.minutes or np.inf) - sum(s.phones for s in self.staying)
        return select(cover, goal.method, np.floor(budget), fill=goal.fill)


def _cover(units: Units, offered: Sequence[Spoken], held: Sequence[Spoken], at_least: int) -> Cover:
    costs = [spoken.phones for spoken in offered]
    return Cover.of(map(units.of, offered), costs, units.counts(held), at_least)


def _choice(project: Project, goal: Goal, done: Done) -> _Choice:
    say, script = phonetiser_of(project), Script(project)
    units = Units(say.front_end.pack, goal.unit, goal.stress)
    sentences, attempted = script.sentences(), script.attempted()
    if not sentences:
        raise VoicewrightError(_NO_TEXT)
    free = [
        s
        for s in sentences
        if s.kind is SentenceKind.SENTENCE and s.mark is Mark.NONE and s.name not in attempted
    ]
    spoken = pronounce_all(say, [sentence.text for sentence in free], done)
    fit = [
        (sentence, said)
        for sentence, said in zip(free, spoken, strict=True)
        if said.readable and not (goal.skip_flagged and (said.too_long or said.guessed))
    ]
    loose = [sentence for sentence in free if sentence.name]
    names = {sentence.name for sentence in loose}
    staying = [entry for entry in planned(project) if entry.name not in names]
    # Real sentences are easier to read, so nonsense that is yet to be recorded displaces none.
    nonsense = {s.name for s in sentences if s.kind is SentenceKind.NONSENSE} - attempted
    return _Choice(
        units,
        [sentence for sentence, _ in fit],
        [said for _, said in fit],
        loose,
        [say(entry.prompt.text) for entry in staying],
        [say(entry.prompt.text) for entry in staying if entry.name not in nonsense],
    )


def choose(project: Project, goal: Goal, done: Done) -> SelectionOutcome:
    """Choose the script anew. Prompts that are pinned, have a take or were imported stay."""
    choice = _choice(project, goal, lambda share: done(0.3 * share))
    selection, script = choice.select(goal), Script(project)
    chosen = {choice.candidates[number].id for number in selection.chosen}
    outcome = SelectionOutcome(chosen=len(chosen), gap=selection.gap, cut_short=selection.cut_short)
    with project.transaction():
        # What the user pinned or excluded while this was at work holds.
        marked = {sentence.id for sentence in script.sentences() if sentence.mark}
        for number in {sentence.id for sentence in choice.loose} - chosen - marked:
            script.withdraw(number)
        for number in sorted(chosen - marked):
            script.enlist(number)
        save_settings(project, goal)
        save_settings(project, outcome)
    return outcome


def compare_targets(project: Project, goal: Goal, done: Done) -> dict[int, Size]:
    """Return the size of the script for each target from 1 to 4, and change nothing."""
    choice, sizes = _choice(project, goal, lambda share: done(0.2 * share)), {}
    for at_least in range(1, 5):
        trial = goal.model_copy(update={"at_least": at_least, "minutes": None})
        chosen = [choice.offered[number] for number in choice.select(trial).chosen]
        sizes[at_least] = Size.of([*choice.staying, *chosen])
        done(0.2 + 0.2 * at_least)
    return sizes


def add_words(project: Project, count: int) -> int:
    """Put the text's `count` most useful words into the script; return how many are new."""
    texts = [s.text for s in Script(project).sentences() if s.kind is SentenceKind.SENTENCE]
    if not texts:
        raise VoicewrightError(_NO_TEXT)
    say = phonetiser_of(project)
    return _enlist(project, say, isolated_words(texts, count, say), SentenceKind.WORD)


def add_nonsense(project: Project, templates: str, done: Done, *, everything: bool) -> int:
    """Add the fewest prompts that fill the script's gaps, or `everything`; count the new ones."""
    texts, say, goal = expand(templates), phonetiser_of(project), load_settings(project, Goal)
    project.put_setting(TEMPLATES, templates)
    spoken = pronounce_all(say, texts, done)
    excluded = {s.text for s in Script(project).sentences() if s.mark is Mark.EXCLUDED}
    if not any(said.readable for said in spoken):
        raise VoicewrightError(
            f"“{texts[0]}” and the other prompts from the templates cannot be read as "
            f"{say.front_end.pack.name}. Write the templates in its own letters."
        )
    texts = [text for text in texts if say(text).readable and text not in excluded]
    if not everything:
        held = [say(entry.prompt.text) for entry in planned(project)]
        present = {prompt.text for prompt in project.corpus.prompts()}
        texts = [text for text in texts if text not in present]
        units = Units(say.front_end.pack, goal.unit, goal.stress)
        cover = _cover(units, list(map(say, texts)), held, goal.at_least)
        texts = [texts[number] for number in sorted(select(cover, goal.method).chosen)]
    return _enlist(project, say, texts, SentenceKind.NONSENSE)


def _enlist(project: Project, say: Phonetiser, texts: Sequence[str], kind: SentenceKind) -> int:
    script, added = Script(project), 0
    with project.transaction():
        wordings, sentences = script.wordings(), {s.id: s for s in script.sentences()}
        for text in texts:
            key = wording(say.front_end.read(text))
            old = sentences.get(wordings.get(key, 0))
            if old is None or not (old.name or old.mark):
                script.enlist(old.id if old else script.add(text, key, kind))
                added += 1
                if old is not None and old.kind is not kind:
                    # As a mere sentence, the next choice would drop it.
                    script.put_mark([old.id], Mark.PINNED)
    return added
