"""Orders, marking and results, on designs that need no sound. The answers are simulated."""

import csv
import io
import random
from collections import Counter
from itertools import pairwise

import pytest
from rapidfuzz.distance import Levenshtein
from scipy import stats

from voicewright.evaluation.listening_tests.analysis import analyse
from voicewright.evaluation.listening_tests.design import (
    Design,
    Item,
    Material,
    QuestionKind,
    Trial,
)
from voicewright.evaluation.listening_tests.planning import Block, plan
from voicewright.evaluation.listening_tests.report import report_files
from voicewright.evaluation.listening_tests.results import GroupBy
from voicewright.evaluation.listening_tests.tables import Tables, scores_of
from voicewright.evaluation.listening_tests.typed_answers import AnswerScorer
from voicewright.evaluation.listening_tests.wording import WordingError, default_wording, phrases
from voicewright.project.listening_tests import Answer, ListenerSession
from voicewright.project.project import Project
from voicewright.workflow.state.front_end import front_end_of


@pytest.fixture(scope="module")
def scorer(english):
    return AnswerScorer(english)


def scorer_for(code, folder):
    with Project.create(folder, code) as project:
        return AnswerScorer(front_end_of(project))


def make_design(scorer, texts, blocks, repeats=0.0, **more):
    orders = plan(blocks, repeats, random.Random(0))
    questions = sorted({question for order in orders for question in order})
    return Design(
        code="0" * 8,
        created="",
        language="",
        wording={},
        systems=tuple(dict.fromkeys(system for block in blocks for system in block.systems)),
        items=[Item(text=t, material=m, words=scorer.reference(t)) for t, m in texts],
        trials=[Trial(**q._asdict(), clips=["0" * 8] * len(q.systems)) for q in questions],
        orders=[list(map(questions.index, order)) for order in orders],
        **more,
    )


def simulate_session(design, number, reply, **more):
    answers = tuple(Answer(str(reply(design.trials[n]))) for n in design.order_of(number))
    return ListenerSession(str(number), number, **{"name": f"L{number}", "answers": answers} | more)


def test_five_systems_and_20_items_give_100_samples_and_20_repeats_for_each_listener():
    orders = plan([Block(QuestionKind.NATURALNESS, range(20), "abcde")], 0.2, random.Random(0))
    assert len(set(map(tuple, orders))) == len(orders) == 24
    for order in orders:
        assert Counter(Counter(order).values()) == {1: 80, 2: 20}
        firsts = list(dict.fromkeys(order))
        assert all(one.item != other.item for one, other in pairwise(firsts))
        assert all(n - order.index(q) > 5 for n, q in enumerate(order) if order.index(q) < n)
    for item in range(20):
        first_heard = {next(q.systems for q in order if q.item == item) for order in orders[:5]}
        assert len(first_heard) == 5


def test_typed_items_make_a_latin_square_and_pairs_come_both_ways_round():
    blocks = [
        Block(QuestionKind.WORDS, range(9), "abc"),
        Block(QuestionKind.PREFERENCE, range(9, 13), "abc"),
    ]
    orders = plan(blocks, 0, random.Random(0))
    for order in orders:
        assert sorted(q.item for q in order[:9]) == list(range(9))
        assert set(Counter(q.systems for q in order[:9]).values()) == {3}
        assert set(Counter(q.systems for q in order[9:]).values()) == {2}
    assert len({q for order in orders[3:6] for q in order[:9]}) == 27
    assert len({q for order in orders[:2] for q in order[9:]}) == 4 * 6


@pytest.mark.parametrize(
    ("code", "said", "typed", "errors"),
    [
        ("en", "The two windows can't see.", "the 2 WINDOWS cant sea", 0),
        ("en", "Never wash the sunset", "never watch the sun set", 1),
        ("en", "The green table", "", 3),
        ("en", "The table", "the big old round table ???", 3),
        ("ur", "آپ کا کِتاب دیکھتا ہے۔", "آپکا كتاب ديكھتا ہے", 0),
        ("ur", "صاف پانی", "ساف پانی", 0),
        ("ur", "اس طرف", "اس تلف", 1),
        ("hi", "चाँद सफ़ेद है।", "चांद सफेद है", 0),
        ("hi", "दो घर", "२ घर", 0),
        ("ar", "جَلَسَ الْقَمَرُ أَمَامَ الْمَدْرَسَةِ.", "جلس القمر امام المدرسه", 0),
        ("letters", "Жёлтое окно", "жёлтое ОКНА", 1),
    ],
)
def test_word_error_forgives_spelling_and_nothing_else(scorer, tmp_path, code, said, typed, errors):
    scorer = scorer if code == "en" else scorer_for(code, tmp_path)
    assert len(scorer.reference(said)) == len(said.split())
    assert len(scorer.word_errors(scorer.reference(said), typed)) == errors


def test_word_errors_are_the_edit_distance_and_pair_words_that_sound_alike(scorer):
    rng, words = random.Random(0), "table river green wash under dog".split()
    for _ in range(200):
        said, typed = (rng.choices(words, k=rng.randrange(7)) for _ in "ab")
        errors = scorer.word_errors(scorer.reference(" ".join(said)), " ".join(typed))
        assert len(errors) == Levenshtein.distance(said, typed)
    errors = scorer.word_errors(scorer.reference("the narrow boat sang"), "the coat sang")
    assert [(s.said.text, s.heard and s.heard.text) for s in errors] == [
        ("narrow", None),
        ("boat", "coat"),
    ]


def test_ratings_agree_with_scipy_by_system_group_and_material(scorer):
    texts = [("a", Material.READ)] * 8 + [("a", Material.MIXED)] * 4
    blocks = [Block(QuestionKind.NATURALNESS, items, "xyz") for items in (range(8), range(8, 12))]
    design, rng = make_design(scorer, texts, blocks, 0.2), random.Random(3)
    low = {"x": 3, "y": 1, "z": 1}
    given = {
        (s, n, i): low[s] + rng.randrange(3) for s in low for n in range(1, 8) for i in range(12)
    }
    sessions = [
        simulate_session(
            design,
            n,
            lambda t, n=n: given[t.systems[0], n, t.item],
            group="ab"[n % 2],
            counted=n < 7,
        )
        for n in range(1, 8)
    ]
    results, part = (
        analyse("t", design, sessions, scorer),
        (QuestionKind.NATURALNESS, Material.READ),
    )
    assert results.parts == [part, (QuestionKind.NATURALNESS, Material.MIXED)]

    def read(system, listeners=range(1, 7)):
        return [given[system, n, item] for n in listeners for item in range(8)]

    members = {"": range(1, 7), "a": (2, 4, 6), "b": (1, 3, 5)} | {
        f"L{n}": [n] for n in range(1, 7)
    }
    scores = [score for by in GroupBy for score in scores_of(results, part, by)]
    assert len(scores) == 3 * len(members)
    for score in scores:
        own = read(score.system, members[score.who])
        low_end, high_end = stats.ttest_1samp(own, 0).confidence_interval()
        expected = len(own), sum(own) / len(own), max(low_end, 1), min(high_end, 5)
        assert (score.answers, score.mean, score.low, score.high) == pytest.approx(expected)
    compared = results.comparisons[:3]
    for one in compared:
        assert one.p == pytest.approx(stats.wilcoxon(read(one.first), read(one.second)).pvalue)
    assert [(c.first + c.second, c.significant) for c in compared] == [
        ("xy", True),
        ("xz", True),
        ("yz", False),
    ]
    assert min(c.p_holm for c in compared) == pytest.approx(3 * min(c.p for c in compared))
    assert all(one.same == one.repeats == 8 for one in results.listeners)


def test_a_listener_who_always_presses_a_prefers_nobody_and_repeats_show_a_waverer(scorer):
    design = make_design(
        scorer, [("a", Material.READ)] * 10, [Block(QuestionKind.PREFERENCE, range(10), "xy")], 0.5
    )
    seen = set()

    def waver(trial):
        answer = "neither" if trial in seen else "ab"[trial.systems.index("y")]
        seen.add(trial)
        return answer

    results = analyse(
        "t",
        design,
        [simulate_session(design, 1, lambda _: "a"), simulate_session(design, 2, waver)],
        scorer,
    )
    assert [(s.who, s.answers, s.mean) for s in results.scores] == [
        ("", 20, 25),
        ("L1", 10, 50),
        ("L2", 10, 0),
    ]
    assert results.comparisons[0].p == pytest.approx(stats.binomtest(5, 20).pvalue)
    assert [(one.same, one.consistent) for one in results.listeners] == [(5, True), (0, False)]
    assert any("differently: L2" in note for note in results.notes)


def test_the_urdu_papers_table_of_misheard_words(tmp_path):
    scorer = scorer_for("ur", tmp_path)
    heard = {"طرف": "تلف", "گا": "دا", "پانی": "پاني"}
    texts = [(word, Material.WORDS) for word in heard]
    training = {"x": {"R": 592, "G": 135, "A": 9273}}
    design = make_design(
        scorer, texts, [Block(QuestionKind.WORDS, range(3), "xy")], training=training
    )

    def reply(trial):
        word = design.items[trial.item].text
        return heard[word] if trial.systems == ("x",) else word

    results = analyse("t", design, [simulate_session(design, n, reply) for n in (1, 2)], scorer)
    assert [row[:5] + row[7:] for row in Tables().misheard(results).rows] == [
        ["گا", "[G] A_A", "دا", "[D_D] A_A", "1 / 1", "G 1.35%"],
        ["طرف", "T_D A [R] A F", "تلف", "T_D A [L] A F", "1 / 1", "R 5.92%"],
    ]
    assert [score.mean for score in results.scores[:2]] == pytest.approx([100 / 3, 100])
    assert (results.comparisons[0].pairs, results.comparisons[0].method) == (3, "wilcoxon")
    lone = analyse("t", design, [simulate_session(design, 1, reply)], scorer)
    assert any("heard more often from one voice" in note for note in lone.notes)


def test_users_text_stays_text_in_a_spreadsheet(scorer):
    design = make_design(
        scorer, [("table", Material.WORDS)], [Block(QuestionKind.WORDS, [0], ["@x", "y"])]
    )
    session = simulate_session(design, 1, lambda _: '-2+3;"cable"', name="=1+1", group="+علی")
    files = report_files(analyse("=t", design, [session], scorer), "en")
    tables = {n: list(csv.DictReader(io.StringIO(t[1:]))) for n, t in files.items() if ".csv" in n}
    (row,) = tables["answers.csv"]
    shown = [row[key] for key in ("listener", "group", "system", "answer")]
    assert shown == ["'=1+1", "'+علی", "'@x", '\'-2+3;"cable"']
    assert '"\'+علی"' in files["answers.csv"]  # A row with a semicolon is quoted throughout.
    cells = [cell for rows in tables.values() for row in rows for cell in row.values()]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "@"))]


def test_wording_is_whole_in_each_language_and_a_wrong_key_is_named():
    english, urdu = phrases(""), phrases(default_wording("ur"))
    assert all(urdu[key] != english[key] for key in english)
    assert all(f"{kind} {choice}" in english for kind in QuestionKind for choice in kind.choices)
    assert phrases("Next = a = b", "ur") == urdu | {"next": "a = b"}
    with pytest.raises(WordingError, match=r"Line 2.*Did you mean “next”"):
        phrases("# Mine\nnxet = On")
