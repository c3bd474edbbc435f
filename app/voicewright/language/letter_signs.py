"""Signs that a pack uses as letters, such as the apostrophe of ng' or a tone's digit."""

import unicodedata
from functools import lru_cache

import regex

from voicewright.language.pack import Pack

_QUOTES = "’‘`´"
_LETTER = r"\p{L}\p{M}\p{Co}"
# While a text is cut into words, a sign is a private-use character, which counts as a letter.
_FIRST_STAND_IN, _MAX_SIGNS = 0x10F000, 0xF00
_OPENS, _CLOSES = rf"(?<![\w'{_QUOTES}])['‚{_QUOTES}]{{1,2}}+", rf"['{_QUOTES}]{{1,2}}+(?!\w)"
# No letters look like these: a curly pair, a pair round one word, or one that closes a clause.
_QUOTATION = regex.compile(
    r"(?<!\w)‘(?P<quoted>[^‘\n]{1,2000}?)’(?!\w)"
    rf"|{_OPENS}(?P<quoted>\w\S{{0,200}}?){_CLOSES}"
    rf"|{_OPENS}(?P<quoted>\S(?:(?![,:] {_OPENS}\p{{Lu}}).){{0,2000}}?[.,!?…]){_CLOSES}"
)
_PAIR = regex.compile(rf"{_OPENS}(?P<quoted>\w[^\n]{{0,2000}}?(?<!\s)){_CLOSES}")
_INNER_APOSTROPHE = regex.compile(rf"\w['{_QUOTES}]\w")


class LetterSigns:
    def __init__(self, pack: Pack) -> None:
        has_table = pack.spelling.script in {"table", "letters"}
        keys = [unicodedata.normalize("NFD", key) for key in pack.spelling.letters if has_table]
        mapped = {*"".join(keys), *pack.prosodic_marks, *"ำຳ" * pack.spelling.split_syllables}
        # Typists mix the apostrophes, so they are all one, unless the pack tells them apart.
        distinct = mapped if len(mapped & {"'", *_QUOTES}) > 1 else set()
        self._apostrophes = str.maketrans({c: "'" for c in _QUOTES if c not in distinct})
        keys = [key.translate(self._apostrophes) for key in keys]
        keys += [key.replace(c, "'") for key in keys for c in "ʼʻꞌ" if c in key[1:]]
        self._guesses_apostrophes = pack.spelling.script == "letters" and "'" not in keys
        keys += ["'"] * self._guesses_apostrophes
        places = [(key, n) for key in keys for n, c in enumerate(key) if _is_sign(c)]
        marks = sorted(filter(_is_sign, pack.prosodic_marks))
        signs = {*(key[n] for key, n in places), *marks}
        changed = {c for c in mapped if unicodedata.normalize("NFKD", c) != c}
        self.characters = frozenset(signs | changed)
        listed = sorted(self.characters)[:_MAX_SIGNS]
        self._hidden = {c: chr(_FIRST_STAND_IN + n) for n, c in enumerate(listed)}
        self._shown = str.maketrans({stand_in: c for c, stand_in in self._hidden.items()})
        self._unchanged = str.maketrans({c: s for c, s in self._hidden.items() if c in changed})
        every = regex.escape("".join(signs))
        contexts = [
            rf"(?<={regex.escape(key[:n])}\p{{M}}*){regex.escape(key[n])}"
            rf"(?={regex.escape(key[n + 1 :])})"
            for key, n in places
        ]
        contexts += [rf"(?<=[{_LETTER}][{every}]{{0,9}}){regex.escape(mark)}" for mark in marks]
        self._sign = regex.compile("|".join(contexts), regex.IGNORECASE) if signs else None
        self._run = regex.compile(rf"[{_LETTER}\d{every}]+")

    def composed(self, text: str) -> str:
        """Return the text in NFKC with one kind of apostrophe, but keep letters such as ʷ and ²."""
        if self._guesses_apostrophes:
            text = _with_double_quotes(text)
        text = text.translate(self._apostrophes).translate(self._unchanged)
        return self.shown(unicodedata.normalize("NFKC", text))

    def hidden(self, text: str) -> str:
        """Replace each sign that is a letter where it stands by a stand-in."""
        return self._run.sub(self._hide_in_word, text) if self._sign else text

    def shown(self, text: str) -> str:
        return unicodedata.normalize("NFC", text.translate(self._shown)) if self._shown else text

    def _hide_in_word(self, run: regex.Match[str]) -> str:
        word = run[0]
        if not self._sign or self.characters.isdisjoint(word) or not any(map(str.isalpha, word)):
            return word
        word = unicodedata.normalize("NFD", word)
        hidden = self._sign.sub(lambda sign: self._hidden.get(sign[0], sign[0]), word)
        # A digit beside one that is no letter belongs to a number, as the 7 of “17th” does.
        digits = [self._hidden[c] for c in self._hidden if c.isdecimal()]
        number = rf"[\d{''.join(digits)}]+"
        return regex.sub(
            number, lambda n: self.shown(n[0]) if regex.search(r"\d", n[0]) else n[0], hidden
        )

    def bare(self, word: str) -> str:
        """Return a word without the quotation marks and the full stop at its ends."""
        if word == word.strip("'."):
            return word
        return self.shown(self.hidden(word).strip("'."))


def _with_double_quotes(text: str) -> str:
    """Any other pair is a quotation too, unless the text around it has apostrophes inside words.
    Then the two are more likely letters, at the start of one word and the end of another."""
    text = _QUOTATION.sub(r'"\g<quoted>"', text)
    has_letters = _INNER_APOSTROPHE.search(_PAIR.sub(" ", text))
    return text if has_letters else _PAIR.sub(r'"\g<quoted>"', text)


def _is_sign(character: str) -> bool:
    return not regex.match(rf"[{_LETTER}\s]", character)


@lru_cache(maxsize=16)
def letter_signs(pack: Pack) -> LetterSigns:
    return LetterSigns(pack)
