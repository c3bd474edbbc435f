"""Schema migrations: upgrading an older project's database when it is opened.

To change the stored format:

1. Edit the SQL in `schema/`, which creates new projects. A column whose values need checking gets
   a rule in `schema_check.py`.
2. Add 1 to `FORMAT` in `database.py`. Older releases then refuse to open the project.
3. Add a function to `STEPS` below, under the new number, that converts the previous format, such
   as `2: lambda database: database.run("ALTER TABLE …")`. It runs inside a transaction, with
   foreign keys off, and its tables must end up as `schema/` makes them.
4. Run `tests/app/project/`. Never regenerate `tests/fixtures/format-1.zip`: it must still open.

Enum values, JSON keys and the keys and fields of `StoredSettings` are stored too, so renaming one
needs a migration. A new settings field with a default needs none.
"""

from collections.abc import Callable

from voicewright.errors import FileError
from voicewright.project import database as current
from voicewright.project.backups import BackupReason, Backups
from voicewright.project.database import Database
from voicewright.project.folder import is_writable

# For each format number, the migration from the format before it.
STEPS: dict[int, Callable[[Database], None]] = {}


def upgrade(database: Database, backups: Backups) -> None:
    """Back the database up, then apply all pending migrations in one transaction."""
    if database.format == current.FORMAT:
        return
    if not is_writable(database.path.parent):
        raise FileError(
            database.path,
            "An older Voicewright made this project, and it is read-only, so it cannot be brought "
            "up to date. Copy it to a folder of yours, and open the copy.",
        )
    backups.add(database.snapshot(), BackupReason.UPGRADE)
    # A step may need to rebuild a table that others refer to.
    database.run("PRAGMA foreign_keys = OFF")
    with database.transaction():
        for number in range(database.format + 1, current.FORMAT + 1):
            STEPS[number](database)
            database.run(f"PRAGMA user_version = {number}")
        database.verify(thorough=True)
    database.run("PRAGMA foreign_keys = ON")
