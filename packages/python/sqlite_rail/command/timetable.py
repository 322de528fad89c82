"""A CSV file of holds, as the table `allocations`."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from functools import cache
from itertools import islice
from typing import NamedTuple

from .. import connect
from .._names import identifier, plain
from .console import LISTED, Refusal, console, counted, listed, quoted
from .database import Arguments, at_place, call, in_command_words, load_sheet
from .dates import DAY_FIRST, MONTH_FIRST, SLASHED, to_iso
from .sheet import Sheet

MOST_FAULTS = 100_000
SERIAL_DATE = re.compile(r"[45]\d{4}[.,]\d{7,}")
DOTTED = "trim({0}) GLOB '[1-9]*.[0-9][0-9][0-9]' AND length(trim({0})) <= 7"

# Pairs of a column's meaning and its name in the file.
Renames = Sequence[tuple[str, str]]


class Field(NamedTuple):
    alias: str | None
    type: str
    required: bool


@cache
def fields() -> dict[str, Field]:
    """The columns of `allocations` by name: the required ones first, and ids before values."""
    query = "SELECT name, alias, type, required FROM rail_columns WHERE kind = 'allocations'"
    with closing(connect()) as db:
        rows = sorted(db.execute(query), key=lambda row: (not row[3], row[2] != "id"))
    return {name: Field(*rest) for name, *rest in rows}


def fields_of_type(*types: str) -> list[str]:
    return [name for name, field in fields().items() if field.type in types]


def find_column(names: Sequence[str], field: str) -> int | None:
    """The place of the column that the extension takes for a field: see docs/input.md."""
    plain_names = [plain(name) for name in names]
    for spelling in (plain(field), plain(field) + "id", fields()[field].alias):
        if spelling in plain_names:
            return plain_names.index(spelling)
    return None


def renamed(cells: Sequence[str], renames: Renames) -> list[str]:
    """The header with each rename made. A column that had the new name gives way."""
    new_names = {plain(name): field for field, name in renames}
    replaced = {plain(field) for field, _ in renames}
    return [new_names.get(plain(cell), "" if plain(cell) in replaced else cell) for cell in cells]


class Timetable:
    def __init__(
        self,
        name: str,
        data: bytes,
        renames: Renames = (),
        encoding: str | None = None,
        date_order: str | None = None,
        is_guarded: bool = False,
    ) -> None:
        def lacks(cells: Sequence[str]) -> list[str]:
            names = renamed(cells, renames)
            required = (name for name, field in fields().items() if field.required)
            return [field for field in required if find_column(names, field) is None]

        self.sheet = Sheet(name, data, lacks, encoding, is_guarded)
        for _, given in renames:
            self.place_of(given)
        self.names = renamed(self.sheet.header.cells, renames)
        missing = lacks(self.sheet.header.cells)
        if missing:
            raise self._no_column(
                ", ".join(missing), f"Say which it is: --column {missing[0]}=NAME"
            )

        self.date_order = date_order
        places = [find_column(self.names, field) for field in fields_of_type("time")]
        self.time_places = [place for place in places if place is not None]

    def _no_column(self, name: str, way_out: str) -> Refusal:
        cells = [quoted(cell) for cell in self.sheet.header.cells if cell.strip()]
        return Refusal(
            f"{self.sheet.name} has no column {name}. Its header seems to be line "
            f"{self.sheet.header_line}: {', '.join(cells[:30])}. {way_out}"
        )

    def place_of(self, name: str) -> int:
        """Where the column is that the user calls so."""
        names = [plain(cell) for cell in self.sheet.header.cells]
        if plain(name) not in names:
            raise self._no_column(quoted(name), "Name one of these.")
        return names.index(plain(name))

    def name_of(self, given: str) -> str:
        """The name in the table of a column, by its name in the file or after --column."""
        names = [plain(name) for name in self.names]
        place = names.index(plain(given)) if plain(given) in names else self.place_of(given)
        return self.names[place].rstrip()

    def load(self, db: sqlite3.Connection) -> None:
        # SQL takes no name twice. With blanks added they differ, and the extension still sees
        # two columns for one field.
        names: dict[int, str] = {}
        for place, name in enumerate(self.names):
            if plain(name):
                repeats = sum(
                    other.lower().rstrip() == name.lower().rstrip() for other in names.values()
                )
                names[place] = name.rstrip() + " " * repeats
        load_sheet(
            db, "allocations", self.sheet, names, self._mend_dates if self.date_order else None
        )
        if any(SERIAL_DATE.fullmatch(time) for time in self._first_times(db)):
            console.warn(
                f"{self.sheet.name}: the times look like a spreadsheet's serial dates. They are "
                "read as numbers, so margins, delays and overlaps are in days."
            )
        if self.sheet.header.separator == ";" and self._has_dotted_number(db):
            console.warn(
                f"{self.sheet.name}: a number such as 1.200 is read as 1.2. If the point "
                "separates thousands, remove it."
            )

    def _has_dotted_number(self, db: sqlite3.Connection) -> bool:
        columns = filter(None, map(self.column, fields_of_type("time", "duration", "number")))
        test = " OR ".join(DOTTED.format(identifier(column)) for column in columns)
        return bool(db.execute(f"SELECT 1 FROM allocations WHERE {test} LIMIT 1").fetchall())

    def _mend_dates(self, cells: list[str]) -> None:
        for place in self.time_places:
            cells[place] = to_iso(cells[place], self.date_order)

    def _first_times(self, db: sqlite3.Connection) -> list[str]:
        start = identifier(str(self.column("start_time")))
        query = f"SELECT trim({start}) FROM allocations WHERE trim({start}) <> '' LIMIT 20"
        return [time for (time,) in db.execute(query)]

    def column(self, field: str) -> str | None:
        """The name of a field's column in the table."""
        place = find_column(self.names, field)
        return None if place is None else self.names[place].rstrip()

    def faults(self, db: sqlite3.Connection, arguments: Arguments) -> Refusal | None:
        """All that is wrong with the table, where a function names only the first fault."""
        query = "SELECT row, field, value, code, template FROM rail_check('allocations')"
        try:
            names = ("period", "unit", "time_format")
            rows = call(db, query, {name: arguments.get(name) for name in names})
            faults = [_fault(*row) for row in islice(rows, MOST_FAULTS)]
        except sqlite3.OperationalError:
            return None
        if not faults:
            return None
        count = counted(len(faults), "fault") + (" or more" if len(faults) == MOST_FAULTS else "")
        first = f", of which the first {LISTED} are" if len(faults) > LISTED else ""
        return Refusal(f"{self.sheet.name} has {count}{first}:", *listed(faults[:LISTED]))


def _fault(line: int | None, field: str | None, value: object, code: str, template: str) -> str:
    problem = in_command_words(template)
    if code == "ambiguous_date" and SLASHED.match(str(value)):
        problem = f"the day or the month could come first. Add --dates {DAY_FIRST} or {MONTH_FIRST}"
    return at_place(
        problem,
        f"line {line}" if line else None,
        field and f"column {field}",
        f"value {quoted(str(value))}" if line and value else None,
    )
