"""The user's settings for a new listening test."""

from dataclasses import dataclass
from pathlib import Path

from voicewright.errors import VoicewrightError
from voicewright.evaluation.listening_tests.design import Material, QuestionKind

# The project's settings that keep a user's own text from one test to the next.
TEMPLATES, WORDING = "unpredictable templates", "listening wording"


@dataclass(frozen=True)
class DesignRequest:
    """`rated` is the material for ratings and preferences; the other kinds each have their own.

    Empty `voices` means the newest. `lists` gives a file for any material but the unpredictable.
    Empty `templates` and `wording` stand for those last used, or else the language's usual ones.
    """

    name: str = ""
    voices: tuple[str, ...] = ()
    natural: bool = True
    kinds: tuple[QuestionKind, ...] = (QuestionKind.NATURALNESS,)
    rated: tuple[Material, ...] = (Material.READ,)
    sentences: int = 20
    words: int = 200
    repeats: float = 0.2
    lists: tuple[tuple[Material, Path], ...] = ()
    templates: str = ""
    wording: str = ""
    encoding: str | None = None
    seed: int | None = None

    def check(self) -> None:
        if not self.kinds:
            raise VoicewrightError("Choose at least one kind of question.")
        if not all(map(self.materials, self.kinds)):
            raise VoicewrightError("Choose the material that listeners are to rate.")

    def materials(self, kind: QuestionKind) -> list[Material]:
        own = {
            QuestionKind.WORDS: Material.WORDS,
            QuestionKind.TRANSCRIPTION: Material.UNPREDICTABLE,
            QuestionKind.DMOS: Material.READ,
        }
        return [own[kind]] if kind in own else [one for one in Material if one in self.rated]
