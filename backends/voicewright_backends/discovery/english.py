"""First labels, from PocketSphinx's English models in a phone loop."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import soxr
from pocketsphinx import Decoder

from voicewright_backends.contracts import Recording
from voicewright_backends.discovery.data import PAUSE, Labels
from voicewright_backends.signal.level import prepared

_RATE = 16000
_BEAM = 1e-10
# The models have one vowel for "cut" and for schwa. Length tells the two apart.
_LONGEST_SCHWA_FRAMES = 7


class Loop(NamedTuple):
    """Each phone costs `penalty` nats. The sound is slowed `stretch` times, which lowers its
    formants as much. Triphones hear better than monophones, and take four times as long."""

    penalty: float
    stretch: float
    triphones: bool


def english_labels(recording: Recording, phones: Sequence[str], loop: Loop) -> Labels:
    """Label a recording's 10 ms frames.

    A sound that is not among `phones`, by its ARPAbet name in lower case, counts as a pause.
    """
    # A decoder carries its idea of the noise from one recording to the next, so each gets its own.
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
    samples = prepared(recording, _RATE)
    sound = np.clip(32767 * soxr.resample(samples, _RATE, _RATE * loop.stretch), -32768, 32767)
    decoder.start_utt()
    decoder.process_raw(sound.astype("<i2").tobytes(), full_utt=True)
    decoder.end_utt()
    numbers = {name: number for number, name in enumerate(phones)}
    heard, starts = [PAUSE], [0]
    for segment in decoder.seg() or ():
        name = segment.word.lower()
        start, last = (round(f / loop.stretch) for f in (segment.start_frame, segment.end_frame))
        if name == "ah" and last - start < _LONGEST_SCHWA_FRAMES:
            name = "ax"
        if start <= starts[-1]:
            heard[-1] = numbers.get(name, PAUSE)
        else:
            heard.append(numbers.get(name, PAUSE))
            starts.append(start)
    return Labels(np.array(heard), np.array([*starts, round(100 * len(samples) / _RATE)]))
