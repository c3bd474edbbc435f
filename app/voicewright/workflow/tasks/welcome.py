"""Tasks that create a project. Each reads the user's file first, so a bad one creates nothing."""

from pathlib import Path

from voicewright.formats.text import Decoder
from voicewright.project.folder import OWN_PACK
from voicewright.project.project import Project
from voicewright.workflow.corpus.import_report import ImportReport
from voicewright.workflow.corpus.sample_project import make_sample
from voicewright.workflow.language.lexicon_import import LexiconChoices, plan_lexicon, store_plan
from voicewright.workflow.runtime.progress import Listener
from voicewright.workflow.state.borrowed_models import Borrowing, put_borrowing

LETTERS, PHONES, DISCOVER = "letters", "phones", "discover"


def from_lexicon_task(
    listener: Listener, folder: Path, lexicon: Path, choices: LexiconChoices
) -> list[str]:
    """Make a project whose phones and words are the lexicon's; return warnings about the file."""
    warnings: list[str] = []
    plan = plan_lexicon(None, lexicon, Decoder(choices.encoding, warnings.append), choices)
    with Project.create(folder, PHONES) as project:
        store_plan(project, plan)
    return warnings


def from_related_task(listener: Listener, folder: Path, related: Path, language: str) -> list[str]:
    """Make a project that borrows the models of `related`.

    Without a `language`, it also reads text by that project's pack. An aligner file has no pack,
    so letters then stand for sounds.
    """
    from voicewright.workflow.alignment.aligner_file import is_aligner_file, read_source_aligner

    source, own_pack, warnings = read_source_aligner(related), "", []
    if not language and is_aligner_file(related):
        language = LETTERS
        warnings.append("An aligner file has no spelling rules, so letters stand for sounds.")
    elif not language:
        with Project(related) as other:
            code = other.setting("language")
            language = code or str(other.folder / OWN_PACK)
            own_pack = other.own_pack_text() if code else ""
    with Project.create(folder, language) as project:
        if own_pack:
            project.put_own_pack(own_pack)
        put_borrowing(project, Borrowing(source))
    return warnings


def sample_task(listener: Listener, folder: Path) -> ImportReport:
    return make_sample(folder, listener)
