"""Repeat Achuth Rao and Ghosh's experiment on ARCTIC slt: F0 from the spectrum, against trees."""

import argparse
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import soxr

from benchmarks.tools import data, voicewright
from voicewright.evaluation.objective import pesq_score
from voicewright.project.project import Project
from voicewright.workflow.runtime.workspace import all_cores
from voicewright.workflow.state.front_end import front_end_of
from voicewright.workflow.state.status import project_status
from voicewright.workflow.training.labels import labelled_corpus
from voicewright.workflow.training.train import question_set
from voicewright_backends.builtin.trainer import pitch
from voicewright_backends.builtin.trainer.trainer import BuiltinTrainer
from voicewright_backends.contracts import Analysis, Workspace
from voicewright_backends.signal.level import load_normalised
from voicewright_backends.signal.vocoder import synthesise
from voicewright_backends.voice.hmm import VOICING
from voicewright_backends.voice.observations import extract_observations

ANALYSES = {"mgc": Analysis(48000, mgc=True, alpha=0.55), "world": Analysis()}
MIXTURES = (1, 2, 4, 8, 16, 32, 64)
HEARD = (1, 8)
# Narrow-band PESQ, which the paper cites. The wide-band scale has all these voices at its floor.
PESQ_RATE = 8000


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--analysis", choices=ANALYSES, action="append", help="else both")
    parser.add_argument("--sentences", type=int, default=1000, help="to train on")
    parser.add_argument("--mixtures", type=int, choices=MIXTURES, default=64, help="at most")
    parser.add_argument("--keep", type=Path, help="a folder for the projects, used again if there")
    options = parser.parse_args()
    mixtures = [count for count in MIXTURES if count <= options.mixtures]
    with tempfile.TemporaryDirectory() as scratch, all_cores() as executor:
        work = options.keep or Path(scratch)
        (train, pack), (test, _) = (aligned(work, part) for part in ("train", "test"))
        spaces = [Workspace(executor, work / part / "cache") for part in ("train", "test")]
        for name in options.analysis or ANALYSES:
            print(f"\n{name}: {len(train[: options.sentences])} sentences, scored on {len(test)}")
            corpora = (train[: options.sentences], test)
            trainer, questions = BuiltinTrainer(ANALYSES[name]), question_set(pack, {})
            Experiment(trainer, corpora, questions, spaces, work).run(mixtures, HEARD)
            if name == "mgc":
                print("\nThe same with the paper's smaller trees, grown with an MDL weight of 1")
                growth = {stream: replace(g, penalty=1) for stream, g in trainer.growth.items()}
                trainer = replace(trainer, growth=growth)
                Experiment(trainer, corpora, questions, spaces, work).run((1,), ())


def aligned(work, part):
    """Each part is a project of its own, so no model of the voice ever sees a test sentence."""
    folder, source = work / part, data("arctic-slt") / part
    if not folder.exists():
        voicewright("new", folder, "--language", "en")
        voicewright("import", folder, source / "audio", "--text", source / "txt.done.data")
        voicewright("align", folder)
    with Project(folder) as project:
        front_end = front_end_of(project)
        return labelled_corpus(project, project_status(project), front_end)[1], front_end.pack


class Experiment:
    def __init__(self, trainer, corpora, questions, spaces, work):
        self.work, self.executor, analysis = work, spaces[0].executor, trainer.analysis
        self.voice = trainer.train(corpora[0], questions=questions, workspace=spaces[0]).voice
        self.train, self.test = (
            extract_observations(corpus, pause=questions.pause, workspace=space, analysis=analysis)
            for corpus, space in zip(corpora, spaces, strict=True)
        )
        seen, self.states = (
            pitch.natural_states(self.voice, observed, spaces[0])
            for observed in (self.train, self.test)
        )
        self.spectra = {
            "generated": [list(map(self.voice.spectrum, some)) for some in (seen, self.states)],
            "natural": [[e.tracks["mcep"] for e in o.examples] for o in (self.train, self.test)],
        }
        self.spoken = [self.voice.parameters(states) for states in self.states]
        self.true = [np.nan_to_num(np.exp(e.tracks["log_f0"][:, 0])) for e in self.test.examples]
        recordings = {item.recording.key: item.recording for item in corpora[1]}
        self.heard = [reference(recordings[e.key], e) for e in self.test.examples]

    def run(self, mixtures, heard):
        print("model, spectrum, mixtures: RMSE Hz (SD), PESQ, ms for each second, parameters")
        streams = self.voice.streams
        trees, spectral = streams["log_f0"].parameter_count, streams["mcep"].parameter_count
        tracks, ms = self.timed(self.voice, self.states, self.spectra["generated"][1])
        print(
            f"trees: {self.rmse(tracks)}, {self.pesq(tracks, heard)}, {ms:.3f} ms, {trees} for F0,"
        )
        print(f"  {spectral} for the spectrum, {self.kilobytes(self.voice)} kB")
        mean = np.nanmean(np.exp(np.vstack([e.tracks["log_f0"] for e in self.train.examples])))
        print(f"one note: {self.rmse([mean * (track > 0) for track in tracks])}")
        print(f"natural F0: PESQ {self.pesq(self.true, heard)}", flush=True)
        log_f0 = [example.tracks["log_f0"] for example in self.train.examples]
        inputs, limits = self.voice.coding.order + 1, self.train.pitch_range
        for source, (seen, unseen) in self.spectra.items():
            for estimator in ("mmse", "mled"):
                frames = pitch.joint_frames(seen, log_f0, deltas=estimator == "mled")
                maps = pitch.pitch_maps(frames, inputs, mixtures[-1], limits, self.executor)
                for count, pitch_map in zip(mixtures, maps, strict=True):
                    compact = pitch.with_pitch_map(self.voice, pitch_map)
                    tracks, ms = self.timed(compact, self.states_of(compact), unseen)
                    line = f"{estimator}, {source}, {count}: {self.rmse(tracks)}"
                    if source == "generated":
                        saved = trees - pitch_map.joint.parameter_count
                        voicing = compact.streams[VOICING].parameter_count
                        line += (
                            f", {self.pesq(tracks, count in heard)}, {ms:.3f} ms, "
                            f"{trees - saved} + {voicing} for voicing, {saved / trees:.1%} fewer "
                            f"for F0, {saved / (trees + spectral):.1%} with the spectrum, "
                            f"{self.kilobytes(compact)} kB"
                        )
                    print(line, flush=True)

    def states_of(self, voice):
        return [
            replace(voice.states([segment.label for segment in e.segments]), frames=states.frames)
            for e, states in zip(self.test.examples, self.states, strict=True)
        ]

    def timed(self, voice, states, spectra):
        """Return F0 tracks, and the CPU milliseconds that each second of them took."""
        began = time.thread_time()
        tracks = list(map(voice.f0_hz, states, spectra))
        seconds = sum(map(len, tracks)) * voice.coding.frame_shift_ms / 1000
        return tracks, 1000 * (time.thread_time() - began) / seconds

    def rmse(self, tracks):
        """As in the paper: each sentence's, over the frames voiced in both, and then their mean."""
        errors = [
            np.sqrt(np.mean((ours - true)[(ours > 0) & (true > 0)] ** 2))
            for ours, true in zip(tracks, self.true, strict=True)
        ]
        return f"{np.mean(errors):.2f} ({np.std(errors):.2f})"

    def pesq(self, tracks, wanted):
        if not wanted:
            return "-"

        def one(parameters, f0_hz, natural):
            samples = synthesise(replace(parameters, f0_hz=f0_hz.astype(float)))
            samples = soxr.resample(samples, parameters.coding.sample_rate, PESQ_RATE)
            return pesq_score(natural, samples, PESQ_RATE)

        scores = list(map(one, self.spoken, tracks, self.heard))
        return "no PESQ" if None in scores else f"{np.mean(scores):.2f}"

    def kilobytes(self, voice):
        voice.save(self.work / "model.npz")
        return (self.work / "model.npz").stat().st_size // 1000


def reference(recording, example):
    """Return the recording without the silence at its ends that its example lacks."""
    shift = PESQ_RATE // 200
    first = round(example.segments[1].start_s * 200) - example.edges[1]
    last = round(example.segments[-1].start_s * 200) + example.edges[-1] - example.edges[-2]
    return load_normalised(recording, PESQ_RATE)[max(first, 0) * shift : last * shift]


if __name__ == "__main__":
    main()
