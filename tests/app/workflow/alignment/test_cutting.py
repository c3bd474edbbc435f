"""Long recordings whose texts match only roughly, made from the sample's real speech."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.rough_text import aligned_sentences, join, score
from voicewright.formats.audio import write_wav
from voicewright.project.project import Project
from voicewright.workflow.alignment.text_tokens import read_long_text
from voicewright.workflow.corpus.recordings import correct_text, set_included
from voicewright.workflow.state.cuts_due import cuts_due
from voicewright.workflow.state.status import project_status
from voicewright_backends.builtin.matching.data import Boundary

RATE = 16000


@pytest.fixture(scope="module")
def sentences(built_folder):
    """Sentences that are unlike each other. Many of the sample's differ in only a word."""
    with Project(built_folder) as project:
        found = aligned_sentences(project, RATE).values()
    plain = (s for s in found if re.fullmatch(r"[\w ,']{25,}\.", s.text) and s.words[-1].end_s < 8)
    distinct = {one.text[:14]: one for one in plain if "pound" not in one.text}
    return list(distinct.values())[:36]


def import_long(cli, folder, tmp_path, samples, lines):
    write_wav(tmp_path / "in" / "long.wav", samples, RATE)
    (tmp_path / "in" / "long.txt").write_text("\n".join(lines), encoding="utf-8")
    cli("import", folder, tmp_path / "in")


def kept_clips(project):
    texts = {entry.name: entry.prompt.text for entry in project_status(project).usable}
    clips = (clip for some in project.origins.clips().values() for clip in some)
    return sorted((c.start_s, c.end_s, texts[c.name]) for c in clips if c.name in texts)


def test_a_build_cuts_what_matches_and_a_corrected_text_fills_the_gaps(
    sentences, empty, cli, tmp_path
):
    joined = join(sentences, RATE, 0, repeated=0.03)
    import_long(cli, empty, tmp_path, joined.samples, joined.lines)
    printed = cli("build", empty, "--draft").out
    unspoken = set(joined.lines) - {one.text for one in joined.spoken}
    assert unspoken and all(text[:30] in printed for text in unspoken) and "Heard: /" in printed
    assert "Nothing has changed" in cli("build", empty, "--draft").out
    with Project(empty) as project:
        before, status = kept_clips(project), project_status(project)
        right, wrong = score(joined, before)
        assert right > 0.85 and wrong == 0
        assert status.entries[0].prompt.take.path.read_bytes() == (
            (tmp_path / "in" / "long.wav").read_bytes()
        )
        assert not cuts_due(project, status)
        correct_text(project, "long", " ".join(one.text for one in joined.spoken))
    assert "Built" in cli("build", empty, "--draft").out
    with Project(empty) as project:
        after = kept_clips(project)
    unwritten = {one.text for one in joined.spoken if not one.is_written}
    assert set(before) < set(after) and unwritten <= {text for *_, text in after}
    assert score(joined, after)[1] == 0


def test_a_recording_with_another_text_is_set_aside_until_the_user_insists(
    built_folder, empty, cli, tmp_path
):
    with Project(built_folder) as project:
        found = [
            one for one in aligned_sentences(project, RATE).values() if one.words[-1].end_s > 1.5
        ]
    samples = np.concatenate([one.samples for one in found])[: 181 * RATE]
    backwards = [" ".join(word[::-1] for word in re.findall("[a-z]+", one.text)) for one in found]
    import_long(cli, empty, tmp_path, samples, backwards)
    assert "No part of it matches its text" in cli("build", empty, "--draft", status=1).err
    with Project(empty) as project:
        [entry] = project_status(project).entries
        set_included(project, entry, True)
        status = project_status(project)
        assert len(status.usable) == 1 and not cuts_due(project, status)


@pytest.mark.parametrize(("length_s", "is_due"), [(40, False), (130, True)])
def test_a_paragraph_among_many_sentences_is_left_to_the_aligner(
    sentences, built, cli, tmp_path, length_s, is_due
):
    import_long(cli, built, tmp_path, np.resize(sentences[0].samples, length_s * RATE), ["Hello."])
    with Project(built) as project:
        assert bool(cuts_due(project, project_status(project))) is is_due


def test_tokens_keep_abbreviations_and_numbers_whole_and_know_their_lines(english):
    text = read_long_text("Part one Mr. Lee paid $25, then left. 你 Yes", {9}, english)
    after = dict(zip(text.parts, (token.after for token in text.tokens), strict=True))
    assert after["one "] is Boundary.LINE and after["$25, "] is Boundary.PHRASE
    assert [part for part in after if after[part] is Boundary.SENTENCE] == ["left. "]


@settings(max_examples=60, deadline=None)
@given(
    st.lists(
        st.sampled_from("a I No. Dr. 12 1st — ? (go) “so,” é 中。文 % x-y".split()), max_size=12
    )
)
def test_the_tokens_of_any_text_join_to_that_text(english, words):
    text = read_long_text(" ".join(words), (), english)
    assert not text.tokens or "".join(text.parts) == " ".join(words)
    assert all(text.parts) and all(w.alternatives[0] for t in text.tokens for w in t.words)
