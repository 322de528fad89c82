"""The columns of dates and of operating days in a table of rows, and what --date picks by them."""

from __future__ import annotations

import argparse
import re
import sqlite3
from datetime import date, timedelta
from itertools import combinations

from ..._names import plain
from ..columns import CALL_TABLE, headed
from ..console import Refusal, quoted
from ..dates import DAY_FIRST, MONTH_FIRST, SLASHED, to_iso
from .cells import Cells
from .operating_days import WEEK, Days, read_days

# The extension knows these, and refuses to let the trains of two days meet.
PARTING = ("date", "day", "operatingday")
WEEKDAY = re.compile(r"^[^\W\d_]+\.?,? +(?=\d\d?[./-]|\d{4}-|\d\d? [^\W\d_])")
SHORT_YEAR = re.compile(r"^(\d\d?\.\d\d?\.)(\d\d)$")
EPOCH = date(1970, 1, 1)


def read_date(db: sqlite3.Connection, text: str, order: str | None) -> date | None:
    text = SHORT_YEAR.sub(r"\g<1>20\2", WEEKDAY.sub("", text.strip()))
    if (slashed := SLASHED.match(text)) and not order:
        first, second = int(slashed[1]), int(slashed[3])
        order = DAY_FIRST if first > 12 or first == second else MONTH_FIRST if second > 12 else None
    text = re.sub(r"^(\d{4})[/.]?(\d\d)[/.]?(\d\d)$", r"\1-\2-\3", to_iso(text, order))
    text = re.sub(r"^(\d{4}-\d\d-\d\d)[ T].*", r"\1", text)
    try:
        (seconds,) = db.execute("SELECT rail_time(?)", (text,)).fetchone()
        is_date = re.search(r"\d{4}", text) and not re.fullmatch(r"[\d ]*[.,]?\d*", text)
        return EPOCH + timedelta(seconds=seconds) if is_date else None
    except (sqlite3.OperationalError, OverflowError):
        return None


class Calendar:
    def __init__(self, cells: Cells, options: argparse.Namespace, has_time: str) -> None:
        self._cells, self._table, self._options = cells, cells.table, options
        self._has_time = has_time
        self._date_place: int | None = None
        self._day_place: int | None = None
        self._dates: dict[str, date] = {}
        self._days: dict[str, Days] = {}
        self._find_columns()

    def _find_columns(self) -> None:
        """A heading such as day does not tell dates from days of the week."""
        names = self._table.names
        own = [at for at, name in enumerate(names) if plain(name) in PARTING]
        for place in dict.fromkeys([*headed(names, "date"), *own, *headed(names, "days")]):
            texts = [
                text
                for text in self._cells.distinct(self._table.sql_at(place), self._has_time)
                if text.strip()
            ]
            dates = {
                text: day
                for text in texts
                if (day := read_date(self._cells.db, text, self._options.dates))
            }
            is_of_dates = dates or any(map(SLASHED.match, texts))
            days = {} if is_of_dates else read_days(texts)
            if is_of_dates or (not days and place in headed(names, "date")):
                if self._date_place is None and texts:
                    self._date_place, self._dates = place, dates
            elif texts and (self._day_place is None or days and not self._days):
                self._day_place, self._days = place, days

    def key(self, train: str) -> str:
        """The SQL for what tells a train from the others, and from itself on other days."""
        places = [self._date_place, self._day_place if self._has_variants else None]
        by = [self._table.place_of_name(name) for name in self._options.by or [] if name]
        return " || ',' || ".join(
            [train, *(self._table.sql_at(at) for at in places + by if at is not None)]
        )

    @property
    def _has_variants(self) -> bool:
        return not self._options.date

    def _others(self, place: int, known: dict[str, date] | dict[str, Days]) -> str:
        column = self._table.sql_at(place)
        is_known = self._cells.among(column, known)
        return f"({self._has_time}) AND trim({column}) <> '' AND NOT {is_known}"

    def pick(self) -> None:
        """Empties the rows that do not run on the day of --date."""
        day, cells, table = self._options.date, self._cells, self._table
        if (
            self._date_place is not None
            and len(cells.distinct(table.sql_at(self._date_place), self._has_time)) > 1
        ):
            self._table.date_column = None if day else table.names[self._date_place]
        if not day:
            return
        if self._date_place is None and self._day_place is None:
            raise Refusal(
                f"--date is for a file with several days, and {table.sheet.name} has no column of "
                "dates or operating days, such as date or days."
            )
        if self._date_place is not None:
            self._refuse_unread_dates(self._date_place)
            self._pass_over(
                self._date_place, {text: own - day for text, own in self._dates.items()}
            )
        if self._day_place is not None:
            column = table.sql_at(self._day_place)
            if cells.has(unread := self._others(self._day_place, self._days)):
                cells.warn("these operating days are unknown. Write Mo-Fr or 1111100", unread)
                cells.note("a row with unknown operating days runs", unread)
            cells.note(
                "a row without operating days runs daily",
                f"({self._has_time}) AND trim({column}) = ''",
            )
            last_run = {
                text: timedelta(-min(((day.weekday() - own) % 7 for own in days), default=7))
                for text, days in self._days.items()
            }
            self._pass_over(self._day_place, last_run)
        if not cells.has(self._has_time):
            known = sorted(self._dates.values())
            span = f" Its dates are from {known[0]} to {known[-1]}." if known else ""
            raise Refusal(f"no train of {table.sheet.name} runs on {day:%A}, {day}.{span}")

    def _refuse_unread_dates(self, place: int) -> None:
        column = self._table.sql_at(place)
        for line, text in self._cells.select(
            f"_rowid_, {column}", self._others(place, self._dates)
        ):
            way_out = (
                f"Add --dates {DAY_FIRST} or {MONTH_FIRST}"
                if SLASHED.match(text)
                else "Write it as 2027-03-02"
            )
            raise Refusal(
                f"{self._table.sheet.name}, {self._cells.place(line)}: {quoted(text)} is not "
                f"clearly a date. {way_out}."
            )

    def _pass_over(self, place: int, distances: dict[str, timedelta]) -> None:
        """By how far each value's day is from that of --date."""
        cells, column, day = self._cells, self._table.sql_at(place), self._options.date
        eve = cells.among(column, [text for text, far in distances.items() if far.days == -1])
        cells.note(
            "a row of the day before reaches past 24:00, and is not compared",
            f"{eve} AND ({self._is_overnight})",
        )
        is_other = cells.among(column, [text for text, far in distances.items() if far])
        heading = quoted(self._table.sheet.header.cells[place].strip())
        cells.note(f"by the column {heading}, a row does not run on {day:%A}, {day}", is_other)
        cells.empty(is_other)

    @property
    def _is_overnight(self) -> str:
        times = map(self._table.sql_at, self._table.time_places)
        return " OR ".join(
            f"trim({time}) GLOB '[2-4][0-9]:*' AND {time} + 0 >= 24" for time in times
        )

    def compare(self) -> None:
        """Without --date, says what becomes of the trains of different days."""
        options, place = self._options, self._day_place
        if options.date or options.by is not None or options.command == "import":
            return
        if self._table.date_column:
            self._cells.note(
                "a row reaches past 24:00, and is not compared with the next date's",
                self._is_overnight,
            )
        is_left_to_extension = place is not None and plain(self._table.names[place]) in PARTING
        if place is None or is_left_to_extension or self._table.date_column:
            return
        column = self._table.sql_at(place)
        if not self._days and len(self._cells.distinct(column, self._has_time)) > 1:
            heading = quoted(self._table.sheet.header.cells[place].strip())
            self._cells.warn(
                f"the column {heading} has no days such as Mo-Fr, so all its trains meet; "
                "--by keeps them apart"
            )
        elif any(not days & other for days, other in combinations(set(self._days.values()), 2)):
            self._keep_days_apart(column)

    def _keep_days_apart(self, column: str) -> None:
        cells, options, train = self._cells, self._options, self._table.place("train")
        name = "''" if train is None else f"trim({self._table.sql_at(train)})"
        is_clear = train is not None and not getattr(options, "period", None)
        for own, text, line in cells.select(
            f"{name}, {column}, min(_rowid_)", f"{self._has_time} GROUP BY 1, 2 ORDER BY 3"
        ):
            days = self._days.get(text, WEEK)
            before = self._table.days_of_trains.setdefault(own, days)
            self._table.days_of_trains[own] = before | days
            is_clear = is_clear and before == days
            if (
                not before & days
                and self._table.kind == CALL_TABLE
                and not self._table.columns.is_board
            ):
                raise Refusal(
                    f"{self._table.sheet.name}, {cells.place(line)}: train {quoted(own)} has other "
                    "rows for other days. Pick a day, as in --date 2027-03-02."
                )
        is_listed = options.command == "conflicts" and not options.cliques
        if is_clear and is_listed and not self._table.columns.is_board:
            cells.note(
                "trains meet only if they have an operating day in common; --date picks one day",
                f"trim({column}) <> ''",
            )
        else:
            cells.warn(
                "trains of different operating days are taken to meet. Pick a day, as in "
                "--date 2027-03-02"
            )
            self._table.days_of_trains = {}
