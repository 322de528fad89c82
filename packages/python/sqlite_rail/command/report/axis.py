"""The page's scale of time: seconds, or the user's own unit where the times are numbers."""

from __future__ import annotations

import sqlite3
from decimal import Decimal
from functools import lru_cache

from ..._names import identifier
from ..clock import Clock
from ..console import Refusal, quoted
from ..database import Arguments, Value
from ..dates import to_iso
from ..timetable import Timetable

MIDNIGHT = {"clock": "00:00", "date": "1970-01-01 00:00"}


def _short(number: Decimal) -> float:
    """A whole number is written without decimals."""
    return int(number) if number == int(number) else float(number)


def _first_time(db: sqlite3.Connection, table: Timetable) -> str:
    for place in table.time_places:
        cell = f"trim({identifier(table.names[place].rstrip())})"
        for (text,) in db.execute(f"SELECT {cell} FROM {table.kind} WHERE {cell} <> '' LIMIT 1"):
            return str(text)
    return "0"


class Axis:
    """Its `form` is `clock`, `date` or `number`. Make it once the extension has read the table."""

    def __init__(self, db: sqlite3.Connection, table: Timetable, arguments: Arguments) -> None:
        self._clock = clock = Clock(db, table, arguments)
        self._date_order = table.date_order
        self._has_dated_format = "yyyy" in str(arguments["time_format"]).lower()
        self.form, self.is_utc = self._form_of(_first_time(db, table))
        self._scale = Decimal(1) if self.form == "number" else clock.seconds_in_unit
        self._zero = Decimal(0) if clock.is_plain else clock.time(MIDNIGHT[self.form])
        self.time = lru_cache(maxsize=200_000)(self._time)

    def _form_of(self, time: str) -> tuple[str, bool]:
        if not self._clock.is_plain:
            return "date" if self._has_dated_format else "clock", False
        usual = self._clock.as_result(time)
        form = "date" if "T" in usual else "clock" if ":" in usual else "number"
        return form, usual.endswith("Z")

    def _time(self, time: Value) -> float:
        return _short((self._clock.time(str(time)) - self._zero) * self._scale)

    def duration(self, duration: Value) -> float:
        """Of a result, or as an argument has it."""
        return _short(self._clock.amount(duration) * self._scale)

    def in_words(self, duration: Value) -> str:
        amount = self.duration(duration)
        if self.form == "number":
            return f"{amount:,}"
        return f"{amount:,} s" if amount % 60 else f"{amount // 60:,.0f} min"

    def option(self, name: str, text: str | None, otherwise: float) -> float:
        if text is None:
            return otherwise
        time = to_iso(text, self._date_order)
        try:
            if self._form_of(time)[0] == self.form:
                return self.time(time)
        except sqlite3.OperationalError:
            pass
        raise Refusal(f"{name}: {quoted(text)} is not a time like those of the timetable.")
