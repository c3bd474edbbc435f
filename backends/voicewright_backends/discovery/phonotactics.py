"""What most languages prefer: a vowel at the peak of each syllable, and no two vowels together.

Without this, a common word loses its weak vowel to the consonant beside it, and a diphthong is
heard as two vowels. The preferences are mild, so clear recordings overrule them.
"""

from enum import IntEnum

import numpy as np

from voicewright_backends.contracts import Array

# Nats lost once for a pronunciation, and again for each of its recordings.
_REPEAT, _CONSONANT_PEAK, _HIATUS = (3.0, 1.0), (4.0, 2.0), (2.0, 1.0)


class Sonority(IntEnum):
    EDGE, OBSTRUENT, NASAL, LIQUID, GLIDE, VOWEL = range(6)


def joins(sonority: Array) -> Array:
    """Return (2, phones, phones, phones) nats for each phone after two others: once, and for each
    recording. Phone 0 is a word's edge."""
    before, phone, after = np.ix_(*[np.arange(len(sonority))] * 3)
    own, is_vowel = sonority[phone], sonority == Sonority.VOWEL
    faults = (
        (_REPEAT, (phone == after) & (phone > 0)),
        (_CONSONANT_PEAK, (own > sonority[before]) & (own > sonority[after]) & ~is_vowel[phone]),
        (_HIATUS, is_vowel[phone] & is_vowel[after]),
    )
    table = np.zeros((2, *[len(sonority)] * 3))
    for nats, found in faults:
        table -= np.multiply.outer(nats, found)
    return table
