"""Choosing the subset of a large corpus that the aligner trains on."""

import zlib
from collections import Counter
from collections.abc import Sequence

from voicewright_backends.contracts import Transcript

# Monophones of this size do not improve with more speech than this.
SUBSET_S = 1200.0
# Recordings are added until each phone has this many tokens, if the corpus has them.
_ENOUGH_TOKENS = 150


def training_subset(transcripts: Sequence[Transcript], max_s: float) -> list[Transcript]:
    """Return about `max_s` of checked speech, as much unchecked, and more for its rare phones.

    Recordings are taken in the order of their names' hashes, so the subset covers every session
    and changes little as the corpus grows.
    """
    order = sorted(transcripts, key=lambda t: zlib.crc32(t.recording.name.encode()))
    room_s, rest = {True: max_s, False: max_s}, []
    chosen: set[str] = set()
    tokens: Counter[str] = Counter()
    for transcript in order:
        if room_s[is_checked := transcript.ends_s is not None] > 0:
            room_s[is_checked] -= transcript.recording.duration_s
            chosen.add(transcript.recording.name)
            tokens.update(transcript.all_phones())
        else:
            rest.append(transcript)
    extra_s = 0.0
    for transcript in rest:
        phones = transcript.all_phones()
        fewest = min((tokens[phone] for phone in phones), default=_ENOUGH_TOKENS)
        # Past the bound, only a phone that would otherwise have no model brings a recording in.
        if fewest < (_ENOUGH_TOKENS if extra_s < max_s else 1):
            extra_s += transcript.recording.duration_s
            chosen.add(transcript.recording.name)
            tokens.update(phones)
    return [transcript for transcript in transcripts if transcript.recording.name in chosen]
