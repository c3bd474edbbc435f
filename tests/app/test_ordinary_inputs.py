"""Ordinary inputs that break other tools. `COVERED` names the tests of each, and those that belong
nowhere else are here."""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtGui import QFont

from support.format_1 import unpacked
from support.needs import ROOT
from support.reading import front_end, phones
from voicewright.formats.audio import write_wav
from voicewright.gui.shared.text_pixmaps import TextPixmaps
from voicewright.language.utterance import Tone
from voicewright.project.project import Project
from voicewright.workflow.alignment import align
from voicewright.workflow.editing.worklist import worst_first
from voicewright.workflow.runtime.progress import ALIGNING, Tracker
from voicewright.workflow.state.status import project_status
from voicewright.workflow.tasks.language import guesses_task

COVERED = {
    "Audio of any depth, rate and format in one folder, and stereo": [
        "test_mixed_formats_are_kept_exactly",
        "test_stereo_uses_the_speech_and_not_the_louder_hum",
    ],
    "A file replaced after a failed run": [
        "test_a_replaced_file_is_seen_and_a_broken_one_displaces_nothing",
    ],
    # These take the fixtures `empty` and `folder`, whose paths have all of them.
    "Spaces, =, accents or Urdu in a path or a name, with every backend": [
        "test_mixed_formats_are_kept_exactly",
        "test_a_phones_project_with_awkward_names_and_checked_times",
        "test_the_button_aligns_with_htk_and_trains_with_hts",
        "test_a_voice_speaks_as_it_did",
    ],
    "A 20-minute recording with its whole text": [
        "test_twenty_minutes_are_aligned_in_bounded_memory_and_offered_as_sentences",
        "test_a_long_recording_alone_is_aligned_and_cut_at_its_sentences",
    ],
    "No silence at either end; a file of pure silence": [
        "test_a_deep_voice_at_8_khz_with_no_silence_at_the_ends",
        "test_each_fault_is_listed_and_the_rest_is_imported",
    ],
    "Words not in the lexicon; an opening apostrophe; an unsorted lexicon": [
        "test_unknown_words_are_guessed_marked_and_listed_by_frequency",
    ],
    "A phone that the lexicon has and the recordings lack": [
        "test_a_phone_that_was_never_recorded_is_borrowed_and_reported",
    ],
    "Text that does not match its recording": [
        "test_a_wrong_text_is_the_most_doubtful_and_is_kept_out",
    ],
    "Audio without text, text without audio, the same name twice": [
        "test_each_fault_is_listed_and_the_rest_is_imported",
    ],
    "A TextGrid with extra tiers or point tiers": [
        "test_a_persons_textgrid_goes_out_whole_after_alignment",
        "test_awkward_tiers_come_back_whole_from_real_praat",
    ],
    "UTF-16, a byte-order mark, Windows-1256, CRLF, a title row, semicolons": [
        "test_every_way_to_save_a_list_gives_the_clean_files_result",
        "test_a_code_page_is_guessed_and_shown_with_its_rivals",
    ],
    "Look-alike letters, presentation forms, invisible signs, nukta, chillus, native digits": [
        "test_any_typing_of_a_word_gives_the_standard_spellings_phones",
        "test_spelling_variants",
    ],
    "؟ ۔ । ،": ["test_each_scripts_marks_ask_end_and_pause"],
    "A weak final fricative and automatic trimming": ["test_a_weak_final_fricative_is_never_cut"],
    "A bad prompt in mid-session; the last prompt": [
        "test_takes_match_what_was_said_and_go_into_a_voice",
    ],
    "A right-to-left sentence in a tier": ["test_a_right_to_left_label_begins_at_the_right"],
}

# As the editor does it, with the project's models. In a process of its own, to measure its memory.
ALIGN_THE_LONG_ONE = """
import pathlib, sys
from voicewright.project.project import Project
from voicewright.workflow.tasks.edit import reword_task
from voicewright.workflow.state.status import project_status

with Project(pathlib.Path(sys.argv[1])) as project:
    entry = next(entry for entry in project_status(project).entries if entry.name == "long")
    tiers = reword_task(None, project.folder, entry, (), entry.prompt.text)
    project.annotations.put(entry.prompt.take.id, "me", tiers)
print(pathlib.Path("/proc/self/status").read_text(encoding="utf-8"))
"""


def test_every_named_test_exists():
    sources = (
        path.read_text(encoding="utf-8") for path in Path(__file__).parent.rglob("test_*.py")
    )
    defined = {name for source in sources for name in re.findall(r"(?m)^def (test_\w+)", source)}
    assert {name for names in COVERED.values() for name in names} - defined == set()


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak of memory as Linux gives it")
def test_twenty_minutes_are_aligned_in_bounded_memory_and_offered_as_sentences(
    cli, built, tmp_path
):
    with Project(built) as project:
        entries = [
            e
            for e in project_status(project).timed
            if re.fullmatch(r"[\w ,']{20,}\.", e.prompt.text)
        ]
    sounds = [np.pad(entry.prompt.take.samples(), 4000) for entry in entries]
    rounds = -(-20 * 60 * 16000 // sum(map(len, sounds)))
    write_wav(tmp_path / "in" / "long.wav", np.concatenate(sounds * rounds), 16000)
    texts = [entry.prompt.text for entry in entries] * rounds
    (tmp_path / "in" / "long.txt").write_text(" ".join(texts), encoding="utf-8")
    cli("import", built, tmp_path / "in")
    command = [sys.executable, "-c", ALIGN_THE_LONG_ONE, built]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=True)
    # A table of every state at every frame would take 5 GB at a byte each.
    assert int(re.search(r"VmHWM:\s*(\d+) kB", printed.stdout)[1]) < 2_000_000
    offered = re.findall(r"–([\d.]+) s: (.*)", cli("split", built, "long", "--dry-run").out)
    assert [text for _, text in offered] == texts
    ends_s = np.cumsum([len(sound) for sound in sounds * rounds]) / 16000
    assert np.abs([float(end_s) for end_s, _ in offered] - ends_s).max() < 0.5


def test_unknown_words_are_guessed_marked_and_listed_by_frequency(cli, empty, tmp_path):
    (tmp_path / "words.txt").write_text("zorp z ao1 r p\n'nuff n ah1 f\nabba aa1 b ax\n", "utf-8")
    cli("lexicon", empty, tmp_path / "words.txt")
    known = "we all saw the old man by the door " * 11
    texts = [f"{known} zorp flurbish", "'Nuff blicket abba", "blicket, 'tis Blicket"]
    with Project(empty) as project:
        for number, text in enumerate(texts):
            project.corpus.put_prompt(str(number), text)
    rows = guesses_task(None, empty).rows
    assert [(row.text, row.count, row.source) for row in rows] == [
        ("blicket", 3, "guess"),
        ("flurbish", 1, "guess"),
    ]
    (tmp_path / "text.txt").write_text(texts[1], encoding="utf-8")
    printed = cli("phonetize", empty, tmp_path / "text.txt")
    assert re.search(r"\tn ah f b l ih k \w+ t aa b ax$", printed.out) and "a guess" in printed.err


def test_a_phone_that_was_never_recorded_is_borrowed_and_reported(cli, tmp_path):
    folder = unpacked(tmp_path)
    with Project(folder) as project:
        assert "zh" not in project.lexicon().to_text().split()
    assert re.search(r"\n  zh: borrowed from (z|sh|jh)\n", cli("status", folder).out)
    cli("say", folder, "--phones", "m eh zh er", "-o", tmp_path / "a.wav")


def test_a_wrong_text_is_the_most_doubtful_and_is_kept_out(cli, built):
    with Project(built) as project:
        before = {entry.name for entry in project_status(project).set_aside}
        entry = next(e for e in project_status(project).timed if 2.5 < e.duration_s < 3.5)
        project.corpus.put_prompt(entry.name, "Nobody really enjoys washing dirty dishes.")
        align.update_alignment(project, Tracker(ALIGNING, None))
        found = project_status(project)
        doubted = [e.name for e, _ in worst_first(project, found) if e.name not in before]
    assert doubted[0] == entry.name and entry.name not in {e.name for e in found.timed}
    reasons = {
        x["name"]: x["reason"] for x in json.loads(cli("status", built, "--json").out)["set_aside"]
    }
    assert "does not seem to say its text" in reasons[entry.name]


@pytest.mark.parametrize(
    ("code", "typed", "standard"),
    [
        ("ur", "يه كتاب", "یہ کتاب"),
        ("ur", "ﮐﺘﺎﺏ", "کتاب"),
        ("ur", "\u200fکتـــاب\u200c ک\u200dام\u202c", "کتاب کام"),
        ("ur", "۱۲ ١٢", "12 12"),
        ("ar", "ﻛَﺘَﺐَ", "كَتَبَ"),
        ("hi", "\u095bरा १२", "ज\u093cरा 12"),
        ("ml", "അവന്\u200d", "അവൻ"),
    ],
)
def test_any_typing_of_a_word_gives_the_standard_spellings_phones(code, typed, standard):
    assert phones(code, typed) == phones(code, standard) != ""


@pytest.mark.parametrize(("code", "text"), [("ur", "ہاں، ٹھیک۔ اچھا؟"), ("hi", "हाँ, ठीक। अच्छा?")])
def test_each_scripts_marks_ask_end_and_pause(code, text):
    reading = front_end(code).read(text)
    assert [word.tone for word in reading.words] == [Tone.GOING_ON, Tone.FALL, Tone.RISE]
    assert [len(sentence.words) for sentence in front_end(code).sentences(reading)] == [2, 1]


def test_a_right_to_left_label_begins_at_the_right(qapp):
    """Even if its first word is in Latin letters. A block's ink tells where each word went."""
    font = QFont(qapp.font().family(), 20)
    image = TextPixmaps(font, font, 1).pixmap("I█ کتاب پڑھنا سیکھنا", "black", 60).toImage()
    ink = [sum(image.pixelColor(x, y).alpha() for y in range(60)) for x in range(image.width())]
    assert np.argmax(np.convolve(ink, np.ones(10), "same")) > 0.75 * image.width()
