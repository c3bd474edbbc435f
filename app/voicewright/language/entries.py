"""Converting a user's pronunciations, typed or from a file, into lexicon entries."""

from collections.abc import Sequence
from pathlib import Path

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.lexicons import LexiconEntry, read_lexicon
from voicewright.formats.text import Decoder, tidy
from voicewright.language.pack import Pack
from voicewright.language.phoneset import UnknownPhoneError
from voicewright.language.scripts.buckwalter import as_arabic, is_buckwalter
from voicewright.language.scripts.standard import standard_spelling
from voicewright.language.transcription import IpaReader, ipa_segments
from voicewright.language.typed_phones import phones_in

_MAX_WARNINGS = 20


def headword(word: str, pack: Pack) -> str:
    """Return the spelling under which the lexicon stores a word, however it was typed."""
    if pack.spelling.script == "arabic" and is_buckwalter(word, pack.spelling.latin):
        word = as_arabic(word)
    return tidy(standard_spelling(word, pack.spelling))


def file_entries(path: Path, pack: Pack, decoder: Decoder) -> list[tuple[str, str]]:
    """Return a file's (word, phones) entries. A bad entry is skipped with a warning."""
    listed = read_lexicon(path, decoder)
    reader = IpaReader(pack)
    unspaced = 2 * sum(len(e.symbols) == 1 and len(e.word) > 2 for e in listed) > len(listed)
    is_ipa = not pack.accepts_new_phones and _is_ipa(listed, pack)
    entries, errors = [], []
    for entry in listed:
        try:
            if pack.accepts_new_phones:
                symbols = _parse_open_set(entry.symbols, pack, unspaced=unspaced)
            else:
                from_ipa = reader.read(" ".join(entry.symbols)) if is_ipa else None
                symbols = from_ipa or _parse_phone_names(entry.symbols, pack)
        except UnknownPhoneError as error:
            errors.append(FileError(path, str(error), entry.line))
            continue
        if " " in entry.word:
            problem = f"“{entry.word}” is several words. Give each its own line."
            errors.append(FileError(path, problem, entry.line))
        elif symbols and (word := headword(entry.word, pack)):
            entries.append((word, " ".join(symbols)))
    if not entries:
        raise errors[0] if errors else FileError(path, "It holds only pauses. Add words.")
    for skipped in errors[:_MAX_WARNINGS]:
        decoder.warn(f"{skipped} The entry was skipped.")
    if (more := len(errors) - _MAX_WARNINGS) > 0:
        decoder.warn(f"{more} more entries of {path} were skipped in the same way.")
    if reader.approximated:
        pairs = ", ".join(f"{ipa} as {name}" for ipa, name in reader.approximated.items())
        decoder.warn(f"{path} has sounds that {pack.name} lacks. The studio read {pairs}.")
    return entries


def typed_entries(word: str, ways: Sequence[str], pack: Pack) -> list[tuple[str, str]]:
    """Return a word with each pronunciation, which is in the pack's phones or in /IPA/."""
    word, ways = headword(word, pack), [tidy(variant) for variant in ways if variant.strip()]
    if not word or " " in word:
        raise VoicewrightError("Type one word, without spaces.")
    parsed = [" ".join(_parse_typed(variant, pack)) for variant in ways]
    if not parsed or not all(parsed):
        raise VoicewrightError("Type the word's phones, separated by spaces.")
    return [(word, variant) for variant in parsed]


def _parse_typed(text: str, pack: Pack) -> list[str]:
    if not pack.phones:
        return _parse_open_set(text.split(), pack, unspaced=False)
    if _in_brackets(text):
        reader = IpaReader(pack)
        if (phones := reader.read(text)) and not reader.approximated:
            return phones
        text = next(iter(reader.approximated), text)
    return _parse_phone_names(text.split(), pack)


def _in_brackets(ipa: str) -> bool:
    return len(ipa) > 2 and ipa[0] + ipa[-1] in {"//", "[]"}


def _parse_open_set(symbols: Sequence[str], pack: Pack, *, unspaced: bool) -> list[str]:
    whole = " ".join(symbols)
    if _in_brackets(whole):
        symbols, unspaced = whole[1:-1].split(), True
    if unspaced and len(symbols) == 1:
        symbols = ipa_segments(symbols[0])
    # HTK dictionaries end each word with a short pause.
    return [symbol for symbol in symbols if not pack.phone_set.is_pause(symbol)]


def _parse_phone_names(symbols: Sequence[str], pack: Pack) -> list[str]:
    if len(symbols) == 1 and pack.spelling.latin != "own":
        symbols = phones_in(symbols[0], pack) or symbols
    sounds = map(pack.phone_set.sound, (s for s in symbols if s not in {".", "-"} - {*pack.phones}))
    return [str(sound) for sound in sounds if sound.phone != pack.pause]


def _is_ipa(entries: Sequence[LexiconEntry], pack: Pack) -> bool:
    """IPA and phone names share letters, so decide for the whole file and tolerate a few typos."""
    ipa_entries = sum(
        not "".join(e.symbols).isascii() or _in_brackets(" ".join(e.symbols)) for e in entries
    )
    if 5 * ipa_entries < len(entries):
        return False
    symbols = {symbol for entry in entries for symbol in entry.symbols}
    return 5 * len(symbols - pack.phones.keys()) > len(symbols)
