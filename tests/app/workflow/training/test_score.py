from dataclasses import replace

import numpy as np
import pytest

from voicewright.evaluation.objective import SentenceComparison, distortion_db, summarise_scores
from voicewright.formats.tiers import PHONES, find_tier
from voicewright.project.corpus import TakeUse
from voicewright.project.project import Project
from voicewright.workflow.diagnosis.training_examples import load_examples
from voicewright.workflow.runtime.progress import Tracker
from voicewright.workflow.runtime.workspace import workspace
from voicewright.workflow.training.held_out import hold_out
from voicewright.workflow.training.train import collect_training_data, score_voice
from voicewright_backends.contracts import Coding, Generated
from voicewright_backends.signal import analysis
from voicewright_backends.signal.level import load_normalised
from voicewright_backends.signal.pitch import PitchRange


class CopySynthesisVoice:
    """A voice that answers with the vocoder's copy of the recording itself."""

    def __init__(self, items, coding, pitch=1.0, slower=1.0):
        self.coding, self._pitch, self._slower = coding, pitch, slower
        self._items = {tuple(s.label for s in item.segments): item for item in items}

    def ends_s(self, labels):
        return tuple(self._slower * s.end_s for s in self._items[tuple(labels)].segments)

    def generate(self, labels, ends_s=None):
        samples = load_normalised(self._items[tuple(labels)].recording, self.coding.sample_rate)
        copy = analysis.analyse(samples, self.coding, PitchRange(110, 480))
        return Generated(replace(copy, f0_hz=copy.f0_hz * self._pitch), tuple(ends_s))


def test_the_figures_of_a_worked_example():
    assert distortion_db(np.array([9.0, 0.3, 0]), np.array([1.0, 0, 0.4])) == pytest.approx(
        3.0709, abs=1e-4
    )
    f0_hz = np.array([[100, 103], [100, 96], [0, 120], [0, 0]])
    one = SentenceComparison(
        "a",
        ("o", "s"),
        np.array([0, 0, 1, 1]),
        np.array([2, 4, 6, 8]),
        f0_hz,
        np.array([0.01, -0.07]),
        (np.zeros((4, 2, 5)),) * 2,
    )
    scores = summarise_scores([one], "")
    assert (scores.mcd_db, scores.f0_rmse_hz, scores.pesq) == (5, 3.536, None)
    assert (scores.voicing_error_percent, scores.duration_rmse_ms) == (25, 50)
    by_phone = [(p.phone, p.mcd_db, p.f0_rmse_hz, p.duration_rmse_ms) for p in scores.phones]
    assert by_phone == [("o", 3, 3.536, 10), ("s", 7, None, 70)]


def test_scores_tell_faults_apart_and_do_not_depend_on_the_coding(built):
    with Project(built) as project, workspace(project, Tracker([], None)) as space:
        material, own = collect_training_data(project), project.voices.find().report.scores
        material = replace(material, held_out=material.held_out[:1])

        def scored(coding, **faults):
            echo = CopySynthesisVoice(material.held_out, coding, **faults)
            return score_voice(echo, material, space, pesq=coding is usual and not faults)

        usual = Coding(16000, 39, 0.42)
        copy, other = scored(usual), scored(Coding(24000, 59, 0.3, frame_shift_ms=4))
        faulty = scored(usual, pitch=1.2, slower=1.5)
    assert copy.mcd_db < own.mcd_db - 2 and copy.duration_rmse_ms == 0
    assert (
        other.mcd_db == pytest.approx(copy.mcd_db, abs=0.3)
        and other.basis == copy.basis != own.basis
    )
    assert faulty.f0_rmse_hz > copy.f0_rmse_hz + 20 and faulty.duration_rmse_ms > 30
    assert copy.overall_distance < min(own.overall_distance, faulty.overall_distance) - 0.1
    assert copy.pesq is None or copy.pesq > own.pesq + 0.5


def test_the_held_out_sentences_are_not_learned_and_stay_as_the_corpus_changes(built):
    with Project(built) as project:
        voice, material = project.voices.find(), collect_training_data(project)
        names, corpus = voice.report.held_out, material.corpus
        assert 3 <= len(names) <= 10 and [s.name for s in voice.report.scores.sentences] == names
        assert not {learned.name for learned in load_examples(voice.folder)} & set(names)
        more = [
            replace(
                item, recording=replace(item.recording, name=f"+{n}"), segments=item.segments[2:]
            )
            for n, item in enumerate(corpus)
        ]
        for others in (corpus[::2], corpus + more):
            assert set(hold_out(project, others + material.held_out, "pau")) <= set(names)
        assert sorted(hold_out(project, corpus + more + material.held_out, "pau")) == names
        take = next(e.prompt.take for e in material.status.timed if e.name == names[0])
        for use, expected in ((TakeUse.NEVER, names[1:]), (TakeUse.IF_SOUND, names)):
            project.corpus.put_use(take.id, use)
            assert [
                item.recording.name for item in collect_training_data(project).held_out
            ] == expected


def test_kept_labels_follow_a_correction(built):
    with Project(built) as project:
        before = collect_training_data(project)
        entry = next(e for e in before.status.timed if e.name == before.corpus[0].recording.name)
        tier = find_tier(project.annotations.tiers(entry.prompt.take.id, "automatic"), PHONES)
        spoken = tuple(i._replace(label="zh") if i.label != "pau" else i for i in tier.intervals)
        project.annotations.put(entry.prompt.take.id, "her", [replace(tier, intervals=spoken)])
        after = collect_training_data(project).corpus
    assert {segment.phone for segment in after[0].segments} == {"pau", "zh"}
    assert [item.segments for item in after[1:]] == [item.segments for item in before.corpus[1:]]
