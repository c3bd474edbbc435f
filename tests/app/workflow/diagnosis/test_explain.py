import numpy as np
import pytest

from voicewright.errors import VoicewrightError
from voicewright.evaluation.outliers import outlier_scores
from voicewright.language.pack import load_pack
from voicewright.language.question_descriptions import QuestionDescriber
from voicewright.language.questions import context_questions
from voicewright.project.project import Project
from voicewright.project.script import Script, SentenceKind, SentenceMark
from voicewright.workflow.diagnosis.training_examples import load_examples
from voicewright.workflow.prompts.gaps import queue_prompts
from voicewright.workflow.state.front_end import front_end_of
from voicewright.workflow.synthesis.voice_files import load_model
from voicewright_backends.voice.tracing import trace_paths, trees_of


def test_a_route_ends_with_the_examples_that_the_voice_puts_in_that_leaf(built_folder):
    with Project(built_folder) as project:
        stored = project.voices.find()
    model = load_model(stored)
    labels = [label for one in load_examples(stored.folder)[:30] for label in one.labels]
    leaves = model.states(labels).leaves["mcep"]
    for state, route in enumerate(
        trace_paths(trees_of(model, "mcep"), model.questions, labels[5], labels)
    ):
        assert (
            route.examples.tolist() == np.flatnonzero(leaves[:, state] == leaves[5, state]).tolist()
        )
        assert (
            len(labels)
            > route.decisions[0].examples
            > route.decisions[-1].examples
            == len(route.examples)
        )


@pytest.mark.parametrize("code", ["en", "ur", "ml"])
def test_every_question_has_words_of_its_own(code):
    pack = load_pack(code)
    unworded = {"{}?", "Is {} in the class “{}”?"}
    words, names = QuestionDescriber(pack), [question.name for question in context_questions(pack)]
    assert [name for name in names if words(name).template in unworded] == []


def test_questions_in_plain_words():
    words = QuestionDescriber(load_pack("en"))
    expected = {
        "L-Bilabial": "Is the previous phone a bilabial sound (b m p w)?",
        "RR-zh": "Is the phone after next “zh”?",
        "R-Word_Class==det": "Is the next word a determiner?",
        "Syl_in_Word_Backward==1": "Is this syllable the last in its word?",
        "Word_in_Phrase_Forward<=3": "Is this word among the first 3 in its phrase?",
        "L-Syl_Phones<=2": "Does the previous syllable have at most 2 phones?",
        "Stresses_After_in_Phrase<=0": "Does the phrase have no stressed syllable after this one?",
        "C-Unvoiced_Stop": "Is this phone in the class “Unvoiced Stop”?",
        "Someone_Elses": "Someone_Elses?",
    }
    assert {name: str(words(name)) for name in expected} == expected


def test_an_octave_error_and_a_voiceless_example_stand_out():
    rows = np.array([[90 + n / 3, 6] for n in range(9)] + [[103, 6], [np.nan, 0]])
    assert [odd.is_outlier for odd in outlier_scores(rows, np.zeros((0, 2)))] == [False] * 9 + [
        True
    ] * 2


def test_a_gap_is_covered_from_the_pool_then_by_words_and_only_once(empty):
    with Project(empty) as project:
        script = Script(project)
        for text in ("Nothing of use here.", "Measure the usual way.", "A beige garage."):
            number = script.add(text, text.lower().strip("."), SentenceKind.SENTENCE)
        script.put_mark([number], SentenceMark.EXCLUDED)
        sentence, word = queue_prompts(project, [("zh",)])
        assert sentence == "Measure the usual way." and " " not in word
        assert "zh" in [
            s.phone for s in front_end_of(project).read(word).words[0].pronunciations[0]
        ]
        assert {(s.text, s.mark) for s in script.chosen_sentences()} == {
            (sentence, SentenceMark.PINNED),
            (word, SentenceMark.PINNED),
        }
        assert queue_prompts(project, [("zh",)]) == []
        assert queue_prompts(project, [("ng", "zh", "aa")], "Sing genre") == ["Sing genre"]
        with pytest.raises(VoicewrightError, match="Import more text"):
            queue_prompts(project, [("zh", "zh", "zh")])
