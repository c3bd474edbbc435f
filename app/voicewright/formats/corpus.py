"""A folder of recordings, matched by name with their text and labels."""

import os
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats import audio_reader, labels, limits
from voicewright.formats.labels import Labels, read_labels
from voicewright.formats.layouts import audio_folder, layout_list
from voicewright.formats.text import Decoder, tidy
from voicewright.formats.textgrid import read_textgrid
from voicewright.formats.tiers import PHONES, WORDS, find_tier
from voicewright.formats.transcripts import read_transcripts

_AUDIO = audio_reader.SUFFIXES
# If two audio files have the same name, a lossless format is preferred.
_LOSSLESS_FIRST = [".wav", ".flac", ".aiff", ".aif", ".sph"]
_SIDECARS = (".txt", ".lab", ".textgrid")
_PROJECT_FOLDERS = frozenset({"takes", "voices", "cache", "praat"})


@dataclass
class SourceRecording:
    """One recording to import. `problem` says why its text or label file could not be read. If
    `name` includes folders to make it unique, `short_name` is the name without them."""

    name: str
    audio: Path
    text: str | None = None
    labels: Labels | None = None
    problem: str | None = None
    short_name: str = ""
    text_from_tier: bool = False


@dataclass
class SourceCorpus:
    """`unrecorded` holds the texts without audio, by name, and `skipped` holds (name, reason)
    pairs. `source` holds the paths that the user gave for the audio, the text and the labels."""

    items: list[SourceRecording]
    unrecorded: dict[str, str] = field(default_factory=dict)
    skipped: list[tuple[str, str]] = field(default_factory=list)
    source: tuple[Path | None, ...] = ()


def _find_files(folder: Path, suffixes: Iterable[str]) -> list[Path]:
    """Search `folder` recursively, skipping hidden files and those that belong to a project."""
    matches: list[Path] = []
    for parent, folders, names in os.walk(folder):
        if "project.sqlite" in names:
            folders[:] = [name for name in folders if name not in _PROJECT_FOLDERS]
        folders[:] = [name for name in folders if not name.startswith((".", "__MACOSX"))]
        paths = (Path(parent, name) for name in names if not name.startswith("."))
        matches += [path for path in paths if path.suffix.lower() in suffixes]
        if len(matches) > limits.FILES:
            limit = f"{limits.FILES:,} files"
            raise FileError(folder, f"It is over the limit of {limit}. Choose a folder within it.")
    return sorted(matches)


def is_audio(path: Path) -> bool:
    return path.suffix.lower() in _AUDIO


def _normalised_name(name: str) -> str:
    """Return a name in NFC, with forward slashes and without an audio suffix."""
    name = unicodedata.normalize("NFC", name).encode(errors="replace").decode().replace("\\", "/")
    stem, suffix = os.path.splitext(name.strip())  # noqa: PTH122 (Path would rewrite the slashes)
    return (stem if suffix.lower() in _AUDIO else stem + suffix).removeprefix("./")


class _NameIndex:
    """Looks up a recording by a name that may differ in folders, case or leading zeros."""

    def __init__(self, items: dict[str, SourceRecording]) -> None:
        self._exact = items
        self._approximate: defaultdict[str, list[SourceRecording]] = defaultdict(list)
        for relative, item in items.items():
            for key in {*self._keys(relative)}:
                self._approximate[key].append(item)

    @staticmethod
    def _keys(name: str) -> list[str]:
        parts = name.split("/")
        tails = ["/".join(parts[start:]) for start in range(len(parts))]
        return [*tails, *(re.sub(r"^0+(?=\d+$)", "", tail.casefold()) + "\n" for tail in tails)]

    def find(self, name: str) -> SourceRecording | None:
        name = _normalised_name(name)
        if name in self._exact:
            return self._exact[name]
        matches = (self._approximate[key] for key in self._keys(name) if key in self._approximate)
        return items[0] if len(items := next(matches, [])) == 1 else None


def read_corpus(
    source: Path,
    decoder: Decoder,
    *,
    text: Path | None = None,
    label_path: Path | None = None,
    only: Sequence[Path] = (),
) -> SourceCorpus:
    """Match the audio in `source`, a folder or one file, with its text and labels.

    Without `text`, the text comes from sidecar files or from a known layout's list. Without
    `label_path`, the labels come from sidecar files. `only` picks files and folders in `source`.
    """
    if not source.exists():
        raise FileError(source, "There is no such folder. Check its name.")
    source = source if only else audio_folder(source)
    folder = source if source.is_dir() else source.parent
    paths = [
        path
        for chosen in only or [source]
        for path in (_find_files(chosen, _AUDIO) if chosen.is_dir() else filter(is_audio, [chosen]))
    ]
    if not paths:
        raise FileError(source, "It holds no audio. Choose a folder of WAV, FLAC or MP3 files.")
    corpus = SourceCorpus([], source=(source, text, label_path))
    items: dict[str, SourceRecording] = {}
    ranks = {suffix: rank for rank, suffix in enumerate(_LOSSLESS_FIRST)}
    for path in sorted(paths, key=lambda path: ranks.get(path.suffix.lower(), len(ranks))):
        relative = _normalised_name(path.relative_to(folder).as_posix())
        if relative in items:
            taken = items[relative].audio.name
            reason = f"{path.name} has the same name as {taken}, which was taken. Rename one."
            corpus.skipped.append((relative, reason))
        else:
            items[relative] = SourceRecording(relative.rpartition("/")[2], path)
    repeated = Counter(item.name for item in items.values())
    for relative, item in sorted(items.items()):
        if repeated[item.name] > 1:
            item.short_name, item.name = item.name, relative.replace("/", "-")
        corpus.items.append(item)

    index = _NameIndex(items)
    if text is not None:
        _add_list(corpus, index, text, decoder)
    else:
        _add_sidecars(corpus, decoder, with_labels=label_path is None)
        no_text = label_path is None and not any(item.text or item.labels for item in corpus.items)
        if no_text and (listing := layout_list(folder)):
            decoder.warn(f"The text was taken from {listing}.")
            _add_list(corpus, index, listing, decoder)
    if label_path is not None:
        _add_labels(corpus, index, label_path, decoder)
    return corpus


def _add_list(corpus: SourceCorpus, index: _NameIndex, path: Path, decoder: Decoder) -> None:
    lines = read_transcripts(path, decoder, is_name=lambda name: index.find(name) is not None)
    if not any(index.find(line.name) for line in lines):
        raise FileError(
            path,
            f"None of its names (such as “{lines[0].name}”) is that of one recording (such as "
            f"“{corpus.items[0].name}”). Start each line with its audio file's name.",
        )
    names = {item.name for item in corpus.items}
    seen: set[str] = set()
    for line in lines:
        item = index.find(line.name)
        name = item.name if item else _normalised_name(line.name).replace("/", "-")
        if name in seen or (item is None and name in names):
            reason = f"{path.name} names it again on line {line.number}; the first text was taken."
            corpus.skipped.append((name, f"{reason} Remove or rename one."))
            continue
        seen.add(name)
        if item:
            item.text, item.text_from_tier = line.text, False
        elif line.text:
            corpus.unrecorded[name] = line.text


def _add_sidecars(corpus: SourceCorpus, decoder: Decoder, *, with_labels: bool) -> None:
    folders = {item.audio.parent for item in corpus.items}
    siblings = (path for folder in folders for path in folder.iterdir())
    by_name = {(path.with_suffix(""), path.suffix.lower()): path for path in siblings}
    stems = {item.audio.with_suffix("") for item in corpus.items}
    texts = (path for (stem, kind), path in by_name.items() if stem in stems and kind in _SIDECARS)
    decoder = decoder.for_files(min(folders), sorted(texts))
    for item in corpus.items:
        stem = item.audio.with_suffix("")
        try:
            if path := by_name.get((stem, ".txt")):
                item.text = tidy(decoder.read(path))
            elif with_labels and (path := by_name.get((stem, ".lab"))):
                if _is_plain_text(content := decoder.read(path)):
                    item.text = tidy(content)
                else:
                    item.labels = next(iter(read_labels(path, decoder).values()), None)
            if path := by_name.get((stem, ".textgrid")):
                tiers = read_textgrid(path, decoder)
                if with_labels and find_tier(tiers, PHONES):
                    item.labels = Labels(tuple(tiers), timed=True)
                others = (t for t in tiers if not t.points and not find_tier(tiers, PHONES))
                words = find_tier(tiers, WORDS) or next((t for t in others if t.text()), None)
                if words and not item.text:
                    item.text, item.text_from_tier = words.text(), True
        except FileError as error:
            item.problem = str(error)


def _is_plain_text(content: str) -> bool:
    """The Montreal Forced Aligner keeps plain text in .lab files. Labels have times, or else one
    phone to a line."""
    lines = [line.split() for line in content.split("\n") if line.strip()]
    if len(lines) < 2:
        return not (lines and len(lines[0]) == 3 and lines[0][0] == "0" and lines[0][1].isdigit())
    timed = sum(len(fields) > 2 and fields[0][0].isdigit() for fields in lines)
    return 2 * timed < len(lines) and 2 * sum(len(fields) > 1 for fields in lines) >= len(lines)


def _add_labels(corpus: SourceCorpus, index: _NameIndex, source: Path, decoder: Decoder) -> None:
    paths = _find_files(source, labels.SUFFIXES) if source.is_dir() else [source]
    if not paths:
        raise FileError(source, "It holds no labels. Choose TextGrids, .lab files or an MLF.")
    matched, decoder = False, decoder.for_files(source, paths)
    # A TextGrid holds more than a .lab of the same name, so it is read last and replaces it.
    for path in sorted(paths, key=lambda path: path.suffix.lower() == ".textgrid"):
        prefix = f"{path.parent.relative_to(source).as_posix()}/" if source.is_dir() else ""
        try:
            labels_by_name = read_labels(path, decoder)
        except FileError as error:
            if (item := index.find(prefix + path.stem)) is None and not source.is_dir():
                raise
            if item is None:
                corpus.skipped.append((path.stem, str(error)))
            else:
                item.problem, matched = str(error), True
            continue
        for name, item_labels in labels_by_name.items():
            if (item := index.find(prefix + name)) is None:
                corpus.skipped.append((name, f"{path.name} has labels for it, but no audio does."))
                continue
            item.labels, matched = item_labels, True
            if not item.text and (words := find_tier(item_labels.tiers, WORDS)):
                item.text, item.text_from_tier = words.text(), True
    if not matched:
        raise FileError(
            source,
            f"No label belongs to a recording (such as “{corpus.items[0].name}”). "
            "Give each label file its audio file's name.",
        )
