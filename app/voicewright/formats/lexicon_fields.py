"""Finding which columns or fields of a lexicon hold the words and their pronunciations."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from voicewright.formats.lexicon_pronunciations import (
    BRACKETED,
    NUMBER,
    is_syllable,
    letter_count,
    likeness,
    resemblance,
)
from voicewright.formats.tables import Row

# Headings, the most preferred first.
_WORD_TITLES = (
    r"citation( form)?|head ?words?|words?|spelling|orthograph(y|ic|e)|graphemes?|ortografía",
    r"lexeme( form)?|lexical[ -]unit|lemma|mots?|palabras?|palavras?",
    r"entry|form|vernacular|lx",
)
_PHONES_TITLES = (
    r"phones|phonemes|segments|phonemic( form| transcription)?",
    r"pronunciations?|prononciation|pronunciación|pronúncia|pron|ipa|api",
    r"phon[eé]ti(cs?|que|ca)( form| transcription)?|transcription|(x-|ci)?sampa|arpabet|ph",
)
_TONE_TITLES = (r"tones?( pattern| melody)?|melody",)
# A column with a language's name holds glosses, unless they resemble the pronunciations.
_LANGUAGE_TITLES = (r"english|french|spanish|portuguese",)
_OTHER_TITLES = (
    r"gloss(es)?|definition|meaning|translation|sense|notes?|comments?|pos|part of speech"
    r"|category|grammatical info\.?|examples?|(\w+ )?id|no\.?|frequency|count"
    r"|sentence|file( ?name)?|path|audio|speaker|gender|sex|age|locale",
    *_LANGUAGE_TITLES,
)
_SAMPLE_ROWS, _HEADING_ROWS, _MAX_CANDIDATES, _ENOUGH_ROWS = 120, 10, 12, 12
# With a lower mean of `likeness`, two columns are not words and their pronunciations.
_MIN_LIKENESS = 0.4
_MIN_RESEMBLANCE = 0.5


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
        others = sum(_titled([cell], _OTHER_TITLES) is not None for cell in row.cells)
        is_entry = has_phones or likeness(row.cell(0), row.cell(1)) > 0.5
        is_sure = (phones is not None and known > 1) or others > 2
        if is_sure or ((known > 1 or others > 1 or is_alone) and not is_entry):
            headings = tuple(map(row.cell, range(len(row.cells))))
            return LexiconTable(rows[index + 1 :], headings, word, phones, tone)
    return LexiconTable(rows)


def with_columns(table: LexiconTable) -> LexiconTable | None:
    """Find the columns that are not yet known. Return None if the table is no lexicon."""
    rows = table.rows[:: len(table.rows) // _SAMPLE_ROWS + 1]
    if table.word is not None and table.phones is not None:
        return None if _is_other_table(table, rows) else table
    names = table.names

    def is_free(column: int) -> bool:
        if table.phones is not None and _titled([names[column]], _LANGUAGE_TITLES) is not None:
            pairs = [(row.cell(column), said) for row in rows if (said := table.pronunciation(row))]
            return sum(resemblance(*pair) for pair in pairs) > _MIN_RESEMBLANCE * len(pairs)
        return _titled([names[column]], _OTHER_TITLES) is None

    taken = table.word, table.phones, table.tone
    free = [n for n in range(len(names)) if n not in taken and is_free(n)][:_MAX_CANDIDATES]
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

    best = max((one for one in candidates if _has_words(one, rows)), key=score, default=None)
    if best is None or _is_other_table(best, rows):
        return None
    return best if table.phones is not None or score(best) >= _MIN_LIKENESS else None


def _pairs(table: LexiconTable, rows: Sequence[Row]) -> list[tuple[str, str]]:
    pairs = ((row.cell(table.word or 0), table.pronunciation(row)) for row in rows)
    return [pair for pair in pairs if all(pair)]


def _has_words(table: LexiconTable, rows: Sequence[Row]) -> bool:
    """A column of a few values, such as speakers or parts of speech, is neither of the two."""
    pairs = set(_pairs(table, rows))
    words, pronunciations = {word for word, _ in pairs}, {said for _, said in pairs}
    is_spaced = any(" " in said for said in pronunciations)
    fewest = len(words) if is_spaced else min(len(words), len(pronunciations))
    return len(pairs) < _ENOUGH_ROWS or fewest > max(3, len(pairs) / _ENOUGH_ROWS)


def _is_other_table(table: LexiconTable, rows: Sequence[Row]) -> bool:
    """Whether the columns are of sentences or a phone set, which look much like a lexicon."""
    pairs = _pairs(table, rows)
    sentences = sum(word.count(" ") > 1 or _is_sentence(said, word) for word, said in pairs)
    sounds = sum(
        letter_count(word) <= 3
        and " " not in said
        and letter_count(said) <= 2
        and not is_syllable(said)
        for word, said in pairs
    )
    is_phone_set = len(pairs) > 3 and sounds > 0.8 * len(pairs)
    return 2 * sentences > len(pairs) or is_phone_set or not _has_words(table, rows)


def _is_sentence(text: str, word: str) -> bool:
    """Whether `text` is words, and not the syllables of `word`, which only Latin letters show."""
    parts = text.split()
    is_words = len(parts) > 1 and 2 * sum(map(is_syllable, parts)) > len(parts)
    return is_words and word.isascii() and resemblance(word, text) < _MIN_RESEMBLANCE


def _is_one_pronunciation(row: Row) -> bool:
    """Whether the cells after the first are probabilities and phones, with no gloss among them."""
    cells = [cell for cell in map(str.strip, row.cells[1:]) if cell and not NUMBER.fullmatch(cell)]
    is_phone = (" " not in cell and letter_count(cell) <= 3 for cell in cells)
    return len(cells) <= 1 or all(is_phone) or all(map(BRACKETED.fullmatch, cells))
