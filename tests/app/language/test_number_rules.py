"""Numbers by CLDR's rules, with a pack's separators. The right values are model-written."""

import pytest
import tomlkit

from support.reading import front_end, words
from voicewright.language.numbers import ethiopic_value
from voicewright.language.pack import parse_pack
from voicewright.language.pack_files import PackError
from voicewright.language.rbnf import NumberRules

UNITS = "0: zero; one; two; three; four; five; six; seven; eight; nine;"
PLAIN = f"{UNITS} 10: << ty[ >>]; 100: << hundred[ >>]; 1000: << k[ >>]; 1000000: << m[ >>];"


def numbers(**keys):
    return tomlkit.dumps({"numbers": {"rules": PLAIN, "point": "point"} | keys})


@pytest.mark.parametrize(
    ("rules", "value", "said"),
    [
        ("10: ten[ >>]; 100: hundred <<[ and >>];", 512, "hundred five and ten two"),
        ("10: ten[ >>]; 20/20: << score[ >>];", 75, "three score ten five"),
        ("10: [>> and ]<<ty;", 34, "four and threety"),
        ("10: <<t[en >>|y];", 30, "threety"),
        ("10: <<t[en >>|y];", 31, "threeten one"),
        ("10: <<ty; 11: <<ty and >>;", 30, "threety"),
        ("10: <%%a<ty[ →→]; %%a: 1: on; 2: twen;", 21, "twenty one"),
        ("10: ten[>%%a>]; %%a: 1: ' and =%numbers=;", 13, "ten and three"),
        ("10: <<ty[ >>]; 100>: << tens[ >>];", 120, "onety two tens"),
    ],
)
def test_rules_spell_as_cldr_defines(rules, value, said):
    assert NumberRules(UNITS + rules, {}).spell(value) == said


def test_a_counted_word_takes_the_plural_form_of_its_count():
    text = UNITS + "10: <<ty[ >>]; 100: << $(cardinal,one{sto}few{sta}other{set})$[ >>];"
    rules = NumberRules(text, {"one": "n = 1", "few": "i % 10 = 2..4 and i % 100 != 12..14"})
    assert [rules.spell(n).split()[-1] for n in (100, 300, 500, 1200)] == "sto sta set set".split()


@pytest.mark.parametrize(
    ("decimal", "group", "text", "said"),
    [
        (",", ".", "1.500", "one k five hundred"),
        (",", ".", "2,5", "two point five"),
        (",", ".", "1,500", "one point five zero zero"),
        (",", ".", "2.000,25", "two k point two five"),
        (",", ".", "2.5", "two point five"),
        (",", ".", "0.125", "zero point one two five"),
        (",", ".", "1,000,000", "one m"),
        (",", ".", "1,2,3", "one two three"),
        (",", " ", "3\u202f000 and 4 000,5", "three k and four k point five"),
        (",", " ", "2019 300", "two k one ty nine three hundred"),
        (".", "'", "2'000.5", "two k point five"),
        (".", ",", "1,500.5", "one k five hundred point five"),
    ],
)
def test_separators(decimal, group, text, said):
    assert words("letters", text, numbers(decimal=decimal, group=group)) == said


def test_signs_come_from_the_rules_and_a_listed_word_overrides_them():
    keys = numbers(rules=f"-x: less >>; x.x: << dot >>; {PLAIN}", point="", words={"20": "score"})
    assert words("letters", "-1.5 20", keys) == "less one dot five score"


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ("0: a; ten: b;", "start it with a number"),
        ("5: a; 3: b;", "must rise"),
        ("0: a[ >>;", "brackets"),
        ("0: =%none=;", "no rule set"),
        ("0: a >;", "quotient"),
        ("10/1: a;", "at least 2"),
    ],
)
def test_a_bad_rule_is_named(rules, cause):
    with pytest.raises(PackError, match=cause):
        parse_pack("letters", numbers(rules=rules))


@pytest.mark.parametrize(
    "keys",
    [
        numbers(rules="%a: 0: =%a=;"),
        numbers(
            rules="".join(f"%s{n}: 0: =%s{n + 1}==%s{n + 1}=;" for n in range(40)) + "%s40: 0: ';"
        ),
        '[numbers]\nnum2words = "am"',
    ],
    ids=["endless", "exponential", "failing library"],
)
def test_a_number_that_cannot_be_spelled_is_reported(keys):
    assert front_end("letters", keys).read("1,500,000").unreadable == ("1,500,000",)


def test_ethiopic_numerals():
    numerals = ["፯", "፳፫", "፻", "፲፱፻፹፭", "፼", "፲፪፼፴፬፻፶፮"]
    assert list(map(ethiopic_value, numerals)) == [7, 23, 100, 1985, 10_000, 123_456]
