"""Voicewright. The public interface is the command line and these names; the rest is internal.

voice = voicewright.Voice.load("urdu.zip")
voice.synthesize("...").save("speech.wav")
"""

from typing import TYPE_CHECKING

from voicewright.errors import VoicewrightError

__all__ = ["Speech", "Voice", "VoicewrightError", "Word"]

if TYPE_CHECKING:
    from voicewright.api import Speech, Voice, Word
else:

    def __getattr__(name: str) -> object:
        """Import the synthesiser on first use, so that other commands start quickly."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from voicewright import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
