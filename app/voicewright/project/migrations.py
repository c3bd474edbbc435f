"""Bringing an older project up to this format.

To change the schema: edit `schema/`, raise `database.FORMAT`, and add the step here that turns
the last format into the new one. The project in `tests/fixtures/` stays as it is, and must open.
"""

from collections.abc import Callable

from voicewright.errors import FileError
from voicewright.project import database as current
from voicewright.project.backups import Backups, Reason
from voicewright.project.database import Database
from voicewright.project.folder import is_writable

# Under each format, the step that makes it from the one before.
STEPS: dict[int, Callable[[Database], None]] = {}


def upgrade(database: Database, backups: Backups) -> None:
    """Back the database up, then take every step in one transaction, or none."""
    if database.format == current.FORMAT:
        return
    if not is_writable(database.path.parent):
        raise FileError(
            database.path,
            "An older Voicewright made this project, and it is read-only, so it cannot be brought "
            "up to date. Copy it to a folder of yours, and open the copy.",
        )
    backups.add(database.snapshot(), Reason.UPGRADE)
    # A step may need to rebuild a table that others refer to.
    database.run("PRAGMA foreign_keys = OFF")
    with database.transaction():
        for number in range(database.format + 1, current.FORMAT + 1):
            STEPS[number](database)
            database.run(f"PRAGMA user_version = {number}")
        database.verify(thorough=True)
    database.run("PRAGMA foreign_keys = ON")
