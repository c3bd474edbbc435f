"""The command line as data: every command with its arguments, options and choices.

Run as a script, it prints that as JSON. With the `app`, `backends` and `resources` folders of a
checkout of a213d6e on PYTHONPATH, it wrote tests/fixtures/commands-a213d6e.json.
"""

import json
from enum import Enum
from typing import Literal, get_args, get_origin, get_type_hints
from unittest.mock import patch

import typer

from voicewright.cli.main import run


def command_line():
    """Return the description of each command, by its words, such as "listening design"."""
    with patch.object(typer.Typer, "__call__", autospec=True) as call:
        run(["--help"])
    return dict(_commands(typer.main.get_command(call.call_args.args[0]), []))


def _commands(command, words):
    hints = get_type_hints(command.callback) if command.callback else {}
    described = {"arguments": [], "options": []}
    for parameter in command.params:
        facts = {
            "required": parameter.required,
            "repeats": parameter.multiple or parameter.nargs == -1,
            "choices": _choices(hints[parameter.name]),
        }
        if parameter.param_type_name == "argument":
            described["arguments"].append({"name": parameter.name} | facts)
        else:
            names = {"names": parameter.opts, "negations": parameter.secondary_opts}
            described["options"].append(names | {"is_flag": parameter.is_flag} | facts)
    if words:
        yield " ".join(words), described
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from _commands(subcommand, [*words, name])


def _choices(hint):
    """Typer's versions keep the choices in different places, so they are read from the type."""
    if isinstance(hint, type) and issubclass(hint, Enum):
        return [str(member.value) for member in hint]
    if get_origin(hint) is Literal:
        return list(map(str, get_args(hint)))
    return [choice for inner in get_args(hint) for choice in _choices(inner)]


if __name__ == "__main__":
    print(json.dumps(command_line(), indent=1))
