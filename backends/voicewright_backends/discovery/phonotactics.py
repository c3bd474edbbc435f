"""Phonotactic priors: each syllable should peak in a vowel, and two vowels should not meet.

Without them, a common word loses its weak vowel to the consonant beside it, and a diphthong is
decoded as two vowels. The penalties are mild, so clear recordings overrule them.
"""

from enum import IntEnum

import numpy as np

from voicewright_backends.contracts import Array

# Penalties in nats: once for a pronunciation, and again for each of its tokens.
_REPEAT, _CONSONANT_PEAK, _HIATUS = (3.0, 1.0), (4.0, 2.0), (2.0, 1.0)


class Sonority(IntEnum):
    EDGE, OBSTRUENT, NASAL, LIQUID, GLIDE, VOWEL = range(6)


def score_trigrams(sonority: Array) -> Array:
    """Return (2, phones, phones, phones) log scores of each phone trigram: the part that counts
    once, and the part that counts for each token. Phone 0 is a word's edge."""
    before, phone, after = np.ix_(*[np.arange(len(sonority))] * 3)
    own, is_vowel = sonority[phone], sonority == Sonority.VOWEL
    violations = (
        (_REPEAT, (phone == after) & (phone > 0)),
        (_CONSONANT_PEAK, (own > sonority[before]) & (own > sonority[after]) & ~is_vowel[phone]),
        (_HIATUS, is_vowel[phone] & is_vowel[after]),
    )
    table = np.zeros((2, *[len(sonority)] * 3))
    for nats, applies in violations:
        table -= np.multiply.outer(nats, applies)
    return table
