"""The search for a text, on made-up speech whose true path is known."""

from itertools import pairwise, product

import numpy as np
import pytest

from voicewright_backends.builtin.aligner.graph import Topology
from voicewright_backends.builtin.aligner.mixtures import assemble
from voicewright_backends.builtin.matching.data import Boundary, Token
from voicewright_backends.builtin.matching.features import Features
from voicewright_backends.builtin.matching.phone_loop import PhoneLoop, _viterbi
from voicewright_backends.builtin.matching.search import Chain, Settings, find_path
from voicewright_backends.builtin.matching.sentences import sentences_of
from voicewright_backends.contracts import Slot

TOPOLOGY = Topology.of("abcdefghijkl", "", {})
WORDS, PAUSE_FRAMES = 8, 30
_RANDOM = np.random.default_rng(0)
CENTRES = _RANDOM.normal(0, 1.5, (len(TOPOLOGY.phones) + 1, 4))
CENTRES[0, 0] = -2  # The pause is quiet.
# Each sentence is 8 words of 4 phones.
SENTENCES = _RANDOM.integers(1, len(TOPOLOGY.phones), (300, WORDS, 4))


def loop():
    means = np.pad(np.repeat(CENTRES, 3, axis=0), ((0, 0), (0, 8)))[:, None]
    variances = np.broadcast_to(np.repeat([0.3, 9, 9], 4), means.shape)
    size = TOPOLOGY.size
    models = assemble(np.ones((size, 1)), means, variances, np.ones(size, int), np.full(size, 0.5))
    return PhoneLoop(TOPOLOGY, models)


def cut(spoken, written, end=Boundary.SENTENCE):
    """Return the written sentence that each part of the speech is matched with, or None."""
    pause = np.zeros(PAUSE_FRAMES, int)
    phones = np.concatenate([pause, *(np.append(SENTENCES[n].repeat(7), pause) for n in spoken)])
    cepstra = CENTRES[phones] + np.random.default_rng(1).normal(0, 0.5, (len(phones), 4))
    tokens = [
        Token(
            (Slot((tuple(TOPOLOGY.phones[phone] for phone in word),)),),
            end if index == WORDS - 1 else Boundary.WORD,
        )
        for number in written
        for index, word in enumerate(SENTENCES[number])
    ]
    features, chain = Features(cepstra, np.ones(12, np.float32)), Chain.of(tokens, TOPOLOGY)
    path = find_path(features, range(len(phones)), chain, loop(), Settings(10, 0.5, 25, 200))
    found = [sentence.segment for sentence in sentences_of(path, tokens)]
    assert all(one.is_filler or len(one.tokens) == WORDS for one in found)
    return [None if one.is_filler else written[one.tokens.start // WORDS] for one in found]


@pytest.mark.parametrize(
    ("spoken", "expected"),
    [
        ([0, 1, 2, 3, 4], [0, 1, 2, 3, 4]),
        ([0, 1, 4], [0, 1, 4]),
        ([2, 3], [2, 3]),
        ([0, 1, 1, 2, 0, 1, 2, 3], [0, 1, 1, 2, 0, 1, 2, 3]),
        ([50, 0, 1, 51, 52, 2, 53], [None, 0, 1, None, 2, None]),
        ([0, 1, 50, 3, 4], [0, 1, None, 3, 4]),
    ],
)
def test_skips_repeats_and_unwritten_speech_are_found(spoken, expected):
    assert cut(spoken, range(5)) == expected


@pytest.mark.parametrize("end", [Boundary.LINE, Boundary.WORD])
def test_a_text_without_punctuation_is_cut_at_its_lines_or_pauses(end):
    spoken = [*range(6), *range(7, 20)]
    assert cut(spoken, range(20), end) == spoken


def test_a_passage_far_beyond_the_band_is_found_after_a_few_sentences():
    found = cut([0, 1, *range(250, 270), *range(10, 20)], range(300))
    assert found[:2] == [0, 1] and found[-7:] == list(range(13, 20))
    assert {*range(253, 270)} <= {*found} <= {None, 0, 1, *range(250, 270), *range(10, 20)}


def test_the_phone_loop_finds_the_best_of_all_paths():
    scores, cost = np.random.default_rng(2).normal(0, 3, (6, 4)).astype(np.float32), 1.5

    def total(path):
        steps = list(pairwise(path))
        entries = [a % 2 == 1 and b % 2 == 0 for a, b in steps]
        allowed = all(e or b - a in {0, 1} for e, (a, b) in zip(entries, steps, strict=True))
        score = scores[range(6), path].sum() - cost * sum(entries)
        return score if allowed and path[-1] % 2 else -np.inf

    path = np.empty(6, np.int64)
    _viterbi(scores, 2, cost, np.zeros(4), np.empty(scores.shape, np.int32), path)
    assert tuple(path) == max(product(range(4), repeat=6), key=total)
