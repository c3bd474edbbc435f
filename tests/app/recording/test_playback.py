import time

import numpy as np

from support.sound import likeness, overhear
from support.speech import buzz
from voicewright.recording.playback import Playback


def test_a_sound_given_in_parts_has_no_seam_and_waits_for_a_late_one(tmp_path, loudspeaker):
    sound, late = (
        buzz(np.linspace(100, 300, 9600), seconds=0.6),
        buzz(np.linspace(400, 200, 4800), seconds=0.3),
    )
    with overhear(tmp_path) as heard:
        playback = Playback(sound[:5000], 16000, more=True)
        playback.extend(sound[5000:], more=True)
        time.sleep(1)
        assert 0.3 < playback.position_s <= 0.6
        playback.extend(late, more=False)
        deadline = time.monotonic() + 20
        while playback.position_s is not None:
            assert time.monotonic() < deadline
            time.sleep(0.02)
        playback.stop()
    assert likeness(sound[:8000], heard[0]) > 0.95 and likeness(late, heard[0]) > 0.95
