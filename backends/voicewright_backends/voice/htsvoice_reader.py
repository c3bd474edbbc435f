"""Reading the `.htsvoice` format of hts_engine 1.10."""

import re
from pathlib import Path

import numpy as np

from voicewright_backends.contracts import BackendError, Coding, Question
from voicewright_backends.voice.generation import Windows
from voicewright_backends.voice.hts_tree_reader import patterns_in, read_trees
from voicewright_backends.voice.imported import ImportedVoice
from voicewright_backends.voice.trees import Stream, Tree

_DATA = re.compile(rb"^\[DATA\]\r?\n", re.MULTILINE)
# No real voice comes near these, and beyond them a damaged one would exhaust the memory.
_LONGEST_STATE_FRAMES, _WIDEST_WINDOW = 5000, 99


def read_htsvoice(path: Path) -> ImportedVoice:
    try:
        return parse_htsvoice(path.read_bytes())
    except OSError as error:
        raise BackendError(f"{path}: {error.strerror}. Check the name and the folder.") from error
    except ValueError as error:
        raise BackendError(
            f"{path}: It cannot be read as a voice because {error}. Choose a whole .htsvoice file."
        ) from error


def parse_htsvoice(content: bytes) -> ImportedVoice:
    file = _File(content)
    if not file.text("HTS_VOICE_VERSION").startswith("1."):
        raise ValueError(f"it is of version {file.text('HTS_VOICE_VERSION')}, and not 1.0")
    rate = file.number("SAMPLING_FREQUENCY", 4000, 192000)
    shift = file.number("FRAME_PERIOD", rate // 1000, rate // 20)
    states = file.number("NUM_STATES", 1, 99)
    names = file.text("STREAM_TYPE").split(",")
    if len(names) not in {2, 3}:
        raise ValueError(f"it has {len(names)} streams, where a voice has 2 or 3")
    (durations,) = file.trees("DURATION_{}", count=1, dims=states)
    if durations.means.max() > _LONGEST_STATE_FRAMES:
        raise ValueError("its durations are absurdly long")
    streams, windows, sizes = zip(*(file.stream(name, states) for name in names), strict=True)
    if sizes[0] < 3 or sizes[1] != 1 or any(size % 2 == 0 for size in sizes[2:]):
        raise ValueError("its streams are not a spectrum, log F0 and a filter of odd length")
    options = dict(re.findall(r"\b(\w+)=([-\d.]+)", file.header.get(f"OPTION[{names[0]}]", "")))
    alpha, stages = float(options.get("ALPHA", 0)), int(float(options.get("GAMMA", 0)))
    if not 0 <= alpha < 1 or stages < 0:
        raise ValueError("its ALPHA or GAMMA is out of range")
    return ImportedVoice(
        coding=Coding(rate, sizes[0] - 1, alpha, 1000 * shift / rate),
        questions=tuple(file.questions),
        pause=Question("pause", patterns_in(file.header.get("GV_OFF_CONTEXT", ""))),
        durations=durations,
        streams=streams,
        windows=windows,
        stages=stages,
        log_gain=options.get("LN_GAIN") == "1",
        label_format=file.header.get("FULLCONTEXT_FORMAT", ""),
        content=content,
    )


class _File:
    def __init__(self, content: bytes) -> None:
        start = _DATA.search(content)
        if not start or b"[GLOBAL]" not in content[:100]:
            raise ValueError("it has no [GLOBAL] and [DATA] sections")
        rows = content[: start.start()].decode(errors="replace").splitlines()
        self.header = {key: value.strip() for key, _, value in (r.partition(":") for r in rows)}
        self.questions: list[Question] = []
        self._data = content[start.end() :]

    def text(self, key: str) -> str:
        if not self.header.get(key):
            raise ValueError(f"it does not give {key}")
        return self.header[key]

    def number(self, key: str, lowest: int, highest: int) -> int:
        match = re.fullmatch(r"(\d{1,9})(?:\.0*)?", self.text(key))
        if not match or not lowest <= int(match[1]) <= highest:
            raise ValueError(f"its {key} is {self.text(key)}")
        return int(match[1])

    def blocks(self, key: str) -> list[bytes]:
        """Return the data in each inclusive byte range that the header lists for `key`."""
        spans = [(int(a), int(b)) for a, b in re.findall(r"\b(\d+)-(\d+)", self.text(key))]
        if not spans or any(last >= len(self._data) for _, last in spans):
            raise ValueError("it is cut short")
        return [self._data[first : last + 1] for first, last in spans]

    def trees(self, keys: str, *, count: int, dims: int, voicing: bool = False) -> tuple[Tree, ...]:
        """Read the trees whose header keys are `keys` with TREE or PDF in place of `{}`."""
        tree_key, pdf_key = (keys.replace("{}", kind, 1) for kind in ("TREE", "PDF"))
        block = self.blocks(tree_key)[0] if self.header.get(tree_key) else b""
        text, pdfs = block.decode(errors="replace"), self.blocks(pdf_key)[0]
        return read_trees(
            text, pdfs, count=count, dims=dims, voicing=voicing, questions=self.questions
        )

    def stream(self, name: str, states: int) -> tuple[Stream, Windows, int]:
        size = self.number(f"VECTOR_LENGTH[{name}]", 1, 1024)
        windows = [_window(block) for block in self.blocks(f"STREAM_WIN[{name}]")]
        voicing = bool(self.number(f"IS_MSD[{name}]", 0, 1))
        trees = self.trees(
            f"STREAM_{{}}[{name}]", count=states, dims=size * len(windows), voicing=voicing
        )
        gv = None
        if self.header.get(f"USE_GV[{name}]") == "1":
            (gv,) = self.trees(f"GV_{{}}[{name}]", count=1, dims=size)
        return Stream(trees, gv), windows, size


def _window(block: bytes) -> list[float]:
    count, *weights = map(float, re.findall(rb"[-+]?\d*\.?\d+(?:[eE][-+]?\d+)?", block) or [b"0"])
    if not 1 <= count <= min(len(weights), _WIDEST_WINDOW) or not np.isfinite(weights).all():
        raise ValueError("one of its windows is damaged")
    return weights[: int(count)]
