"""A take's annotations, in layers: the aligner's, imported labels, and each person's work."""

import json
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from voicewright.formats.tiers import Interval, Tier, is_unclear
from voicewright.project.database import Database
from voicewright.project.schema_check import tiers_digest

AUTOMATIC = "automatic"
# Imported labels that give only the order of the phones, and those whose times were checked.
IMPORTED = "imported"
IMPORTED_CHECKED = "imported, checked"


class Layer(NamedTuple):
    """`unclear` says that its phone tier marks some speech as distorted."""

    author: str
    checked: bool
    digest: str
    unclear: bool = False

    @property
    def by_hand(self) -> bool:
        """Whether its times are a person's, finished or not."""
        return self.author not in {AUTOMATIC, IMPORTED}


def layer_stamp(layer: Layer | None) -> str:
    """Return the text that stands for a layer in fingerprints. Projects store those, so any change
    to it would put every project out of date."""
    if layer is None:
        return "None"
    return (
        f"Layer(author={layer.author!r}, checked={layer.checked}, digest={layer.digest!r}, "
        f"unclear={layer.unclear})"
    )


class Annotations:
    def __init__(self, database: Database) -> None:
        self._database = database

    def layers(self) -> dict[int, list[Layer]]:
        """Return each take's layers, newest first, without reading their tiers."""
        layers = defaultdict(list)
        rows = self._database.run(
            "SELECT id, take, author, checked, digest, unclear FROM annotations"
        )
        for _, take, author, checked, digest, unclear in sorted(rows, key=lambda row: -row[0]):
            layers[take].append(Layer(author, bool(checked), digest, bool(unclear)))
        return dict(layers)

    def layers_of(self, take: int) -> list[Layer]:
        rows = self._database.run(
            """SELECT author, checked, digest, unclear FROM annotations
               WHERE take = ? ORDER BY id DESC""",
            take,
        )
        return [Layer(row[0], bool(row[1]), row[2], bool(row[3])) for row in rows]

    def checked_count(self) -> int:
        """Count the takes that have a checked layer."""
        rows = self._database.run("SELECT count(DISTINCT take) FROM annotations WHERE checked")
        return int(rows[0][0])

    def tiers(self, take: int, author: str) -> tuple[Tier, ...]:
        return self._read("annotations WHERE take = ? AND author = ?", take, author)

    def proposal(self, take: int) -> tuple[Tier, ...]:
        """Return what the aligner had made of a take when a person first worked on it."""
        return self._read("proposals WHERE take = ?", take)

    def _read(self, source: str, *values: object) -> tuple[Tier, ...]:
        with self._database.parsing():
            return tuple(
                Tier(name, tuple(map(Interval._make, intervals)), points)
                for row in self._database.run(f"SELECT tiers FROM {source}", *values)
                for name, points, intervals in json.loads(row[0])
            )

    def put(self, take: int, author: str, tiers: Sequence[Tier], *, checked: bool = False) -> None:
        """Replace one author's layer, and no other."""
        content = json.dumps(
            [[t.name, t.points, t.intervals] for t in tiers], separators=(",", ":")
        )
        layer = Layer(author, checked, tiers_digest(content), is_unclear(tiers))
        with self._database.transaction():
            if layer.by_hand and not any(other.by_hand for other in self.layers_of(take)):
                self._database.run(
                    """INSERT OR REPLACE INTO proposals
                       SELECT take, tiers FROM annotations WHERE take = ? AND author = ?""",
                    *(take, AUTOMATIC),
                )
            self._database.run(
                """INSERT OR REPLACE INTO annotations
                       (take, author, checked, digest, unclear, tiers)
                   VALUES (?, ?, ?, ?, ?, ?)""",
                *(take, *layer, content),
            )

    def drop(self, take: int, author: str) -> None:
        self._database.run("DELETE FROM annotations WHERE take = ? AND author = ?", take, author)

    def drop_automatic(self, take: int) -> None:
        self.drop(take, AUTOMATIC)
