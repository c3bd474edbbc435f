"""Expanding numbers into words."""

import unicodedata

import regex
from indic_numtowords import num2words as indic_words  # type: ignore[import-untyped]
from num2words import num2words

from voicewright.language.pack_sections import Numbers

# Longer runs without separators are telephone numbers and codes.
_LONGEST_QUANTITY = 6
_LONGEST_IN_CRORES = 9
_CRORE = 10**7


def number_words(number: str, rules: Numbers, *, ordinal: bool = False) -> list[str] | None:
    """Return the words for digits of any script, with any commas and decimal points, or None if
    the pack cannot read numbers."""
    try:
        return _number_words(number, rules, ordinal)
    except (KeyError, ValueError, NotImplementedError, OverflowError):
        return None  # The pack's table lacks a word, or names a language that the library lacks.


def _number_words(number: str, rules: Numbers, ordinal: bool) -> list[str]:
    has_cardinals = rules.num2words or rules.indic or rules.words
    number = "".join(str(unicodedata.decimal(c)) if c.isdecimal() else c for c in number)
    whole, *fractions = number.split(".")
    digits = whole.replace(",", "")
    longest = _LONGEST_QUANTITY if rules.num2words else _LONGEST_IN_CRORES
    is_quantity = len(digits) <= (15 if "," in whole else longest)
    is_round = len(digits) <= 15 and digits.endswith("00000")
    if not digits:
        words = []
    elif not has_cardinals or digits[0] == "0" or not (is_quantity or is_round):
        words = _digit_by_digit(digits, rules)
    else:
        is_year = rules.years and number == digits and 1100 <= int(digits) < 2100
        form = "ordinal" if ordinal else "year" if is_year else "cardinal"
        words = _spell(int(digits), rules, form)
    for fraction in fractions:
        words += [*rules.point.split(), *_digit_by_digit(fraction, rules)]
    return words


def _digit_by_digit(digits: str, rules: Numbers) -> list[str]:
    if len(rules.digits) == 10:
        return [word for digit in digits for word in rules.digits[int(digit)].split()]
    return [word for digit in digits for word in _spell(int(digit), rules, "cardinal")]


def _spell(value: int, rules: Numbers, form: str) -> list[str]:
    if rules.num2words:
        text = num2words(value, lang=rules.num2words, to=form)
    elif rules.indic and value not in rules.words:
        text = _by_crores(value, rules.indic)
    else:
        text = _from_table(value, rules)
    words = regex.findall(r"[\p{L}\p{M}\p{Cf}']+", text)
    return [word for word in words if word not in rules.omit]


def _by_crores(value: int, language: str) -> str:
    """The library counts to 99 crore. Above that, the crores are themselves counted."""
    if value < 100 * _CRORE:
        return str(indic_words(str(value), lang=language))
    crores, rest = divmod(value, _CRORE)
    name = indic_words(str(2 * _CRORE), lang=language).split()[-1]
    return f"{_by_crores(crores, language)} {name} {_by_crores(rest, language) if rest else ''}"


def _from_table(value: int, rules: Numbers) -> str:
    if value in rules.words:
        return rules.words[value]
    scale = max((scale for scale in rules.scales if scale <= value), default=10)
    count, rest = divmod(value, scale)
    if count and rest:
        parts = [_from_table(count * scale, rules), _from_table(rest, rules)]
        return f" {rules.joiner}".join(parts[::-1] if rules.units_first and scale == 10 else parts)
    if not count:
        raise KeyError(value)
    name = rules.few[scale] if scale in rules.few and 3 <= count <= 10 else rules.scales[scale]
    return f"{_from_table(count, rules)} {name}"
