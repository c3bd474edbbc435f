"""Choosing what to record."""

import json
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from voicewright.cli.app import AsJson, Encoding, Folder, app
from voicewright.cli.output import plural, progress_bar, warn
from voicewright.errors import FileError
from voicewright.formats.text import Decoder
from voicewright.project.project import Project
from voicewright.prompts.goal import CoverageGoal, SelectionMethod, SelectionOutcome
from voicewright.prompts.templates import TemplateError, expand
from voicewright.prompts.units import UnitKind, Units
from voicewright.workflow.prompts import coverage, pool
from voicewright.workflow.runtime.progress import Step, Tracker, format_duration
from voicewright.workflow.state.front_end import pack_of


class NonsenseScope(StrEnum):
    GAPS = "gaps"
    ALL = "all"


@app.command()
def prompts(
    folder: Folder,
    file: Annotated[
        Path | None, typer.Argument(help="Text to add: plain, CSV, xlsx or docx.")
    ] = None,
    unit: Annotated[UnitKind, typer.Option(help="What to cover.")] = UnitKind.DIPHONE,
    at_least: Annotated[
        int | None, typer.Option(min=1, max=100_000, help="Examples of each unit. Default: 3.")
    ] = None,
    minutes: Annotated[
        float | None, typer.Option(help="The time limit. Without --at-least, all is used.")
    ] = None,
    stress: Annotated[bool, typer.Option("--stress", help="Distinguish stressed vowels.")] = False,
    method: Annotated[
        SelectionMethod, typer.Option(help="How to choose.")
    ] = SelectionMethod.OPTIMISER,
    skip_flagged: Annotated[
        bool, typer.Option("--skip-flagged", help="Skip long sentences and those with guesses.")
    ] = False,
    words: Annotated[int, typer.Option(min=0, help="Add this many isolated words.")] = 0,
    nonsense: Annotated[NonsenseScope | None, typer.Option(help="Add nonsense prompts.")] = None,
    templates: Annotated[Path | None, typer.Option(help="Your own nonsense templates.")] = None,
    encoding: Encoding = None,
    column: Annotated[
        int | None, typer.Option(min=1, help="Which column of a table holds the text.")
    ] = None,
) -> None:
    """Add a text's sentences to the pool, and choose the script to record."""
    from voicewright.workflow.prompts import script

    if minutes is not None and not minutes > 0:
        raise typer.BadParameter("It must be more than 0.", param_hint="--minutes")
    goal = CoverageGoal(
        unit=unit,
        stress=stress,
        at_least=at_least or 3,
        minutes=minutes,
        fill=minutes is not None and at_least is None,
        method=method,
        skip_flagged=skip_flagged,
    )
    decoder, messages = Decoder(encoding, warn, column), []
    frames = _read_templates(templates, decoder) if templates else ""
    with Project(folder) as project, progress_bar() as listener:
        Units(pack_of(project), unit)  # Rejects an unsuitable unit before the slow part.
        track = Tracker([Step.PRONOUNCE, Step.SELECT], listener)
        if file is not None:
            report = pool.import_text(project, file, decoder, partial(track, Step.PRONOUNCE))
            messages.append(_describe_import(report))
        done = partial(track, Step.SELECT)
        if words:
            messages.append(f"Added {plural(script.add_words(project, words), 'isolated word')}.")
        messages.append(_describe_choice(script.choose_script(project, goal, done)))
        if nonsense or frames:
            frames = frames or project.setting(pool.TEMPLATES) or pool.usual_templates_of(project)
            everything = nonsense is NonsenseScope.ALL
            added = script.add_nonsense(project, frames, done, everything=everything)
            messages.append(f"Added {plural(added, 'nonsense prompt')}.")
        overview = coverage.coverage_report(project)
    print(*messages, sep="\n")
    _print_table(overview)


@app.command("coverage")
def show_coverage(folder: Folder, as_json: AsJson = False) -> None:
    """Show what the text, the script and the accepted takes cover."""
    with Project(folder) as project:
        overview = coverage.coverage_report(project)
    if not as_json:
        _print_table(overview)
        return
    parts = {
        part.name.lower(): tally.size._asdict()
        | {"counts": {" ".join(unit): count for unit, count in sorted(tally.units.items())}}
        for part, tally in overview.parts.items()
    }
    goal = {"unit": overview.goal.unit, "at_least": overview.goal.at_least}
    print(json.dumps(goal | {"possible": len(overview.possible)} | parts, ensure_ascii=False))


def _read_templates(path: Path, decoder: Decoder) -> str:
    text = decoder.read(path)
    try:
        expand(text)
    except TemplateError as error:
        raise FileError(path, error.problem, error.line) from error
    return text


def _describe_import(report: pool.TextReport) -> str:
    notes = (
        (report.duplicates, "dropped as duplicates"),
        (report.unreadable, "unreadable and never chosen"),
        (report.too_long, "long"),
        (report.guessed, "with guessed words"),
    )
    listed = "; ".join(f"{count} {what}" for count, what in notes if count)
    return f"Added {plural(report.added, 'sentence')} to the pool{listed and f' ({listed})'}."


def _describe_choice(outcome: SelectionOutcome) -> str:
    message = f"Chose {plural(outcome.chosen, 'sentence')}"
    message += ", as many as the minutes allow." if outcome.cut_short else "."
    if outcome.gap is None:
        return message
    best = "the most that this time can cover" if outcome.cut_short else "the shortest possible"
    return f"{message} That is within {outcome.gap:.2%} of {best}."


def _print_table(overview: coverage.CoverageReport) -> None:
    at_least, possible = overview.goal.at_least, len(overview.possible)
    print(f"Coverage of {possible} units ({overview.goal.unit}):")
    target = plural(at_least, "time")
    print(f"{'':16}{'prompts':>8}{'words':>8}{'length':>13}{'once':>16}{target:>16}")
    for part, tally in overview.parts.items():
        covered = (tally.covered(1), tally.covered(at_least))
        shares = "".join(f"{count:8}{count / max(possible, 1):8.1%}" for count in covered)
        count, words, duration_s = tally.size
        print(f"{part:16}{count:8}{words:8}{format_duration(duration_s):>13}{shares}")
