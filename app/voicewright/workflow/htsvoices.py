"""A stored voice as an `.htsvoice` file."""

from collections.abc import Callable

from voicewright.project.voices import StoredVoice
from voicewright.workflow.voice_files import load_voice
from voicewright_backends.voice.hmm import HmmVoice
from voicewright_backends.voice.htsvoice import htsvoice_bytes
from voicewright_backends.voice.imported import ImportedVoice


def as_htsvoice(voice: HmmVoice | ImportedVoice) -> bytes:
    return voice.content if isinstance(voice, ImportedVoice) else htsvoice_bytes(voice)


def exported_htsvoice(stored: StoredVoice, warn: Callable[[str], None]) -> bytes:
    return as_htsvoice(load_voice(stored))
