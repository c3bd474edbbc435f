"""Estimating models: each phone alone from its excerpts, and all at once from whole files."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TypedDict, TypeVar

from voicewright_backends.toolkit.diagnosis import skipped
from voicewright_backends.toolkit.files import Excerpt, lines
from voicewright_backends.toolkit.job import Job
from voicewright_backends.toolkit.models import model_set, models_in
from voicewright_backends.toolkit.runner import Command, Report, parts_of

MODELS, DURATIONS = "hmm.mmf", "dur.mmf"
LEAST_EXAMPLES = 3
_NOT_NUMBERS = (
    "made models that are not numbers. Leave out any recording that is mostly noise or silence, "
    "or use the built-in backend."
)
_Item = TypeVar("_Item")
_LIKELIHOOD = re.compile(r"average log prob per frame = (-?\d\S*)")


@dataclass(frozen=True)
class Borrowing:
    """`nearest` picks a phone's stand-in from some candidates, and `tell` hears who got which."""

    nearest: Callable[[str, Collection[str]], str] = lambda phone, candidates: min(candidates)
    tell: Callable[[Mapping[str, str]], None] = lambda borrowed: None


class Pass(TypedDict):
    """The log likelihood per frame before the pass, and the stems of the files that it skipped."""

    likelihood: float
    skipped: list[str]


def shares(items: Sequence[_Item], count: int) -> list[Sequence[_Item]]:
    return [items[first::count] for first in range(min(count, len(items)))]


def common(counts: Mapping[str, int]) -> set[str]:
    """Return the phones with enough examples, or in a tiny corpus those with any."""
    least = LEAST_EXAMPLES if max(counts.values(), default=0) >= LEAST_EXAMPLES else 1
    return {phone for phone, count in counts.items() if count >= least}


def seed(
    job: Job,
    folder: str,
    report: Report,
    *,
    preamble: str,
    prototypes: Mapping[str, str],
    excerpts: Mapping[str, Sequence[Excerpt]],
    options: Sequence[str],
    durations: bool = False,
) -> dict[str, tuple[str, str]]:
    """Train each alias in `excerpts` by HInit and HRest; return its model and duration model.

    One that fails is left out, for the caller to borrow. If all do, the fault is not the data's.
    """

    def command(program: str, alias: str, source: str, target: str, *more: str) -> Command:
        place = f"{folder}/{alias}"
        arguments = [*options, "-m", "1", "-S", f"{place}/files", "-M", f"{place}/{target}", *more]
        arguments += ["-H", f"{place}/{source}/macros", f"{place}/{source}/{alias}"]
        return Command(program, arguments, [f"{place}/{target}/{alias}", *more[1:]])

    def survivors(commands: Mapping[str, Command], report: Report) -> list[str]:
        outcomes = job.runner.attempt(*commands.values(), report=report)
        if all(outcome.fault for outcome in outcomes):
            raise job.runner.failure(str(outcomes[0].fault))
        return [alias for alias, o in zip(commands, outcomes, strict=True) if not o.fault]

    def duration_options(alias: str) -> list[str]:
        return ["-g", f"{folder}/{alias}/durations"] if durations else []

    for alias, parts in excerpts.items():
        job.write(f"{folder}/{alias}/files", lines(parts))
        job.write(f"{folder}/{alias}/flat/macros", preamble)
        job.write(f"{folder}/{alias}/flat/{alias}", model_set("", {alias: prototypes[alias]}))
    first, second = parts_of(report, 2)
    started = survivors({a: command("HInit", a, "flat", "rough") for a in excerpts}, first)
    refined = {a: command("HRest", a, "rough", "fine", *duration_options(a)) for a in started}
    seeds = {}
    for alias in survivors(refined, second):
        model = models_in(job.read(f"{folder}/{alias}/fine/{alias}"))[alias]
        lengths = models_in(job.read(f"{folder}/{alias}/durations"))[alias] if durations else ""
        if not re.search(r"\s-?(nan|inf)", model + lengths):
            seeds[alias] = model, lengths
    if not seeds:
        raise job.runner.failure(f"HRest {_NOT_NUMBERS}")
    for alias in excerpts:
        job.remove(f"{folder}/{alias}")
    return seeds


def reestimate(
    job: Job,
    source: str,
    target: str,
    report: Report,
    *,
    files: Sequence[object],
    options: Sequence[str],
    model_list: str,
    passes: int = 1,
) -> Pass:
    """Take the models in the folder `source` through `passes` of HERest, and into `target`.

    Each core gathers statistics from a share of the files, and one more run adds them up. The
    last pass also leaves the occupancy of each state in `target`/stats.
    """
    sets = [name for name in (MODELS, DURATIONS) if (job.folder / source / name).exists()]
    parts = shares(files, job.runner.cores)
    lists = [job.write(f"{target}/share{n}", lines(part)) for n, part in enumerate(parts, start=1)]

    def one_pass(before: str, after: str, report: Report) -> Pass:
        (job.folder / after).mkdir(exist_ok=True)
        given = [*options, "-H", f"{before}/{MODELS}", "-M", after]
        if DURATIONS in sets:
            given += ["-N", f"{before}/{DURATIONS}", "-R", after]
        names = [model_list] * len(sets)
        gathering = [
            Command("HERest", [*given, "-p", str(n), "-S", name, *names], (), "Data:", len(part))
            for n, (name, part) in enumerate(zip(lists, parts, strict=True), start=1)
        ]
        outputs = job.runner.run(*gathering, report=lambda done: report(0.95 * done))
        if not any("Utterance prob" in output for output in outputs):
            raise job.runner.failure(
                "HERest could fit no recording to its phones. Check that the texts belong to the "
                "recordings."
            )
        # HTS names its files HER1.hmm.acc and HER1.dur.acc, and wants them in that order.
        found = (job.folder / after).glob("HER*.acc")
        sums = sorted((f"{after}/{path.name}" for path in found), reverse=True)
        if len(sums) != len(parts) * len(sets):
            raise job.runner.failure("HERest left no statistics. Check that the disk has room.")
        adding = [*given, "-p", "0", "-s", f"{after}/stats", *names, *sums]
        made = [f"{after}/{name}" for name in (*sets, "stats")]
        (output,) = job.runner.run(Command("HERest", adding, made))
        for name in sums:
            job.remove(name)
        if not (likelihood := _LIKELIHOOD.search(output)):
            raise job.runner.failure(f"HERest {_NOT_NUMBERS}")
        left_out = sorted(set().union(*map(skipped, outputs)))
        return Pass(likelihood=float(likelihood[1]), skipped=left_out)

    folders = [source, *(f"{target}/pass{number}" for number in range(1, passes)), target]
    results = list(map(one_pass, folders, folders[1:], parts_of(report, passes)))
    for folder in folders[1:-1]:
        job.remove(folder)
    return results[-1]


def edit(
    job: Job,
    name: str,
    script: Sequence[str],
    *,
    source: str,
    target: str,
    options: Sequence[str],
    model_list: str,
    makes: Sequence[str] | None = None,
) -> Command:
    """Return the HHEd command that applies `script`, kept as `name`, to the models in `source`."""
    arguments = [*options, "-H", source, "-w", target, job.write(name, lines(script)), model_list]
    return Command("HHEd", arguments, [target] if makes is None else makes)
