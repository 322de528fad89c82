"""`import`: writes the tables that were read into a database file."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable, Sequence
from contextlib import closing

from .._names import identifier
from .console import console, counted
from .database import Value
from .files import Output
from .readers.tables import Tables
from .timetable import Timetable, fields

NOTES, SETTINGS = "import_notes", "import_settings"
NUMBER_TYPES = ("number", "duration", "flag")


def _declared(kind: str, name: str) -> str:
    """Ids are text, so that train 007 stays itself. A column of the user's own has no type."""
    field = fields(kind).get(name)
    if not field:
        return identifier(name)
    return f"{identifier(name)} {'NUMERIC' if field.type in NUMBER_TYPES else 'TEXT'}"


def _create(
    db: sqlite3.Connection, kind: str, names: Sequence[str], rows: Iterable[Sequence[Value]]
) -> int:
    db.execute(f"CREATE TABLE {kind}({', '.join(_declared(kind, name) for name in names)})")
    marks = ", ".join(["nullif(?, '')"] * len(names))
    return db.executemany(f"INSERT INTO {kind} VALUES ({marks})", rows).rowcount


def rows_of(db: sqlite3.Connection, table: Timetable) -> tuple[list[str], Iterable[list[Value]]]:
    """A loaded sheet with its fields under their own names, and without its empty rows."""
    known = {table.column(field): field for field in fields(table.kind)}
    rows = db.execute(f"SELECT * FROM {table.kind}")
    names = [known.get(column[0], column[0]) for column in rows.description]
    return names, (row for row in rows if any(str(cell or "").strip() for cell in row))


def write(output: Output, tables: Tables) -> None:
    console.begin("writing")
    with closing(sqlite3.connect(output.database_path(), isolation_level=None)) as db:
        db.executescript("PRAGMA journal_mode = OFF; BEGIN")
        counts = {
            kind: _create(db, kind, tables.columns(kind), tables.rows(kind))
            for kind in tables.kinds
        }
        notes = [
            ("left out" if note.is_left_out else "assumed", note.count, note.first_place, note.text)
            for note in tables.notes.values()
        ]
        _create(db, NOTES, ("kind", "count", "first_place", "note"), notes)
        _create(db, SETTINGS, ("name", "value"), tables.settings.items())
        db.execute("COMMIT")
    written = ", ".join(f"{kind} ({counted(count, 'row')})" for kind, count in counts.items())
    console.say(f"written: {written}.")
