"""The aligner's files in a project's cache: its phone models, refiner and training record."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.files import write_atomically
from voicewright.language.pack import Pack
from voicewright.project.project import Project
from voicewright.workflow.alignment.retraining import AlignerTrainingRecord
from voicewright.workflow.alignment.transcripts import alignment_input
from voicewright.workflow.runtime.progress import ALIGNING, Tracker
from voicewright.workflow.runtime.workspace import workspace
from voicewright.workflow.state.aligner_states import states_of
from voicewright.workflow.state.borrowed_models import DAMAGED, borrowing_of
from voicewright.workflow.state.front_end import front_end_of
from voicewright.workflow.state.status import project_status
from voicewright_backends.builtin.aligner.aligner import BuiltinAligner
from voicewright_backends.builtin.aligner.borrowing import SourceModels
from voicewright_backends.builtin.aligner.models import PhoneModels
from voicewright_backends.builtin.aligner.refiner import Refiner
from voicewright_backends.contracts import BackendError

# Released projects have these files, so the names stay.
_MODELS_FILE, _REFINER_FILE, _RECORD_FILE = "aligner.npz", "refiner.npz", "lesson.json"
# Models that are trained only to serve the editor need no more speech than this.
_ENOUGH_S = 600
_Loaded = TypeVar("_Loaded")


def save_models(
    project: Project,
    models: bytes,
    refiner: Refiner | None = None,
    record: AlignerTrainingRecord | None = None,
) -> None:
    """Replace the cached files. The refiner and the record are valid only for these models, so
    they are never stored without them. The record is written last, as the mark of a whole set."""
    contents = {
        _MODELS_FILE: models,
        _REFINER_FILE: refiner.to_bytes() if refiner and models else b"",
        _RECORD_FILE: record.model_dump_json().encode() if record and models else b"",
    }
    delete_training_record(project)
    for name, content in contents.items():
        if content:
            write_atomically(project.cache / name, content)
        else:
            (project.cache / name).unlink(missing_ok=True)


def delete_training_record(project: Project) -> None:
    (project.cache / _RECORD_FILE).unlink(missing_ok=True)


def saved_training_record(project: Project) -> AlignerTrainingRecord | None:
    return _load(project.cache / _RECORD_FILE, AlignerTrainingRecord.model_validate_json)


def saved_refiner(project: Project) -> Refiner | None:
    return _load(project.cache / _REFINER_FILE, Refiner.from_bytes)


def saved_models(project: Project) -> PhoneModels | None:
    return _load(project.cache / _MODELS_FILE, PhoneModels.from_bytes)


def _load(path: Path, parse: Callable[[bytes], _Loaded]) -> _Loaded | None:
    try:
        return parse(path.read_bytes())
    except (OSError, ValueError, BackendError):
        return None


def models_of(project: Project) -> PhoneModels:
    """Return the saved models, or train some if the cache is gone or another aligner was used."""
    if (models := saved_models(project)) is not None:
        return models
    models = train_models(project, project.cache, _ENOUGH_S)
    save_models(project, models.to_bytes())
    return models


def train_models(project: Project, cache: Path, max_s: float) -> PhoneModels:
    """Train on about `max_s` of speech, checked recordings first, and do not save the models."""
    front_end, transcripts, total_s = front_end_of(project), [], 0.0
    usable = project_status(project).usable
    for entry in sorted(usable, key=lambda e: not (e.phone_layer and e.phone_layer.checked)):
        if total_s < max_s:
            with suppress(VoicewrightError):  # Aligning the project reports these.
                transcripts.append(alignment_input(project, entry, front_end).transcript)
                total_s += entry.duration_s
    pack = front_end.pack
    with workspace(project, Tracker(ALIGNING, None)) as space:
        result = BuiltinAligner(source=source_models_of(project, pack)).align(
            transcripts,
            pause=pack.pause,
            workspace=replace(space, cache=cache),
            states=states_of(project),
        )
    if not result.models:
        raise FileError(project.folder, "No recording can train the aligner. Import some first.")
    return PhoneModels.from_bytes(result.models)


def source_models_of(project: Project, pack: Pack) -> SourceModels | None:
    """Return the models that the project borrows, as the built-in aligner takes them."""
    if (borrowing := borrowing_of(project)) is None:
        return None
    try:
        models = PhoneModels.from_bytes(borrowing.source.content)
    except BackendError as error:
        raise FileError(project.folder, DAMAGED) from error
    mapping = borrowing.mapping(pack.phone_set)
    return SourceModels(models, {phone: sources for phone, sources in mapping.items() if sources})
