import re
from fnmatch import fnmatchcase

import pytest

from voicewright.formats.tiers import PHONES, Interval, Tier
from voicewright.language.alphabets import with_symbols
from voicewright.language.annotation import TimedUtterance, from_tiers, to_tiers
from voicewright.language.contexts import LAYOUT, full_context_labels, label_name
from voicewright.language.front_end import FrontEnd
from voicewright.language.lexicon import Lexicon
from voicewright.language.pack import load_pack
from voicewright.language.pronouncer import Pronouncer
from voicewright.language.questions import context_questions

FIELDS = re.compile(re.sub(r"\\{(\w+)\\}", r"(?P<\1>.+?)", re.escape(LAYOUT)))


def make_utterance(english, text="The tall man sang, badly."):
    return next(english.sentences(english.read(text)))


def matches(question, label):
    return any(fnmatchcase(label, pattern) for pattern in question.patterns)


def test_labels_worked_out_from_the_layout(english):
    labels = full_context_labels(make_utterance(english), english.pack)
    assert labels[0] == (
        "x^x-pau+dh=ax@x_x/A:0_0_0/B:x-x-x@x-x&x-x#x-x$x-x!x-x;x-x|x/C:0+0+2"
        "/D:0_0/E:x+x@x+x&x+x#x+x/F:det_1/G:0_0/H:x=x^1=2|NONE/I:4_4/J:6+5-2"
    )
    assert labels[7] == (
        "l^m-ae+n=s@2_2/A:1_1_3/B:1-1-3@1-1&3-2#1-1$1-1!1-1;1-1|ae/C:1+1+3"
        "/D:content_1/E:content+1@3+2&1+1#1+1/F:content_1/G:0_0/H:4=4^1=2|L-H%/I:2_1/J:6+5-2"
    )
    assert labels[-2] == (
        "d^l-iy+pau=x@2_1/A:1_1_3/B:0-0-2@2-1&2-1#1-0$1-0!1-0;1-0|iy/C:0+0+0"
        "/D:content_1/E:content+2@1+1&0+0#0+0/F:0_0/G:4_4/H:2=1^2=1|L-L%/I:0_0/J:6+5-2"
    )


def test_a_phrase_of_function_words_accents_its_last(english):
    labels = full_context_labels(make_utterance(english, "In it, he sang."), english.pack)
    fields = [FIELDS.fullmatch(label) for label in labels]
    found = [(f["e1"] == "content", f["b2"]) for f in fields if f["p3"] == f["b16"]]
    assert found == [(False, "0"), (True, "1"), (False, "0"), (True, "1")]


def test_each_pattern_matches_its_own_field_and_no_other(english):
    text = "Is the extraordinary strength of it, in the end, all that a man has to show?"
    labels = full_context_labels(make_utterance(english, text), english.pack)
    marked = LAYOUT.format_map({name: f"<{name}>" for name in FIELDS.groupindex})
    values = [FIELDS.fullmatch(label).groupdict() for label in labels]
    for question in context_questions(english.pack):
        for pattern in question.patterns:
            left, value, right = re.fullmatch(
                r"(\*/[A-J]:|\*.|)([A-Za-z0-9]+|.-.%)(/[A-J]:\*|.\*|)", pattern
            ).groups()
            (field,) = [f for f in FIELDS.groupindex if fnmatchcase(marked, f"{left}<{f}>{right}")]
            matched = [fnmatchcase(label, pattern) for label in labels]
            assert matched == [fields[field] == value for fields in values], pattern


def test_questions_follow_features_and_have_distinct_names(english):
    questions = context_questions(english.pack)
    by_name = dict(questions)
    assert len(by_name) == len(questions)
    assert by_name["L-Nasal"] == ("*^m-*", "*^n-*", "*^ng-*")


def test_a_borrowed_phone_answers_as_its_neighbour(english):
    assert english.pack.phone_set.nearest("zh", ["sh", "aa", "m", "t"]) == "sh"
    labels = [
        full_context_labels(next(english.from_phones(f"aa {phone} iy")), english.pack)
        for phone in ("zh", "sh")
    ]
    for question in context_questions(english.pack, {"zh": "sh"}):
        assert [matches(question, x) for x in labels[0]] == [
            matches(question, x) for x in labels[1]
        ]


def test_awkward_phone_names_stay_apart_in_labels(tmp_path):
    names = ["<", "$", "*", "^", "s", "S", "3a", "x", "ʃ", "a-b", "A_A", "a_1", "u_03c", "a"]
    pack = with_symbols(load_pack("phones"), names)
    front_end = FrontEnd(Pronouncer(pack, Lexicon(), Lexicon(), models=tmp_path))
    labels = full_context_labels(next(front_end.from_phones(" ".join(names))), pack)[1:-1]
    centres = [FIELDS.fullmatch(label)["p3"] for label in labels]
    assert centres == list(map(label_name, names)) and len(set(centres)) == len(names)
    assert all(re.fullmatch(r"[A-Za-z]\w*", centre, re.ASCII) for centre in centres)
    answers = {
        tuple(matches(q, label) for q in context_questions(pack) if q.name[:2] == "C-")
        for label in labels
    }
    assert len(answers) == len(names)


@pytest.mark.parametrize("edge_s", [0, 0.5])
def test_an_utterance_survives_being_tiers(english, edge_s):
    utterance = make_utterance(english)
    inner = [edge_s + index for index in range(len(utterance.phones("pau")) - 1)]
    timed = TimedUtterance(utterance, (0, *inner, inner[-1] + edge_s))
    assert from_tiers(to_tiers(timed, "pau"), english.pack) == timed


def test_bare_phones_take_their_words_and_stress_from_the_text(english):
    phones = "sil dh iy b ax n ae n ax z SIL sp f eh l".split()
    tier = Tier(PHONES, tuple(Interval(i, i + 1, phone) for i, phone in enumerate(phones)))
    words = from_tiers([tier], english.pack, english.read("The banana fell.")).utterance.words
    found = [(word.text, " ".join(word.phones)) for word in words]
    assert found == [("The", "dh iy"), ("banana", "b ax n ae n ax z"), ("fell", "f eh l")]
    assert [syllable.stress for syllable in words[1].syllables] == [0, 1, 0]
