"""Arithmetic on the times of a file, in whatever spelling the extension reads them."""

from __future__ import annotations

import sqlite3
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from functools import lru_cache

from .console import Refusal, quoted
from .database import Arguments, Value
from .times import SECONDS_IN_UNIT, moved
from .timetable import Timetable

TWO_HOLDS = "SELECT 1 AS resource, column1 AS train, ?1 AS start, ?2 AS end FROM (VALUES (1), (2))"


def _as_text(time: Value) -> str:
    return time if isinstance(time, str) else f"{Decimal(repr(time)):f}"


def _number(text: str) -> Decimal | None:
    try:
        number = Decimal(text.replace(",", "."))
    except InvalidOperation:
        return None
    return number if number.is_finite() else None


class Clock:
    """Amounts are in the unit of the call, as the delays of a result are."""

    def __init__(self, db: sqlite3.Connection, timetable: Timetable, arguments: Arguments) -> None:
        self._db = db
        self._timetable = timetable
        self.seconds_in_unit = SECONDS_IN_UNIT[str(arguments["unit"] or "s")]
        self._time_format = str(arguments["time_format"] or self._implied_format()).lower()
        self.is_plain = self._time_format == "number"  # so that rail_time reads its times
        self._origin: str | None = None
        self.as_result = lru_cache(maxsize=100_000)(self._as_result_of_extension)
        self.time = lru_cache(maxsize=200_000)(self._time)

    def _as_result_of_extension(self, text: str) -> str:
        """A time in any spelling that the extension reads, in the one that it writes."""
        row = "SELECT 1 AS resource, 1 AS train, ?1 AS start_time, ?1 AS end_time"
        query = "SELECT start_time FROM schedule_rows(rail_query(?, ?))"
        return _as_text(self._db.execute(query, (row, text)).fetchone()[0])

    def _implied_format(self) -> str:
        """Beside a half minute such as 0858H, the extension reads 0850 as a clock time."""
        table = self._timetable
        test = " OR ".join(
            f"trim({table.sql_at(place)}) GLOB '[0-9][0-9][0-9][0-9][H½]'"
            for place in table.time_places
        )
        marked = self._db.execute(f"SELECT 1 FROM {table.kind} WHERE {test}").fetchone()
        return "HHMM" if marked else "number"

    def _overlap(self, start: str, end: str, margin: Decimal) -> tuple[Value, Value]:
        """Two equal holds conflict until the margin has passed: the end and the length of that."""
        row: tuple[Value, Value] = self._db.execute(
            "SELECT end_time, overlap FROM conflict_pairs(NULL, rail_query(?, ?, ?))"
            " WHERE margin = ? AND time_format = ? AND closed = 1",
            (TWO_HOLDS, start, end, f"{round(margin, 9):f}", self._time_format),
        ).fetchone()
        return row

    def amount(self, duration: Value) -> Decimal:
        """A duration as a number. What is none counts as 0, and is left to the solver to refuse."""
        text = str(duration or "").strip() or "0"
        if (number := _number(text)) is not None:
            return number
        try:
            (seconds,) = self._db.execute(
                "SELECT overlap FROM conflict_pairs(NULL, rail_query(?, 0, 0))"
                " WHERE margin = ? AND unit = 's' AND closed = 1",
                (TWO_HOLDS, text),
            ).fetchone()
        except sqlite3.OperationalError:
            return Decimal(0)
        return round(Decimal(repr(seconds)) / self.seconds_in_unit, 9)

    def _time(self, text: str) -> Decimal:
        """A time as a number, from an origin that is the same for all."""
        if self.is_plain:
            if (number := _number(text)) is not None:
                return number
            (seconds,) = self._db.execute("SELECT rail_time(?)", (text,)).fetchone()
            return round(Decimal(repr(seconds)) / self.seconds_in_unit, 9)
        self._origin = self._origin or text
        try:
            seconds = Decimal(repr(self._overlap(self._origin, text, Decimal(0))[1]))
        except sqlite3.OperationalError:  # a hold cannot end before it starts
            seconds = -Decimal(repr(self._overlap(text, self._origin, Decimal(0))[1]))
        return round(seconds / self.seconds_in_unit, 9)

    def later(self, text: str, delay: Decimal) -> str | None:
        """None if the text is no time, or its spelling has none that is so much later."""
        try:
            if not self.is_plain and ":" not in text:
                return _as_text(self._overlap(text, text, delay * self.seconds_in_unit)[0])
            later = moved(text, delay, self.seconds_in_unit)
            return later or moved(self.as_result(text), delay, self.seconds_in_unit)
        except (sqlite3.OperationalError, ValueError, OverflowError):
            return None

    def moved_cell(self, line: int, cells: Sequence[str], place: int, delay: Decimal) -> str:
        """A cell of the file, later and spelled as it was. An empty one stays empty."""
        text = self._timetable.time_text(cells[place])
        if not (delay and text.strip()):
            return cells[place]
        later = self.later(text, delay)
        if later is None:
            sheet = self._timetable.sheet
            raise Refusal(
                f"{sheet.name}, line {line}, column {sheet.header.cells[place]}: "
                f"{quoted(cells[place])} is not a time that can be moved. Correct it."
            )
        return self._timetable.respelled(cells[place], later)
