"""A folder of recordings, matched with their text and labels."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats import labels, sidecars
from voicewright.formats.audio_reader import is_audio_file
from voicewright.formats.corpus_clips import add_clips
from voicewright.formats.corpus_lists import add_text_file
from voicewright.formats.corpus_search import add_found_text, recordings_of
from voicewright.formats.kaldi import kaldi_audio, kaldi_folder
from voicewright.formats.labels import read_labels
from voicewright.formats.layouts import audio_folder, is_second_microphone
from voicewright.formats.sidecars import add_sidecars, files_in
from voicewright.formats.sources import (
    NameIndex,
    SourceCorpus,
    SourceRecording,
    find_files,
    natural_order,
    normalised_name,
)
from voicewright.formats.speaker_choice import keep_speakers_folder
from voicewright.formats.speaker_labels import warn_of_labels
from voicewright.formats.text import Decoder
from voicewright.formats.tiers import WORDS, find_tier
from voicewright.formats.timed import reading
from voicewright.formats.timed.model import TimedText
from voicewright.formats.timed.tier_roles import holds_sentences

# If two audio files have the same name, a lossless format is preferred.
_LOSSLESS_FIRST = [".wav", ".flac", ".aiff", ".aif", ".sph"]
_NEVER_AUDIO = frozenset({*sidecars.SUFFIXES, *labels.SUFFIXES})


def is_audio(path: Path) -> bool:
    return path.suffix.lower() not in _NEVER_AUDIO and is_audio_file(path)


def read_corpus(
    source: Path,
    decoder: Decoder,
    *,
    text: Path | None = None,
    label_path: Path | None = None,
    only: Sequence[Path] = (),
) -> SourceCorpus:
    """Match the audio in `source`, a folder or one file, with its text and labels.

    `text` is a file, or a folder of files. Without it, the text comes from files near the audio.
    Without `label_path`, so do the labels. `only` picks files and folders in `source`.
    """
    if not source.exists():
        raise FileError(source, "There is no such folder. Check its name.")
    decoder = _warning_once(decoder)
    if source.is_file() and not is_audio(source) and (found := recordings_of(source, decoder)):
        source, text = found[0], text or source
    source = source if only else audio_folder(source)
    paths = [
        path
        for chosen in only or [source]
        for path in (
            find_files(chosen, is_audio) if chosen.is_dir() else filter(is_audio, [chosen])
        )
    ]
    folder = source if source.is_dir() else source.parent
    if not paths and (kaldi := kaldi_folder(source)) and (paths := kaldi_audio(kaldi, decoder)):
        text = text or kaldi
        folder = next(p for p in paths[0].parents if all(q.is_relative_to(p) for q in paths))
    if not paths:
        raise FileError(source, "It holds no audio. Choose the folder that holds the recordings.")
    corpus = SourceCorpus([], source=(source, text, label_path))
    index, with_labels = _add_recordings(corpus, folder, paths), label_path is None
    if text is None:
        add_found_text(corpus, index, only or [source], decoder, with_labels=with_labels)
    elif text.is_dir() and not kaldi_folder(text):
        _add_text_folder(corpus, index, text, decoder, with_labels=with_labels)
    else:
        add_text_file(corpus, index, text, decoder)
    if label_path is not None:
        _add_labels(corpus, index, label_path, decoder)
    if decoder.tier and not any(item.timed or item.problem for item in corpus.items):
        raise FileError(text or source, "It has no tiers. Import it without choosing one.")
    keep_speakers_folder(corpus, folder, decoder)
    add_clips(corpus, decoder)
    texts = [text for item in corpus.items for text in item.lines or [item.text or ""] if text]
    warn_of_labels([*texts, *(clip.text for i in corpus.items for clip in i.clips or ())], decoder)
    return corpus


def _warning_once(decoder: Decoder) -> Decoder:
    """A file may be read more than once, while its kind is found out."""
    given: set[str] = set()

    def warn(message: str) -> None:
        if message not in given:
            given.add(message)
            decoder.warn(message)

    return replace(decoder, warn=warn)


def _add_recordings(corpus: SourceCorpus, folder: Path, paths: list[Path]) -> NameIndex:
    items: dict[str, SourceRecording] = {}
    ranks = {suffix: rank for rank, suffix in enumerate(_LOSSLESS_FIRST)}
    for path in sorted(dict.fromkeys(paths), key=lambda p: ranks.get(p.suffix.lower(), len(ranks))):
        relative = normalised_name(path.relative_to(folder).as_posix())
        if relative in items:
            taken = items[relative].audio.name
            reason = f"{path.name} has the same name as {taken}, which was taken. Rename one."
            corpus.skipped.append((relative, reason))
        elif not is_second_microphone(path):
            items[relative] = SourceRecording(relative.rpartition("/")[2], path)
    repeated = Counter(item.name for item in items.values())
    for relative in sorted(items, key=lambda name: (natural_order(name), name)):
        if repeated[(item := items[relative]).name] > 1:
            item.short_name, item.name = item.name, relative.replace("/", "-")
        corpus.items.append(item)
    return NameIndex(items)


def _add_text_folder(
    corpus: SourceCorpus, index: NameIndex, folder: Path, decoder: Decoder, *, with_labels: bool
) -> None:
    paths = find_files(folder, lambda path: path.suffix.lower() in sidecars.SUFFIXES)
    add_sidecars(corpus, files_in(folder, paths, index), decoder, with_labels=with_labels)
    sidecars.add_linked_eaf(corpus, paths, index, decoder)
    if not any(item.has_text for item in corpus.items):
        raise FileError(
            folder,
            "None of its files is named after a recording. Name each text as its recording, such "
            f"as “{corpus.items[0].audio.stem}.txt”, or choose one file that lists them.",
        )


def _add_labels(corpus: SourceCorpus, index: NameIndex, source: Path, decoder: Decoder) -> None:
    suffixes = {*labels.SUFFIXES, *reading.SUFFIXES}
    is_folder = source.is_dir()
    paths = (
        find_files(source, lambda path: path.suffix.lower() in suffixes) if is_folder else [source]
    )
    if not paths:
        raise FileError(source, "It holds no labels. Choose TextGrids, .lab files or an MLF.")
    # Subtitles and ELAN files count only where there are no other labels of the same name.
    others = {p.with_suffix("") for p in paths if p.suffix.lower() in labels.SUFFIXES - {".eaf"}}
    is_text = set(reading.SUFFIXES) - {".textgrid"}
    paths = [p for p in paths if p.suffix.lower() not in is_text or p.with_suffix("") not in others]
    matched, decoder = False, decoder.for_files(source, paths)
    # A TextGrid holds more than a .lab of the same name, so it is read last and replaces it.
    for path in sorted(paths, key=lambda path: path.suffix.lower() == ".textgrid"):
        prefix = f"{path.parent.relative_to(source).as_posix()}/" if is_folder else ""
        try:
            labels_by_name = read_labels(path, decoder)
        except FileError as error:
            item = index.find(prefix + path.stem)
            if item is None and len(corpus.items) == len(paths) == 1:
                item = corpus.items[0] if _sentences_in(path, decoder) else None
            if item is None and not is_folder:
                raise
            if item is None:
                corpus.skipped.append((path.stem, str(error)))
            elif timed := _sentences_in(path, decoder):
                decoder.warn(
                    f"{source} holds sentences and no phones, so it was read as timed text."
                )
                item.timed, matched = timed, True
            else:
                item.problem, matched = str(error), True
            continue
        for name, item_labels in labels_by_name.items():
            if (item := index.find(prefix + name)) is None:
                corpus.skipped.append((name, f"{path.name} has labels for it, but no audio does."))
                continue
            item.labels, matched = item_labels, True
            if item.timed and not decoder.tier and item.timed.path.resolve() == path.resolve():
                item.timed = None
            if not item.text and (words := find_tier(item_labels.tiers, WORDS)):
                item.text, item.text_from_tier = words.text(), True
    if not matched:
        raise FileError(
            source,
            f"No label belongs to a recording (such as “{corpus.items[0].name}”). "
            "Give each label file its audio file's name.",
        )


def _sentences_in(path: Path, decoder: Decoder) -> TimedText | None:
    with suppress(FileError):
        found = reading.read_timed_or_table(path, decoder)
        for timed in found[:1] if isinstance(found, list) else ():
            is_subtitles = path.suffix.lower() in {".srt", ".vtt", ".sbv"}
            return timed if is_subtitles or any(map(holds_sentences, timed.tiers)) else None
    return None
