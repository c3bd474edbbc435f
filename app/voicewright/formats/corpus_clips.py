"""Turning the timed text of a corpus's recordings into the clips that will be cut from them."""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import replace
from math import inf
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats.audio_reader import open_audio
from voicewright.formats.labels import Labels
from voicewright.formats.sources import SourceClip, SourceCorpus, SourceRecording
from voicewright.formats.speaker_choice import no_such_speaker, report_speakers
from voicewright.formats.text import ALL_SPEAKERS, Ambiguity, Decoder
from voicewright.formats.tiers import PHONES, ROLES, Interval, Tier, find_tier
from voicewright.formats.timed.cropping import crop
from voicewright.formats.timed.model import TimedText
from voicewright.formats.timed.selection import (
    Selection,
    main_speaker,
    select,
    tier_choices,
    wanted_speakers,
)
from voicewright.formats.timed.speakers import Speaker, speakers_of
from voicewright.formats.timed.tier_roles import holds_phones, holds_single_words, language_fit
from voicewright.formats.timed.utterances import LONGEST_UNCUT_S

# A recording's only annotation is its whole text, unless more audio than this lies before or after.
_MARGIN_S = 3.0
# An annotation may run this far past the end, as a subtitle that lingers does.
_OVERHANG_S = 1.0
_TIMES_LISTED = 8


def add_clips(corpus: SourceCorpus, decoder: Decoder) -> None:
    """Choose the tier and the speaker, and give each recording with timed text its clips."""
    with_timed = [(item, item.timed) for item in corpus.items if item.timed]
    found: list[tuple[SourceRecording, TimedText, list[Speaker]]] = []
    errors = []
    for item, timed in with_timed:
        try:
            found.append((item, timed, speakers_of(timed, decoder)))
        except FileError as error:
            errors.append(error)
            item.timed = None
            if decoder.tier or not (item.text or item.labels):
                corpus.notes.append((item.name, str(error)))
    paths = list(dict.fromkeys(timed.path for _, timed in with_timed))
    place = paths[0] if len(paths) == 1 else corpus.source[0] or Path()
    name = decoder.speaker or (
        main_speaker([speakers for _, _, speakers in found]) if found else ""
    )
    wanted = [
        wanted_speakers(speakers, name, is_chosen=bool(decoder.speaker)) for *_, speakers in found
    ]
    tiers = tier_choices([timed for _, timed in with_timed])
    if decoder.on_ambiguity and (len(tiers) > 1 or (tiers and errors)):
        taken = next((ones[0].texts[0].name for ones in wanted if ones), "")
        decoder.on_ambiguity(Ambiguity("tier", place, taken, tiers))
    if errors and not found and decoder.tier:
        raise errors[0]
    amounts = _amounts([speakers for _, _, speakers in found])
    if found and not any(wanted):
        if decoder.tier and name in amounts:
            problem = (
                f"The tier “{decoder.tier}” is not one of “{name}”. Choose only one of the two."
            )
            raise FileError(place, problem)
        raise no_such_speaker(place, name, amounts)
    is_all = name.casefold() == ALL_SPEAKERS
    taken = next((ones[0].name for ones in wanted if ones and ones[0].answers_to(name)), name)
    report_speakers(
        place,
        replace(decoder, speaker=decoder.speaker or decoder.tier),
        ALL_SPEAKERS if is_all else taken,
        amounts,
    )
    for (item, timed, speakers), ones in zip(found, wanted, strict=True):
        if ones:
            must_cut = bool(decoder.tier) or sum(one.is_stated for one in speakers) > 1
            _cut(corpus, item, timed, ones, select(timed, speakers, ones), must_cut=must_cut)
        else:
            names = ", ".join(f"“{speaker.name}”" for speaker in speakers)
            reason = f"{timed.path.name} has no text of “{name}”. Its speakers are {names}."
            corpus.skipped.append((item.name, f"{reason} Choose one of them to import it."))
            corpus.other_speakers.append(item.name)
    left_out = set(corpus.other_speakers)
    corpus.items = [item for item in corpus.items if item.name not in left_out]
    _warn_of_doubtful_tiers(place, [speaker for ones in wanted for speaker in ones], decoder)


def _amounts(files: list[list[Speaker]]) -> dict[str, str]:
    """A file's only tier names no speaker, unless the file says that it does."""
    totals: Counter[str] = Counter()
    for speakers in files:
        named = (one for one in speakers if one.written_s and (one.is_stated or len(speakers) > 1))
        totals.update({one.name: round(1000 * one.written_s) for one in named})
    return {name: f"{_clock(ms / 1000)} of speech" for name, ms in totals.most_common()}


def _warn_of_doubtful_tiers(place: Path, speakers: list[Speaker], decoder: Decoder) -> None:
    for speaker in speakers if not decoder.tier else ():
        taken, *others = speaker.texts
        is_known = decoder.language and not decoder.language.startswith("Any")
        if is_known and language_fit(Tier(taken.name, ()), decoder.language) < 0:
            decoder.warn(
                f"The tier “{taken.name}” of {place} is named for another language than "
                f"{decoder.language}. If it is a translation, add a transcription."
            )
            return
        if rivals := [f"“{tier.name}”" for tier in others if not holds_single_words(tier)]:
            decoder.warn(
                f"{place} has text on several tiers. “{taken.name}” was taken, and not "
                f"{', '.join(rivals[:5])}. If that is wrong, choose the tier (--tier)."
            )
            return


def _cut(
    corpus: SourceCorpus,
    item: SourceRecording,
    timed: TimedText,
    speakers: list[Speaker],
    selection: Selection,
    *,
    must_cut: bool,
) -> None:
    item.speaker = speakers[0].name if len(speakers) == 1 and speakers[0].is_stated else ""
    length_s, kept = _stated_length_s(item.audio), selection.kept
    tiers = [speaker.texts[0] for speaker in speakers]
    source = timed.path.name
    if any(tier.is_named for tier in tiers):
        source = "the tier " + " and ".join(f"“{tier.name}”" for tier in tiers) + f" of {source}"
    if _has_better_text(item, speakers, length_s) and not must_cut:
        return
    if len(kept) == 1 and not selection.left_out and _is_whole(kept[0], timed, length_s):
        if not item.text or item.text_from_tier:
            item.text, item.text_from_tier = kept[0].label, True
            corpus.notes += [(item.name, f"Its text is from {source}.")] * (len(timed.tiers) > 1)
        return
    has_times = item.labels and item.labels.timed and not item.labels.in_samples
    labels = item.labels.tiers if item.labels and has_times else _label_tiers(timed, speakers)
    if item.text and not item.text_from_tier:
        note = f"Its text without times is not used. To use that instead of {source}, choose it"
        corpus.notes.append((item.name, f"{note} as the text (--text)."))
    item.clips, item.text, item.labels = [], None, None
    late = "it ends after the recording does. Check that the two files belong together"
    for start_s, end_s, text in kept:
        # Subtitles may linger, but text of which most has no audio would teach the voice wrongly.
        overhang_s = 0 if end_s == inf else end_s - length_s
        if start_s >= length_s - 0.1 or overhang_s > min(_OVERHANG_S, (end_s - start_s) / 3):
            selection.left_out.append((Interval(start_s, end_s, text), late))
            continue
        parts = tuple(crop(tier, start_s, end_s) for tier in labels)
        own_labels = Labels(parts, timed=True) if find_tier(parts, PHONES) else None
        own_name = timed.names.get((start_s, end_s), "")
        item.clips.append(SourceClip(start_s, min(end_s, length_s), text, own_name, own_labels))
    count = len(item.clips)
    note = f"It is cut into {count} clip{'s' * (count != 1)}, with the text from {source}."
    if selection.remarks:
        note += f" Remarks such as [laughs] were removed from {selection.remarks} of them."
    corpus.notes.append((item.name, note))
    by_reason = defaultdict(list)
    for interval, reason in sorted(selection.left_out):
        by_reason[reason].append(_clock(interval.start_s))
    for reason, times in by_reason.items():
        listed = ", ".join(times[:_TIMES_LISTED]) + "…" * (len(times) > _TIMES_LISTED)
        many = "An annotation is" if len(times) == 1 else f"{len(times)} annotations are"
        corpus.notes.append((item.name, f"{many} left out (at {listed}): {reason}."))


def _has_better_text(item: SourceRecording, speakers: list[Speaker], length_s: float) -> bool:
    """A written text or labels are preferred to a tier of words, and in a short recording."""
    if item.labels and (item.labels.in_samples or not item.labels.timed):
        return True
    is_given = bool(item.text or item.labels)
    return is_given and (length_s <= LONGEST_UNCUT_S or holds_single_words(speakers[0].texts[0]))


def _label_tiers(timed: TimedText, speakers: list[Speaker]) -> list[Tier]:
    """Return the speaker's phones, words and the like, if the file has their phones."""
    own = [tier for tier in timed.tiers if tier.speaker in {"", speakers[0].name}]
    phones = [tier for tier in own if holds_phones(tier) and not tier.estimated_s]
    if len(speakers) > 1 or len(phones) != 1:
        return []
    others = (find_tier(own, role) for role in ROLES if role != PHONES)
    return [phones[0], *(tier for tier in others if tier and tier is not speakers[0].texts[0])]


def _is_whole(annotation: Interval, timed: TimedText, length_s: float) -> bool:
    """A list of clips that are cut already may give their times in the recording they came from."""
    start_s, end_s, _ = annotation
    is_listed = bool(timed.media) and not timed.eaf
    is_cut_already = abs(end_s - start_s - length_s) < 0.2 or (is_listed and start_s > length_s)
    return is_cut_already or (start_s <= _MARGIN_S and end_s >= length_s - _MARGIN_S)


def _stated_length_s(audio: Path) -> float:
    with suppress(FileError), open_audio(audio) as stream:  # The import reports a bad file.
        return stream.stated_frames / stream.sample_rate or inf
    return inf


def _clock(time_s: float) -> str:
    minutes, seconds = divmod(round(min(max(time_s, 0), 1e9)), 60)
    return f"{minutes}:{seconds:02}"
