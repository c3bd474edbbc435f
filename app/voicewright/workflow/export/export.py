"""The entry point of every export, which calls the writer for the chosen kind."""

from collections.abc import Callable
from pathlib import Path
from typing import assert_never

from voicewright.language.questions import context_questions, question_file
from voicewright.project.project import Project
from voicewright.workflow.alignment.aligner_file import source_aligner_of
from voicewright.workflow.export.annotations import write_eafs, write_textgrids
from voicewright.workflow.export.audience import Audience
from voicewright.workflow.export.corpus import CorpusExport
from voicewright.workflow.export.hts_data import write_hts_data
from voicewright.workflow.export.kinds import ExportKind
from voicewright.workflow.export.labels import as_full_labels, as_labels, write_each
from voicewright.workflow.export.share import share_voice
from voicewright.workflow.runtime.output_files import OutputFolder, write_output
from voicewright.workflow.runtime.progress import Listener
from voicewright.workflow.state.front_end import front_end_of, pack_of
from voicewright.workflow.synthesis.htsvoice import export_htsvoice
from voicewright.workflow.voices.details import with_details
from voicewright.workflow.voices.library import recordings_warning

# HTK takes a word that starts with one of these for a quoted string.
_QUOTES = "'\""


def export_project(
    project: Project,
    what: ExportKind,
    path: Path,
    warn: Callable[[str], None],
    voice: str | None = None,
    listener: Listener | None = None,
    *,
    rate: int | None = None,
    tell: Callable[[str], None] = lambda _: None,
) -> int:
    """Write one file or a folder. Return the number of files, or of a corpus's recordings.

    `tell` gets what the export has to report that is no warning.
    """

    def file(content: str | bytes) -> int:
        assert not what.is_folder
        write_output(path, content)
        return 1

    def folder(fill: Callable[[OutputFolder], int]) -> int:
        assert what.is_folder
        with OutputFolder(project, path, warn, what) as output:
            count = fill(output)
            output.delete_stale()
        return count

    def share(audience: Audience) -> int:
        stored = with_details(project, project.voices.find(voice))
        shared = share_voice(project, stored, audience, path)
        for note in (*shared.notes, *shared.warnings):
            warn(note)
        if stored.is_hybrid and audience.gets_whole_voice:
            warn(recordings_warning(project, stored))
        return 1

    match what:
        case ExportKind.QUESTIONS:
            return file(question_file(context_questions(pack_of(project))))
        case ExportKind.DICTIONARY:
            return file(_dictionary(project))
        case ExportKind.HTSVOICE:
            return file(export_htsvoice(project.voices.find(voice), warn))
        case ExportKind.NVDA:
            return share(Audience.NVDA)
        case ExportKind.PIPER:
            from voicewright.workflow.export.piper.export import FILE_COUNT, export_piper

            tell("\n".join(export_piper(project, path, warn, voice, listener).lines()))
            return FILE_COUNT
        case ExportKind.ALIGNER:
            return file(source_aligner_of(project).content)
        case ExportKind.PROMPTS:
            return file("".join(f"{p.name}|{p.text}\n" for p in project.corpus.prompts() if p.text))
        case ExportKind.TEXTGRIDS:
            return folder(lambda out: write_textgrids(project, out, warn))
        case ExportKind.EAF:
            return folder(lambda out: write_eafs(project, out, warn))
        case ExportKind.LABELS:
            return folder(lambda out: write_each(project, as_labels, ".lab", out, warn))
        case ExportKind.FULL_LABELS:
            return folder(lambda out: write_each(project, as_full_labels, ".lab", out, warn))
        case ExportKind.LJSPEECH:
            return folder(lambda out: CorpusExport(project, out, warn, listener, rate).ljspeech())
        case ExportKind.FESTVOX:
            return folder(lambda out: CorpusExport(project, out, warn, listener, rate).festvox())
        case ExportKind.MFA:
            return folder(lambda out: CorpusExport(project, out, warn, listener, rate).mfa())
        case ExportKind.HTS_DATA:
            return folder(lambda out: write_hts_data(project, out, warn, listener))
        case _:
            assert_never(what)


def _dictionary(project: Project) -> str:
    """Return every pronunciation of the user's words and the prompts' words, as HTK reads them."""
    front_end = front_end_of(project)
    pronouncer = front_end.pronouncer
    words = {word: pronouncer.pronounce(word)[0] for word, _ in pronouncer.own}
    for prompt in project.corpus.prompts():
        for word in front_end.read(prompt.text).words:
            if word.text not in words and not pronouncer.own.find(word.text):
                # In Buckwalter and CISAMPA, a capital is another letter.
                lower = word.text.lower()
                is_same = pronouncer.pronounce(lower)[0] == word.pronunciations
                words[lower if is_same else word.text] = word.pronunciations
    lines = {
        (word, " ".join(sound.phone for sound in sounds)): None
        for word, pronunciations in sorted(words.items())
        for sounds in pronunciations
    }
    escape = "\\"
    return "".join(f"{escape * (word[0] in _QUOTES)}{word}\t{phones}\n" for word, phones in lines)
