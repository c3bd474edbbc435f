from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, product

import numpy as np
import pytest

from voicewright_backends.contracts import Recording, Workspace
from voicewright_backends.discovery import labelling
from voicewright_backends.discovery.data import Labels, Sentence, Speech, Word
from voicewright_backends.discovery.letter_priors import WordAlignment, estimate_priors
from voicewright_backends.discovery.multigrams import Multigrams, Pair
from voicewright_backends.discovery.phonotactics import Sonority, score_trigrams
from voicewright_backends.discovery.problem import Problem
from voicewright_backends.discovery.pronunciation_search import search
from voicewright_backends.discovery.recogniser import merge_pauses, phone_loop

TRANSITIONS = np.log(np.full((2, 12), 0.5)).astype(np.float32)
# A made-up spelling: "e" is silent, and "x" is two phones.
SOUNDS = {"a": [1], "b": [2], "c": [3], "d": [4], "f": [5], "e": [], "x": [3, 6]}


def fit(scores, phones):
    """The best score of some phones over (states, frames), by trying every timing."""
    states, frames = [3 * phone + k for phone in phones for k in range(3)], scores.shape[1]
    timings = ((0, *inner, frames) for inner in combinations(range(1, frames), len(states) - 1))
    sums = (sum(scores[s, e[n] : e[n + 1]].sum() for n, s in enumerate(states)) for e in timings)
    return max(sums, default=-np.inf) + frames * np.log(0.5)


@pytest.mark.parametrize("penalty", [0.0, 6.0])
def test_the_phone_loop_finds_the_best_of_all_strings(penalty):
    scores = np.random.default_rng(1).normal(0, 3, (12, 10)).astype(np.float32)
    strings = [string for count in (1, 2, 3) for string in product(range(4), repeat=count)]
    best = max(strings, key=lambda string: fit(scores, string) - penalty * len(string))
    phones, edges = phone_loop(np.ascontiguousarray(scores.T), TRANSITIONS, penalty)
    assert tuple(phones) == best and (edges[0], edges[-1]) == (0, 10)


@pytest.mark.parametrize("seed", range(3))
def test_listening_finds_the_pronunciation_that_best_fits_both_recordings(seed):
    random = np.random.default_rng(seed)
    scores = random.normal(0, 1, (12, 22)).astype(np.float32)
    scores[:, [9, 21]] = -1e30
    runs = np.array([[(0, 0), (2, 0), (2, 1)], [(3, 0), (3, 1), (3, 2)]], np.int16)
    weights = random.normal(0, 1, (2, 3)).astype(np.float32)
    joins = random.normal(0, 1, (4, 4, 4))

    def total(options):
        phones = [p for p in runs[[0, 1], options].ravel() if p]
        heard = fit(scores[:, :9], phones) + fit(scores[:, 10:21], phones)
        edged = [0, 0, *phones, 0]
        joined = joins[edged[:-2], edged[1:-1], edged[2:]].sum()
        return heard + joined + weights[[0, 1], options].sum()

    best = max(product(range(3), repeat=2), key=total)
    starts, sides = np.array([0, 10, 22]), np.full((2, 2), -1)
    cuts, totals = search(scores, TRANSITIONS, starts, sides, runs, weights, joins)
    assert cuts[0].tolist() == runs[[0, 1], best].tolist()
    assert totals[0] == pytest.approx(total(best), abs=1e-3)


def made_up(count, noise):
    """Return a study and sentences of a made-up language, with their phones as misheard."""
    random = np.random.default_rng(0)
    words = sorted({"".join(random.choice([*SOUNDS], 4)) for _ in range(80)} - {"eeee"})
    space = Workspace(ThreadPoolExecutor(1), None)
    study = Problem.of(
        {word: Word(tuple(word)) for word in words},
        dict.fromkeys("123456", Sonority.OBSTRUENT),
        "0",
        space,
    )
    corpus, said = [], []
    for number in range(count):
        text = tuple(random.choice(words, 5).tolist())
        phones = np.array([phone for letter in "".join(text) for phone in SOUNDS[letter]])
        wrong = random.random(len(phones)) < noise
        said.append(np.where(wrong, random.integers(1, 7, len(phones)), phones))
        recording = Recording(str(number), "", 16000, 3.0, None)
        corpus.append(Speech(Sentence(recording, text, (False,) * 5), None))
    return study, corpus, said


def test_multigrams_learn_a_spelling_from_misheard_sentences():
    study, corpus, said = made_up(60, noise=0.25)
    texts = (speech.sentence for speech in corpus)
    model = study.multigrams(
        study.pair(t.words, t.punctuated, phones) for t, phones in zip(texts, said, strict=True)
    )
    word = next(word for word in study.words if "e" in word and "x" in word)
    phones = np.array([phone for letter in word for phone in SOUNDS[letter]])
    runs, _ = model.align(study.pair([word], [True], phones))
    assert [[phone for phone in run if phone] for run in runs] == [SOUNDS[x] for x in word]


def test_a_pause_forces_a_break_between_words():
    model, letters = Multigrams(np.ones((1, 3, 3))), np.zeros(4, np.int64)
    pausing = np.array([0.9, 1e-6, 0.02, 1e-6, 0.9])
    for first in (1, 2, 3):
        phones = np.array([*[1] * first, 0, *[2] * (4 - first)])
        runs, _ = model.align(Pair(letters, pausing, phones))
        assert (runs[:2] == 1).sum() == first and (runs[2:] == 2).sum() == 4 - first


def test_the_penalty_is_the_one_whose_labels_lack_no_phones_and_add_none():
    study, corpus, said = made_up(45, noise=0.1)
    random = np.random.default_rng(1)

    def labeller(study, corpus, penalty):
        def heard(phones):
            places = random.choice(len(phones), len(phones) // 3, replace=False)
            noisy = np.insert(phones, places, random.integers(1, 7, len(places)))
            return {1: noisy, 2: phones, 3: np.delete(phones, places)}[penalty]

        return [Labels(heard(phones), None) for phones in said]

    assert labelling.best_setting(study, labeller, corpus, (1, 3, 2)) == 2


def test_a_word_is_expected_to_sound_as_the_others_teach_and_not_as_it_last_did():
    # Letter 0 is phone 1 before letter 1, and else phone 2. The last word was misheard.
    spellings = {f"w{n}": np.array([0, 1 + n % 2, 3 + n]) for n in range(21)}
    cuts = [
        WordAlignment(f"w{n}", np.array([(1 + n % 2, 0), (3, 0), (3, 0)]), 1.0) for n in range(21)
    ]
    cuts[-1].runs[0, 0] = 2
    expected = estimate_priors(spellings, cuts, np.ones((24, 30, 30)))
    first = [runs[0, weights[0].argmax(), 0] for runs, weights in expected.values()]
    assert first == [1 + n % 2 for n in range(21)]


def test_the_closure_of_a_stop_is_not_a_pause():
    labels = Labels(np.array([0, 1, 0, 2, 0, 0, 1, 0]), np.array([0, 3, 9, 14, 20, 28, 36, 40, 43]))
    phones, edges = merge_pauses(labels)
    assert (phones.tolist(), edges.tolist()) == ([0, 1, 2, 0, 1, 0], [0, 3, 9, 20, 36, 40, 43])


def test_a_syllable_without_a_vowel_and_two_vowels_together_lose():
    names = ["", "t", "s", "r", "a", "i"]
    kinds = [Sonority.EDGE, *[Sonority.OBSTRUENT] * 2, Sonority.LIQUID, *[Sonority.VOWEL] * 2]
    table = score_trigrams(np.array(kinds))

    def nats(word):
        phones = [0, 0, *map(names.index, word), 0]
        return table[:, phones[:-2], phones[1:-1], phones[2:]].sum(axis=1).tolist()

    assert nats("ta") == nats("strast") == nats("tari") == [0, 0]
    assert nats("t") == nats("trs") == nats("tatr") == [-4, -2]
    assert nats("tai") == [-2, -1] and nats("atta") == [-3, -1]
