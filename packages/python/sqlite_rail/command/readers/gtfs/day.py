"""The trains of one day, as sql/gtfs.sql works them out from calendars, trips and frequencies."""

from __future__ import annotations

import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from functools import cache
from math import asin, cos, radians, sin, sqrt
from typing import Any
from zoneinfo import ZoneInfo

from .... import run_script
from ...console import Refusal, console, quoted
from ...database import Arguments, Value, explain, option_for
from ..tables import Tables
from ..trains import DAY
from .files import Files
from .modes import Mode, mode_of

MOST_DAYS_BACK = 43  # sql/gtfs.sql reads times of up to 999 hours
EARTH_RADIUS = 6_371_000
BY_DIRECTION = "direction"  # the one value of `platforms` that sql/gtfs.sql does not have
PLATFORM_SETTINGS = ("track", "platform_code", "stop", "station", BY_DIRECTION)
BUS_TRACKS = {"BUS", "SEV"}  # where replacement buses that are filed as trains call


@dataclass(eq=False)
class Stop:
    id: str
    row: int
    name: str
    code: str | None
    level: str | None
    has_parent: bool
    position: tuple[float, float] | None
    label: str  # of its station in the views of sql/gtfs.sql
    station_id: str

    def metres_to(self, other: Stop) -> float | None:
        """Along the great circle, by the haversine formula."""
        if not (self.position and other.position):
            return None
        north, east, to_north, to_east = map(radians, (*self.position, *other.position))
        across = cos(north) * cos(to_north) * sin((to_east - east) / 2) ** 2
        return 2 * EARTH_RADIUS * asin(min(1, sqrt(sin((to_north - north) / 2) ** 2 + across)))


@dataclass(eq=False)
class Call:
    train: Train = field(repr=False)
    trip_id: str
    arrival: int
    departure: int
    row: int
    stop: Stop
    track: str | None
    platform: str | None
    resource: str
    interpolated: bool
    is_passed: bool = False  # nobody gets on or off, and it does not wait
    station: str = ""
    is_stop: bool = True  # False where only a train that it is coupled with calls
    sector: str | None = None  # the part of its platform, as the feed names it
    direction: str | None = None  # only where the feed names no platform
    stands_until: int | None = None  # the arrival time of the trip that its vehicle turns into
    stay: list[Call] | None = field(default=None, repr=False)  # the calls of one vehicle

    def join(self, other: Call) -> None:
        """Makes one stay of theirs."""
        mine, theirs = self.stay or [self], other.stay or [other]
        if mine is not theirs:
            self.stay = mine
            mine += theirs
            for call in theirs:
                call.stay = mine

    def take_platform_of(self, other: Call) -> None:
        self.platform, self.resource = other.platform, other.resource


@dataclass(eq=False)
class Train:
    name: str
    number: str | None
    row: int
    route_id: str
    route: str
    mode: Mode
    service_date: str
    block: str | None
    is_by_frequency: bool
    trip_ids: list[str] = field(default_factory=list)  # several where they repeat or continue
    calls: list[Call] = field(default_factory=list)


class Day:
    def __init__(
        self, db: sqlite3.Connection, files: Files, notes: Tables, day: date, settings: Arguments
    ) -> None:
        self.db, self.files, self.notes, self.date = db, files, notes, day
        self.platforms = str(settings["platforms"] or PLATFORM_SETTINGS[0])
        if self.platforms not in PLATFORM_SETTINGS:
            known = ", ".join(PLATFORM_SETTINGS)
            raise Refusal(f"--platforms: {quoted(self.platforms)} is none of {known}.")
        console.begin(f"working out {day}")
        run_script(db, "gtfs")
        self.settings: dict[str, Value] = {"service_date": day.isoformat()}
        self.settings.update((name, value) for name, value in settings.items() if value is not None)
        if self.platforms == BY_DIRECTION:
            del self.settings["platforms"]
        self._zone = self._time_zone()
        self._work_out()
        self.hold_before, self.hold_after, self.max_turn, self.look_back = db.execute(
            "SELECT hold_before, hold_after, max_turn, look_back FROM _gtfs_settings"
        ).fetchone()
        self._night_begins = -self.hold_before - self.look_back
        self.clock = cache(self._clock)
        self.stops = {stop.id: stop for stop in self._read_stops()}
        self.trains = list(self._read_trains())

    def _clock(self, seconds: float) -> str:
        return str(self.db.execute("SELECT rail_clock(?)", (seconds,)).fetchone()[0])

    def column(self, table: str, name: str) -> str:
        """The SQL for the trimmed cells of an optional column."""
        query = "SELECT 1 FROM pragma_table_info(?) WHERE name = ?"
        has_it = self.db.execute(query, (table, name)).fetchall()
        return f"trim({table}.{name})" if has_it else "''"

    def assume(self, text: str, table: str, row: int, example: str = "") -> None:
        self.notes.assume(text, self.files.place(table, row) + (example and f", {example}"))

    def calls(self) -> Iterator[Call]:
        return (call for train in self.trains for call in train.calls)

    def hold_end(self, call: Call) -> float:
        end: float = call.departure + self.hold_after
        return end if call.stands_until is None else max(end, call.stands_until - self.hold_before)

    def has(self, call: Call) -> bool:
        """Of an earlier day's train, the date has the calls whose holds reach midnight."""
        return bool(self.hold_end(call) >= self._night_begins)

    def _time_zone(self) -> tzinfo | None:
        if "agency" not in self.files.loaded:
            return None
        zone = self.column("agency", "agency_timezone")
        query = f"SELECT rowid, {zone} FROM agency WHERE {zone} <> '' LIMIT 1"
        for row, name in self.db.execute(query).fetchall():
            try:
                return timezone.utc if name == "UTC" else ZoneInfo(name)
            except (KeyError, ValueError, OSError):
                self.assume(f"the time zone {name} was not found", "agency", row)
        return None

    def _length_of(self, days_back: int) -> int:
        """A GTFS day is counted from twelve hours before its noon."""
        if not self._zone:
            return DAY
        noon = datetime.combine(self.date, time(12), self._zone) - timedelta(days=days_back)
        return round((noon + timedelta(days=1)).timestamp() - noon.timestamp())

    def _work_out(self) -> None:
        """Settings are cheap while there is no date, and go one by one to name a faulty one."""
        self.db.executemany(
            "INSERT INTO _gtfs_day_lengths VALUES (?, ?)",
            [(back, self._length_of(back)) for back in range(2, MOST_DAYS_BACK + 1)],
        )
        if self._length_of(1) != DAY:
            self.settings["previous_day_length"] = self._length_of(1)
        for name, value in reversed(self.settings.items()):
            try:
                self.db.execute(f"UPDATE gtfs_settings SET {name} = ?", (value,))
            except sqlite3.DatabaseError as error:
                problem = explain(self.db, error)
                culprit = "route_types" if problem.startswith("route_types") else name
                raise Refusal(f"{option_for(culprit)}: {problem}") from error

    def _read_stops(self) -> Iterator[Stop]:
        rows = self.db.execute(
            f"SELECT s.stop_id, row, coalesce(nullif({self.column('stops', 'stop_name')}, ''),"
            f" s.stop_id), s.platform_code, nullif({self.column('stops', 'level_id')}, ''),"
            " latitude, longitude, station, station_id"
            " FROM _gtfs_stops s JOIN stops ON stops.rowid = row"
        )
        for stop_id, row, name, code, level, north, east, label, station_id in rows:
            is_position = isinstance(north, float) and isinstance(east, float)
            position = (
                (north, east) if is_position and max(abs(north), abs(east) / 4) <= 90 else None
            )
            has_parent = station_id != stop_id
            yield Stop(stop_id, row, name, code, level, has_parent, position, label, station_id)

    def _read_trains(self) -> Iterator[Train]:
        """Those of earlier days come whole, if they could still stand somewhere at midnight."""
        patterns: dict[int, list[Any]] = defaultdict(list)
        on, off = (self.column("stop_times", f"{way}_type") for way in ("pickup", "drop_off"))
        closed = f"SELECT rowid FROM stop_times WHERE {on} = '1' AND {off} = '1'"
        for trip, arrival, departure, row, stop, *rest in self.db.execute(
            "SELECT c.trip, c.arrival, c.departure, row, c.stop_id, track, platform, resource,"
            f" interpolated, c.arrival = c.departure AND row IN ({closed})"
            " FROM _gtfs_calls c JOIN _gtfs_stop_times USING (id) ORDER BY id"
        ):
            patterns[trip].append((arrival, departure, row, self.stops[stop], *rest))
        for name, number, trip, route_id, route, kind, *rest, trip_id, shift in self.db.execute(
            "SELECT train, short_name, r.trip, route_id, name, route_type, date,"
            " r.block_id || ' of ' || date,"
            " r.trip IN (SELECT trip FROM _gtfs_frequencies), trip_id, r.shift"
            " FROM _gtfs_runs r JOIN _gtfs_trips USING (trip) JOIN _gtfs_routes USING (route_id)"
            " JOIN _gtfs_days USING (days_back)"
            " JOIN _gtfs_calls c ON c.id = last WHERE c.departure + r.shift >= ? ORDER BY run",
            (self._night_begins - self.hold_after - self.max_turn,),
        ):
            train = Train(name, number, trip, route_id, route, mode_of(kind), *rest)
            train.trip_ids = [trip_id]
            train.calls = [
                Call(train, trip_id, arrival + shift, departure + shift, *where)
                for arrival, departure, *where in patterns[trip]
            ]
            if all(
                (call.track or call.stop.code or "").upper() in BUS_TRACKS for call in train.calls
            ):
                train.mode = Mode.BUS
                self.assume(
                    "the trip calls at no track, so it is taken for a bus", "trips", trip, name
                )
            yield train

    def note_problems(self) -> None:
        """Passes on what sql/gtfs.sql left out or assumed, but for platforms and blocks."""
        for left_out, file, row, name, value, problem, count in self.db.execute(
            "SELECT left_out, file, min(row), field, value, problem, count(*) FROM gtfs_problems"
            " WHERE left_out OR field <> 'stop_id' AND problem NOT GLOB '*for one vehicle*'"
            " GROUP BY left_out, file, field, problem ORDER BY file, min(row)"
        ).fetchall():
            place = f"{self.files.place(file.removesuffix('.txt'), row)}, " if file else ""
            place += name if value is None else f"{name} {quoted(str(value))}"
            (self.notes.leave_out if left_out else self.notes.assume)(problem, place, count)
        row, count = self.db.execute(
            "SELECT min(row), count(*) FROM _gtfs_trips_txt JOIN _gtfs_routes USING (route_id)"
            " WHERE NOT wanted AND service_id IN"
            " (SELECT service_id FROM _gtfs_services WHERE days_back = 0)"
        ).fetchone()
        if count:
            text = "the trip is not looked at, since its route_type is not among those chosen"
            self.notes.assume(text, self.files.place("trips", row), count)
        if not self._zone and any(t.service_date < self.date.isoformat() for t in self.trains):
            text = "without a time zone, a change of clocks in the night before is missed"
            self.notes.assume(text, "agency.txt")
