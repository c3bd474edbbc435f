"""A script that was written for the release a213d6e still runs. The command line may only grow."""

import json
from pathlib import Path

import pytest

from support.command_line import command_line

FIXTURE = Path(__file__).parents[2] / "fixtures" / "commands-a213d6e.json"
RELEASED = json.loads(FIXTURE.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def commands():
    return command_line()


def assert_accepts_as_much(present, released, name):
    assert set(released["choices"]) <= set(present["choices"]), f"{name} lost a choice"
    assert released["choices"] or not present["choices"], f"{name} took any value"
    assert released["required"] or not present["required"], f"{name} was optional"
    assert present["repeats"] or not released["repeats"], f"{name} could be repeated"


@pytest.mark.parametrize("command", RELEASED)
def test_a_command_keeps_its_arguments_options_and_choices(commands, command):
    assert command in commands
    present, released = commands[command], RELEASED[command]

    # Arguments go by position, so their names are free to change.
    assert len(present["arguments"]) >= len(released["arguments"])
    for argument, old in zip(present["arguments"], released["arguments"], strict=False):
        assert_accepts_as_much(argument, old, old["name"])

    options = {name: option for option in present["options"] for name in option["names"]}
    for old in released["options"]:
        name = old["names"][0]
        assert name in options
        assert set(old["names"]) <= set(options[name]["names"])
        assert set(old["negations"]) <= set(options[name]["negations"])
        assert options[name]["is_flag"] == old["is_flag"], name
        assert_accepts_as_much(options[name], old, name)

    def required(described):
        return sum(one["required"] for one in described["arguments"] + described["options"])

    assert required(present) <= required(released)


@pytest.mark.parametrize("arguments", ["--version", "--help", "-h", "listening design -h"])
def test_the_flags_that_belong_to_no_command_remain(cli, arguments):
    assert "voicewright" in cli(*arguments.split()).out.lower()
