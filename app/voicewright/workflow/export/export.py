"""Writing a project's work in the formats of other tools."""

from collections.abc import Callable
from pathlib import Path

from voicewright.language.questions import context_questions, question_file
from voicewright.project.project import Project
from voicewright.workflow.alignment.aligner_file import lender_of
from voicewright.workflow.export.corpus import CorpusExport
from voicewright.workflow.export.hts_data import write_hts_data
from voicewright.workflow.export.kinds import Export
from voicewright.workflow.export.labels import as_full_labels, as_labels, as_textgrid, write_each
from voicewright.workflow.runtime.output_files import OutputFolder, write_output
from voicewright.workflow.runtime.progress import Listener
from voicewright.workflow.state.front_end import front_end_of, pack_of
from voicewright.workflow.synthesis.htsvoice import exported_htsvoice

# HTK takes a word that starts with one of these for a quoted string.
_QUOTES = "'\""


def export_project(
    project: Project,
    what: Export,
    path: Path,
    warn: Callable[[str], None],
    voice: str | None = None,
    listener: Listener | None = None,
    *,
    rate: int | None = None,
) -> int:
    """Write one file, or a folder; count the files, or a corpus's recordings."""
    if what.is_folder:
        with OutputFolder(project, path, warn, what) as output:
            count = _fill(project, what, output, warn, listener, rate)
            output.sweep()
        return count
    content: str | bytes
    match what:
        case Export.QUESTIONS:
            content = question_file(context_questions(pack_of(project)))
        case Export.DICTIONARY:
            content = _dictionary(project)
        case Export.HTSVOICE:
            content = exported_htsvoice(project.voices.find(voice), warn)
        case Export.ALIGNER:
            content = lender_of(project).content
        case _:
            content = "".join(f"{p.name}|{p.text}\n" for p in project.corpus.prompts() if p.text)
    write_output(path, content)
    return 1


def _fill(
    project: Project,
    what: Export,
    output: OutputFolder,
    warn: Callable[[str], None],
    listener: Listener | None,
    rate: int | None,
) -> int:
    match what:
        case Export.TEXTGRIDS:
            return write_each(project, as_textgrid, ".TextGrid", output, warn)
        case Export.LABELS:
            return write_each(project, as_labels, ".lab", output, warn)
        case Export.FULL_LABELS:
            return write_each(project, as_full_labels, ".lab", output, warn)
        case Export.LJSPEECH:
            return CorpusExport(project, output, warn, listener, rate).ljspeech()
        case Export.FESTVOX:
            return CorpusExport(project, output, warn, listener, rate).festvox()
        case Export.MFA:
            return CorpusExport(project, output, warn, listener, rate).mfa()
        case _:
            return write_hts_data(project, output, warn, listener)


def _dictionary(project: Project) -> str:
    """Return every pronunciation of the user's words and the prompts' words, as HTK reads them."""
    front_end = front_end_of(project)
    pronouncer = front_end.pronouncer
    words = {word: pronouncer.pronounce(word)[0] for word, _ in pronouncer.own}
    for prompt in project.corpus.prompts():
        for word in front_end.read(prompt.text).words:
            listed = word.text in words or pronouncer.own.find(word.text)
            if not listed:
                # In Buckwalter and CISAMPA, a capital is another letter.
                lower = word.text.lower()
                words[
                    lower if pronouncer.pronounce(lower)[0] == word.pronunciations else word.text
                ] = word.pronunciations
    lines = {
        (word, " ".join(sound.phone for sound in way)): None
        for word, ways in sorted(words.items())
        for way in ways
    }
    escape = "\\"
    return "".join(f"{escape * (word[0] in _QUOTES)}{word}\t{phones}\n" for word, phones in lines)
