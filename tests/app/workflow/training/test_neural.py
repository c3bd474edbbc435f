"""The neural and hybrid stages, on half of the sample."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import soundfile

from support.speech import NEW_SENTENCES, copy_sample, recognise
from voicewright.errors import VoicewrightError
from voicewright.formats.tiers import PHONES, find_tier
from voicewright.language import network_questions
from voicewright.project.corpus import TakeUse
from voicewright.project.project import Project
from voicewright.workflow.runtime.progress import Step, Tracker
from voicewright.workflow.state.backend_choice import BackendChoice, TrainerName, choose_backends
from voicewright.workflow.state.status import project_status
from voicewright.workflow.synthesis.synthesiser import Synthesiser
from voicewright.workflow.synthesis.voice_files import load_voice
from voicewright.workflow.training.build import build_voice, train_voice
from voicewright.workflow.training.hybrid import reusable_network
from voicewright.workflow.training.train import collect_training_data, score_voice
from voicewright_backends.neural.trainer import NeuralTrainer


def shorten(monkeypatch, epochs):
    monkeypatch.setattr(
        "voicewright.workflow.training.neural.NeuralTrainer",
        partial(NeuralTrainer, max_epochs=epochs),
    )


@pytest.fixture(scope="module")
def neural_folder(built_folder, tmp_path_factory):
    folder = shutil.copytree(built_folder, tmp_path_factory.mktemp("neural") / "project")
    with Project(folder) as project, pytest.MonkeyPatch.context() as patch:
        shorten(patch, 16)
        choose_backends(project, BackendChoice(network=True))
        train_voice(project, trainer=TrainerName.NEURAL)
    return folder


@pytest.fixture
def neural(neural_folder, tmp_path):
    return shutil.copytree(neural_folder, tmp_path / "neural")


@pytest.fixture(scope="module")
def hybrid_folder(neural_folder, tmp_path_factory):
    folder = shutil.copytree(neural_folder, tmp_path_factory.mktemp("hybrid") / "project")
    with Project(folder) as project:
        build_voice(project)
    return folder


@pytest.fixture
def hybrid(hybrid_folder, tmp_path):
    return shutil.copytree(hybrid_folder, tmp_path / "hybrid")


def backends(project):
    return [voice.report.backend for voice in project.voices.all()]


def test_the_neural_voice_beats_its_draft_and_is_understood(cli, neural):
    with Project(neural) as project:
        (draft, stored), synthesiser = project.voices.all(), Synthesiser(project.voices.find())
    assert (stored.report.backend, stored.report.draft) == ("neural", "voice-1")
    assert stored.report.scores.mcd_db < draft.report.scores.mcd_db
    assert "nearer to the held-out sentences" in " ".join(stored.report.notes)
    speech = [synthesiser.say(text) for text in NEW_SENTENCES]
    assert [recognise(s.samples, s.sample_rate, NEW_SENTENCES) for s in speech] == NEW_SENTENCES
    assert np.array_equal(speech[0].samples, Synthesiser(stored).say(NEW_SENTENCES[0]).samples)
    assert "Nothing has changed since voice-2" in cli("build", neural, "--draft").out
    assert json.loads(cli("status", neural, "--json").out)["voice"] == "done"


def test_its_htsvoice_is_the_drafts(cli, neural, tmp_path):
    cli("export", neural, "htsvoice", "-o", tmp_path / "newest")
    cli("export", neural, "htsvoice", "-o", tmp_path / "draft", "--voice", "1")
    assert (tmp_path / "newest").read_bytes() == (tmp_path / "draft").read_bytes()


def test_it_keeps_to_given_times_even_where_they_leave_a_phone_none(neural_folder):
    with Project(neural_folder) as project:
        synthesiser = Synthesiser(project.voices.find())
    labels = synthesiser.say("so").labels
    for ends_s in ([0, 0.105, 0.105, 3], [0, 0, 0, 0]):
        generated = synthesiser.voice.generate(labels, ends_s)
        assert generated.ends_s == pytest.approx(ends_s)
        assert len(generated.parameters.mcep) == round(200 * ends_s[-1])


def test_the_vocoder_is_given_the_equaliser_that_was_fitted_to_the_speaker(neural_folder):
    with Project(neural_folder) as project:
        synthesiser = Synthesiser(project.voices.find("voice-2"))
    parameters = synthesiser.voice.generate(synthesiser.say("so").labels).parameters
    hz = np.linspace(0, parameters.coding.sample_rate / 2, parameters.equaliser_db.shape[1])
    voiced_db, unvoiced_db = (np.interp(450, hz, row) for row in parameters.equaliser_db)
    assert unvoiced_db < -2 < voiced_db


def test_an_isolated_word_has_time_to_decay(neural_folder):
    with Project(neural_folder) as project:
        speech = Synthesiser(project.voices.find()).say("no")
    assert speech.phones[-1].end_s - speech.phones[-1].start_s >= 0.245
    assert np.abs(speech.samples[-800:]).max() < 0.03 * np.abs(speech.samples).max()


def test_corrections_start_from_the_last_network(neural, monkeypatch):
    shorten(monkeypatch, 16)
    with Project(neural) as project:
        project.put_pronunciations([("please", "p l ih1 z")])
        report = train_voice(project, trainer=TrainerName.NEURAL).voice.report
        first = project.voices.find("2").report
    assert (report.backend, report.draft) == ("neural", "voice-3")
    assert report.figures["warm_start"] and report.figures["epochs"] == 2
    assert report.scores.mcd_db < first.scores.mcd_db + 0.15


def test_a_stopped_training_resumes_exactly_and_a_worse_network_is_passed_over(built, monkeypatch):
    def stop(self, step, done):
        if step is Step.NETWORK and done > 0.6:
            raise KeyboardInterrupt

    shorten(monkeypatch, 2)
    monkeypatch.setattr("voicewright_backends.neural.trainer._RATE", 1e-4)
    with Project(built) as project:
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(Tracker, "__call__", stop)
            train_voice(project, trainer=TrainerName.NEURAL)
        assert [voice.name for voice in project.voices.all()] == ["voice-1"]
        resumed = train_voice(project, trainer=TrainerName.NEURAL).voice
        (built / "cache" / "network" / "last-full.npz").write_bytes(b"damaged")
        whole = train_voice(project, trainer=TrainerName.NEURAL).voice
        assert [v.report.figures["resumed_at_epoch"] for v in (resumed, whole)] == [1, 0]
        assert np.array_equal(load_voice(resumed).weights, load_voice(whole).weights)

        assert whole.report.passed_over and "voice-1 stays in use" in " ".join(whole.report.notes)
        assert project.voices.find().name == "voice-1"
        assert not build_voice(project).is_new


@pytest.mark.parametrize("fault", ["cut", "shape", "equaliser", "weights"])
def test_a_damaged_network_is_named(neural, fault):
    path = neural / "voices" / "voice-2" / "network.npz"
    with np.load(path) as archive:
        arrays = dict(archive)
    if fault == "cut":
        path.write_bytes(path.read_bytes()[:-999])
    elif fault == "shape":
        header = arrays["header"].item().replace(b'"frame_width": 128', b'"frame_width": 1e12')
        np.savez(path, **arrays | {"header": np.array(header)})
    elif fault == "equaliser":
        np.savez(path, **arrays | {"equaliser_db": arrays["equaliser_db"][:1]})
    else:
        np.savez(path, **arrays | {"weights": arrays["weights"][1:]})
    with Project(neural) as project, pytest.raises(VoicewrightError, match=r"network\.npz is"):
        Synthesiser(project.voices.find())


def test_a_few_recordings_get_a_network_only_when_it_is_asked_for(cli, empty, tmp_path):
    copy_sample(tmp_path, every=200)
    cli("import", empty, tmp_path / "audio", "--text", tmp_path / "text.txt")
    assert "Built voice-1" in cli("build", empty).out
    assert "Too few recordings" in cli("train", empty, "--backend", "neural").out
    with Project(empty) as project:
        assert len(project_status(project).voices) == 2
        samples = Synthesiser(project.voices.find()).say("Any words at all.").samples
    assert 0.01 < np.abs(samples).max() < 1


def test_the_network_is_asked_every_position_that_is_listed_and_no_neighbours_phone(english):
    names = {question.name for question in network_questions.network_questions(english.pack)}
    assert names > network_questions._POSITIONS | {"C-zh", "C-Voiced", "Phrase_Tone==RISE"}
    assert not names & {"L-zh", "C-Syl_Vowel-aa", "Utterance_Words==1"}


@pytest.mark.parametrize("voice", ["2", "3"])
def test_it_speaks_without_the_libraries_that_training_needs(hybrid_folder, voice, tmp_path):
    code = (
        "import sys; sys.modules.update(dict.fromkeys(['scipy', 'numba', 'pysptk', 'pyworld']));"
        "from voicewright.cli.main import run; sys.exit(run(sys.argv[1:]))"
    )
    arguments = ["say", hybrid_folder, "hello, zorblat", "--voice", voice, "-o", tmp_path / "a.wav"]
    subprocess.run([sys.executable, "-c", code, *arguments], check=True)
    assert soundfile.info(tmp_path / "a.wav").duration > 0.5


def test_a_build_ends_in_a_hybrid_voice_that_beats_the_others_and_is_understood(cli, hybrid):
    with Project(hybrid) as project:
        assert backends(project) == ["builtin", "neural", "hybrid"]
        stored = project.voices.find()
    assert (stored.name, stored.report.draft) == ("voice-3", "voice-1")
    assert "nearer to the held-out sentences than voice-2" in " ".join(stored.report.notes)
    speech = map(Synthesiser(stored).say, NEW_SENTENCES)
    assert [recognise(s.samples, s.sample_rate, NEW_SENTENCES) for s in speech] == NEW_SENTENCES
    assert "Nothing has changed since voice-3" in cli("build", hybrid).out


def test_train_makes_only_the_hybrid_voice_and_scores_no_other_again(cli, neural, monkeypatch):
    monkeypatch.setattr("voicewright.workflow.training.choice.score_voice", None)
    assert "Built voice-3" in cli("train", neural, "--backend", "hybrid").out
    with Project(neural) as project:
        assert backends(project) == ["builtin", "neural", "hybrid"]


def test_voices_of_the_first_release_are_scored_again_for_the_choice(neural):
    for path in neural.glob("voices/*/voice.json"):
        report = json.loads(path.read_bytes())
        distance = report["scores"].pop("overall_distance")
        path.write_text(json.dumps(report))
        if report["backend"] == "neural":
            expected = f"against {distance:.3f}"
    with Project(neural) as project:
        assert expected in " ".join(build_voice(project).voice.report.notes)


def test_a_quick_rebuild_keeps_the_network_and_cuts_at_the_corrected_boundary(hybrid):
    def unit_edges_s(voice):
        inventory = load_voice(voice).inventory
        spans = map(inventory.span_of, range(len(inventory.units.start)))
        return np.array([span.start_s for span in spans if span.name == entry.name])

    with Project(hybrid) as project:
        before = project.voices.find()
        entry = next(
            e for e in project_status(project).timed if e.name not in before.report.held_out
        )
        tier = find_tier(project.annotations.tiers(entry.prompt.take.id, "automatic"), PHONES)
        phones = list(tier.intervals)
        at = max(range(2, len(phones) - 1), key=lambda n: phones[n].end_s - phones[n].start_s)
        moved_s = phones[at].start_s + 0.02
        phones[at - 1] = phones[at - 1]._replace(end_s=moved_s)
        phones[at] = phones[at]._replace(start_s=moved_s)
        project.annotations.put(
            entry.prompt.take.id, "her", [replace(tier, intervals=tuple(phones))]
        )
        after = build_voice(project).voice
        assert backends(project)[3:] == ["builtin", "hybrid"]
        assert (project.voices.find().name, after.report.draft) == ("voice-5", "voice-4")
    assert np.array_equal(load_voice(after).network.weights, load_voice(before).network.weights)
    old, new = (np.abs(unit_edges_s(voice) - moved_s).min() for voice in (before, after))
    assert new < 0.003 < old


def test_a_network_that_learned_a_held_out_sentence_is_not_kept(hybrid):
    with Project(hybrid) as project:
        data, latest = collect_training_data(project), project.voices.all()[-1]
        assert reusable_network(project, data, latest).is_neural
        moved = replace(data, corpus=data.corpus[1:], held_out=[*data.held_out, data.corpus[0]])
        assert reusable_network(project, moved, latest) is None


def test_a_large_change_trains_the_network_again(hybrid, monkeypatch):
    shorten(monkeypatch, 16)
    with Project(hybrid) as project:
        for entry in project_status(project).timed[::8]:
            project.corpus.put_use(entry.prompt.take.id, TakeUse.NEVER)
        built = load_voice(build_voice(project).voice).network.weights
        assert backends(project)[3:] == ["builtin", "neural", "hybrid"]
        first, second = (load_voice(project.voices.find(name)).weights for name in "25")
    assert np.array_equal(built, second) and not np.array_equal(built, first)


def test_a_worse_hybrid_is_passed_over_and_corrections_then_reach_the_network(neural, monkeypatch):
    def poor(*arguments):
        return score_voice(*arguments).model_copy(update={"overall_distance": 9})

    shorten(monkeypatch, 16)
    monkeypatch.setattr("voicewright.workflow.training.hybrid.score_voice", poor)
    with Project(neural) as project:
        report = build_voice(project).voice.report
        assert report.passed_over and "voice-2 stays in use" in " ".join(report.notes)
        assert project.voices.find().name == "voice-2" and not build_voice(project).is_new
        project.put_pronunciations([("please", "p l ih1 z")])
        build_voice(project)
        assert backends(project)[3:] == ["builtin", "neural", "hybrid"]
        assert project.voices.find().report.draft == "voice-4"
