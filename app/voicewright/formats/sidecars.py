"""Text and label files that belong to one recording each, and are named after it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats.audio_reader import SUFFIXES as AUDIO_SUFFIXES
from voicewright.formats.corpus_lists import as_list, owner_of
from voicewright.formats.labels import Labels, holds_timed_sentences, read_labels
from voicewright.formats.sources import NameIndex, SourceCorpus, SourceRecording
from voicewright.formats.speaker_choice import keep_one_speaker
from voicewright.formats.tables import TableFile
from voicewright.formats.text import Decoder
from voicewright.formats.tiers import PHRASES, WORDS, Tier, find_tier
from voicewright.formats.timed import reading
from voicewright.formats.timed.model import TimedText
from voicewright.formats.timed.reading import read_timed_or_table
from voicewright.formats.timed.speakers import speakers_of
from voicewright.formats.timed.tier_roles import holds_phones, holds_sentences, language_fit
from voicewright.formats.timed.utterances import LONGEST_UNCUT_S
from voicewright.formats.unnamed_text import whole_text

_PLAIN = (".txt", ".lab", ".docx", ".usfm", ".sfm")
# These are a recording's own only if they hold times. Otherwise they are lists or other data.
_TABLES = (".tsv", ".csv", ".xlsx", ".json")
SUFFIXES = (*reading.SUFFIXES, *_PLAIN, *_TABLES)
# What may stand between a recording's name and a plain text's suffix, the preferred first.
_QUALIFIERS = ("", ".normalized", ".original", *sorted(AUDIO_SUFFIXES))


def files_beside(items: Sequence[SourceRecording]) -> dict[str, list[Path]]:
    """Return the files in each recording's folder that have its name, by the recording's name."""
    stems = {item.audio.with_suffix(""): item for item in items}
    siblings = (path for folder in {i.audio.parent for i in items} for path in folder.iterdir())
    return _by_owner(siblings, lambda path, stem: stems.get(path.parent / stem))


def files_in(folder: Path, paths: Iterable[Path], index: NameIndex) -> dict[str, list[Path]]:
    """Do as `files_beside` does, with the `paths` in a separate `folder` of texts."""

    def find(path: Path, stem: str) -> SourceRecording | None:
        return index.find((path.parent.relative_to(folder) / stem).as_posix())

    def own(item: SourceRecording, found: list[Path]) -> list[Path]:
        """Where several folders hold a text of this name, only the recording's counts."""
        if len({path.parent for path in found}) == 1:
            return found
        return [path for path in found if path.parent.name == item.audio.parent.name]

    by_name = _by_owner(paths, find)
    return {i.name: own(i, by_name[i.name]) for i in index.items if i.name in by_name}


def _by_owner(
    paths: Iterable[Path], find: Callable[[Path, str], SourceRecording | None]
) -> dict[str, list[Path]]:
    found: defaultdict[str, list[tuple[int, int, Path]]] = defaultdict(list)
    for path in paths:
        suffix, stem = path.suffix.lower(), path.stem
        # As in a.en.srt, SayMore's a.wav.annotations.eaf, and LibriTTS's a.normalized.txt.
        for cut in (len(stem), *(m.start() for m in reversed(list(re.finditer(r"\.", stem))))):
            if suffix in SUFFIXES and cut and (item := find(path, stem[:cut])):
                rest = stem[cut:].lower()
                rank = _QUALIFIERS.index(rest) if rest in _QUALIFIERS else len(_QUALIFIERS)
                if rest in _QUALIFIERS or (suffix in reading.SUFFIXES and not rest[1:].isdigit()):
                    found[item.name].append((SUFFIXES.index(suffix), rank, path))
                break
    return {name: [path for *_, path in sorted(ranked)] for name, ranked in found.items()}


def add_sidecars(
    corpus: SourceCorpus,
    files: dict[str, list[Path]],
    decoder: Decoder,
    *,
    with_labels: bool,
) -> None:
    if not files:
        return
    # A folder for the Montreal aligner is taken whole, but VCTK and LibriTTS by speaker.
    is_plain = any(
        p.with_suffix("") == i.audio.with_suffix("")
        for i in corpus.items
        for p in files.get(i.name, ())
    )
    place = corpus.source[0] or Path()
    keep_one_speaker(corpus, place, decoder, by_default=not is_plain, by_folder=True)
    items = corpus.items
    paths = sorted(path for item in items for path in files.get(item.name, ()))
    texts = [path for path in paths if path.suffix.lower() not in {".docx", ".xlsx"}]
    decoder = decoder.for_files(min(path.parent for path in paths), texts) if paths else decoder
    for item in items:
        own = files.get(item.name, [])
        if len(own) > 1:  # Of subtitles in several languages, the project's come first.
            own = sorted(own, key=lambda path: -_language_fit(path, item, decoder))
        errors = []
        for path in own:
            try:
                _add(item, path, decoder, with_labels=with_labels)
            except FileError as error:
                errors += [error] * (path.suffix.lower() not in _TABLES)
        # A damaged TextGrid may hold someone's labels, so it is never passed over.
        if errors and (not item.has_text or errors[0].path.suffix.lower() == ".textgrid"):
            item.problem, item.timed = str(errors[0]), None
        elif errors:
            decoder.warn(f"{errors[0]} Another file gave the text of “{item.name}”.")


def _language_fit(path: Path, item: SourceRecording, decoder: Decoder) -> int:
    return language_fit(Tier(path.stem.removeprefix(item.audio.stem), ()), decoder.language)


def _add(item: SourceRecording, path: Path, decoder: Decoder, *, with_labels: bool) -> None:
    suffix = path.suffix.lower()
    if item.timed and suffix not in {".textgrid", ".txt", ".lab"}:
        return
    is_written = bool(item.text) and not item.text_from_tier
    if suffix == ".lab":
        if is_written or not with_labels:
            return
        if not _is_plain_text(content := decoder.read(path)) and not holds_timed_sentences(content):
            item.labels = item.labels or next(iter(read_labels(path, decoder).values()), None)
            return
    elif is_written and suffix in _PLAIN:
        return
    source = read_timed_or_table(path, decoder, is_prose=True)
    if isinstance(source, list):
        add_timed_or_labels(item, source[0], decoder, with_labels=with_labels)
    elif suffix in _PLAIN:
        item.set_lines(_own_text(item, source, path, decoder))


def _own_text(item: SourceRecording, source: TableFile, path: Path, decoder: Decoder) -> list[str]:
    """The file may give the text as a list does, after the recording's name."""
    stem, text = item.audio.stem, source.text.lstrip('( "\n')
    is_named = re.match(rf"{re.escape(stem)}(\.\w{{3,4}})?( ?[|\t]|\"? +\")", text) or (
        re.search(r"\D\d|_|^0\d", stem)
        and re.match(rf"{re.escape(stem)}(\.\w{{3,4}})?[:,;]? *+\S", text)
    )
    if is_named and (listed := as_list(source, path, decoder, index := NameIndex({stem: item}), 1)):
        return [line.text for line in listed.lines if index.has(line.name)]
    return whole_text(source, path, decoder, stem)


def add_timed_or_labels(
    item: SourceRecording, timed: TimedText, decoder: Decoder, *, with_labels: bool
) -> None:
    """Tiers with phones are labels of the whole recording, unless it has several speakers, or is
    long and has sentences."""
    if not any(map(holds_phones, timed.tiers)) or _is_to_cut(timed, decoder):
        item.timed = item.timed or timed
        return
    item.timed = item.timed or (timed if decoder.tier else None)
    if with_labels:
        item.labels = Labels(tuple(Tier(t.name, t.intervals, t.points) for t in timed.tiers), True)
        if len(phones := [tier.name for tier in timed.tiers if holds_phones(tier)]) > 1:
            decoder.warn(
                f"{timed.path} has several tiers of phones, and “{phones[0]}” was taken. If that "
                "is wrong, move the right one to the top."
            )
    if not item.text and (words := find_tier(timed.tiers, WORDS)):
        item.text, item.text_from_tier = words.text(), True


def _is_to_cut(timed: TimedText, decoder: Decoder) -> bool:
    if len({tier.speaker for tier in timed.tiers if holds_phones(tier)}) > 1:
        return True
    if not timed.eaf and all(i.end_s <= LONGEST_UNCUT_S for t in timed.tiers for i in t.intervals):
        return False
    with suppress(FileError):
        tiers = [one.texts[0] for one in speakers_of(timed, decoder) if one.texts]
        written = [tier for tier in tiers if holds_sentences(tier) and tier.name != PHRASES]
        return sum(bool(i.label.strip()) for tier in written for i in tier.intervals) > 1
    return False


def add_linked_eaf(
    corpus: SourceCorpus, paths: Iterable[Path], index: NameIndex, decoder: Decoder
) -> None:
    """Give ELAN files with other names to the recordings that they link to."""
    waiting = sum(not item.has_text for item in corpus.items)
    for path in (path for path in paths if waiting and path.suffix.lower() == ".eaf"):
        try:
            found = read_timed_or_table(path, replace(decoder, on_ambiguity=None))
        except FileError as error:
            decoder.warn(str(error))
            continue
        for timed in found if isinstance(found, list) else ():
            if (item := owner_of(timed, index)) and not item.has_text:
                add_timed_or_labels(item, timed, decoder, with_labels=True)
                waiting -= 1


def _is_plain_text(content: str) -> bool:
    """The Montreal Forced Aligner keeps plain text in .lab files. Labels have times, or else one
    phone to a line."""
    lines = [line.split() for line in content.split("\n") if line.strip()]
    if len(lines) < 2:
        return not (lines and len(lines[0]) == 3 and lines[0][0] == "0" and lines[0][1].isdigit())
    timed = sum(len(fields) > 2 and fields[0][0].isdigit() for fields in lines)
    return 2 * timed < len(lines) and 2 * sum(len(fields) > 1 for fields in lines) >= len(lines)
