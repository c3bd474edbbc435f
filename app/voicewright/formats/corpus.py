"""A folder of recordings, matched by name with their text and labels."""

import os
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats import audio, labels, limits
from voicewright.formats.labels import Labels, read_labels
from voicewright.formats.layouts import audio_folder, usual_list
from voicewright.formats.text import Decoder, tidy
from voicewright.formats.textgrid import read_textgrid
from voicewright.formats.tiers import PHONES, WORDS, find_tier
from voicewright.formats.transcripts import read_transcripts

_AUDIO = audio.SUFFIXES | audio.UNDECODABLE
# Of two files with one name, the one that has lost the least is taken.
_LOSSLESS_FIRST = [".wav", ".flac", ".aiff", ".aif", ".sph"]
_BESIDE = (".txt", ".lab", ".textgrid")
_IN_A_PROJECT = frozenset({"takes", "voices", "cache", "praat"})


@dataclass
class Item:
    """One recording. `problem` says why a file meant for it could not be read. `short_name` is
    its name without folders, if it needs those to tell it from another."""

    name: str
    audio: Path
    text: str | None = None
    labels: Labels | None = None
    problem: str | None = None
    short_name: str = ""
    text_from_tier: bool = False


@dataclass
class Corpus:
    """Recordings, text that has none by name, and (name, reason) for whatever was passed over.
    `source` has the places that were named for its audio, text and labels."""

    items: list[Item]
    unrecorded: dict[str, str] = field(default_factory=dict)
    skipped: list[tuple[str, str]] = field(default_factory=list)
    source: tuple[Path | None, ...] = ()


def files_in(folder: Path, suffixes: Iterable[str]) -> list[Path]:
    """Return the files with these suffixes in and below `folder`, but for hidden ones and any
    that belong to a project."""
    found: list[Path] = []
    for parent, folders, names in os.walk(folder):
        if "project.sqlite" in names:
            folders[:] = [name for name in folders if name not in _IN_A_PROJECT]
        folders[:] = [name for name in folders if not name.startswith((".", "__MACOSX"))]
        paths = (Path(parent, name) for name in names if not name.startswith("."))
        found += [path for path in paths if path.suffix.lower() in suffixes]
        if len(found) > limits.FILES:
            limit = f"{limits.FILES:,} files"
            raise FileError(folder, f"It is over the limit of {limit}. Choose a folder within it.")
    return sorted(found)


def is_audio(path: Path) -> bool:
    return path.suffix.lower() in _AUDIO


def _bare(name: str) -> str:
    """Return a name as lists write it, without its audio suffix and with forward slashes."""
    name = unicodedata.normalize("NFC", name).encode(errors="replace").decode().replace("\\", "/")
    stem, suffix = os.path.splitext(name.strip())  # noqa: PTH122 (Path would rewrite the slashes)
    return (stem if suffix.lower() in _AUDIO else stem + suffix).removeprefix("./")


class _Index:
    """Finds a recording from a name that may have folders, another case, or no leading zeros."""

    def __init__(self, items: dict[str, Item]) -> None:
        self._exact = items
        self._loose: defaultdict[str, list[Item]] = defaultdict(list)
        for relative, item in items.items():
            for key in {*self._keys(relative)}:
                self._loose[key].append(item)

    @staticmethod
    def _keys(name: str) -> list[str]:
        parts = name.split("/")
        tails = ["/".join(parts[start:]) for start in range(len(parts))]
        return [*tails, *(re.sub(r"^0+(?=\d+$)", "", tail.casefold()) + "\n" for tail in tails)]

    def find(self, name: str) -> Item | None:
        name = _bare(name)
        if name in self._exact:
            return self._exact[name]
        matches = (self._loose[key] for key in self._keys(name) if key in self._loose)
        return found[0] if len(found := next(matches, [])) == 1 else None


def read_corpus(
    source: Path,
    decoder: Decoder,
    *,
    text: Path | None = None,
    label_path: Path | None = None,
    only: Sequence[Path] = (),
) -> Corpus:
    """Match the audio in `source`, a folder or one file, with its text and labels.

    Without `text`, a usual list or the files beside each recording give it. Without `label_path`,
    a TextGrid beside a recording gives its labels. `only` picks files and folders within
    `source`.
    """
    if not source.exists():
        raise FileError(source, "There is no such folder. Check its name.")
    source = source if only else audio_folder(source)
    folder = source if source.is_dir() else source.parent
    paths = [
        path
        for chosen in only or [source]
        for path in (files_in(chosen, _AUDIO) if chosen.is_dir() else filter(is_audio, [chosen]))
    ]
    if not paths:
        raise FileError(source, "It holds no audio. Choose a folder of WAV, FLAC or MP3 files.")
    corpus = Corpus([], source=(source, text, label_path))
    items: dict[str, Item] = {}
    ranks = {suffix: rank for rank, suffix in enumerate(_LOSSLESS_FIRST)}
    for path in sorted(paths, key=lambda path: ranks.get(path.suffix.lower(), len(ranks))):
        relative = _bare(path.relative_to(folder).as_posix())
        if relative in items:
            taken = items[relative].audio.name
            reason = f"{path.name} has the same name as {taken}, which was taken. Rename one."
            corpus.skipped.append((relative, reason))
        else:
            items[relative] = Item(relative.rpartition("/")[2], path)
    repeated = Counter(item.name for item in items.values())
    for relative, item in sorted(items.items()):
        if repeated[item.name] > 1:
            item.short_name, item.name = item.name, relative.replace("/", "-")
        corpus.items.append(item)

    index = _Index(items)
    if text is not None:
        _add_list(corpus, index, text, decoder)
    else:
        _add_beside(corpus, decoder, with_labels=label_path is None)
        nothing = label_path is None and not any(item.text or item.labels for item in corpus.items)
        if nothing and (usual := usual_list(folder)):
            decoder.warn(f"The text was taken from {usual}.")
            _add_list(corpus, index, usual, decoder)
    if label_path is not None:
        _add_labels(corpus, index, label_path, decoder)
    return corpus


def _add_list(corpus: Corpus, index: _Index, path: Path, decoder: Decoder) -> None:
    lines = read_transcripts(path, decoder, is_name=lambda name: index.find(name) is not None)
    if not any(index.find(line.name) for line in lines):
        raise FileError(
            path,
            f"None of its names (such as “{lines[0].name}”) is that of one recording (such as "
            f"“{corpus.items[0].name}”). Start each line with its audio file's name.",
        )
    names = {item.name for item in corpus.items}
    seen: dict[str, str] = {}
    for line in lines:
        item = index.find(line.name)
        name = item.name if item else _bare(line.name).replace("/", "-")
        if name in seen or (item is None and name in names):
            reason = f"{path.name} names it again on line {line.number}; the first text was taken."
            corpus.skipped.append((name, f"{reason} Remove or rename one."))
            continue
        seen[name] = line.text
        if item:
            item.text, item.text_from_tier = line.text, False
        elif line.text:
            corpus.unrecorded[name] = line.text


def _add_beside(corpus: Corpus, decoder: Decoder, *, with_labels: bool) -> None:
    folders = {item.audio.parent for item in corpus.items}
    found = (path for folder in folders for path in folder.iterdir())
    by_name = {(path.with_suffix(""), path.suffix.lower()): path for path in found}
    stems = {item.audio.with_suffix("") for item in corpus.items}
    texts = (path for (stem, kind), path in by_name.items() if stem in stems and kind in _BESIDE)
    decoder = decoder.for_all(min(folders), sorted(texts))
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


def _add_labels(corpus: Corpus, index: _Index, source: Path, decoder: Decoder) -> None:
    paths = files_in(source, labels.SUFFIXES) if source.is_dir() else [source]
    if not paths:
        raise FileError(source, "It holds no labels. Choose TextGrids, .lab files or an MLF.")
    matched, decoder = False, decoder.for_all(source, paths)
    # A TextGrid says more than a .lab of the same name, so it comes last and wins.
    for path in sorted(paths, key=lambda path: path.suffix.lower() == ".textgrid"):
        within = f"{path.parent.relative_to(source).as_posix()}/" if source.is_dir() else ""
        try:
            found = read_labels(path, decoder)
        except FileError as error:
            if (item := index.find(within + path.stem)) is None and not source.is_dir():
                raise
            if item is None:
                corpus.skipped.append((path.stem, str(error)))
            else:
                item.problem, matched = str(error), True
            continue
        for name, given in found.items():
            if (item := index.find(within + name)) is None:
                corpus.skipped.append((name, f"{path.name} has labels for it, but no audio does."))
                continue
            item.labels, matched = given, True
            if not item.text and (words := find_tier(given.tiers, WORDS)):
                item.text, item.text_from_tier = words.text(), True
    if not matched:
        raise FileError(
            source,
            f"No label belongs to a recording (such as “{corpus.items[0].name}”). "
            "Give each label file its audio file's name.",
        )
