"""The characters that the players pass to the graph, and the symbols that it makes of them.

Piper decomposes the text and keeps its case. sherpa-onnx passes it as typed, with ASCII in lower
case. Symbols are decomposed, in the order of Unicode and in the pack's standard spelling.
"""

import unicodedata
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, product

import numpy as np
import regex

from voicewright.language.letter_signs import letter_signs
from voicewright.language.scripts.standard import standard_spelling
from voicewright.workflow.export.piper.probe import SEPARATORS, Probe, between
from voicewright.workflow.export.piper.replacements import longest_matches
from voicewright_backends.contracts import Array
from voicewright_backends.graph.builder import Tensor, concatenate, where
from voicewright_backends.graph.sequences import Ragged, argsort, shifted

# Piper's pad, start and end have these characters and numbers.
PAD, START, END = range(3)
_RESERVED = "_^$"
_BLOCK, _JOINER = 128, "\N{ZERO WIDTH JOINER}"
_LETTER = regex.compile(r"[\p{L}\p{M}\p{Co}]")
_LOGOGRAM = regex.compile(r"[\p{Han}\p{Yi}]")
_IN_ANY_LANGUAGE = regex.compile(r"[ -~¡-ÿ\u0300-\u036f\p{P}\p{Sc}\p{Cf}−⁄ʻʼꞌ\ufe0f]")
_BASIC_PLANE = "".join(map(chr, chain(range(0xD800), range(0xE000, 0x10000))))


def is_letter(character: str) -> bool:
    return bool(_LETTER.match(character))


def is_mark(character: str) -> bool:
    return unicodedata.category(character)[0] == "M"


def is_logogram(character: str) -> bool:
    return bool(_LOGOGRAM.match(character))


def _small(character: str) -> str:
    return character.lower()[0]


class Alphabet:
    """`symbols` begins with the `SEPARATORS`. `letters` are the small letters and the marks of the
    Unicode blocks that `text` uses, and `characters` are all that a player may pass."""

    def __init__(self, probe: Probe, text: Iterable[str]) -> None:
        self._probe, self._kept = probe, letter_signs(probe.front_end.pack).characters
        used = {c for character in (*text, *self._kept) for c in self.decomposed(character)}
        blocks = {ord(c) // _BLOCK for c in used if is_letter(c) and not is_logogram(c)}
        native = used | {chr(block * _BLOCK + n) for block in blocks for n in range(_BLOCK)}
        native = {c for c in native if c in used or unicodedata.category(c) not in {"Cn", "Co"}}
        known = {*native, *_IN_ANY_LANGUAGE.findall(_BASIC_PLANE)}
        known |= {c for character in known for c in character.upper() + character.upper().lower()}
        known |= set(map(_small, known))
        known = {
            c for c in known if self.decomposed(c) == c and c.isprintable() and not c.isdecimal()
        }
        self.symbols = [
            *SEPARATORS,
            *sorted({*known, *"0123456789", *self._kept & used, _JOINER} - {" "}),
        ]
        self._ids = {symbol: number for number, symbol in enumerate(self.symbols)}
        self._to_small = {ord(symbol): _small(symbol) for symbol in self.symbols}
        self.letters = sorted({_small(c) for c in native & known if is_letter(c)})
        candidates = chain(_RESERVED, _BASIC_PLANE, sorted(c for c in native if c > "\uffff"))
        folded = ((c, self._folded(c)) for c in dict.fromkeys(candidates))
        self.characters = {c: fold for c, fold in folded if fold is not None}
        self._variants = self._find_variants()

    def decomposed(self, text: str) -> str:
        """Return the text in NFKD, but keep the pack's own letters and marks, such as ʷ and ²."""
        if not text.isascii() and not self._kept.isdisjoint(text):
            parts = (c if c in self._kept else unicodedata.normalize("NFKD", c) for c in text)
            return unicodedata.normalize("NFD", "".join(parts))
        return unicodedata.normalize("NFKD", text)

    def has(self, text: str) -> bool:
        return all(c in self._ids for c in self.decomposed(text))

    def encode(self, text: str) -> list[int]:
        return [self._ids[c] for c in self.decomposed(text) if c in self._ids]

    def key(self, word: str) -> str:
        """Return a word as the graph looks it up."""
        return self.decomposed(word).translate(self._to_small)

    def table(self, value: Callable[[str], object]) -> Array:
        return np.array([value(symbol) for symbol in self.symbols])

    def tester(self, symbols: Tensor) -> Callable[[Callable[[str], object]], Tensor]:
        """Return a function that flags the `symbols` that pass a test."""
        return lambda test: symbols.look_up(self.table(lambda symbol: bool(test(symbol))))

    def small(self, symbols: Tensor) -> Tensor:
        return symbols.look_up(self.table(lambda symbol: self._ids[_small(symbol)]))

    def symbols_of(self, ids: Tensor) -> Tensor:
        """Turn a player's ids into symbols, with a space at each end."""
        # Piper gives "$" the number of the end. Like every character, it has a pad after it.
        ids = ids[~ids.equals(END) | shifted(ids, -1, END).equals(PAD)]
        folds = Ragged.of([self.encode(fold) for fold in self.characters.values()])
        symbols = concatenate([[0], folds.gather(ids.clip(0, len(self.characters) - 1))[0], [0]])
        classes = symbols.look_up(self.table(unicodedata.combining))
        symbols = symbols[argsort(classes.equals(0).cumsum() * 256 + classes)]
        keys, longest = [*map(self.encode, self._variants)], max(map(len, self._variants))
        found, covered = longest_matches(keys, [symbols], symbols.indices, units=longest)
        pieces = Ragged.of(
            [self.encode(text) for text in (*self.symbols, *self._variants.values())]
        )
        return pieces.gather(where(found > 0, found + (len(self.symbols) - 1), symbols)[~covered])[
            0
        ]

    def _folded(self, character: str) -> str | None:
        """Return a character's symbols, or None if the language has no use for it."""
        kind, parts = unicodedata.category(character), self.decomposed(character)
        if character in _RESERVED[:END]:
            return ""
        if kind == "Nd":
            return str(unicodedata.decimal(character))
        if character.isspace():
            return " "
        if kind in {"Cf", "Sk", "Pi", "Pf", "Lm"} and character != _JOINER:
            word = self._probe.carrier
            inner = between(self._probe.reading(word + character + word), word, f"{word} ")
            if inner in {"", "'"} or (kind == "Cf" and inner == " "):
                return inner
        if kind == "Cc" or not self.has(parts):
            return None
        return f" {parts}" if "⁄" in parts[1:] else parts

    def _find_variants(self) -> dict[str, str]:
        """Return the standard spelling of each short string that has one of its own."""
        spelling, variants = self._probe.front_end.pack.spelling, dict[str, str]()

        def note(texts: Iterable[str]) -> None:
            for text in texts:
                standard = self.decomposed(standard_spelling(text, spelling))
                if self.decomposed(text) == text and standard != "".join(replaced(text)):
                    variants[text] = standard

        def replaced(text: str) -> Iterator[str]:
            while text:
                size = next((n for n in range(len(text), 1, -1) if text[:n] in variants), 1)
                yield variants.get(text[:size], text[:size])
                text = text[size:]

        note(c for c in self.symbols[len(SEPARATORS) :] if c.isprintable() or c not in self._kept)
        letters = [letter for letter in self.letters if not is_logogram(letter)]
        marks, changing = [*filter(is_mark, letters)], [c for c in letters if c in variants]
        note(map("".join, product(letters, [*changing, *marks, *{_JOINER} - self._kept])))
        by_context = {key[1] for key in variants if len(key) == 2 and not is_mark(key[1])}
        note(map("".join, product(letters, marks, sorted({*by_context, _JOINER}))))
        note(sorted(map(self.decomposed, spelling.variants), key=len))
        return {key: new for key, new in variants.items() if self.has(key)}
