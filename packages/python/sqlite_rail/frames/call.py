"""One call of a function on the rows of one part, and where its result columns come from."""

from __future__ import annotations

import json
import re
import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from datetime import date, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from .. import connect
from .._names import identifier, plain

SOURCE = "frame"

# The results that hold an id of a field with another name, once these affixes are off.
AFFIXES = re.compile(r"^other_|_(a|b|i|j|k|before|after)$")
FIELDS_OF = {
    **dict.fromkeys(["waits_for", "behind"], ("train",)),
    **dict.fromkeys(["waits_on", "behind_on"], ("resource",)),
    **dict.fromkeys(["vertex", "root", "parent"], ("vertex", "a")),
    "type": ("train_type", "first_type"),
}

Row = Sequence[object]


class Table(NamedTuple):
    names: list[str]
    rows: list[Row]


class ResultColumn(NamedTuple):
    name: str
    declared: str  # TEXT, INTEGER, NUMERIC, or nothing for a time
    origin: str | None  # the frame's column whose ids or times it holds


def as_sql(value: object) -> object:
    """A value as the extension reads it. Any other becomes text, as in a column that it ignores."""
    if value is None or isinstance(value, (str, int, float, bytes)):
        return value
    if isinstance(value, (date, time)):
        return value.isoformat()
    if isinstance(value, timedelta):
        seconds, fraction = divmod(abs(value), timedelta(seconds=1))
        clock = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        return f"{'-' * (value.days < 0)}{clock}.{fraction.microseconds:06}"
    if isinstance(value, Decimal):
        return f"{value:f}"
    is_of_numpy = hasattr(value, "item") and getattr(value, "shape", None) == ()
    return as_sql(value.item()) if is_of_numpy else str(value)  # type: ignore[attr-defined]


def _store(db: sqlite3.Connection, name: str, table: Table) -> None:
    db.execute(f"CREATE TABLE {identifier(name)}({', '.join(map(identifier, table.names))})")
    db.executemany(
        f"INSERT INTO {identifier(name)} VALUES ({', '.join('?' * len(table.names))})",
        (list(map(as_sql, row)) for row in table.rows),
    )


class Call:
    """Spark sends it to its workers, so it holds no connection."""

    def __init__(
        self,
        function: str,
        names: list[str],
        keys: list[str],
        tables: Mapping[str, Table],
        arguments: Mapping[str, object],
    ) -> None:
        self.keys = keys
        self._function = function
        self._names = names
        self._tables = tables
        given = {name: as_sql(value) for name, value in arguments.items() if value is not None}
        self._arguments = {**given, "source": SOURCE}
        with closing(connect()) as db:
            columns = db.execute(f"PRAGMA table_xinfo({identifier(function)})").fetchall()
            fields = db.execute("SELECT DISTINCT name, alias, type FROM rail_columns").fetchall()
        self._check_arguments([name for _, name, *_, is_hidden in columns if is_hidden], given)
        self.columns = [
            ResultColumn(name, declared, self._origin(name, declared, fields))
            for _, name, declared, *_, is_hidden in columns
            if not is_hidden and name not in keys
        ]

    def _check_arguments(self, known: list[str], given: Mapping[str, object]) -> None:
        if "source" not in known:
            raise ValueError(f"{self._function!r} is not a function that reads a table")
        for name in given:
            if name not in known or name in ("source", "part"):
                raise TypeError(f"{self._function} takes no argument {name!r} here")
        if given.get("partition_by"):
            raise TypeError("name the columns of partition_by in `by`")

    def _column_for(self, field: str, alias: str | None = None) -> str | None:
        """As the extension finds it. None also for an id that is made of several columns."""
        renames = str(self._arguments.get("columns", "")).split(",")
        given = {plain(left): right for left, _, right in (pair.partition("=") for pair in renames)}
        usual = [plain(field), plain(field) + "id", alias]
        columns = {plain(name): name for name in self._names}
        spellings = [plain(given[usual[0]])] if usual[0] in given else usual
        return next((columns[spelling] for spelling in spellings if spelling in columns), None)

    def _origin(
        self, name: str, declared: str, fields: list[tuple[str, str | None, str]]
    ) -> str | None:
        stem = AFFIXES.sub("", name)
        stems = FIELDS_OF.get(stem, (stem,))
        found = (
            self._column_for(field, alias)
            for field, alias, kind in fields
            if (kind == "time" if not declared else declared == "TEXT" and field in stems)
        )
        return next(filter(None, found), None)

    def has_fractions(self) -> bool:
        """Whether an argument, such as a margin, can take whole times off whole numbers."""
        values = self._arguments.values()
        return any(re.fullmatch(r"[\d:]*\.\d*[1-9]\d*", str(value)) for value in values)

    def _share_of(self, table: Table, part: Mapping[str, object]) -> Table:
        wanted = {table.names.index(key): part[key] for key in part if key in table.names}
        rows = [row for row in table.rows if all(as_sql(row[at]) == wanted[at] for at in wanted)]
        return Table(table.names, rows)

    def results(self, source: Table) -> list[list[object]]:
        """The values of each of `columns`, for the rows of one part."""
        part = {key: as_sql(source.rows[0][source.names.index(key)]) for key in self.keys}
        names = ", ".join(identifier(column.name) for column in self.columns)
        where = " AND ".join(f"{identifier(name)} = ?" for name in self._arguments)
        with closing(connect()) as db:
            _store(db, SOURCE, source)
            for name, table in self._tables.items():
                _store(db, name, self._share_of(table, part))
            try:
                query = f"SELECT {names} FROM {identifier(self._function)} WHERE {where}"
                rows = db.execute(query, list(self._arguments.values())).fetchall()
            except sqlite3.OperationalError as error:
                place = "".join(f"{key} {value}: " for key, value in part.items())
                raise ValueError(f"{place}{error}{_faulty_row(db, source)}") from None
        return [[row[at] for row in rows] for at in range(len(self.columns))]


def _faulty_row(db: sqlite3.Connection, source: Table) -> str:
    """A row's number within one part would not help to find it."""
    fault = json.loads(db.execute("SELECT ifnull(rail_error(), '{}')").fetchone()[0])
    if fault.get("table") != SOURCE or not fault["row"]:
        return ""
    row = map(as_sql, source.rows[fault["row"] - 1])
    return f". The row is {dict(zip(source.names, row))}"
