"""Helpers for whole-corpus jobs: parallel maps with progress, and cached feature extraction."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

import numpy as np

from voicewright_backends.arrays import read_array, write_array
from voicewright_backends.contracts import Array, Recording, RecordingError, Stage, Workspace

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

# The fraction of the speech that must reach a sample rate for the corpus to be used at it.
_RATE_QUORUM = 0.8


def common_rate(recordings: Sequence[Recording], *, at_most: int) -> int:
    """Return the highest sample rate that most of the speech reaches."""
    wanted_s = _RATE_QUORUM * sum(recording.duration_s for recording in recordings)
    for recording in sorted(recordings, key=lambda recording: -recording.sample_rate):
        wanted_s -= recording.duration_s
        if wanted_s <= 0:
            return min(recording.sample_rate, at_most)
    return at_most


def in_parallel(
    function: Callable[[_Item], _Result],
    items: Sequence[_Item],
    workspace: Workspace,
    stage: Stage,
    span: tuple[float, float] = (0.0, 1.0),
) -> Iterator[_Result]:
    """Yield `function` of each item in order, reporting progress across `span` of `stage`."""
    workspace.progress(stage, span[0])
    for done, result in enumerate(workspace.executor.map(function, items), start=1):
        workspace.progress(stage, span[0] + (span[1] - span[0]) * done / len(items))
        yield result


def part_of(span: tuple[float, float], index: int, count: int) -> tuple[float, float]:
    """Return the `index`th of `count` equal parts of a progress span."""
    width = (span[1] - span[0]) / count
    return span[0] + index * width, span[0] + (index + 1) * width


def cache_folder(workspace: Workspace, kind: str, settings: object) -> Path:
    """Create and return the cache folder for `kind`, keyed by the `repr` of `settings`."""
    folder = workspace.cache / kind / hashlib.sha256(repr(settings).encode()).hexdigest()[:12]
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def with_disk_cache(
    extract: Callable[[Recording], Array], *, settings: object, workspace: Workspace
) -> Callable[[Recording], Array]:
    """Wrap `extract` in a float32 disk cache, keyed by the recording's key and `settings`."""
    folder = cache_folder(workspace, "features", settings)

    def cached(recording: Recording) -> Array:
        path = folder / f"{recording.key}.npy"
        try:
            return read_array(path)
        except (OSError, ValueError):
            pass  # Absent or damaged: either way it is made again.
        features = extract(recording).astype(np.float32)
        write_array(path, features)
        return features

    return cached


def extract_all(
    extract: Callable[[Recording], Array],
    recordings: Sequence[Recording],
    *,
    settings: object,
    workspace: Workspace,
    stage: Stage,
) -> tuple[dict[str, Array], dict[str, str]]:
    """Return cached features by recording name, and reasons for the recordings that have none."""
    cached = with_disk_cache(extract, settings=settings, workspace=workspace)

    def attempt(recording: Recording) -> Array | str:
        try:
            return cached(recording)
        except RecordingError as error:
            return str(error)

    return split_rejected(recordings, in_parallel(attempt, recordings, workspace, stage))


def split_rejected(
    recordings: Iterable[Recording], results: Iterable[_Result | str]
) -> tuple[dict[str, _Result], dict[str, str]]:
    """Return the results by recording name, and apart from them the strings, which are reasons."""
    named = [(r.name, result) for r, result in zip(recordings, results, strict=True)]
    rejected = {name: result for name, result in named if isinstance(result, str)}
    return {name: result for name, result in named if not isinstance(result, str)}, rejected


def spread_edges(edges: Array, *, at_least: int) -> Array:
    """Move inner `edges` (frame numbers) apart, evenly, until neighbours are `at_least` apart.

    The first and the last stay, and must leave room for the rest.
    """
    ramp = at_least * np.arange(len(edges))
    level = edges - ramp
    rising = np.maximum.accumulate(level)
    falling = np.minimum.accumulate(level[::-1])[::-1]
    moved = np.clip((rising + falling) // 2, level[0], level[-1])
    moved[0], moved[-1] = level[0], level[-1]
    return np.asarray(moved + ramp)
