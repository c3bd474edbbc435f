"""The module as a real child process, and its engine."""

import subprocess
import sys

import numpy as np
import pytest
import pyworld
from hypothesis import example, given, settings
from hypothesis import strategies as st

from support.speechd import ModuleClient
from voicewright.workflow.players.messages import Silence, Style, Text, parse_ssml
from voicewright.workflow.players.screen_engine import Audio, ScreenEngine
from voicewright.workflow.players.screen_voice import ScreenVoice
from voicewright.workflow.players.speechd_bookmark import Bookmark
from voicewright.workflow.synthesis.speech import ProsodyControls
from voicewright.workflow.synthesis.synthesiser import Synthesiser
from voicewright.workflow.synthesis.voice_file import open_voice_file

SENTENCE = "Please enter the conference number"
USUAL = {
    "rate": 0, "pitch": 0, "volume": 100, "punctuation_mode": "none", "spelling_mode": "off",
    "cap_let_recogn": "none", "language": "en", "synthesis_voice": "NULL",
}  # fmt: skip


@pytest.fixture(scope="module")
def running(english_file, swahili_file, tmp_path_factory):
    log = tmp_path_factory.mktemp("module") / "log"
    with (
        log.open("wb") as file,
        ModuleClient.of_voices(english_file, swahili_file, stderr=file) as client,
    ):
        client.log = log
        yield client


@pytest.fixture
def module(running):
    running.set(**USUAL)
    yield running
    assert running.log.read_text() == ""


def said(module, text, kind="SPEAK", **changes):
    module.set(**USUAL | changes)
    heard = module.say(text, kind)
    assert heard.ending == "702 END"
    return heard


def median_f0(heard):
    f0, _ = pyworld.dio(heard.samples, heard.sample_rate)
    return np.median(f0[f0 > 0])


def test_rate_pitch_and_volume(module):
    usual = said(module, SENTENCE)
    assert said(module, SENTENCE, rate=50).duration_s == pytest.approx(
        usual.duration_s / 2, rel=0.1
    )
    assert said(module, SENTENCE, rate=-100).duration_s == pytest.approx(
        usual.duration_s * 2, rel=0.1
    )
    higher = median_f0(said(module, SENTENCE, pitch=75))
    assert higher / median_f0(usual) == pytest.approx(2**0.5, rel=0.05)
    assert np.allclose(said(module, SENTENCE, volume=0).samples, usual.samples / 2, atol=1e-4)
    assert said(module, SENTENCE, rate="x", pitch="9" * 5000).pcm == usual.pcm


def test_marks_come_at_their_words_and_do_not_change_the_speech(module, english_file):
    text = "Please enter 21 conference numbers"
    marked = "".join(f'<mark name="{word}"/>{word} ' for word in text.split())
    heard = said(module, f'<speak>{marked}<mark name="end"/></speak>')
    assert heard.pcm == said(module, text).pcm
    words = Synthesiser(open_voice_file(english_file)).say(text).words
    to_end_s = [words[-1].end_s - words[n].start_s for n in (1, 2, 4, 5)]
    names, times_s = zip(*heard.marks, strict=True)
    assert names == (*text.split(), "end") and times_s[0] == 0
    assert times_s[-1] - 0.08 - np.array(times_s[1:-1]) == pytest.approx(to_end_s, abs=0.002)


def test_keys_characters_spelling_and_punctuation(module):
    assert said(module, ".", "CHAR").pcm == said(module, "dot").pcm
    assert said(module, "space", "CHAR").pcm == said(module, "space").pcm
    assert said(module, "<", "CHAR").pcm == said(module, "less than").pcm
    assert said(module, "control_shift_x", "KEY").pcm == said(module, "control shift x").pcm
    assert said(module, "shift__", "KEY").pcm == said(module, "shift underscore").pcm
    assert said(module, "kp-*_F12", "KEY").pcm == said(module, "key pad star f twelve").pcm
    letters = [said(module, letter, "CHAR").pcm for letter in "ab"]
    assert said(module, "ab", spelling_mode="on").pcm == letters[0] + letters[1]
    assert said(module, "X", "CHAR", cap_let_recogn="spell").pcm == said(module, "capital x").pcm
    raised = median_f0(said(module, "A", "CHAR", cap_let_recogn="icon"))
    assert raised > 1.2 * median_f0(said(module, "A", "CHAR"))
    assert said(module, "(no", punctuation_mode="all").pcm == said(module, "left paren no").pcm


def test_no_key_opens_with_silence(module):
    for key in "abfkpst7,":
        assert said(module, key, "CHAR").opening_silence_s < 0.01, key


def test_voices_are_chosen_by_name_or_language(module):
    rows = [row[4:].split("\t") for row in module.ask("LIST VOICES")[:-1]]
    assert [row[1] for row in rows] == ["en", "sw-KE"]
    assert len(module.ask("LIST VOICES sw")) == 2
    assert module.ask("LIST VOICES fr") == ["304 CANT LIST VOICES"]
    english, swahili = said(module, "number").pcm, said(module, "number", language="sw").pcm
    assert english != swahili
    assert said(module, "number", synthesis_voice=rows[1][0]).pcm == swahili
    assert said(module, "number", language="fr").pcm == english
    assert said(module, 'number<voice xml:lang="sw">number</voice>').pcm == english + swahili


def test_stop_and_pause_end_a_long_text_and_the_next_is_whole(module):
    expected = said(module, SENTENCE).pcm
    long = "".join(f'{SENTENCE}.<mark name="__spd_{n}"/> ' for n in range(50_000))
    stopped = module.say(long, interrupt="STOP")
    assert stopped.ending == "703 STOP" and stopped.duration_s < 60
    paused = module.say(long, interrupt="PAUSE", after_s=5)
    assert paused.ending == "704 PAUSE"
    *between_s, last_s = np.diff([0, *(time_s for _, time_s in paused.server_marks)])
    assert max(between_s) < 0.15 and last_s == pytest.approx(0.25)
    module.send("STOP")
    assert module.say(SENTENCE).pcm == expected


@pytest.mark.parametrize(("end", "stray"), [("۔", ""), ("।", " speak "), ("።", "&lt;speak&gt;")])
def test_a_paused_text_resumes_where_the_server_has_no_marks(end, stray):
    def heard(bookmark, count):
        """Send 3 s of audio for each sentence, and pause after `count` of them."""
        [text] = (p for p in parse_ssml(bookmark.ssml, Style()) if p.text.strip())
        for offset, name in text.marks[:count]:
            bookmark.sent_bytes += 96_000 * bool(offset)
            bookmark.passes(name)
        return text.text.replace(end, "").split()

    text = '<prosody rate="fast">' + f"{end} ".join("abcdefg")
    first = Bookmark(f'<speak><mark name="__spd_0"/> {text}</speak>')
    assert heard(first, 5) == [*"abcdefg"]
    second = Bookmark(f"<speak>{stray}{text}</speak>", first.place())
    assert heard(second, 4) == [*"defg"] and '<prosody rate="fast">' in second.ssml
    assert heard(Bookmark(f"<speak>{stray * 2}{text}</speak>", second.place()), 0) == [*"efg"]
    assert heard(Bookmark(f"<speak>{text} h</speak>", second.place()), 0) == [*"abcdefgh"]


def test_a_pause_is_remembered_once(module):
    text = "".join(f'<mark name="{n}"/>{SENTENCE}। ' for n in range(5000))
    assert module.say(text, interrupt="PAUSE", after_s=10).ending == "704 PAUSE"
    resumed, again = (module.say(text, interrupt="STOP") for _ in range(2))
    assert int(resumed.marks[0][0]) > 0 and again.marks[0][0] == "0"


FRAGMENTS = [
    "<",
    ">",
    "&",
    "&#0;",
    "\n.\n",
    " ",
    ".",
    "</speak>",
    "<break/>",
    "$1,0",
    "3:",
    "\ud800",
]


@settings(max_examples=40, deadline=None)
@given(
    parts=st.lists(st.text(max_size=4) | st.sampled_from(FRAGMENTS), max_size=5),
    kind=st.sampled_from(["SPEAK", "SPEAK", "SPEAK", "CHAR", "KEY", "SOUND_ICON"]),
    language=st.sampled_from(["en", "sw"]),
    punctuation=st.sampled_from(["none", "all"]),
)
@example(["<s>" * 5000, "&#", "9" * 12, ";", " " * 100_000], "SPEAK", "en", "none")
@example(["q" * 90, "!" * 150, "\u0301" * 3], "SPEAK", "sw", "all")
def test_any_text_is_spoken_or_passed_over(running, parts, kind, language, punctuation):
    text = '<mark name="a"/>' * (kind == "SPEAK") + "".join(parts)
    heard = said(running, text, kind, rate=100, language=language, punctuation_mode=punctuation)
    assert kind != "SPEAK" or heard.marks[0][0] == "a"
    assert running.log.read_text() == ""


def test_ssml():
    ssml = (
        '<speak>a &lt; b<mark name="m"/><sub alias="c">d</sub><break time="2s"/>'
        '<prosody rate="200%" pitch="+12st">'
        '<say-as interpret-as="characters">e</say-as></prosody>f <g'
    )
    parts = [part for part in parse_ssml(ssml, Style()) if getattr(part, "text", True)]
    assert parts == [
        Text("a < bc", Style(), ((5, "m"),)),
        Silence(2),
        Text("e", Style(speed=2, pitch=2, spelling=True)),
        Text("f <g"),
    ]


def test_a_sentence_that_fails_is_passed_over_with_its_marks(old_voice_file, monkeypatch, capsys):
    def failing(self, part, speak=ScreenVoice._sentence):
        yield from speak(self, part) if "secret" not in part.text else [{}[part.text]]

    monkeypatch.setattr(ScreenVoice, "_sentence", failing)
    part = Text("A secret. Go on.", marks=((2, "a"), (10, "b")))
    events = list(ScreenEngine([open_voice_file(old_voice_file)]).speak([part], Style()))
    assert [event for event in events if not isinstance(event, Audio)] == ["a", "b"]
    assert any(event.pcm for event in events[events.index("b") + 1 :])
    log = capsys.readouterr().err
    assert "KeyError" in log and "A secret" not in log


def test_fast_speech_shortens_long_phones_most(old_voice_file):
    synthesiser = Synthesiser(open_voice_file(old_voice_file))
    usual, fast = (synthesiser.say(SENTENCE, prosody=ProsodyControls(speed)) for speed in (1, 3))
    assert fast.duration_s == pytest.approx(usual.duration_s / 3, abs=0.01)
    old, new = (np.array([p.end_s - p.start_s for p in s.phones[1:-1]]) for s in (usual, fast))
    is_long = old > np.median(old)
    assert (
        old[is_long].sum() / new[is_long].sum()
        > 3.2
        > 2.8
        > old[~is_long].sum() / new[~is_long].sum()
    )


def test_the_module_imports_no_studio_and_ends_with_its_input(old_voice_file, tmp_path):
    (bad := tmp_path / "bad.zip").write_text("no voice")
    code = (
        "import sys, pathlib\n"
        "from voicewright.cli.speechd_command import speechd\n"
        "speechd(list(map(pathlib.Path, sys.argv[1:])))\n"
        "assert not (x := {'numba', 'PySide6', 'voicewright.project'} & set(sys.modules)), x"
    )
    command = [sys.executable, "-c", code, bad, old_voice_file]
    done = subprocess.run(command, input=b"INIT\nX\nKEY\na\n.\n", capture_output=True, check=False)
    assert done.returncode == 0, done.stderr
    assert b"300 ERR" in done.stdout and b"\n705 AUDIO\n" in done.stdout
    assert done.stdout.endswith(b"\n702 END\n")
    assert b"bad.zip" in done.stderr


def test_a_damaged_file_is_explained(cli, tmp_path):
    (bad := tmp_path / "bad.zip").write_text("no voice")
    assert "bad.zip" in cli("speechd", bad, status=1).err
    cli("speechd", status=2)
