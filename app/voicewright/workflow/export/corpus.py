"""The usable recordings with their text, laid out for Piper, Festvox or the Montreal aligner."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
import soxr

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.audio import wav_bytes
from voicewright.formats.files import distinct_stems, read_bytes
from voicewright.formats.labels import festival_text
from voicewright.formats.layouts import FESTVOX, LJSPEECH, festvox_text, ljspeech_text, plain_name
from voicewright.language.front_end import FrontEnd
from voicewright.language.phoneset import UnknownPhoneError
from voicewright.language.scripts.buckwalter import as_arabic, is_buckwalter
from voicewright.project.project import Project
from voicewright.prompts.sentences import spelled_out
from voicewright.workflow.export.labels import named_phones
from voicewright.workflow.runtime.output_files import OutputFolder
from voicewright.workflow.runtime.progress import Listener, Step, Tracker
from voicewright.workflow.runtime.workspace import recording_of
from voicewright.workflow.state.front_end import front_end_of
from voicewright.workflow.state.status import PromptStatus, project_status
from voicewright_backends.corpus import common_rate

_CREDITS = "CREDITS.txt"
_HIGHEST_RATE = 48000
_LONGEST_USUAL_S = 30


class CorpusExport:
    """Writes the corpus in one tool's layout. Each layout's method returns the recording count.

    The audio is cleaned up as for training, and written as 16-bit mono at one sample `rate`.
    """

    def __init__(
        self,
        project: Project,
        output: OutputFolder,
        warn: Callable[[str], None],
        listener: Listener | None = None,
        rate: int | None = None,
    ) -> None:
        self._project, self._write, self._warn, self._rate = project, output.write, warn, rate
        self._track = Tracker([Step.READ_AUDIO], listener)
        self._front_end = front_end_of(project)

    def ljspeech(self) -> int:
        entries = self._write_audio(f"{LJSPEECH.audio}/")
        texts = {stem: self._text(entry) for stem, entry in entries.items()}
        rows = ((stem, text, spelled_out(text, self._front_end)[0]) for stem, text in texts.items())
        self._write(LJSPEECH.listing, ljspeech_text(rows))
        return len(entries)

    def festvox(self) -> int:
        entries = self._write_audio(f"{FESTVOX.audio}/")
        for stem, entry in entries.items():
            if entry.timing_layer and entry.prompt.take:
                tiers = self._project.annotations.tiers(
                    entry.prompt.take.id, entry.timing_layer.author
                )
                with suppress(UnknownPhoneError):  # The recording can go without labels.
                    phones = named_phones(tiers, self._front_end.pack)
                    self._write(f"lab/{stem}.lab", festival_text(phones))
        rows = ((stem, self._text(entry)) for stem, entry in entries.items())
        self._write(FESTVOX.listing, festvox_text(rows))
        return len(entries)

    def mfa(self) -> int:
        """Write for the Montreal Forced Aligner, with words spelt as in the dictionary written."""
        entries = self._write_audio("")
        lines: set[str] = set()
        for stem, entry in entries.items():
            words = self._front_end.read(entry.prompt.text).words
            spellings = [word.text.strip(".") for word in words]
            self._write(f"{stem}.lab", f"{' '.join(spellings) or self._text(entry)}\n")
            for spelling, word in zip(spellings, words, strict=True):
                variants = (" ".join(s.phone for s in sounds) for sounds in word.pronunciations)
                lines.update(f"{spelling.lower()}\t{phones}\n" for phones in variants)
        self._write("dictionary.dict", "".join(sorted(lines)))
        return len(entries)

    def _text(self, entry: PromptStatus) -> str:
        return _in_own_script(entry.prompt.text, self._front_end)

    def _write_audio(self, prefix: str) -> dict[str, PromptStatus]:
        """Return the entries whose audio was written, by their files' stems."""
        entries = self._exportable()
        takes = [entry.prompt.take for entry in entries if entry.prompt.take]
        recordings = [recording_of("", take) for take in takes]
        rate = self._rate or common_rate(recordings, at_most=_HIGHEST_RATE)
        stems = distinct_stems(plain_name(entry.name) for entry in entries)
        written = {}
        for number, (stem, entry, take) in enumerate(zip(stems, entries, takes, strict=True)):
            self._track(Step.READ_AUDIO, number / len(entries))
            try:
                samples = take.samples()
            except FileError as error:
                self._warn(f"{entry.name} is left out. {error}")
                continue
            if take.facts.sample_rate != rate:
                samples = soxr.resample(samples, take.facts.sample_rate, rate)
            # Resampled or floating-point audio may pass full scale.
            samples = samples / np.abs(samples).max(initial=1.0)
            self._write(f"{prefix}{stem}.wav", wav_bytes(samples, rate))
            written[stem] = entry
        if not written:
            raise VoicewrightError("No recording's audio could be read. Import them again.")
        if (credits := self._project.folder / _CREDITS).is_file():
            self._write(_CREDITS, read_bytes(credits))
        return written

    def _exportable(self) -> list[PromptStatus]:
        status = project_status(self._project)
        entries = [entry for entry in status.usable if entry.prompt.text]
        if not entries:
            raise VoicewrightError("No usable recording has a text. Import some with their text.")
        for count, what in (
            (len(status.set_aside), "Left out because they are set aside"),
            (len(status.usable) - len(entries), "Left out because they have no text"),
            (
                sum(entry.duration_s > _LONGEST_USUAL_S for entry in entries),
                f"Longer than {_LONGEST_USUAL_S} s, and better split into sentences first",
            ),
        ):
            if count:
                self._warn(f"{what}: {count} of the recordings.")
        return entries


def _in_own_script(text: str, front_end: FrontEnd) -> str:
    """Convert Buckwalter to Arabic: other tools cannot read it, and `|` is LJSpeech's separator."""
    spelling = front_end.pack.spelling
    is_latin = spelling.script == "arabic" and is_buckwalter(text, spelling.latin)
    return as_arabic(text) if is_latin else text
