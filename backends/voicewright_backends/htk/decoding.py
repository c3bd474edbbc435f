"""Forced alignment by HVite, through a network of each recording's pronunciations and pauses."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from voicewright_backends.contracts import Slot
from voicewright_backends.htk.features import SHIFT_S
from voicewright_backends.toolkit.estimation import shares
from voicewright_backends.toolkit.files import UNITS_PER_S, lines, read_mlf
from voicewright_backends.toolkit.job import Job
from voicewright_backends.toolkit.runner import Command, Report

# HVite widens the beam by the second figure, up to the third, for a file that it cannot align.
_BEAMS = ("400", "2000", "4400")


class DecodedPhone(NamedTuple):
    """One phone of an alignment: its place in the transcript, frames and log likelihood."""

    slot: int
    alternative: int
    alias: str
    first: int
    end: int
    score: float


def _word(slot: int, alternative: int, phones: Sequence[str]) -> str:
    """A word is named after its place and its phones, so the answer needs no table to be read."""
    return f"w{slot}_{alternative}_{''.join(phones)}"


def network_text(slots: Sequence[Slot]) -> str:
    """Return the word lattice. Node `n` lies before slot `n`, and the words follow those nodes."""
    nodes, arcs = ["!NULL"] * (len(slots) + 1), []
    for number, slot in enumerate(slots):
        if slot.probability < 1:
            arcs.append((number, number + 1, 1 - slot.probability))
        for alternative, phones in enumerate(slot.alternatives):
            arcs += [(number, len(nodes), slot.probability), (len(nodes), number + 1, 1.0)]
            nodes.append(_word(number, alternative, phones))
    return lines(
        [
            "VERSION=1.0",
            f"N={len(nodes)} L={len(arcs)}",
            *(f"I={number} W={word}" for number, word in enumerate(nodes)),
            *(f"J={n} S={a} E={b} l={math.log(p):.4f}" for n, (a, b, p) in enumerate(arcs)),
        ]
    )


def read_alignments(text: str) -> dict[str, list[DecodedPhone]]:
    """Read the output of `HVite -m`, in which the first phone of each word also names the word."""
    alignments: dict[str, list[DecodedPhone]] = {}
    for stem, rows in read_mlf(text).items():
        slot = alternative = 0
        for start, end, alias, score, *word in rows:
            if word:
                slot, alternative = map(int, word[0][1:].split("_")[:2])
            frames = (round(int(time) / UNITS_PER_S / SHIFT_S) for time in (start, end))
            heard = DecodedPhone(slot, alternative, alias, next(frames), next(frames), float(score))
            alignments.setdefault(stem, []).append(heard)
    return alignments


def decode(
    job: Job,
    folder: str,
    report: Report,
    *,
    scripts: Mapping[str, Sequence[Slot]],
    features: str,
    options: Sequence[str],
    model_list: str,
) -> None:
    """Align each alias in `scripts`, for `decoded` to read. HVite may silently leave one out."""
    commands = []
    for number, part in enumerate(shares(list(scripts), job.runner.cores)):
        words = {}
        for alias in part:
            job.write(f"{folder}/networks/{alias}.lat", network_text(scripts[alias]))
            for place, slot in enumerate(scripts[alias]):
                for alternative, phones in enumerate(slot.alternatives):
                    words[_word(place, alternative, phones)] = " ".join(phones)
        entries = lines(f"{word} {phones}" for word, phones in words.items())
        dictionary = job.write(f"{folder}/dictionary{number}", entries)
        listed = job.write(f"{folder}/share{number}", lines(f"{features}/{a}.mfc" for a in part))
        result = f"{folder}/aligned{number}.mlf"
        arguments = [*options, "-w", "-L", f"{folder}/networks", "-X", "lat", "-m", "-t", *_BEAMS]
        arguments += ["-S", listed, "-i", result, dictionary, model_list]
        commands.append(Command("HVite", arguments, [result], "File:", len(part)))
    job.runner.run(*commands, report=report)
    job.remove(f"{folder}/networks")


def decoded(job: Job, folder: str) -> dict[str, list[DecodedPhone]]:
    names = sorted(path.name for path in (job.folder / folder).glob("aligned*.mlf"))
    return read_alignments("".join(job.read(f"{folder}/{name}") for name in names))
