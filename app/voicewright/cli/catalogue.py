"""Every command, in the order and under the headings that `--help` shows."""

from typer.models import CommandInfo

from voicewright.cli.app import app
from voicewright.cli.commands import (  # noqa: F401 (importing a module registers its commands)
    aligning,
    building,
    cleaning,
    correcting,
    discovering,
    exporting,
    language,
    listening,
    projects,
    prompts,
    recovering,
    scoring,
    speaking,
    toolkits,
    training,
    voices,
)

__all__ = ["COMMAND_NAMES", "app"]

_HEADINGS = {
    "From recordings to speech": "demo new import build say status export",
    "Language": "lexicon phonetize pack syllabify transliterate",
    "Prompts and takes": "prompts coverage clean split",
    "Boundaries": "align doubts states assign merge score",
    "Voices": "train toolkits import-voice",
}
_HEADING_OF = {name: heading for heading, names in _HEADINGS.items() for name in names.split()}


def _name(command: CommandInfo) -> str:
    return command.name or getattr(command.callback, "__name__", "").replace("_", "-")


_HEADING_OF |= {n: "More" for n in map(_name, app.registered_commands) if n not in _HEADING_OF}
COMMAND_NAMES = [*_HEADING_OF, *(group.name or "" for group in app.registered_groups)]
app.registered_commands.sort(key=lambda command: COMMAND_NAMES.index(_name(command)))
for _command in app.registered_commands:
    _command.rich_help_panel = _HEADING_OF[_name(_command)]
