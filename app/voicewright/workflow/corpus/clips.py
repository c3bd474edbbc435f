"""Storing the clips that are cut from a long recording, and using them in its place."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile

from voicewright.formats.audio import Samples
from voicewright.formats.audio_reader import read_stretches
from voicewright.project.corpus import TakeFacts, TakeUse
from voicewright.project.origins import TakeName
from voicewright.project.project import Project

CLIP_NOT_NEEDED = "The recording that it was cut from is used whole, or has a newer take."


class StoredClip(NamedTuple):
    """A file in `takes/`, as `Corpus.put_take` takes it."""

    file: str
    digest: str
    facts: TakeFacts


def clip_names(name: str, count: int) -> list[str]:
    width = max(len(str(count)), 3)
    return [f"{name}-{number:0{width}}" for number in range(1, count + 1)]


def store_clips(
    project: Project,
    source_name: str,
    path: Path,
    facts: TakeFacts,
    names: Sequence[str],
    spans_s: Sequence[tuple[float, float]],
) -> list[StoredClip]:
    """Store a clip for each span of the file at `path`, in one pass. Spans are in time order."""
    parts = read_stretches(path, spans_s, facts.channel)
    return [
        store_clip(project, name, samples, facts.sample_rate, source_name, start_s)
        for name, (start_s, _), samples in zip(names, spans_s, parts, strict=True)
    ]


def store_clip(
    project: Project, name: str, samples: Samples, rate: int, source_name: str, start_s: float
) -> StoredClip:
    buffer, subtype = io.BytesIO(), "FLOAT" if np.abs(samples).max(initial=0) > 1 else "PCM_24"
    soundfile.write(buffer, samples, rate, subtype=subtype, format="WAV")
    facts = TakeFacts(rate, len(samples) / rate, note=f"Cut from {source_name} at {start_s:.2f} s.")
    return StoredClip(*project.corpus.store_audio(name, buffer.getvalue(), ".wav"), facts)


def use_clips_of(project: Project, original: TakeName, *, used: bool) -> None:
    """Leave a take's clips out of the voice, or put back those that were left out in that way."""
    if not (clips := project.origins.clips().get(original)):
        return
    takes = {prompt.name: prompt.take for prompt in project.corpus.prompts()}
    reasons = project.origins.reasons()
    for clip in (TakeName(clip.name, clip.digest) for clip in clips):
        take = takes.get(clip.name)
        if used and reasons.get(clip) == CLIP_NOT_NEEDED:
            project.origins.put_back(clip)
        elif not used and take and take.digest == clip.digest and take.use is not TakeUse.NEVER:
            project.origins.leave_out(clip, CLIP_NOT_NEEDED)
