"""Microphones, known by name because PortAudio's numbers shift whenever one is plugged in."""

from typing import Literal, NamedTuple

from pydantic import ConfigDict, Field

from voicewright.errors import VoicewrightError
from voicewright.project.settings import StoredSettings
from voicewright.recording.playback import portaudio

SAMPLE_RATES = (16000, 22050, 44100, 48000, 96000)


class Input(StoredSettings):
    """An empty `device` is the system's default. Channels count from 0."""

    STORAGE_KEY = "input"
    model_config = ConfigDict(frozen=True)

    device: str = ""
    channel: int = Field(0, ge=0)
    sample_rate: int = Field(48000, ge=8000)
    bits: Literal[16, 24] = 24


class Device(NamedTuple):
    name: str
    number: int
    channels: int
    sample_rate: int
    is_default: bool


def microphones(*, look_again: bool = False) -> list[Device]:
    """Return the devices that can record. `look_again` ends every open stream."""
    system = portaudio()
    try:
        if look_again:
            # PortAudio lists devices only as it starts, and sounddevice has no public restart.
            system._terminate()
            system._initialize()
        hosts, default = system.query_hostapis(), system.default.device[0]
        return [
            Device(
                # Windows offers one microphone under several of its sound systems.
                f"{found['name']} ({hosts[found['hostapi']]['name']})",
                found["index"],
                found["max_input_channels"],
                round(found["default_samplerate"]),
                found["index"] == default,
            )
            for found in system.query_devices()
            if found["max_input_channels"] > 0
        ]
    except system.PortAudioError as error:
        raise VoicewrightError(
            f"The sound system does not answer. Start the studio again. (It says: {error}.)"
        ) from error


def find_device(wanted: Input) -> Device:
    """Never fall back on another microphone: its takes would not match the others."""
    devices = microphones()
    if not devices:
        raise VoicewrightError("No microphone was found. Plug one in and try again.")
    if not wanted.device:
        return next((device for device in devices if device.is_default), devices[0])
    for device in devices:
        if device.name == wanted.device:
            return device
    raise VoicewrightError(f"“{wanted.device}” is not connected. Plug it in, or choose another.")
