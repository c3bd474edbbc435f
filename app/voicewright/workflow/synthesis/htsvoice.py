"""Converting a stored voice to an `.htsvoice` file, with warnings of what hts_engine lacks."""

from collections.abc import Callable

from voicewright.formats.voice_folder import StoredVoice
from voicewright.workflow.synthesis.voice_files import load_trees
from voicewright_backends.contracts import MgcCoding
from voicewright_backends.voice.hmm import HmmVoice
from voicewright_backends.voice.htsvoice_writer import htsvoice_bytes
from voicewright_backends.voice.imported import ImportedVoice


def as_htsvoice(voice: HmmVoice | ImportedVoice) -> bytes:
    return voice.content if isinstance(voice, ImportedVoice) else htsvoice_bytes(voice)


def engine_limits(voice: HmmVoice | ImportedVoice) -> list[str]:
    """Return what stock hts_engine cannot do with the voice, and what it does instead."""
    limits = []
    if isinstance(voice, HmmVoice) and voice.pitch_map is not None:
        limits.append(
            "This voice predicts its pitch from its spectrum, which hts_engine cannot do. There it "
            "keeps its sounds, timing and voicing, but speaks on one note, "
            f"{voice.pitch_map.mean_hz:.0f} Hz. "
            "For intonation in hts_engine, train with pitch from trees (--pitch tree)."
        )
    if isinstance(voice.coding, MgcCoding) and voice.coding.gamma:
        limits.append(
            "hts_engine takes a γ other than 0 only with line spectral pairs, which this voice "
            "does not have. It will use its MLSA filter, and sound a little different."
        )
    return limits


def export_htsvoice(stored: StoredVoice, warn: Callable[[str], None]) -> bytes:
    voice = load_trees(stored)
    for limit in engine_limits(voice):
        warn(limit)
    return as_htsvoice(voice)
