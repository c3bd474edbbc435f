"""Which recordings of a large corpus the models learn from."""

import zlib
from collections import Counter
from collections.abc import Sequence

from voicewright_backends.contracts import Transcript

# Monophones of this size learn no more from more speech.
ENOUGH_S = 1200.0
# A phone is met this often, or as often as the corpus has it.
_ENOUGH_TOKENS = 150


def teaching_sample(transcripts: Sequence[Transcript], most_s: float) -> list[Transcript]:
    """Return about `most_s` of checked speech, as much unchecked, and more for its rare phones.

    The draw goes by a hash of the names, so it covers every session and changes little as the
    corpus grows.
    """
    order = sorted(transcripts, key=lambda t: zlib.crc32(t.recording.name.encode()))
    room_s, rest = {True: most_s, False: most_s}, []
    chosen: set[str] = set()
    met: Counter[str] = Counter()
    for transcript in order:
        if room_s[is_checked := transcript.ends_s is not None] > 0:
            room_s[is_checked] -= transcript.recording.duration_s
            chosen.add(transcript.recording.name)
            met.update(phones_in(transcript))
        else:
            rest.append(transcript)
    extra_s = 0.0
    for transcript in rest:
        phones = phones_in(transcript)
        fewest = min((met[phone] for phone in phones), default=_ENOUGH_TOKENS)
        # Past the bound, only a phone that would otherwise have no model brings a recording in.
        if fewest < (_ENOUGH_TOKENS if extra_s < most_s else 1):
            extra_s += transcript.recording.duration_s
            chosen.add(transcript.recording.name)
            met.update(phones)
    return [transcript for transcript in transcripts if transcript.recording.name in chosen]


def phones_in(transcript: Transcript) -> list[str]:
    """Return the phones of every alternative."""
    return [phone for slot in transcript.slots for way in slot.alternatives for phone in way]
