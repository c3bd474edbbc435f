"""Initial phone labels, decoded by PocketSphinx's English acoustic models in a phone loop."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import soxr
from pocketsphinx import Decoder

from voicewright_backends.contracts import Recording
from voicewright_backends.discovery.data import PAUSE, Labels
from voicewright_backends.signal.level import load_normalised

_RATE = 16000
_BEAM = 1e-10
# The models have one vowel for "cut" and for schwa. Length tells the two apart.
_LONGEST_SCHWA_FRAMES = 7


class Loop(NamedTuple):
    """Phone loop settings. Their `repr` is part of a cache key.

    `penalty` is the insertion penalty in nats. The audio is slowed `stretch` times, which lowers
    its formants as much. Triphones are more accurate than monophones, and four times slower.
    """

    penalty: float
    stretch: float
    triphones: bool


def english_labels(recording: Recording, phones: Sequence[str], loop: Loop) -> Labels:
    """Label a recording's 10 ms frames.

    A sound that is not among `phones`, by its ARPAbet name in lower case, counts as a pause.
    """
    # A decoder carries its noise estimate from one recording to the next, so each gets its own.
    decoder = Decoder(
        samprate=_RATE,
        loglevel="FATAL",
        lm=None,
        dict=None,
        lw=1.0,
        topn=2,
        pip=math.exp(-loop.penalty),
        allphone_ci=not loop.triphones,
        beam=_BEAM,
        pbeam=_BEAM,
    )
    decoder.add_allphone_file("loop", None)
    decoder.activate_search("loop")
    samples = load_normalised(recording, _RATE)
    sound = np.clip(32767 * soxr.resample(samples, _RATE, _RATE * loop.stretch), -32768, 32767)
    decoder.start_utt()
    decoder.process_raw(sound.astype("<i2").tobytes(), full_utt=True)
    decoder.end_utt()
    indices = {name: index for index, name in enumerate(phones)}
    decoded, starts = [PAUSE], [0]
    for segment in decoder.seg() or ():
        name = segment.word.lower()
        start, last = (round(f / loop.stretch) for f in (segment.start_frame, segment.end_frame))
        if name == "ah" and last - start < _LONGEST_SCHWA_FRAMES:
            name = "ax"
        if start <= starts[-1]:
            decoded[-1] = indices.get(name, PAUSE)
        else:
            decoded.append(indices.get(name, PAUSE))
            starts.append(start)
    return Labels(np.array(decoded), np.array([*starts, round(100 * len(samples) / _RATE)]))
