"""The projects of format 1 that every later version must open, and the making of them.

`python -m support.format_1`, in tests/, writes them. It is never run once format 1 is released.
The speech is eSpeak NG's reading of model-written sentences.
"""

import hashlib
import json
import shutil
import subprocess
import sys
import tempfile
import zipfile
from itertools import product
from pathlib import Path

import numpy as np
import soundfile
import soxr

from support.listening import stored_design, write_answers
from voicewright.cli.main import run
from voicewright.formats.audio import write_wav
from voicewright.formats.text import Decoder
from voicewright.formats.textgrid import read_textgrid, write_textgrid
from voicewright.formats.tiers import Interval, Tier
from voicewright.language.lexicon import shipped_lexicon
from voicewright.project.database import FORMAT
from voicewright.project.discovered import Discovered
from voicewright.project.folder import BACKUPS, CACHE
from voicewright.project.project import Project
from voicewright.project.schema_check import expected_tables
from voicewright.project.sessions import Sessions
from voicewright.workflow.editing.document import starting_tiers
from voicewright.workflow.editing.praat import PraatLink
from voicewright.workflow.state.status import project_status
from voicewright.workflow.synthesis.synthesiser import Synthesiser

FIXTURE = Path(__file__).parents[1] / "fixtures" / "format-1.zip"
SENTENCE = "Please enter the conference number."
# The first has all that one project can have. The second's sounds were discovered.
PROJECTS = ("project", "discovered")
_RECORDINGS, _TO_DISCOVER = 30, 8
# English without its large lexicon, which every voice would carry.
_PACK = 'extends = "en"\nname = "Small English"\nlexicon = ""\n'
_THINGS = (
    "new number, conference room, first answer, long name, book title, yellow ticket, "
    "voice message, short code, second choice, house number, pound key"
)
_PEOPLE = ("first corrector", "second corrector")


def unpacked(place, name="project"):
    """Return the folder of one of the `PROJECTS`. What it must give is in `expected_of` it."""
    shutil.unpack_archive(FIXTURE, place)
    return place / name


def expected_of(folder):
    return folder.with_name(f"{folder.name}-expected")


def described(project):
    """Return what a user would miss, read as the program reads it."""
    found, takes = project_status(project), {}
    for prompt in project.corpus.prompts():
        for take in project.corpus.takes(prompt.id):
            layers = {
                layer.author: [
                    layer.checked,
                    _digest(project.annotations.tiers(take.id, layer.author)),
                ]
                for layer in project.annotations.layers_of(take.id)
            }
            chosen = prompt.take is not None and prompt.take.id == take.id
            takes[take.path.name] = [prompt.name, chosen, take.use, len(take.samples()), layers]
    return {
        "language": found.pack.name,
        "texts": {entry.name: entry.prompt.text for entry in found.entries},
        "takes": takes,
        "lexicon": project.lexicon().to_text(),
        "discovered": Discovered(project.database).lexicon().to_text(),
        "voices": [voice.caption for voice in (*found.voices, *project.voices.imported())],
    }


def row_counts(project, tables):
    return {name: project.database.run(f"SELECT count(*) FROM {name}")[0][0] for name in tables}


def _digest(tiers):
    rows = [(tier.name, tier.points, [tuple(i) for i in tier.intervals]) for tier in tiers]
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()[:16]


def _command(*arguments):
    if run(list(map(str, arguments))):
        sys.exit(f"voicewright {arguments[0]} failed.")


def _import(place, folder):
    ways = product(("Please enter", "Do not change", "She will say"), _THINGS.split(", "))
    texts = {f"line-{n}": f"{verb} the {thing}." for n, (verb, thing) in enumerate(ways)}
    (place / "audio").mkdir()
    for name, text in list(texts.items())[:_RECORDINGS]:
        subprocess.run(["espeak-ng", "-v", "en-us", "-w", place / "said.wav", text], check=True)
        samples, rate = soundfile.read(place / "said.wav")
        samples = np.pad(0.7 * soxr.resample(samples, rate, 16000), (1600, 0))
        soundfile.write(place / "audio" / f"{name}.flac", samples, 16000)
    (place / "text.txt").write_text("".join(f"{n}|{t}\n" for n, t in texts.items()), "utf-8")
    words = {word.strip(".,?!").lower() for word in " ".join([SENTENCE, *texts.values()]).split()}
    entries = (
        f"{w}\t{said}\n" for w in sorted(words) for said in shipped_lexicon("cmudict").find(w)
    )
    (place / "words.txt").write_text("".join(entries), "utf-8")
    (place / "pack.toml").write_text(_PACK, "utf-8")
    _command("new", folder, "--language", place / "pack.toml")
    _command("lexicon", folder, place / "words.txt")
    _command("import", folder, place / "audio", "--text", place / "text.txt")


def _record(place, folder):
    """A script, a session, a second take of one prompt, and clean-up."""
    (place / "prose.txt").write_text(f"{SENTENCE} Enter the number, please.", "utf-8")
    _command("prompts", folder, place / "prose.txt")
    with Project(folder) as project:
        prompt, sessions = project_status(project).usable[0].prompt, Sessions(project.database)
        sessions.enter(prompt.take.id, sessions.begin("eSpeak NG", "a microphone"))
        write_wav(place / f"{prompt.name}.wav", 0.5 * prompt.take.samples(), 16000)
    _command("import", folder, place / f"{prompt.name}.wav")
    _command("clean", folder, "--edges", 0.15, "--loudness", -22)


def _correct(place, folder):
    """The corrections are made by this script: each adds a tier of points and moves nothing."""
    _command("states", folder, "t=2")
    _command("align", folder)
    _command("assign", folder, *_PEOPLE, "-o", place / "batches", "--size", 6, "--overlap", 2)
    for person in _PEOPLE:
        for path in (place / "batches" / person).glob("*.TextGrid"):
            tiers = read_textgrid(path, Decoder())
            notes = Tier("notes", (Interval(0.2, 0.2, "نوٹ"),), points=True)
            write_textgrid(path, [*tiers, notes], duration_s=tiers[0].intervals[-1].end_s)
        _command("merge", folder, person, place / "batches" / person)
    _command("align", folder)
    with Project(folder) as project:
        entry = project_status(project).timed[0]
        PraatLink(project).send(entry, starting_tiers(project, entry))


def _build(place, folder):
    _command("export", folder, "aligner", "-o", place / "models.aligner")
    _command("borrow", folder, place / "models.aligner", "--map", "zh=sh")
    _command("train", folder, "--pitch", "mled", "--analysis", "mgc")
    _command("train", folder, "--pitch", "tree", "--analysis", "world")
    _command("build", folder)
    _command("export", folder, "htsvoice", "-o", place / "other.htsvoice")
    for _ in range(2):
        _command("import-voice", folder, place / "other.htsvoice")
    _command("delete-voice", folder, "imported-2")
    with Project(folder) as project:
        project.voices.rename("voice-1", "پہلی آواز")


def _listen(place, folder):
    """The listener is simulated, and its answers say nothing about any voice."""
    _command("listening", "design", folder, "--sentences", 1, "--read-text", place / "prose.txt")
    write_answers(place / "answers.json", stored_design(folder), 1, "simulated listener")
    _command("listening", "merge", folder, place / "answers.json")


def _discover(place, folder):
    for path in sorted((place / "audio").iterdir())[_TO_DISCOVER:]:
        path.unlink()
    _command("new", folder, "--language", "discover")
    _command("import", folder, place / "audio", "--text", place / "text.txt")
    _command("discover", folder, "--rounds", 1)
    _command("build", folder, "--draft")


def _seal(folder):
    """Write down what a project holds and says, and return the tables in which it has rows."""
    shutil.rmtree(folder / CACHE)
    shutil.rmtree(folder / BACKUPS)
    _command("backup", folder)
    with Project(folder) as project:
        counts = row_counts(project, expected_tables())
        expected = {"holds": described(project), "rows": counts, "phones": {}}
        for voice in (*project.voices.all(), *project.voices.imported()):
            speech = Synthesiser(voice).say(SENTENCE)
            expected["phones"][voice.name] = [phone.label for phone in speech.phones]
            write_wav(expected_of(folder) / f"{voice.name}.wav", speech.samples, speech.sample_rate)
    (expected_of(folder) / "facts.json").write_text(json.dumps(expected, indent=1), "utf-8")
    return {name for name, count in counts.items() if count}


def make(place):
    whole, discovered = (place / "fixture" / name for name in PROJECTS)
    for step in (_import, _record, _correct, _build, _listen):
        step(place, whole)
    _discover(place, discovered)
    if empty := expected_tables().keys() - _seal(whole) - _seal(discovered):
        sys.exit(f"Add a step that fills these tables: {', '.join(empty)}.")
    return whole.parent


def main():
    if FORMAT != 1:
        sys.exit("This version writes another format. The fixture of format 1 stays as it is.")
    FIXTURE.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as place:
        made = make(Path(place))
        with zipfile.ZipFile(FIXTURE, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(made.rglob("[!.]*")):
                archive.write(path, path.relative_to(made))
    print(f"Wrote {FIXTURE}: {FIXTURE.stat().st_size / 1e6:.1f} MB.")


if __name__ == "__main__":
    main()
