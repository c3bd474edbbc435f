"""Exporting alignments as TextGrids and ELAN files, with the tiers that were imported.

A recording that was cut into clips gets one file, in which the clips' alignments stand at their
places in the original.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from voicewright.formats.files import distinct_stems
from voicewright.formats.textgrid import textgrid_text
from voicewright.formats.tiers import ROLES, Interval, Tier, find_tier
from voicewright.formats.timed.cropping import crop
from voicewright.formats.timed.eaf_writer import eaf_text
from voicewright.formats.timed.model import TimedTier, speaker_in
from voicewright.project.corpus import Take
from voicewright.project.edits import Edit
from voicewright.project.origins import Clip, ImportedTiers, TakeName
from voicewright.project.project import Project
from voicewright.workflow.export.labels import (
    AlignedRecording,
    aligned_recordings,
    all_tiers,
    write_each,
)
from voicewright.workflow.runtime.output_files import OutputFolder

_TEXT_TIER = "text"


def write_textgrids(project: Project, output: OutputFolder, warn: Callable[[str], None]) -> int:
    """Write a TextGrid for each aligned recording, and for each original. Count them."""
    found = _Annotations(project)

    def text_of(aligned: AlignedRecording) -> str:
        take = found.add(aligned)
        imported = found.imported_part(take)
        if aligned.entry.phone_layer:  # Its labels have the imported words and phones already.
            imported = [t for t in imported if not any(find_tier([t], role) for role in ROLES)]
        if (edit := found.takes[take].edit).changes_timing:
            imported = [_to_edited_time(tier, edit) for tier in imported]
        tiers = _with_imported(all_tiers(aligned), imported)
        return textgrid_text(tiers, duration_s=aligned.entry.duration_s)

    count = write_each(project, text_of, ".TextGrid", output, warn)
    for take, stem, (*own, text) in found.originals():
        if take not in found.aligned:
            tiers = _with_imported(own, found.imported(take).tiers or [text])
            duration_s = project.corpus.file_duration_s(found.takes[take].id)
            output.write(f"{stem}.TextGrid", textgrid_text(tiers, duration_s=duration_s))
            count += 1
    return count


def write_eafs(project: Project, output: OutputFolder, warn: Callable[[str], None]) -> int:
    """Write an ELAN file for each recording that is not a clip of another. Count them."""
    found, count = _Annotations(project), 0
    for aligned, _ in aligned_recordings(project, warn):
        found.add(aligned)
    for take, stem, tiers in found.originals():
        imported = found.imported(take)
        own = [*tiers[-1:], *tiers[:-1]] if not imported.tiers else tiers[:-1]
        written = [
            TimedTier(t.name, t.intervals, speaker=imported.speaker) for t in own if t.text()
        ]
        if not imported.eaf:
            others = _with_imported(written, imported.tiers)[len(written) :]
            written[:0] = [
                TimedTier(t.name, t.intervals, speaker=speaker_in(t.name)) for t in others
            ]
        output.write(f"{stem}.eaf", eaf_text(written, found.takes[take].path, imported.eaf))
        count += 1
    return count


class _Annotations:
    """The alignments of a project's recordings, on the time axes of their files."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.takes: dict[TakeName, Take] = {
            TakeName(prompt.name, prompt.take.digest): prompt.take
            for prompt in project.corpus.prompts()
            if prompt.take
        }
        self.aligned: dict[TakeName, list[Tier]] = {}
        self._clips = {t: clips for t, clips in project.origins.clips().items() if t in self.takes}
        self._cut_from: dict[TakeName, tuple[TakeName, Clip]] = {
            TakeName(clip.name, clip.digest): (take, clip)
            for take, clips in self._clips.items()
            for clip in clips
        }
        self._imported: dict[TakeName, ImportedTiers] = {}

    def add(self, aligned: AlignedRecording) -> TakeName:
        """Keep a recording's tiers, and a last one with its text."""
        prompt, take = aligned.entry.prompt, aligned.entry.prompt.take
        assert take is not None
        text = Tier(_TEXT_TIER, (Interval(0, take.facts.duration_s, prompt.text),))
        tiers = [*all_tiers(aligned), text]
        if take.edit.changes_timing:
            whole_s = self._project.corpus.file_duration_s(take.id)
            tiers = [take.edit.to_original_time(tier, whole_s) for tier in tiers]
        self.aligned[name := TakeName(prompt.name, take.digest)] = tiers
        return name

    def imported(self, take: TakeName) -> ImportedTiers:
        if take not in self._imported:
            self._imported[take] = self._project.origins.tiers(take)
        return self._imported[take]

    def imported_part(self, take: TakeName) -> list[Tier]:
        """Return the tiers imported with a take, or its part of those of its original."""
        if (tiers := self.imported(take).tiers) or take not in self._cut_from:
            return list(tiers)
        original, clip = self._cut_from[take]
        return [crop(tier, clip.start_s, clip.end_s) for tier in self.imported_part(original)]

    def originals(self) -> Iterator[tuple[TakeName, str, list[Tier]]]:
        """Yield each take that is no clip and has alignments, with its file's stem and tiers."""
        takes = [*self.aligned, *(take for take in self._clips if take not in self.aligned)]
        for take, stem in zip(takes, distinct_stems(take.name for take in takes), strict=True):
            if take not in self._cut_from and (tiers := self._tiers_of(take)):
                yield take, stem, tiers

    def _tiers_of(self, take: TakeName) -> list[Tier]:
        if take in self.aligned:
            return self.aligned[take]
        joined: dict[tuple[bool, str, bool], list[Interval]] = {}
        for clip in sorted(self._clips.get(take, []), key=lambda clip: clip.start_s):
            tiers = self._tiers_of(TakeName(clip.name, clip.digest))
            for tier in tiers:
                moved = (_moved(interval, clip.start_s) for interval in tier.intervals)
                joined.setdefault((tier is tiers[-1], tier.name, tier.points), []).extend(moved)
        keys = sorted(joined, key=lambda key: key[0])
        return [Tier(key[1], tuple(joined[key]), key[2]) for key in keys]


def _moved(interval: Interval, by_s: float) -> Interval:
    start_s, end_s, label = interval
    return Interval(round(start_s + by_s, 7), round(end_s + by_s, 7), label)


def _with_imported(own: Sequence[Tier], imported: Sequence[Tier]) -> list[Tier]:
    """Add the imported tiers. One whose name is in use is told apart, unless it says the same."""
    texts = {tier.name: tier.text() for tier in own}
    others = (tier for tier in imported if texts.get(tier.name) != tier.text())
    return [
        *own,
        *(replace(t, name=f"{t.name} (imported)") if t.name in texts else t for t in others),
    ]


def _to_edited_time(tier: Tier, edit: Edit) -> Tier:
    ends = np.cumsum([end - start for start, end in edit.spans_s]) / edit.tempo
    original, edited = np.ravel(edit.spans_s), np.repeat([0, *ends], 2)[1:-1]
    times_s = (np.interp(i[:2], original, edited).tolist() for i in tier.intervals)
    moved = (Interval(a, b, i.label) for (a, b), i in zip(times_s, tier.intervals, strict=True))
    return replace(tier, intervals=tuple(i for i in moved if tier.points or i.end_s > i.start_s))
