"""A take's annotations, in layers: the aligner's, imported labels, and each person's work."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from voicewright.formats.tiers import Interval, Tier
from voicewright.project.database import Database

AUTOMATIC = "automatic"
# Imported labels that give only the order of the phones, and those whose times were checked.
IMPORTED = "imported"
IMPORTED_CHECKED = "imported, checked"


class Layer(NamedTuple):
    author: str
    checked: bool
    digest: str


class Annotations:
    def __init__(self, database: Database) -> None:
        self._database = database

    def layers(self) -> dict[int, list[Layer]]:
        """Return each take's layers, newest first, without reading their tiers."""
        layers = defaultdict(list)
        rows = self._database.run("SELECT id, take, author, checked, digest FROM annotations")
        for _, take, author, checked, digest in sorted(rows, key=lambda row: -row[0]):
            layers[take].append(Layer(author, bool(checked), digest))
        return dict(layers)

    def tiers(self, take: int, author: str) -> tuple[Tier, ...]:
        rows = self._database.run(
            "SELECT tiers FROM annotations WHERE take = ? AND author = ?", take, author
        )
        return tuple(
            Tier(name, tuple(map(Interval._make, intervals)), points)
            for row in rows
            for name, points, intervals in json.loads(row[0])
        )

    def put(self, take: int, author: str, tiers: Sequence[Tier], *, checked: bool = False) -> None:
        """Replace one author's layer, and no other."""
        content = json.dumps(
            [[t.name, t.points, t.intervals] for t in tiers], separators=(",", ":")
        )
        digest = hashlib.sha256(content.encode()).hexdigest()[:16]
        self._database.run(
            """INSERT OR REPLACE INTO annotations (take, author, checked, digest, tiers)
               VALUES (?, ?, ?, ?, ?)""",
            *(take, author, checked, digest, content),
        )

    def drop_automatic(self, take: int) -> None:
        self._database.run("DELETE FROM annotations WHERE take = ? AND author = ?", take, AUTOMATIC)
