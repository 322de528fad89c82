"""A table of holds or calls as planners keep it: what is mended once it is loaded, and noted."""

from __future__ import annotations

import argparse
import re
import sqlite3
from collections.abc import Sequence

from ...._names import identifier, plain
from ...columns import CALL_TABLE, HOLD_TABLE, fields, meaning
from ...console import Refusal, quoted
from ...database import Arguments
from ...timetable import Timetable
from ..tables import Tables
from . import board, doubts
from .cells import Cells
from .page import ERRORS, NO_RESULT
from .row_days import Calendar
from .row_times import Spellings, pass_midnight

NO_PLATFORM = re.compile(r"[\W_]*|tb[acd]|n/?a|none|null|unknown|offen", re.IGNORECASE)
PASSING = ("pass", "passing", "passtime", "durchfahrt", "passage", "transito", "paso")
WRITING_ROWS = ("repair", "reschedule")
LINE_OF_A_FAULT = re.compile(r"(?:(?<=^  )|(?<= in ))line (\d+)")


class RowTable(Timetable):
    def __init__(
        self,
        name: str,
        data: bytes,
        options: argparse.Namespace,
        kinds: Sequence[str],
        notes: Tables,
        places: Sequence[str] | None = None,
    ) -> None:
        """If the data was made of other cells, `places` tells where each of its lines is from."""
        is_guarded = not (options.raw or places)
        encoding = None if places else options.encoding
        super().__init__(name, data, options.column, encoding, options.dates, is_guarded, kinds)
        self.options, self._notes, self._places = options, notes, places
        self._spellings: Spellings | None = None
        if self.kind == CALL_TABLE and self._has_tracks_in_stations():
            self.columns.retake("track", "platform")
        self.is_made = False  # of a grid or a list, so that the headings are not the file's
        needed = [name for name, field in fields(self.kind).items() if field.required]
        is_inferred = self.columns.inferred.keys() & {*needed, "arrival", "departure"}
        # With the tables' own headings, a file is taken at its word where there is doubt.
        self.is_own = not (is_inferred or self.columns.is_board or self.columns.copied)

    def _has_tracks_in_stations(self) -> bool:
        """In America a platform is a track. A track of the line is not named where trains end."""
        train, track, options = self.place("train"), self.place("track"), self.options
        has_line = getattr(options, "sections", None) or "sections" in self._notes.kinds
        if train is None or track is None or has_line or "track" in dict(options.column):
            return False
        if self.place("platform") is not None:
            return False
        calls = {(row[train], not row[track].strip()) for _, row in self.sheet.rows() if row[train]}
        return sum(has_none for _, has_none in calls) * 2 < len(dict(calls))

    @property
    def is_plain_holds(self) -> bool:
        """Programs write these, and rely on the columns that come back."""
        return self.kind == HOLD_TABLE and self.is_own

    @property
    def is_of_one_station(self) -> bool:
        """Whether it has platforms, and no column for their station."""
        cells, places = self.sheet.header.cells, self.columns.inferred.get("resource", [])
        is_platform = len(places) == 1 and meaning(cells[places[0]]) in ("platform", "track")
        return is_platform or self.columns.is_board

    def _mend(self, db: sqlite3.Connection) -> None:
        self._cells = cells = Cells(db, self, self._notes, self._places)
        options = self.options
        if self.kind not in (HOLD_TABLE, CALL_TABLE):
            if options.date:
                raise Refusal(f"--date is for holds or calls, and {self.sheet.name} has neither.")
            return
        if self._places:
            self._refuse_failed_formulas()
        if self._places or not self.is_own:
            self._pass_over_footnotes()
            self._pass_over_headers()
        self._take_passing_times()
        self._fill_trains_down()
        self._fill_stations_down()
        self._spellings = Spellings(cells, options, self.is_own)
        calendar = Calendar(cells, options)
        calendar.pick()
        if not (getattr(options, "period", None) or self.is_plain_holds):
            pass_midnight(cells, calendar, self.is_of_one_station)
        if self.is_of_one_station:
            board.complete(cells, calendar)
        calendar.compare(self.is_plain_holds)
        self._mend_platforms()
        doubts.tell(cells, calendar, options, self.is_own, self.is_made)
        calendar.compare_nights(self.is_own)

    def load(self, db: sqlite3.Connection) -> None:
        super().load(db)
        if self.kind == HOLD_TABLE:
            self._fill_one_time()
            self._set_aside_without_resource()

    def time_text(self, cell: str) -> str:
        return super().time_text(self._spellings.mended(cell) if self._spellings else cell)

    def respelled(self, cell: str, later: str) -> str:
        if self._spellings and self._spellings.mended(cell) != cell:
            return self._spellings.notation.respelled(cell, later)
        return super().respelled(cell, later)

    def faults(self, db: sqlite3.Connection, arguments: Arguments) -> Refusal | None:
        if self.repeated_trains:  # they have no lines, and no faults of their own
            is_repeated = self._cells.among(self._cells.train, self.repeated_trains)
            self._cells.empty(is_repeated)
        refusal = super().faults(db, arguments)
        if not (refusal and self._places):
            return refusal
        place = self._cells.place
        return Refusal(
            *(LINE_OF_A_FAULT.sub(lambda at: place(int(at[1])), line) for line in refusal.args)
        )

    def _refuse_failed_formulas(self) -> None:
        """A platform #N/A would pass for a platform."""
        for place in sorted(
            {at for name in fields(self.kind) if (at := self.place(name)) is not None}
        ):
            column = self.sql_at(place)
            for line, value in self._cells.select(f"_rowid_, {column}", f"{column} IN {ERRORS}"):
                cause = "no saved result" if value == NO_RESULT else f"the result {value}"
                raise Refusal(
                    f"{self.sheet.name}, {self._cells.place(line)}: the formula in the column "
                    f"{quoted(self.sheet.header.cells[place])} has {cause}. Open the workbook in a "
                    "spreadsheet, see that it gives a value, and save it."
                )

    def _pass_over_footnotes(self) -> None:
        cells = self._cells
        filled = " + ".join(f"(trim({name}) <> '')" for name in cells.names)
        ((last,),) = cells.select("max(_rowid_)", f"{filled} > 1")
        is_time = cells.any_time("{0} GLOB '*[0-9][:.][0-9]*' AND length({0}) < 9")
        is_note = f"_rowid_ > {last or 'NULL'} AND {filled} = 1 AND NOT {is_time}"
        if cells.note("a line of text below the table is passed over", is_note):
            cells.empty(is_note)

    def _pass_over_headers(self) -> None:
        cells, headings = self._cells, self.sheet.header.cells
        is_header = cells.among(cells.times[0], [headings[self.time_places[0]]])
        if cells.note("a line that repeats the header is passed over", is_header):
            cells.empty(is_header)
        has_digit = f"{' || '.join(cells.names)} GLOB '*[0-9]*'"
        is_second = (
            f"_rowid_ = {self.sheet.header_line + 1} AND {cells.has_time} AND NOT {has_digit}"
        )
        if cells.note("a second line of the header is passed over", is_second):
            cells.empty(is_second)

    def _take_passing_times(self) -> None:
        """A working timetable has them in a column of their own."""
        cells, names = self._cells, [plain(name) for name in self.names]
        passing = next((names.index(name) for name in PASSING if name in names), None)
        if passing is None or self.kind != CALL_TABLE or self.options.command in WRITING_ROWS:
            return
        column = self.sql_at(passing)
        has_digits = "{0} GLOB '*[0-9][0-9]*'"
        is_passing = f"{has_digits.format(column)} AND NOT {cells.any_time(has_digits)}"
        heading = quoted(self.sheet.header.cells[passing].strip())
        if cells.note(f"a call has its time in the column {heading}", is_passing):
            cells.set(cells.times[-1], cells.select(f"{column}, _rowid_", is_passing))

    def _names_given_once(self, column: str | None) -> list[str]:
        """Its cells, if it has gaps and no name twice, so that a gap is no oversight."""
        cells = self._cells
        if not column or self.kind != CALL_TABLE or self.columns.is_board:
            return []
        if not cells.has_gaps(column):
            return []
        names = [name for (name,) in cells.select(f"trim({column})", cells.has_time)]
        given = list(filter(None, names))
        return names if names[0] and len(set(given)) == len(given) else []

    def _fill_trains_down(self) -> None:
        train = self._cells.column("train")
        names = self._names_given_once(train)
        has_one_call = any(map(all, zip(names, [*names[1:], "end"])))
        if train and names and not has_one_call:
            self._cells.fill_down(train, "a row without a train is of the train above it")

    def _fill_stations_down(self) -> None:
        """Not in the list of one train's calls, where each row has another station."""
        cells, station = self._cells, self._cells.column("station")
        names = self._names_given_once(station)
        if station and names and names.count("") * 2 >= len(names):
            trains = cells.select(cells.train, cells.has_time)
            if all(name or a != b for name, a, b in zip(names[1:], trains, trains[1:])):
                cells.fill_down(station, "a row without a station is at the station above it")

    def _mend_platforms(self) -> None:
        cells, is_of_calls = self._cells, self.kind == CALL_TABLE
        platform = cells.column("platform" if is_of_calls else "resource")
        if not (platform and (is_of_calls or "resource" in self.columns.inferred)):
            return
        names = cells.distinct(platform)
        unknown = [name for name in names if NO_PLATFORM.fullmatch(name.strip())]
        cells.replace(platform, {name: "" for name in unknown if name.strip()})
        if is_of_calls and (self.columns.is_board or len(unknown) < len(names)):
            text = "a call has no platform yet, so it is in no train's way in the station"
            cells.note(text, cells.is_gap(platform))

    def _fill_one_time(self) -> None:
        cells = self._cells
        start, end = (identifier(str(self.column(name))) for name in ("start_time", "end_time"))
        for empty, other in ((start, end), (end, start)):
            is_alone = f"trim({empty}) = '' AND trim({other}) <> ''"
            if cells.note("a row with one time holds its resource for that instant", is_alone):
                cells.db.execute(f"UPDATE {self.kind} SET {empty} = {other} WHERE {is_alone}")

    def _set_aside_without_resource(self) -> None:
        cells, names = self._cells, ("resource", "train", "start_time")
        resource, train, start = (identifier(str(self.column(name))) for name in names)
        is_open = f"trim({resource}) = '' AND trim({train}) <> '' AND {start} GLOB '*[0-9]*'"
        if not cells.note("a row with no resource or platform yet", is_open, is_left_out=True):
            return
        if self.options.command == "repair":  # it must still move with its train
            cells.db.execute(
                f"UPDATE {self.kind} SET {resource} = 'line ' || _rowid_ WHERE {is_open}"
            )
        else:
            cells.empty(is_open)
