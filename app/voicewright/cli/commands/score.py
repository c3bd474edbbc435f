"""Measuring a project: its boundaries here, and its voices and listening tests by their modules."""

import json
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from voicewright.cli.app import Folder, VoiceName, app, outside_projects
from voicewright.cli.commands import listening_tests, voices
from voicewright.cli.output import counted, print_list
from voicewright.errors import VoicewrightError
from voicewright.evaluation.boundaries import TOLERANCES_MS, Report, csv_text
from voicewright.project.project import Project
from voicewright.project.review import Review
from voicewright.workflow.editing.boundary_reports import (
    Against,
    agreement_reports,
    boundary_reports,
    disagreements,
)
from voicewright.workflow.runtime.output_files import write_output
from voicewright.workflow.runtime.progress import spoken_time
from voicewright.workflow.state.status import project_status


class Score(StrEnum):
    VOICE = "voice"
    BOUNDARIES = "boundaries"
    AGREEMENT = "agreement"
    LISTENING = "listening"


@app.command()
def score(
    folder: Folder,
    what: Annotated[
        Score, typer.Argument(metavar="WHAT", help="voice, boundaries, agreement or listening.")
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    csv: Annotated[
        Path | None,
        typer.Option(callback=outside_projects, help="Also write the tables to this file."),
    ] = None,
    against: Annotated[
        Against | None,
        typer.Option(help="For boundaries: the aligner as it was corrected, or cross-validated."),
    ] = None,
    voice: VoiceName = None,
) -> None:
    """Give a voice's scores, the aligner's, people's agreement, or a listening test's results."""
    if against and what is not Score.BOUNDARIES:
        raise typer.BadParameter("It is for scoring boundaries.", param_hint="--against")
    if voice and what is not Score.VOICE:
        raise typer.BadParameter("It is for scoring a voice.", param_hint="--voice")
    with Project(folder) as project:
        if what is Score.VOICE:
            voices.print_scores(project, voice, as_json=as_json, csv=csv)
            return
        if what is Score.LISTENING:
            listening_tests.print_results(project, as_json=as_json, csv=csv)
            return
        if what is Score.BOUNDARIES:
            reports = _boundaries(project, against, as_json)
        else:
            reports = _agreement(project, as_json)
    if csv is not None:
        write_output(csv, csv_text(reports))


def _boundaries(project: Project, against: Against | None, as_json: bool) -> list[Report]:
    reports = boundary_reports(project, project_status(project))
    report = reports.get(against) if against else next(iter(reports.values()), None)
    if report is None:
        raise VoicewrightError(
            "No aligned recording has been corrected. Check some on the Edit page."
            if against is Against.CORRECTIONS
            else "There is nothing to score. Check two recordings or more on the Edit page, or "
            "import labels with --checked, and then align."
        )
    rounds = Review(project.database).rounds()
    if as_json:
        listed = [{k: v for k, v in one._asdict().items() if k != "inputs"} for one in rounds]
        print(json.dumps(_described(report) | {"rounds": listed}, ensure_ascii=False, indent=2))
        return [report]
    _print(report)
    print_list(
        "Rounds, cross-validated, within 20 ms",
        (
            (
                f"{one.recordings} checked ({spoken_time(one.speech_s)})",
                f"aligner {one.aligned:.1f}%, less mean shifts {one.shifted:.1f}%, "
                f"refined {one.refined:.1f}%",
            )
            for one in rounds
        ),
    )
    return [report]


def _agreement(project: Project, as_json: bool) -> list[Report]:
    found = project_status(project)
    reports, unsettled = agreement_reports(project, found), disagreements(project, found)
    if not reports:
        raise VoicewrightError(
            "No recording has been checked by two people. Give out batches with an overlap "
            "(“voicewright assign”), and merge them back."
        )
    if as_json:
        content = {
            "pairs": [_described(report) for report in reports],
            "disagreements": [one._asdict() for one in unsettled],
        }
        print(json.dumps(content, ensure_ascii=False, indent=2))
        return reports
    for report in reports:
        _print(report)
    print_list(
        "To settle",
        (
            (
                f"{one.name} at {one.time_s:.3f} s",
                f"{one.first} and {one.second} "
                + (
                    "have different phones"
                    if one.shift_ms is None
                    else f"are {abs(one.shift_ms):.0f} ms apart"
                ),
            )
            for one in unsettled
        ),
    )
    return reports


def _described(report: Report) -> dict[str, Any]:
    described = asdict(report)
    del described["shifts_ms"]
    for row in described["types"]:
        row |= {f"within_{limit}ms": share for limit, share in row.pop("within").items()}
    overall = described["types"][0] if report.types else {}
    return {k: v for k, v in overall.items() if k not in {"level", "type", "count"}} | described


def _print(report: Report) -> None:
    print(f"{report.first} against {report.second}, {counted(report.recordings, 'recording')}")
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
