"""Writes a clock-face pattern out as single runs, since a delay does not come every hour."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, cached_property
from math import gcd

from ..console import Refusal, quoted
from ..database import Value
from .tables import Tables
from .trains import clock_text

FIRST_START = 6 * 3600
MOST_CALLS = 10**6
EMPTY = (None, "")
EVENTS = ("arrival", "departure")

Row = dict[str, Value]


class Line:
    """The calls of a train of the pattern. A run is known by how much later it is than these."""

    def __init__(self, name: Value, every: int) -> None:
        self.name, self.every = name, every
        self.calls: list[tuple[Row, dict[str, int]]] = []
        self.shifts = range(0)

    @cached_property
    def times(self) -> list[int]:
        return sorted(time for _, times in self.calls for time in times.values())

    @property
    def start(self) -> int:
        return self.times[0]

    @property
    def duration(self) -> int:
        return self.times[-1] - self.start

    def run_until(self, end: int) -> None:
        first = FIRST_START + (self.start - FIRST_START) % self.every
        self.shifts = range(first - self.start, end - self.start, self.every)

    def run_name(self, shift: int) -> str:
        start = clock_text(self.start + shift)
        return f"{self.name} at {start.removesuffix(':00')}"

    def rows(self) -> Iterator[Row]:
        for shift in self.shifts:
            for row, times in self.calls:
                moved = {event: clock_text(time + shift) for event, time in times.items()}
                yield {**row, **moved, "train": self.run_name(shift)}

    def times_at(self, station: Value, event: str) -> list[int]:
        """A call with one time arrives and leaves then."""
        there = (at for row, at in self.calls if at and str(row["station"]) == str(station))
        return [at.get(event, min(at.values())) for at in there]


def _links_of_runs(link: Row, lines: dict[str, Line]) -> Iterator[Row]:
    """Those runs are linked that follow each other most closely."""
    names = [str(link[end]) for end in ("from_train", "to_train")]
    for name in names:
        if name not in lines:
            raise Refusal(f"links names the train {quoted(name)}, which the pattern lacks.")
    come, go = (lines[name] for name in names)
    step = gcd(come.every, go.every)
    arrivals = come.times_at(
        link["station"], "departure" if link["kind"] == "coupled" else "arrival"
    )
    departures = go.times_at(link["station"], "departure")
    if not (arrivals and departures):
        raise Refusal(f"links has {' and '.join(names)} at {link['station']}, where one is not.")
    if link["kind"] == "turn":
        arrivals, departures = arrivals[-1:], departures[:1]
    waits = [((left - came) % step, came - left) for came in arrivals for left in departures]
    for shift in come.shifts:
        if (onward := shift + sum(min(waits))) in go.shifts:
            yield {**link, "from_train": come.run_name(shift), "to_train": go.run_name(onward)}


def _store(tables: Tables, kind: str, rows: list[Row]) -> None:
    if rows:
        tables.add(kind, list(rows[0]), (list(row.values()) for row in rows))


def write_out(tables: Tables) -> None:
    """For so long that each two lines meet as in the pattern."""

    @cache
    def seconds(time: Value) -> int:
        return int(tables.db.execute("SELECT round(rail_time(?))", (time,)).fetchone()[0])

    period = seconds(tables.settings.pop("period"))
    lines: dict[str, Line] = {}
    for row in tables.take("timetable"):
        line = lines.setdefault(str(row["train"]), Line(row["train"], period))
        line.every = max(1, seconds(row.pop("every", None) or line.every))
        times = {event: seconds(row[event]) for event in EVENTS if row.get(event) not in EMPTY}
        line.calls.append((row, times))
    if not lines or not all(line.times for line in lines.values()):
        raise Refusal("the pattern has no train, or one without a time.")
    end = FIRST_START + period + max(line.duration for line in lines.values())
    for line in lines.values():
        line.run_until(end)
    if sum(len(line.calls) * len(line.shifts) for line in lines.values()) > MOST_CALLS:
        raise Refusal(f"a period of the pattern has over {MOST_CALLS:,} calls. Give fewer lines.")
    _store(tables, "timetable", [row for line in lines.values() for row in line.rows()])
    links = [run for link in tables.take("links") for run in _links_of_runs(link, lines)]
    _store(tables, "links", links)
    line = next(iter(lines.values()))
    tables.assume(
        f"the pattern stands for the runs that start from {clock_text(FIRST_START)} until "
        f"{clock_text(end)}, such as '{line.run_name(line.shifts.start)}'"
    )
