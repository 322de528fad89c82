"""The times in a table of rows: H.MM, marks beside them, dashes in their place, and midnight."""

from __future__ import annotations

import argparse
import re
import sqlite3
from collections import defaultdict
from typing import NamedTuple

from ...columns import CALL_TABLE
from .cells import Cells
from .journeys import DAWN, EVENING
from .row_days import Calendar
from .written_times import COLON, COMPACT, DAY, HOUR, POINT, Notation, Written, clock_text

DASHES = re.compile(r"[-\u2013\u2014:.|/\u2026 ]+|(?i:pass|durch)")
POINTED = re.compile(r"[0-2]?\d(?:[.,][0-5]\d?)?")
LETTERED = re.compile(r"\d{3,4}[APap]")
QUARTERS = re.compile(r"\d+(?:[.,](?:00?|25|50?))?")
# A mark that may change the time: am or pm, a zone, or another day.
DOUBTFUL = re.compile(r"^[ap]$|^[-+]|^[A-Z]{1,3}T$|UTC|[Dd]ay|Tag")
DURATIONS = ("margin", "headway", "clearance", "max_delay", "period")
NIGHT = 16 * HOUR  # no train stands for so long between two of its times


class Spellings:
    """Makes clock text of the times that the extension would not read as such."""

    def __init__(self, cells: Cells, options: argparse.Namespace, is_own: bool) -> None:
        self._cells = cells
        self._mended: dict[str, str] = {}
        self.notation = Notation()
        if not options.time_format and self._has_points(options, is_own):
            self.notation = Notation(POINT)
        elif not (options.time_format or is_own) and self._is_compact():
            self.notation = Notation(COMPACT)
        elif not options.time_format and self._has_letters():
            self.notation = Notation(COMPACT, has_letters=True)
        for time in cells.times:
            self._mend(time, self.notation.name != COLON)

    def mended(self, cell: str) -> str:
        """Also of a time that has been moved."""
        written = self.notation.name != COLON and self.notation.read_with_hours(cell.strip())
        return clock_text(written.times[0]) if written else self._mended.get(cell, cell)

    def _is_compact(self) -> bool:
        cells = self._cells
        has_zero = cells.any_time("trim({0}) GLOB '0[0-9][0-5][0-9]'")
        is_other = cells.any_time(
            "{0} GLOB '*[0-9]*' AND trim({0}, ' H½') NOT GLOB '[0-2][0-9][0-5][0-9]'"
        )
        return not cells.has(is_other) and cells.note("times are written as HHMM", has_zero)

    def _has_letters(self) -> bool:
        """As in 1158A and 105P."""
        cells = self._cells
        has_letter = cells.any_time("trim({0}) GLOB '*[0-9][0-5][0-9][APap]'")
        return (
            any(LETTERED.fullmatch(cell) for cell in cells.first_times)
            and not cells.has(cells.any_time("{0} GLOB '*[:.]*[0-9]*'"))
            and cells.note("times are written as HHMM, with A or P for am or pm", has_letter)
        )

    def _has_points(self, options: argparse.Namespace, is_own: bool) -> bool:
        """8.55 is a clock time if no time has 60 minutes, and something else says so too."""
        cells = self._cells
        has_point = cells.any_time("{0} GLOB '*[0-9][.,][0-9]*'")
        if not cells.has(has_point) or cells.has(cells.any_time("{0} GLOB '*[0-9][0-9][0-9]*'")):
            return False
        texts = {cell.strip() for time in cells.times for cell in cells.distinct(time)}
        texts = {text for text in texts if text and not DASHES.fullmatch(text)}
        pointed = [text for text in texts if POINTED.match(text) and ":" not in text]
        if len(pointed) * 2 <= len(texts) or not all(map(Notation(POINT).read_with_hours, pointed)):
            return False
        has_minutes = any(re.search(r"[.,]\d\d", text) for text in pointed)
        if is_own and (all(map(QUARTERS.fullmatch, pointed)) or not has_minutes):
            return False
        is_clock = any(":" in (getattr(options, name, None) or "") for name in DURATIONS)
        if is_own and not is_clock and options.command != "import":
            text = "the times are read as numbers. If 8.55 is 8:55, add --time-format H.MM"
            cells.warn(text, has_point)
            return False
        text = "times are written as H.MM, so 8.5 is 8:50; --time-format number says otherwise"
        return cells.note(text, has_point)

    def _mend(self, time: str, mends_all: bool) -> None:
        cells, dashes, marked = self._cells, [], []
        is_odd = f"{time} GLOB '*[^0-9:. ]*' AND {time} NOT GLOB '[0-9][0-9][0-9]*'"
        for cell in cells.distinct(time, "1" if mends_all else is_odd):
            written = self.notation.read_with_hours(cell.strip())
            if DASHES.fullmatch(cell.strip()):
                self._mended[cell] = ""
                dashes.append(cell)
            elif (
                written and not written.times[1:] and (mends_all or self._is_marked(cell, written))
            ):
                self._mended[cell] = clock_text(written.times[0])
                marked += [cell] * bool(written.mark)
        if self._mended:
            cells.note(
                "a dash or 'pass' in the place of a time is no time", cells.among(time, dashes)
            )
            cells.note("a mark beside a time has no effect", cells.among(time, marked))
            cells.replace(time, self._mended)

    def _is_marked(self, cell: str, written: Written) -> bool:
        is_delay = re.fullmatch(r"\S+ \+\d+", cell)
        if not written.mark or (DOUBTFUL.search(written.mark) and not is_delay):
            return False
        try:
            self._cells.db.execute("SELECT rail_time(?)", (cell,)).fetchone()
        except sqlite3.OperationalError:
            return True
        return False


class Time(NamedTuple):
    seconds: int
    line: int
    column: str


def _next_day(times: list[Time]) -> list[Time]:
    return [time._replace(seconds=time.seconds + DAY) for time in times]


def _in_order_of_rows(times: list[Time]) -> list[Time] | None:
    """Those that change if the rows are in the order of the journey. None if they cannot be."""
    moved, before = [], times[0].seconds
    for time in times:
        step = (time.seconds - before) % DAY
        if step > DAY / 2:
            return None
        before += step
        moved += [time._replace(seconds=before)] * (before > time.seconds)
    return moved


def _past_midnight(times: list[Time], arrival: str | None) -> list[Time]:
    """Of a train's times those that count on, as they do then."""
    starts = arrival and times[0].column != arrival and times[-1].column == arrival
    if starts and (moved := _in_order_of_rows(times)) is not None:
        return moved
    rising = sorted(times)
    gaps = [later.seconds - time.seconds for time, later in zip(rising, rising[1:])]
    # Rows that are sorted by their times do not tell, so there the gap must be longer.
    is_night = gaps and max(gaps) >= NIGHT + (rising == times) * 4 * HOUR
    return _next_day(rising[: gaps.index(max(gaps)) + 1]) if is_night else []


def _end_of_board(rows: list[list[Time]]) -> list[Time]:
    """The rows of the small hours, where they follow the evening's."""
    moved: list[Time] = []
    for times in reversed(rows):
        if times[0].seconds >= DAWN:
            return _next_day(moved) if times[0].seconds >= EVENING else []
        moved += times
    return []


def _spanning_the_day(cells: Cells, key: str) -> str:
    """The query for the few keys that are worth a closer look."""
    early, late = (
        cells.any_time(f"CAST(nullif({{0}}, '') AS INT) {at}") for at in ("< 12", ">= 12")
    )
    hour = f"CAST(iif({cells.times[0]} = '', {cells.times[-1]}, {cells.times[0]}) AS INT)"
    is_wide = f"max({hour}) - min({hour}) >= 8 OR max({early} AND {late})"
    has_noon = cells.any_time("{0} GLOB '*[Mm]*'")
    rows = f"{cells.table.kind} WHERE {cells.has_time}"
    return f"SELECT {key} FROM {rows} GROUP BY 1 HAVING {is_wide} OR max({has_noon})"


def pass_midnight(cells: Cells, calendar: Calendar, is_board: bool) -> None:
    """Lets the times of a train, or of a row, count on from 24:00."""
    if not cells.has_clock_times:
        return
    table = cells.table
    is_by_train = table.kind == CALL_TABLE and not is_board
    key = calendar.key(f"trim({cells.column('train')})") if is_by_train else "_rowid_"
    arrival = cells.column("arrival") if is_by_train else None
    rows = cells.select(
        f"{key}, _rowid_, {', '.join(cells.times)}",
        cells.has_time if is_board else f"{key} IN ({_spanning_the_day(cells, key)})",
    )
    groups = defaultdict(list)
    for own, line, *texts in rows:
        for column, text in zip(cells.times, texts):
            written = Notation().read(text.strip())
            if written and not (written.mark or written.times[1:]):
                groups[own].append(Time(written.times[0], line, column))
    moved = [time for times in groups.values() for time in _past_midnight(times, arrival)]
    if is_board and not table.date_column:
        moved += _end_of_board(list(groups.values()))
    for column in cells.times:
        own = [time for time in moved if time.column == column]
        cells.set(column, [(clock_text(time.seconds), time.line) for time in own])
    if lines := {time.line for time in moved}:
        text = "a time after midnight counts on from 24:00"
        cells.notes.assume(text, cells.place(min(lines)), len(lines))
