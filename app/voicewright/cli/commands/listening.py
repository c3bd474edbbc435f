"""Listening tests."""

from pathlib import Path

from voicewright.project.project import Project


def print_results(project: Project, *, as_json: bool, csv: Path | None) -> None:
    raise NotImplementedError
