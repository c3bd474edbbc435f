import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from support.reading import front_end, phones, words
from voicewright.language.contexts import full_context_labels
from voicewright.language.letter_to_sound.model import LetterToSound
from voicewright.language.pack import load_pack, pack_text, parse_pack, shipped_packs
from voicewright.language.pack_files import PackError
from voicewright.project.project import Project
from voicewright.workflow.language.lexicon import put_word, remove_word
from voicewright.workflow.state.front_end import LanguageStamp

TABLE = """
name = "Test"
[phones]
{}
[spelling]
script = "table"
letters = {{ a = "a", i = "i", k = "k", t = "t", n = "n", ng = "ŋ", x = "k t" }}
rules = ["RULE"]
""".format("\n".join(f'"{phone}" = "{phone}"' for phone in "aiktgdnŋ"))


@pytest.mark.parametrize(
    ("rule", "word", "said"),
    [
        ("{k t} > {g d} / V _ V", "katakang", "k a d a g a ŋ"),
        ("n > ŋ / _ [velar] or _ #", "ankanan", "a ŋ k a n a ŋ"),
        ("0 > i / # C _ C", "xat", "k i t a t"),
        ("a > 0 / V C _ C V, from the right", "katanaka", "k a t a n k a"),
        ("a > i / _ (C)* i unless k _", "kati tanti", "k a t i t i n t i"),
        ("[plosive -voiced] a > a / # _", "kata", "a t a"),
    ],
)
def test_a_pack_of_letters_and_sound_rules(rule, word, said):
    assert phones("", word, TABLE.replace("RULE", rule)) == said


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("a to i", "write it as"),
        ("a > e", "“e” is neither a phone nor a class"),
        ("a > i / k", "needs one “_”"),
        ("a > {i k}", "same size"),
        ("a > i / ( k _", "brackets"),
        ("[click] > a", "no phone is"),
    ],
)
def test_a_faulty_rule_is_explained(rule, cause):
    with pytest.raises(PackError, match=cause):
        parse_pack("", TABLE.replace("RULE", rule))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Привет, мир", "п р и в е т pau м и р"),
        ("Ẹ́kọ́", "ẹ́ k ọ́"),
        ("ሰላም", "ሰ ላ ም"),
        ("sil [sil] a", "s i l pau a"),
    ],
)
def test_letters_stand_for_sounds_in_any_script(text, said):
    assert phones("letters", text) == said


def test_letters_take_rules_and_number_words_and_report_other_numbers():
    changes = (
        '[spelling]\nletters = { ng = "ŋ" }\nrules = ["h > 0 / _ #"]\n[numbers.words]\n2 = "dua"'
    )
    assert phones("letters", "Bungah 2", changes) == "b u ŋ a d u a"
    assert front_end("letters", changes).read("a 3").unreadable == ("3",)


def test_numbers_from_a_table():
    table = '[numbers]\nscales = { 100 = "h" }\nwords = { 2 = "b", 3 = "c", 20 = "t" }'
    assert words("letters", "323", table) == "c h t c"


@pytest.mark.parametrize("code", shipped_packs())
def test_a_shared_pack_stands_alone(code):
    pack = load_pack(code)
    assert parse_pack("ar", pack_text(pack)).model_dump() == pack.model_dump()


@pytest.mark.parametrize(
    ("code", "letters"),
    [
        ("ar", "اأإآءئلويىةبهشّ\u064e\u064f\u0650\u0652\u064b\u0670 "),
        ("ar", "AlwyYp|'<aiuoF~`$* bh"),
        ("ur", "اآءئؤعویےہھںنکبۂ\u064e\u064f\u0650\u0651\u0652\u064b\u0670\u0658 "),
        ("ur", "AIN_HT |1."),
        ("hi", "अकयरंँः़्ािऽ॰ '"),
        ("bn", "অকযবষহংঃ়্াৎ "),
        ("as", "অকযৱংঁ়্া' "),
        ("ml", "അനറൻം്ു\u200d "),
        ("letters", "aİßǅ\u0301한ー' -1"),
    ],
)
@settings(derandomize=True, deadline=None, max_examples=150)
@given(data=st.data())
def test_any_jumble_of_a_script_gives_labels(code, letters, data):
    reader = front_end(code)
    for said in reader.sentences(reader.read(data.draw(st.text(letters, max_size=7)))):
        assert len(full_context_labels(said, reader.pack)) == len(said.phones("")) > 2


def test_the_model_learns_an_unwritten_vowel_once_for_all_consonants():
    consonants = dict(zip("கசடதபமல", "k c ʈ t p m l".split(), strict=True))
    entries = [
        (a + sign + b + "்", [consonants[a], vowel, consonants[b]])
        for a in consonants
        for b in consonants
        for sign, vowel in (("", "a"), ("ி", "i"))
        if sign or a != "ல"
    ]
    best, *_ = LetterToSound.train(entries).guesses("லப்")
    assert best.symbols == ("l", "a", "p") and best.confidence > 0.5


def phonetized(cli, project, text, *options):
    (project / "in.txt").write_text(text, encoding="utf-8")
    return cli("phonetize", project, project / "in.txt", *options).out.strip().split("\t")[1]


@pytest.mark.parametrize(
    ("code", "content", "word", "said"),
    [
        ("ur", "كتاب\tk ʊ t̪ t̪ ɑː b\nٹوپی\tʈʰ ɛ̃ː", "کتاب ٹوپی", "K U T_D T_D A_A B T_H A_E_N"),
        ("ur", "1\tK U B\tکتاب\tnoun\n2\tQ I M\tقلم\tnoun", "کتاب", "K U B"),
        ("ur", "کتاب KUT_DUB", "کتاب", "K U T_D U B"),
        ("hi", "word,ipa\nयह,/jeː/\nमाँ,[mɑ̃ːt͡ʃː]", "यह माँ", "y ee m aa mq c c"),
        ("ar", "صف\tsˤ a f f\nجد\td͡ʒ i d d a n", "صف جد", "S A ff j i0 dd a n"),
        ("ar", "fiydiyuw v i0 d y uu1 sp", "فِيدِيُو", "v i0 d y uu1"),
        ("phones", "chat\t/t͡ʃaːt/\ntaa\t/taː/", "chat", "t͡ʃ aː t"),
        ("letters", "the\tð ə", "the cat", "ð ə c a t"),
    ],
)
def test_lexicons_in_ipa_or_the_packs_phones_come_first(cli, tmp_path, code, content, word, said):
    (tmp_path / "l.txt").write_text(content, encoding="utf-8")
    cli("new", tmp_path / "p", "--language", code)
    assert not cli("lexicon", tmp_path / "p", tmp_path / "l.txt").err
    assert phonetized(cli, tmp_path / "p", word) == said


def test_a_workbook_with_a_foreign_sound_is_taken_and_the_sound_reported(cli, tmp_path):
    book = Workbook()
    for row in (["Word", "IPA"], ["تھنک", "θɪŋk"]):
        book.active.append(row)
    book.save(tmp_path / "l.xlsx")
    cli("new", tmp_path / "p", "--language", "ur")
    assert "θ as " in cli("lexicon", tmp_path / "p", tmp_path / "l.xlsx").err
    assert phonetized(cli, tmp_path / "p", "تھنک", "--ipa").endswith("ɪ ŋ k")


def test_a_pack_is_shared_and_taken_in_unless_it_drops_a_used_phone(cli, tmp_path):
    (tmp_path / "own.toml").write_text(TABLE.replace("RULE", "k > g"), encoding="utf-8")
    cli("new", tmp_path / "a", "--language", tmp_path / "own.toml")
    cli("pack", tmp_path / "a", "-o", tmp_path / "shared.toml")
    with Project.create(tmp_path / "b", "hi") as project:
        put_word(project, "कमल", ["kh a"])
        refused = cli("pack", project.folder, "--use", tmp_path / "shared.toml", status=1)
        assert "“कमल” with the phone “kh”" in refused.err
        remove_word(project, "कमल")
    cli("pack", tmp_path / "b", "--use", tmp_path / "shared.toml")
    assert phonetized(cli, tmp_path / "b", "xang") == "g t a ŋ"


@pytest.mark.parametrize(
    ("code", "word", "said", "affected", "spared"),
    [
        ("en", "cat", "k ae1 d", ["A Cat.", "the cat's", "'cat'"], ["catalogue", "a dog"]),
        ("en", "two", "t uw1 w", ["I have 22"], ["I have 33"]),
        ("en", "R&D", "aa1 r", ["(R&D)"], ["R or D"]),
        ("ur", "کتاب", "K A B", ["كتاب", "کِتاب", "کتابوں"], ["قلم"]),
        ("ar", "kataba", "k a", ["كَتَبَ", "kataba"], ["kutiba"]),
        ("letters", "the", "ð ə", ["The end"], ["then"]),
    ],
)
def test_an_entry_dates_only_the_texts_that_use_it(tmp_path, code, word, said, affected, spared):
    with Project.create(tmp_path, code) as project:

        def stamps():
            stamp = LanguageStamp(project)
            return {text: stamp.of_text(text) for text in affected + spared}

        before = stamps()
        put_word(project, word, [said])
        assert [text for text, stamp in stamps().items() if stamp != before[text]] == affected
        remove_word(project, word)
        assert stamps() == before
