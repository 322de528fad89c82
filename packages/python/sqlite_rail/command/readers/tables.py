"""What a reader makes of a file: tables, notes on what it assumed, and defaults for options."""

from __future__ import annotations

import sqlite3
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..._names import identifier
from ..console import console, counted
from ..database import Value, open_database
from ..formats import as_csv

if TYPE_CHECKING:
    from ..lateness import NewCall

IMPORTED = "on import, "  # begins a note that a database has kept
NO_HEADWAY = "trains need no time between them, unless --headway gives it"
NO_CLEARANCE = "a platform is free as a train leaves, unless --clearance adds time"

# Gives the file that was read again, in pieces, with the times of the rows of `reschedule`.
WriteBack = Callable[[Sequence[Sequence["NewCall"]]], Iterable[bytes]]


@dataclass
class Note:
    text: str
    first_place: str
    is_left_out: bool
    count: int = 0

    def __str__(self) -> str:
        if self.count > 1:
            where = f", from {self.first_place}" if self.first_place else ""
            return f"{counted(self.count, 'time')}{where}: {self.text}."
        return f"{self.first_place}: {self.text}." if self.first_place else f"{self.text}."


class Tables:
    def __init__(self) -> None:
        self.db: sqlite3.Connection = open_database(threads=1)  # a reader may keep its own in it
        self.kinds: list[str] = []
        self.notes: dict[str, Note] = {}
        self.settings: dict[str, Value] = {}
        self.write_back: WriteBack | None = None

    def add(self, kind: str, columns: Sequence[str], rows: Iterable[Sequence[Value]]) -> None:
        """Appends to the table, which gets those of the columns that it lacks."""
        table, names = identifier(f"read_{kind}"), [identifier(name) for name in columns]
        if kind not in self.kinds:
            self.kinds.append(kind)
            self.db.execute(f"CREATE TABLE {table}({', '.join(names)})")
        for name in [name for name in columns if name not in self.columns(kind)]:
            self.db.execute(f"ALTER TABLE {table} ADD COLUMN {identifier(name)}")
        marks = ", ".join("?" * len(names))
        self.db.execute("SAVEPOINT adding")
        self.db.executemany(f"INSERT INTO {table}({', '.join(names)}) VALUES ({marks})", rows)
        self.db.execute("RELEASE adding")

    def fill(self, kind: str, column: str, cells: Iterable[tuple[Value, int]]) -> None:
        """Sets a column to values in rows, which count from 1. It is quickest in their order."""
        update = f"UPDATE {identifier(f'read_{kind}')} SET {identifier(column)} = ? WHERE rowid = ?"
        self.db.execute("SAVEPOINT filling")
        self.db.executemany(update, cells)
        self.db.execute("RELEASE filling")

    def take(self, kind: str) -> list[dict[str, Value]]:
        """Removes the table, if there is one, and returns its rows."""
        if kind not in self.kinds:
            return []
        columns = self.columns(kind)
        rows = [dict(zip(columns, row)) for row in self.rows(kind)]
        self.db.execute(f"DROP TABLE {identifier(f'read_{kind}')}")
        self.kinds.remove(kind)
        return rows

    def rows(self, kind: str) -> sqlite3.Cursor:
        return self.db.execute(f"SELECT * FROM {identifier(f'read_{kind}')}")

    def columns(self, kind: str) -> list[str]:
        found = self.db.execute("SELECT name FROM pragma_table_info(?)", (f"read_{kind}",))
        return [name for (name,) in found]

    def as_csv(self, kind: str) -> bytes:
        return as_csv(self.columns(kind), self.rows(kind))

    def set(self, name: str, value: Value) -> None:
        """The default of an option, such as the period of a clock-face timetable."""
        self.settings[name] = value

    def assume(self, text: str, place: str = "", count: int = 1) -> None:
        """The text is a clause without its full stop. Equal ones are counted together."""
        self.notes.pop(IMPORTED + text, None)
        self.notes.setdefault(text, Note(text, place, is_left_out=False)).count += count

    def leave_out(self, text: str, place: str = "", count: int = 1) -> None:
        """For a faulty row, without which conflicts may be missing."""
        self.notes.setdefault(text, Note(text, place, is_left_out=True)).count += count

    @property
    def is_complete(self) -> bool:
        return not any(note.is_left_out for note in self.notes.values())

    def report(self) -> None:
        assumed, left_out = (
            [f"  {note}" for note in self.notes.values() if note.is_left_out == which]
            for which in (False, True)
        )
        if assumed:
            console.say("assumed:", *assumed)
        if left_out:
            console.warn("left out, so that conflicts may be missing:", *left_out)
