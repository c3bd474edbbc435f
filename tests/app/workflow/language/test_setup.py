import json
from dataclasses import replace

import pytest

from voicewright.errors import VoicewrightError
from voicewright.formats.tiers import PHONES, Interval, Tier
from voicewright.language.proposal.rule_forms import RuleForm
from voicewright.language.proposal.signs import SignRole, SignUse
from voicewright.language.proposal.sounds import parse_sounds
from voicewright.project.project import Project
from voicewright.workflow.language.language_choice import Support, language_choices
from voicewright.workflow.language.packs import change_pack
from voicewright.workflow.language.setup import choices
from voicewright.workflow.language.setup.examples import read_sentence
from voicewright.workflow.language.setup.storage import (
    apply_setup,
    discard_answers,
    open_setup,
    save_setup,
    unused_head_start,
    use_head_start,
)
from voicewright.workflow.state.front_end import front_end_of, pack_of
from voicewright.workflow.tasks.language_setup import hear_task

# These texts are model-written.
SWAHILI = "Ng’ombe na ng'ambo, chakula cha nyumba, nyanya, shule, dhahabu, ngoma ya Thomas."
YORUBA = "Ọmọ náà gbé ìwé rẹ̀ lọ sí ilé. Bàbá àgbà ń ṣiṣẹ́ ní oko; òjò rọ̀ púpọ̀, èmi kò mọ̀ ùn ó."
NAVAJO = "Yá’át’ééh, shí éí Diné nishłį́. Ch’ah, tł’ízí, ts’ídá, k’ad, łį́į́’, ma’ii, dóó, hólǫ́."
SPANISH = "El papá comió aquí un melón según él, y el niño toma la sopa de papa en la casa grande."


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project", "qaa") as made:
        yield made


def begin(project, text):
    return replace(open_setup(project), text=text).edited(name="Test")


def said(project, text):
    reading = front_end_of(project).read(text)
    assert not reading.unreadable
    return " | ".join(" ".join(map(str, word.pronunciations[0])) for word in reading.words)


@pytest.mark.parametrize(
    ("text", "word", "phones"),
    [
        (SWAHILI, "Ng'ombe chanya ngoma", "ŋ o m b e | tʃ a ɲ a | ŋ ɡ o m a"),
        (YORUBA, "gbẹ́ ṣọ̀", "ɡ͡b ɛ^H | ʃ ɔ^L"),
        (SPANISH, "papá niño", "p a p a1 | n i ɲ o"),
        ("k'aak' t'aan ch'och' ma'alob ka'a ts'ul", "t'aan ka'", "tʼ a a n | k a ʔ"),
        ("l'eau d'une s'il qu'elle l'ami été", "l'ami", "l a m i"),
        ("'kuja hapa' 'lala' 'soma' ma'a", "'lala'", "l a l a"),
        ("ሰላም ለዓለም", "ሉሲ", "l u s i"),
        ("шапка жук мама", "Жук", "ʒ u k"),
        ("नमस्ते किताब", "कमस्ति", "k a m a s t i"),
        (NAVAJO, "tł’ízí łį́", "tɬʼ i^H z i^H | ɬ ĩ^H"),
        ("แม่ไปโรงนา น้ำ", "แม่ไป น้ำ", "m ɛː p a j | n a m"),
        ("שלום לך", "של", "ʃ l"),
    ],
)
def test_the_proposal_alone_reads_a_text(project, text, word, phones):
    apply_setup(project, begin(project, text))
    assert said(project, word) == phones


def test_a_group_seen_only_in_a_name_is_not_proposed(project):
    assert "th" not in begin(project, SWAHILI).table


def test_a_doubled_vowel_can_be_ticked_and_keeps_its_tone(project):
    setup = begin(project, NAVAJO)
    assert {"ii", "oo", "įį"} <= {*setup.groups} - {*setup.table}
    apply_setup(project, choices.with_letter(setup, "įį"))
    assert said(project, "łį́į́’") == "ɬ ĩː^H ʔ"


def test_number_words_add_letters_but_no_groups(project):
    setup = begin(project, "baba k'a ata")
    answered = setup.edited(**setup.numbers.answer(1, "t'asha"))
    assert answered.table.keys() - setup.table.keys() == {"s", "h"}


def test_naming_a_language_that_has_a_head_start_offers_it(project):
    setup = begin(project, "แม่ 3 เด็กๆ")
    assert not unused_head_start(setup) and not unused_head_start(setup.edited(code="mdw"))
    setup = use_head_start(project, setup.edited(code="th"))
    assert not unused_head_start(setup) and setup.table == setup.base.spelling.letters
    apply_setup(project, setup)
    assert said(project, "แม่ 3") == "m ɛː^falling | s aː^rising m"


def test_every_kind_of_answer_reaches_the_pack(project):
    setup = choices.with_sounds(begin(project, f"{SWAHILI} 5% a7a § x"), "b", "/ɓ/")
    setup = choices.without_letter(choices.with_letter(setup, "7"), "ny")
    setup = choices.with_sign(setup, "%", SignUse(SignRole.WORDS, "asilimia"))
    setup = choices.with_sign(setup, "§", SignUse(SignRole.QUESTION))
    setup = choices.with_rule(setup, RuleForm("k, t", "g, d", "V", "V"), None)
    setup = choices.with_rule(setup, RuleForm("V", choices.STRESSED, "", "l #"), None)
    setup = setup.edited(**setup.numbers.answer(5, "tano"))
    setup = setup.edited(syllables=setup.draft.syllables | {"stress": "penultimate"})
    shown = [example.ipa for example in read_sentence("chakula kabal", setup.pack, None)]
    assert shown == ["t͡ʃa.ˈɡu.la", "ka.ˈɓal"]
    apply_setup(project, setup)
    assert said(project, "nya ba7a 5% aka") == (
        "n j a | ɓ a ʔ a | t a n o | a s i l i m i a | a ɡ a"
    )
    assert front_end_of(project).read("na§ na").words[0].tone == "H-H%"
    assert "b" not in project.pack().phones


def test_an_accent_can_become_a_tone_later_and_stop_being_one(project):
    apply_setup(project, begin(project, "bá ba"))
    assert said(project, "bá") == "b a"
    apply_setup(project, choices.with_accent(open_setup(project), "\u0301", "H"))
    assert said(project, "bá") == "b a^H"
    apply_setup(project, choices.with_accent(open_setup(project), "\u0301", choices.STRESS))
    assert said(project, "bá") == "b a1" and not project.pack().tone


def test_tone_digits_are_part_of_the_word(project):
    apply_setup(project, choices.with_tone_spelling(begin(project, "ma1 ma3li2"), "digits"))
    assert said(project, "ma3li2") == "m a^3 l i^2"


def test_answers_wait_outside_the_pack_until_they_are_applied_or_discarded(project):
    before, setup = project.own_pack_text(), choices.with_sounds(begin(project, SWAHILI), "a", "ɑ")
    save_setup(project, setup.edited(**setup.numbers.answer(1, "moja")))
    reopened = open_setup(project)
    assert (reopened.text, reopened.table["a"], project.own_pack_text()) == (SWAHILI, "ɑ", before)
    apply_setup(project, reopened)
    setup = open_setup(project)
    assert not setup.draft.has_changes and not setup.changes
    discard_answers(project, setup.edited(**setup.numbers.answer(2, "mbili")))
    assert open_setup(project).numbers.answers == {1: "moja"}


def test_a_head_start_keeps_its_rules_and_the_users_own_changes(tmp_path):
    with Project.create(tmp_path / "project", "es") as project:
        project.put_own_pack(f"# Checked in May\n{project.own_pack_text()}")
        change_pack(
            project, {"abbreviations": {"sr.": "señor"}, "spelling": {"letters": {"f": "p"}}}
        )
        before, setup = project.pack(), replace(open_setup(project), text=SPANISH)
        assert not setup.changes
        setup = choices.with_sounds(setup, "m", "n")
        apply_setup(project, setup.edited(**setup.numbers.answer(7, "sete")))
        after = project.pack()
        assert project.own_pack_text().startswith("# Checked in May")
        assert after.spelling.letters == before.spelling.letters | {"m": "n"}
        assert (after.numbers.rules, after.numbers.words) == (before.numbers.rules, {7: "sete"})
        changed = {"spelling": {"letters"}, "numbers": {"words"}, "phones": True}
        assert after.model_dump(exclude=changed) == before.model_dump(exclude=changed)


def test_a_phone_in_a_persons_labels_outlives_the_letter_that_it_was(built):
    with Project(built) as project:
        project.put_own_pack('extends = "letters"')
        take = project.corpus.prompts()[0].take.id
        project.annotations.put(take, "me", [Tier(PHONES, (Interval(0, 0.5, "y"),))])
        assert "c" in pack_of(project).phones
        apply_setup(project, begin(project, ""))
        phones = pack_of(project).phones
    assert "y" in phones and "c" not in phones


def test_an_example_is_heard_in_the_nearest_phones_of_the_projects_voice(project, built_folder):
    (example,) = read_sentence("ng'ashu", begin(project, SWAHILI).pack, None)
    speech = hear_task(lambda progress: None, built_folder, example)
    said = [phone.label for phone in speech.phones if phone.label != "pau"]
    assert (said[0], *said[2:]) == ("ng", "sh", "uw") and abs(speech.samples).max() > 0.05


def test_status_says_to_do_until_the_text_can_be_read(tmp_path, cli):
    def status():
        return json.loads(cli("status", tmp_path / "p", "--json").out)

    with Project.create(tmp_path / "p", "letters") as project:
        project.corpus.put_prompt("a", SWAHILI)
        assert status()["language_step"] == "to do"
        assert "each of ch, sh" in cli("status", tmp_path / "p").out
        apply_setup(project, begin(project, ""))
        assert status()["language_step"] == "done"
        project.corpus.put_prompt("b", "nyumba 2")
        assert (status()["language_step"], status()["unread"]) == ("to do", ["2"])
        setup = open_setup(project)
        apply_setup(project, setup.edited(**setup.numbers.answer(2, "mbili")))
        assert status()["language_step"] == "done"


@pytest.mark.parametrize(
    ("typed", "sounds"), [("ks", "k s"), ("tʃ", "tʃ"), ("[a:]", "aː"), ("g", "ɡ"), ("∅", "")]
)
def test_typed_sounds(typed, sounds):
    assert parse_sounds(typed) == sounds


@pytest.mark.parametrize(
    ("typed", "advice"),
    [("sh", "ʃ or sʰ"), ("ch", "tʃ"), ("th", "θ or tʰ"), ("ngw", "ŋ or ᵑɡ"), ("ny", "ɲ or nʲ")],
)
def test_a_spelling_is_not_taken_for_a_sound(typed, advice):
    with pytest.raises(VoicewrightError, match=advice):
        parse_sounds(typed)
    assert parse_sounds(typed, [typed]) == typed
    assert len(parse_sounds(" ".join(typed)).split()) == len(typed)


def test_bad_answers_are_refused_in_plain_words(project):
    setup = begin(project, SWAHILI)
    for attempt, message in (
        (lambda: choices.with_sounds(setup, "a", "a?"), "not a sound in IPA"),
        (lambda: choices.with_rule(setup, RuleForm("ʒ", "a"), None), "No letter has the sound"),
        (lambda: choices.with_rule(setup, RuleForm("a", "e, o"), None).pack, "same size"),
        (lambda: setup.numbers.answer(3, "3"), "in words"),
        (lambda: setup.numbers.answer(3, "a; 4: b"), "cannot have the sign"),
        (lambda: apply_setup(project, begin(project, "")), "No letter has a sound"),
    ):
        with pytest.raises(VoicewrightError, match=message):
            attempt()


def test_languages_are_found_by_name_or_code_with_what_is_known_of_them():
    def first(query):
        return language_choices(query)[2][:2]

    assert first("urd") == (Support.INCLUDED, "ur")
    assert first("kiswahili") == first("sw") == (Support.HEAD_START, "sw")
    assert first("mdw") == (Support.NAME_ONLY, "mdw")
    assert language_choices("zzzz")[0].support is Support.UNLISTED
