"""The set-up's table of letters: the pack's own, proposals for the rest, and the linguist's."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import regex

from voicewright.language.head_start.cldr import alphabet_of
from voicewright.language.ipa import features_of
from voicewright.language.pack import Pack
from voicewright.language.proposal.groups import is_vowel_letter, letter_groups
from voicewright.language.proposal.sounds import SPLIT_VOWELS, guess_sounds, model_letters
from voicewright.language.proposal.survey import TextSurvey, accents_of, letters_in, script_of
from voicewright.language.scripts.table import longest_match
from voicewright.language.scripts.unknown import is_latin
from voicewright.language.table_reader import TableReader

_EXAMPLES = 12
# In a long text, a letter with a smaller share than this is mostly a slip or from a foreign name.
_RARE_SHARE = 0.0004
_SHORTEST_EXAMPLE, _LONGEST_EXAMPLE = 3, 14


@dataclass(frozen=True)
class Letter:
    """A letter or a group. With no `sounds` it cannot be read; with empty ones it is silent."""

    text: str
    sounds: str | None
    is_guess: bool
    count: int
    examples: tuple[str, ...]
    is_rare: bool


def is_blank(pack: Pack) -> bool:
    """Whether the pack has no alphabet of its own yet, so that everything is to be proposed."""
    return pack.awaits_alphabet or pack.spelling.script == "letters"


def _decomposed(text: str, without: frozenset[str] = frozenset()) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if c not in without)


def _bare(text: str, marks: frozenset[str]) -> str:
    return unicodedata.normalize("NFC", _decomposed(text, marks))


@lru_cache(maxsize=4)
def possible_groups(survey: TextSurvey, marks: frozenset[str], code: str) -> dict[str, bool]:
    words = {_bare(word, marks) for word in survey.ordinary}
    words = {word for word in words if survey.script == "LATIN" or not is_latin(word)}
    return letter_groups(words, [*SPLIT_VOWELS, *(alphabet_of(code) if code else ())])


@lru_cache(maxsize=4)
def proposed_letters(
    survey: TextSurvey, groups: tuple[str, ...], pack: Pack, marks: frozenset[str], code: str
) -> dict[str, str | None]:
    """Return a guess for each letter that the pack lacks, and None for each that must go because
    its accent has become one of the `marks` of tone or stress. A blank pack also gets `groups`."""
    new_marks = marks - pack.prosodic_marks
    gone = {x for x in pack.spelling.letters if is_vowel_letter(x) and new_marks & {*accents_of(x)}}
    known = {_decomposed(key) for key in pack.spelling.letters.keys() - gone}
    letters = {_bare(letter, marks) for letter in survey.letters}
    letters |= {_bare(key, marks) for key in gone}
    if is_blank(pack):
        published = (
            letter for x in (alphabet_of(code) if code else ()) for letter in letters_in(x)
        )
        letters |= {_bare(x, marks) for x in published if script_of(x) == survey.script}
        if survey.script == "ETHIOPIC":
            letters |= {x for x in model_letters(survey.script) if len(x) == 1}  # No text has all.
    elif pack.spelling.before:
        # The pack's rules may rewrite a letter before the table sees it.
        reader = TableReader(pack)
        unread = (word for word in survey.words if not reader.read(_bare(word, marks)))
        left = (pack.spelling.rules_before.apply(_bare(word, marks)) for word in unread)
        letters &= {letter for word in left for letter in letters_in(word)}
    reads_english = survey.script != "LATIN" and (is_blank(pack) or pack.spelling.latin != "own")
    new = [
        letter
        for letter in letters
        if regex.match(r"[\p{L}\p{M}\p{Co}]", letter) and not (reads_english and is_latin(letter))
    ]
    if is_blank(pack):
        new += groups
    guesses = {
        letter: guess_sounds(letter, survey.script)
        for letter in new
        if _decomposed(letter) not in known
        and (is_blank(pack) or not longest_match(_decomposed(letter), known))
    }
    if {"c", "ch"} <= guesses.keys():
        guesses["c"] = "k"
    has_prenasals = {"mb", "nd"} <= {word[:2] for word in survey.ordinary}
    if "ng" in guesses and ("ng'" in guesses or has_prenasals):
        guesses["ng"] = "ŋ ɡ"
    if not is_blank(pack) and pack.phones:
        guesses = {x: sounds and _in_phones_of(pack, sounds) for x, sounds in guesses.items()}
    return dict.fromkeys(gone) | guesses


def _in_phones_of(pack: Pack, sounds: str) -> str:
    """A stray letter must not give a finished alphabet a new phone, unless the linguist says so."""
    nearest = pack.phone_set.nearest_to_features
    return " ".join(
        nearest(features, pack.phones, sound) if (features := features_of(sound)) else sound
        for sound in sounds.split()
    )


def letter_rows(
    survey: TextSurvey,
    table: Mapping[str, str | None],
    guessed: Iterable[str],
    marks: frozenset[str],
) -> list[Letter]:
    """Return the letters of the text in alphabetical order: the common, the rare, the absent."""
    counts, examples = _occurrences(survey, frozenset(table), marks)
    guesses = set(guessed)
    rare = _RARE_SHARE * counts.total()
    rows = [
        Letter(x, table[x], x in guesses, counts[x], tuple(examples[x]), counts[x] <= rare)
        for x in table
    ]

    def order(letter: Letter) -> tuple[bool, bool, str]:
        return not letter.count, letter.is_rare, _decomposed(letter.text).translate(_ACCENTS_FIRST)

    return sorted(rows, key=order)


_ACCENTS_FIRST = {code: code - 0x300 for code in range(0x300, 0x360)}


@lru_cache(maxsize=2)
def _occurrences(
    survey: TextSurvey, letters: frozenset[str], marks: frozenset[str]
) -> tuple[Counter[str], dict[str, list[str]]]:
    names = {_decomposed(letter): letter for letter in sorted(letters, key=len, reverse=True)}
    longest_first = sorted(names, key=len, reverse=True)
    pattern = regex.compile("|".join(map(regex.escape, longest_first)) or "(?!)")
    counts: Counter[str] = Counter()
    examples: dict[str, list[str]] = defaultdict(list)
    fitting = range(_SHORTEST_EXAMPLE, _LONGEST_EXAMPLE)
    for word in sorted(survey.commonest, key=lambda word: len(word) not in fitting):
        for piece in pattern.findall(_decomposed(word, marks)):
            counts[letter := names[piece]] += survey.words[word]
            if len(examples[letter]) < _EXAMPLES and word not in examples[letter]:
                examples[letter].append(word)
    return counts, examples
