"""A line of text as phones, for the `phonetize` command."""

from voicewright.language.front_end import FrontEnd, warnings_about
from voicewright.language.transcription import as_ipa


def line_phones(front_end: FrontEnd, line: str, *, ipa: bool) -> tuple[list[str], list[str]]:
    """Return a line's phones, with pauses inside it but none at its ends, and warnings."""
    reading, pack = front_end.read(line), front_end.pack
    phones = [p for s in front_end.sentences(reading) for p in s.phones(pack.pause)[1:]][:-1]
    if ipa:
        phones = as_ipa(phones, pack)
    return phones, [] if front_end.awaits_discovery else list(warnings_about(reading))
