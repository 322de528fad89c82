"""What ties the trips of a feed to each other: shared runs, and the rows of transfers.txt."""

from __future__ import annotations

import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from .database import Value

SAME_VEHICLE = ("4", "5")
CONNECTIONS = ("", "0", "1", "2")


class Call(NamedTuple):
    train: str
    call: int
    trip_id: str
    stop_id: str
    station: str
    resource: str
    arrival: float
    departure: float
    share_group: str | None


class Connection(NamedTuple):
    arriving: Call
    leaving: Call
    min_time: float


class Transfers:
    """`groups` has a share group for each call at which a train is one with another."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        rows = db.execute(
            "SELECT train, call, trip_id, stop_id, station, resource, rail_time(arrival_time),"
            " rail_time(departure_time), share_group FROM gtfs_calls"
            " ORDER BY train, call"
        )
        calls = map(Call._make, rows)
        self._trains = [list(run) for _, run in groupby(calls, key=lambda call: call.train)]
        self.blocks = {run[0].train: run[0].share_group or "" for run in self._trains}
        self.connections: list[Connection] = []
        self._parents: dict[Call, Call] = {}
        self._join_coupled()
        self._read_transfers()
        self._join_turns_of_blocks()
        self.groups = {
            call[:2]: "{0.train} at {0.station}".format(self._root(call)) for call in self._parents
        }

    def _root(self, call: Call) -> Call:
        while (parent := self._parents.setdefault(call, call)) != call:
            call = parent
        return call

    def _join(self, a: Call, b: Call) -> None:
        self._parents[self._root(b)] = self._root(a)

    def _join_coupled(self) -> None:
        """Trips that leave one platform together, and reach the next together, are one train."""
        legs: dict[tuple[Value, ...], tuple[Call, Call]] = {}
        for run in self._trains:
            for start, end in zip(run, run[1:]):
                key = (start.resource, start.departure, end.resource, end.arrival)
                first = legs.setdefault(key, (start, end))
                if first[0].train != start.train:
                    self._join(first[0], start)
                    self._join(first[1], end)

    def _join_turns_of_blocks(self) -> None:
        """A call that gets a new share group takes the other half of its turn along."""
        blocks = defaultdict(list)
        for run in self._trains:
            if run[0].share_group:
                blocks[run[0].share_group].append(run)
        for runs in blocks.values():
            runs.sort(key=lambda run: run[0].departure)
            for before, after in zip(runs, runs[1:]):
                if before[-1] in self._parents or after[0] in self._parents:
                    self._join(before[-1], after[0])

    def _rows(self) -> Iterator[list[str]]:
        known = {row[1] for row in self._db.execute("PRAGMA table_info(transfers)")}
        names = ["from_trip_id", "to_trip_id", "from_stop_id", "to_stop_id", "transfer_type"]
        if known >= set(names[:2]):
            columns = [name if name in known else "''" for name in [*names, "min_transfer_time"]]
            for row in self._db.execute(f"SELECT {', '.join(columns)} FROM transfers").fetchall():
                yield [cell.strip() for cell in row]

    def _read_transfers(self) -> None:
        """Only rows that name both trips: one between stops promises no particular connection."""
        trips = defaultdict(list)
        for run in self._trains:
            trips[run[0].trip_id].append(run)
        stations = dict(self._db.execute("SELECT stop_id, station FROM _gtfs_stops").fetchall())

        def calls_at(trip: str, stop: str, end: int) -> list[Call]:
            if not stop:
                return [run[end] for run in trips[trip]]
            station = stations.get(stop)
            return [call for run in trips[trip] for call in run if call.station == station]

        for from_trip, to_trip, from_stop, to_stop, kind, seconds in self._rows():
            min_time = float(seconds) if seconds.isdecimal() else 0
            onward = calls_at(to_trip, to_stop, 0)
            for arriving in calls_at(from_trip, from_stop, -1):
                later = [call for call in onward if call.departure >= arriving.arrival + min_time]
                leaving = min(later, key=lambda call: call.departure, default=None)
                if leaving and kind in SAME_VEHICLE:
                    self._join(arriving, leaving)
                elif leaving and kind in CONNECTIONS:
                    self.connections.append(Connection(arriving, leaving, min_time))

    def broken(self, seconds_in_unit: float) -> list[str]:
        """The connections that the table `choice` breaks."""
        query = "SELECT train, CASE WHEN chosen THEN delay * ? END FROM choice"
        delays = dict(self._db.execute(query, (seconds_in_unit,)).fetchall())
        lines = []
        for arriving, leaving, min_time in self.connections:
            late, later = delays.get(arriving.train, 0), delays.get(leaving.train, 0)
            name = f"{arriving.train} to {leaving.train} at {arriving.station}"
            if late is None or later is None:
                lines.append(f"{name}: {(arriving if late is None else leaving).train} has no room")
            elif (short := arriving.arrival + late + min_time - leaving.departure - later) > 0:
                lines.append(f"{name}: missed by {short / 60:.3g} min")
        return list(dict.fromkeys(lines))
