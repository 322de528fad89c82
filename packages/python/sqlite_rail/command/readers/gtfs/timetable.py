"""The day as the tables `timetable`, `sections`, `platforms` and `links`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from ...database import Value
from ..tables import Tables
from .couplings import Coupling
from .day import BY_DIRECTION, Call, Train
from .feed import Feed
from .tracks import DOUBLE_TRACK, add_tracks

CALL_COLUMNS = ("train", "seq", "station", "arrival", "departure", "platform", "stop", "train_type")
LINK_COLUMNS = ("from_train", "to_train", "station", "kind", "min_time", "break_cost", "to_station")
# In seconds of lateness, summed over the stops of the train that would have to wait.
TIMED_BREAK_COST, BREAK_COST = 3600, 600

Row = tuple[Value, ...]


class Timetable:
    def __init__(self, feed: Feed) -> None:
        self._feed, self._day = feed, feed.day
        self._calls = {train: self._calls_of(train) for train in self._day.trains}
        self._platforms: dict[Call, str | None] = {}  # of the calls that have got their rows
        self._calls_at: dict[str, list[Call]] = defaultdict(list)
        for call in self._day.calls():
            self._calls_at[call.station].append(call)
        self._by_stop = set(filter(self._has_stops_for_platforms, self._calls_at))
        self._stop_ids: dict[str, str] = {}  # by resource, which coupled trains share

    def _calls_of(self, train: Train) -> list[Call]:
        """A train of an earlier day begins with the run that reaches into the date."""
        for at, call in enumerate(train.calls):
            if self._day.has(call):
                return train.calls[max(at - 1, 0) :]
        return []

    def _has_stops_for_platforms(self, station: str) -> bool:
        calls = self._calls_at[station]
        if self._day.platforms in ("stop", "station"):
            return self._day.platforms == "stop"
        has_several = len({call.stop for call in calls}) > 1
        return has_several and not any(call.track or call.stop.code for call in calls)

    def _platform(self, call: Call) -> str | None:
        is_by_stop = not call.platform and call.station in self._by_stop
        return (
            self._stop_ids.setdefault(call.resource, call.stop.id) if is_by_stop else call.platform
        )

    def _call_rows(self) -> Iterator[Row]:
        clock = self._day.clock
        for train, calls in self._calls.items():
            for seq, (station, there) in enumerate(groupby(calls, lambda call: call.station), 1):
                first, *others = there
                last = others[-1] if others else first
                if others:
                    text = "calls of a train in one station are one call, at the first's platform"
                    self._day.assume(text, "stop_times", last.row, train.name)
                times = clock(first.arrival), clock(last.departure)
                self._platforms.update(dict.fromkeys([first, *others], self._platform(first)))
                stops = first.is_stop and (bool(others) or not first.is_passed)
                how = self._platforms[first], int(stops), train.route
                yield train.name, seq, station, *times, *how, first.trip_id

    def _section_rows(self) -> Iterator[Row]:
        sections = self._feed.sections
        for (a, b), length in sorted(sections.lengths.items()):
            row, name = sections.first_calls[a, b].row, f"{a} - {b}"
            text = "a section is a run of the stopping trains, taken for straight and double track"
            self._day.assume(text, "stop_times", row, name)
            if (a, b) in sections.unmeasured:
                text = (
                    "the stops have no positions that differ, so the running time gives the length"
                )
                self._day.assume(text, "stop_times", row, name)
            yield a, b, DOUBLE_TRACK, length

    def _platform_rows(self) -> Iterator[Row]:
        """A train that passes would need a listed platform, and a feed shows no through tracks."""
        passed = set(self._feed.sections.passed_stations())
        for station, calls in sorted(self._calls_at.items()):
            if station not in passed and all(at.platform and not at.direction for at in calls):
                text = "all trains stop there, and may take any platform that one of them names"
                self._day.assume(text, "stop_times", calls[0].row, station)
                for platform in sorted({str(call.platform) for call in calls}):
                    yield station, platform

    def _can_link(self, arriving: Call, leaving: Call) -> bool:
        if not (arriving in self._platforms and leaving in self._platforms):
            return False
        if arriving.station != leaving.station:
            text = "a vehicle or a connection goes on from another station, which links cannot say"
            example = f"{arriving.train.name} to {leaving.train.name}"
            self._day.assume(text, "trips", leaving.train.row, example)
        return arriving.station == leaving.station

    def _coupling_rows(self, coupling: Coupling) -> Iterator[Row]:
        """A link ends where its trains first reach its to_station, so a loop takes several."""
        names = [calls[0].train.name for calls in coupling]
        listed = [a for a, b in zip(*coupling) if a in self._platforms and b in self._platforms]
        parts: list[list[str]] = [[]]
        for station, _ in groupby(call.station for call in listed):
            if station in parts[-1]:
                parts.append(parts[-1][-1:])
            parts[-1].append(station)
        for part in parts:
            if len(part) > 1:
                yield *names, part[0], "coupled", None, None, part[-1]

    def _link_rows(self) -> Iterator[Row]:
        for coupling in self._feed.couplings:
            yield from self._coupling_rows(coupling)
        for a, b, stands in self._feed.links.turns:
            if self._can_link(a, b):
                is_turn = stands and self._platforms[a] == self._platforms[b]
                kind = "turn" if is_turn else "connection"
                yield a.train.name, b.train.name, a.station, kind, 0, None, None
        for a, b, min_time, is_timed in self._feed.links.connections:
            if self._can_link(a, b):
                cost = TIMED_BREAK_COST if is_timed else BREAK_COST
                text = f"a connection may be given up to save {cost} s of lateness"
                self._day.assume(text, "trips", b.train.row, f"{a.train.name} to {b.train.name}")
                yield a.train.name, b.train.name, a.station, "connection", min_time, cost, None

    def add_to(self, tables: Tables, with_sections: bool) -> None:
        if self._day.platforms != BY_DIRECTION:
            self._feed.note_unnamed_platforms(
                "so the stop is taken for one platform", lambda call: call.station in self._by_stop
            )
            self._feed.note_unnamed_platforms(
                "so there is room for all. --platforms direction gives each direction one platform",
                lambda call: call.station not in self._by_stop,
            )
        for kind, columns, rows in (
            ("timetable", (*CALL_COLUMNS, "trip_id"), self._call_rows()),
            ("platforms", ("station", "platform"), self._platform_rows()),
            ("links", LINK_COLUMNS, self._link_rows()),
        ):
            tables.add(kind, columns, list(rows))
        if with_sections:
            self._add_sections(tables)

    def _add_sections(self, tables: Tables) -> None:
        columns = ("from_station", "to_station", "tracks", "length")
        tables.add("sections", columns, list(self._section_rows()))
        for (a, b), count in add_tracks(tables).items():
            text = (
                "trains overtake there as published, so the section gets tracks for that, which "
                "may hide conflicts"
            )
            row = self._feed.sections.first_calls[a, b].row
            self._day.assume(text, "stop_times", row, f"{a} - {b} with {count} tracks")
