"""Forced alignment by HVite, through a network of each recording's pronunciations and pauses."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from voicewright_backends.contracts import Slot
from voicewright_backends.htk.features import FEATURES, SHIFT_S
from voicewright_backends.toolkit.estimation import split_evenly
from voicewright_backends.toolkit.files import UNITS_PER_S, lines, read_mlf
from voicewright_backends.toolkit.job import Job
from voicewright_backends.toolkit.runner import Command, Report

# HVite's beam, and the step and limit by which it widens it for a file that it cannot align.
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
    """Name a lattice word after its slot and phones, so that HVite's output needs no lookup."""
    return f"w{slot}_{alternative}_{''.join(phones)}"


def network_text(slots: Sequence[Slot]) -> str:
    """Return the word lattice (SLF). Null node `n` lies before slot `n`; word nodes come last."""
    nodes, arcs = ["!NULL"] * (len(slots) + 1), []
    for number, slot in enumerate(slots):
        if slot.probability < 1:
            arcs.append((number, number + 1, 1 - slot.probability))
        for alternative, phones in enumerate(slot.alternatives):
            arcs += [(number, len(nodes), slot.probability), (len(nodes), number + 1, 1.0)]
            nodes.append(_word(number, alternative, phones))
    rows = ["VERSION=1.0", f"N={len(nodes)} L={len(arcs)}"]
    rows += [f"I={number} W={word}" for number, word in enumerate(nodes)]
    rows += [f"J={n} S={a} E={b} l={math.log(p):.4f}" for n, (a, b, p) in enumerate(arcs)]
    return lines(rows)


def read_alignments(text: str) -> dict[str, list[DecodedPhone]]:
    """Read the output of `HVite -m`, in which the first phone of each word also names the word."""
    alignments: dict[str, list[DecodedPhone]] = {}
    for stem, rows in read_mlf(text).items():
        slot = alternative = 0
        for start, end, alias, score, *word in rows:
            if word:
                slot, alternative = map(int, word[0][1:].split("_")[:2])
            frames = (round(int(time) / UNITS_PER_S / SHIFT_S) for time in (start, end))
            phone = DecodedPhone(slot, alternative, alias, next(frames), next(frames), float(score))
            alignments.setdefault(stem, []).append(phone)
    return alignments


def decode(
    job: Job,
    folder: str,
    report: Report,
    *,
    slots_of: Mapping[str, Sequence[Slot]],
    options: Sequence[str],
    model_list: str,
) -> None:
    """Align each recording in `slots_of`, for `read_decoded`. HVite may silently omit one."""
    commands = []
    for number, part in enumerate(split_evenly(list(slots_of), job.runner.cores)):
        words = {}
        for alias in part:
            job.write(f"{folder}/networks/{alias}.lat", network_text(slots_of[alias]))
            for index, slot in enumerate(slots_of[alias]):
                for alternative, phones in enumerate(slot.alternatives):
                    words[_word(index, alternative, phones)] = " ".join(phones)
        entries = lines(f"{word} {phones}" for word, phones in words.items())
        dictionary = job.write(f"{folder}/dictionary{number}", entries)
        file_list = job.write(f"{folder}/share{number}", lines(f"{FEATURES}/{a}.mfc" for a in part))
        result = f"{folder}/aligned{number}.mlf"
        arguments = [*options, "-w", "-L", f"{folder}/networks", "-X", "lat", "-m", "-t", *_BEAMS]
        arguments += ["-S", file_list, "-i", result, dictionary, model_list]
        commands.append(Command("HVite", arguments, [result], "File:", len(part)))
    job.runner.run(*commands, report=report)
    job.remove(f"{folder}/networks")


def read_decoded(job: Job, folder: str) -> dict[str, list[DecodedPhone]]:
    names = sorted(path.name for path in (job.folder / folder).glob("aligned*.mlf"))
    return read_alignments("".join(job.read(f"{folder}/{name}") for name in names))
