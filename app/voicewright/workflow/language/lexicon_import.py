"""Importing a lexicon: first a plan of what it would add, which the user can check."""

from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.lexicons import Fields, LexiconFile, examine_lexicon
from voicewright.formats.text import Ambiguity, Decoder
from voicewright.language.entries import Converted, convert_entries
from voicewright.language.lexicon import Lexicon
from voicewright.language.pack import load_pack
from voicewright.language.phoneset import split_symbol
from voicewright.language.tones import TONE_SIGN, tone_names
from voicewright.project.project import Project
from voicewright.workflow.language.packs import change_pack
from voicewright.workflow.state.front_end import front_end_of, pack_of

_MAX_LISTED, _MAX_ROWS = 20, 500


class LexiconChoices(NamedTuple):
    """The user's answers. `tone` says whether accents and digits are tones. The file decides what
    is left open."""

    fields: Fields = Fields()
    tone: bool | None = None
    encoding: str | None = None


NO_CHOICES = LexiconChoices()


@dataclass(frozen=True)
class LexiconPlan:
    """What an import would store. `replaced` lists the user's entries that it would overwrite."""

    file: LexiconFile
    converted: Converted
    new_phones: list[str]
    replaced: list[str]

    @property
    def words(self) -> int:
        return len({word for word, _ in self.converted.entries})

    @property
    def tones(self) -> list[str]:
        symbols = {symbol for _, phones in self.converted.entries for symbol in phones.split()}
        tones = (split_symbol(symbol, ()).tone for symbol in symbols if TONE_SIGN in symbol)
        return sorted({name for tone in tones for name in tone_names(tone)})

    def rows(self, count: int) -> list[tuple[str, str, str]]:
        """Return (word, as in the file, as stored) for entries from all through the file."""
        entries, sources = self.converted.entries, self.converted.sources
        step = -(-len(entries) // count)
        return [
            (word, " ".join(filter(None, (*source.symbols, source.tones))), phones)
            for (word, phones), source in zip(entries[::step], sources[::step], strict=True)
        ]


@dataclass
class LexiconPreview:
    """A plan in brief, for the window. With a `problem`, nothing can be imported."""

    file: LexiconFile | None = None
    rows: list[tuple[str, str, str]] = field(default_factory=list)
    words: int = 0
    pronunciations: int = 0
    skipped: int = 0
    replaced: int = 0
    new_phones: list[str] = field(default_factory=list)
    tones: list[str] = field(default_factory=list)
    encoding: Ambiguity | None = None
    warnings: list[str] = field(default_factory=list)
    problem: str = ""


def plan_lexicon(
    project: Project | None, path: Path, decoder: Decoder, choices: LexiconChoices = NO_CHOICES
) -> LexiconPlan:
    """Read a lexicon as importing it would, and change nothing. Without a `project`, the plan is
    for a new one, whose phones are the lexicon's."""
    return _plan(examine_lexicon(path, decoder, choices.fields), path, project, decoder, choices)


def _plan(
    file: LexiconFile,
    path: Path,
    project: Project | None,
    decoder: Decoder,
    choices: LexiconChoices,
) -> LexiconPlan:
    if file.problem:
        raise FileError(path, file.problem)
    pack = pack_of(project) if project else load_pack("phones")
    old = project.lexicon() if project else Lexicon()
    converted = convert_entries(file.entries, path, pack, decoder, tone=choices.tone)
    new, words = Lexicon(converted.entries), {word for word, _ in converted.entries}
    replaced = [f"{w} ({p})" for w, p in old if w in words and p not in new.find(w)]
    symbols = {symbol for _, phones in new for symbol in phones.split()}
    has_digits = "syllables" in converted.changes or pack.syllables.stress_digits
    sounds = (split_symbol(symbol, pack.phones) for symbol in symbols)
    names = {s.phone if has_digits else str(s._replace(tone="")) for s in sounds}
    new_phones = sorted(names - pack.phones.keys()) if pack.accepts_new_phones else []
    return LexiconPlan(file, converted, new_phones, replaced)


def warn_of_replaced(plan: LexiconPlan, path: Path, decoder: Decoder) -> None:
    if replaced := plan.replaced:
        more = f" and {len(replaced) - _MAX_LISTED} more" if len(replaced) > _MAX_LISTED else ""
        listed = ", ".join(replaced[:_MAX_LISTED]) + more
        decoder.warn(f"{path.name} replaces these pronunciations: {listed}.")


def store_plan(project: Project, plan: LexiconPlan) -> None:
    """Store the entries with the tones that they need, and retrain letter-to-sound."""
    if plan.replaced:
        project.backups.add_automatic(project.database)
    # The pack comes first: a tone that no word has does no harm, but the reverse does.
    if plan.converted.changes:
        change_pack(project, plan.converted.changes)
    project.put_pronunciations(plan.converted.entries)
    _ = front_end_of(project).pronouncer.letter_to_sound  # Trains the model now, and caches it.


def preview_lexicon(folder: Path | None, path: Path, choices: LexiconChoices) -> LexiconPreview:
    preview = LexiconPreview()

    def note_encoding(doubt: Ambiguity) -> None:
        preview.encoding = doubt if doubt.about == "encoding" else preview.encoding

    decoder = Decoder(choices.encoding, preview.warnings.append, on_ambiguity=note_encoding)
    try:
        file = examine_lexicon(path, decoder, choices.fields)
        preview.file = file._replace(entries=[])
        with Project(folder) if folder else nullcontext() as project:
            plan = _plan(file, path, project, decoder, choices)
    except VoicewrightError as error:
        return replace(preview, problem=str(error))
    warn_of_replaced(plan, path, decoder)
    return replace(
        preview,
        rows=plan.rows(_MAX_ROWS),
        words=plan.words,
        pronunciations=len({*plan.converted.entries}),
        skipped=plan.converted.skipped,
        replaced=len(plan.replaced),
        new_phones=plan.new_phones,
        tones=plan.tones,
    )
