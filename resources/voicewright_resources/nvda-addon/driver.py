"""NVDA's synthesiser driver for one Voicewright voice.

This runs in NVDA's own Python, so it needs nothing but NVDA and the standard library. The speech is
made by the player, a child process. NVDA itself has not yet run this driver.
"""

import html
import json
import queue
import threading
from collections import OrderedDict
from functools import partial
from pathlib import Path
from typing import Any

import config
import nvwave
import queueHandler
import synthDriverHandler
from logHandler import log
from speech import commands
from synthDriverHandler import VoiceInfo, synthDoneSpeaking, synthIndexReached

from .child import MISSING, Player, StartError, find_player  # type: ignore[import-not-found]

_FOLDER = Path(__file__).parent
_VOICE = json.loads((_FOLDER / "voice.json").read_text(encoding="utf-8"))
_PROSODY = {
    commands.RateCommand: "rate",
    commands.PitchCommand: "pitch",
    commands.VolumeCommand: "volume",
}


class SynthDriver(synthDriverHandler.SynthDriver):  # type: ignore[misc]
    name = _FOLDER.name
    description = f"Voicewright: {_VOICE['name']}"
    supportedSettings = (
        synthDriverHandler.SynthDriver.VoiceSetting(),
        synthDriverHandler.SynthDriver.RateSetting(),
        synthDriverHandler.SynthDriver.PitchSetting(),
        synthDriverHandler.SynthDriver.VolumeSetting(),
    )
    supportedCommands = frozenset(
        {commands.IndexCommand, commands.CharacterModeCommand, commands.BreakCommand, *_PROSODY}
    )
    supportedNotifications = frozenset({synthIndexReached, synthDoneSpeaking})

    @classmethod
    def check(cls) -> bool:
        if not find_player():
            log.warning(MISSING)
            return False
        return True

    def __init__(self) -> None:
        super().__init__()
        self._levels = {"rate": 50, "pitch": 50, "volume": 100}
        self._output = _open_output(_VOICE["sample_rate"])
        # If the player cannot start this raises, and NVDA goes back to a synthesiser that works.
        self._player = Player(_FOLDER / "voice.zip")
        # Each cancel starts a new turn, and what is left of an earlier one is dropped.
        self._turn = 0
        self._utterances: queue.Queue[Any] = queue.Queue()
        self._thread = threading.Thread(target=self._speak_utterances, daemon=True)
        self._thread.start()

    def speak(self, speechSequence: list[Any]) -> None:
        """Queue the sequence, as one message for each stretch with the same settings."""
        settings = {name: str(2 * level - 100) for name, level in self._levels.items()}
        settings["spelling_mode"], messages, ssml = "off", [], ""
        for item in speechSequence:
            change = {}
            if isinstance(item, str):
                ssml += html.escape(item)
            elif isinstance(item, commands.IndexCommand):
                ssml += f'<mark name="{item.index}"/>'
            elif isinstance(item, commands.BreakCommand):
                ssml += f'<break time="{item.time}ms"/>'
            elif isinstance(item, commands.CharacterModeCommand):
                change = {"spelling_mode": "on" if item.state else "off"}
            elif name := _PROSODY.get(type(item)):
                level = self._levels[name] if item.isDefault else item.newValue
                change = {name: str(2 * int(level) - 100)}
            if change:
                messages.append((settings, ssml))
                settings, ssml = {**settings, **change}, ""
        messages.append((settings, ssml))
        self._utterances.put((self._turn, [message for message in messages if message[1]]))

    def cancel(self) -> None:
        self._turn += 1
        self._output.stop()
        self._player.stop()

    def pause(self, switch: bool) -> None:
        self._output.pause(switch)

    def terminate(self) -> None:
        self.cancel()
        self._utterances.put(None)
        self._player.close()
        self._thread.join(2)
        self._output.close()
        super().terminate()

    def _speak_utterances(self) -> None:
        for turn, messages in iter(self._utterances.get, None):
            for settings, ssml in messages:
                try:
                    self._play(turn, settings, ssml)
                except StartError:
                    log.error("Voicewright's player has stopped.", exc_info=True)
                    queueHandler.queueFunction(queueHandler.eventQueue, self._give_way)
                    return
                except Exception:  # noqa: BLE001 (without this thread, NVDA would fall silent)
                    log.error("Voicewright could not speak.", exc_info=True)
            if turn == self._turn and self._utterances.empty():
                try:
                    self._output.idle()
                except OSError:
                    log.error("The sound device failed.", exc_info=True)
                if turn == self._turn:
                    synthDoneSpeaking.notify(synth=self)

    def _give_way(self) -> None:
        """A user who is left in silence could not choose another synthesiser."""
        if synthDriverHandler.getSynth() is self:
            synthDriverHandler.findAndSetNextSynth(self.name)

    def _play(self, turn: int, settings: dict[str, str], ssml: str) -> None:
        for event in self._player.speak(settings, ssml, lambda: turn == self._turn):
            if isinstance(event, int):
                # The callback needs some audio to follow.
                self._output.feed(bytes(32), onDone=partial(self._reached, turn, event))
            else:
                self._output.feed(event)
            if turn != self._turn:
                self._output.stop()  # The cancel may have come just before that audio was fed.

    def _reached(self, turn: int, index: int) -> None:
        if turn == self._turn:
            synthIndexReached.notify(synth=self, index=index)

    def _getAvailableVoices(self) -> OrderedDict[str, Any]:
        return OrderedDict({self.name: VoiceInfo(self.name, _VOICE["name"], _VOICE["language"])})

    def _get_voice(self) -> str:
        return self.name

    def _set_voice(self, value: str) -> None:
        """There is only one."""

    def _get_rate(self) -> int:
        return self._levels["rate"]

    def _set_rate(self, value: int) -> None:
        self._levels["rate"] = value

    def _get_pitch(self) -> int:
        return self._levels["pitch"]

    def _set_pitch(self, value: int) -> None:
        self._levels["pitch"] = value

    def _get_volume(self) -> int:
        return self._levels["volume"]

    def _set_volume(self, value: int) -> None:
        self._levels["volume"] = value


def _open_output(sample_rate: int) -> Any:
    try:
        device = config.conf["audio"]["outputDevice"]
    except KeyError:  # Before NVDA 2025.1
        device = config.conf["speech"]["outputDevice"]
    return nvwave.WavePlayer(
        channels=1, samplesPerSec=sample_rate, bitsPerSample=16, outputDevice=device
    )
