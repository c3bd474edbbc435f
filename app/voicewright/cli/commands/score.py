"""The `score` command. Voice and listening scores are printed by those commands' modules."""

from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from voicewright.cli.app import AsJson, Folder, VoiceName, app, validate_output
from voicewright.cli.commands import listening_tests, voices
from voicewright.cli.output import plural, print_json, print_list
from voicewright.errors import VoicewrightError
from voicewright.evaluation.boundaries import TOLERANCES_MS, BoundaryReport, csv_text
from voicewright.project.project import Project
from voicewright.project.review import RefinerRound, Review
from voicewright.workflow.editing.boundary_reports import (
    AlignerTimes,
    Disagreement,
    agreement_reports,
    boundary_reports,
    disagreements,
)
from voicewright.workflow.runtime.output_files import write_output
from voicewright.workflow.runtime.progress import format_duration
from voicewright.workflow.state.status import project_status


class ScoreKind(StrEnum):
    VOICE = "voice"
    BOUNDARIES = "boundaries"
    AGREEMENT = "agreement"
    LISTENING = "listening"


@app.command()
def score(
    folder: Folder,
    what: Annotated[
        ScoreKind, typer.Argument(metavar="WHAT", help="voice, boundaries, agreement or listening.")
    ],
    as_json: AsJson = False,
    csv: Annotated[
        Path | None,
        typer.Option(callback=validate_output, help="Also write the tables to this file."),
    ] = None,
    against: Annotated[
        AlignerTimes | None,
        typer.Option(help="For boundaries: the aligner before correction, or cross-validated."),
    ] = None,
    voice: VoiceName = None,
) -> None:
    """Score a voice, the aligner, the agreement between people, or a listening test."""
    if against and what is not ScoreKind.BOUNDARIES:
        raise typer.BadParameter("It is for scoring boundaries.", param_hint="--against")
    if voice and what is not ScoreKind.VOICE:
        raise typer.BadParameter("It is for scoring a voice.", param_hint="--voice")
    with Project(folder) as project:
        if what is ScoreKind.VOICE:
            voices.print_scores(project, voice, as_json=as_json, csv=csv)
            return
        if what is ScoreKind.LISTENING:
            listening_tests.print_results(project, as_json=as_json, csv=csv)
            return
        if what is ScoreKind.BOUNDARIES:
            reports = _score_boundaries(project, against, as_json)
        else:
            reports = _score_agreement(project, as_json)
    if csv is not None:
        write_output(csv, csv_text(reports))


def _score_boundaries(
    project: Project, against: AlignerTimes | None, as_json: bool
) -> list[BoundaryReport]:
    reports = boundary_reports(project, project_status(project))
    report = reports.get(against) if against else next(iter(reports.values()), None)
    if report is None:
        raise VoicewrightError(
            "No aligned recording has been corrected. Check some on the Edit page."
            if against is AlignerTimes.CORRECTIONS
            else "There is nothing to score. Check two recordings or more on the Edit page, or "
            "import labels with --checked, and then align."
        )
    rounds = Review(project.database).rounds()
    if as_json:
        listed = [{k: v for k, v in one._asdict().items() if k != "inputs"} for one in rounds]
        print_json(_report_json(report) | {"rounds": listed})
        return [report]
    _print_report(report)
    print_list("Rounds, cross-validated, within 20 ms", map(_round_row, rounds))
    return [report]


def _round_row(row: RefinerRound) -> tuple[str, str]:
    shares = f"aligner {row.aligned:.1f}%, less mean shifts {row.shifted:.1f}%"
    size = f"{row.recordings} checked ({format_duration(row.speech_s)})"
    return size, f"{shares}, refined {row.refined:.1f}%"


def _score_agreement(project: Project, as_json: bool) -> list[BoundaryReport]:
    status = project_status(project)
    reports, unsettled = agreement_reports(project, status), disagreements(project, status)
    if not reports:
        raise VoicewrightError(
            "No recording has been checked by two people. Give out batches with an overlap "
            "(“voicewright assign”), and merge them back."
        )
    if as_json:
        pairs = [_report_json(report) for report in reports]
        print_json({"pairs": pairs, "disagreements": [one._asdict() for one in unsettled]})
        return reports
    for report in reports:
        _print_report(report)
    print_list("To settle", map(_disagreement_row, unsettled))
    return reports


def _disagreement_row(row: Disagreement) -> tuple[str, str]:
    place, people = f"{row.name} at {row.time_s:.3f} s", f"{row.first} and {row.second}"
    if row.shift_ms is None:
        return place, f"{people} have different phones"
    return place, f"{people} are {abs(row.shift_ms):.0f} ms apart"


def _report_json(report: BoundaryReport) -> dict[str, Any]:
    content = asdict(report)
    del content["shifts_ms"]
    for row in content["types"]:
        row |= {f"within_{limit}ms": share for limit, share in row.pop("within").items()}
    overall = content["types"][0] if report.types else {}
    return {k: v for k, v in overall.items() if k not in {"level", "type", "count"}} | content


def _print_report(report: BoundaryReport) -> None:
    print(f"{report.first} against {report.second}, {plural(report.recordings, 'recording')}")
    print(
        f"Boundaries compared: {report.compared}; left out as mismatched: {report.mismatched}; "
        f"added: {report.added}; deleted: {report.deleted}. Labels changed: {report.changed}."
    )
    width = max((len(row.type) for row in report.types), default=0)
    headings = ["count", *(f"≤{limit}" for limit in TOLERANCES_MS), "mean", "dev", "+", "−"]
    print(f"{'% within ms':{width}}", *(f"{heading:>5}" for heading in headings))
    for number, row in enumerate(report.types):
        if number and row.level is not report.types[number - 1].level:
            print()
        figures = (f"{x:5.1f}" for x in (*row.within.values(), row.mean_ms, row.deviation_ms))
        print(f"{row.type:{width}} {row.count:5}", *figures, f"{row.positive:5} {row.negative:5}")
    print()
