"""A table of holds or calls as planners keep it: what is mended, once it is loaded, and noted."""

from __future__ import annotations

import argparse
import re
import sqlite3
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import groupby

from ..._names import identifier, plain
from ..columns import CALL_TABLE, HOLD_TABLE, fields
from ..console import Refusal, quoted
from ..database import Arguments
from ..timetable import Timetable
from .calendar_rows import Calendar
from .cells import Cells
from .journeys import DAWN, EVENING, RENAMED, distinct_names
from .page import ERRORS, NO_RESULT
from .tables import Tables
from .time_lists import STATION
from .written_times import DAY, HOUR, POINT, Notation, clock_text

NO_PLATFORM = re.compile(r"[\W_]*|tb[acd]|n/?a|none|null|unknown|offen", re.IGNORECASE)
NO_TIME = re.compile(r"[-\u2013\u2014:.|/\u2026 ]+")
POINTED = re.compile(r"[0-2]?\d(?:[.,][0-5]\d?)?")
CLOCK = re.compile(r"\d\d?:[0-5]\d(?::[0-5]\d)?")
DURATIONS = ("margin", "headway", "clearance", "max_delay", "period")
NIGHT = 16 * HOUR  # no train stands for so long between two of its times


class RowTable(Timetable):
    def __init__(
        self,
        name: str,
        data: bytes,
        options: argparse.Namespace,
        kinds: Sequence[str],
        notes: Tables,
        place_of_line: Callable[[int], str] | None = None,
    ) -> None:
        """A place for each line is given if the data was made of other cells."""
        is_made = place_of_line is not None
        how = (None if is_made else options.encoding, options.dates, not (options.raw or is_made))
        super().__init__(name, data, options.column, *how, kinds)
        self._options, self._notes, self._place_of_line = options, notes, place_of_line
        self._notation = Notation()
        self._mended_times: dict[str, str] = {}
        self._calendar: Calendar | None = None
        # With the tables' own headings, a file is taken at its word where there is doubt.
        is_own = not (self.columns.is_board or self.columns.copied)
        self._is_own = is_own and not any(
            fields(self.kind)[field].required or field in ("arrival", "departure")
            for field in self.columns.inferred
        )

    def load(self, db: sqlite3.Connection) -> None:
        super().load(db)
        if self.kind == HOLD_TABLE:
            self._fill_one_time()
            self._set_aside_without_resource()
        elif self.columns.is_board:
            self._complete_board()

    def _mend(self, db: sqlite3.Connection) -> None:
        self._cells = cells = Cells(db, self, self._notes, self._place_of_line)
        if self.kind not in (HOLD_TABLE, CALL_TABLE):
            if self._options.date:
                raise Refusal(
                    f"--date is for trains with days, and {self.sheet.name} has {self.kind}."
                )
            return
        self._times = [self.sql_at(place) for place in self.time_places]
        self._has_time = " OR ".join(f"trim({time}) <> ''" for time in self._times)
        self._refuse_failed_formulas()
        self._pass_over_footnotes()
        self._fill_trains_down()
        self._read_points()
        self._drop_marks()
        self._calendar = Calendar(cells, self._options, self._has_time)
        self._calendar.pick()
        self._pass_midnight()
        self._calendar.compare()
        self._mend_platforms()

    def time_text(self, cell: str) -> str:
        return super().time_text(self._mended(cell))

    def _mended(self, cell: str) -> str:
        if cell in self._mended_times or self._notation.name != POINT:
            return self._mended_times.get(cell, cell)
        written = self._notation.read_with_hours(cell.strip())
        return clock_text(written.times[0]) if written else cell

    def respelled(self, cell: str, later: str) -> str:
        is_mended = self._mended(cell) != cell
        return (
            self._notation.respelled(cell, later) if is_mended else super().respelled(cell, later)
        )

    def faults(self, db: sqlite3.Connection, arguments: Arguments) -> Refusal | None:
        refusal, place = super().faults(db, arguments), self._place_of_line
        if not (refusal and place):
            return refusal
        line_number = re.compile(r"(?:^(?=  line)  |(?<= in ))line (\d+)")
        return Refusal(
            *(
                line_number.sub(
                    lambda found: "  " * (not found.start()) + place(int(found[1])), line
                )
                for line in refusal.args
            )
        )

    def _sql(self, field: str) -> str | None:
        place = self.place(field)
        return None if place is None else self.sql_at(place)

    def _refuse_failed_formulas(self) -> None:
        """A time says itself that it is none, but a platform #N/A would pass for a platform."""
        places = {at for field in fields(self.kind) if (at := self.place(field)) is not None}
        for place in sorted(places) if self._place_of_line else ():
            column = self.sql_at(place)
            for line, value in self._cells.select(f"_rowid_, {column}", f"{column} IN {ERRORS}"):
                cause = "no saved result" if value == NO_RESULT else f"the result {value}"
                raise Refusal(
                    f"{self.sheet.name}, {self._cells.place(line)}: the formula in the column "
                    f"{quoted(self.sheet.header.cells[place])} has {cause}. Open the workbook in a "
                    "spreadsheet, see that it gives a value, and save it."
                )

    def _pass_over_footnotes(self) -> None:
        if self._is_own and not self._place_of_line:
            return
        filled = " + ".join(f"(trim({name}) <> '')" for name in self._cells.names)
        digits = " OR ".join(
            f"{time} GLOB '*[0-9][:.][0-9]*' AND length({time}) < 9" for time in self._times
        )
        last = f"SELECT ifnull(max(_rowid_), 1e18) FROM {self.kind} WHERE {filled} > 1"
        is_note = f"_rowid_ > ({last}) AND {filled} = 1 AND NOT ({digits})"
        self._cells.note("a line of text below the table is passed over", is_note)
        self._cells.empty(is_note)

    def _fill_trains_down(self) -> None:
        """Only where no train is named in two rows, so that a gap is no oversight."""
        train = self._sql("train")
        is_gap = f"trim({train}) = '' AND ({self._has_time})"
        if self.kind != CALL_TABLE or self.columns.is_board or not self._cells.has(is_gap):
            return
        rows = self._cells.select(f"_rowid_, trim({train})", self._has_time)
        names = [name for _, name in rows if name]
        is_alone = any(
            ours and theirs for (_, ours), (_, theirs) in zip(rows, rows[1:] + [(0, "end")])
        )
        if rows[0][1] and len(set(names)) == len(names) and not is_alone:
            self._cells.note("a row without a train is of the train above it", is_gap)
            filled, name = [], ""
            for line, own in rows:
                name = own or name
                filled.append((name, line))
            self._cells.set(str(train), filled)

    def _read_points(self) -> None:
        """8.55 is a clock time if no time has 60 minutes, and something else says so too."""
        options = self._options
        has_point = " OR ".join(f"{time} GLOB '*[0-9][.,][0-9][0-9]*'" for time in self._times)
        is_long = " OR ".join(f"trim({time}) GLOB '*[0-9][0-9][0-9]*'" for time in self._times)
        if options.time_format or not self._cells.has(has_point) or self._cells.has(is_long):
            return
        notation = Notation(POINT)
        texts = {cell.strip() for time in self._times for cell in self._cells.distinct(time)}
        texts = {text for text in texts if text and not NO_TIME.fullmatch(text)}
        pointed = [text for text in texts if POINTED.match(text) and ":" not in text]
        are_quarters = all(re.fullmatch(r"\d+(?:[.,](?:00?|25|50?))?", text) for text in pointed)
        if len(pointed) * 2 <= len(texts) or not all(map(notation.read_with_hours, pointed)):
            return
        is_clock = any(":" in (getattr(options, name, None) or "") for name in DURATIONS)
        if not self._is_own or (not are_quarters and (is_clock or options.command == "import")):
            self._notation = notation
            text = "times are written as H.MM, so 8.5 is 8:50; --time-format number says otherwise"
            self._cells.note(text, has_point)
        elif not are_quarters:
            self._cells.warn(
                "the times are read as numbers. If 8.55 is 8:55, add --time-format H.MM", has_point
            )

    def _is_time(self, text: str) -> bool:
        try:
            self._cells.db.execute("SELECT rail_time(?)", (text,)).fetchone()
        except sqlite3.OperationalError:
            return False
        return True

    def _drop_marks(self) -> None:
        is_pointed = self._notation.name == POINT
        for time in self._times:
            is_odd = f"{time} GLOB '*[^0-9:. ]*' AND {time} NOT GLOB '[0-9][0-9][0-9]*'"
            marked = set()
            for cell in self._cells.distinct(time, "1" if is_pointed else is_odd):
                written = self._notation.read_with_hours(cell.strip())
                if NO_TIME.fullmatch(cell.strip()):
                    self._mended_times[cell] = ""
                elif written and len(written.times) == 1 and (is_pointed or self._is_marked(cell)):
                    self._mended_times[cell] = clock_text(written.times[0])
                    marked.update([cell] if written.mark else [])
            if self._mended_times:
                dashes = {cell for cell, text in self._mended_times.items() if not text}
                self._cells.note(
                    "a dash in the place of a time is no time", self._cells.among(time, dashes)
                )
                self._cells.note(
                    "a mark beside a time has no effect", self._cells.among(time, marked)
                )
                self._cells.replace(time, self._mended_times)

    def _is_marked(self, cell: str) -> bool:
        """Not if the mark may change the time, as a zone, a day or a p does."""
        written = self._notation.read(cell.strip())
        doubtful = r"(?i)^[ap]$|^[-+]|^[A-Z]{1,3}T$|UTC|day|tag"
        return bool(written and written.mark) and not (
            re.search(doubtful, written.mark if written else "")
            and not re.fullmatch(r"\S+ \+\d+", cell)
            or self._is_time(cell)
        )

    def _pass_midnight(self) -> None:
        if getattr(self._options, "period", None) or (self.kind == HOLD_TABLE and self._is_own):
            return
        first = "coalesce({}, '')".format(
            ", ".join(f"nullif(trim({at}), '')" for at in self._times)
        )
        hours = [f"iif({at} GLOB '*:*', CAST({at} AS INT), NULL)" for at in self._times]
        is_early, is_late = (
            " OR ".join(f"{hour} {test}" for hour in hours) for test in ("< 8", "BETWEEN 16 AND 47")
        )
        if not (self._cells.has(is_early) and self._cells.has(is_late)):
            return
        assert self._calendar
        is_by_train = self.kind == CALL_TABLE and not self.columns.is_board
        key = self._calendar.key(f"trim({self._sql('train')})") if is_by_train else "_rowid_"
        crossing = (
            f"SELECT {key} FROM {self.kind} GROUP BY 1 HAVING max({is_early}) AND max({is_late})"
        )
        rows = self._cells.select(
            f"{key}, _rowid_, {', '.join(self._times)}", f"{key} IN ({crossing})"
        )
        moved: list[tuple[int, int, str]] = []
        for _, same in groupby(sorted(rows), lambda row: row[0]):
            moved += _after_midnight(
                [(row[1], at, time) for row in same for at, time in enumerate(row[2:])]
            )
        if self.columns.is_board and not self.date_column:
            moved += self._end_of_board(
                self._cells.select(f"_rowid_, {first}, {', '.join(self._times)}", self._has_time)
            )
        for at, time in enumerate(self._times):
            self._cells.set(time, [(later, line) for line, place, later in moved if place == at])
        if lines := {line for line, _, _ in moved}:
            text = "a time after midnight counts on from 24:00"
            self._notes.assume(text, self._cells.place(min(lines)), len(lines))

    @staticmethod
    def _end_of_board(rows: list[tuple[object, ...]]) -> list[tuple[int, int, str]]:
        """The rows of the small hours, where they follow the evening's."""
        moved: list[tuple[int, int, str]] = []
        for line, first, *times in reversed(rows):
            seconds = _seconds(str(first))
            if seconds is None or seconds >= DAWN:
                return moved if (seconds or 0) >= EVENING else []
            own = ((at, _seconds(str(time))) for at, time in enumerate(times))
            moved += [
                (int(str(line)), at, clock_text(time + DAY)) for at, time in own if time is not None
            ]
        return []

    def _mend_platforms(self) -> None:
        is_platform = self.kind == CALL_TABLE or "resource" in self.columns.inferred
        platform = self._sql("platform" if self.kind == CALL_TABLE else "resource")
        if not (platform and is_platform):
            return
        unknown = [
            cell for cell in self._cells.distinct(platform) if NO_PLATFORM.fullmatch(cell.strip())
        ]
        self._cells.replace(platform, {cell: "" for cell in unknown if cell.strip()})
        if self.kind == CALL_TABLE and (
            self.columns.is_board or self._cells.has(f"trim({platform}) <> ''")
        ):
            text = "a call has no platform yet, so it is in no train's way in the station"
            self._cells.note(text, f"trim({platform}) = '' AND ({self._has_time})")

    def _fill_one_time(self) -> None:
        start, end = (identifier(str(self.column(field))) for field in ("start_time", "end_time"))
        for empty, other in ((start, end), (end, start)):
            is_alone = f"trim({empty}) = '' AND trim({other}) <> ''"
            if self._cells.note(
                "a row with one time holds its resource for that instant", is_alone
            ):
                self._cells.db.execute(f"UPDATE allocations SET {empty} = {other} WHERE {is_alone}")

    def _set_aside_without_resource(self) -> None:
        resource, train, start = (
            identifier(str(self.column(field))) for field in ("resource", "train", "start_time")
        )
        is_open = f"trim({resource}) = '' AND trim({train}) <> '' AND {start} GLOB '*[0-9]*'"
        text = "a row with no resource or platform yet"
        if not self._cells.note(text, is_open, is_left_out=True):
            return
        if self._options.command == "repair":  # it must still move with its train
            self._cells.db.execute(
                f"UPDATE allocations SET {resource} = 'line ' || _rowid_ WHERE {is_open}"
            )
        else:
            self._cells.empty(is_open)

    def _complete_board(self) -> None:
        db, train = self._cells.db, self._sql("train")
        self._notes.assume("no column names a station, so all rows are of one")
        self.make_column(db, "station", f"iif({self._has_time}, '{STATION}', '')")
        if not train:
            self._notes.assume(
                "each row is a train; --column train=NAME says which column names it"
            )
            self.make_column(db, "train", f"iif({self._has_time}, 'row ' || _rowid_, '')")
        else:
            self._name_trains(train)
        gaps = (getattr(self._options, name, None) for name in ("clearance", "margin"))
        if len(self._times) == 1 and self._options.command != "import" and not any(gaps):
            self._cells.warn(
                "with one time, a train holds its platform for no time at all. Say for how long, "
                "as in --clearance 0:02"
            )

    def _name_trains(self, train: str) -> None:
        """A board often has the line, such as S1, and two trains of one name would never meet."""
        assert self._calendar
        key = self._calendar.key(f"trim({train})")
        has_name = f"trim({train}) <> '' AND ({self._has_time})"
        rows = self._cells.select(
            f"_rowid_, {key}, trim({train}), {', '.join(self._times)}", has_name
        )
        counts = Counter(
            (row[1], at) for row in rows for at, time in enumerate(row[3:]) if time.strip()
        )
        repeated = {key for (key, _), count in counts.items() if count > 1}
        again = [row for row in rows if row[1] in repeated]
        if not again:
            return
        if len(again) * 2 > len(rows):
            self._refuse_unknown_stations(key, has_name, len(rows))
        names = distinct_names(
            [f"{row[2]} {(row[3].strip() or row[-1]).strip()}" for row in again], [""] * len(again)
        )
        self._cells.set(train, [(name, row[0]) for name, row in zip(names, again)])
        self._notes.assume(RENAMED, self._cells.place(again[0][0]), len(again))

    def _refuse_unknown_stations(self, key: str, condition: str, count: int) -> None:
        """If trains recur, and each time with another of a few words, those are their stations."""
        taken = {self.place(field) for field in fields(self.kind)}
        for place, name in enumerate(self.names):
            if place not in taken and plain(name):
                column = self.sql_at(place)
                counts = f"count(DISTINCT {key} || ',' || {column}), count(DISTINCT {column})"
                is_word = f"({condition}) AND {column} GLOB '*[A-Za-z]*'"
                ((pairs, words),) = self._cells.select(counts, is_word)
                if pairs == count and (words < count or count < 20):
                    option = quoted(f"station={name}")
                    raise Refusal(
                        f"{self.sheet.name} has no column station, though its trains have several "
                        f"rows. If {quoted(name)} has them, add --column {option}. "
                        "If all rows are of one station, add a column station with its name."
                    )


def _seconds(text: str) -> int | None:
    written = Notation().read(text) if CLOCK.fullmatch(text.strip()) else None
    return written.times[0] if written else None


def _after_midnight(cells: list[tuple[int, int, str]]) -> list[tuple[int, int, str]]:
    """Of a train's times, each with its line and column, those that are of the next day."""
    times = [(line, at, _seconds(text)) for line, at, text in cells if text.strip()]
    known = [(line, at, time) for line, at, time in times if time is not None]
    rising = sorted(time for _, _, time in known)
    if len(known) < len(times) or len(known) < 2:
        return []
    gap, last_early = max((later - time, time) for time, later in zip(rising, rising[1:]))
    # Rows that are sorted by their times do not tell, so there the gap must be longer.
    is_sorted = rising == [time for _, _, time in known]
    if gap < NIGHT + is_sorted * 4 * HOUR:
        return []
    return [(line, at, clock_text(time + DAY)) for line, at, time in known if time <= last_early]
