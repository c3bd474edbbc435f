"""Importing timed text: the clips, importing it again, and the way back to ELAN and Praat."""

import numpy as np
import pytest
import soundfile

from support.timed_text import STORY, TEXTS, eaf, interview, srt, textgrid, write, write_audio
from voicewright.formats.text import Decoder
from voicewright.formats.textgrid import read_textgrid
from voicewright.formats.tiers import Interval, Tier
from voicewright.formats.timed.eaf import read_eaf
from voicewright.project.annotations import AUTOMATIC
from voicewright.project.corpus import AlignmentOutcome
from voicewright.project.edits import Edit
from voicewright.project.project import Project
from voicewright.workflow.corpus.import_preview import corpus_preview
from voicewright.workflow.corpus.importing import ImportRequest, guess_request, import_recordings
from voicewright.workflow.corpus.recordings import correct_text, set_included
from voicewright.workflow.export.export import export_project
from voicewright.workflow.export.kinds import ExportKind
from voicewright.workflow.state.status import project_status


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project", "letters") as made:
        yield made


@pytest.fixture
def audio(tmp_path):
    return write_audio(tmp_path / "field" / "story.wav")


def run_import(project, audio, suffix, content, **choices):
    """Return the texts in use, which the preview must have shown."""
    write(audio.with_suffix(suffix), content)
    request = ImportRequest(audio, **choices)
    shown = corpus_preview(request, project.folder).rows
    report = import_recordings(project, request)
    assert report.added + report.unchanged == len(shown)
    in_use = {entry.name: entry.prompt.text for entry in project_status(project).usable}
    assert in_use.keys() <= dict(shown).keys()
    return in_use


def test_clips_hold_the_samples_of_their_annotations_and_the_original_stays_whole(project, audio):
    assert list(run_import(project, audio, ".srt", srt(STORY)).values()) == TEXTS
    (original, *clips), (samples, rate) = project_status(project).entries, soundfile.read(audio)
    assert original.prompt.take.path.read_bytes() == audio.read_bytes()
    assert project_status(project).cut == [original] and not project_status(project).set_aside
    for clip, (start_s, end_s, _) in zip(clips, STORY, strict=True):
        expected = samples[round(start_s * rate) : round(end_s * rate)]
        assert np.array_equal(clip.prompt.take.samples(), expected)


def test_edited_annotations_keep_their_clips_names_and_the_users_decisions(project, audio):
    run_import(project, audio, ".srt", srt(STORY[1:]))
    correct_text(project, "story-001", "Corrected here.")
    set_included(project, project_status(project).usable[1], included=False)
    edited = [STORY[0], (2.1, 4.25, TEXTS[1]), STORY[2]]
    in_use = run_import(project, audio, ".srt", srt(edited))
    assert in_use == {"story-001": "Corrected here.", "story-004": TEXTS[0]}
    assert run_import(project, audio, ".srt", srt(STORY)) == in_use | {"story-003": TEXTS[3]}


def test_choosing_another_speaker_replaces_the_first_and_can_be_undone(cli, project, audio):
    first = run_import(project, audio, ".eaf", interview())
    cli("import", project.folder, audio, "--speaker", "Ann")
    assert [entry.prompt.text for entry in project_status(project).usable] == ["Tell me."]
    assert run_import(project, audio, ".eaf", interview(), tier="tx@A") == first


def test_each_speaker_is_cut_from_their_own_channel(project, audio):
    samples, rate = soundfile.read(audio)
    is_first = np.arange(len(samples)) < 4 * rate
    channels = [samples * np.where(is_first, 1, 0.05), samples * np.where(is_first, 0.05, 0.8)]
    soundfile.write(audio, np.column_stack(channels), rate)
    content = eaf(("A", "A", STORY[:1]), ("B", "B", STORY[2:]))
    run_import(project, audio, ".eaf", content, speaker="B")
    peak = max(np.abs(e.prompt.take.samples()).max() for e in project_status(project).usable)
    assert peak == pytest.approx(0.8 * np.abs(samples).max(), abs=0.001)


def test_a_long_grid_with_phones_gives_each_clip_its_checked_part(project, tmp_path):
    audio, rows = write_audio(tmp_path / "long.wav", 40), [(1, 3, "Ab ba."), (35, 37, "Ba ab.")]
    phones = [(1, 2, "a"), (2, 3, "b"), (35, 36.5, "b"), (36.5, 37, "a")]
    run_import(
        project, audio, ".TextGrid", textgrid({"phones": phones, "tx": rows}, 40), checked=True
    )
    last = project_status(project).timed[-1]
    (tier,) = project.annotations.tiers(last.prompt.take.id, last.timing_layer.author)
    assert tier.intervals == ((0, 1.5, "b"), (1.5, 2, "a"))


def put_alignments(project):
    """Give each clip one phone, from 0.25 to 0.75 s."""
    for entry in project_status(project).usable:
        take, edges_s = entry.prompt.take.id, [0, 0.25, 0.75, entry.duration_s]
        intervals = tuple(map(Interval, edges_s, edges_s[1:], ["", "a", ""]))
        project.annotations.put(
            take, AUTOMATIC, [Tier("words", intervals), Tier("phones", intervals)]
        )
        project.corpus.put_outcome(take, AlignmentOutcome(entry.inputs))


def labelled(tiers):
    return {t.name: [tuple(i) for i in t.intervals if i.label] for t in tiers}


@pytest.mark.parametrize(
    ("suffix", "content"),
    [(".eaf", interview()), (".TextGrid", textgrid({"tx@A": STORY}))],
    ids=["eaf", "grid"],
)
def test_exports_hold_the_imported_tiers_and_the_alignments_in_the_originals_time(
    project, audio, tmp_path, suffix, content
):
    run_import(project, audio, suffix, content)
    trimmed = project_status(project).usable[1].prompt.take
    project.corpus.put_edit(trimmed.id, Edit(((0.5, 2.0),)))
    put_alignments(project)
    for kind in (ExportKind.EAF, ExportKind.TEXTGRIDS):
        export_project(project, kind, tmp_path / kind, print)
    source = audio.with_suffix(suffix)
    given = (
        read_eaf(source, Decoder()).tiers if suffix == ".eaf" else read_textgrid(source, Decoder())
    )
    assert [path.name for path in (tmp_path / "eaf").iterdir()] == ["story.eaf"]
    document = read_eaf(tmp_path / "eaf" / "story.eaf", Decoder())
    for tiers in (document.tiers, read_textgrid(tmp_path / "textgrids/story.TextGrid", Decoder())):
        assert labelled(given).items() <= labelled(tiers).items()
        assert labelled(tiers)["phones"][:2] == [(0.75, 1.25, "a"), (2.75, 3.25, "a")]
    clip = read_textgrid(tmp_path / "textgrids" / "story-002.TextGrid", Decoder())
    assert labelled(clip)["tx@A"] == [(0, 1.5, TEXTS[1])]


def test_a_recording_that_is_not_cut_keeps_its_tiers_and_comes_back_from_elan(project, tmp_path):
    audio = write_audio(tmp_path / "one.wav", 1)
    run_import(project, audio, ".TextGrid", textgrid({"Mary": [(0.1, 0.9, "A.")]}, 1))
    put_alignments(project)
    for kind in (ExportKind.EAF, ExportKind.TEXTGRIDS):
        export_project(project, kind, tmp_path / "out" / kind, print)
    grid = read_textgrid(tmp_path / "out" / "textgrids" / "one.TextGrid", Decoder())
    assert labelled(grid)["Mary"] == [(0.1, 0.9, "A.")]
    import_recordings(project, ImportRequest(audio, labels=tmp_path / "out" / "eaf", checked=True))
    (entry,) = project_status(project).timed
    tiers = project.annotations.tiers(entry.prompt.take.id, entry.timing_layer.author)
    assert entry.timing_layer.checked and labelled(tiers)["phones"] == [(0.25, 0.75, "a")]


@pytest.mark.parametrize(
    "dropped",
    [
        ["field"],
        ["field/story.wav"],
        ["field/story.srt"],
        ["field/story.wav", "field/story.srt"],
        ["field/story.wav", "texts/other name.srt"],
        ["field", "texts/other name.srt"],
    ],
)
def test_whatever_is_dropped_gives_the_same_import(audio, tmp_path, dropped):
    beside = not any("texts" in name for name in dropped)
    write(tmp_path / ("field/story.srt" if beside else "texts/other name.srt"), srt(STORY))
    preview = corpus_preview(guess_request([tmp_path / name for name in dropped]))
    assert [text for _, text in preview.rows] == TEXTS
