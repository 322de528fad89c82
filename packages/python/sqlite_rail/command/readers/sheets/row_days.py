"""The columns of dates and of operating days in a table of rows, and what --date picks by them."""

from __future__ import annotations

import argparse
import re
import sqlite3
from collections.abc import Collection
from datetime import date, timedelta
from itertools import chain, combinations

from ...._names import plain
from ...columns import CALL_TABLE, headed
from ...console import Refusal, quoted
from ...dates import DAY_FIRST, MONTH_FIRST, SLASHED, to_iso
from . import nights
from .cells import Cells
from .operating_days import WEEK, Days, read_days

# The extension knows these, and refuses to let the trains of two days meet.
PARTING = ("date", "day", "operatingday")
# Of the view gtfs_calls, whose times all count from one midnight, whatever their service_date.
OF_ONE_DAY = {"service_date", "trip_id", "interpolated"}
WEEKDAY = re.compile(r"^[^\W\d_]+\.?,? +(?=\d\d?[./-]|\d{4}-|\d\d? [^\W\d_])")
EPOCH = date(1970, 1, 1)
PICK = "Pick a day, as in --date 2027-03-02"


def _read_date(db: sqlite3.Connection, text: str, order: str | None) -> date | None:
    """The extension reads it, once it is without a weekday and a time, and has its century."""
    text = re.sub(r"^(\d\d?\.\d\d?\.)(\d\d)$", r"\g<1>20\2", WEEKDAY.sub("", text.strip()))
    if (slashed := SLASHED.match(text)) and slashed[1] == slashed[3]:
        order = DAY_FIRST
    text = re.sub(r"^(\d{4})[-/.]?(\d\d)[-/.]?(\d\d)(?:[ T].*)?$", r"\1-\2-\3", to_iso(text, order))
    if not re.search(r"\d{4}", text) or re.fullmatch(r"[-+\d ]\d*[.,]?\d*", text):
        return None
    try:
        return EPOCH + timedelta(seconds=db.execute("SELECT rail_time(?)", (text,)).fetchone()[0])
    except (sqlite3.OperationalError, OverflowError):
        return None


def _order_of(texts: Collection[str]) -> str | None:
    """One date such as 13/03/2027 tells it for all."""
    found = [match for text in texts if (match := SLASHED.match(WEEKDAY.sub("", text)))]
    orders = [
        order
        for order, at in ((DAY_FIRST, 1), (MONTH_FIRST, 3))
        if any(int(match[at]) > 12 for match in found)
    ]
    return orders[0] if len(orders) == 1 else None


class Calendar:
    def __init__(self, cells: Cells, options: argparse.Namespace) -> None:
        self._cells, self._table, self._options = cells, cells.table, options
        self._date_place: int | None = None
        self._day_place: int | None = None
        self._dates: dict[str, date] = {}
        self._days: dict[str, Days] = {}
        self._find_columns()
        if self._date_place is not None and (options.date or options.by is None):
            self._mend_dates(self._date_place)
        if self._days and self._day_place is not None and options.by is None:
            self._spread_days(self._day_place)

    def _texts(self, place: int) -> list[str]:
        found = self._cells.distinct(self._table.sql_at(place), self._cells.has_time)
        return [text for text in found if text.strip()]

    def _heading(self, place: int) -> str:
        return f"the column {quoted(self._table.sheet.header.cells[place].strip())}"

    def _find_columns(self) -> None:
        """A heading such as day does not tell dates from days of the week."""
        if not (self._options.date or self._cells.has_clock_times):
            return  # other times say their day themselves, or may count on over days
        names = self._table.names
        if set(names) >= OF_ONE_DAY:
            return
        own = [at for at, name in enumerate(names) if plain(name) in PARTING]
        for place in dict.fromkeys([*headed(names, "date"), *own, *headed(names, "days")]):
            texts = self._texts(place)
            order = self._options.dates or _order_of(texts)
            read = ((text, _read_date(self._cells.db, text, order)) for text in texts)
            dates = {text: day for text, day in read if day}
            if dates or any(map(SLASHED.match, texts)):
                if self._date_place is None:
                    self._date_place, self._dates = place, dates
            elif self._counts_days_of_journeys(place, texts):
                continue
            elif texts and not self._days:
                self._day_place, self._days = place, read_days(texts)

    def _counts_days_of_journeys(self, place: int, texts: list[str]) -> bool:
        """Day 2 of a long journey is no other timetable. The times tell the same, so it goes."""
        cells, column = self._cells, self._table.sql_at(place)
        train, station = cells.column("train"), cells.column("station")
        is_count = {"1", "2"} <= set(texts) <= {"1", "2", "3", "4"}
        if not (is_count and train and station) or self._options.by is not None:
            return False
        tests = f"min({column}) = '1' AND count(DISTINCT {station}) = count(*)"
        trains = cells.select(tests, f"{cells.has_time} GROUP BY {train}")
        if not all(is_one_journey for (is_one_journey,) in trains):
            return False
        cells.note(f"{self._heading(place)} counts the days of a journey", f"{column} > '1'")
        cells.replace(column, dict.fromkeys(texts, ""))
        return True

    def _mend_dates(self, place: int) -> None:
        """Several dates must be spelled alike to part the table, and each row must have one."""
        cells, table, column = self._cells, self._table, self._table.sql_at(place)
        if cells.has_gaps(column):
            rows = [text for (text,) in cells.select(f"trim({column})", cells.has_time)]
            if rows[0] and not any(text and text == below for text, below in zip(rows, rows[1:])):
                cells.fill_down(column, "a row without a date is of the date above it")
        texts = self._texts(place)
        days = {self._dates.get(text, text) for text in texts}
        if self._options.date or len(days) < 2:
            return
        if len(days) < len(texts):
            cells.replace(column, {text: str(day) for text, day in self._dates.items()})
        for (line,) in cells.select("_rowid_", cells.is_gap(column)):
            if plain(table.names[place]) in PARTING:
                return
            where = f"{table.sheet.name}, {cells.place(line)}"
            raise Refusal(f"{where}: {self._heading(place)} is empty. Fill it in. Or: {PICK}.")
        table.date_column = table.names[place].rstrip()

    def _spread_days(self, place: int) -> None:
        """It is enough to write a train's days in one of its rows."""
        cells, column, train = self._cells, self._table.sql_at(place), self._cells.column("train")
        is_strict = plain(self._table.names[place]) in PARTING  # there, empty is every day
        if not train or self._table.columns.is_board or is_strict or not cells.has_gaps(column):
            return
        alike = f"trim({column}) <> '' GROUP BY 1 HAVING count(DISTINCT {column}) = 1"
        days = dict(cells.select(f"trim({train}), {column}", alike))
        gaps = cells.select(f"trim({train}), _rowid_", cells.is_gap(column))
        if filled := [(days[name], line) for name, line in gaps if name in days]:
            cells.set(column, filled)
            text = "a row without operating days has those of its train"
            cells.notes.assume(text, cells.place(filled[0][1]), len(filled))

    def _parts(self) -> list[int]:
        places = [] if self._options.date else [self._date_place, self._day_place]
        by = [self._table.place_of_name(name) for name in self._options.by or [] if name]
        return list(dict.fromkeys(at for at in places + by if at is not None))

    def key(self, train: str) -> str:
        """The SQL for what tells a train from the others, and from itself on other days."""
        return " || ',' || ".join([train, *map(self._table.sql_at, self._parts())])

    def _is_unread(self, place: int, known: Collection[str]) -> str:
        column = self._table.sql_at(place)
        is_known = self._cells.among(column, known)
        return f"{self._cells.has_time} AND trim({column}) <> '' AND NOT {is_known}"

    def pick(self) -> None:
        """Empties the rows that do not run on the day of --date."""
        day, name = self._options.date, self._table.sheet.name
        if not day:
            return
        if self._date_place is None and self._day_place is None:
            if getattr(self._options, "baseline", None):
                return  # the day may be for the other file
            raise Refusal(
                f"--date is for a file with several days, and {name} has no column of dates or "
                "operating days, such as date or days."
            )
        if self._date_place is not None:
            self._pick_by_date(self._date_place, day)
        if self._day_place is not None:
            self._pick_by_days(self._day_place, day)
        if not self._cells.has(self._cells.has_time):
            known = sorted(self._dates.values())
            span = f" Its dates are from {known[0]} to {known[-1]}." if known else ""
            raise Refusal(f"no train of {name} runs on {day:%A}, {day}.{span}")

    def _pick_by_date(self, place: int, day: date) -> None:
        cells, column = self._cells, self._table.sql_at(place)
        for line, text in cells.select(f"_rowid_, {column}", self._is_unread(place, self._dates)):
            is_slashed = SLASHED.match(WEEKDAY.sub("", text))
            way_out = f"Add --dates {DAY_FIRST} or {MONTH_FIRST}" if is_slashed else "Correct it"
            where = f"{self._table.sheet.name}, {cells.place(line)}"
            raise Refusal(f"{where}: {quoted(text)} is not clearly a date. {way_out}.")
        self._pass_over(place, {text: (day - own).days for text, own in self._dates.items()})

    def _pick_by_days(self, place: int, day: date) -> None:
        cells, is_unread = self._cells, self._is_unread(place, self._days)
        if self._days:
            if cells.note("a row whose operating days are not understood runs", is_unread):
                cells.warn("these operating days are unknown. Write Mo-Fr or 1111100", is_unread)
        elif self._date_place is None:
            raise Refusal(
                f"--date: {self._heading(place)} of {self._table.sheet.name} has values such as "
                f"{quoted(self._texts(place)[0])}. Write 2027-03-02, Mo-Fr or 1111100."
            )
        ages = {
            text: min(((day.weekday() - own) % 7 for own in days), default=7)
            for text, days in self._days.items()
        }
        self._pass_over(place, ages)

    def _pass_over(self, place: int, ages: dict[str, int]) -> None:
        """Each value of the column comes with the days since such a row has last run."""
        cells, column, day = self._cells, self._table.sql_at(place), self._options.date
        heading = self._heading(place)
        cells.note(f"a row with nothing in {heading} runs on every day", cells.is_gap(column))
        is_of_eve = cells.among(column, [text for text, age in ages.items() if age == 1])
        is_other = cells.among(column, [text for text, age in ages.items() if age])
        nights.warn_of_eve(cells, is_of_eve, f"NOT {is_other}")
        cells.note(f"by {heading}, a row does not run on {day:%A}, {day}", is_other)
        cells.empty(is_other)

    def compare(self, keeps_columns: bool) -> None:
        """Without --date, settles whether the trains of different days meet."""
        cells, table, options, place = self._cells, self._table, self._options, self._day_place
        table.checked_apart = [table.names[at].rstrip() for at in self._parts()]
        if options.date or options.by is not None or options.command == "import":
            return
        if table.date_column or place is None or plain(table.names[place]) in PARTING:
            return
        if not self._days and len(self._texts(place)) > 1:
            cells.warn(
                f"{self._heading(place)} has no days such as Mo-Fr, so all trains are taken to "
                "meet; --by keeps its values apart"
            )
        elif self._days:
            text = "a train whose operating days are not understood meets all others"
            cells.note(text, self._is_unread(place, self._days))
            if any(not days & other for days, other in combinations(set(self._days.values()), 2)):
                self._keep_days_apart(place, keeps_columns)

    @property
    def _lists_pairs(self) -> bool:
        """Only such a list can leave out the trains that never meet."""
        options = self._options
        return options.command == "conflicts" and not (options.cliques or options.period)

    def compare_nights(self, is_own: bool) -> None:
        """A train at 24:10 meets one of the next day at 0:10."""
        cells, table, options = self._cells, self._table, self._options
        if (
            options.command in ("import", "chart")
            or options.date
            or getattr(options, "period", None)
        ):
            return
        has_days = table.date_column or self._days
        if options.by is not None or not cells.has_clock_times or (is_own and not has_days):
            return  # its times may count on over days
        if not (night := nights.find(cells, self.key)):
            return
        if self._lists_pairs and table.date_column and self._date_place is not None:
            night.repeat_on(table.sql_at(self._date_place), self._eves(self._date_place))
        elif self._lists_pairs and self._days and self._set_days_of_trains():
            night.repeat_by_days()
        else:
            way_out = "Check the result with conflicts"
            night.warn(
                way_out if has_days else "For a day that repeats, give conflicts --period 24:00"
            )

    def _eves(self, place: int) -> dict[str, str]:
        """For each date of the column the one before it, if that is there too."""
        read = {text: _read_date(self._cells.db, text, None) for text in self._texts(place)}
        texts = {day: text for text, own in read.items() if (day := self._dates.get(text, own))}
        eves = {text: day - timedelta(1) for day, text in texts.items() if day > date.min}
        return {text: texts[eve] for text, eve in eves.items() if eve in texts}

    def _set_days_of_trains(self) -> bool:
        """Not if the rows of a train differ in their days."""
        assert self._day_place is not None
        columns = f"DISTINCT {self._cells.train}, {self._table.sql_at(self._day_place)}"
        rows = self._cells.select(columns, self._cells.has_time)
        pairs = {(train, self._days.get(text, WEEK)) for train, text in rows}
        self._table.days_of_trains = dict(pairs) if len(dict(pairs)) == len(pairs) else {}
        return bool(self._table.days_of_trains)

    def _are_days_parts(self, place: int) -> bool:
        """Whether no two values of the column have a day in common, as Mo-Fr, Sa and Su."""
        days = [self._days.get(text, WEEK) for text in self._texts(place)]
        has_gaps = self._cells.has_gaps(self._table.sql_at(place))
        return sum(map(len, days)) == len(set(chain(*days))) and not has_gaps

    def _refuse_two_journeys(self, place: int) -> None:
        """One name for a journey on weekdays and another on Saturdays would make them one."""
        cells, table = self._cells, self._table
        columns = f"{cells.train}, {table.sql_at(place)}, min(_rowid_)"
        first: dict[str, Days] = {}
        for train, text, line in cells.select(
            columns, f"{cells.has_time} GROUP BY 1, 2 ORDER BY 3"
        ):
            days = self._days.get(text, WEEK)
            if not first.setdefault(train, days) & days:
                where = f"{table.sheet.name}, {cells.place(line)}"
                raise Refusal(
                    f"{where}: train {quoted(train)} has rows for other days too. {PICK}."
                )

    def _keep_days_apart(self, place: int, keeps_columns: bool) -> None:
        cells, table, options = self._cells, self._table, self._options
        # A picture shows one part, and a list would get a column for it.
        unparted = ("chart", "report", "conflicts") if keeps_columns else ("chart", "report")
        may_part = options.command not in unparted and not getattr(options, "period", None)
        if self._lists_pairs and self._set_days_of_trains():
            text = "a train meets only those with one of its operating days; --date picks one day"
            cells.note(text, f"trim({table.sql_at(place)}) <> ''")
        elif may_part and self._are_days_parts(place):
            table.date_column = table.names[place].rstrip()
        else:
            if table.kind == CALL_TABLE:
                self._refuse_two_journeys(place)
            cells.warn(f"trains of different operating days are taken to meet. {PICK}")
