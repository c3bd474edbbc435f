"""The program's commands hang on `app`, and share these arguments."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer(
    help="Build a synthetic voice for your language. With no command, or only a project's folder, "
    "the studio opens.",
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def outside_projects(path: Path | None) -> Path | None:
    """Check an option that names what is to be written."""
    if path is not None:
        from voicewright.project.folder import check_output

        check_output(path)
    return path


Folder = Annotated[Path, typer.Argument(metavar="PROJECT", help="The project's folder.")]
Output = Annotated[
    Path,
    typer.Option("--output", "-o", callback=outside_projects, help="The file or folder to write."),
]
Encoding = Annotated[
    str | None, typer.Option(help="The code page of text that is not Unicode, such as cp1256.")
]
VoiceName = Annotated[str | None, typer.Option(help="A voice's name or number; else the newest.")]
BACKEND = typer.Option(help="For this run. Otherwise the Build page's choice, or builtin.")
