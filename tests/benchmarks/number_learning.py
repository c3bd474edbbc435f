"""Numbers from examples, with CLDR's spell-outs, through ICU, as the linguist who answers."""

import random
import statistics
import sys

from support.icu import speller
from voicewright.language.number_learning.grammar import NumberGrammar
from voicewright.language.number_learning.questions import numbers_to_ask
from voicewright.language.number_learning.rule_text import rule_text
from voicewright.language.rbnf import NumberRules

# Every language that has spell-out rules of its own in CLDR 42, without regional variants.
LANGUAGES = (
    "af ak am ar az be bg bs ca ccp chr cs cy da de ee el en eo es et fa ff fi fil fo fr ga he hi "
    "hr hu hy id is it ja ka kk kl km ko ky lb lo lrc lt lv mk ms mt my ne nl nn no pl pt qu ro ru "
    "se sk sl sq sr su sv sw ta th tr uk vi yue zh"
).split()
# The method was developed on every second language. docs/benchmarks/numbers.md says how far the
# others are a test.
PARTS = {"development": LANGUAGES[::2], "others": LANGUAGES[1::2]}
BANDS = {"0-99": (0, 2), "100-999": (2, 3), "to a million": (3, 6), "to a billion": (6, 9)}
SAMPLES = 300


def interview(linguist):
    """Answer until the studio has no more questions. Return its grammar, and what was typed."""
    examples, corrected = {}, set()
    while True:
        grammar = NumberGrammar(examples)
        number = next((n for n in numbers_to_ask(grammar, corrected) if n not in examples), None)
        if number is None:
            return grammar, corrected
        examples[number] = linguist(number)
        if grammar.spell(number) != examples[number]:
            corrected.add(number)


def sample(low, high, asked):
    """Return numbers of each length equally often. Above 99, none was asked."""
    if not low:
        return range(100)
    generator = random.Random(low)
    lengths = (generator.randrange(low, high) for _ in range(SAMPLES))
    numbers = (generator.randrange(10**length, 10 ** (length + 1)) for length in lengths)
    return [number for number in numbers if number not in asked]


def measure(language, show_errors):
    linguist = speller(language)
    grammar, typed = interview(linguist)
    learned, shares = NumberRules(rule_text(grammar), {}).spell, []
    for low, high in BANDS.values():
        numbers = sample(low, high, grammar.examples)
        wrong = [number for number in numbers if learned(number) != linguist(number)]
        shares.append(100 - 100 * len(wrong) / len(numbers))
        for number in wrong[:2] if show_errors and shares[-1] < 95 else ():
            print(f"    {number}: {learned(number)} / {linguist(number)}")
    return len(grammar.examples), len(typed), *shares


def main():
    def line(title, figures):
        print(f"| {title} |", " | ".join(f"{figure:.0f}" for figure in figures), "|")

    print("| Language | Asked | Typed |", " | ".join(BANDS), "|")
    for part in [name for name in PARTS if name in sys.argv] or PARTS:
        rows = []
        for language in PARTS[part]:
            rows.append(measure(language, "--errors" in sys.argv))
            line(language, rows[-1])
        for summary in (statistics.median, statistics.mean):
            line(
                f"{part}, {summary.__name__} of {len(rows)}", map(summary, zip(*rows, strict=True))
            )
        good = sum(min(row[2:5]) >= 95 for row in rows)
        print(f"{good} of {len(rows)} have 95% right in each band below a million.")


if __name__ == "__main__":
    main()
