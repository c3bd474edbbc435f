"""Finding which columns or fields of a lexicon hold the words and their pronunciations."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import dropwhile
from typing import NamedTuple

import regex
from anyascii import anyascii
from rapidfuzz.fuzz import ratio

from voicewright.formats.tables import Row

# Headings, the most preferred first.
_WORD_TITLES = (
    r"citation( form)?|head ?words?|words?|spelling|orthograph(y|ic|e)|graphemes?|ortografía",
    r"lexeme( form)?|lexical[ -]unit|lemma|mots?|palabras?|palavras?",
    r"entry|form|vernacular|lx",
)
_PHONES_TITLES = (
    r"phones|phonemes|phonemic( form| transcription)?",
    r"pronunciations?|prononciation|pronunciación|pronúncia|pron|ipa|api",
    r"phon[eé]ti(cs?|que|ca)( form| transcription)?|transcription|(x-|ci)?sampa|arpabet|ph",
)
_TONE_TITLES = (r"tones?( pattern| melody)?|melody",)
_OTHER_TITLES = (
    r"gloss(es)?|definition|meaning|translation|sense|english|french|spanish|portuguese|notes?"
    r"|pos|part of speech|category|grammatical info\.?|examples?|id|no\.?|frequency|count",
)
_BRACKETED = re.compile(r"/[^/]+/|\[[^\[\]]+]")
_NUMBER = re.compile(r"\d*[.,]?\d+([eE]-?\d+)?")
_PROBABILITY = re.compile(r"\d*\.\d+([eE]-?\d+)?|\d[eE]-\d+")
_IPA_ONLY = regex.compile(r"[\u0250-\u02af\u02b0-\u02b8ˈˌː˥-˩ŋθðβχ\u0361]")
# The name of a recording, as in a list of transcripts
_NAME = regex.compile(r"(?=.*\p{L})(?=.*\d\d)\S+")
_LETTER = regex.compile(r"(?V1)[\p{L}--\p{Lm}]")
_SAMPLE_ROWS, _HEADING_ROWS, _MAX_CANDIDATES, _LONGEST = 120, 10, 12, 200
# With a lower mean of `likeness`, two columns are not words and their pronunciations.
_MIN_LIKENESS = 0.4


class LexiconTable(NamedTuple):
    """Rows under their `headings`, if any. Without a `phones` column, the phones are in all the
    cells after the word. Columns count from 0."""

    rows: list[Row]
    headings: tuple[str, ...] = ()
    word: int | None = None
    phones: int | None = None
    tone: int | None = None

    @property
    def names(self) -> list[str]:
        """Each column's heading, or else its number."""
        width = max((len(row.cells) for row in self.rows), default=0)
        given = [*self.headings, *[""] * (width - len(self.headings))]
        return [heading or str(number) for number, heading in enumerate(given, start=1)]

    def column(self, name: str) -> int | None:
        """Return the column that a user means by a heading, a Toolbox marker or a number."""
        names, name = [n.casefold().lstrip("\\") for n in self.names], name.casefold().lstrip("\\")
        numbers = [str(number + 1) for number in range(len(names))]
        for known in (names, numbers, [n.partition(" (")[0] for n in names]):
            if name in known:
                return known.index(name)
        return None

    def pronunciation(self, row: Row) -> str:
        if self.phones is not None:
            return row.cell(self.phones)
        return " ".join(filter(None, map(row.cell, range((self.word or 0) + 1, len(row.cells)))))


def variants_of(text: str) -> tuple[float, list[tuple[str, ...]]]:
    """Return a line's probability, and the symbols of each pronunciation on it."""
    text = text.split(" #")[0].strip().removeprefix("= ")
    if not _BRACKETED.sub("", text).replace(" or ", "").strip(" ,;~"):
        return 1.0, [tuple(part.split()) for part in _BRACKETED.findall(text)]
    # HTK puts an output symbol in brackets, and a probability, before the phones. Kaldi and MFA
    # put up to four probabilities there, and may write a whole one as 1.
    symbols, is_number = text.split(), _NUMBER if regex.search(r"\p{L}", text) else _PROBABILITY
    symbols = symbols[bool(symbols[1:] and re.fullmatch(r"\[.*]", symbols[0])) :]
    numbers = len(symbols[:-1]) - len([*dropwhile(is_number.fullmatch, symbols[:-1])])
    if numbers and not (_PROBABILITY.fullmatch(symbols[0].replace(",", ".")) or symbols[0] == "1"):
        numbers = 0  # They are phones, as 2 and 9 are in SAMPA.
    rest = " ".join(symbols[numbers:])
    parts = re.split(r"(?<=\S)[,;] | ~ " if " " in rest else r"(?<=.)[,;](?=.)", rest)
    probability = float(symbols[0].replace(",", ".")) if numbers else 1.0
    return probability, [tuple(part.split()) for part in parts if part.strip()]


def letter_count(symbol: str) -> int:
    """Count the letters of a phone's name, without its diacritics or an ending such as `_B`."""
    return len(_LETTER.findall(symbol.partition("_")[0]))


def likeness(word: str, text: str) -> float:
    """Return from 0 to about 1 how much `text` looks like a pronunciation of `word`."""
    symbols = next(iter(variants_of(text[:_LONGEST])[1]), ())
    whole, word = "".join(symbols), word[:_LONGEST]
    is_name = _NAME.fullmatch(word) or (" " in word and _NAME.fullmatch(text[:_LONGEST]))
    if not word or not symbols or is_name or re.fullmatch(r"[\d.,:]+", whole) or "\\" in whole[:1]:
        return float(len(symbols) > 1 and word.isalpha() and whole.isdecimal()) / 2
    spelled, said = (re.sub("[^a-z]", "", anyascii(text).lower()) for text in (word, whole))
    similarity = ratio(spelled, said) / 100 if spelled else 0.0
    sizes = [letter_count(symbol) for symbol in symbols]
    is_wide = any(unicodedata.east_asian_width(c) == "W" and c.isalpha() for c in whole)
    has_numbers = any(re.fullmatch(r"\d{3,}|\d+\.\d+", symbol) for symbol in symbols[:2])
    if is_wide or (has_numbers and not word.isalpha()) or re.search(r'=.*"|\w[.!?]"?$', text):
        return 0.6 * (similarity > 0.6 and '"' not in text)
    is_short = len(said) <= 3 * len(spelled) + 4
    if _BRACKETED.fullmatch(whole):
        kind = 0.9
    elif len(sizes) > 1:
        few_long = 7 * sum(size > 3 for size in sizes) < len(sizes) and is_short
        # A few short words, as in the gloss “the dog”, could be phones but for their spelling.
        is_gloss = min(sizes) > 1 and len(sizes) < 4 and re.fullmatch("[a-z]+", whole)
        kind = 0.8 if max(sizes) <= 2 or (few_long and not is_gloss) else 0.35 * few_long
    else:
        is_ipa = _IPA_ONLY.search(whole) and is_short
        kind = 0.7 if is_ipa or "_" in whole or max(len(word), sizes[0]) <= 2 else 0.0
    spaces = 0.2 * (" " in word) + 0.1 * bool(_IPA_ONLY.search(word) or _BRACKETED.fullmatch(word))
    is_alike = similarity >= 0.55 and regex.search(r"\p{Latin}", whole)
    return max(kind, 0.6 * bool(is_alike)) + 0.2 * similarity - spaces


def _titled(cells: Sequence[str], titles: Sequence[str]) -> int | None:
    """Return the column with the best of these headings, which may have a remark in brackets."""
    plain = [re.split(r"\s*[(\[]", cell.strip().replace("_", " "))[0] for cell in cells]
    found = (n for t in titles for n, cell in enumerate(plain) if re.fullmatch(t, cell, re.I))
    return next(found, None)


def is_word_title(cell: str) -> bool:
    return _titled([cell], _WORD_TITLES) is not None


def with_headings(rows: list[Row]) -> LexiconTable:
    """Return a table with the columns that its headings name. Rows above those are a title."""
    for index, row in enumerate(rows[:_HEADING_ROWS]):
        kinds = _WORD_TITLES, _PHONES_TITLES, _TONE_TITLES, _OTHER_TITLES
        word, phones, tone, other = (_titled(row.cells, titles) for titles in kinds)
        known = sum(column is not None for column in (word, phones, tone, other))
        has_phones = any(re.fullmatch(r"\S{1,3}( \S{1,3})+|[/\[].*", c.strip()) for c in row.cells)
        is_alone = known == 1 and index == 0 and len(row.cells) > 1 and other is None
        is_entry = has_phones or likeness(row.cell(0), row.cell(1)) > 0.5
        if None not in (word, phones) or ((known > 1 or is_alone) and not is_entry):
            headings = tuple(map(row.cell, range(len(row.cells))))
            return LexiconTable(rows[index + 1 :], headings, word, phones, tone)
    return LexiconTable(rows)


def with_columns(table: LexiconTable) -> LexiconTable | None:
    """Find the columns that are not yet known. Return None if the table is no lexicon."""
    if table.word is not None and table.phones is not None:
        return table
    rows = table.rows[:: len(table.rows) // _SAMPLE_ROWS + 1]
    names = table.names
    free = [n for n, name in enumerate(names) if _titled([name], _OTHER_TITLES) is None]
    free = [n for n in free if n not in (table.word, table.phones, table.tone)][:_MAX_CANDIDATES]
    words = free if table.word is None else [table.word]
    phones: list[int | None] = [*free] if table.phones is None else [table.phones]
    candidates = [table._replace(word=w, phones=p) for w in words for p in phones if w != p]
    if not table.headings and table.phones is None:
        candidates += [table._replace(word=word) for word in words[:2]]

    def score(one: LexiconTable) -> float:
        pairs = [(row.cell(one.word or 0), one.pronunciation(row)) for row in rows]
        # Under headings, many words may be without a pronunciation.
        pairs = [pair for pair in pairs if pair[1] or not table.headings]
        is_joined = one.phones is None and len(names) > 2
        penalty = 0.0 if not is_joined or all(map(_is_one_pronunciation, rows)) else 0.3
        return sum(likeness(*pair) for pair in pairs) / max(len(pairs), 1) - penalty

    scores = list(map(score, candidates))
    is_told = table.phones is not None
    if not scores or (max(scores) < _MIN_LIKENESS and not is_told):
        return None
    return candidates[scores.index(max(scores))]


def _is_one_pronunciation(row: Row) -> bool:
    """Whether the cells after the first are probabilities and phones, with no gloss among them."""
    cells = [cell for cell in map(str.strip, row.cells[1:]) if cell and not _NUMBER.fullmatch(cell)]
    is_phone = (" " not in cell and letter_count(cell) <= 3 for cell in cells)
    return len(cells) <= 1 or all(is_phone) or all(map(_BRACKETED.fullmatch, cells))
