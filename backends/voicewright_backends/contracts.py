"""The interfaces of aligners, trainers and voices, and their plain data. Times are in seconds."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any, ClassVar, Protocol, Self

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
# Added to the frame count that divides a misfit, so that one odd sound cannot flag a short take.
MISFIT_SMOOTHING_FRAMES = 25


class BackendError(Exception):
    """The whole job cannot be done. The message gives the cause and the remedy."""


class RecordingError(BackendError):
    """One recording cannot be used; the job goes on without it."""


class Stage(StrEnum):
    """The parts of a job that report progress, in the order in which they run."""

    MATCH_TEXT = "match-text"
    DISCOVER = "discover"
    READ_AUDIO = "listen"
    TRAIN_ALIGNER = "learn-phones"
    ALIGN = "align"
    ANALYSE = "analyse"
    MONOPHONES = "monophones"
    CLUSTER = "cluster"
    RECLUSTER = "recluster"
    NETWORK = "network"
    INVENTORY = "inventory"


@dataclass(frozen=True)
class Workspace:
    """A job's thread pool, cache folder and progress callback.

    `executor` must share memory with the caller: the kernels release the GIL and write into common
    arrays. `progress` gets a stage and the fraction done, and may raise to stop the job.
    """

    executor: Executor
    cache: Path
    progress: Callable[[Stage, float], None] = lambda stage, done: None


@dataclass(frozen=True)
class Recording:
    """Audio that is read when needed. `key` changes whenever the samples do."""

    name: str
    key: str
    sample_rate: int
    duration_s: float
    load: Callable[[], Array]


@dataclass(frozen=True)
class Slot:
    """One position in a transcript: a word with its alternative pronunciations, or a pause.

    `probability` below 1 makes the slot optional.
    """

    alternatives: tuple[tuple[str, ...], ...]
    probability: float = 1.0


@dataclass(frozen=True)
class Transcript:
    """A recording and the slots that were said in it.

    `ends_s` holds a checked end time for each phone. With it, every slot is obligatory and has one
    alternative, and the aligner trains on those times. It still returns its own unconstrained
    times, because the boundary refiner is trained on their errors.
    """

    recording: Recording
    slots: tuple[Slot, ...]
    ends_s: tuple[float, ...] | None = None

    def all_phones(self) -> list[str]:
        """Return the phones of every alternative."""
        return [phone for slot in self.slots for phones in slot.alternatives for phone in phones]


@dataclass(frozen=True)
class AlignedSlot:
    """The pronunciation that the aligner chose for one slot, and its phone boundaries.

    `scores` is empty, or holds each phone's mean log likelihood per frame. `spreads_s` is empty, or
    holds the posterior standard deviation of each phone's end time.
    """

    slot: int
    alternative: int
    edges_s: tuple[float, ...]
    scores: tuple[float, ...] = ()
    spreads_s: tuple[float, ...] = ()


@dataclass(frozen=True)
class Alignment:
    """The forced alignment of one recording. Optional slots that were skipped are absent.

    `misfit` is the log likelihood per speech frame by which the transcript's best path falls short
    of the best unconstrained choice of sounds.
    """

    slots: tuple[AlignedSlot, ...]
    misfit: float


@dataclass(frozen=True)
class AlignerResult:
    """Alignments, and reasons for the recordings without one, by recording name.

    `models` holds serialised `PhoneModels`, or is empty if the aligner has none in that form.
    """

    alignments: dict[str, Alignment]
    rejected: dict[str, str]
    models: bytes = b""


class Aligner(Protocol):
    # Stands for the aligner in fingerprints that projects store, so it never changes.
    STAMP: ClassVar[str]

    def align(
        self,
        transcripts: Sequence[Transcript],
        *,
        pause: str,
        workspace: Workspace,
        states: Mapping[str, int] | None = None,
    ) -> AlignerResult:
        """Train on `transcripts` and align them. `states` gives a phone's number of emitting
        states, where that is not 3. One job may call this several times, on parts of a corpus."""


@dataclass(frozen=True)
class Question:
    """A decision-tree question: yes if any pattern matches the label. `*` and `?` are wildcards."""

    name: str
    patterns: tuple[str, ...]


@dataclass(frozen=True)
class QuestionSet:
    """Questions about a phone's context, about its whole utterance, and whether it is a pause.

    `tones` ask for the lexical tone of the phone's own syllable. Only a tone language has any.
    """

    contexts: tuple[Question, ...]
    utterances: tuple[Question, ...]
    pause: Question
    tones: tuple[Question, ...] = ()

    @property
    def is_tone(self) -> Array:
        """Whether each of the `contexts` is one of the `tones`."""
        return np.array([question in self.tones for question in self.contexts], bool)


@dataclass(frozen=True)
class Segment:
    """One phone of a recording and its full-context label. A pause at either end may be empty."""

    phone: str
    label: str
    start_s: float
    end_s: float


@dataclass(frozen=True)
class LabelledRecording:
    """A training utterance. If a person has `checked` its times, training does not move them."""

    recording: Recording
    segments: tuple[Segment, ...]
    checked: bool = False


@dataclass(frozen=True)
class Coding:
    """The format of vocoder parameters. `alpha` is the mel-cepstrum's frequency warping."""

    sample_rate: int
    order: int
    alpha: float
    frame_shift_ms: float = 5.0


@dataclass(frozen=True)
class MgcCoding(Coding):
    """The coding of HTS: mel-generalised cepstra fitted to each frame, and the MLSA vocoder.

    `gamma` is 0, or -1/n for an MGLSA filter of n stages. Whatever it is, parameters hold the
    fitted spectrum's plain mel-cepstrum, from which the generalised one follows exactly.
    """

    gamma: float = 0.0


@dataclass(frozen=True)
class Analysis:
    """The analysis settings asked for a voice. Those that are None are chosen from the corpus.

    `mgc` asks for an `MgcCoding`, to which `alpha` and `gamma` apply.
    """

    sample_rate: int | None = None
    mgc: bool = False
    alpha: float | None = None
    gamma: float = 0.0


@dataclass(frozen=True)
class Parameters:
    """Vocoder parameters; frame `i` is centred on `i` frame shifts.

    `mcep` is (frames, order + 1), `f0_hz` is (frames,) and 0 where unvoiced, and `aperiodicity_db`
    is (frames, bands). `equaliser_db` is the WORLD vocoder's calibration for the speaker: (2, bins)
    gains from 0 Hz to Nyquist, for voiced and for unvoiced frames. Without it, the excitation too
    is the plain one, which voices that were built without it must keep.
    """

    coding: Coding
    mcep: Array
    f0_hz: Array
    aperiodicity_db: Array
    equaliser_db: Array | None = None


@dataclass(frozen=True)
class Generated:
    """The vocoder parameters generated for some labels, and each label's end time."""

    parameters: Parameters
    ends_s: tuple[float, ...]


@dataclass(frozen=True)
class RecordedSpan:
    """A stretch of the recording with this `name` and `key`."""

    name: str
    key: str
    start_s: float
    end_s: float


@dataclass(frozen=True)
class UnitSource:
    """Where one half of a spoken phone came from. `span` is None if the vocoder made it.

    `cost` is its target cost: how far it is from what the network asked for.
    """

    span: RecordedSpan | None
    cost: float


@dataclass(frozen=True)
class SpeechPart:
    """A part of a sentence. Its `chunks` of samples are made as they are read.

    `ends_s` and `sources` are for the phones that end in it, with a source for each half.
    """

    ends_s: tuple[float, ...]
    chunks: Iterator[Array]
    sources: tuple[tuple[UnitSource, ...], ...] = ()

    @classmethod
    def concatenate(cls, parts: Iterable[Self]) -> tuple[Array, tuple[float, ...]]:
        """Return a whole sentence's samples, and each phone's end time."""
        chunks, ends_s = [np.zeros(0)], list[float]()
        for part in parts:
            chunks += part.chunks
            ends_s += part.ends_s
        return np.concatenate(chunks), tuple(ends_s)


class Voice(Protocol):
    @property
    def coding(self) -> Coding: ...

    def ends_s(self, labels: Sequence[str]) -> tuple[float, ...]:
        """Return each label's end time, as the voice's duration model predicts it."""

    def generate(self, labels: Sequence[str], ends_s: Sequence[float] | None = None) -> Generated:
        """Generate parameters for `labels`. Given `ends_s`, each ends at the frame nearest its
        time, and one that gets no frames is skipped."""

    def save(self, path: Path) -> None: ...


@dataclass(frozen=True)
class TrainerResult:
    """A voice, the reason for each rejected recording by name, and figures for its report."""

    voice: Voice
    rejected: dict[str, str]
    figures: dict[str, float] = field(default_factory=dict)


class Trainer(Protocol):
    def train(
        self, corpus: Sequence[LabelledRecording], *, questions: QuestionSet, workspace: Workspace
    ) -> TrainerResult: ...
