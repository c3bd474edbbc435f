"""Microphones, known by name because PortAudio's numbers shift whenever one is plugged in."""

from typing import Literal, NamedTuple

from pydantic import ConfigDict, Field

from voicewright.errors import VoicewrightError
from voicewright.project.settings import StoredSettings
from voicewright.recording.playback import portaudio

SAMPLE_RATES = (16000, 22050, 44100, 48000, 96000)


class InputSettings(StoredSettings):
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


def microphones(*, rescan: bool = False) -> list[Device]:
    """Return the devices that can record. `rescan` closes every open stream."""
    sounddevice = portaudio()
    try:
        if rescan:
            # PortAudio lists devices only as it starts, and sounddevice has no public restart.
            sounddevice._terminate()
            sounddevice._initialize()
        hosts, default = sounddevice.query_hostapis(), sounddevice.default.device[0]
        return [
            Device(
                # Windows offers one microphone under several of its sound systems.
                f"{info['name']} ({hosts[info['hostapi']]['name']})",
                info["index"],
                info["max_input_channels"],
                round(info["default_samplerate"]),
                info["index"] == default,
            )
            for info in sounddevice.query_devices()
            if info["max_input_channels"] > 0
        ]
    except sounddevice.PortAudioError as error:
        raise VoicewrightError(
            f"The sound system does not answer. Start the studio again. (It says: {error}.)"
        ) from error


def find_device(settings: InputSettings) -> Device:
    """Never fall back on another microphone: its takes would not match the others."""
    devices = microphones()
    if not devices:
        raise VoicewrightError("No microphone was found. Plug one in and try again.")
    if not settings.device:
        return next((device for device in devices if device.is_default), devices[0])
    for device in devices:
        if device.name == settings.device:
            return device
    raise VoicewrightError(f"“{settings.device}” is not connected. Plug it in, or choose another.")
