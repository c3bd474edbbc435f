"""The recordings that an import has found, and looking them up by name."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from voicewright.errors import FileError
from voicewright.formats import audio_reader, limits
from voicewright.formats.labels import Labels
from voicewright.formats.timed.model import TimedText
from voicewright.formats.timed.tier_roles import may_be_spoken

_PROJECT_FOLDERS = frozenset({"takes", "voices", "cache", "praat"})


class SourceClip(NamedTuple):
    """A stretch to cut out of a recording. `name` is the one that the corpus gives it, if any."""

    start_s: float
    end_s: float
    text: str
    name: str = ""
    labels: Labels | None = None


@dataclass
class SourceRecording:
    """One recording to import. `problem` says why its text or label file could not be read. If
    `name` includes folders to make it unique, `short_name` is the name without them.

    A recording with `timed` text is cut into `clips`, unless one annotation gives its whole `text`.
    """

    name: str
    audio: Path
    text: str | None = None
    labels: Labels | None = None
    problem: str | None = None
    short_name: str = ""
    text_from_tier: bool = False
    speaker: str = ""
    timed: TimedText | None = None
    clips: list[SourceClip] | None = None
    is_clip: bool = False
    lines: Sequence[str] = ()

    def set_lines(self, lines: Sequence[str]) -> None:
        """Give the recording a text whose line ends may help to cut it into sentences."""
        self.text, self.lines, self.text_from_tier = " ".join(lines), lines, False

    @property
    def has_text(self) -> bool:
        is_given = bool(self.text or self.labels or self.problem)
        return is_given or bool(self.timed and any(map(may_be_spoken, self.timed.tiers)))


@dataclass
class SourceCorpus:
    """`unrecorded` holds the texts without audio, by name. `skipped` and `notes` hold (name,
    message) pairs. `source` holds the paths that the user gave for the audio, the text and the
    labels. `other_speakers` names the recordings that are left out for their speaker, and
    `is_paired` says that lines without names were given to the recordings in order."""

    items: list[SourceRecording]
    unrecorded: dict[str, str] = field(default_factory=dict)
    skipped: list[tuple[str, str]] = field(default_factory=list)
    source: tuple[Path | None, ...] = ()
    notes: list[tuple[str, str]] = field(default_factory=list)
    other_speakers: list[str] = field(default_factory=list)
    is_paired: bool = False


def find_files(folder: Path, is_wanted: Callable[[Path], bool]) -> list[Path]:
    """Search `folder` recursively, skipping hidden files and those that belong to a project."""
    matches: list[Path] = []
    for parent, folders, names in os.walk(folder):
        if "project.sqlite" in names:
            folders[:] = [name for name in folders if name not in _PROJECT_FOLDERS]
        folders[:] = [name for name in folders if not name.startswith((".", "__MACOSX"))]
        # Word keeps a file named ~$… beside a document that is open.
        paths = (Path(parent, name) for name in names if not name.startswith((".", "~$")))
        matches += filter(is_wanted, paths)
        if len(matches) > limits.FILES:
            limit = f"{limits.FILES:,} files"
            raise FileError(folder, f"It is over the limit of {limit}. Choose a folder within it.")
    return sorted(matches)


def natural_order(name: str) -> list[tuple[str, int, str]]:
    """Return a sort key by which “take 2” comes before “take 10”, as in a file manager."""
    runs = re.findall(r"(\D*+)(\d*+)", name.casefold())
    numbers = ("".join(str(int(digit)) for digit in digits).lstrip("0") for _, digits in runs)
    return [(run[0], len(number), number) for run, number in zip(runs, numbers, strict=True)]


def normalised_name(name: str) -> str:
    """Return a name in NFC, with forward slashes and without an audio suffix."""
    name = unicodedata.normalize("NFC", name).encode(errors="replace").decode().replace("\\", "/")
    stem, suffix = os.path.splitext(name.strip())  # noqa: PTH122 (Path would rewrite the slashes)
    return (stem if suffix.lower() in audio_reader.SUFFIXES else stem + suffix).removeprefix("./")


class NameIndex:
    """Looks up a recording by a name that may differ in folders, case, spaces or leading zeros."""

    def __init__(self, items: dict[str, SourceRecording]) -> None:
        self._exact, self.items = items, items.values()
        self._approximate: defaultdict[str, list[SourceRecording]] = defaultdict(list)
        for relative, item in items.items():
            # VCTK's texts are named without the microphone.
            for key in {*self._keys(relative), *self._keys(relative.removesuffix("_mic1"))}:
                self._approximate[key].append(item)

    @staticmethod
    def _keys(name: str) -> list[str]:
        parts = name.split("/")[-20:]
        tails = ["/".join(parts[start:]) for start in range(len(parts))]
        loose = (re.sub(r"^0+(?=\d+$)", "", " ".join(tail.casefold().split())) for tail in tails)
        return [*tails, *(f"{tail}\n" for tail in loose)]

    def find(self, name: str) -> SourceRecording | None:
        name = normalised_name(name)
        if name in self._exact:
            return self._exact[name]
        matches = (self._approximate[key] for key in self._keys(name) if key in self._approximate)
        return items[0] if len(items := next(matches, [])) == 1 else None

    def has(self, name: str) -> bool:
        return self.find(name) is not None
