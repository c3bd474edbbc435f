"""The shortcuts that make a survey quick must not change what it finds."""

import pytest

from support.editing import tone_project
from voicewright.project.corpus import TakeUse
from voicewright.project.project import Project
from voicewright.workflow.editing.document import Document
from voicewright.workflow.runtime import text_cache
from voicewright.workflow.state.aligner_states import set_states
from voicewright.workflow.state.status import project_status


def test_a_survey_from_an_earlier_one_sees_every_change(tmp_path):
    tone_project(tmp_path, checked=0, unchecked=3)
    with Project(tmp_path / "project") as project:
        found = project_status(project)
        first = found.entries[0]
        assert project_status(project, found).entries[0] is first
        for change in (
            lambda: project.corpus.put_prompt(first.name, "mama"),
            lambda: Document(project, project_status(project).entries[0], "x").change(checked=True),
            lambda: project.put_pronunciations([("mama", "m a m a")]),
            lambda: set_states(project, {"a": 2}),
            lambda: project.corpus.put_use(first.prompt.take.id, TakeUse.NEVER),
        ):
            change()
            earlier, found = found, project_status(project, found)
            with Project(project.folder) as anew:
                assert earlier.entries != found.entries == project_status(anew).entries
        first.prompt.take.path.unlink()
        assert project.corpus.without_audio() == [first.name]


@pytest.mark.parametrize(
    ("basis", "damage", "asked_again"),
    [("a", None, 0), ("b", None, 600), ("a", "[1]", 600), ("a", "{", 600)],
)
def test_answers_outlive_the_process_while_their_basis_holds(
    tmp_path, monkeypatch, basis, damage, asked_again
):
    texts, asked = [f"متن {number}" for number in range(600)], []

    def find(text):
        asked.append(text)
        return text[::-1]

    with Project.create(tmp_path, "letters") as project:
        list(map(text_cache.cached_by_text(project, "reversed", "a", find), texts))
        text_cache.save_text_caches(project)
        monkeypatch.setattr(text_cache, "_loaded", {})
        if damage:
            (project.cache / "reversed.json").write_text(damage, encoding="utf-8")
        answers = list(map(text_cache.cached_by_text(project, "reversed", basis, find), texts))
    assert answers == [text[::-1] for text in texts] and len(asked) == 600 + asked_again
