"""Previews of how an import would read its files. Nothing in the project is changed."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from voicewright.errors import VoicewrightError
from voicewright.formats.corpus import read_corpus
from voicewright.formats.lexicons import read_lexicon
from voicewright.formats.prose import read_paragraphs
from voicewright.formats.text import Ambiguity, Decoder
from voicewright.formats.tiers import PHONES, find_tier
from voicewright.project.project import Project
from voicewright.workflow.corpus.cutting import ClipNamer
from voicewright.workflow.corpus.importing import ImportRequest

_MAX_ROWS, _MAX_ENTRIES, _CHARACTERS = 200, 5, 200


class ReadOptions(NamedTuple):
    """The user's choices where a file is ambiguous."""

    encoding: str | None = None
    column: int | None = None


@dataclass
class ImportPreview:
    """`rows` are the first few (name or word, text) pairs. The counts are of recordings,
    and `clips` is how many are cut from them. `remarks` are what the report would say."""

    rows: list[tuple[str, str]] = field(default_factory=list)
    doubts: dict[str, Ambiguity] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    problem: str = ""
    recordings: int = 0
    with_text: int = 0
    with_labels: int = 0
    unrecorded: int = 0
    clips: int = 0
    is_paired: bool = False
    remarks: list[str] = field(default_factory=list)

    @property
    def is_ambiguous(self) -> bool:
        """Whether to ask the user. An ambiguity that the file itself resolves gives no warning."""
        return bool(self.doubts and self.warnings)


def _preview(answers: ReadOptions, read: Callable[[ImportPreview, Decoder], None]) -> ImportPreview:
    preview = ImportPreview()

    def add_doubt(doubt: Ambiguity) -> None:
        preview.doubts.setdefault(doubt.about, doubt)

    try:
        read(preview, Decoder(answers.encoding, preview.warnings.append, answers.column, add_doubt))
    except VoicewrightError as error:
        preview.problem = str(error)
    preview.rows = [(name, text[:_CHARACTERS]) for name, text in preview.rows[:_MAX_ROWS]]
    return preview


def prose_preview(path: Path, answers: ReadOptions) -> ImportPreview:
    def read(preview: ImportPreview, decoder: Decoder) -> None:
        paragraphs = read_paragraphs(path, replace(decoder, first_lines=_MAX_ROWS))
        preview.rows = [(str(number), text) for number, text in enumerate(paragraphs, start=1)]

    return _preview(answers, read)


def corpus_preview(request: ImportRequest, folder: Path | None = None) -> ImportPreview:
    """`folder` is the project's, whose language and earlier clips the import would go by."""

    def read(preview: ImportPreview, decoder: Decoder) -> None:
        with Project(folder) if folder else nullcontext() as project:
            decoder = replace(decoder, tier=request.tier, speaker=request.speaker)
            decoder = replace(decoder, language=project.pack().name if project else "")
            corpus = read_corpus(
                request.audio,
                decoder,
                text=request.text,
                label_path=request.labels,
                only=request.only,
            )
            namer = ClipNamer(project, corpus)
        for item in corpus.items[:_MAX_ROWS]:
            phones = find_tier(item.labels.tiers, PHONES) if item.labels else None
            if item.clips:
                texts = (clip.text for clip in item.clips)
                preview.rows += zip(namer.names(item.name, item.clips), texts, strict=True)
            else:
                preview.rows.append((item.name, item.text or (phones.text() if phones else "")))
        preview.recordings, preview.unrecorded = len(corpus.items), len(corpus.unrecorded)
        preview.with_text = sum(bool(item.text or item.clips) for item in corpus.items)
        preview.with_labels = sum(bool(item.labels) for item in corpus.items)
        preview.clips = sum(len(item.clips or ()) for item in corpus.items)
        preview.is_paired = corpus.is_paired
        problems = [item.problem for item in corpus.items if item.problem]
        notes = (f"{name}: {note}" for name, note in [*corpus.skipped, *corpus.notes])
        preview.remarks = [*problems, *notes][:_MAX_ROWS]
        if request.lexicon:
            entries = read_lexicon(request.lexicon, replace(decoder, first_lines=_MAX_ROWS))
            first = "; ".join(f"{e.word} → {' '.join(e.symbols)}" for e in entries[:_MAX_ENTRIES])
            preview.remarks.insert(0, f"{request.lexicon.name} begins: {first}"[:_CHARACTERS])

    return _preview(ReadOptions(request.encoding, request.column), read)
