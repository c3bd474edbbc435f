"""Words as the set-up's pack reads them, to show and to hear."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import regex

from voicewright.language.lexicon import Lexicon
from voicewright.language.normalise import normalise
from voicewright.language.pack import Pack
from voicewright.language.phoneset import Phone, Sound, UnknownPhoneError
from voicewright.language.script_reader import ScriptReader
from voicewright.language.syllables import syllabify
from voicewright.language.tones import CHAO_LETTERS, tone_names
from voicewright.language.transcription import as_ipa
from voicewright.language.utterance import Syllable

_STRESS_MARKS = {0: "", 1: "ˈ", 2: "ˌ"}
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_WORDS_TRIED = 1500


@dataclass(frozen=True)
class Example:
    """`ipa` has syllable breaks, stress and tone. A word with no `sounds` cannot be read."""

    text: str
    ipa: str = ""
    sounds: tuple[tuple[Sound, Phone], ...] = ()


def read_examples(
    words: Iterable[str], pack: Pack, lexicon: Lexicon | None = None
) -> Iterator[Example]:
    reader, phone_set = ScriptReader(pack, only_listed_phones=False), pack.phone_set
    for word in words:
        variants = (lexicon and lexicon.find(word)) or reader.read(word, "")[0]
        try:
            sounds = tuple(map(phone_set.sound, variants[0].split() if variants else ()))
        except UnknownPhoneError:
            sounds = ()
        sounds = tuple(sound for sound in sounds if sound.phone != pack.pause)
        syllables = syllabify(sounds, pack) if sounds else ()
        said = (
            (
                Sound(name, *((s.stress, s.tone) if phone_set.is_nucleus(name) else ())),
                phone_set.phones[name],
            )
            for s in syllables
            for name in s.phones
        )
        yield Example(word, ".".join(_written(s, pack) for s in syllables), tuple(said))


def read_sentence(text: str, pack: Pack, lexicon: Lexicon | None) -> Iterator[Example]:
    tokens = normalise(text, pack, is_listed=lambda word: bool(lexicon and lexicon.find(word)))
    return read_examples((token.text for token in tokens), pack, lexicon)


def changed_words(
    words: Iterable[str], before: Pack, after: Pack, limit: int
) -> list[tuple[Example, Example]]:
    """Return the first words that two packs read differently."""
    tried = list(islice(words, _WORDS_TRIED))
    pairs = zip(read_examples(tried, before), read_examples(tried, after), strict=True)
    return list(islice((pair for pair in pairs if pair[0].ipa != pair[1].ipa), limit))


def _written(syllable: Syllable, pack: Pack) -> str:
    """A tone is shown in Chao's letters, or by its name if its pitch is not known."""
    pitches = ((name, pack.tone.pitches.get(name, "")) for name in tone_names(syllable.tone))
    tone = "".join(
        "".join(CHAO_LETTERS[int(digit) - 1] for digit in pitch) or name.translate(_SUPERSCRIPTS)
        for name, pitch in pitches
    )
    return (
        _STRESS_MARKS[syllable.stress] + "".join(map(_tied, as_ipa(syllable.phones, pack))) + tone
    )


def _tied(ipa: str) -> str:
    """A tie shows that t͡ʃ is one sound, and tʃ two."""
    return regex.sub(r"^(\p{Ll})(?=\p{Ll})", "\\1\N{COMBINING DOUBLE INVERTED BREVE}", ipa)


def phones_for_voice(example: Example, voice: Pack) -> str:
    """Return the example in a voice's own phones, with the nearest for each that it lacks."""
    phones, symbols = voice.phones, []
    by_ipa = {entry.ipa: name for name, entry in phones.items()}
    for sound, phone in example.sounds:
        name = by_ipa.get(phone.ipa) or voice.phone_set.nearest_to_features(
            phone.features, phones, sound.phone
        )
        tone = sound.tone if voice.tone.knows(sound.tone) else ""
        symbols.append(str(Sound(name, sound.stress, tone)))
    return " ".join(symbols)
