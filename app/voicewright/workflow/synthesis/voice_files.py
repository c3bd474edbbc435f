"""Loading the acoustic models from a voice's folder."""

from collections.abc import Iterable

from voicewright.formats.voice_folder import Rejection, StoredVoice
from voicewright.workflow.runtime.backend_errors import backend_errors
from voicewright_backends.contracts import RecordedSpan
from voicewright_backends.hybrid.voice import HybridVoice
from voicewright_backends.neural.voice import NeuralVoice
from voicewright_backends.voice.hmm import HmmVoice
from voicewright_backends.voice.htsvoice_reader import read_htsvoice
from voicewright_backends.voice.imported import ImportedVoice

MODEL_FILE, NETWORK_FILE, IMPORTED_FILE = "model.npz", "network.npz", "model.htsvoice"


def load_model(stored: StoredVoice) -> HmmVoice:
    with backend_errors():
        return HmmVoice.load(stored.folder / MODEL_FILE)


def load_network(stored: StoredVoice) -> NeuralVoice:
    with backend_errors():
        return NeuralVoice.load(stored.folder / NETWORK_FILE)


def load_voice(stored: StoredVoice) -> HmmVoice | ImportedVoice | NeuralVoice | HybridVoice:
    """Return the model that speaks. A later kind of voice holds the earlier kinds' models too."""
    if stored.is_hybrid:
        with backend_errors():
            return HybridVoice.load(stored.folder, load_network(stored))
    return load_network(stored) if stored.is_neural else load_trees(stored)


def load_trees(stored: StoredVoice) -> HmmVoice | ImportedVoice:
    """Return the model that has decision trees. With a network, that is the HMM draft."""
    if not stored.is_imported:
        return load_model(stored)
    with backend_errors():
        return read_htsvoice(stored.folder / IMPORTED_FILE)


def rejected_spans(rejections: Iterable[Rejection]) -> list[RecordedSpan]:
    return [RecordedSpan(one.name, one.key, one.start_s, one.end_s) for one in rejections]
