"""From text, or typed phones, to utterances."""

import gzip
import io
import json
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import Self

from voicewright.errors import FileError
from voicewright.formats.files import read_bytes, write_whole
from voicewright.language.discovered import pronouncer_for
from voicewright.language.lexicon import Lexicon
from voicewright.language.normalise import Break, Token, normalise
from voicewright.language.pack import Pack
from voicewright.language.phoneset import Pronunciation
from voicewright.language.pronouncer import (
    Pronouncer,
    Source,
    Ways,
)
from voicewright.language.scripts.buckwalter import has_arabic
from voicewright.language.scripts.standard import without_vowel_marks
from voicewright.language.scripts.unknown import key_of
from voicewright.language.syllables import syllabify
from voicewright.language.typed_phones import phones_in
from voicewright.language.utterance import Pause, Tone, Utterance, Word

_FILE = "front-end.json.gz"
_LARGEST_FILE_BYTES = 500_000_000
_DAMAGE = OSError, EOFError, ValueError, KeyError, TypeError, AttributeError, RecursionError
_WORD_MARK = "|"
# Text without punctuation is cut here, so that memory is bounded and speech has room to breathe.
_LONGEST_SENTENCE_WORDS = 60
_LONGEST_PHRASE_PHONES = 400


@dataclass(frozen=True)
class ReadWord:
    """A word of a text with every way to say it. `tone` is set where punctuation follows."""

    text: str
    pronunciations: tuple[Pronunciation, ...]
    source: Source
    tone: Tone | None = None


@dataclass(frozen=True)
class Reading:
    """The words of a text, and the words, numbers and signs in it that cannot be said."""

    words: tuple[ReadWord, ...]
    unreadable: tuple[str, ...]

    @property
    def guessed(self) -> list[str]:
        return [word.text for word in self.words if word.source is Source.GUESS]


@dataclass(frozen=True)
class FrontEnd:
    """`habits` gives, for words with several pronunciations, the phones that the speaker uses."""

    pronouncer: Pronouncer
    habits: Mapping[str, str] = field(default_factory=dict)

    @property
    def pack(self) -> Pack:
        return self.pronouncer.pack

    @property
    def has_spelling(self) -> bool:
        return bool(self.pack.spelling.script or self.pronouncer.own or self.pronouncer.shipped)

    @property
    def awaits_discovery(self) -> bool:
        return self.pack.discovers and not self.pronouncer.shipped

    def read(self, text: str) -> Reading:
        words: list[ReadWord] = []
        unreadable = []
        opening = None
        for token in normalise(
            text, self.pack, is_listed=lambda w: bool(self.pronouncer.own.find(w))
        ):
            inside = words and not words[-1].tone
            ways, source = self._ways(
                token, words[-1].pronunciations[0][-1].phone if inside else ""
            )
            if ways:
                words.append(ReadWord(token.text, ways, source))
                opening = opening or token.text.lower()
            else:
                unreadable.append(token.text)
            if words and token.after:
                rises = token.after is Break.QUESTION and opening not in self.pack.question_words
                tone = (
                    Tone.GOING_ON
                    if token.after is Break.PHRASE
                    else Tone.RISE
                    if rises
                    else Tone.FALL
                )
                words[-1], opening = replace(words[-1], tone=tone), None
        if words and words[-1].tone is None:
            words[-1] = replace(words[-1], tone=Tone.FALL)
        return Reading(tuple(words), tuple(unreadable))

    def _ways(self, token: Token, before: str) -> Ways:
        if token.unreadable:
            return (), Source.GUESS
        if token.phones:
            return (self.pronouncer.parse(" ".join(token.phones)),), Source.RULE
        return self.pronouncer.pronounce(token.text, before)

    def word(self, word: ReadWord, pronunciation: Pronunciation) -> Word:
        pause = self.pack.pause
        sounds = tuple(sound for sound in pronunciation if sound.phone != pause)
        return Word(word.text, syllabify(sounds, self.pack), word.tone)

    def sentences(self, reading: Reading) -> Iterator[Utterance]:
        """Yield each sentence as it would be said, with a pause at each punctuation mark and
        beside each word that the pack gives one."""
        items: list[Word | Pause] = [Pause()]
        for word in reading.words:
            if key_of(word.text) in self.pack.pause_before and isinstance(items[-1], Word):
                items.append(Pause())
            items.append(self.word(word, self._usual(word)))
            ends = word.tone in {Tone.FALL, Tone.RISE} or len(items) > _LONGEST_SENTENCE_WORDS
            if word.tone or ends or key_of(word.text) in self.pack.pause_after:
                items.append(Pause())
            if ends or word is reading.words[-1]:
                yield Utterance(tuple(items))
                items = [Pause()]

    def _usual(self, word: ReadWord) -> Pronunciation:
        # At the end of a phrase a word has its full form, whatever the habit within one.
        habit = (
            None if word.tone or word.source is Source.USER else self.habits.get(word.text.lower())
        )
        habitual = (way for way in word.pronunciations if " ".join(s.phone for s in way) == habit)
        return next(habitual, word.pronunciations[0])

    def from_phones(self, text: str) -> Iterator[Utterance]:
        """Yield what phones separated by spaces say. `|` parts words, and pauses part phrases."""
        phone_set = self.pack.phone_set
        if _WORD_MARK not in phone_set.phones:
            text = text.replace(_WORD_MARK, f" {_WORD_MARK} ")
        items: list[Word | Pause] = [Pause()]

        def role(symbol: str) -> str:
            is_mark = symbol == _WORD_MARK and symbol not in phone_set.phones
            return "mark" if is_mark else "pause" if phone_set.is_pause(symbol) else "phone"

        # CISAMPA and the common labels may also be run together, a word at a time.
        typed = []
        for chunk in text.split():
            joined = phones_in(chunk, self.pack) if self.pack.spelling.latin != "own" else ()
            is_word = len(joined) > 1 and role(chunk) == "phone"
            typed += [_WORD_MARK, *joined, _WORD_MARK] if is_word else [chunk]
        for kind, symbols in groupby([*typed, phone_set.pause], role):
            if kind == "phone":
                items.append(Word("", syllabify(tuple(map(phone_set.sound, symbols)), self.pack)))
            elif kind == "pause" and isinstance(items[-1], Word):
                items[-1:] = [replace(items[-1], tone=Tone.GOING_ON), Pause()]
                if len(Utterance(tuple(items)).phones("")) > _LONGEST_PHRASE_PHONES:
                    yield Utterance(tuple(items))
                    items = [Pause()]
        if len(items) > 1 and isinstance(items[-2], Word):
            yield Utterance((*items[:-2], replace(items[-2], tone=Tone.FALL), Pause()))

    def save(self, folder: Path) -> None:
        """Write all that is needed to read text, so that a voice outlives its sources."""
        pronouncer = self.pronouncer
        content = {
            "pack": self.pack.model_dump(mode="json"),
            "own": pronouncer.own.to_text(),
            "shipped": pronouncer.shipped.to_text(),
            "habits": dict(self.habits),
        }
        write_whole(folder / _FILE, gzip.compress(json.dumps(content).encode(), 5, mtime=0))
        write_whole(folder / pronouncer.model_file.name, pronouncer.letter_to_sound.to_bytes())

    @classmethod
    def load(cls, folder: Path) -> Self:
        try:
            with gzip.GzipFile(fileobj=io.BytesIO(read_bytes(folder / _FILE))) as file:
                content = json.loads(file.read(_LARGEST_FILE_BYTES))
            own, shipped = Lexicon.from_text(content["own"]), Lexicon.from_text(content["shipped"])
            pack = Pack.model_validate(content["pack"])
            pronouncer = pronouncer_for(pack, own, shipped, models=folder, only_listed_phones=True)
            return cls(pronouncer, dict(content["habits"]))
        except (*_DAMAGE, zlib.error) as error:
            raise FileError(folder / _FILE, "It is damaged. Train the voice again.") from error


def warnings_about(reading: Reading) -> Iterator[str]:
    for text in dict.fromkeys(reading.unreadable):
        yield f"“{text}” cannot be read, and was left out. Spell it out or add it to the lexicon."
    for text in dict.fromkeys(reading.guessed):
        unmarked = " and lacks diacritics" * (
            has_arabic(text) and text == without_vowel_marks(text)
        )
        yield f"“{text}” is not in the lexicon{unmarked}, so its pronunciation is a guess."
