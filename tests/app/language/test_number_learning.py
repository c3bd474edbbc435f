import pytest

from benchmarks.number_learning import interview
from support import icu
from voicewright.language.number_learning.grammar import NumberGrammar
from voicewright.language.number_learning.rule_text import rule_text
from voicewright.language.rbnf import NumberRules


def examples(words, **more):
    """`words` are those for 1, 2, 3 and so on, and n20="…" is that for 20."""
    return dict(enumerate(words.split(), 1)) | {int(n[1:]): text for n, text in more.items()}


SWAHILI = examples(
    "moja mbili tatu nne tano sita saba nane tisa kumi",
    n11="kumi na moja", n20="ishirini", n30="thelathini", n40="arobaini", n50="hamsini",
    n60="sitini", n70="sabini", n80="themanini", n90="tisini", n100="mia moja",
    n101="mia moja na moja", n1000="elfu moja", n100000="laki moja",
)  # fmt: skip
GERMAN = examples(
    "eins zwei drei vier fünf sechs sieben acht neun zehn elf zwölf dreizehn",
    n20="zwanzig", n21="einundzwanzig", n22="zweiundzwanzig", n30="dreißig", n40="vierzig",
    n45="fünfundvierzig", n100="einhundert", n200="zweihundert", n101="einhunderteins",
)  # fmt: skip
BASQUE = examples(
    "bat bi hiru lau bost sei zazpi zortzi bederatzi hamar hamaika hamabi",
    n15="hamabost", n20="hogei", n21="hogeita bat", n30="hogeita hamar", n40="berrogei",
)  # fmt: skip


@pytest.mark.parametrize(
    ("given", "number", "words"),
    [
        (SWAHILI, 500, "mia tano"),
        (SWAHILI, 47, "arobaini na saba"),
        (SWAHILI, 12_000, "elfu kumi na mbili"),
        (SWAHILI, 300_000, "laki tatu"),
        (GERMAN, 14, "vierzehn"),
        (GERMAN, 31, "einunddreißig"),
        (GERMAN, 538, "fünfhundertachtunddreißig"),
        (examples("satu dua tiga d e f g h i sepuluh sebelas", n12="dua belas"), 13, "tiga belas"),
        (BASQUE, 35, "hogeita hamabost"),
        (BASQUE, 51, "berrogeita hamaika"),
    ],
)
def test_a_few_examples_give_the_other_numbers(given, number, words):
    assert number not in given and NumberGrammar(given).spell(number) == words


@pytest.mark.skipif(not icu.LIBRARY, reason="It needs the system's ICU library.")
def test_a_joiner_that_depends_on_whether_the_thousands_are_whole():
    text = rule_text(interview(icu.speller("pt"))[0])
    for spell in (NumberRules(text, {}).spell, icu.speller(rules=text)):
        assert spell(2_300_000) == "dois milhões e trezentos mil"
        assert spell(2_300_005) == "dois milhões trezentos mil e cinco"
        assert spell(1_020_005) == "um milhão vinte mil e cinco"


def test_what_was_understood():
    assert NumberGrammar(GERMAN).units_first and not NumberGrammar(SWAHILI).units_first
    assert NumberGrammar(BASQUE).counts_in_twenties
    assert [scale.value for scale in NumberGrammar(SWAHILI).scales] == [100, 1000, 100_000]


def test_a_changed_multiplier_does_not_make_a_new_scale():
    grammar = NumberGrammar(SWAHILI | {5000: "maelfu tano", 10_000: "maelfu dazeni"})
    assert 10_000 not in [scale.value for scale in grammar.scales]


def test_an_irregular_answer_is_kept_and_does_not_spread():
    rules = NumberRules(rule_text(NumberGrammar(SWAHILI | {1984: "mwaka ule"})), {})
    assert rules.spell(1984) == "mwaka ule"
    assert rules.spell(1985) == "elfu moja na mia tisa na themanini na tano"


def test_no_words_are_made_up_beyond_the_examples():
    rules = NumberRules(rule_text(NumberGrammar(examples("a b c d e f g h i j"))), {})
    assert rules.spell(10) == "j"
    for number in (0, 11, 100):
        with pytest.raises(ValueError, match="no words"):
            rules.spell(number)


@pytest.mark.skipif(not icu.LIBRARY, reason="It needs the system's ICU library.")
@pytest.mark.parametrize("language", ["sw", "fr", "ru", "ja", "th"])
def test_the_questions_are_enough_for_cldr_and_icu_reads_the_rules_alike(language):
    linguist = icu.speller(language)
    grammar, typed = interview(linguist)
    text = rule_text(grammar)
    ours, theirs = NumberRules(text, {}).spell, icu.speller(rules=text)
    numbers = [*range(130), *range(137, 999_999, 7919)]
    assert len(typed) < 55
    assert sum(ours(n) == linguist(n) for n in numbers) >= 0.98 * len(numbers)
    for number in (*numbers, *range(10**6, 10**9, 39_916_801)):
        assert ours(number) == theirs(number) == grammar.spell(number)
