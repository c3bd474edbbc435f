"""LIFT, the XML lexicon that FieldWorks (FLEx), WeSay and Lexique Pro exchange."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

from voicewright.errors import FileError
from voicewright.formats import limits
from voicewright.formats.lexicon_fields import LexiconTable
from voicewright.formats.tables import Row
from voicewright.formats.text import tidy
from voicewright.formats.xml_files import local_name, parse_xml

_WORD_FIELDS = "citation", "lexical-unit"
_BOUND = "fix", "bound"


def lift_table(text: str, path: Path) -> LexiconTable:
    """Return a row for each pronunciation, with a column for each field and writing system."""
    root = parse_xml(text, path, "This XML is damaged. Export the lexicon again, as LIFT.")
    if local_name(root) != "lift":
        raise FileError(path, "This XML is not a LIFT lexicon. Export the lexicon as LIFT.")
    records = [record for entry in root.findall("{*}entry") for record in _records(entry)]
    counts = Counter(name for record in records for name in record)
    names = [name for name, _ in counts.most_common(limits.COLUMNS)]
    phonetic = [n for n, name in enumerate(names) if _has_ipa([name])]
    words = [n for n, name in enumerate(names) if name.startswith("headword") and n not in phonetic]
    phones = [n for n, name in enumerate(names) if name.startswith("pronunciation")]
    phones += [n for n in phonetic if names[n].startswith("headword")]
    # A pronunciation is often typed in a writing system for IPA, but not always.
    phones.sort(key=lambda n: (-counts[names[n]], n not in phonetic))
    tones = [n for n, name in enumerate(names) if name.startswith("tone")]
    word, said, tone = (next(iter(found), None) for found in (words, phones, tones))
    rows = [Row(0, [record.get(name, "") for name in names]) for record in records]
    ipa = [n for n in phones if n in phonetic]
    if ipa[1:] and said in ipa:
        # Some entries have their IPA in a pronunciation, and others in the headword.
        ipa.sort(key=lambda n: names[n].startswith("headword"))
        for row in rows:
            row.cells.append(next(filter(None, map(row.cell, ipa)), ""))
        said, names = len(names), [*names, "any IPA"]
    return LexiconTable(rows, tuple(names), word, said, tone)


def _forms(parent: Element | None, field: str) -> dict[str, str]:
    texts = {
        f"{field} ({form.get('lang', '')})": tidy("".join(text.itertext()))
        for form in ([] if parent is None else parent.findall("{*}form"))
        for text in form.findall("{*}text")
        if "audio" not in form.get("lang", "")
    }
    return {name: text for name, text in texts.items() if text}


def _has_ipa(names: Iterable[str]) -> bool:
    return any("fonipa" in name.lower() for name in names)


def _records(entry: Element) -> Iterator[dict[str, str]]:
    traits = (
        t.get("value", "") for t in entry.findall("{*}trait") if t.get("name") == "morph-type"
    )
    kind = next(traits, "")
    citation, lexeme = (entry.find(f"{{*}}{field}") for field in _WORD_FIELDS)
    # An affix or a bound stem is no word of a text, but its citation form is.
    if entry.get("dateDeleted") or (any(part in kind for part in _BOUND) and citation is None):
        return
    cited, stem = _forms(citation, "headword"), _forms(lexeme, "headword")
    # Both spellings of a headword come from one field: a stem's IPA is not its citation form's.
    is_cited = cited and (
        entry.find("{*}pronunciation") is not None or _has_ipa(cited) >= _has_ipa(stem)
    )
    shared = (cited if is_cited else stem) | _forms(lexeme, "lexeme")
    for field in entry.findall("{*}field"):
        shared |= _forms(field, field.get("type") or field.get("name") or "field")
    for gloss in entry.findall("{*}sense/{*}gloss")[:1]:
        shared[f"gloss ({gloss.get('lang', '')})"] = tidy("".join(gloss.itertext()))
    yield from _with_pronunciations(entry, shared)
    for variant in entry.findall("{*}variant"):
        if variant.find("{*}pronunciation") is not None:
            yield from _with_pronunciations(variant, _forms(variant, "headword"))


def _with_pronunciations(parent: Element, shared: dict[str, str]) -> Iterator[dict[str, str]]:
    found = parent.findall("{*}pronunciation")[: limits.PRONUNCIATIONS]
    for pronunciation in found:
        record = shared | _forms(pronunciation, "pronunciation")
        for field in pronunciation.findall("{*}field"):
            if "tone" in (field.get("type"), field.get("name")):
                record |= _forms(field, "tone")
        yield record
    if shared and not found:
        yield shared
