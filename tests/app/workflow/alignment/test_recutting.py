"""What cutting does to a person's work. The plans are given, so nothing has to be matched."""

import numpy as np
import pytest

from support.rough_text import Joined, Spoken, score
from voicewright.formats.audio import wav_bytes
from voicewright.formats.tiers import PHONES, Interval, Tier
from voicewright.project.corpus import TakeFacts
from voicewright.project.project import Project
from voicewright.project.review import Assignment, Review
from voicewright.workflow.alignment import cutting
from voicewright.workflow.alignment.cut_plans import CutPlan, Part
from voicewright.workflow.corpus.recordings import correct_text, set_included
from voicewright.workflow.state.cuts_due import cuts_due, recuts_due
from voicewright.workflow.state.status import project_status

RATE = 8000
LABELS = [Tier(PHONES, (Interval(0, 1, "ah"),))]


@pytest.fixture
def project(empty):
    with Project(empty) as project:
        yield project


def add(project, name, length_s, seed=0):
    samples = np.random.default_rng(seed).uniform(-0.1, 0.1, length_s * RATE)
    stored = project.corpus.store_audio(name, wav_bytes(samples, RATE), ".wav")
    prompt = project.corpus.put_prompt(name, "One. Two. Three.")
    return project.corpus.put_take(prompt, *stored, TakeFacts(RATE, length_s), choose=True)


def entry(project, name):
    return next(one for one in project_status(project).entries if one.name == name)


def plan(*texts):
    return CutPlan([Part(12 * n, 12 * n + 12, text) for n, text in enumerate(texts)])


def cut(project, name, *texts):
    return cutting.apply_plan(project, entry(project, name), plan(*texts))


def due(project, which=cuts_due):
    return [one.name for one in which(project, project_status(project))]


def used(project):
    return {one.name: one.prompt.text for one in project_status(project).usable}


def test_a_recording_that_a_person_has_labelled_or_is_labelling_is_not_cut(project):
    takes = [add(project, name, 40) for name in "abcde"]
    project.annotations.put(takes[0], "Corrector", LABELS, checked=True)
    project.annotations.put(takes[1], "Corrector", LABELS, checked=False)
    Review(project.database).put_assignment(Assignment(takes[2], "Corrector", "c", ""))
    Review(project.database).put_praat_file(takes[3], "")
    add(project, "f", 40)
    assert due(project) == ["e", "f"]


def test_a_recording_that_is_changed_during_the_matching_is_not_cut(project, monkeypatch):
    take = add(project, "story", 40)

    def label_meanwhile(*_):
        project.annotations.put(take, "Corrector", LABELS, checked=True)
        return {"story": plan("One.", "Two.")}

    monkeypatch.setattr(cutting, "plan_cuts", label_meanwhile)
    status = project_status(project)
    cutting.cut_recordings(project, status, status.entries, None)
    assert list(used(project)) == ["story"]


def test_a_build_that_stops_while_cutting_loses_nothing_and_cuts_the_rest_later(
    project, monkeypatch
):
    add(project, "first", 144)
    add(project, "second", 36)
    cut(project, "first", *["One."] * 12)
    before = used(project)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(cutting, "remember_tried", lambda *_: 1 / 0)
        cut(project, "second", "One.", "Two.")
    assert used(project) == before and due(project) == ["second"]
    assert cut(project, "second", "One.", "Two.") == ["second-001", "second-002"]
    assert not due(project)


def test_the_original_and_its_clips_change_places_and_the_choice_lasts(project):
    add(project, "story", 40)
    cut(project, "story", "One.", "Two.", "Three.")
    set_included(project, entry(project, "story-002"), False)
    clips = used(project)
    set_included(project, entry(project, "story"), True)
    correct_text(project, "story", "One. Two. Four.")
    assert list(used(project)) == ["story"] and not due(project)
    set_included(project, entry(project, "story"), False)
    assert used(project) == clips and list(clips) == ["story-001", "story-003"]
    set_included(project, entry(project, "story"), True)
    assert cut(project, "story", "One.", "Two.", "Three.") == [] and used(project) == clips


def test_a_corrected_text_reaches_the_clips_that_nobody_has_worked_on(project):
    add(project, "story", 40)
    cut(project, "story", "Won.", "Too.", "Tree.")
    correct_text(project, "story-001", "One!")
    labelled = entry(project, "story-002").prompt.take.id
    project.annotations.put(labelled, "Corrector", LABELS, checked=True)
    correct_text(project, "story", "One. Two. Three!")
    assert due(project) == due(project, recuts_due) == ["story"]
    assert cut(project, "story", "One.", "Two.", "Three!") == []
    assert list(used(project).values()) == ["One!", "Too.", "Three!"]
    add(project, "more", 40)
    assert due(project) == ["more"]


def test_the_clips_of_a_new_take_replace_those_of_the_old(project):
    add(project, "story", 40)
    cut(project, "story", "One.", "Two.")
    add(project, "story", 40, seed=1)
    assert due(project) == ["story"]
    assert cut(project, "story", "One.", "Two.") == list(used(project))


def test_a_text_that_was_not_found_is_tried_again_when_the_language_changes(project):
    add(project, "story", 40)
    cut(project, "story")
    assert not used(project) and not due(project)
    project.put_setting("language", "ur")
    assert due(project, recuts_due) == ["story"]


@pytest.mark.parametrize(
    ("clips", "right", "wrong"),
    [
        ([(0, 2, "A b."), (2, 4, "C d.")], 1, 0),
        ([(0, 1, "A"), (1, 2, "b.")], 0, 0),
        ([(0, 3, "A b."), (3, 4, "C d.")], 0, 1),
        ([(0, 3, "A b.")], 0, 1),
        ([(0, 1.7, "A b."), (2, 4, "C d.")], 0.5, 0.5),
        ([(0, 2, "A"), (2, 4, "C e.")], 0, 1),
    ],
)
def test_the_benchmark_counts_a_slipped_or_broken_word_as_wrong(clips, right, wrong):
    words = [Interval(n, n + 1, word) for n, word in enumerate("abcd")]
    spoken = [Spoken("A b.", words[:2], True), Spoken("C d.", words[2:], True)]
    assert score(Joined(None, [], spoken), clips) == (right, wrong)
