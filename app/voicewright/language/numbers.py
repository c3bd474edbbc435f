"""Numbers as words."""

import unicodedata

import regex
from num2words import num2words

from voicewright.language.pack import Numbers

# Longer runs without separators are telephone numbers and codes.
_LONGEST_QUANTITY = 6


def number_words(number: str, rules: Numbers, *, ordinal: bool = False) -> list[str] | None:
    """Return the words for digits of any script, perhaps with commas and decimal points.

    Return None if the pack cannot read numbers.
    """
    if not rules.num2words and len(rules.digits) != 10:
        return None
    number = "".join(str(unicodedata.decimal(c)) if c.isdecimal() else c for c in number)
    whole, *fractions = number.split(".")
    digits = whole.replace(",", "")
    in_one_piece = len(digits) <= (15 if "," in whole else _LONGEST_QUANTITY)
    round_number = len(digits) <= 15 and digits.endswith("00000")
    if not digits:
        words = []
    elif not rules.num2words or digits[0] == "0" or not (in_one_piece or round_number):
        words = _one_by_one(digits, rules)
    else:
        is_year = rules.years and number == digits and 1100 <= int(digits) < 2100
        words = _spell(
            int(digits), rules, "ordinal" if ordinal else "year" if is_year else "cardinal"
        )
    for fraction in fractions:
        words += [*rules.point.split(), *_one_by_one(fraction, rules)]
    return words


def _one_by_one(digits: str, rules: Numbers) -> list[str]:
    if len(rules.digits) == 10:
        return [word for digit in digits for word in rules.digits[int(digit)].split()]
    return [word for digit in digits for word in _spell(int(digit), rules, "cardinal")]


def _spell(value: int, rules: Numbers, form: str) -> list[str]:
    words = regex.findall(r"[\p{L}\p{M}']+", num2words(value, lang=rules.num2words, to=form))
    return [word for word in words if word not in rules.omit]
