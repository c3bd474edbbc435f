"""Projects of the release a213d6e, which misread some of their texts: fixtures/make_readings.py."""

import json
import shutil
from pathlib import Path

import pytest

from voicewright.cli.main import run
from voicewright.project.project import Project
from voicewright.workflow.state.front_end import front_end_of
from voicewright.workflow.state.status import PromptState, project_status

FIXTURE = Path(__file__).parents[2] / "fixtures" / "readings-a213d6e.zip"


@pytest.fixture(params=["letters", "table"])
def folder(request, tmp_path):
    shutil.unpack_archive(FIXTURE, tmp_path)
    return tmp_path / request.param


def released(folder):
    return json.loads(folder.with_suffix(".json").read_text(encoding="utf-8"))


def out_of_date(project):
    entries = project_status(project).entries
    return {e.name for e in entries if e.prompt.outcome.inputs != e.inputs}


def test_only_the_recordings_that_are_read_differently_are_out_of_date(folder):
    before = released(folder)["phones"]
    with Project(folder) as project:
        read = front_end_of(project).read
        now = {
            p.name: [[s.phone for s in word.pronunciations[0]] for word in read(p.text).words]
            for p in project.corpus.prompts()
        }
        # The question mark changes no word, but adds a pause.
        changed = {name for name in now if now[name] != before[name]} | {"changed-question"}
        assert out_of_date(project) == changed == {n for n in now if n.startswith("changed")}


def test_aligning_again_keeps_the_labels_that_a_person_checked(folder):
    assert run(["align", str(folder)]) == 0
    with Project(folder) as project:
        assert not out_of_date(project)
        entry = next(e for e in project_status(project).entries if e.name == "changed-checked")
        tiers = project.annotations.tiers(entry.prompt.take.id, "corrector")
    assert entry.state is PromptState.CHECKED
    stored = {tier.name: [list(interval) for interval in tier.intervals] for tier in tiers}
    assert stored == released(folder)["checked"]
