"""Making a test's audio clips, from each voice and from the speaker's takes."""

import secrets
from collections.abc import Callable, Iterator, Sequence

from voicewright.errors import VoicewrightError
from voicewright.evaluation.listening_tests.design import NATURAL, QuestionKind, Trial
from voicewright.evaluation.listening_tests.planning import Question
from voicewright.formats.audio import Samples
from voicewright.formats.voice_folder import StoredVoice
from voicewright.project.corpus import Take
from voicewright.workflow.listening_tests import clips
from voicewright.workflow.listening_tests.materials import ItemText
from voicewright.workflow.prompts.pool import OnProgress
from voicewright.workflow.synthesis.synthesiser import Synthesiser


class Stimuli:
    """A test's clips under random codes, all at the lowest sample rate that any system has.

    `references` are the takes that introduce the speaker to listeners.
    """

    def __init__(
        self, texts: Sequence[ItemText], voices: dict[str, StoredVoice], references: Sequence[Take]
    ) -> None:
        self._texts, self._references = texts, references
        self._synthesisers = {system: Synthesiser(voice) for system, voice in voices.items()}
        takes = [*references, *(text.take for text in texts if text.take)]
        self._rates = {system: voice.report.sample_rate for system, voice in voices.items()}
        self.rate = min([*self._rates.values(), *(take.facts.sample_rate for take in takes)])
        self.audio: dict[str, Samples] = {}
        self._codes: dict[object, str] = {}
        self._warnings: dict[str, None] = {}

    def trials(self, questions: Sequence[Question], done: OnProgress) -> tuple[Trial, ...]:
        trials = []
        for number, (kind, item, systems) in enumerate(questions):
            done(number / len(questions))
            codes = tuple(self._clip(self._stimulus, item, system) for system in systems)
            reference = None
            if kind is QuestionKind.SIMILARITY:
                reference = self._clip(self._introduction)
            elif kind is QuestionKind.DMOS:
                reference = self._clip(self._natural, item)
            trials.append(
                Trial(kind=kind, item=item, systems=systems, clips=codes, reference=reference)
            )
        return tuple(trials)

    def notes(self) -> Iterator[str]:
        if higher := [system for system, rate in self._rates.items() if rate > self.rate]:
            yield f"To match the rest, {', '.join(higher)} can be heard only at {self.rate} Hz."
        if warnings := sorted(self._warnings):
            more = f" ({len(warnings) - 1} more like this.)" if len(warnings) > 1 else ""
            yield f"{warnings[0]}{more}"

    def _clip(self, make: Callable[..., Samples], *arguments: object) -> str:
        if (key := (make, *arguments)) not in self._codes:
            self._codes[key] = code = secrets.token_hex(6)
            self.audio[code] = make(*arguments)
        return self._codes[key]

    def _stimulus(self, item: int, system: str) -> Samples:
        text = self._texts[item]
        if system == NATURAL:
            return self._natural(item)
        try:
            speech = self._synthesisers[system].say(text.text, phones=text.is_phones)
        except VoicewrightError as error:
            raise VoicewrightError(f"{system} cannot say “{text.text}”. {error}") from error
        self._warnings.update(dict.fromkeys(speech.warnings))
        problem = f"{system} says “{text.text}” as silence. Test another voice, or other text."
        return self._normalise((speech.samples, speech.sample_rate), problem)

    def _natural(self, item: int) -> Samples:
        take = self._texts[item].take
        assert take is not None
        return self._recorded(take)

    def _introduction(self) -> Samples:
        return clips.join_clips(list(map(self._recorded, self._references)), self.rate)

    def _recorded(self, take: Take) -> Samples:
        problem = f"{take.path} is silent. Record it again, or leave it out on the Corpus page."
        return self._normalise((take.samples(), take.facts.sample_rate), problem)

    def _normalise(self, sound: clips.Sound, problem: str) -> Samples:
        if (speech := clips.normalise_speech(sound, self.rate)) is None:
            raise VoicewrightError(problem)
        return speech
