"""The Evaluate page's tasks for a `Worker`."""

from functools import partial
from pathlib import Path

from voicewright.evaluation.listening_tests.results import Results
from voicewright.project.listening_tests import StoredTest
from voicewright.project.project import Project
from voicewright.workflow.listening_tests.administer import export_page
from voicewright.workflow.listening_tests.request import DesignRequest
from voicewright.workflow.runtime.progress import Listener, Step, Tracker


def design_task(listener: Listener, folder: Path, request: DesignRequest) -> StoredTest:
    from voicewright.workflow.listening_tests.design import design_test

    with Project(folder) as project:
        return design_test(project, request, partial(Tracker([Step.SPEAK], listener), Step.SPEAK))


def page_task(
    listener: Listener, folder: Path, test: StoredTest, target: Path
) -> tuple[Path, list[str]]:
    with Project(folder) as project:
        return export_page(project, test, target), []


def results_task(listener: Listener, folder: Path, test: StoredTest) -> Results:
    from voicewright.workflow.listening_tests.report import results_of

    with Project(folder) as project:
        return results_of(project, test)


def report_task(
    listener: Listener, folder: Path, test: StoredTest, target: Path
) -> tuple[Path, list[str]]:
    from voicewright.workflow.listening_tests.report import write_report

    warnings: list[str] = []
    with Project(folder) as project:
        return write_report(project, test, target, warnings.append)[0], warnings
