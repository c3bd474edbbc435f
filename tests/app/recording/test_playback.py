import time

import numpy as np
import pytest
from scipy.signal import chirp

from support.sound import likeness, overhear, underruns
from voicewright.recording.playback import Playback

RATE = 16000


def sweep(from_hz, to_hz, seconds):
    """A low tone without harmonics, whose likeness survives a delay of part of a sample."""
    return 0.3 * chirp(np.arange(round(seconds * RATE)) / RATE, from_hz, seconds, to_hz)


def capture_output(play, folder):
    """Return what the loudspeaker gives of the `Playback` that `play` starts.

    An underrun on a busy machine breaks the sound whatever the code does, so it is played again.
    """
    for _ in range(10):
        with underruns() as late, overhear(folder) as heard:
            playback, deadline = play(), time.monotonic() + 20
            while playback.position_s is not None:
                assert time.monotonic() < deadline
                time.sleep(0.02)
            playback.stop()
        if not late:
            return heard[0]
    pytest.fail("Each of ten tries had an underrun.")


def test_a_sound_is_played_to_its_end(tmp_path, loudspeaker):
    """It is as short as a phone, so the loss of a few milliseconds shows."""
    sound = sweep(300, 100, seconds=0.08)
    assert likeness(sound, capture_output(lambda: Playback(sound, RATE), tmp_path)) > 0.99


def test_a_sound_given_in_parts_has_no_seam_and_waits_for_a_late_one(tmp_path, loudspeaker):
    sound, late = sweep(100, 300, seconds=0.6), sweep(400, 200, seconds=0.3)

    def play():
        playback = Playback(sound[:5000], RATE, more=True)
        playback.extend(sound[5000:], more=True)
        time.sleep(1)
        assert 0.3 < playback.position_s <= 0.6
        playback.extend(late, more=False)
        return playback

    heard = capture_output(play, tmp_path)
    # The resampler holds back the end of a part until the next one comes.
    assert likeness(sound[:8000], heard) > 0.99
    assert likeness(late, heard) > 0.99
