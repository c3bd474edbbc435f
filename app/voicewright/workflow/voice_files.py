"""The models in a voice's folder."""

from voicewright.project.voices import StoredVoice
from voicewright.workflow.engine import backend_errors
from voicewright_backends.voice.hmm import HmmVoice
from voicewright_backends.voice.imported import ImportedVoice
from voicewright_backends.voice.importing import read_htsvoice

MODEL_FILE, IMPORTED_FILE = "model.npz", "model.htsvoice"


def load_model(stored: StoredVoice) -> HmmVoice:
    with backend_errors():
        return HmmVoice.load(stored.folder / MODEL_FILE)


def load_voice(stored: StoredVoice) -> HmmVoice | ImportedVoice:
    with backend_errors():
        imported = stored.is_imported
        return read_htsvoice(stored.folder / IMPORTED_FILE) if imported else load_model(stored)
