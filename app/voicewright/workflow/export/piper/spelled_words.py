"""Words in a graph, as spans of one sequence of symbols."""

from dataclasses import dataclass

from voicewright_backends.graph.builder import Tensor
from voicewright_backends.graph.sequences import repeat, running, span_hashes


@dataclass(frozen=True)
class SpelledWords:
    symbols: Tensor
    starts: Tensor
    sizes: Tensor

    def hashes(self) -> Tensor:
        return span_hashes(self.symbols, self.starts, self.sizes)

    def keeping(self, flags: Tensor) -> "SpelledWords":
        """Return the same words with only the symbols that `flags` marks."""
        places = running(flags)
        starts = places[self.starts]
        return SpelledWords(self.symbols[flags], starts, places[self.starts + self.sizes] - starts)

    def only(self, words: Tensor) -> "SpelledWords":
        """Return the words that the flags mark, and each other as empty."""
        return SpelledWords(self.symbols, self.starts, self.sizes * words)

    def beginnings(self, size: Tensor | int) -> "SpelledWords":
        return SpelledWords(self.symbols, self.starts, self.sizes.minimum(size).maximum(0))

    def endings(self, size: int) -> "SpelledWords":
        sizes = self.sizes.minimum(size)
        return SpelledWords(self.symbols, self.starts + self.sizes - sizes, sizes)

    def letters(self) -> tuple[Tensor, Tensor]:
        """Return the words' symbols end to end, and the word of each."""
        owners, ranks = repeat(self.sizes)
        return self.symbols[self.starts[owners] + ranks], owners

    def all_in(self, table: object) -> Tensor:
        """Return whether a table of flags, by symbol, has every symbol of each word."""
        misses = running(~self.symbols.graph.constant(table)[self.symbols])
        return misses[self.starts + self.sizes].equals(misses[self.starts])
