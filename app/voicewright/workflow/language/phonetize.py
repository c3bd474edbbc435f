"""A line of text as phones, for the `phonetize` command."""

from voicewright.language.front_end import FrontEnd, warnings_about
from voicewright.language.syllables import word_symbols
from voicewright.language.transcription import as_ipa
from voicewright.language.utterance import Word


def line_phones(front_end: FrontEnd, line: str, *, ipa: bool) -> tuple[list[str], list[str]]:
    """Return a line's phones, with pauses inside it but none at its ends, and warnings."""
    reading, pack = front_end.read(line), front_end.pack
    items = [item for sentence in front_end.sentences(reading) for item in sentence.items[1:]]
    phones = []
    for item in items[:-1]:
        phones += word_symbols(item, pack) if isinstance(item, Word) else [pack.pause]
    if ipa:
        phones = as_ipa(phones, pack)
    return phones, [] if front_end.awaits_discovery else list(warnings_about(reading))
