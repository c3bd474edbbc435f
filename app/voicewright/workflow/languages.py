"""A project's language: its pack, its lexicon, and text as phones."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats.lexicons import read_lexicon
from voicewright.formats.text import Decoder
from voicewright.language.alphabets import with_symbols
from voicewright.language.front_end import FrontEnd, Reading
from voicewright.language.lexicon import shipped_lexicon
from voicewright.language.pack import Pack
from voicewright.language.phoneset import UnknownPhoneError
from voicewright.language.pronouncer import Pronouncer
from voicewright.project.project import Project
from voicewright.workflow.fingerprints import fingerprint

_SYMBOLS = "symbols"


def _symbols(project: Project) -> Counter[str]:
    return Counter(json.loads(project.setting(_SYMBOLS) or "{}"))


def note_symbols(project: Project, symbols: Iterable[str]) -> None:
    """Count the symbols of new labels, from which an open phone set is made."""
    counts = _symbols(project) | Counter(symbol.strip() for symbol in symbols)
    project.put_setting(_SYMBOLS, json.dumps(counts, sort_keys=True))


def pack_of(project: Project) -> Pack:
    pack = project.pack()
    if not pack.open_phone_set:
        return pack
    listed = {symbol for _, symbols in project.lexicon() for symbol in symbols.split()}
    return with_symbols(pack, _symbols(project) + Counter(listed))


def front_end_of(project: Project) -> FrontEnd:
    pack = pack_of(project)
    shipped = shipped_lexicon(pack.lexicon)
    return FrontEnd(Pronouncer(pack, project.lexicon(), shipped, models=project.cache))


class LanguageStamp:
    """Fingerprints of the language: of the `whole`, and of what one text's reading depends on."""

    def __init__(self, project: Project, pack: Pack) -> None:
        self.whole = fingerprint(pack.model_dump_json(), project.lexicon().to_text())

    def of_text(self, text: str) -> str:
        return self.whole


def add_lexicon(project: Project, path: Path, decoder: Decoder) -> int:
    """Give the file's words its pronunciations and retrain letter-to-sound; count the words.

    An entry with an unknown phone is skipped with a warning.
    """
    pack = project.pack()
    phone_set = pack.phone_set
    entries, refused = [], []
    for entry in read_lexicon(path, decoder):
        # HTK dictionaries end each word with a short pause.
        symbols = [symbol for symbol in entry.symbols if not phone_set.is_pause(symbol)]
        try:
            if not pack.open_phone_set:
                symbols = [str(phone_set.sound(symbol)) for symbol in symbols]
        except UnknownPhoneError as error:
            refused.append(FileError(path, str(error), entry.line))
            continue
        if symbols:
            entries.append((entry.word, " ".join(symbols)))
    if not entries:
        raise refused[0] if refused else FileError(path, "It holds only pauses. Add words.")
    for refusal in refused[:20]:
        decoder.warn(f"{refusal} The entry was skipped.")
    if len(refused) > 20:
        decoder.warn(f"{len(refused) - 20} more entries of {path} were skipped in the same way.")
    project.put_pronunciations(entries)
    _ = front_end_of(project).pronouncer.letter_to_sound
    return len({word for word, _ in entries})


def warnings_about(reading: Reading) -> Iterator[str]:
    for text in dict.fromkeys(reading.unreadable):
        yield f"“{text}” cannot be read, and was left out. Spell it out or add it to the lexicon."
    for text in dict.fromkeys(reading.guessed):
        yield f"“{text}” is not in the lexicon, so its pronunciation is a guess."


def phonetize(front_end: FrontEnd, line: str, *, ipa: bool) -> tuple[list[str], list[str]]:
    """Return a line's phones, with pauses inside it but none at its ends, and warnings."""
    reading, pack = front_end.read(line), front_end.pack
    phones = [p for said in front_end.sentences(reading) for p in said.phones(pack.pause)[1:]][:-1]
    if ipa:
        phones = ["|" if p == pack.pause else pack.phone_set.phones[p].ipa or p for p in phones]
    return phones, list(warnings_about(reading))
