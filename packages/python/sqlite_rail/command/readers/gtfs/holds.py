"""The day as holds of platforms, for `conflicts`, `chart`, `repair` and `make gtfs`."""

from __future__ import annotations

from collections.abc import Iterator

from ...console import counted
from ...database import Arguments, Value, call
from ...formats import as_csv
from .day import BY_DIRECTION, Call
from .feed import Feed


class Holds:
    """Stores them in `gtfs_holds`, with the columns of `gtfs_calls`, and as `allocations`."""

    def __init__(self, feed: Feed) -> None:
        self._feed, self._day, self._db = feed, feed.day, feed.day.db
        self.blocks = {train.name: train.block or "" for train in self._day.trains}
        self._store_like("gtfs_calls", "gtfs_holds", self._rows())
        self._db.executescript(
            "DROP VIEW allocations; CREATE TEMP VIEW allocations AS"
            " SELECT resource, train, start_time, end_time, share_group FROM gtfs_holds"
        )
        if self._day.platforms != BY_DIRECTION:
            feed.note_unnamed_platforms("so the stop is taken for one platform")

    def _store_like(self, view: str, table: str, rows: Iterator[tuple[Value, ...]]) -> None:
        names = [column[1] for column in self._db.execute(f"PRAGMA table_info({view})")]
        self._db.execute(f"CREATE TEMP TABLE {table}({', '.join(names)})")
        self._db.execute("BEGIN")
        self._db.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(names))})", rows)
        self._db.execute("COMMIT")

    def _rows(self) -> Iterator[tuple[Value, ...]]:
        day, clock = self._day, self._day.clock
        for train in day.trains:
            for number, at in enumerate((at for at in train.calls if at.is_stop), 1):
                if day.has(at):
                    yield (
                        *(train.name, at.trip_id, train.route_id, train.service_date, number),
                        *(at.stop.id, at.stop.label, at.platform, at.resource),
                        *(clock(at.arrival), clock(at.departure), at.interpolated),
                        *(clock(at.arrival - day.hold_before), clock(day.hold_end(at))),
                        _share_group(at),
                    )

    def make_threads(self) -> None:
        """Replaces the view `threads` by one in which coupled trains are a single line."""
        self._store_like("threads", "_gtfs_threads", self._legs())
        self._db.executescript(
            "DROP VIEW threads; CREATE TEMP VIEW threads AS SELECT * FROM _gtfs_threads"
        )

    def _legs(self) -> Iterator[tuple[Value, ...]]:
        day, stations = self._day, self._feed.stations
        towed = {at for coupling in self._feed.couplings for at in coupling.second[1:]}
        for train in day.trains:
            for a, b in zip(train.calls, train.calls[1:]):
                if a.station != b.station and b.arrival >= -day.look_back and b not in towed:
                    metres = stations[a.station].metres_to(stations[b.station])
                    length = None if metres is None else max(1, round(metres))
                    times = day.clock(a.departure), day.clock(b.arrival)
                    yield train.name, a.station, b.station, *times, length, f"to {b.station}"

    def extent(self) -> str:
        return (
            f"A call holds its platform from {self._day.hold_before} s before it arrives until "
            f"{self._day.hold_after} s after it leaves."
        )

    def as_csv(self) -> bytes:
        """The holds with their trips and stops: a timetable that can be repaired."""
        rows = self._db.execute("SELECT * FROM gtfs_holds ORDER BY train, call")
        return as_csv([column[0] for column in rows.description], rows)

    def advice(self, arguments: Arguments, setting: str) -> list[str]:
        """A line that counts the conflicts that a platform for each direction would take away."""
        directions = {
            (at.train.name, at.resource): at.direction for at in self._day.calls() if at.direction
        }
        if not directions or self._day.platforms == BY_DIRECTION:
            return []
        pairs = call(self._db, "SELECT resource, train_a, train_b FROM conflict_pairs", arguments)
        count = sum(
            len({directions.get((train, resource)) for train in trains} - {None}) == 2
            for resource, *trains in pairs
        )
        found = (
            f"{counted(count, 'pair')} of these: opposite directions at a stop without platforms"
        )
        return [f"{found}. {setting} gives each direction its own."] if count else []

    def broken_connections(self, seconds_in_unit: float) -> list[str]:
        """The connections that the table `choice` breaks."""
        query = "SELECT train, CASE WHEN chosen THEN delay * ? END FROM choice"
        delays = dict(self._db.execute(query, (seconds_in_unit,)).fetchall())
        lines = []
        for arriving, leaving, min_time, _ in self._feed.links.connections:
            feeder, onward = arriving.train.name, leaving.train.name
            late, later = delays.get(feeder, 0), delays.get(onward, 0)
            name = f"{feeder} to {onward} at {arriving.station}"
            if late is None or later is None:
                lines.append(f"{name}: {feeder if late is None else onward} has no room")
            elif (short := arriving.arrival + late + min_time - leaving.departure - later) > 0:
                lines.append(f"{name}: missed by {short / 60:.3g} min")
        return list(dict.fromkeys(lines))


def _share_group(at: Call) -> str | None:
    return f"{at.stay[0].train.name} at {at.stay[0].station}" if at.stay else at.train.block
