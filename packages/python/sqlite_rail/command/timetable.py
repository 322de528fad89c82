"""A CSV file as one of the tables that the extension reads: of holds, unless it is told others."""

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

HOLD_TABLE, CALL_TABLE = "allocations", "timetable"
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
def fields(kind: str) -> dict[str, Field]:
    """The columns of a table by name: the required ones first, and ids before values."""
    query = "SELECT name, alias, type, required FROM rail_columns WHERE kind = ?"
    with closing(connect()) as db:
        rows = sorted(db.execute(query, (kind,)), key=lambda row: (not row[3], row[2] != "id"))
    return {name: Field(*rest) for name, *rest in rows}


def fields_of_type(kind: str, *types: str) -> list[str]:
    return [name for name, field in fields(kind).items() if field.type in types]


def find_column(kind: str, names: Sequence[str], field: str) -> int | None:
    """The place of the column that the extension takes for a field: see docs/reference/input.md."""
    plain_names = [plain(name) for name in names]
    for spelling in (plain(field), plain(field) + "id", fields(kind)[field].alias):
        if spelling and plain(spelling) in plain_names:
            return plain_names.index(plain(spelling))
    return None


def _missing(kind: str, names: Sequence[str]) -> list[str]:
    def lacks(field: str) -> bool:
        return find_column(kind, names, field) is None

    required = [name for name, field in fields(kind).items() if field.required]
    if kind == CALL_TABLE and lacks("arrival"):
        required.append("departure")
    return list(filter(lacks, required))


def renamed(cells: Sequence[str], renames: Renames) -> list[str]:
    """The header with each rename made. A column that had the new name gives way."""
    new_names = {plain(name): field for field, name in renames}
    replaced = {plain(field) for field, _ in renames}
    return [new_names.get(plain(cell), "" if plain(cell) in replaced else cell) for cell in cells]


class Timetable:
    """Its `kind` is the one of `kinds` that the header comes closest to, and names its table."""

    def __init__(
        self,
        name: str,
        data: bytes,
        renames: Renames = (),
        encoding: str | None = None,
        date_order: str | None = None,
        is_guarded: bool = False,
        kinds: Sequence[str] = (HOLD_TABLE,),
    ) -> None:
        def lacks(cells: Sequence[str]) -> list[str]:
            return min((_missing(kind, renamed(cells, renames)) for kind in kinds), key=len)

        self.sheet = Sheet(name, data, lacks, encoding, is_guarded)
        for _, given in renames:
            self.place_of(given)
        self.names = renamed(self.sheet.header.cells, renames)
        self.kind = min(kinds, key=lambda kind: len(_missing(kind, self.names)))
        missing = lacks(self.sheet.header.cells)
        if missing:
            is_main = self.kind in (HOLD_TABLE, CALL_TABLE)
            way_out = f"Say which it is: --column {missing[0]}=NAME" if is_main else "Rename one."
            raise self._no_column(", ".join(missing), way_out)

        self.date_order = date_order
        places = [self.place(field) for field in fields_of_type(self.kind, "time")]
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

    def added_names(self, names: Sequence[str]) -> list[str]:
        """Numbered if the user has such columns, as after an earlier run."""
        taken = {plain(cell) for cell in self.sheet.header.cells}
        suffixes = ["", *(f"_{number}" for number in range(2, len(taken) + 3))]
        free = next(end for end in suffixes if not taken & {plain(name + end) for name in names})
        return [name + free for name in names]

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
        load_sheet(db, self.kind, self.sheet, names, self._mend_dates if self.date_order else None)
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
        columns = filter(
            None, map(self.column, fields_of_type(self.kind, "time", "duration", "number"))
        )
        test = " OR ".join(DOTTED.format(identifier(column)) for column in columns) or "0"
        return bool(db.execute(f"SELECT 1 FROM {self.kind} WHERE {test} LIMIT 1").fetchall())

    def _mend_dates(self, cells: list[str]) -> None:
        for place in self.time_places:
            cells[place] = to_iso(cells[place], self.date_order)

    def _first_times(self, db: sqlite3.Connection) -> list[str]:
        if not self.time_places:
            return []
        start = identifier(self.names[self.time_places[0]].rstrip())
        query = f"SELECT trim({start}) FROM {self.kind} WHERE trim({start}) <> '' LIMIT 20"
        return [time for (time,) in db.execute(query)]

    def place(self, field: str) -> int | None:
        return find_column(self.kind, self.names, field)

    def column(self, field: str) -> str | None:
        """The name of a field's column in the table."""
        place = self.place(field)
        return None if place is None else self.names[place].rstrip()

    def faults(self, db: sqlite3.Connection, arguments: Arguments) -> Refusal | None:
        """All that is wrong with the table, where a function names only the first fault."""
        query = f"SELECT row, field, value, code, template FROM rail_check('{self.kind}')"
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
