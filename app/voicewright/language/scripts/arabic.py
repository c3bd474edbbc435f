"""Diacritised Arabic as phones, after Halabi's rules for the Arabic Speech Corpus.

The pack's sound rules add emphasis and the "leaned" short vowels, which are closer to schwa.
"""

from collections.abc import Iterator, Mapping

from voicewright.language.scripts.arabic_letters import (
    Letter,
    Letters,
    clitic_splits,
    marks_agree,
    parse_word,
    skeleton,
)

_CONSONANTS = {name: name for name in "bt^jHxd*rzs$SDTZEgfqklmnhwyJG"}
_CONSONANTS |= dict.fromkeys("'>&<}|", "<") | {"p": "t", "P": "p", "V": "v"}
_SUN_LETTERS = "t^d*rzs$SDTZln"
_VOWELS = {
    "a": ["a"], "i": ["i0"], "u": ["u0"], "F": ["a", "n"], "K": ["i0", "n"], "N": ["u0", "n"]
}  # fmt: skip
_LONG = {"w": ("u0", "uu0"), "y": ("i0", "ii0")}
_SHORTENED = {"aa": "a", "uu0": "u0", "ii0": "i0"}
_NUCLEI = {*_SHORTENED, *_SHORTENED.values()}
_ENDINGS = {"", *"A h hA hm hmA hn k km kmA kn y ny nA nny nnA m p yn An".split()}


def read_arabic(letters: Letters, before: str, irregular: Mapping[str, str]) -> list[list[str]]:
    """Return a word's pronunciations, the usual one first; none if it has a foreign letter.

    `before` is the phone before the word, and is empty after a pause.
    """
    if not letters or any(x.name not in _CONSONANTS and x.name not in "AY" for x in letters):
        return []
    letters = _respell(letters, irregular)
    variants: list[list[str]] = []
    for start, rest in _initial_variants(letters, before):
        phones = _append_phones(rest, list(start))
        if skeleton(letters).endswith(("llAh", "lAh", "lAhm")):
            _emphasise_allah(phones, before)
        variants += _final_variants(phones, letters)
    return [variant for variant in variants if variant]


def is_irregular(letters: Letters, irregular: Mapping[str, str]) -> bool:
    return _respell(letters, irregular) is not letters


def _respell(letters: Letters, irregular: Mapping[str, str]) -> Letters:
    """Write out the unwritten alif of words such as هذا, whatever is attached to them."""
    for prefix, rest in clitic_splits(letters, article=True):
        for written, respelling in irregular.items():
            usual = parse_word(written)
            stem, ending = rest[: len(usual)], rest[len(usual) :]
            if skeleton(stem) != skeleton(usual) or not marks_agree(stem, usual):
                continue
            if skeleton(ending) in (_ENDINGS if usual[-1].is_bare else {""}):
                *body, last = parse_word(respelling)
                return (*prefix, *body, last if stem[-1].is_bare else stem[-1], *ending)
    return letters


def _initial_variants(letters: Letters, before: str) -> Iterator[tuple[list[str], Letters]]:
    """Yield the sounds of a hamzat al-wasl, or of the clitics before one, and the letters left."""
    if letters[0].name == "A" and len(letters) > 1:
        rest, vowel = _after_wasl(letters[1:]), letters[0].vowel
        if vowel not in {"a", "i", "u"}:
            third = letters[2].vowel if len(letters) > 2 else ""
            vowel = "a" if letters[1].name == "l" else "u" if third == "u" else "i"
        glottal = ["<", *_VOWELS[vowel]]
        # An alif before a vowelled letter is a hamza that the typist left off.
        is_wasl = rest[0].vowel in {"", "o"} or rest[0].doubled or letters[1].name == "l"
        yield from [([], rest)] * bool(before and is_wasl)
        yield glottal, rest
        return
    if skeleton(letters).startswith(">l") and len(letters) > 2 and letters[2].doubled:
        yield ["<", "a"], _after_wasl(letters[1:])  # The article, with its hamza written out.
        return
    for prefix, rest in clitic_splits(letters, article=False):
        if prefix and len(rest) > 2 and _is_wasl(prefix[-1].name, rest):
            start = _append_phones(prefix, [])
            yield start, _after_wasl(rest[1:])
            if prefix[-1].vowel == "a":
                yield [], letters
            return
        # After li- the article is written without its alif.
        two_lams = len(rest) > 2 and skeleton((*prefix[-1:], rest[0])) == "ll"
        if two_lams and (rest[0].is_bare or rest[1].doubled or rest[1].name == "A"):
            yield _append_phones(prefix, []), _after_wasl(rest)
            return
    yield [], letters


def _is_wasl(clitic: str, letters: Letters) -> bool:
    alif, second, third = letters[:3]
    if alif.name != "A":
        return False
    if clitic in "bl":
        return second.name == "l" or second.vowel in {"", "o"} or second.doubled
    if second.name == "l":
        return second.vowel in {"", "o"} or second.doubled or third.name == "A"
    closed = second.vowel == "o" or (second.is_bare and not third.is_bare)
    return clitic != "k" and (closed or (second.doubled and second.name in "tTd"))


def _after_wasl(letters: Letters) -> Letters:
    """The article's lam merges with a sun letter, and takes the vowel of a second wasl."""
    if len(letters) < 3 or letters[0].name != "l":
        return letters
    lam, first, *rest = letters
    if lam.vowel in {"", "o"} and (first.doubled or (lam.is_bare and first.name in _SUN_LETTERS)):
        return (first._replace(doubled=True), *rest)
    if first.name == "A" and lam.vowel != "a" and not lam.doubled:
        return (Letter("l", "i"), *rest)
    return letters


def _append_phones(letters: Letters, phones: list[str]) -> list[str]:
    for index, letter in enumerate(letters):
        name, vowel, doubled = letter
        previous = letters[index - 1] if index else Letter("")
        following = letters[index + 1] if index + 1 < len(letters) else Letter("")
        last = phones[-1] if phones else ""
        if name in "AY":
            phones += _alif(letter, previous, following, phones)
        elif name == "p" and vowel in {"", "o"}:
            phones += ["a"] * (last not in _NUCLEI)
        elif name in _LONG and _is_long_vowel(letter, following, last):
            short, long = _LONG[name]
            phones[len(phones) - (last == short) :] = [long, *[name] * doubled]
            phones += _VOWELS.get(vowel, [])
        else:
            phones.append(_CONSONANTS[name] * (1 + doubled))
            phones += ["aa"] if name == "|" else _VOWELS.get(vowel or "i" * (name == "<"), [])
    return phones


def _alif(letter: Letter, previous: Letter, following: Letter, phones: list[str]) -> list[str]:
    last = phones[-1] if phones else ""
    if letter.vowel == "F" or previous.vowel == "F":
        return [] if previous.vowel == "F" else ["a", "n"][last == "a" :]
    is_plural = previous.name == "w" and previous.vowel in {"", "o"} and not following.name
    if (is_plural and letter.name == "A") or last in {"i0", "u0", "aa"}:
        # Egyptian typists leave the dots off a final ya; a kasra before it shows that it is one.
        if letter.name == "Y" and last == "i0":
            phones[-1] = "ii0"
        return ["aa"] if letter.name == "Y" and last == "u0" else []
    if last == "a":
        phones.pop()
    return ["aa"] if phones else ["<", "aa"]


def _is_long_vowel(letter: Letter, following: Letter, last: str) -> bool:
    short = _LONG[letter.name][0]
    if not last or (last in _NUCLEI and last != short):
        return False
    if letter.doubled:
        return last == short or letter.name == "y"
    if letter.vowel not in {"", "o"}:
        return False
    if following.name in {"A", "Y"}:
        return letter.name == "w" and (last == short or letter.is_bare) and following.name == "A"
    return following.name != "p"


def _emphasise_allah(phones: list[str], before: str) -> None:
    """The name of God has an emphatic vowel, unless an i comes before it."""
    for index in range(len(phones) - 2):
        if phones[index : index + 3] == ["ll", "aa", "h"]:
            previous = phones[index - 1] if index else before
            phones[index + 1] = "aa" if previous.lower().startswith("i") else "AA"


def _final_variants(phones: list[str], letters: Letters) -> Iterator[list[str]]:
    yield phones
    if phones and phones[-1] in _SHORTENED:
        yield [*phones[:-1], _SHORTENED[phones[-1]]]
    if skeleton(letters).endswith("wA") and phones[-1:] in (["uu0"], ["w"]):
        yield [*phones[:-1], "w", "aa"]  # A foreign name, and not the plural's silent alif.
