"""The points of railML's train parts, and the times of those that have none."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple

from ..running_lines import AND
from ..tables import Tables
from ..trains import DAY, Call
from .elements import TIME, Element

SCOPES = ("scheduled", "", "published", "calculated", "expected", "earliest", "latest", "actual")
EVENTS = ("arrival", "departure")
USUAL_RUN = 60  # for the ends of a train that has one time in all
DISTANCE = re.compile(r"\d{1,9}(\.\d*)?")

Times = tuple["int | None", "int | None"]  # an arrival and a departure


class Origin(NamedTuple):
    """Where a point is written, in bytes from the start of the file."""

    point: int
    times: int | None  # of the part's scope
    scope: str
    events: tuple[str, ...]  # the times that it has
    midnight: int = 0  # of the day that its times count from, in seconds from that of the date


@dataclass
class Point:
    """An ocpTT. `line`, `min_run` and `distance` are of the run that leaves it."""

    ocp: str
    place: str
    arrival: int | None
    departure: int | None
    stops: bool
    platform: str
    track_ref: str
    track_infos: list[Element]  # each for an operating period
    line: str
    min_run: int | None
    min_dwell: int | None
    distance: int
    connections: list[Element]
    origins: list[Origin]

    def moved(self, by: int) -> Point:
        if not by:
            return self
        arrival, departure = (None if at is None else at + by for at in self.times)
        origins = [origin._replace(midnight=origin.midnight + by) for origin in self.origins]
        return replace(self, arrival=arrival, departure=departure, origins=origins)

    @property
    def times(self) -> Times:
        return self.arrival, self.departure

    def coupled_with(self, other: Point) -> Point:
        """Coupled parts are one train, whose new times go to each."""
        connections = self.connections + other.connections
        return replace(self, connections=connections, origins=self.origins + other.origins)

    def continued_by(self, after: Point) -> Point:
        """One call, of the end of a part and the start of the next."""
        return replace(
            after,
            arrival=after.arrival if self.arrival is None else self.arrival,
            departure=self.departure if after.departure is None else after.departure,
            stops=self.stops or after.stops,
            platform=after.platform or self.platform,
            track_ref=after.track_ref or self.track_ref,
            track_infos=self.track_infos + after.track_infos,
            min_dwell=self.min_dwell if after.min_dwell is None else after.min_dwell,
            connections=self.connections + after.connections,
            origins=self.origins + after.origins,
        )


class Reading(NamedTuple):
    """A train as the file has it, and as it is in `timetable`."""

    points: list[Point]
    calls: list[Call]
    is_of_earlier_day: bool


def _scope(ocps: list[Element], tables: Tables) -> str:
    """One for the whole part, since times of two scopes need not follow each other."""
    timed = [
        times
        for ocp in ocps
        for times in ocp.find("times")
        if times.get("arrival") or times.get("departure")
    ]
    found = [times.get("scope") for times in timed]
    scope = next((scope for scope in (*SCOPES, *found) if scope in found), SCOPES[0])
    if scope not in SCOPES[:2]:
        tables.assume(
            f"a train part has no scheduled times, so its {scope} ones hold", timed[0].place
        )
    return scope


def _note_precision(times: Element, tables: Tables) -> None:
    for name in EVENTS:
        text = times.get(name)
        parts = TIME.fullmatch(text) if len(text) > len("08:05:30") else None
        if parts and float(parts[4] or 0):
            tables.assume("a time is taken without its fraction of a second", times.place)
        if parts and parts[5]:
            tables.assume("a time is taken as it is written, without its time zone", times.place)


def _first_duration(found: list[Element]) -> int | None:
    return found[0].duration("minimalTime") if found else None


def _point(ocp: Element, scope: str, tables: Tables) -> Point:
    times = next((at for at in ocp.find("times") if at.get("scope") == scope), None)
    if times:
        _note_precision(times, tables)
    events = tuple(name for name in EVENTS if times and times.get(name))
    sections = ocp.find("sectionTT")[:1]
    tracks = sorted(ref.get("ref") for ref in ocp.find("sectionTT", "trackRef"))
    stop = ocp.find("stopDescription")
    distance = "".join(section.get("distance") for section in sections)
    return Point(
        ocp=ocp.get("ocpRef"),
        place=ocp.place,
        arrival=times.time("arrival") if times else None,
        departure=times.time("departure") if times else None,
        stops=ocp.get("ocpType") != "pass",
        platform=ocp.get("trackInfo"),
        track_ref=ocp.get("trackRef"),
        track_infos=stop[0].find("trackInfo") if stop else [],
        line=AND.join(tracks) or "".join(section.get("trackInfo") for section in sections),
        min_run=_first_duration(ocp.find("sectionTT", "runTimes")),
        min_dwell=_first_duration(stop[0].find("stopTimes") if stop else []),
        distance=round(float(distance) * 1000) if DISTANCE.fullmatch(distance) else 0,
        connections=ocp.find("connections", "connection"),
        origins=[Origin(ocp.offset, times.offset if times else None, scope, events)],
    )


class Part:
    def __init__(self, element: Element, tables: Tables) -> None:
        ocps = element.in_sequence("ocpsTT", "ocpTT")
        scope = _scope(ocps, tables)
        self.points = [_point(ocp, scope, tables) for ocp in ocps]
        self.period_ref = next(iter(element.find("operatingPeriodRef")), None)
        self.element = element
        element.children = []
        self._count_on_past_midnight(tables)
        self.times = [time for point in self.points for time in point.times if time is not None]
        self.latest = max(self.times, default=0)

    def _count_on_past_midnight(self, tables: Tables) -> None:
        latest = None
        for point in self.points:
            for name, time in zip(EVENTS, point.times):
                if time is not None and latest is not None and latest - time > DAY // 2:
                    tables.assume(
                        "a time that goes back by over 12 hours is a day later", point.place
                    )
                    time += DAY * round((latest - time) / DAY)
                    setattr(point, name, time)
                latest = latest if time is None else time


def _weights(runs: Sequence[Point]) -> list[int]:
    for weights in ([at.min_run or 0 for at in runs], [at.distance for at in runs]):
        if all(weights):
            return weights
    return [1] * len(runs)


def _fill_between(
    points: Sequence[Point], start: int, end: int, ends_with_dwell: bool
) -> list[tuple[int, int]]:
    """The times of all points but the first. A least dwell is kept where it leaves time to run."""
    dwells = [at.min_dwell or 0 if at.stops else 0 for at in points[1:]]
    dwells[-1] *= ends_with_dwell
    if sum(dwells) >= end - start:
        dwells = [0] * len(dwells)
    weights = list(accumulate(_weights(points[:-1])))
    running, stood = end - start - sum(dwells), 0
    filled = []
    for weight, dwell in zip(weights, dwells):
        arrival = start + stood + running * weight // weights[-1]
        filled.append((arrival, arrival + dwell))
        stood += dwell
    return filled


def estimate(points: Sequence[Point], given: Sequence[Times]) -> list[tuple[int, int]]:
    """All times, of some that do not go back. Each depends on its own train alone."""
    known = {
        index: (times[0], times[-1])
        for index, both in enumerate(given)
        if (times := [time for time in both if time is not None])
    }
    timed = list(known)
    for start, end in zip(timed, timed[1:]):
        lacks_arrival = given[end][0] is None
        if end == start + 1 and not lacks_arrival:
            continue
        *passed, (arrival, _) = _fill_between(
            points[start : end + 1], known[start][1], known[end][0], lacks_arrival
        )
        known.update(enumerate(passed, start + 1))
        known[end] = arrival, known[end][1]
    first, last = timed[0], timed[-1]
    running = sum(known[index + 1][0] - known[index][1] for index in range(first, last))
    usual = running // (last - first) if last > first else USUAL_RUN
    for index in reversed(range(first)):
        time = known[index + 1][0] - (points[index].min_run or usual)
        known[index] = time, time
    for index in range(last + 1, len(points)):
        time = known[index - 1][1] + (points[index - 1].min_run or usual)
        known[index] = time, time
    return [known[index] for index in range(len(points))]
