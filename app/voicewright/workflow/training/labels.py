"""Making the full-context labels of the aligned recordings, as a trainer takes them.

This costs about a tenth of a rebuild, so the labels of unchanged recordings are cached.
"""

import gzip
import zlib
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, RootModel

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.files import read_bytes, write_atomically
from voicewright.language.annotation import TimedUtterance
from voicewright.language.contexts import LAYOUT, full_context_labels
from voicewright.language.front_end import FrontEnd
from voicewright.language.phrasing_training import SpokenWord, spoken_words
from voicewright.project.annotations import AUTOMATIC, layer_stamp
from voicewright.project.project import Project
from voicewright.version import installed_version
from voicewright.workflow.alignment.align import nothing_usable_error, timed_utterance
from voicewright.workflow.runtime.fingerprints import fingerprint
from voicewright.workflow.runtime.workspace import recording_of
from voicewright.workflow.state.status import ProjectStatus, PromptStatus
from voicewright_backends.contracts import LabelledRecording, Segment

_FILE = "labels.json.gz"


class Labels(BaseModel):
    """One recording's labels. `words` pairs each word that is not phrase-final with its phones.

    `spoken` has every word, with the punctuation and the pause after it.
    """

    phones: list[str]
    contexts: list[str]
    edges_s: list[float]
    words: list[tuple[str, str]]
    spoken: list[SpokenWord]


_Cache = RootModel[dict[str, Labels]]


def labelled_corpus(
    project: Project, status: ProjectStatus, front_end: FrontEnd
) -> tuple[dict[str, TimedUtterance], list[LabelledRecording]]:
    """Return each aligned recording's timed utterance by name, and the same as training input."""
    timed = {entry.name: _utterance(project, entry, front_end) for entry in _timed(status)}
    return timed, [
        labelled_recording(e, _labels(timed[e.name], e, front_end)) for e in status.timed
    ]


def labels_by_name(
    project: Project, status: ProjectStatus, front_end: FrontEnd
) -> dict[str, Labels]:
    path, pack = project.cache / _FILE, front_end.pack
    stamp = fingerprint(installed_version(), LAYOUT, pack.digest)
    keys = {
        e.name: fingerprint(stamp, e.inputs, layer_stamp(e.timing_layer)) for e in _timed(status)
    }
    cached = _read(path)
    labels = {
        e.name: cached.get(keys[e.name]) or _labels(_utterance(project, e, front_end), e, front_end)
        for e in status.timed
    }
    if not cached.keys() >= set(keys.values()):
        content = _Cache({keys[name]: made for name, made in labels.items()}).model_dump_json()
        # The file only saves time, so a read-only project can do without it.
        with suppress(FileError):
            write_atomically(path, gzip.compress(content.encode(), 1, mtime=0))
    return labels


def labelled_recording(entry: PromptStatus, labels: Labels) -> LabelledRecording:
    assert entry.prompt.take is not None and entry.timing_layer is not None
    edges_s = labels.edges_s
    segments = tuple(map(Segment, labels.phones, labels.contexts, edges_s, edges_s[1:]))
    recording = recording_of(entry.name, entry.prompt.take)
    return LabelledRecording(recording, segments, entry.timing_layer.checked)


def _timed(status: ProjectStatus) -> list[PromptStatus]:
    if timed := status.timed:
        return timed
    if status.usable:
        raise VoicewrightError("No recording is aligned with its present text. Align them first.")
    raise nothing_usable_error(status)


def _utterance(project: Project, entry: PromptStatus, front_end: FrontEnd) -> TimedUtterance:
    assert entry.timing_layer is not None
    return timed_utterance(project, entry, entry.timing_layer.author, front_end)


def _labels(timed: TimedUtterance, entry: PromptStatus, front_end: FrontEnd) -> Labels:
    assert entry.timing_layer is not None
    utterance, words, pack = timed.utterance, timed.utterance.words, front_end.pack
    is_manual = entry.timing_layer.author != AUTOMATIC and front_end.has_spelling
    return Labels(
        phones=utterance.phones(pack.pause),
        contexts=full_context_labels(utterance, pack),
        edges_s=list(timed.edges_s),
        words=[(w.text.lower(), " ".join(w.phones)) for w in words if w.text and not w.tone],
        spoken=spoken_words(timed, front_end.read(entry.prompt.text) if is_manual else None),
    )


def _read(path: Path) -> dict[str, Labels]:
    try:
        return _Cache.model_validate_json(gzip.decompress(read_bytes(path))).root
    except (FileError, OSError, EOFError, ValueError, zlib.error):
        return {}  # Absent or damaged: either way they are made again.
