"""Making an empty project."""

from pathlib import Path

from voicewright.project.project import Project


def create_project(folder: Path, language: str) -> None:
    """`language` is a shipped language's code, or the path of a pack."""
    Project.create(folder, language).close()
