"""A CSV file as one of the tables that the extension reads."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Sequence
from functools import cached_property
from itertools import islice

from .._names import identifier, plain
from .columns import (
    CALL_TABLE,
    HOLD_TABLE,
    Renames,
    choose_columns,
    fields,
    fields_of_type,
    find_column,
    places_named,
)
from .console import LISTED, Refusal, console, counted, listed, quoted
from .database import Arguments, at_place, call, in_command_words, load_sheet
from .dates import DAY_FIRST, MONTH_FIRST, SLASHED, from_iso, to_iso
from .sheet import Sheet

MOST_FAULTS = 100_000
ROWS_SAMPLED = 200
FLAGS = ("", "0", "1", "yes", "no", "y", "n", "true", "false")
SERIAL_DATE = re.compile(r"[45]\d{4}[.,]\d{7,}")
DOTTED = "trim({0}) GLOB '[1-9]*.[0-9][0-9][0-9]' AND length(trim({0})) <= 7"


class MissingColumns(Refusal):
    """No line of the file is the header of such a table."""

    def __init__(self, message: str, sheet: Sheet, missing: list[str]) -> None:
        super().__init__(message)
        self.sheet = sheet
        self.missing = missing  # in the closest one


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
            return choose_columns(cells, renames, kinds).missing

        self.sheet = Sheet(name, data, lacks, encoding, is_guarded)
        for _, given in renames:
            if not places_named(self.sheet.header.cells, given):
                raise self._no_column([quoted(given)], "Name one of these.")
        self.columns = choose_columns(self.sheet.header.cells, renames, kinds)
        if stops := self._heading_of_flags():
            self.columns = choose_columns(
                self.sheet.header.cells, [*renames, ("stop", stops)], kinds
            )
        self.kind, self.names = self.columns.kind, self.columns.names
        if missing := self.columns.missing:
            is_main = self.kind in (HOLD_TABLE, CALL_TABLE)
            way_out = f"Say which it is: --column {missing[0]}=NAME" if is_main else "Rename one."
            raise self._no_column(missing, way_out)

        self.date_order = date_order
        self.date_column: str | None = None  # if it has several dates, or days with none in common
        self.checked_apart: list[str] = []  # the columns in which one train's days differ
        self.days_of_trains: dict[str, frozenset[int]] = {}  # if some have none in common
        self.repeated_trains: set[str] = set()  # a second time, for the night before their day
        self._made: set[str] = set()  # the fields that are no column of the file
        places = [self.place(field) for field in fields_of_type(self.kind, "time")]
        self.time_places = list(dict.fromkeys(place for place in places if place is not None))

    @cached_property
    def first_rows(self) -> list[list[str]]:
        """For what the headings do not tell."""
        rows = ([cell.strip() for cell in row] for _, row in self.sheet.rows())
        return list(islice(filter(any, rows), ROWS_SAMPLED))

    def _heading_of_flags(self) -> str | None:
        """If a column stop has been taken for the stations, and only says whether trains stop."""
        for place in self.columns.inferred.get("station", []):
            heading = self.sheet.header.cells[place]
            if plain(heading) == "stop" and all(
                row[place].lower() in FLAGS for row in self.first_rows
            ):
                return heading
        return None

    def _no_column(self, names: list[str], way_out: str) -> Refusal:
        cells = [quoted(cell) for cell in self.sheet.header.cells if cell.strip()]
        return MissingColumns(
            f"{self.sheet.name} has no column {', '.join(names)}. Its header seems to be line "
            f"{self.sheet.header_line}: {', '.join(cells[:30])}. {way_out}",
            self.sheet,
            names,
        )

    def place_of(self, name: str) -> int:
        """Where the column is that the user calls so."""
        names = [plain(cell) for cell in self.sheet.header.cells]
        if plain(name) not in names:
            raise self._no_column([quoted(name)], "Name one of these.")
        return names.index(plain(name))

    def place_of_name(self, given: str) -> int:
        """By a column's name in the file or after --column."""
        names = [plain(name) for name in self.names]
        return names.index(plain(given)) if plain(given) in names else self.place_of(given)

    def name_of(self, given: str) -> str:
        """The same column's name in the table."""
        return self.names[self.place_of_name(given)].rstrip()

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
        load_sheet(db, self.kind, self.sheet, names)
        if self.date_order:
            self._mend_dates(db)
        self._tell_columns()
        self._mend(db)
        for field, places in self.columns.copied.items():
            parts = [f"nullif(trim({self.sql_at(place)}), '')" for place in places]
            self.make_column(db, field, "ifnull({}, '')".format(" || '+' || ".join(parts)))
        self._warn_of_near_ids(db)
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

    def _tell_columns(self) -> None:
        cells = self.sheet.header.cells
        for field, rivals in self.columns.rivals.items():
            first, second = (quoted(cells[place].strip()) for place in rivals)
            raise Refusal(
                f"{self.sheet.name}: the columns {first} and {second} both stand for {field}. "
                f"Delete one, or say which it is: --column {field}=NAME"
            )
        taken = [
            f"{' + '.join(quoted(cells[place].strip()) for place in places)} for {field}"
            for field, places in self.columns.inferred.items()
        ]
        if taken:
            console.say(f"{self.sheet.name}: took {', '.join(taken)}; --column changes that.")

    def _mend(self, db: sqlite3.Connection) -> None:
        """The chance to change the cells, before others are made of them."""

    def make_column(self, db: sqlite3.Connection, field: str, value: str) -> None:
        """Gives the table a field that is no column of the file, from an SQL expression."""
        found = "SELECT 1 FROM pragma_table_info(?) WHERE name = ? COLLATE NOCASE"
        if not db.execute(found, (self.kind, field)).fetchall():
            db.execute(f"ALTER TABLE {self.kind} ADD COLUMN {field} TEXT DEFAULT ''")
        db.execute(f"UPDATE {self.kind} SET {field} = {value}")
        self._made.add(field)

    def time_text(self, cell: str) -> str:
        """A cell of the file as the extension reads it."""
        return to_iso(cell, self.date_order)

    def respelled(self, cell: str, later: str) -> str:
        """Undoes time_text on a time that has been moved since."""
        return from_iso(later, cell, self.date_order)

    def can_meet(self, *trains: str) -> bool:
        if self.repeated_trains.issuperset(trains):
            return False  # they meet on their own day
        days = [self.days_of_trains.get(train.strip()) for train in trains]
        return not (days[0] and days[1] and days[0].isdisjoint(days[1]))

    def _has_dotted_number(self, db: sqlite3.Connection) -> bool:
        columns = filter(
            None, map(self.column, fields_of_type(self.kind, "time", "duration", "number"))
        )
        test = " OR ".join(DOTTED.format(identifier(column)) for column in columns) or "0"
        return bool(db.execute(f"SELECT 1 FROM {self.kind} WHERE {test} LIMIT 1").fetchall())

    def _mend_dates(self, db: sqlite3.Connection) -> None:
        db.create_function("iso_date", 1, lambda cell: to_iso(cell, self.date_order))
        for column in map(self.sql_at, self.time_places):
            db.execute(f"UPDATE {self.kind} SET {column} = iso_date({column})")

    def _warn_of_near_ids(self, db: sqlite3.Connection) -> None:
        """Each column is checked alone, as a list of vertices, since the times need arguments."""
        query = (
            "SELECT problem FROM rail_check(rail_query(?), 'vertices')"
            " WHERE notes = 1 AND code = 'suspect'"
        )
        for field in fields_of_type(self.kind, "id"):
            if fields(self.kind)[field].required and (column := self.column(field)):
                ids = f"SELECT CAST({identifier(column)} AS TEXT) AS vertex FROM {self.kind}"
                for (problem,) in db.execute(query, (ids,)).fetchall():
                    console.warn(f"{self.sheet.name}: {problem.replace('vertex', field, 1)}.")

    def _first_times(self, db: sqlite3.Connection) -> list[str]:
        if not self.time_places:
            return []
        start = self.sql_at(self.time_places[0])
        query = f"SELECT trim({start}) FROM {self.kind} WHERE trim({start}) <> '' LIMIT 20"
        return [time for (time,) in db.execute(query)]

    def place(self, field: str) -> int | None:
        return self.columns.place(field) if field in fields(self.columns.kind) else None

    def sql_at(self, place: int) -> str:
        return identifier(self.names[place].rstrip())

    def column(self, field: str) -> str | None:
        """The name of a field's column in the table."""
        if field in self._made:
            return field
        place = find_column(self.kind, self.names, field)
        return None if place is None else self.names[place].rstrip()

    def faults(self, db: sqlite3.Connection, arguments: Arguments) -> Refusal | None:
        """All that is wrong with the table, where a function names only the first fault."""
        query = f"SELECT row, field, value, code, template FROM rail_check('{self.kind}')"
        try:
            names = ("period", "unit", "time_format")
            parts = {"partition_by": ",".join(self.checked_apart) or None}
            rows = call(db, query, {**{name: arguments.get(name) for name in names}, **parts})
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
