import random
from collections import Counter
from itertools import pairwise

from voicewright.evaluation.held_out import Sentence, choose_held_out, still_held_out, wanted_count


def corpus(count, duration_s=2.0):
    """Every third sentence holds a phone of its own, and the next one a diphone of its own."""
    rng = random.Random(0)
    sentences = []
    for n in range(count):
        odd = [(f"rare{n}",), ("x", f"y{n % 5}", f"y{n // 5 % 5}"), ()][n % 3]
        sentences.append(Sentence(f"s{n}", (*rng.choices("abcdef", k=20), *odd), duration_s))
    return sentences


def test_no_rare_phone_and_no_only_diphone_is_held_out():
    sentences = corpus(90)
    names = choose_held_out(sentences, 10)
    assert len(names) == 10 and not any(int(name[1:]) % 3 == 0 for name in names)
    left = Counter(pair for s in sentences if s.name not in names for pair in pairwise(s.phones))
    assert all(left[pair] for s in sentences if s.name in names for pair in pairwise(s.phones))
    assert choose_held_out(sentences[::-1], 10) == names


def test_sentences_are_not_held_out_if_together_they_make_a_phone_rare():
    sentences = [Sentence(f"s{n}", (*"ab" * n, "a", "z"), 2.0) for n in range(7)]
    assert len(choose_held_out(sentences, 5)) == 2


def test_a_sentence_that_is_also_in_training_is_no_test():
    sentences = corpus(60)
    first = next(s for s in sentences if s.name == choose_held_out(sentences, 3)[0])
    assert first.name not in choose_held_out([*sentences, Sentence("again", first.phones, 2.0)], 3)


def test_one_that_comes_to_hold_a_rare_phone_goes_back_to_training():
    sentences = corpus(60)
    names = choose_held_out(sentences, 4)
    changed = [
        Sentence(s.name, (*s.phones, "new"), 2) if s.name == names[1] else s for s in sentences
    ]
    assert still_held_out(changed, [*names, "gone"]) == [names[0], *names[2:]]


def test_they_are_few():
    assert [wanted_count(n) for n in (1, 19, 20, 200, 20000)] == [0, 0, 3, 6, 10]
    assert len(choose_held_out(corpus(300, duration_s=7.5), 10)) == 4
