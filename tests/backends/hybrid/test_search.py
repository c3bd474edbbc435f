"""The unit search and the inventory's indexing, on made-up units with known answers."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest

from voicewright_backends.hybrid import indexing
from voicewright_backends.hybrid.half_phones import COEFFICIENTS, FEATURES, LOG_F0, HalfPhones
from voicewright_backends.hybrid.inventory import Units
from voicewright_backends.hybrid.search import VOCODED, UnitSearch, join_costs
from voicewright_backends.hybrid.smoothing import corrections

PHONES = 2


def made_up(random, phones, spread=0.15):
    """Return the halves of these phones, with random features, as `Units` and as targets."""
    halves = HalfPhones.of(
        np.cumsum([0, *random.integers(8, 20, len(phones))]), np.zeros(len(phones), bool)
    )
    count, contexts = len(halves.half), halves.contexts(phones)
    vectors, first, last = (random.normal(0, spread, (count, n)) for n in (8, FEATURES, FEATURES))
    cell = indexing.cells(vectors, 2 * contexts[:, 0] + halves.half)
    units = Units(
        halves.start, halves.end, halves.half, contexts, cell, np.zeros(count), vectors, first, last
    )
    return units, SimpleNamespace(halves=halves, is_pause=np.zeros(count, bool), **vars(units))


def search_of(units):
    distances = np.vstack([1 - np.eye(PHONES), np.ones(PHONES)])
    return UnitSearch(SimpleNamespace(units=units, phone_distances=distances))


def select(search, targets):
    return search.select(targets, slice(0, len(targets.half))).units


@pytest.mark.parametrize("seed", range(5))
def test_the_search_finds_the_path_that_brute_force_finds(seed):
    random = np.random.default_rng(seed)
    units, _ = made_up(random, [0, 1, 1, 0, 0, 1, 0, 1], spread=0.08)
    _, targets = made_up(random, [1, 0, 1], spread=0.08)
    search, everything = search_of(units), np.arange(16)
    costs = [search.target_costs(targets, step, everything) for step in range(6)]
    joins = join_costs(units.last, units.first) * (1 - np.eye(16, k=1))
    options = [
        everything[(units.contexts[:, 0] == phone) & (units.half == half)]
        for phone, half in zip(targets.contexts[:, 0], targets.half, strict=True)
    ]

    def total(path):
        return sum(map(np.take, costs, path)) + joins[path[:-1], path[1:]].sum()

    assert tuple(select(search, targets)) == min(itertools.product(*options), key=total)


def test_a_recorded_stretch_is_found_whole_among_thousands_by_scoring_few_of_them(monkeypatch):
    random = np.random.default_rng(0)
    units, recorded = made_up(random, random.integers(PHONES, size=20_000))
    search, scored = search_of(units), []
    target_costs = search.target_costs
    monkeypatch.setattr(
        search, "target_costs", lambda *a: scored.append(len(a[2])) or target_costs(*a)
    )
    assert search.select(recorded, slice(3000, 3020)).units.tolist() == list(range(3000, 3020))
    assert max(scored) < 1500


def test_the_vocoder_says_what_is_unrecorded_excluded_or_far_from_every_unit():
    units, targets = made_up(np.random.default_rng(0), [0, 1, 0])
    search = search_of(units)
    assert select(search, targets).tolist() == [0, 1, 2, 3, 4, 5]
    search.excluded[2] = True
    assert select(search, targets)[2] == VOCODED
    search.excluded[2] = False
    targets.vectors, targets.contexts = targets.vectors.copy(), targets.contexts.copy()
    targets.vectors[0] += 5
    targets.contexts[5, 0] = PHONES
    assert select(search, targets).tolist() == [VOCODED, 1, 2, 3, 4, VOCODED]


def test_a_mislabelled_unit_is_doubted_and_the_rest_are_not():
    random = np.random.default_rng(0)
    kinds = np.arange(900) % 3
    rows = 5 * np.eye(30)[kinds] + random.standard_normal((900, 30))
    kinds[0] = 1
    axes, _ = indexing.discriminants(rows, kinds)
    doubts = indexing.doubts(rows @ axes, kinds)
    assert doubts[0] > 0.5 > 0.01 > doubts[1:].mean()


def test_a_takes_channel_is_found_and_chance_is_not_taken_for_one():
    random = np.random.default_rng(0)
    takes, kinds = np.repeat(np.arange(40), 200), random.integers(10, size=8000)
    points = random.normal(0, 1, (10, 3, FEATURES))[kinds] + random.normal(
        0, 0.2, (8000, 3, FEATURES)
    )
    points[takes < 20, :, 1] += 0.6
    found = indexing.channels(points, kinds, takes, np.ones(8000, bool), 40)
    assert found[:, 1] == pytest.approx(np.repeat([0.3, -0.3], 20), abs=0.06)
    assert np.abs(found[:, 2:]).max() < 0.01


def test_corrections_remove_a_joins_jump_and_blend_reaches_the_target():
    selected = np.zeros((100, FEATURES), np.float32)
    selected[:, -1] = 1
    selected[50:, :-1] = 0.1
    jumps, target = np.diff(selected, axis=0, prepend=selected[:1]), np.full_like(selected, 0.05)
    smoothed = selected + corrections(selected, jumps, target, np.zeros(100))
    assert np.abs(np.diff(smoothed, axis=0)).max() < 0.02
    assert 0.005 < smoothed[0, 1] < 0.04
    blended = selected + corrections(selected, jumps, target, np.ones(100))
    assert blended[:, :COEFFICIENTS] == pytest.approx(target[:, :COEFFICIENTS], abs=0.01)


def test_in_a_tone_language_pitch_follows_the_target_further():
    selected = np.zeros((100, FEATURES), np.float32)
    selected[:, -1] = 1
    tracks = selected, 0 * selected, selected + 0.1, np.zeros(100)
    plain, tonal = (corrections(*tracks, is_tonal=is_tonal) for is_tonal in (False, True))
    assert plain[:, LOG_F0].max() < 0.03 and tonal[:, LOG_F0].min() > 0.06
    assert np.array_equal(plain[:, :LOG_F0], tonal[:, :LOG_F0])
