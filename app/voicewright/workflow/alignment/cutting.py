"""Cutting long recordings into clips: which ones a build cuts, and storing the clips."""

from collections.abc import Iterator, Sequence
from itertools import count, islice

from pydantic import Field

from voicewright.formats.tiers import Interval, Tier
from voicewright.project.corpus import Take, TakeUse
from voicewright.project.edits import LONGEST_S
from voicewright.project.origins import WAS_CUT, Clip, TakeName
from voicewright.project.project import Project
from voicewright.project.settings import StoredSettings
from voicewright.workflow.alignment.cut_plans import (
    LONG_S,
    CutPlan,
    Part,
    can_match,
    plan_cuts,
    shortened,
)
from voicewright.workflow.corpus.clips import StoredClip, store_clip
from voicewright.workflow.runtime.fingerprints import fingerprint
from voicewright.workflow.runtime.progress import Tracker
from voicewright.workflow.state.settings import load_settings, save_settings
from voicewright.workflow.state.status import ProjectStatus, PromptStatus, given_layer

# A few paragraphs among many sentences are left to the aligner, which compares them with the rest.
# A build cuts when long recordings are this share of the speech, or when one is very long.
_LONG_SHARE, _VERY_LONG_S = 0.25, 120.0
# Where long recordings are usual, shorter ones are cut too if they do not match their texts.
_SHORTEST_CUT_S = 10.0
# Clips that overlap by less than this share only a pause.
_OVERLAP_S = 0.5
_MOST_UNSAID, _UNSAID_CHARACTERS = 30, 80
_NO_MATCH = (
    "No part of it matches its text. Check that the text and the language are the right ones. "
    "To use it as it is, tick “Use in the voice”."
)


class CutRecord(StoredSettings):
    """The fingerprint of each recording and text that has been matched, so that none is retried."""

    STORAGE_KEY = "cutrecord"

    tried: dict[str, str] = Field(default_factory=dict)


def _inputs(entry: PromptStatus) -> str:
    take = entry.prompt.take
    return fingerprint(take.digest if take else "", entry.prompt.text)


def cuts_due(project: Project, status: ProjectStatus) -> list[PromptStatus]:
    """Return the recordings that a build matches with their texts before it aligns."""
    tried = load_settings(project, CutRecord).tried
    reasons = project.origins.reasons() if tried else {}
    new, corrected = [], []
    for entry in status.entries:
        take = entry.prompt.take
        if not take or entry.duration_s <= _SHORTEST_CUT_S or take.use is TakeUse.ALWAYS:
            continue
        if tried.get(entry.name) == _inputs(entry) or given_layer(status.layers.get(take.id, [])):
            continue
        if entry.inputs:
            new.append(entry)
        elif entry.name in tried and TakeName(entry.name, take.digest) in reasons:
            corrected.append(entry)
    long = [entry for entry in new if entry.duration_s > LONG_S]
    speech_s = sum(entry.duration_s for entry in status.entries if entry.inputs)
    if sum(entry.duration_s for entry in long) < _LONG_SHARE * speech_s:
        new = [entry for entry in long if entry.duration_s > _VERY_LONG_S]
    return list(filter(can_match, new + corrected))


def cut_recordings(
    project: Project, status: ProjectStatus, entries: Sequence[PromptStatus], track: Tracker
) -> None:
    """Cut each of `entries` that needs it. The caller holds the project's lock."""
    plans, whole = plan_cuts(project, status, entries, track), {}
    for entry in entries:
        if (plan := plans.get(entry.name)) is None:
            continue
        matches_whole = plan.parts and plan.parts == plan.kept and not plan.unsaid
        stays_whole = matches_whole and (entry.duration_s <= LONG_S or len(plan.parts) == 1)
        if stays_whole and entry.prompt.take:
            name = TakeName(entry.name, entry.prompt.take.digest)
            if name not in project.origins.clips():
                project.origins.put_back(name)
                whole[entry.name] = _inputs(entry)
                continue
        apply_plan(project, entry, plan)
    _remember(project, whole)


def _remember(project: Project, tried: dict[str, str]) -> None:
    save_settings(project, CutRecord(tried=load_settings(project, CutRecord).tried | tried))


def apply_plan(project: Project, entry: PromptStatus, plan: CutPlan) -> list[str]:
    """Store a plan's parts as recordings, and return their names. The caller holds the lock.

    The original stays whole, and is left out of the voice. If it has been cut before, the clips
    that are in use stay as they are, since they may have been corrected.
    """
    take = entry.prompt.take
    assert take is not None
    original, reasons = TakeName(entry.name, take.digest), project.origins.reasons()
    earlier = project.origins.clips().get(original, [])
    prompts = {prompt.name: prompt for prompt in project.corpus.prompts()}
    unused = {n for n, p in prompts.items() if p.take and p.take.use is TakeUse.NEVER}
    aside = [c for c in earlier if c.name in unused and TakeName(c.name, c.digest) in reasons]
    settled = [clip for clip in earlier if clip not in aside]
    offered = plan.parts if plan.kept else ()
    placed = [
        (part, span)
        for part, span in zip(offered, file_spans(take, offered), strict=True)
        if not any(_overlap(span, clip) for clip in (earlier if part.problem else settled))
    ]
    parts, width = [part for part, _ in placed], max(len(str(len(earlier) + len(placed))), 3)
    numbered = (f"{entry.name}-{number:0{width}}" for number in count(1))
    names = list(islice((name for name in numbered if name not in prompts), len(parts)))
    stored = list(store_parts(project, entry, names, parts))
    clips = [
        Clip(n, s.digest, *span) for n, s, (_, span) in zip(names, stored, placed, strict=True)
    ]
    with project.transaction():
        for part, audio, clip in zip(parts, stored, clips, strict=True):
            prompt = project.corpus.put_prompt(clip.name, part.text)
            project.corpus.put_take(prompt, *audio, choose=True)
            if part.problem:
                project.origins.leave_out(TakeName(clip.name, clip.digest), part.problem)
            for old in aside:
                if _overlap((clip.start_s, clip.end_s), old):
                    reason = f"{clip.name} replaces it, since the text was corrected."
                    project.origins.leave_out(TakeName(old.name, old.digest), reason)
        if clips:
            project.origins.put_clips(original, earlier + clips)
        project.origins.leave_out(original, _summary(plan))
        long_clips = {
            clip.name: fingerprint(clip.digest, part.text)
            for clip, part in zip(clips, parts, strict=True)
            if part.end_s - part.start_s > _SHORTEST_CUT_S
        }
        _remember(project, {entry.name: _inputs(entry)} | long_clips)
    return names


def store_parts(
    project: Project, entry: PromptStatus, names: Sequence[str], parts: Sequence[Part]
) -> Iterator[StoredClip]:
    take = entry.prompt.take
    assert take is not None
    sounds = take.stretches([(part.start_s, part.end_s) for part in parts])
    for name, part, samples in zip(names, parts, sounds, strict=False):
        yield store_clip(project, name, samples, take.facts.sample_rate, entry.name, part.start_s)


def file_spans(take: Take, parts: Sequence[Part]) -> list[tuple[float, float]]:
    """Return where the parts lie in the take's file, which a clean-up may have shifted."""
    times_s = [time_s for part in parts for time_s in (part.start_s, part.end_s)]
    if take.edit.changes_timing:
        points = Tier("", tuple(Interval(time_s, time_s, "") for time_s in times_s), points=True)
        times_s = [
            point.start_s for point in take.edit.to_original_time(points, LONGEST_S).intervals
        ]
    return list(zip(times_s[::2], times_s[1::2], strict=True))


def _overlap(span_s: tuple[float, float], clip: Clip) -> bool:
    shared_s = min(span_s[1], clip.end_s) - max(span_s[0], clip.start_s)
    return shared_s > min(_OVERLAP_S, (span_s[1] - span_s[0]) / 2)


def _summary(plan: CutPlan) -> str:
    if not plan.kept:
        heard = plan.parts[0].problem if len(plan.parts) == 1 else ""
        return heard or _NO_MATCH
    summary = WAS_CUT
    if aside := len(plan.parts) - len(plan.kept):
        summary += (
            f" Clips that do not match the text, and are set aside: {aside} of {len(plan.parts)}."
        )
    if plan.unsaid:
        listed = (f"“{shortened(text, _UNSAID_CHARACTERS)}”" for text in plan.unsaid[:_MOST_UNSAID])
        more = len(plan.unsaid) - _MOST_UNSAID
        summary += f" Text that was not heard: {'; '.join(listed)}"
        summary += f" and {more} more passages." if more > 0 else "."
    return summary
