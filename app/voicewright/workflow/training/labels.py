"""Recordings with their full-context labels, as a trainer takes them.

Making the labels costs about a tenth of a rebuild, so they are kept for the recordings that have
not changed.
"""

import gzip
import zlib
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from pydantic import BaseModel, RootModel

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.files import read_bytes, write_whole
from voicewright.language.annotation import TimedUtterance
from voicewright.language.contexts import LAYOUT, full_context_labels
from voicewright.language.front_end import FrontEnd
from voicewright.language.pack import Pack
from voicewright.project.annotations import layer_stamp
from voicewright.project.project import Project
from voicewright.workflow.alignment.align import nothing_usable, timed_utterance
from voicewright.workflow.runtime.fingerprints import fingerprint
from voicewright.workflow.runtime.workspace import recording_of
from voicewright.workflow.state.status import ProjectStatus, PromptStatus
from voicewright_backends.contracts import LabelledRecording, Segment

_FILE = "labels.json.gz"


class Labels(BaseModel):
    """`words` pairs each word that does not end a phrase with its phones."""

    phones: list[str]
    contexts: list[str]
    edges_s: list[float]
    words: list[tuple[str, str]]


_Kept = RootModel[dict[str, Labels]]


def labelled_corpus(
    project: Project, found: ProjectStatus, front_end: FrontEnd
) -> tuple[dict[str, TimedUtterance], list[LabelledRecording]]:
    """Return what each recording with times says, by name, and the same as a trainer takes it."""
    said = {entry.name: _said(project, entry, front_end) for entry in _timed(found)}
    return said, [labelled(e, _labels(said[e.name], front_end.pack)) for e in found.timed]


def labels_by_name(
    project: Project, found: ProjectStatus, front_end: FrontEnd
) -> dict[str, Labels]:
    path, pack = project.cache / _FILE, front_end.pack
    stamp = fingerprint(version("voicewright"), LAYOUT, pack.digest)
    keys = {e.name: fingerprint(stamp, e.inputs, layer_stamp(e.timing)) for e in _timed(found)}
    kept = _read(path)
    labels = {
        entry.name: kept.get(keys[entry.name]) or _labels(_said(project, entry, front_end), pack)
        for entry in found.timed
    }
    if not kept.keys() >= set(keys.values()):
        content = _Kept({keys[name]: made for name, made in labels.items()}).model_dump_json()
        # The file only saves time, so a read-only project can do without it.
        with suppress(FileError):
            write_whole(path, gzip.compress(content.encode(), 1, mtime=0))
    return labels


def labelled(entry: PromptStatus, labels: Labels) -> LabelledRecording:
    assert entry.prompt.take is not None and entry.timing is not None
    edges_s = labels.edges_s
    segments = tuple(map(Segment, labels.phones, labels.contexts, edges_s, edges_s[1:]))
    recording = recording_of(entry.name, entry.prompt.take)
    return LabelledRecording(recording, segments, entry.timing.checked)


def _timed(found: ProjectStatus) -> list[PromptStatus]:
    if timed := found.timed:
        return timed
    if found.usable:
        raise VoicewrightError("No recording is aligned with its present text. Align them first.")
    raise nothing_usable(found)


def _said(project: Project, entry: PromptStatus, front_end: FrontEnd) -> TimedUtterance:
    assert entry.timing is not None
    return timed_utterance(project, entry, entry.timing.author, front_end)


def _labels(timed: TimedUtterance, pack: Pack) -> Labels:
    said = timed.utterance
    return Labels(
        phones=said.phones(pack.pause),
        contexts=full_context_labels(said, pack),
        edges_s=list(timed.edges_s),
        words=[(w.text.lower(), " ".join(w.phones)) for w in said.words if w.text and not w.tone],
    )


def _read(path: Path) -> dict[str, Labels]:
    try:
        return _Kept.model_validate_json(gzip.decompress(read_bytes(path))).root
    except (FileError, OSError, EOFError, ValueError, zlib.error):
        return {}  # Absent or damaged: either way they are made again.
