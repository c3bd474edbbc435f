"""Smoke tests that every installed copy must pass, run through its command line."""

import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import soundfile
import soxr
from pocketsphinx import Decoder

from places import plain_environment

AWKWARD = "میری آواز = é"
# The digits need each language's number words, and the code page needs to be guessed.
_TEXTS = {
    "ur": ("آج موسم بہت اچھا ہے اور 25 بچے باغ میں ہیں", "utf-16"),
    "ar": ("ذهب الولد إلى المدرسة في الصباح مع 3 من أصدقائه", "cp1256"),
    "hi": ("मेरे पास 25 किताबें हैं", "utf-8"),
    "ta": ("என்னிடம் 25 புத்தகங்கள் உள்ளன", "utf-8-sig"),
}
_SENTENCE = "please bring me the other number and then call my sister in the morning"


def require(condition: object, fault: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {fault}")


@dataclass(frozen=True)
class Copy:
    """An installed copy. `command` returns the command line that starts it with some environment
    variables set, and `folder` is its working folder as this process sees it."""

    command: Callable[..., list[str]]
    folder: Path

    @classmethod
    def of(cls, program: Path, folder: Path) -> Self:
        return cls(lambda **_: [str(program)], folder)

    def start(
        self, arguments: Sequence[str], variables: dict[str, str], **streams: Any
    ) -> subprocess.Popen[str]:
        return subprocess.Popen(
            [*self.command(**variables), *arguments],
            cwd=self.folder,
            env=plain_environment() | variables,
            stdin=subprocess.DEVNULL,
            encoding="utf-8",
            **streams,
        )

    def ask(self, *arguments: str, **variables: str) -> str:
        process = self.start(arguments, variables, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        printed, warnings = process.communicate()
        require(process.returncode == 0, f"voicewright {' '.join(arguments)}\n{printed}{warnings}")
        return printed

    def test_itself(self) -> None:
        report = self.ask(VOICEWRIGHT_SELF_TEST="1")
        require("modules load" in report, f"the self-test did not run, and this came: {report}")
        print(report, end="", flush=True)

    def read_languages(self) -> None:
        for code, (text, encoding) in _TEXTS.items():
            (self.folder / "text.txt").write_text(f"{text}\n", encoding=encoding)
            self.ask("new", f"{AWKWARD} {code}", "--language", code)
            answer = self.ask("phonetize", f"{AWKWARD} {code}", "text.txt", "--ipa")
            line, _, phones = answer.partition("\t")
            require(line == text and len(phones.split()) > 20, f"{code} was read as {answer}")
        print(f"It pronounces {', '.join(_TEXTS)}, in a folder called {AWKWARD}.", flush=True)

    def speak(self, project: str) -> str:
        """Synthesise a new sentence and report how many words PocketSphinx gets. Most must be."""
        (self.folder / "said.wav").unlink(missing_ok=True)
        self.ask("say", project, f"{_SENTENCE}.", "-o", "said.wav")
        samples, sample_rate = soundfile.read(self.folder / "said.wav", dtype="int16")
        decoder = Decoder(samprate=16000, loglevel="FATAL")
        decoder.start_utt()
        decoder.process_raw(soxr.resample(samples, sample_rate, 16000).tobytes(), full_utt=True)
        decoder.end_utt()
        recognised, words = decoder.hyp().hypstr if decoder.hyp() else "", _SENTENCE.split()
        count = sum(word in recognised.split() for word in words)
        require(count > len(words) / 2, f"“{_SENTENCE}” was heard as “{recognised}”")
        return f"{count} of {len(words)} words"
