import re
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np
import pytest

from support.toolkits import toolkit, workspace
from voicewright.language.contexts import full_context_labels
from voicewright.workflow.training.train import question_set
from voicewright_backends.contracts import Question, QuestionSet, Stage
from voicewright_backends.hts.contexts import Contexts, question_number
from voicewright_backends.hts.streams import UNVOICED, cmp_frames
from voicewright_backends.hts.trainer import HtsTrainer
from voicewright_backends.toolkit.estimation import StandIns
from voicewright_backends.toolkit.files import feature_bytes, read_features
from voicewright_backends.toolkit.finding import ToolkitKind
from voicewright_backends.toolkit.tones import F0_HZ, PAUSE, tone_corpus
from voicewright_backends.voice.matching import answer_all


def test_coded_contexts_answer_as_their_labels_and_lose_no_split(english):
    said = next(english.sentences(english.read("A small dog ran, didn't it?")))
    labels = full_context_labels(said, english.pack)
    questions = question_set(english.pack, {}).contexts
    contexts = Contexts.of(labels, ["ph1"] * len(labels), questions)
    assert all(re.fullmatch(r"x-ph1\+[A-Za-z0-9]+", name) for name in contexts.names)
    answers, splits = answer_all(questions, labels), set()
    for line in contexts.script:
        name, patterns = re.fullmatch(r"QS (\w+) \{(.*)\}", line).groups()
        coded = [any(fnmatchcase(x, p) for p in patterns.split(",")) for x in contexts.names]
        assert coded == answers[:, question_number(name)].tolist()
        splits.add(tuple(np.array(coded) ^ coded[0]))
    assert len(splits) == len(contexts.script)
    assert splits == {tuple(column) for column in (answers ^ answers[0]).T if column.any()}


def test_features_mark_every_delta_that_touches_an_unvoiced_frame(tmp_path):
    frames = cmp_frames(np.array([[np.nan], [5.0], [5.5], [7.0]]))
    assert frames.tolist() == [
        [UNVOICED] * 3,
        [5, UNVOICED, UNVOICED],
        [5.5, 1, 1],
        [7, 0.75, -1.5],
    ]
    (tmp_path / "a").write_bytes(content := feature_bytes(frames, shift_s=0.005))
    assert content[:12].hex(" ", 4) == "04000000 50c30000 0c000900"
    assert np.array_equal(read_features(tmp_path / "a"), frames)


def test_a_voice_is_learned_from_any_names_across_an_interruption(tmp_path):
    names = {"low": "3a-<+", "high": "'ش \"\\", "hiss": "S", PAUSE: "."}
    corpus = [
        replace(
            item,
            checked=number < 2,
            segments=tuple(
                replace(s, phone=names[s.phone], label=names[s.phone]) for s in item.segments
            ),
        )
        for number, item in enumerate(tone_corpus())
    ]
    first, *rest = corpus[0].segments
    corpus[0] = replace(corpus[0], segments=(replace(first, phone="s", label="s"), *rest))
    asked = tuple(Question(name, (name,)) for name in names.values())
    questions, borrowed, unfitted = QuestionSet(asked, (), asked[-1]), {}, []
    trainer = HtsTrainer(
        toolkit(ToolkitKind.HTS), StandIns(lambda *_: ".", borrowed.update), unfitted.extend
    )

    def stop_midway(stage, done):
        if stage is Stage.RECLUSTER and done > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), workspace(tmp_path / "a = ب", stop_midway) as space:
        trainer.train(corpus, questions=questions, workspace=space)
    with workspace(tmp_path / "a = ب") as space:
        result = trainer.train(corpus, questions=questions, workspace=space)

    assert (borrowed, unfitted, result.rejected) == ({"s": "."}, [], {})
    for phone, f0_hz in (F0_HZ | {"hiss": 0}).items():
        generated = result.voice.generate([names[phone]])
        assert np.median(generated.parameters.f0_hz) == pytest.approx(f0_hz, rel=0.03)
        assert 0.125 < generated.ends_s[0] < 0.2
    log = (tmp_path / "a = ب" / "toolkits" / "hts.log").read_text(encoding="utf-8")
    assert log.count("$ HCompV") == log.count("-w trees1/hmm.mmf") == 1
