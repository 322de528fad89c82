"""Trains and their links as a reader builds them, and their way into the tables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from ..database import Value
from .running_lines import RunningLines
from .tables import Tables

DAY = 24 * 3600
USUAL_LINK_MINUTES = 5

COLUMNS = ("train", "seq", "station", "arrival", "departure", "stop", "platform", "track")
TERMS = ("min_run", "min_dwell", "delay_cost", "train_type")


@dataclass
class Call:
    """Times are seconds from the midnight of the date. `line` is of the run that leaves it."""

    station: str
    arrival: int
    departure: int
    stops: bool = True
    platform: str | None = None
    line: str = ""
    min_run: int | None = None
    min_dwell: int | None = None
    delay_cost: int | None = None
    own: tuple[Value, ...] = ()  # for the reader's own columns


class Train(NamedTuple):
    name: str
    train_type: str | None
    calls: list[Call]


class Visit(NamedTuple):
    """A call, with what a link needs to know of its train."""

    train: str
    call: Call
    is_first: bool
    is_last: bool

    @classmethod
    def of(cls, train: Train, index: int) -> Visit:
        return cls(train.name, train.calls[index], index == 0, index == len(train.calls) - 1)


@lru_cache(maxsize=100_000)
def clock_text(seconds: int) -> str:
    minutes, rest = divmod(abs(seconds), 60)
    return f"{'-' * (seconds < 0)}{minutes // 60:02}:{minutes % 60:02}:{rest:02}"


def _rows(
    trains: Iterable[Train], lines: RunningLines, tables: Tables
) -> Iterator[tuple[Value, ...]]:
    for name, train_type, calls in trains:
        lines.add(calls)
        if unplaced := [call.station for call in calls if call.stops and not call.platform]:
            text = "a stop names no platform, so it is in no train's way in the station"
            tables.assume(text, f"{name} at {unplaced[0]}", len(unplaced))
        for seq, call in enumerate(calls, 1):
            dwells = call.arrival != call.departure
            yield (
                name,
                seq,
                call.station,
                clock_text(call.arrival) if dwells or seq > 1 else None,
                clock_text(call.departure) if dwells or seq < len(calls) else None,
                int(call.stops),
                call.platform,
                None,
                call.min_run,
                call.min_dwell,
                call.delay_cost,
                train_type,
                call.line or None,
                *call.own,
            )


def add_trains(
    tables: Tables, trains: Iterable[Train], own_columns: Sequence[str], lines: RunningLines
) -> None:
    """Fills `timetable` and `sections`, and keeps no train in memory."""
    columns = (*COLUMNS, *TERMS, "line", *own_columns)
    tables.add("timetable", columns, _rows(trains, lines, tables))
    lines.add_sections(tables)


class Links:
    """Gathers links, and turns down with a note those that the trains' times rule out."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._rows: dict[tuple[str, str, str, str], tuple[Value, Value]] = {}

    def _min_time(self, planned: int, place: str) -> int:
        self._tables.assume(
            f"a link with no least time needs its planned time, or {USUAL_LINK_MINUTES} minutes "
            "if that is less",
            place,
        )
        return min(planned, USUAL_LINK_MINUTES * 60)

    def add(self, kind: str, come: Visit, go: Visit, min_time: int | None, place: str) -> None:
        """A turn or a connection."""
        arriving, leaving = come.call, go.call
        planned = leaving.departure - arriving.arrival
        if come.train == go.train:
            return
        if arriving.station != leaving.station:
            self._tables.assume("a link between two stations is not kept", place)
            return
        if planned < 0 or (kind == "turn" and (come.is_first or go.is_last)):
            text = "a link is not kept, since on this day its trains do not follow each other"
            self._tables.assume(text, place)
            return
        if kind == "turn" and len({arriving.platform, leaving.platform} - {None}) > 1:
            text = "a vehicle that leaves from another platform is shunted: a connection, no turn"
            self._tables.assume(text, place)
            kind = "connection"
        key = (come.train, go.train, arriving.station, kind)
        if min_time is not None or key not in self._rows:
            least = self._min_time(planned, place) if min_time is None else min_time
            self._rows[key] = (least, None)

    def couple(self, one: str, other: str, start: str, end: str) -> None:
        self._rows[one, other, start, "coupled"] = (None, end)

    def store(self) -> None:
        if self._rows:
            columns = ("from_train", "to_train", "station", "kind", "min_time", "to_station")
            self._tables.add("links", columns, (key + rest for key, rest in self._rows.items()))
