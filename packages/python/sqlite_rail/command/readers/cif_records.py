"""The records of a CIF file, their dates and times, and which of them hold on a day."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import lru_cache, partial
from itertools import chain
from typing import NamedTuple

from ..console import Refusal, quoted
from .source import Source

WIDTH = 80
LONGEST_LINE = 1000
MARKS = "\xef\xbb\xbf\x1a"  # of byte order in UTF-8, and of the end of a file in DOS

# The records that may come next. A note (TN, LN) may stand anywhere.
BETWEEN_TRAINS = {"HD", "TI", "TA", "TD", "AA", "BS", "ZZ"}
ON_THE_WAY = {"LI", "CR", "LT"}
FOLLOWERS = {
    **dict.fromkeys(("HD", "TI", "TA", "TD", "AA", "LT", "ZZ"), BETWEEN_TRAINS),
    **dict.fromkeys(("LO", "LI", "CR"), ON_THE_WAY),
    "BS": BETWEEN_TRAINS | {"BX", "LO"},
    "BX": BETWEEN_TRAINS | {"LO"},
}
NOTES = ("TN", "LN")

PRECEDENCE = "CNOP"  # of the STP indicators: cancellation, new, overlay, permanent
FIRST_YEAR = 1960
FOR_EVER = "999999"

TIMES = {
    f"{minute // 60:02}{minute % 60:02}{half}": minute * 60 + 30 * (half == "H")
    for minute in range(24 * 60)
    for half in " H"
}


def place_in(source: Source, number: int) -> str:
    """For a refusal."""
    return f"{source.name}, line {number}"


def _out_of_order(source: Source, number: int, line: str, before: str) -> Refusal:
    if line[:2] not in FOLLOWERS:
        problem = f"{quoted(line.rstrip())} is no record of CIF"
    elif FOLLOWERS[before] is ON_THE_WAY:
        problem = f"the schedule before this {line[:2]} record has no LT record to end it"
    else:
        problem = f"this {line[:2]} record cannot follow {before}"
    return Refusal(f"{place_in(source, number)}: {problem}. The file is damaged: fetch it again.")


def records(source: Source) -> Iterator[tuple[int, str]]:
    """Each with the number of its line, at its full width, and checked for its order."""
    before, awaits_trailer, needs_calls, number = "ZZ", False, False, 0
    with io.TextIOWrapper(source.open(), "latin-1") as file:
        for number, line in enumerate(iter(partial(file.readline, LONGEST_LINE), ""), 1):
            kind = line[:2]
            if kind not in FOLLOWERS[before]:
                line = line.lstrip(MARKS)
                kind = line[:2]
                if not line.strip() or kind in NOTES or kind[0] == "/":
                    continue
                if kind not in FOLLOWERS[before]:
                    raise _out_of_order(source, number, line, before)
            if len(line) <= WIDTH:
                line = line.rstrip("\n").ljust(WIDTH)
            if kind != "LI":
                if needs_calls and kind in BETWEEN_TRAINS:
                    raise _out_of_order(source, number, line, before)
                is_whole = kind == "BS" and line[2] != "D" and line[79] != "C"
                needs_calls = is_whole or (needs_calls and kind != "LT")
                awaits_trailer = kind == "HD" or (awaits_trailer and kind != "ZZ")
            before = kind
            yield number, line
    if awaits_trailer or needs_calls:
        raise Refusal(
            f"{place_in(source, number)}: the file ends without "
            f"{'the LT record of its last schedule' if needs_calls else 'its ZZ record'}, so it "
            "is cut short. Fetch it again."
        )


@lru_cache(maxsize=10_000)
def _date(text: str) -> date:
    if text == FOR_EVER:
        return date.max
    try:
        year = FIRST_YEAR + (int(text[:2]) - FIRST_YEAR) % 100
        return date(year, int(text[2:4]), int(text[4:]))
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a date as YYMMDD") from None


def allowance(text: str) -> int:
    """In seconds. Two characters hold whole minutes, or a digit and H for a half."""
    if not re.fullmatch(r"[ 0-9][ 0-9H]|H ", text):
        raise ValueError(f"{quoted(text)} is not an allowance in minutes")
    return 60 * int(text.replace("H", "").strip() or 0) + 30 * ("H" in text)


def _easter(year: int) -> date:
    """Gauss's rule, for the years from 1900 to 2099."""
    to_full_moon = (19 * (year % 19) + 24) % 30
    to_full_moon -= to_full_moon == 29 or (to_full_moon == 28 and year % 19 > 10)
    full_moon = date(year, 3, 21) + timedelta(to_full_moon)
    return full_moon + timedelta(7 - full_moon.isoweekday() % 7)


@lru_cache(maxsize=10)
def is_bank_holiday_monday(day: date) -> bool:
    """By the standing rule for England and Wales. The file does not list them."""
    is_first, is_last = day.day <= 7, day.day > 31 - 7
    return day.weekday() == 0 and (
        day - timedelta(1) == _easter(day.year)
        or (day.month == 5 and (is_first or is_last))
        or (day.month == 8 and is_last)
    )


class Record(NamedTuple):
    """The first line of a schedule (BS), or an association (AA)."""

    file: int
    number: int
    text: str

    @property
    def is_schedule(self) -> bool:
        return self.text[0] == "B"

    @property
    def subject(self) -> str:
        """What its overlays share: the train's UID, or two of them and a location."""
        return self.text[3:9] if self.is_schedule else self.text[3:15] + self.text[37:44]

    @property
    def indicator(self) -> str:
        return self.text[79]

    @property
    def calendar(self) -> str:
        """The first date, the last, and the days of the week."""
        return self.text[9:28] if self.is_schedule else self.text[15:34]

    @property
    def span(self) -> tuple[date, date]:
        return _date(self.calendar[:6]), _date(self.calendar[6:12])

    def days_among(self, days: Sequence[date]) -> list[date]:
        (first, last), week = self.span, self.calendar[12:]
        if week.strip("01"):
            raise ValueError(f"{quoted(week)} are not the days of a week, as 1111100")
        return [day for day in days if first <= day <= last and week[day.weekday()] == "1"]


class Transactions:
    """Applies new, revised and deleted records in turn, and keeps those of some days."""

    def __init__(self, days: Sequence[date]) -> None:
        self._days = days
        self._kept: dict[str, list[Record]] = {}

    def apply(self, record: Record) -> None:
        """Raises ValueError."""
        action, text = record.text[2], record.text
        if action not in "NRD":
            raise ValueError(f"{quoted(action)} is not a transaction: N, R or D")
        if record.indicator not in PRECEDENCE:
            raise ValueError(f"{quoted(record.indicator)} in column 80 is not C, N, O or P")
        key = record.subject + record.calendar[:6] + record.indicator
        key += "" if record.is_schedule else text[44:46]
        if action != "N":
            self._kept.pop(key, None)
        if action != "D" and record.days_among(self._days):
            self._kept.setdefault(key, []).append(record)

    def on(self, day: date) -> Iterator[list[Record]]:
        """For each subject its records of that day, first the one that holds."""
        found: dict[str, list[Record]] = {}
        for record in chain.from_iterable(self._kept.values()):
            if record.days_among([day]):
                found.setdefault(record.subject, []).append(record)
        for same in found.values():
            yield sorted(same, key=lambda at: (at.indicator, -at.file, -at.number))
