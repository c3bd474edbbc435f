"""Stand-ins for the modules that NVDA gives a driver, model-written from its documented interface.

They show that the driver keeps to that interface as we read it, and not that NVDA runs it.
"""

import logging
import queue
import threading
from dataclasses import dataclass
from types import SimpleNamespace


@dataclass
class IndexCommand:
    index: int


@dataclass
class CharacterModeCommand:
    state: bool


@dataclass
class BreakCommand:
    time: int = 0


class _ProsodyCommand:
    def __init__(self, offset=0):
        self.isDefault, self.newValue = not offset, 50 + offset


class _SynthDriver:
    """NVDA makes a property of each `_get_x` and `_set_x`."""

    VoiceSetting, RateSetting, PitchSetting, VolumeSetting = (
        staticmethod(lambda id=id: SimpleNamespace(id=id))
        for id in ("voice", "rate", "pitch", "volume")
    )

    def __init_subclass__(cls):
        for name in (name[5:] for name in list(vars(cls)) if name.startswith("_get_")):
            setattr(
                cls, name, property(*(getattr(cls, f"_{verb}_{name}") for verb in ("get", "set")))
            )

    @property
    def availableVoices(self):
        return self._getAvailableVoices()

    def terminate(self):
        pass


class WavePlayer:
    """Keeps what it is fed. Clearing `has_room` makes `feed` block, as a full buffer does."""

    def __init__(self, *, channels, samplesPerSec, bitsPerSample, outputDevice):
        assert (channels, bitsPerSample, outputDevice) == (1, 16, "default")
        self.rate, self.pcm, self.is_paused = samplesPerSec, b"", False
        self.has_room, self.is_fed = threading.Event(), threading.Event()
        self.has_room.set()

    def feed(self, data, size=None, onDone=None):
        assert isinstance(data, bytes) and data and len(data) % 2 == 0
        self.is_fed.set()
        self.has_room.wait()
        self.pcm += data
        if onDone:
            onDone()

    def stop(self):
        self.pcm, self.is_paused = b"", False
        self.has_room.set()

    def pause(self, switch):
        self.is_paused = switch

    def idle(self):
        pass

    close = idle


class _Action:
    def __init__(self, notify):
        self.notify = notify


def modules():
    """Return the modules by name, and a queue that gets each index and `"done"`."""
    events = queue.Queue()
    commands = SimpleNamespace(
        **{kind.__name__: kind for kind in (IndexCommand, CharacterModeCommand, BreakCommand)},
        **{f"{x}Command": type(x, (_ProsodyCommand,), {}) for x in ("Rate", "Pitch", "Volume")},
    )
    handler = SimpleNamespace(
        SynthDriver=_SynthDriver,
        VoiceInfo=lambda id, name, language: SimpleNamespace(displayName=name, language=language),
        synthIndexReached=_Action(lambda *, synth, index: events.put(index)),
        synthDoneSpeaking=_Action(lambda *, synth: events.put("done")),
        findAndSetNextSynth=lambda name: events.put(f"the synthesiser after {name}"),
    )
    return events, {
        "config": SimpleNamespace(conf={"audio": {"outputDevice": "default"}}),
        "logHandler": SimpleNamespace(log=logging.getLogger("nvda")),
        "nvwave": SimpleNamespace(WavePlayer=WavePlayer),
        "queueHandler": SimpleNamespace(eventQueue=None, queueFunction=lambda _, call: call()),
        "speech": SimpleNamespace(commands=commands),
        "synthDriverHandler": handler,
        "wx": SimpleNamespace(CallAfter=lambda _, text, title: events.put(text), MessageBox=None),
    }
