from collections import Counter

from voicewright.prompts.shortfall import Gap, GapKind, Shortfall, units_in

AB, CD, EF, GH = (tuple(pair) for pair in ("ab", "cd", "ef", "gh"))


def shortfall():
    text, voice = Counter({AB: 9, CD: 9, EF: 9, GH: 9}), Counter({CD: 2, EF: 5, GH: 5})
    return Shortfall(text, voice, {EF: [3] * 8, GH: [1] * 20})


def test_gaps_are_missing_rare_or_costly_until_examples_are_expected():
    lacking = shortfall()
    assert lacking.gaps([GH, EF, CD, AB]) == [
        Gap(AB, GapKind.MISSING, 9, 0),
        Gap(CD, GapKind.RARE, 9, 2),
        Gap(EF, GapKind.COSTLY, 9, 5),
    ]
    lacking.expect(Counter({AB: 1, CD: 1, EF: 3}))
    assert [gap.unit for gap in lacking.gaps([GH, EF, CD, AB])] == [AB]


def test_only_sentences_with_a_gap_are_chosen_and_none_for_a_gap_just_filled():
    sentences = [units_in(phones) for phones in ("gh", "ef", "cd", "cd", "ab")]
    assert shortfall().choose(sentences, 9) == [4, 2, 1]
    assert shortfall().choose(sentences, 1) == [4]
