"""Writes tables into a database file."""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Sequence
from contextlib import closing, suppress

from .._names import identifier
from .columns import fields
from .console import Refusal, quoted
from .database import NOTES, SETTINGS
from .files import Output
from .formats import Rows
from .readers import sqlite_file
from .readers.source import Source
from .readers.tables import Tables

NUMBER_TYPES = ("number", "duration", "flag")


def tables_at(path: str) -> list[str]:
    """Of the database that an output would replace. A damaged one has nothing to lose."""
    with suppress(Refusal):
        if os.path.isfile(path) and sqlite_file.recognises(source := Source.at(path)):
            return sqlite_file.table_names(source)
    return []


def guard(path: str) -> None:
    """One may well expect that tables are added to a database, which is replaced as a whole."""
    for name in tables_at(path):
        if not (fields(name) or name in ("conflicts", NOTES, SETTINGS)):
            raise Refusal(
                f"{path} would be replaced, and {quoted(name)} in it be lost. Name a new file, or "
                "remove that one."
            )


def _declared(kind: str, name: str) -> str:
    """Ids are text, so that train 007 stays itself. A column of the user's own has no type."""
    field = fields(kind).get(name)
    if not field:
        return identifier(name)
    return f"{identifier(name)} {'NUMERIC' if field.type in NUMBER_TYPES else 'TEXT'}"


def write_table(output: Output, kind: str, names: Sequence[str], rows: Rows) -> int:
    """It needs no journal, since the file gets its name only when it is complete."""
    columns = ", ".join(_declared(kind, name) for name in names)
    marks = ", ".join(["nullif(?, '')"] * len(names))
    with closing(sqlite3.connect(output.database_path(), isolation_level=None)) as db:
        db.executescript(f"PRAGMA journal_mode = OFF; BEGIN; CREATE TABLE {kind}({columns})")
        count = db.executemany(f"INSERT INTO {kind} VALUES ({marks})", rows).rowcount
        db.execute("COMMIT")
    return count


def write_notes(output: Output, tables: Tables) -> None:
    """With the settings."""
    notes = [
        ("left out" if note.is_left_out else "assumed", note.count, note.first_place, note.text)
        for note in tables.notes.values()
    ]
    write_table(output, NOTES, ("kind", "count", "first_place", "note"), notes)
    write_table(output, SETTINGS, ("name", "value"), tables.settings.items())
