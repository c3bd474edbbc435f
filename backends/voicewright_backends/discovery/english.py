"""First labels, from PocketSphinx's English models in a phone loop."""

import math
from collections.abc import Sequence

import numpy as np
from pocketsphinx import Decoder

from voicewright_backends.contracts import Recording
from voicewright_backends.discovery.data import PAUSE, Labels
from voicewright_backends.signal.level import prepared

_RATE = 16000
# The models have one vowel for "cut" and for schwa. Length tells the two apart.
_LONGEST_SCHWA_FRAMES = 7


def english_labels(recording: Recording, phones: Sequence[str], penalty: float) -> Labels:
    """Label a recording's 10 ms frames. Each phone costs `penalty` nats.

    A sound that is not among `phones`, by its ARPAbet name in lower case, counts as a pause.
    """
    # A decoder carries its idea of the noise from one recording to the next, so each gets its own.
    decoder = Decoder(
        samprate=_RATE, loglevel="FATAL", lm=None, dict=None, lw=1.0, topn=2, pip=math.exp(-penalty)
    )
    decoder.add_allphone_file("loop", None)
    decoder.activate_search("loop")
    decoder.start_utt()
    sound = np.clip(32767 * prepared(recording, _RATE), -32768, 32767).astype("<i2")
    decoder.process_raw(sound.tobytes(), full_utt=True)
    decoder.end_utt()
    numbers = {name: number for number, name in enumerate(phones)}
    heard, starts = [PAUSE], [0]
    for segment in decoder.seg() or ():
        name = segment.word.lower()
        if name == "ah" and segment.end_frame - segment.start_frame < _LONGEST_SCHWA_FRAMES:
            name = "ax"
        if segment.start_frame <= starts[-1]:
            heard[-1] = numbers.get(name, PAUSE)
        else:
            heard.append(numbers.get(name, PAUSE))
            starts.append(segment.start_frame)
    return Labels(np.array(heard), np.array([*starts, round(100 * len(sound) / _RATE)]))
