"""The cells of a loaded table: finds, changes and counts them, and tells where they came from."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ...._names import identifier
from ...console import console
from ...timetable import Timetable
from ..tables import Tables

CLOCK = re.compile(r"\d\d?[:h]\d\d")


class Cells:
    """Columns and conditions are SQL. A row's rowid is its line."""

    def __init__(
        self,
        db: sqlite3.Connection,
        table: Timetable,
        notes: Tables,
        places: Sequence[str] | None,
    ) -> None:
        self.db, self.table, self.notes = db, table, notes
        self._places = places or ()
        self._lists = 0
        self.times = [table.sql_at(place) for place in table.time_places]
        self.has_time = self.any_time("trim({0}) <> ''")

    def place(self, line: int) -> str:
        return self._places[line - 1] if 0 < line <= len(self._places) else f"line {line}"

    def column(self, field: str) -> str | None:
        place = self.table.place(field)
        return None if place is None else self.table.sql_at(place)

    @property
    def train(self) -> str:
        """A board may have no such column of its own, but is given one."""
        return f"trim({self.column('train') or 'train'})"

    def any_time(self, test: str) -> str:
        return f"({' OR '.join(map(test.format, self.times))})"

    @property
    def first_times(self) -> list[str]:
        rows = self.select(", ".join(self.times), f"{self.has_time} LIMIT 1")
        return [cell.strip() for row in rows for cell in row if cell.strip()]

    @property
    def has_clock_times(self) -> bool:
        """And not numbers or dates, by the first row."""
        return any(map(CLOCK.match, self.first_times[:1]))

    def is_gap(self, column: str) -> str:
        return f"trim({column}) = '' AND {self.has_time}"

    def has_gaps(self, column: str) -> bool:
        return self.has(self.is_gap(column))

    def fill_down(self, column: str, note: str) -> None:
        self.note(note, self.is_gap(column))
        filled, above = [], ""
        for line, cell in self.select(f"_rowid_, {column}", self.has_time):
            above = cell if cell.strip() else above
            filled.append((above, line))
        self.set(column, filled)

    @property
    def names(self) -> list[str]:
        found = self.db.execute("SELECT name FROM pragma_table_info(?)", (self.table.kind,))
        return [identifier(name) for (name,) in found]

    def select(self, columns: str, condition: str) -> list[tuple[Any, ...]]:
        query = f"SELECT {columns} FROM {self.table.kind} WHERE {condition}"
        return self.db.execute(query).fetchall()

    def has(self, condition: str) -> bool:
        return bool(self.select("1", f"({condition}) LIMIT 1"))

    def distinct(self, column: str, condition: str = "1") -> list[str]:
        return [cell for (cell,) in self.select(f"DISTINCT {column}", condition)]

    def among(self, column: str, values: Collection[str]) -> str:
        """The condition that a cell is one of these."""
        self._lists += 1
        self.db.create_function(f"among_{self._lists}", 1, set(values).__contains__)
        return f"among_{self._lists}({column})" if values else "0"

    def replace(self, column: str, values: Mapping[str, str]) -> None:
        rows = self.select(f"{column}, _rowid_", self.among(column, values))
        self.set(column, [(values[cell], line) for cell, line in rows])

    def set(self, column: str, values_and_lines: Sequence[tuple[str, int]]) -> None:
        self.db.execute("BEGIN")
        update = f"UPDATE {self.table.kind} SET {column} = ? WHERE _rowid_ = ?"
        self.db.executemany(update, values_and_lines)
        self.db.execute("COMMIT")

    def empty(self, condition: str) -> None:
        """The rows stay, since faults are told by counting them."""
        emptied = ", ".join(f"{name} = ''" for name in self.names)
        self.db.execute(f"UPDATE {self.table.kind} SET {emptied} WHERE {condition}")

    def note(self, text: str, condition: str, is_left_out: bool = False) -> bool:
        """Counts the rows, and returns whether there are any."""
        ((count, first),) = self.select("count(*), min(_rowid_)", condition)
        if count:
            add = self.notes.leave_out if is_left_out else self.notes.assume
            add(text, self.place(first), count)
        return bool(count)

    def warn(self, text: str, condition: str = "0") -> None:
        """For what is to be said even with --quiet."""
        ((first,),) = self.select("min(_rowid_)", condition)
        where = f", {self.place(first)}" if first else ""
        console.warn(f"{self.table.sheet.name}{where}: {text}.")
