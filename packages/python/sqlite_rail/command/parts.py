"""--by: the columns whose values divide a table into timetables of their own."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Sequence

from .._names import identifier
from .console import Refusal, quoted
from .database import Arguments, Value


def _value_in(part: Value, place: int, count: int) -> Value:
    value = json.loads(str(part))[place] if count > 1 else part
    return "" if value is None else value


class Parts:
    """None for the names leaves it to the extension to refuse days that it thinks are mixed."""

    def __init__(self, db: sqlite3.Connection, names: Sequence[str] | None, table: str) -> None:
        self._db = db
        self._table = table
        self.names = list(dict.fromkeys(names or []))
        self.argument: Arguments = {"partition_by": None if names is None else ",".join(self.names)}
        for name in self.names:
            if "," in name:
                raise Refusal(f"--by: the name {quoted(name)} has a comma. Rename that column.")
        db.create_function("value_in", 3, _value_in)

    def values(self) -> list[str]:
        """For each column, the SQL for its value in a row of a function's result."""
        return [f"value_in(part, {at}, {len(self.names)})" for at in range(len(self.names))]

    def keep_only(self, values: Sequence[str]) -> None:
        """Deletes the rows of all other parts."""
        if len(values) != len(self.names):
            raise Refusal("a chart shows one part. Give a --part VALUE for each --by COLUMN.")
        for name, value in zip(self.names, values):
            is_other = f"{identifier(name)} <> ? COLLATE rail_id"
            self._db.execute(f"DELETE FROM {self._table} WHERE {is_other}", (value,))
            if not self._db.execute(f"SELECT 1 FROM {self._table} LIMIT 1").fetchall():
                raise Refusal(f"--part: no row has {quoted(value)} as its {name}.")
