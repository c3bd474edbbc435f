"""The sample project: Allison Smith's telephone prompts (CC BY-SA 3.0), from Debian's packages."""

import gzip
import os
import re
import zlib
from importlib import resources
from pathlib import Path

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.files import read_bytes, write_atomically
from voicewright.formats.sources import SourceCorpus, SourceRecording
from voicewright.formats.text import tidy
from voicewright.project.project import Project, is_project
from voicewright.workflow.corpus.import_report import ImportReport
from voicewright.workflow.corpus.importing import import_corpus
from voicewright.workflow.runtime.progress import Listener

ROOT_VARIABLE = "VOICEWRIGHT_SAMPLE"
_AUDIO = "usr/share/asterisk/sounds/en_US_f_Allison"
_TEXT = "usr/share/doc/asterisk-core-sounds-en/core-sounds-en.txt.gz"
_IS_SAMPLE = "sample"
CREDITS_FILE, SPEAKER, LICENCE = "CREDITS.txt", "Allison Smith", "CC BY-SA 3.0"
CREDIT = (
    f"The sample recordings are the Asterisk core sounds, spoken by {SPEAKER}, under the "
    f"licence {LICENCE}. A voice made from them must carry the same credit and licence."
)
_NOT_INSTALLED = (
    "The sample recordings are not installed. On Debian or Ubuntu, run:\n"
    "  sudo apt-get install asterisk-core-sounds-en asterisk-core-sounds-en-g722\n"
    "Elsewhere, or where the system leaves out /usr/share/doc, unpack those two packages into one "
    f"folder and set {ROOT_VARIABLE} to it."
)


def _root() -> Path:
    """Return the folder into which Debian's packages were unpacked. Installers bundle one."""
    bundled = Path(str(resources.files("voicewright_resources") / "sample"))
    return Path(os.environ.get(ROOT_VARIABLE) or (bundled if bundled.is_dir() else "/"))


def sample_corpus() -> SourceCorpus:
    """Return the prompts that are speech alone, at 16 kHz where that set is installed."""
    root = _root()
    if not (root / _TEXT).is_file():
        raise VoicewrightError(_NOT_INSTALLED)
    try:
        listing = gzip.decompress(read_bytes(root / _TEXT)).decode(errors="replace")
    except (OSError, EOFError, zlib.error) as error:
        raise FileError(root / _TEXT, "It is damaged. Install its package again.") from error
    items = {}
    for name, written in re.findall(r"(?m)^([\w/-]+): (.*)$", listing):
        # Brackets hold remarks. A prompt that is only a remark, or ends in a tone, is left out.
        text = re.sub(r"\[.*?]|\(.*?\)|<.*?>", "", written).strip()
        paths = (root / _AUDIO / f"{name}{suffix}" for suffix in (".g722", ".wav"))
        path = next(filter(Path.is_file, paths), None)
        if path and text and not re.search(r"\(.*\btone\b.*\)", written):
            # A full stop makes the front end read a single letter by its name.
            spoken = f"{text.upper()}. " if name.startswith("letters/") and len(text) == 1 else text
            items[name] = SourceRecording(name.replace("/", "-"), path, tidy(spoken))
    if not items:
        raise VoicewrightError(_NOT_INSTALLED)
    return SourceCorpus(list(items.values()))


def is_sample(project: Project) -> bool:
    return bool(project.setting(_IS_SAMPLE))


def make_sample(folder: Path, listener: Listener | None = None) -> ImportReport:
    """Make the sample project in `folder`, or finish one that was begun there."""
    corpus = sample_corpus()
    with Project(folder) if is_project(folder) else Project.create(folder, "en") as project:
        present = {prompt.name for prompt in project.corpus.prompts()}
        if not is_sample(project) and (present or project.setting("language") != "en"):
            raise FileError(folder, "It holds another project. Choose a new folder for the sample.")
        project.put_setting(_IS_SAMPLE, "yes")
        write_atomically(folder / CREDITS_FILE, f"{CREDIT}\n")
        # Prompts that are there already may have been corrected since.
        missing = SourceCorpus([item for item in corpus.items if item.name not in present])
        return import_corpus(project, missing, listener=listener)
