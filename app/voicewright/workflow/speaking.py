"""Speaking text with a built voice."""

import re
from functools import cached_property
from pathlib import Path

import numpy as np
from threadpoolctl import ThreadpoolController

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.text import Decoder
from voicewright.formats.tiers import Interval
from voicewright.language.contexts import full_context_labels
from voicewright.language.front_end import FrontEnd
from voicewright.language.pack import Pack
from voicewright.language.phoneset import UnknownPhoneError
from voicewright.language.utterance import Utterance
from voicewright.project.voices import StoredVoice
from voicewright.workflow.choices import PlayerName
from voicewright.workflow.dialects import Dialect
from voicewright.workflow.engine import backend_errors
from voicewright.workflow.htsvoices import as_htsvoice
from voicewright.workflow.languages import warnings_about
from voicewright.workflow.speech import Speech
from voicewright.workflow.toolkits import Kind, toolkit
from voicewright.workflow.voice_files import load_voice
from voicewright_backends.contracts import Array
from voicewright_backends.hts import engine
from voicewright_backends.signal.vocoder import synthesise
from voicewright_backends.voice.htsvoice import LABEL_FORMAT
from voicewright_backends.voice.imported import ImportedVoice


def dialect_of(voice: ImportedVoice, pack: Pack) -> Dialect:
    return Dialect(
        (p for question in (voice.pause, *voice.questions) for p in question.patterns), pack
    )


def is_whole(stored: StoredVoice) -> bool:
    try:
        Speaker(stored)
    except VoicewrightError:
        return False
    return True


class Speaker:
    """A loaded voice. It reads text with the pack and the lexicon that it was built with."""

    def __init__(self, stored: StoredVoice) -> None:
        self._model = model = load_voice(stored)
        self._front_end = FrontEnd.load(stored.folder)
        self._blas = ThreadpoolController()
        self._notes = stored.report.notes if stored.is_imported else []
        self._dialect = None
        if isinstance(model, ImportedVoice) and model.label_format != LABEL_FORMAT:
            self._dialect = dialect_of(model, self._front_end.pack)

    def say(
        self, text: str, *, phones: bool = False, player: PlayerName = PlayerName.BUILTIN
    ) -> Speech:
        utterances, warnings = self._utterances(text, phones)
        pack, rate = self._front_end.pack, self._model.coding.sample_rate
        parts, offset_s = [], 0.0
        intervals: list[Interval] = []
        for utterance in utterances:
            labels = full_context_labels(utterance, pack)
            if self._dialect:
                labels = list(map(self._dialect.translate, labels))
            samples, ends_s = self._render(labels, player)
            parts.append(samples)
            edges_s = [offset_s + time_s for time_s in (0, *ends_s)]
            intervals += map(Interval, edges_s, edges_s[1:], utterance.phones(pack.pause))
            offset_s += len(samples) / rate
        return Speech(np.concatenate(parts), rate, tuple(intervals), (*self._notes, *warnings))

    def say_labels(self, path: Path, *, player: PlayerName = PlayerName.BUILTIN) -> Speech:
        """Speak a file of full-context labels as they are. Any times in it are ignored."""
        rows = [line.split() for line in Decoder().read(path).splitlines() if line.strip()]
        labels = [row[2] if len(row) > 2 else row[0] for row in rows]
        if not labels or not all(re.search(r"-.+\+", label) for label in labels):
            raise FileError(path, "It does not hold full-context labels. Give one on each line.")
        samples, ends_s = self._render(labels, player)
        intervals = tuple(map(Interval, (0, *ends_s), ends_s, labels))
        return Speech(samples, self._model.coding.sample_rate, intervals, ())

    @cached_property
    def _htsvoice(self) -> bytes:
        return as_htsvoice(self._model)

    def _render(self, labels: list[str], player: PlayerName) -> tuple[Array, tuple[float, ...]]:
        # The matrices are small, and more threads would only spin and change the rounding.
        with backend_errors(), self._blas.limit(limits=1):
            if player is PlayerName.ENGINE:
                return engine.speak(toolkit(Kind.ENGINE), self._htsvoice, labels)
            if isinstance(self._model, ImportedVoice):
                return self._model.speak(labels)
            generated = self._model.generate(labels)
            return synthesise(generated.parameters), generated.ends_s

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
