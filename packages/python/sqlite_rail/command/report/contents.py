"""What a page holds, as it is gathered: places and trains by number, within the stated limits."""

from __future__ import annotations

import argparse
import math
import sqlite3
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from ..columns import CALL_TABLE
from ..console import Refusal
from ..database import Arguments, Value, call
from ..options import pick
from ..parts import Parts
from ..timetable import Timetable
from .axis import Axis

MOST_CALLS = 600_000
MOST_CONFLICTS = 100_000

Json = dict[str, Any]


def name_of(value: Value) -> str | None:
    """An id as the extension compares it."""
    return None if value is None else str(value).strip() or None


def _too_many(most: int, things: str) -> Refusal:
    return Refusal(
        f"a report holds at most {most:,} {things}. "
        "Narrow it to some hours, as in --from 7:00 --to 9:00."
    )


class Contents:
    def __init__(
        self, db: sqlite3.Connection, table: Timetable, parts: Parts, options: argparse.Namespace
    ) -> None:
        self.db, self.table, self.parts, self.options = db, table, parts, options
        self.has_calls = table.kind == CALL_TABLE
        rules = ("headway", "clearance") if self.has_calls else ("margin", "closed")
        self.notation: Arguments = {**pick(options, "unit", "time_format"), **parts.argument}
        self.rules: Arguments = {**self.notation, **pick(options, *rules)}
        self.trains: list[Json] = []
        self.notes: list[str] = []
        self.fields: Json = {"corridors": [], "platforms": [], "closures": [], "turns": []}
        self._places: dict[str | None, int] = {}
        self._train_numbers: dict[str | None, int] = {}
        self._call_count = 0
        self._start, self._end = math.inf, -math.inf

    @cached_property
    def axis(self) -> Axis:
        return Axis(self.db, self.table, self.notation)

    @cached_property
    def period(self) -> float:
        return self.axis.duration(self.options.period)

    @cached_property
    def window(self) -> tuple[float, float]:
        start = self.axis.option("--from", self.options.from_time, -math.inf)
        end = self.axis.option("--to", self.options.to_time, math.inf)
        if end <= start:
            raise Refusal("--to is not after --from. Past midnight, count on from 24:00.")
        return start, end

    def overlaps(self, start: float, end: float) -> bool:
        return end >= self.window[0] and start < self.window[1]

    def select(self, query: str, **more: Value) -> sqlite3.Cursor:
        """Calls the function at the end of the query, under the timetable's rules."""
        return call(self.db, query, {**self.rules, **more})

    def place(self, name: Value) -> int | None:
        key = name_of(name)
        return None if key is None else self._places.setdefault(key, len(self._places))

    def train(self, name: Value) -> int | None:
        """None for a train that the page does not have."""
        return self._train_numbers.get(name_of(name))

    def reach(self, time: float) -> None:
        """Lengthens the time axis to include this."""
        self._start, self._end = min(self._start, time), max(self._end, time)

    def add_train(self, name: str, calls: Sequence[Sequence[Any]], **more: object) -> None:
        """A call is a place's name, two times, and whatever else. The window may leave it out."""
        start, end = min(each[1] for each in calls), max(each[2] for each in calls)
        if not self.overlaps(start, end):
            return
        self._call_count += len(calls)
        if self._call_count > MOST_CALLS:
            raise _too_many(MOST_CALLS, "calls" if self.has_calls else "holds")
        self.reach(start)
        self.reach(end)
        self._train_numbers[name_of(name)] = len(self.trains)
        known = {field: value for field, value in more.items() if value}
        self.trains.append({"name": name.strip(), "calls": self.numbered(calls), **known})

    def numbered(self, calls: Iterable[Sequence[Any]]) -> list[list[Any]]:
        return [[self.place(place), *rest] for place, *rest in calls]

    def require_trains(self) -> None:
        if not self.trains:
            is_narrowed = self.options.from_time or self.options.to_time
            where = "between --from and --to" if is_narrowed else f"in {self.table.sheet.name}"
            raise Refusal(f"no train runs {where}, so there is nothing to report.")

    def add_conflicts(self, rows: Iterable[Sequence[Any]]) -> None:
        """Each is a kind, two places, a track, two trains, a time, and a shortfall or overlap."""
        kept = list(islice(filter(None, map(self._conflict, rows)), MOST_CONFLICTS + 1))
        if len(kept) > MOST_CONFLICTS:
            raise _too_many(MOST_CONFLICTS, "conflicts")
        self.fields["conflicts"] = kept

    def _conflict(self, row: Sequence[Any]) -> list[Any] | None:
        kind, place, to, track, a, b, when, shortfall = row
        time = self.axis.time(when)
        if not self.overlaps(time, time):
            return None
        self.reach(time)
        lack = None if shortfall is None else self.axis.duration(shortfall)
        where = [self.place(place), self.place(to), name_of(track)]
        return [kind, *where, name_of(a), name_of(b), time, lack]

    def _extent(self) -> tuple[float, float]:
        """With room at both ends. Of a pattern, whole periods, in which each train runs twice."""
        longest = max(train.get("every", 0) for train in self.trains)
        start, end = self._start, max(self._end, self._start + 2 * longest)
        runs = (len(each["calls"]) * (end - start) / each["every"] for each in self.trains)
        if longest and sum(runs) > 4 * MOST_CALLS:
            raise Refusal("the trains repeat too often for a report. Give a longer --period.")
        if longest:
            return start // self.period * self.period, -(-end // self.period) * self.period
        room = (end - start) / 50 or (1 if self.axis.form == "number" else 600)
        return start - room, end + room

    def as_data(self) -> Json:
        start, end = self._extent()
        after = self.options.clearance if self.has_calls else self.options.margin
        return {
            **self.fields,
            "kind": self.table.kind,
            "form": self.axis.form,
            "zone": "UTC" if self.axis.is_utc else None,
            "unit": self.options.unit,
            "start": start,
            "end": end,
            "period": self.period,
            "clearance": self.axis.duration(after),
            "places": list(self._places),
            "trains": self.trains,
            "notes": self.notes,
        }
