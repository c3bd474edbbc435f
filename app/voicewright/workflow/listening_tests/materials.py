"""Choosing what a test's voices say."""

import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import regex

from voicewright.errors import FileError, VoicewrightError
from voicewright.evaluation.listening_tests.design import Material
from voicewright.formats.prose import read_paragraphs
from voicewright.formats.text import Decoder
from voicewright.formats.tiers import PHONES, find_tier
from voicewright.formats.voice_folder import StoredVoice
from voicewright.project.corpus import Take
from voicewright.project.project import Project
from voicewright.project.script import Script
from voicewright.prompts.sentences import split
from voicewright.prompts.templates import TemplateError
from voicewright.prompts.unpredictable import draft_frames, shipped_frames, unpredictable_sentences
from voicewright.prompts.words import WORD, probe_words, word_counts
from voicewright.workflow.listening_tests.request import TEMPLATES, DesignRequest
from voicewright.workflow.prompts.pool import phonetiser_of, pool_texts
from voicewright.workflow.state.status import PromptStatus, project_status

_SENTENCE_WORDS = range(4, 21)
_SENTENCE_S, _REFERENCE_TAKES = (1.0, 10.0), 3
_LATIN = regex.compile(r"\p{Latin}{2}")
_NOT_LATIN = regex.compile(r"(?V1)[\p{L}--\p{Latin}--\p{Lm}]")


class ItemText(NamedTuple):
    """Something to say, perhaps in phones, with the speaker's take of it if there is one."""

    text: str
    take: Take | None = None
    is_phones: bool = False


def project_texts(project: Project) -> list[str]:
    texts, others = pool_texts(project), {s.name for s in Script(project).chosen_sentences()}
    return texts + [p.text for p in project.corpus.prompts() if p.text and p.name not in others]


def default_frames(project: Project) -> str:
    return shipped_frames(project.setting("language")) or draft_frames(project_texts(project))


def is_mixed(text: str) -> bool:
    return bool(_LATIN.search(text) and _NOT_LATIN.search(text))


class Materials:
    """Chooses each material's texts. `notes` collects remarks on the choices for the user."""

    def __init__(
        self,
        project: Project,
        request: DesignRequest,
        voices: Sequence[StoredVoice],
        rng: random.Random,
    ) -> None:
        self._project, self._request, self._voices, self._rng = project, request, voices, rng
        self._phonetise, self._status = phonetiser_of(project), project_status(project)
        self._takes = {entry.prompt.text: entry.prompt.take for entry in self._status.usable}
        self.notes: list[str] = []

    def of(self, material: Material, *, natural: bool) -> list[ItemText]:
        """Return the texts of one material. With `natural`, read text comes from the recordings."""
        request = self._request
        wanted = request.words if material is Material.WORDS else request.sentences
        if material is not Material.READ and not self._phonetise.front_end.has_spelling:
            raise VoicewrightError(
                "This project has no spelling, so only its recordings can be tested. Add a "
                "lexicon, or ask only for ratings and preferences of read text."
            )
        if path := dict(request.lists).get(material):
            texts = self._from_file(path, material, wanted)
        elif material is Material.READ:
            texts = self._read_sentences(natural)
        elif material is Material.UNPREDICTABLE:
            texts = list(map(ItemText, self._unpredictable()))
        elif material is Material.MIXED:
            texts = self._sample(filter(is_mixed, self._unrecorded), wanted)
        else:
            counts = word_counts(project_texts(self._project))
            texts = list(map(ItemText, probe_words(counts, wanted, self._phonetise)))
        noun = "words" if material is Material.WORDS else f"{material} sentences"
        if not texts:
            raise VoicewrightError(
                f"The project has no {noun} to test with. Give a file of them, or import more text "
                "on the Prompts page."
            )
        if len(texts) < wanted and not path:
            note = f"Of the {wanted} {noun} asked for, the project had {len(texts)}."
            if material is Material.READ and natural:
                note += " Only recordings that no voice learned from are fair beside the speaker."
            self.notes.append(note)
        return texts

    def references(self, used: Iterable[ItemText]) -> list[Take]:
        """Return a few short takes that introduce the speaker, avoiding the test's sentences."""
        taken = {text.take for text in used}
        takes = [e.prompt.take for e in self._status.usable if e.prompt.take]
        takes.sort(key=lambda take: (take in taken, abs(take.facts.duration_s - 3)))
        if not takes:
            raise VoicewrightError(
                "Speaker similarity needs recordings of the speaker. Import or record some."
            )
        return takes[:_REFERENCE_TAKES]

    @cached_property
    def _unrecorded(self) -> list[str]:
        texts = (text for text in project_texts(self._project) if text not in self._takes)
        return [text for text in dict.fromkeys(texts) if len(text.split()) in _SENTENCE_WORDS]

    def _sample(self, texts: Iterable[str], count: int) -> list[ItemText]:
        shuffled = list(texts)
        self._rng.shuffle(shuffled)
        return list(islice((ItemText(t) for t in shuffled if self._phonetise(t).readable), count))

    def _from_file(self, path: Path, material: Material, count: int) -> list[ItemText]:
        """Read a user's file. Sentences are taken from its top."""
        paragraphs = read_paragraphs(path, Decoder(self._request.encoding, self.notes.append))
        if material is not Material.WORDS:
            texts = [s for text in paragraphs for s in split(text, self._status.pack)]
        else:
            texts = self._words(paragraphs, count)
        texts, readable = list(dict.fromkeys(texts)), list[str]()
        has_spelling = self._phonetise.front_end.has_spelling
        for text in texts:
            if not has_spelling or self._phonetise(text).readable:
                readable.append(text)
            else:
                self.notes.append(f"“{text}” in {path.name} cannot be read, and was left out.")
            if len(readable) == count < len(texts):
                note = f"Of the {len(texts)} in {path.name}, the first {count} are used."
                self.notes.append(note)
                break
        if not readable:
            raise FileError(
                path,
                f"Nothing in it can be read as {self._status.pack.name}. Check its language and "
                "its encoding.",
            )
        # Only read text is compared with the speaker.
        takes = self._takes if material is Material.READ else {}
        return [ItemText(text, takes.get(text), not has_spelling) for text in readable]

    def _words(self, lines: Sequence[str], count: int) -> list[str]:
        """Choose test words. A short list is used whole, without any numbers beside its words. A
        longer one is assumed to be sorted by frequency, and is given Zipf counts to choose by."""
        entries = [WORD.findall(line) for line in lines]
        if any(len(entry) > 2 for entry in entries):
            return probe_words(word_counts(lines), count, self._phonetise)
        listed = list(dict.fromkeys(map(" ".join, entries)))
        if len(listed) <= count:
            return listed
        by_rank = Counter({word: len(listed) // rank for rank, word in enumerate(listed, 1)})
        return probe_words(by_rank, count, self._phonetise)

    def _read_sentences(self, natural: bool) -> list[ItemText]:
        """Choose sentences that no voice was trained on, unless there are none."""
        count, entries = self._request.sentences, list(self._status.usable)
        self._rng.shuffle(entries)
        held_out = [set(voice.report.held_out) for voice in self._voices if not voice.is_foreign]
        unseen = [entry for entry in entries if all(entry.name in names for names in held_out)]
        texts = list(islice(self._recorded(unseen), count))
        if not natural and self._phonetise.front_end.has_spelling:
            unmixed = (text for text in self._unrecorded if not is_mixed(text))
            texts += self._sample(unmixed, count - len(texts))
        if not texts and (texts := list(islice(self._recorded(entries), count))):
            self.notes.append(
                "No recording was held out from every voice, so the read sentences are ones that "
                "the voices learned from. That flatters them."
            )
        return texts

    def _recorded(self, entries: Iterable[PromptStatus]) -> Iterator[ItemText]:
        """Yield the recordings' texts, starting with those as long as a typical sentence."""
        shortest_s, longest_s = _SENTENCE_S
        seen = set()
        for entry in sorted(entries, key=lambda e: not shortest_s <= e.duration_s <= longest_s):
            text, take = entry.prompt.text, entry.prompt.take
            if take is None or text in seen or is_mixed(text) or entry.duration_s > 3 * longest_s:
                continue
            if text and self._phonetise.front_end.has_spelling and self._phonetise(text).readable:
                seen.add(text)
                yield ItemText(text, take)
            elif layer := entry.timing_layer:
                tier = find_tier(self._project.annotations.tiers(take.id, layer.author), PHONES)
                if tier and not layer.unclear:
                    labels = (i.label.strip() or self._status.pack.pause for i in tier.intervals)
                    yield ItemText(" ".join(labels), take, is_phones=True)

    def _unpredictable(self) -> list[str]:
        project = self._project
        templates = self._request.templates or project.setting(TEMPLATES) or default_frames(project)
        if not templates:
            raise VoicewrightError(
                "Unpredictable sentences need templates. Write some, or import text on the Prompts "
                "page to have them drafted."
            )
        sentences = unpredictable_sentences(templates, self._request.sentences, self._rng)
        for sentence in sentences:
            if not (spoken := self._phonetise(sentence)).readable:
                word = (*spoken.unreadable, sentence)[0]
                lines = (n for n, line in enumerate(templates.split("\n"), 1) if word in line)
                raise TemplateError(
                    f"“{word}” cannot be read as {self._status.pack.name}. Change it, or add it to "
                    "the lexicon.",
                    next(lines, None),
                )
        return sentences
