"""Measure what screen reader users ask for, beside eSpeak NG and Piper.

Voicewright and eSpeak NG are driven as Speech Dispatcher modules, and Piper in this process,
already loaded. The English voice is built from ARCTIC slt unless one is given.
"""

import argparse
import io
import json
import os
import re
import string
import subprocess
import tempfile
import threading
import time
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

import numpy as np
import soundfile

from benchmarks.speed import imported
from benchmarks.tools import _judge_python, data, report, voicewright
from support.needs import SHARED
from support.sound import SINK, sound_server
from support.speechd import Heard, ModuleClient, server, user_folders
from voicewright.workflow.players.messages import Style, Text
from voicewright.workflow.players.screen_engine import ScreenEngine
from voicewright.workflow.synthesis.voice_file import open_voice_file

PARTS = ("cpu", "latency", "loudspeaker", "coverage", "words")
TARGETS = {
    "ours_key_worst_ms": ("<=", 50),
    "ours_key_opening_silence_worst_ms": ("<=", 10),
    "ours_stop_worst_ms": ("<=", 50),
    "ours_silent_characters": ("<=", 0),
    "ours_skipped_words": ("<=", 0),
    "error_3x_ours_minus_espeak": ("<=", 0),
}
ESPEAK = [
    "/usr/lib/speech-dispatcher-modules/sd_espeak-ng",
    "/etc/speech-dispatcher/modules/espeak-ng.conf",
]
PIPER = "en/en_US/ljspeech/medium/en_US-ljspeech-medium.onnx"
KEYS = string.ascii_lowercase + string.digits
# These lists are model-written.
PHRASES = [
    "File menu", "OK button", "Cancel", "Documents folder",
    "check box not checked", "heading level 2", "link, Contact us", "Inbox, 14 unread",
    "Save as dialog", "table with 3 rows", "Firefox", "blank",
    "Volume 70 percent", "Search edit text", "page 4 of 12", "Thunderbird",
    "Close tab", "list end",
]  # fmt: skip
ODD_WORDS = [
    "Привет", "καλημέρα", "سلام", "नमस्ते", "你好", "こんにちは", "안녕", "ไทย",
    "שלום", "ሰላም", "naïve", "Łódź", "xkcd", "H2O", "½", "²",
    "€", "©", "§", "→", "≠", "∞", "√", "✓",
    "★", "😀", "👍🏽", "🇵🇰", "❤️", "🎉",
]  # fmt: skip
AUDIBLE = 0.01


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--voice", type=Path, help="an English voice file")
    parser.add_argument("--other", type=Path, help="a voice file that reads English as loanwords")
    parser.add_argument("--only", choices=PARTS, nargs="+", default=PARTS)
    options, figures = parser.parse_args(), {}
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as stack:
        work = Path(scratch)
        voice, piper = options.voice or built_voice(work), Piper()
        voicewright("say", voice, "Unpacked.", "-o", work / "first.wav")
        began = time.perf_counter()
        ours = stack.enter_context(ModuleClient.of_voices(voice))
        ours.say("Ready")
        figures["ours_start_s"] = time.perf_counter() - began
        espeak = stack.enter_context(ModuleClient(ESPEAK, stderr=subprocess.DEVNULL))
        espeak.set(language="en-US", volume=100, rate=0, pitch=0)
        espeak.say("<speak>Ready</speak>")
        engines = {"ours": ours, "espeak": espeak, "piper": piper}
        parts = {
            "cpu": partial(cpu_times, {"ours": voice, "other": options.other}, piper),
            "latency": partial(latency, engines, options.other),
            "loudspeaker": partial(at_the_loudspeaker, voice, work),
            "coverage": partial(coverage, engines),
            "words": partial(word_errors, ours, piper, work),
        }
        for name in options.only:
            figures |= parts[name]()
    report(figures, TARGETS)


def built_voice(work):
    imported(work / "project", 1000, {})
    voicewright("build", work / "project")
    voicewright("export-voice", work / "project", "-o", work / "voice.zip")
    return work / "voice.zip"


def sentences():
    lines = (data("arctic-slt") / "test" / "txt.done.data").read_text(encoding="utf-8")
    return dict(re.findall(r'\( (\S+) "(.*)"', lines))


class Piper:
    def __init__(self):
        os.environ["ORT_DISABLE_TELEMETRY"] = "1"
        from piper import PiperVoice, SynthesisConfig

        fetch = (
            "from huggingface_hub import hf_hub_download as get\n"
            f"for end in ('.json', ''): print(get('rhasspy/piper-voices', '{PIPER}' + end))"
        )
        model = subprocess.check_output([_judge_python(), "-c", fetch], text=True).splitlines()[-1]
        self._voice, self._config = PiperVoice.load(model), SynthesisConfig
        self.say("Ready")

    def say(self, text, kind="SPEAK", length=1.0):
        heard, began = Heard(sample_rate=self._voice.config.sample_rate), time.perf_counter()
        for chunk in self._voice.synthesize(text, self._config(length_scale=length)):
            heard.arrivals.append(time.perf_counter() - began)
            heard.pcm += chunk.audio_int16_bytes
        return heard


def spread(name, times_s):
    return {f"{name}_ms": 1000 * np.median(times_s), f"{name}_worst_ms": 1000 * max(times_s)}


def to_sound_s(heard):
    return heard.arrivals[0] + heard.opening_silence_s


def texts_to_time():
    return {"key": KEYS, "phrase": PHRASES, "sentence": list(sentences().values())[:30]}


def cpu_times(voices, piper):
    """The CPU time until the first samples, which other programs hardly change."""

    def cpu_s(work, *arguments):
        began = time.process_time()
        work(*arguments)
        return time.process_time() - began

    def first_samples(engine, text):
        return next(audio for audio in engine.speak([Text(text, style)], style) if audio.pcm)

    figures, speakers = {}, {"piper": piper.say}
    for name, path in voices.items():
        if path:
            engine = ScreenEngine([open_voice_file(path)])
            figures[f"{name}_load_cpu_s"] = cpu_s(engine.load_next)
            speakers[name] = partial(first_samples, engine)
    for name, speak in reversed(speakers.items()):
        for sort, texts in texts_to_time().items():
            style = Style(spelling=sort == "key")
            figures |= spread(f"{name}_{sort}_cpu", [cpu_s(speak, text) for text in texts])
    return figures


def latency(engines, other):
    """Each text is new to its engine. Time runs from the request to the first audible sample."""
    figures, long = {}, " ".join(sentences().values())
    for name, engine in engines.items():
        for sort, own in texts_to_time().items():
            heard = [engine.say(text, "CHAR" if sort == "key" else "SPEAK") for text in own]
            figures |= spread(f"{name}_{sort}", list(map(to_sound_s, heard)))
            if sort == "key":
                silences_s = [one.opening_silence_s for one in heard]
                figures |= spread(f"{name}_key_opening_silence", silences_s)
        if name != "piper":
            stops_s, keys_s = [], []
            for number, key in enumerate(KEYS[:20]):
                engine.say(long, interrupt="STOP", after_s=number / 4)
                stops_s.append(time.perf_counter() - engine.interrupted_at)
                keys_s.append(stops_s[-1] + to_sound_s(engine.say(key, "CHAR")))
            figures |= spread(f"{name}_stop", stops_s) | spread(f"{name}_stop_then_key", keys_s)
    if other:
        with ModuleClient.of_voices(other) as module:
            module.say("1")
            figures |= spread("other_phrase", [to_sound_s(module.say(text)) for text in PHRASES])
            figures |= spread("other_key", [to_sound_s(module.say(key, "CHAR")) for key in KEYS])
    return figures


@contextmanager
def audible_times():
    """Yield a list that gains the time of each 2 ms in which the loudspeaker sounds."""
    options = ["--rate=16000", "--channels=1", "--format=s16le", "--latency-msec=2"]
    recorder = subprocess.Popen(
        ["parec", "-d", f"{SINK}.monitor", *options], stdout=subprocess.PIPE
    )
    times = []

    def listen():
        while block := recorder.stdout.read(64):
            if np.abs(np.frombuffer(block, "<i2") / 32768).max() >= AUDIBLE:
                times.append(time.monotonic())

    threading.Thread(target=listen, daemon=True).start()
    try:
        yield times
    finally:
        recorder.terminate()
        recorder.wait()


def at_the_loudspeaker(voice, work):
    """Time the whole path: Debian's client and server, and PulseAudio with a null sink."""
    script = """
client.set_output_module(%r)
client.set_language("en-US")
speak("Ready")
until("end")
for key in "abcdefghijkl":
    time.sleep(0.9)
    show("key", time.monotonic())
    client.char(key)
client.set_data_mode("ssml")
for number in range(12):
    time.sleep(0.6)
    speak('<speak>All <mark name="m"/>' + "in all we were only nearly alone " * 9 + "</speak>")
    until("m")
    time.sleep(0.3 + number / 37)
    show("stop", time.monotonic())
    client.cancel()
time.sleep(0.5)
"""
    figures, home = {}, work / "home"
    with sound_server(), audible_times() as times:
        voicewright("speechd", "--install", voice, env=user_folders(home))
        with server(home) as run_client:
            for name, module in (("ours", "voicewright"), ("espeak", "espeak-ng")):
                asked, heard = run_client(script % module), np.array(times)
                keys_s = [heard[heard > at][0] - at for sort, at in asked if sort == "key"]
                stops_s = [heard[heard < at + 0.5][-1] - at for sort, at in asked if sort == "stop"]
                figures |= spread(f"{name}_heard_key", keys_s) | spread(
                    f"{name}_heard_stop", stops_s
                )
    return figures


def coverage(engines):
    """Count the characters, and the odd words, for which an engine makes no audible sound."""
    figures = {}
    for name, engine in engines.items():
        for sort, texts, kind in (
            ("silent_characters", KEYS + string.punctuation, "CHAR"),
            ("skipped_words", ODD_WORDS, "SPEAK"),
        ):
            peaks = [np.abs(engine.say(text, kind).samples).max(initial=0) for text in texts]
            figures[f"{name}_{sort}"] = sum(peak < AUDIBLE for peak in peaks)
    return figures


def espeak_clip(text, speed):
    command = ["espeak-ng", "-v", "en-us", "-s", str(round(175 * speed)), "--stdout", "--", text]
    return soundfile.read(io.BytesIO(subprocess.check_output(command)))


def words_a_minute(texts, clips):
    """The silence at the ends of each clip does not count."""
    spans = [(np.flatnonzero(np.abs(x) > 0.02 * np.abs(x).max()), rate) for x, rate in clips]
    seconds = sum((loud[-1] - loud[0]) / rate for loud, rate in spans)
    return 60 * len(" ".join(texts).split()) / seconds


def word_errors(ours, piper, work):
    """Bring the others to our words a minute, as nearly as their own speed controls can."""

    def our_clip(text, speed):
        ours.set(rate=int(np.ceil(50 * np.log2(speed))))
        return (heard := ours.say(text)).samples, heard.sample_rate

    def piper_clip(text, speed):
        return (heard := piper.say(text, length=1 / speed)).samples, heard.sample_rate

    figures, folders, lines = {}, [], sentences()
    texts = list(lines.values())
    for times in (1, 2, 3):
        for name, clip in (("ours", our_clip), ("espeak", espeak_clip), ("piper", piper_clip)):
            speed, trial = times, texts[: 8 if name == "piper" else None]
            if name != "ours":
                wanted = words_a_minute(trial, [our_clip(text, times) for text in trial])
                for _ in range(4):
                    speed *= wanted / words_a_minute(trial, [clip(text, speed) for text in trial])
            clips = [clip(text, speed) for text in texts]
            figures[f"wpm_{times}x_{name}"] = words_a_minute(texts, clips)
            folders.append(work / f"error_{times}x_{name}")
            folders[-1].mkdir()
            for stem, (samples, rate) in zip(lines, clips, strict=True):
                soundfile.write(folders[-1] / f"{stem}.wav", samples, rate)
    script, text = Path(__file__).with_name("judge_words.py"), data("arctic-slt/test/txt.done.data")
    command = [_judge_python(), "-P", script, SHARED / "tools", text, *folders]
    figures |= json.loads(subprocess.check_output(command))
    difference = figures["error_3x_ours"] - figures["error_3x_espeak"]
    return figures | {"error_3x_ours_minus_espeak": difference}


if __name__ == "__main__":
    main()
