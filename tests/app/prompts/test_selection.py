"""The methods of selection, against brute force on pools small enough to try every script."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from support.needs import sample_items
from voicewright.prompts.cover import CoverProblem, greedy, spitting
from voicewright.prompts.goal import SelectionMethod
from voicewright.prompts.optimiser import shortest
from voicewright.prompts.queue import PromptUnits, ScriptUnits
from voicewright.prompts.selection import select
from voicewright.prompts.spoken import Phonetiser
from voicewright.prompts.units import UnitKind, Units


def random_pool(seed, sentences=11, units=9):
    random = np.random.default_rng(seed)
    shares = 1 / np.arange(1, units + 1)
    return [
        [(str(u),) for u in random.choice(units, random.integers(2, 9), p=shares / shares.sum())]
        for _ in range(sentences)
    ]


def cover_of(pool, at_least=2, held=()):
    return CoverProblem.of(pool, [len(sentence) + 2 for sentence in pool], Counter(held), at_least)


def capped(pool, chosen, at_least=2, held=()):
    counts = Counter(unit for n in chosen for unit in pool[n]) + Counter(held)
    return {unit: min(count, at_least) for unit, count in counts.items()}


def scripts(pool):
    return [c for size in range(len(pool) + 1) for c in combinations(range(len(pool)), size)]


def length(pool, chosen):
    return sum(len(pool[n]) + 2 for n in chosen)


@pytest.mark.parametrize("seed", range(8))
def test_every_method_covers_and_the_optimiser_is_shortest(seed):
    pool, held = random_pool(seed), [("0",), ("1",)]
    everything = capped(pool, range(len(pool)), held=held)
    least = min(length(pool, c) for c in scripts(pool) if capped(pool, c, held=held) == everything)
    found = {method: select(cover_of(pool, held=held), method) for method in SelectionMethod}
    assert all(capped(pool, one.chosen, held=held) == everything for one in found.values())
    lengths = {method: length(pool, one.chosen) for method, one in found.items()}
    assert lengths[SelectionMethod.OPTIMISER] == least
    assert found[SelectionMethod.OPTIMISER].gap >= 0, (
        "the bound must not lie above the true minimum"
    )
    assert (
        lengths[SelectionMethod.EXCHANGE]
        <= lengths[SelectionMethod.GREEDY_SPITTING]
        <= lengths[SelectionMethod.GREEDY]
    )


@pytest.mark.parametrize("seed", range(8))
def test_a_budget_is_kept_and_best_used(seed):
    pool, budget = random_pool(seed), 17

    def worth(chosen):
        return sum(1 / n for count in capped(pool, chosen).values() for n in range(1, count + 1))

    most = max(worth(c) for c in scripts(pool) if length(pool, c) <= budget)
    found = {method: select(cover_of(pool), method, budget) for method in SelectionMethod}
    assert all(0 < length(pool, one.chosen) <= budget for one in found.values())
    assert worth(found[SelectionMethod.OPTIMISER].chosen) == pytest.approx(most)
    assert (
        worth(found[SelectionMethod.EXCHANGE].chosen)
        >= worth(found[SelectionMethod.GREEDY].chosen) - 1e-9
    )


@pytest.mark.parametrize("seed", range(4))
def test_spitting_follows_the_thesis(seed):
    pool = random_pool(seed, sentences=30)
    left, everything = list(range(len(pool))), capped(pool, range(len(pool)))
    while spare := [n for n in left if capped(pool, set(left) - {n}) == everything]:
        corpus = Counter(unit for n in left for unit in pool[n])
        left.remove(min(spare, key=lambda n: sum(1 / corpus[unit] for unit in pool[n])))
    assert sorted(spitting(cover_of(pool))) == left


def test_on_real_text_the_optimiser_and_exchange_beat_greedy_then_spitting(english):
    spoken = list(map(Phonetiser(english), (item.text for item in sample_items())))
    cover = cover_of(list(map(Units(english.pack, UnitKind.DIPHONE).of, spoken)), at_least=1)
    best, usual = select(cover, SelectionMethod.OPTIMISER), spitting(cover, greedy(cover))
    assert cover.cost(best.chosen) < cover.cost(usual) and best.gap < 0.01
    assert cover.cost(select(cover, SelectionMethod.EXCHANGE).chosen) < cover.cost(usual)


def test_a_large_pool_is_covered_by_spitting_and_by_an_optimiser_out_of_time():
    cover = cover_of(random_pool(0, sentences=2800, units=120), at_least=3)
    for chosen in (spitting(cover), shortest(cover, time_limit_s=0)[0]):
        assert (cover.unit_counts(chosen) >= cover.demand).all() and len(chosen) < 200


def test_minutes_beyond_the_target_are_filled_only_when_asked():
    cover = cover_of(random_pool(1, sentences=300, units=20))
    assert cover.cost(select(cover, SelectionMethod.OPTIMISER, 800).chosen) < 200
    filled = select(cover, SelectionMethod.OPTIMISER, 800, fill=True).chosen
    assert 780 < cover.cost(filled) <= 800 and (cover.unit_counts(filled) >= cover.demand).all()


def test_the_queue_prefers_what_is_missing():
    by_name = {
        "again": PromptUnits(Counter("aab"), 3),
        "new": PromptUnits(Counter("cd"), 3),
        "nonsense": PromptUnits(Counter("xyz"), 3, is_nonsense=True),
    }
    offers = ScriptUnits(by_name, UnitKind.PHONE, 2)
    assert offers.most_useful(by_name, Counter()) == "again"
    assert offers.most_useful(by_name, Counter("aab")) == "new"
    assert offers.share(offers.counts(["again"])) == 3 / 8
