"""Speaking text with a built voice."""

import numpy as np
from threadpoolctl import ThreadpoolController

from voicewright.errors import VoicewrightError
from voicewright.formats.tiers import Interval
from voicewright.language.contexts import full_context_labels
from voicewright.language.front_end import FrontEnd
from voicewright.language.phoneset import UnknownPhoneError
from voicewright.language.utterance import Utterance
from voicewright.project.voices import StoredVoice
from voicewright.workflow.engine import backend_errors
from voicewright.workflow.languages import warnings_about
from voicewright.workflow.speech import Speech
from voicewright_backends.signal.world import synthesise
from voicewright_backends.voice.hmm import HmmVoice

MODEL_FILE = "model.npz"


def load_model(stored: StoredVoice) -> HmmVoice:
    with backend_errors():
        return HmmVoice.load(stored.folder / MODEL_FILE)


def is_whole(stored: StoredVoice) -> bool:
    try:
        Speaker(stored)
    except VoicewrightError:
        return False
    return True


class Speaker:
    """A loaded voice. It reads text with the pack and the lexicon that it was built with."""

    def __init__(self, stored: StoredVoice) -> None:
        self._model = load_model(stored)
        self._front_end = FrontEnd.load(stored.folder)
        self._blas = ThreadpoolController()

    def say(self, text: str, *, phones: bool = False) -> Speech:
        utterances, warnings = self._utterances(text, phones)
        pack, rate = self._front_end.pack, self._model.coding.sample_rate
        parts, offset_s = [], 0.0
        intervals: list[Interval] = []
        for utterance in utterances:
            # The matrices are small, and more threads would only spin and change the rounding.
            with self._blas.limit(limits=1):
                generated = self._model.generate(full_context_labels(utterance, pack))
                parts.append(synthesise(generated.parameters))
            edges_s = [offset_s + time_s for time_s in (0, *generated.ends_s)]
            intervals += map(Interval, edges_s, edges_s[1:], utterance.phones(pack.pause))
            offset_s += len(parts[-1]) / rate
        return Speech(np.concatenate(parts), rate, tuple(intervals), tuple(warnings))

    def _utterances(self, text: str, phones: bool) -> tuple[list[Utterance], list[str]]:
        front_end = self._front_end
        if phones or not front_end.has_spelling:
            try:
                utterances, warnings = list(front_end.from_phones(text)), []
            except UnknownPhoneError as error:
                why = "" if phones else "This voice has no lexicon, so it reads only phones. "
                raise VoicewrightError(f"{why}{error} Separate them with spaces.") from error
        else:
            reading = front_end.read(text)
            utterances, warnings = list(front_end.sentences(reading)), list(warnings_about(reading))
        if not utterances:
            hint = " ".join(warnings[:3]) or "Type some words."
            raise VoicewrightError(f"There is nothing to say. {hint}")
        return utterances, warnings
