"""Writing an HMM voice in the `.htsvoice` format of hts_engine 1.10."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from voicewright_backends.contracts import Array, Question
from voicewright_backends.signal.aperiodicity import noise_share
from voicewright_backends.signal.deltas import WINDOWS
from voicewright_backends.voice.hmm import STATES, VOICING, HmmVoice
from voicewright_backends.voice.trees import Stream, Tree

LABEL_FORMAT = "VOICEWRIGHT"
# hts_engine writes 16-bit samples as they come and clips them. Its pulses and its stronger use
# of global variance give higher peaks than ours, so the voice is stored 6 dB down.
_GAIN = 32768 / 2
_FILTER_TAPS = 31


def htsvoice_bytes(voice: HmmVoice) -> bytes:
    """Return the file. Aperiodicity becomes the low-pass stream that mixes pulses and noise.

    The format has no place for a pitch map, so a voice with one gets its mean pitch throughout.
    """
    rate, spectrum = voice.coding.sample_rate, voice.streams["mcep"]
    log_gain = np.log(_GAIN) * (np.arange(spectrum.states[0].means.shape[1]) == 0)
    scaled = tuple(replace(tree, means=tree.means + log_gain) for tree in spectrum.states)
    streams = {"MCP": replace(spectrum, states=scaled), "LF0": _pitch_stream(voice)}
    if noise := voice.streams.get("aperiodicity"):
        streams["LPF"] = Stream(tuple(_low_pass_tree(tree, rate) for tree in noise.states))
    data = bytearray()

    def append(*blocks: bytes) -> str:
        ranges = []
        for block in blocks:
            ranges.append(f"{len(data)}-{len(data) + len(block) - 1}")
            data.extend(block)
        return ",".join(ranges)

    stream_lines = []
    positions = [
        f"DURATION_PDF:{append(_pdf_block([voice.durations]))}",
        f"DURATION_TREE:{append(_tree_block([voice.durations], voice.questions))}",
    ]
    for name, stream in streams.items():
        windows = WINDOWS[:1] if name == "LPF" else WINDOWS
        stream_lines += [
            f"VECTOR_LENGTH[{name}]:{stream.states[0].means.shape[1] // len(windows)}",
            f"IS_MSD[{name}]:{int(name == 'LF0')}",
            f"NUM_WINDOWS[{name}]:{len(windows)}",
            f"USE_GV[{name}]:{int(stream.global_variance is not None)}",
            f"OPTION[{name}]:" + (f"ALPHA={voice.coding.alpha}" if name == "MCP" else ""),
        ]
        texts = (f"{len(window)} {' '.join(map(str, window))}\n".encode() for window in windows)
        positions += [
            f"STREAM_WIN[{name}]:{append(*texts)}",
            f"STREAM_PDF[{name}]:{append(_pdf_block(stream.states, voicing=name == 'LF0'))}",
            f"STREAM_TREE[{name}]:{append(_tree_block(stream.states, voice.questions))}",
        ]
        if stream.global_variance is not None:
            positions += [
                f"GV_PDF[{name}]:{append(_pdf_block([stream.global_variance]))}",
                f"GV_TREE[{name}]:{append(_tree_block([stream.global_variance], voice.questions))}",
            ]
    header = [
        "[GLOBAL]",
        "HTS_VOICE_VERSION:1.0",
        f"SAMPLING_FREQUENCY:{rate}",
        f"FRAME_PERIOD:{round(rate * voice.coding.frame_shift_ms / 1000)}",
        f"NUM_STATES:{STATES}",
        f"NUM_STREAMS:{len(streams)}",
        f"STREAM_TYPE:{','.join(streams)}",
        f"FULLCONTEXT_FORMAT:{LABEL_FORMAT}",
        "FULLCONTEXT_VERSION:1.0",
        f"GV_OFF_CONTEXT:{_patterns(voice.pause)}",
        "COMMENT:",
        "[STREAM]",
        *stream_lines,
        "[POSITION]",
        *positions,
        "[DATA]\n",
    ]
    return "\n".join(header).encode() + bytes(data)


def _pitch_stream(voice: HmmVoice) -> Stream:
    if voice.pitch_map is None:
        return voice.streams["log_f0"]
    voicing, f0_hz = voice.streams[VOICING], voice.pitch_map.mean_hz

    def constant(tree: Tree) -> Tree:
        means = np.zeros((len(tree.voiced), len(WINDOWS)))
        means[:, 0] = np.log(f0_hz)
        return replace(tree, means=means, variances=np.ones_like(means))

    return Stream(tuple(map(constant, voicing.states)))


def _low_pass_tree(tree: Tree, sample_rate: int) -> Tree:
    """Replace each leaf's aperiodicity with the FIR filter that passes the periodic part.

    hts_engine filters the noise by this filter's amplitude complement, so the filter is scaled to
    keep the ratio of pulses to noise.
    """
    noise = noise_share(tree.means[:, : tree.means.shape[1] // len(WINDOWS)], sample_rate, bins=65)
    pulse = np.sqrt(1 - noise**2)
    # The window method, without SciPy, which the player lacks.
    grid, bins = np.linspace(0, 1, noise.shape[1]), np.linspace(0, 1, _FILTER_TAPS + 2)
    gains = np.array([np.interp(bins, grid, gain) for gain in pulse / (pulse + noise)])
    delay = np.exp(-0.5j * np.pi * (_FILTER_TAPS - 1) * bins)
    taps = np.fft.irfft(gains * delay)[:, :_FILTER_TAPS] * np.hamming(_FILTER_TAPS)
    return replace(tree, means=taps, variances=np.zeros_like(taps))


def _pdf_block(trees: Sequence[Tree], *, voicing: bool = False) -> bytes:
    counts = np.array([len(tree.means) for tree in trees], dtype="<u4")
    rows: list[Array] = [
        np.column_stack([tree.means, tree.variances, *[tree.voiced] * voicing]) for tree in trees
    ]
    return counts.tobytes() + np.vstack(rows).astype("<f4").tobytes()


def _patterns(question: Question) -> str:
    return ",".join(f'"{pattern}"' for pattern in question.patterns)


def _tree_block(trees: Sequence[Tree], questions: Sequence[Question]) -> bytes:
    """Return the text block. The engine splits on single spaces and LF, and nothing else."""

    def child(number: int) -> str:
        return str(-number) if number >= 0 else f'"leaf_{~number + 1}"'

    used = sorted({int(number) for tree in trees for number in tree.nodes[:, 0]})
    lines = [f"QS {questions[n].name} {{ {_patterns(questions[n])} }}" for n in used]
    for state, tree in enumerate(trees, start=2):
        rows = [
            f" {-node} {questions[number].name} {child(no)} {child(yes)}"
            for node, (number, no, yes) in enumerate(tree.nodes.tolist())
        ]
        lines += ["", f"{{*}}[{state}]", *(["{", *rows, "}"] if rows else [f" {child(-1)}"])]
    return "\n".join([*lines, ""]).encode()
