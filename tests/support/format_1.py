"""The projects and exported files of format 1, which every later version must open.

The release a213d6e wrote them, by tests/fixtures/make_format_1.py, which says what each holds.
"""

import hashlib
import json
import shutil
from pathlib import Path

from voicewright.project.discovered import DiscoveredWords
from voicewright.workflow.state.status import project_status

FIXTURE = Path(__file__).parents[1] / "fixtures" / "format-1.zip"
SENTENCE = "Please enter the conference number."
PROJECTS = ("project", "discovered", "settings")


def unpacked(place, name="project"):
    """Return the folder of one of the `PROJECTS`. What it must give is in `expected_of` it."""
    shutil.unpack_archive(FIXTURE, place)
    return place / name


def expected_of(folder):
    return folder.with_name(f"{folder.name}-expected")


def described(project):
    """Return what a user would miss, read as the program reads it."""
    status, takes = project_status(project), {}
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
        "language": status.pack.name,
        "texts": {entry.name: entry.prompt.text for entry in status.entries},
        "takes": takes,
        "lexicon": project.lexicon().to_text(),
        "discovered": DiscoveredWords(project.database).lexicon().to_text(),
        "voices": [voice.caption for voice in (*status.voices, *project.voices.imported())],
    }


def row_counts(project, tables):
    return {name: project.database.run(f"SELECT count(*) FROM {name}")[0][0] for name in tables}


def _digest(tiers):
    rows = [(tier.name, tier.points, [tuple(i) for i in tier.intervals]) for tier in tiers]
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()[:16]
