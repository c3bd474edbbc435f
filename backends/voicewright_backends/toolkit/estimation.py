"""HMM estimation: isolated phones by HInit and HRest, and embedded Baum-Welch by HERest."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TypedDict, TypeVar

from voicewright_backends.toolkit.error_messages import skipped
from voicewright_backends.toolkit.files import Excerpt, lines
from voicewright_backends.toolkit.job import Job
from voicewright_backends.toolkit.models import model_set, models_in
from voicewright_backends.toolkit.runner import Command, Report, parts_of

MODELS, DURATIONS = "hmm.mmf", "dur.mmf"
_MIN_EXAMPLES = 3
_NOT_NUMBERS = (
    "made models that are not numbers. Leave out any recording that is mostly noise or silence, "
    "or use the built-in backend."
)
_Item = TypeVar("_Item")
_LIKELIHOOD = re.compile(r"average log prob per frame = (-?\d\S*)")


@dataclass(frozen=True)
class StandIns:
    """Callbacks for phones too rare to train: `nearest` picks a phone's stand-in from some
    candidates, and `notify` is given each rare phone's stand-in."""

    nearest: Callable[[str, Collection[str]], str] = lambda phone, candidates: min(candidates)
    notify: Callable[[Mapping[str, str]], None] = lambda stand_ins: None


class PassSummary(TypedDict):
    """A HERest pass: the log likelihood per frame before it, and the stems of skipped files."""

    likelihood: float
    skipped: list[str]


def split_evenly(items: Sequence[_Item], count: int) -> list[Sequence[_Item]]:
    return [items[first::count] for first in range(min(count, len(items)))]


def trainable_phones(counts: Mapping[str, int]) -> set[str]:
    """Return the phones with enough examples, or in a tiny corpus those with any."""
    minimum = _MIN_EXAMPLES if max(counts.values(), default=0) >= _MIN_EXAMPLES else 1
    return {phone for phone, count in counts.items() if count >= minimum}


def initialise_models(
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

    One that fails is left out, for the caller to give a stand-in. If all fail, the data is not the
    cause, so that is an error.
    """

    def command(program: str, alias: str, source: str, target: str, *extra: str) -> Command:
        place = f"{folder}/{alias}"
        arguments = [*options, "-m", "1", "-S", f"{place}/files", "-M", f"{place}/{target}", *extra]
        arguments += ["-H", f"{place}/{source}/macros", f"{place}/{source}/{alias}"]
        return Command(program, arguments, [f"{place}/{target}/{alias}", *extra[1:]])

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
        duration_model = (
            models_in(job.read(f"{folder}/{alias}/durations"))[alias] if durations else ""
        )
        if not re.search(r"\s-?(nan|inf)", model + duration_model):
            seeds[alias] = model, duration_model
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
) -> PassSummary:
    """Re-estimate the models in the folder `source` by `passes` of HERest, into `target`.

    Each core accumulates statistics from a share of the files, and one more run adds them up. The
    last pass also leaves the occupancy of each state in `target`/stats.
    """
    sets = [name for name in (MODELS, DURATIONS) if (job.folder / source / name).exists()]
    parts = split_evenly(files, job.runner.cores)
    lists = [job.write(f"{target}/share{n}", lines(part)) for n, part in enumerate(parts, start=1)]

    def one_pass(before: str, after: str, report: Report) -> PassSummary:
        (job.folder / after).mkdir(exist_ok=True)
        shared = [*options, "-H", f"{before}/{MODELS}", "-M", after]
        if DURATIONS in sets:
            shared += ["-N", f"{before}/{DURATIONS}", "-R", after]
        names = [model_list] * len(sets)
        commands = [
            Command("HERest", [*shared, "-p", str(n), "-S", name, *names], (), "Data:", len(part))
            for n, (name, part) in enumerate(zip(lists, parts, strict=True), start=1)
        ]
        outputs = job.runner.run(*commands, report=lambda done: report(0.95 * done))
        if not any("Utterance prob" in output for output in outputs):
            raise job.runner.failure(
                "HERest could fit no recording to its phones. Check that the texts belong to the "
                "recordings."
            )
        # HTS names its files HER1.hmm.acc and HER1.dur.acc, and wants them in that order.
        paths = (job.folder / after).glob("HER*.acc")
        accumulators = sorted((f"{after}/{path.name}" for path in paths), reverse=True)
        if len(accumulators) != len(parts) * len(sets):
            raise job.runner.failure("HERest left no statistics. Check that the disk has room.")
        update = [*shared, "-p", "0", "-s", f"{after}/stats", *names, *accumulators]
        written = [f"{after}/{name}" for name in (*sets, "stats")]
        (output,) = job.runner.run(Command("HERest", update, written))
        for name in accumulators:
            job.remove(name)
        if not (likelihood := _LIKELIHOOD.search(output)):
            raise job.runner.failure(f"HERest {_NOT_NUMBERS}")
        left_out = sorted(set().union(*map(skipped, outputs)))
        return PassSummary(likelihood=float(likelihood[1]), skipped=left_out)

    folders = [source, *(f"{target}/pass{number}" for number in range(1, passes)), target]
    results = list(map(one_pass, folders, folders[1:], parts_of(report, passes)))
    for folder in folders[1:-1]:
        job.remove(folder)
    return results[-1]


def hhed_command(
    job: Job,
    name: str,
    script: Sequence[str],
    *,
    source: str,
    target: str,
    options: Sequence[str],
    model_list: str,
) -> Command:
    """Return the HHEd command that applies `script`, kept as `name`, to the models in `source`."""
    arguments = [*options, "-H", source, "-w", target, job.write(name, lines(script)), model_list]
    return Command("HHEd", arguments, [target])
