"""Writing a project's work in the formats of other tools."""

from collections.abc import Callable, Iterator
from pathlib import Path

from voicewright.errors import VoicewrightError
from voicewright.formats.audio import write_wav
from voicewright.formats.files import distinct_stems, write_whole
from voicewright.formats.labels import htk_text
from voicewright.formats.textgrid import write_textgrid
from voicewright.formats.tiers import (
    PHONES,
    PHRASES,
    STRESS,
    SYLLABLES,
    UNCLEAR,
    WORDS,
    Interval,
    find_tier,
)
from voicewright.language.annotation import TimedUtterance, to_tiers
from voicewright.language.contexts import full_context_labels
from voicewright.language.pack import Pack
from voicewright.language.phoneset import UnknownPhoneError
from voicewright.language.questions import context_questions, question_file
from voicewright.project.project import Project
from voicewright.workflow.aligning import timed_utterance
from voicewright.workflow.exports import Export
from voicewright.workflow.hts_data import write_hts_data
from voicewright.workflow.htsvoices import exported_htsvoice
from voicewright.workflow.languages import front_end_of, pack_of
from voicewright.workflow.progress import Listener
from voicewright.workflow.status import Entry, State, survey

_Warn = Callable[[str], None]
# HTK takes a word that starts with one of these for a quoted string.
_QUOTES = "'\""


def export(
    project: Project,
    what: Export,
    path: Path,
    warn: _Warn,
    voice: str | None = None,
    listener: Listener | None = None,
) -> int:
    """Write one file, or a folder with a file for each aligned recording; count the files."""
    content: str | bytes
    match what:
        case Export.TEXTGRIDS | Export.LABELS | Export.FULL_LABELS:
            return _write_each(project, what, path, warn)
        case Export.HTS_DATA:
            return write_hts_data(project, path, warn, listener)
        case Export.QUESTIONS:
            content = question_file(context_questions(pack_of(project)))
        case Export.DICTIONARY:
            content = _dictionary(project)
        case Export.HTSVOICE:
            content = exported_htsvoice(project.voices.find(voice), warn)
        case Export.PROMPTS:
            content = "".join(f"{p.name}|{p.text}\n" for p in project.corpus.prompts() if p.text)
    write_whole(path, content)
    return 1


def _aligned(project: Project, warn: _Warn) -> Iterator[tuple[Entry, str, TimedUtterance]]:
    """Yield each entry that has times, doubted ones too, with its file's stem."""
    found, front_end = survey(project), front_end_of(project)
    entries = [entry for entry in found.entries if entry.timing]
    if not entries:
        raise VoicewrightError("No recording is aligned with its present text. Align them first.")
    if waiting := len(found.having(State.NEW)):
        warn(f"{waiting} recordings are left out because they are not aligned yet.")
    for entry, stem in zip(entries, distinct_stems(e.name for e in entries), strict=True):
        assert entry.timing is not None
        try:
            yield entry, stem, timed_utterance(project, entry, entry.timing.author, front_end)
        except UnknownPhoneError as error:
            warn(f"{entry.name} is left out. {error}")


def _write_each(project: Project, what: Export, folder: Path, warn: _Warn) -> int:
    pack, count = pack_of(project), 0
    for entry, stem, timed in _aligned(project, warn):
        assert entry.prompt.take is not None and entry.timing is not None
        take = entry.prompt.take
        stored = project.annotations.tiers(take.id, entry.timing.author)
        if take.edit.retimes:
            # These times fit only the cleaned sound, so it goes with them.
            write_wav(folder / f"{stem}.wav", take.samples(), take.facts.sample_rate)
        if what is Export.TEXTGRIDS:
            # A person's tiers go out as they came in, joined by those that they lack.
            tiers = [
                *stored,
                *(
                    t
                    for t in to_tiers(timed, pack.pause)
                    if entry.timing.checked and t.text() and not find_tier(stored, t.name)
                ),
            ]
            if entry.given and not entry.given.checked:
                given = project.annotations.tiers(entry.prompt.take.id, entry.given.author)
                ours = [
                    find_tier(given, role) for role in (PHONES, SYLLABLES, STRESS, WORDS, PHRASES)
                ]
                tiers += [tier for tier in given if tier not in ours]
            write_textgrid(folder / f"{stem}.TextGrid", tiers, duration_s=entry.duration_s)
        elif what is Export.LABELS:
            phones = find_tier(stored, PHONES)
            assert phones is not None
            named = (i._replace(label=_phone_name(i.label, pack)) for i in phones.intervals)
            write_whole(folder / f"{stem}.lab", htk_text(named))
        else:
            labels = full_context_labels(timed.utterance, pack)
            rows = list(map(Interval, timed.edges_s, timed.edges_s[1:], labels))
            write_whole(folder / f"{stem}.lab", htk_text(r for r in rows if r.end_s > r.start_s))
        count += 1
    return count


def _phone_name(label: str, pack: Pack) -> str:
    """An open phone set has no names but the user's own, so there each kind of pause keeps its."""
    name = label.strip()
    as_given = name == UNCLEAR or (pack.open_phone_set and name)
    return name if as_given else pack.phone_set.sound(name).phone


def _dictionary(project: Project) -> str:
    """Return every pronunciation of the user's words and the prompts' words, as HTK reads them."""
    front_end = front_end_of(project)
    pronouncer = front_end.pronouncer
    words = {word: pronouncer.pronounce(word)[0] for word, _ in pronouncer.own}
    for prompt in project.corpus.prompts():
        for word in front_end.read(prompt.text).words:
            listed = word.text in words or pronouncer.own.find(word.text)
            if not listed:
                # In Buckwalter and CISAMPA, a capital is another letter.
                lower = word.text.lower()
                words[
                    lower if pronouncer.pronounce(lower)[0] == word.pronunciations else word.text
                ] = word.pronunciations
    lines = {
        (word, " ".join(sound.phone for sound in way)): None
        for word, ways in sorted(words.items())
        for way in ways
    }
    escape = "\\"
    return "".join(f"{escape * (word[0] in _QUOTES)}{word}\t{phones}\n" for word, phones in lines)
