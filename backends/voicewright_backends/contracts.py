"""What an aligner, a trainer and a voice take and give. Plain data; times are in seconds."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any, ClassVar, Protocol

from numpy.typing import NDArray

Array = NDArray[Any]


class BackendError(Exception):
    """The whole job cannot be done. The message gives the cause and the remedy."""


class RecordingError(BackendError):
    """One recording cannot be used; the job goes on without it."""


class Stage(StrEnum):
    """The parts of a job that report progress, in the order in which they run."""

    DISCOVER = "discover"
    LISTEN = "listen"
    LEARN_PHONES = "learn-phones"
    ALIGN = "align"
    ANALYSE = "analyse"
    MONOPHONES = "monophones"
    CLUSTER = "cluster"
    RECLUSTER = "recluster"
    NETWORK = "network"


@dataclass(frozen=True)
class Workspace:
    """Where a job runs.

    `executor` must share memory with the caller: the kernels release the GIL and write into
    common arrays. `progress` gets a stage and the part of it that is done, from 0 to 1, and may
    raise to stop the job.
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
    """One place in a transcript: a word with its pronunciations, or a pause.

    `probability` below 1 makes the slot optional.
    """

    alternatives: tuple[tuple[str, ...], ...]
    probability: float = 1.0


@dataclass(frozen=True)
class Transcript:
    """What was said in a recording.

    `ends_s` holds a person's end time for each phone. With it, every slot is obligatory and has
    one alternative, and the aligner learns from the times. It still answers with the times that
    its models would choose by themselves, since its errors there are what refinement learns from.
    """

    recording: Recording
    slots: tuple[Slot, ...]
    ends_s: tuple[float, ...] | None = None


@dataclass(frozen=True)
class AlignedSlot:
    """The alternative that was heard in one slot, and the edges of its phones.

    `scores` is empty, or holds each phone's mean log likelihood per frame. `spreads_s` is empty,
    or holds the standard deviation of each phone's end over the paths that the aligner weighed.
    """

    slot: int
    alternative: int
    edges_s: tuple[float, ...]
    scores: tuple[float, ...] = ()
    spreads_s: tuple[float, ...] = ()


@dataclass(frozen=True)
class Alignment:
    """The slots that were heard, and how badly they fit.

    `misfit` is the log likelihood per frame of speech that the transcript loses against the best
    free choice of sounds.
    """

    slots: tuple[AlignedSlot, ...]
    misfit: float


@dataclass(frozen=True)
class AlignerResult:
    """Alignments, and reasons for the recordings without one, by recording name.

    `models` is what the built-in `PhoneModels` can be read from, if the aligner has such.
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
    """A yes-or-no question about a label: yes if any pattern matches. `*` and `?` are wild."""

    name: str
    patterns: tuple[str, ...]


@dataclass(frozen=True)
class QuestionSet:
    """Questions about a phone's context, about its whole utterance, and whether it is a pause."""

    contexts: tuple[Question, ...]
    utterances: tuple[Question, ...]
    pause: Question


@dataclass(frozen=True)
class Segment:
    """One phone of a recording. A pause at either end may have no length."""

    phone: str
    label: str
    start_s: float
    end_s: float


@dataclass(frozen=True)
class LabelledRecording:
    """Training data. `checked` times are a person's, and training does not move them."""

    recording: Recording
    segments: tuple[Segment, ...]
    checked: bool = False


@dataclass(frozen=True)
class Coding:
    """How parameters stand for sound. `alpha` is the mel-cepstrum's frequency warping."""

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
    """Which coding a voice is to have. What is None is chosen to suit the recordings.

    `mgc` asks for an `MgcCoding`, to which `alpha` and `gamma` apply.
    """

    sample_rate: int | None = None
    mgc: bool = False
    alpha: float | None = None
    gamma: float = 0.0


@dataclass(frozen=True)
class Parameters:
    """Speech as a vocoder takes it; frame `i` is centred on `i` frame shifts.

    `mcep` is (frames, order + 1), `f0_hz` is (frames,) and 0 where unvoiced, and
    `aperiodicity_db` is (frames, bands).
    """

    coding: Coding
    mcep: Array
    f0_hz: Array
    aperiodicity_db: Array


@dataclass(frozen=True)
class Generated:
    """A voice's rendering of labels, with the end time of each."""

    parameters: Parameters
    ends_s: tuple[float, ...]


class Voice(Protocol):
    @property
    def coding(self) -> Coding: ...

    def ends_s(self, labels: Sequence[str]) -> tuple[float, ...]:
        """Return when each label ends at the voice's own pace."""

    def generate(self, labels: Sequence[str], ends_s: Sequence[float] | None = None) -> Generated:
        """Render `labels`. Given `ends_s`, each ends at the nearest frame to its time, and one
        that is left no time is left out."""

    def save(self, path: Path) -> None: ...


@dataclass(frozen=True)
class TrainerResult:
    """A voice, reasons for the recordings left out by name, and figures for its report."""

    voice: Voice
    rejected: dict[str, str]
    figures: dict[str, float] = field(default_factory=dict)


class Trainer(Protocol):
    def train(
        self, corpus: Sequence[LabelledRecording], *, questions: QuestionSet, workspace: Workspace
    ) -> TrainerResult: ...
