"""Cutting a text into tokens in a graph: words, numbers and single signs."""

from collections.abc import Container
from dataclasses import dataclass
from itertools import product

import numpy as np
import regex

from voicewright.language.letter_signs import letter_signs
from voicewright.language.word_splitting import UNSPACED
from voicewright.workflow.export.piper.alphabet import Alphabet, is_letter, is_logogram, is_mark
from voicewright.workflow.export.piper.probe import Probe, words_in
from voicewright.workflow.export.piper.replacements import longest_matches
from voicewright_backends.graph.builder import Tensor
from voicewright_backends.graph.sequences import Runs, latest, shifted, soonest

_LATIN = regex.compile(r"\p{Latin}")
_OTHER_SCRIPT = regex.compile(r"(?V1)[[\p{L}\p{M}]--[\p{Latin}\u02b0-\u036f]]")
# In a script without spaces, no word starts with the first of these, or ends with the second.
_FOLLOWS = regex.compile(r"[\p{M}ะาๅະາຽ]")
_LEADS = regex.compile(r"[\p{Logical_Order_Exception}\p{InSC=Invisible_Stacker}]")
_LONGEST_UNSPACED_WORD = 12
_MOST_GROUPS = 5


@dataclass(frozen=True)
class Tokens:
    """`runs` cuts the symbols into tokens. The rest flag each symbol: a number is made of digits,
    separators between their groups, and decimal points."""

    runs: Runs
    letter: Tensor
    digit: Tensor
    separator: Tensor
    point: Tensor


class Tokeniser:
    def __init__(self, probe: Probe, alphabet: Alphabet) -> None:
        front_end, word, self._alphabet = probe.front_end, probe.carrier, alphabet

        def count(text: str) -> int:
            return len(words_in(probe.reading(text)))

        def is_one_word(text: str) -> bool:
            return alphabet.decomposed(probe.reading(text)) == alphabet.decomposed(f"{text} ")

        self._splits_scripts = count(f"{word} ab{word}") > 2
        self._splits_logograms = count("人人") > 1
        # Some spellings write a sound, a tone or stress with a sign, perhaps by certain letters.
        used = letter_signs(front_end.pack).characters
        self._signs = [c for c in alphabet.symbols if c in used and not is_letter(c) and c != "'"]
        self._joins = np.zeros((2, len(self._signs) + 1, len(alphabet.symbols)), bool)
        letters = [c for c in alphabet.letters if not is_logogram(c) and not is_mark(c)]
        for (row, sign), letter in product(enumerate(self._signs, 1), letters):
            joins = is_one_word(word + letter + sign), is_one_word(sign + letter + word)
            self._joins[:, row, alphabet.encode(letter)[0]] = joins
        listed = (word for word, _ in front_end.pronouncer.own if regex.match(UNSPACED, word))
        self._unspaced = [] if front_end.pack.uses_discovery else [*dict.fromkeys(listed)]

    def tokenise(
        self, symbols: Tensor, separators: Container[str], points: Container[str]
    ) -> Tokens:
        """`symbols` has a space at each end."""
        having, letter = self._alphabet.tester(symbols), self._letters(symbols)
        digit = having(str.isdecimal) & ~letter
        digits = Runs(~(digit & shifted(digit, 1))).totals(digit)
        left, right = shifted(digits, 1), shifted(digits, -1)
        # A separator has three digits after it, or two and then more separators, as in 12,34,567.
        may_separate = having(separators.__contains__) & (left > 0) & (left <= 3)
        separator = may_separate & right.equals(3)
        for _ in range(_MOST_GROUPS):
            separator = separator | (may_separate & right.equals(2) & shifted(separator, -3))
        may_be_point = (right > 0) & ((left > 0) | shifted(symbols, 1).equals(0)) & ~separator
        point = having(points.__contains__) & may_be_point
        numeric = digit | separator | point
        joined = (letter & shifted(letter, 1) & ~self._cuts(symbols)) | (
            numeric & shifted(numeric, 1)
        )
        return Tokens(Runs(~joined), letter, digit, separator, point)

    def _letters(self, symbols: Tensor) -> Tensor:
        alphabet, having = self._alphabet, self._alphabet.tester(symbols)
        letter = having(lambda symbol: is_letter(symbol) or symbol == "'")
        if not self._signs:
            return letter
        rows = {sign: row for row, sign in enumerate(self._signs, 1)}
        row = symbols.look_up(alphabet.table(lambda symbol: rows.get(symbol, 0)))
        is_base, small = row.equals(0) & ~having(is_mark), alphabet.small(symbols)
        before, after, start = latest(is_base), soonest(is_base), row * len(alphabet.symbols)
        follows = (start + small[before]).look_up(self._joins[0].ravel())
        leads = (start + small[after]).look_up(self._joins[1].ravel())
        return letter | follows | (leads & ~having(str.isdecimal)[before])

    def _cuts(self, symbols: Tensor) -> Tensor:
        """Flag the letters that start a word although a letter is before them."""
        having, cuts = self._alphabet.tester(symbols), symbols.equals(0)
        if self._splits_scripts:
            latin, other = having(_LATIN.match), having(_OTHER_SCRIPT.match)
            cuts = cuts | (latin & shifted(other, 1)) | (other & shifted(latin, 1))
        if self._splits_logograms:
            logogram = having(is_logogram)
            cuts = cuts | logogram | (shifted(logogram, 1) & ~having(is_mark))
        if self._unspaced:
            clusters = Runs(~(having(_FOLLOWS.match) | shifted(having(_LEADS.match), 1)))
            keys = [*map(self._alphabet.encode, self._unspaced)]
            found, covered = longest_matches(
                keys, [symbols], clusters.first, units=_LONGEST_UNSPACED_WORD
            )
            is_edge = (found > 0) | (~covered & shifted((found > 0) | covered, 1))
            cuts = cuts | (is_edge[clusters.owner] & clusters.forward.equals(0))
        return cuts
