"""Choosing one speaker's recordings from a corpus of several, since a voice has one speaker."""

from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats.layouts import speaker_by_folder
from voicewright.formats.sources import SourceCorpus
from voicewright.formats.text import ALL_SPEAKERS, Alternative, Ambiguity, Decoder, excerpt

_LISTED, _OFFERED = 6, 200
# Common Voice names a speaker with 128 hexadecimal digits, of which the first few are enough.
_LONGEST_NAME, _SHORT_NAME = 40, 12


def keep_one_speaker(
    corpus: SourceCorpus, path: Path, decoder: Decoder, *, by_default: bool, by_folder: bool = False
) -> None:
    """Keep the chosen speaker. Without a choice, keep all, or `by_default` the main one."""
    if by_folder:
        named = {item.name: speaker_by_folder(item.audio) for item in corpus.items}
        if not any(named.values()):
            return
        for item in corpus.items:
            item.speaker = named[item.name]
    counts = Counter(item.speaker for item in corpus.items if item.speaker)
    # Where no two recordings of a list share a speaker, its column holds something else.
    is_other = not by_default and counts.total() == len(counts)
    if not counts or (not decoder.speaker and (len(counts) == 1 or is_other)):
        return
    amounts = {
        _short(name): f"{count} recording{'s' * (count > 1)}"
        for name, count in counts.most_common()
    }
    wanted = decoder.speaker or (next(iter(amounts)) if by_default else ALL_SPEAKERS)
    kept = _matching(counts, wanted)
    if not kept:
        raise no_such_speaker(path, wanted, amounts)
    report_speakers(path, decoder, _short(kept[0]) if len(kept) == 1 else ALL_SPEAKERS, amounts)
    if len(kept) < len(counts):
        others = [item for item in corpus.items if item.speaker and item.speaker != kept[0]]
        corpus.other_speakers += [item.name for item in others]
        corpus.items = [item for item in corpus.items if item.speaker in {"", kept[0]}]


def keep_speakers_folder(corpus: SourceCorpus, folder: Path, decoder: Decoder) -> None:
    """Follow the user's choice where only the subfolders can be the speakers."""
    wanted = (decoder.speaker or ALL_SPEAKERS).casefold()
    if wanted == ALL_SPEAKERS or any(i.speaker or i.timed for i in corpus.items):
        return
    for item in corpus.items:
        inner = item.audio.parent.relative_to(folder).parts
        item.speaker = speaker_by_folder(item.audio) or next(iter(inner), "")
    if not any(item.speaker for item in corpus.items):
        raise FileError(folder, "Nothing in it names a speaker. Import it without choosing one.")
    keep_one_speaker(corpus, folder, decoder, by_default=False)


def _short(name: str) -> str:
    return name[:_SHORT_NAME] if len(name) > _LONGEST_NAME and name.isalnum() else name


def _matching(names: Iterable[str], wanted: str) -> list[str]:
    key = wanted.strip().casefold()
    starting = [name for name in names if name != _short(name) and name.casefold().startswith(key)]
    found = [name for name in names if name.casefold() == key][:1] or starting
    return found if len(found) == 1 else list(names) if key == ALL_SPEAKERS else []


def no_such_speaker(path: Path, wanted: str, amounts: Mapping[str, str]) -> FileError:
    return FileError(
        path, f"It has no speaker “{wanted}”. Choose one of these: {_listed(amounts)}."
    )


def report_speakers(path: Path, decoder: Decoder, taken: str, amounts: Mapping[str, str]) -> None:
    """`amounts` says how much each speaker has, the most first."""
    if len(amounts) < 2:
        return
    if decoder.on_ambiguity:
        names = dict.fromkeys([*list(amounts)[:_OFFERED], taken])
        offered = [(name, amounts[name]) for name in names if name in amounts]
        choices = tuple(map(Alternative._make, [*offered, (ALL_SPEAKERS, "")]))
        decoder.on_ambiguity(Ambiguity("speaker", path, taken, choices))
    if not decoder.speaker:
        done = "All were taken" if taken == ALL_SPEAKERS else f"Only “{taken}” was taken"
        others = "one" if taken == ALL_SPEAKERS else f"another, or “{ALL_SPEAKERS}”,"
        decoder.warn(
            f"{path} has {len(amounts)} speakers: {_listed(amounts)}. {done}. A voice should have "
            f"one speaker. To change this, choose {others} as the speaker (--speaker)."
        )


def _listed(amounts: Mapping[str, str]) -> str:
    first = [f"“{excerpt(name)}” ({amount})" for name, amount in list(amounts.items())[:_LISTED]]
    return ", ".join(first) + f" and {len(amounts) - _LISTED} more" * (len(amounts) > _LISTED)
