"""Listening tests: designing one, distributing it, and reporting the results."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer
from rich.cells import cell_len, set_cell_size

from voicewright.cli.app import Encoding, Folder, Output, app
from voicewright.cli.output import plural, print_json, progress_bar, warn
from voicewright.errors import FileError, VoicewrightError
from voicewright.evaluation.listening_tests.answer_files import printable
from voicewright.evaluation.listening_tests.design import Design, Material, QuestionKind
from voicewright.evaluation.listening_tests.report import scores_csv
from voicewright.evaluation.listening_tests.results import GroupBy, Results
from voicewright.evaluation.listening_tests.tables import Table, Tables, comparisons_of, scores_of
from voicewright.evaluation.listening_tests.wording import WordingError, default_wording
from voicewright.formats.text import Decoder
from voicewright.project.listening_tests import ListeningTests
from voicewright.project.project import Project
from voicewright.prompts.templates import TemplateError
from voicewright.workflow.listening_tests import administer
from voicewright.workflow.listening_tests.materials import default_frames
from voicewright.workflow.listening_tests.request import TEMPLATES, WORDING, DesignRequest
from voicewright.workflow.runtime.output_files import write_output
from voicewright.workflow.tasks import evaluate as tasks

commands = typer.Typer(help="Design, distribute and report listening tests.", no_args_is_help=True)
app.add_typer(commands, name="listening", rich_help_panel="Scores and listening tests")

TestName = Annotated[str | None, typer.Option("--test", help="A test's name. Default: newest.")]
_MISHEARD_SHOWN = 15


@commands.command()
def design(
    folder: Folder,
    ask: Annotated[
        list[QuestionKind] | None,
        typer.Option(help="A kind of question; repeat for more. Default: naturalness."),
    ] = None,
    voice: Annotated[
        list[str] | None, typer.Option(help="A voice; repeat for more. Default: the newest.")
    ] = None,
    natural: Annotated[bool, typer.Option(help="Have the speaker's takes rated too.")] = True,
    rate: Annotated[
        list[Material] | None,
        typer.Option(help="The material to rate and compare; repeat for more. Default: read."),
    ] = None,
    name: Annotated[str, typer.Option(help="The test's name, which listeners never see.")] = "",
    sentences: Annotated[
        int, typer.Option(min=1, max=500, help="How many sentences of each material.")
    ] = DesignRequest.sentences,
    words: Annotated[
        int, typer.Option(min=1, max=2000, help="How many words.")
    ] = DesignRequest.words,
    repeats: Annotated[
        int, typer.Option(min=0, max=50, help="The % of questions that are asked twice.")
    ] = round(100 * DesignRequest.repeats),
    read_text: Annotated[Path | None, typer.Option(help="Your own sentences.")] = None,
    mixed_text: Annotated[Path | None, typer.Option(help="Mixed-language sentences.")] = None,
    word_list: Annotated[Path | None, typer.Option(help="Words, or text to choose from.")] = None,
    templates: Annotated[Path | None, typer.Option(help="For unpredictable sentences.")] = None,
    wording: Annotated[Path | None, typer.Option(help="The text that listeners see.")] = None,
    seed: Annotated[int | None, typer.Option(help="A random seed, to repeat a choice.")] = None,
    encoding: Encoding = None,
) -> None:
    """Choose a test's material, synthesise it with each voice, and store it in the project."""
    decoder, kinds = Decoder(encoding, warn), tuple(ask or DesignRequest.kinds)
    files = {Material.READ: read_text, Material.MIXED: mixed_text, Material.WORDS: word_list}
    request = DesignRequest(
        name=name,
        voices=tuple(voice or ()),
        natural=natural,
        kinds=kinds,
        rated=tuple(rate or [Material.READ, *[Material.MIXED] * bool(mixed_text)]),
        sentences=sentences,
        words=words,
        repeats=repeats / 100,
        lists=tuple((material, path) for material, path in files.items() if path),
        templates=_read_optional(templates, decoder),
        wording=_read_optional(wording, decoder),
        encoding=encoding,
        seed=seed,
    )
    used = {material for kind in kinds for material in request.materials(kind)}
    for material, path in (files | {Material.UNPREDICTABLE: templates}).items():
        if path and material not in used:
            raise typer.BadParameter(f"No question would use {path}. Add “--rate {material}”.")
    try:
        with progress_bar() as listener:
            test = tasks.design_task(listener, folder, request)
    except (TemplateError, WordingError) as error:
        if source := templates if isinstance(error, TemplateError) else wording:
            raise FileError(source, error.problem, error.line) from error
        raise
    with Project(folder) as project:
        test_design = administer.design_of(project, test)
    for note in test_design.notes:
        warn(note)
    print(f"{test.name}: {_summary(test_design)}")


@commands.command("list")
def list_tests(
    folder: Folder,
    items: Annotated[bool, typer.Option("--items", help="Also print what is said.")] = False,
) -> None:
    """List the project's tests."""
    with Project(folder) as project:
        tests = ListeningTests(project)
        for test in tests.all():
            design, listeners = administer.design_of(project, test), tests.listener_count(test)
            print(f"{test.name}: {_summary(design)} {plural(listeners, 'listener')} so far.")
            for item in design.items if items else ():
                print(f"  {item.material}\t{item.text}")


@commands.command("export")
def export_page(folder: Folder, output: Output, test: TestName = None) -> None:
    """Write the test as one web page for listeners, in a folder. It works offline."""
    with Project(folder) as project:
        path = administer.export_page(project, ListeningTests(project).find(test), output)
    print(f"Wrote {path} ({path.stat().st_size / 1e6:.1f} MB). Number your listeners from 1.")


@commands.command()
def merge(
    folder: Folder,
    files: Annotated[list[Path], typer.Argument(help="Returned files, or folders of them.")],
) -> None:
    """Import the answer files that listeners sent back. Each is matched to its test."""
    refused = 0
    with Project(folder) as project:
        for merged in administer.merge_files(project, files):
            if merged.outcome is administer.MergeOutcome.REFUSED:
                refused += 1
                print(merged.message, file=sys.stderr)
            else:
                print(merged.message)
            if merged.caution:
                warn(merged.caution)
    if refused:
        raise VoicewrightError(f"{plural(refused, 'file')} could not be merged. Any others were.")


@commands.command()
def report(folder: Folder, output: Output, test: TestName = None) -> None:
    """Write a folder with the results as an HTML page and as CSV tables."""
    from voicewright.workflow.listening_tests.report import write_report

    with Project(folder) as project:
        print(*write_report(project, ListeningTests(project).find(test), output, warn), sep="\n")


@commands.command()
def listener(
    folder: Folder,
    name: Annotated[str, typer.Argument(help="The listener's name in the results.")],
    group: Annotated[str | None, typer.Option(help="Put them in this group.")] = None,
    count: Annotated[
        bool | None, typer.Option("--count/--leave-out", help="Whether their answers count.")
    ] = None,
    test: TestName = None,
) -> None:
    """Change a listener's group, or leave them out. Their answers are kept."""
    if group is None and count is None:
        raise typer.BadParameter("Give --group, --count or --leave-out.")
    with Project(folder) as project:
        tests = ListeningTests(project)
        group = group and printable(group)
        tests.update_listener(tests.find(test), printable(name), group=group, counted=count)


@commands.command()
def delete(folder: Folder, test: Annotated[str, typer.Argument(help="The test's name.")]) -> None:
    """Delete a test with its clips and its answers."""
    with Project(folder) as project:
        tests = ListeningTests(project)
        tests.delete(tests.find(test))


@commands.command("templates")
def print_templates(folder: Folder) -> None:
    """Print the templates for unpredictable sentences, to edit and give to “design”."""
    with Project(folder) as project:
        print((project.setting(TEMPLATES) or default_frames(project)).rstrip())


@commands.command("wording")
def print_wording(folder: Folder) -> None:
    """Print the text that listeners see, to translate and give to “design”."""
    with Project(folder) as project:
        print((project.setting(WORDING) or default_wording(project.setting("language"))).rstrip())


def print_results(project: Project, *, as_json: bool, csv: Path | None) -> None:
    from voicewright.workflow.listening_tests.report import results_of

    tests = ListeningTests(project)
    tests.find()  # Raises an explanation if the project has no test.
    all_results = [results_of(project, test) for test in tests.all()]
    if as_json:
        listed = [{k: v for k, v in asdict(one).items() if k != "answers"} for one in all_results]
        print_json({"tests": listed})
    else:
        for results in all_results:
            _print_test(results)
    if csv is not None:
        write_output(csv, scores_csv(all_results))


def _read_optional(path: Path | None, decoder: Decoder) -> str:
    if path and not (text := decoder.read(path)).strip():
        raise FileError(path, "The file is empty. Fill it in, or leave its option out.")
    return text if path else ""


def _summary(design: Design) -> str:
    kinds, systems = ", ".join(design.kinds), ", ".join(design.systems)
    return f"{kinds} of {systems}; {plural(design.length, 'question')}, about {design.minutes} min."


def _print_test(results: Results) -> None:
    tables = Tables()
    print(f"{results.name}: {', '.join(results.systems)}", *results.notes, sep="\n")
    if not results.scores:
        print("There are no answers to count yet.")
    for part in results.parts:
        print(f"\n{tables.part(*part)}")
        for by in (GroupBy.SYSTEM, GroupBy.GROUP):
            if scores := scores_of(results, part, by):
                _print_table(tables.scores(scores))
        _print_table(tables.comparisons(comparisons_of(results, part)))
    if results.misheard:
        headings, rows = tables.misheard(results)
        print(f"\nMisheard words ({len(rows[:_MISHEARD_SHOWN])} of {len(rows)})")
        _print_table(Table(headings, rows[:_MISHEARD_SHOWN]))
    if results.listeners:
        print("\nListeners")
        _print_table(tables.listeners(results))
    print()


def _print_table(table: Table) -> None:
    lines = [table.headings, *table.rows] if table.rows else []
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print(" ", "  ".join(map(set_cell_size, line, widths)).rstrip())
