"""Writes tables into a database file."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager

from .._names import identifier
from .columns import fields
from .console import console, counted
from .database import NOTES, SETTINGS
from .files import Output
from .formats import Rows
from .readers.tables import Tables

NUMBER_TYPES = ("number", "duration", "flag")


def _declared(kind: str, name: str) -> str:
    """Ids are text, so that train 007 stays itself. A column of the user's own has no type."""
    field = fields(kind).get(name)
    if not field:
        return identifier(name)
    return f"{identifier(name)} {'NUMERIC' if field.type in NUMBER_TYPES else 'TEXT'}"


def _create(db: sqlite3.Connection, kind: str, names: Sequence[str], rows: Rows) -> int:
    db.execute(f"CREATE TABLE {kind}({', '.join(_declared(kind, name) for name in names)})")
    marks = ", ".join(["nullif(?, '')"] * len(names))
    return db.executemany(f"INSERT INTO {kind} VALUES ({marks})", rows).rowcount


@contextmanager
def _opened(output: Output) -> Iterator[sqlite3.Connection]:
    """It needs no journal, since the file gets its name only when it is complete."""
    with closing(sqlite3.connect(output.database_path(), isolation_level=None)) as db:
        db.executescript("PRAGMA journal_mode = OFF; BEGIN")
        yield db
        db.execute("COMMIT")


def write_table(output: Output, kind: str, names: Sequence[str], rows: Rows) -> int:
    with _opened(output) as db:
        return _create(db, kind, names, rows)


def write(output: Output, tables: Tables) -> None:
    """All that was read, with its notes and settings."""
    console.begin("writing")
    with _opened(output) as db:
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
    written = ", ".join(f"{kind} ({counted(count, 'row')})" for kind, count in counts.items())
    console.say(f"written: {written}.")
