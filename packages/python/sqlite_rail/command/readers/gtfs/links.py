"""Turns and connections between trains: from transfers.txt, block_id, and trips cut in two."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from .couplings import goes_on, share_place
from .day import Call, Day, Train

TIMED = "1"
CONNECTIONS = ("", "0", TIMED, "2")
NOT_POSSIBLE = "3"
SAME_VEHICLE = ("4", "5")
LONGEST_WAIT = 12 * 3600  # a trip that is further off is that of another day


class Turn(NamedTuple):
    """One vehicle. It `stands` if it keeps its platform in between."""

    arriving: Call
    leaving: Call
    stands: bool


class Connection(NamedTuple):
    arriving: Call
    leaving: Call
    min_time: int
    is_timed: bool


class Links:
    def __init__(self, day: Day) -> None:
        self._day = day
        self._turns: dict[tuple[Call, Call], Turn] = {}
        self.connections: list[Connection] = []
        if "transfers" in day.files.loaded:
            self._read_transfers()
        self._follow_blocks()
        self._follow_cut_trips()
        self.turns = list(self._turns.values())

    def _turn(self, arriving: Call, leaving: Call) -> None:
        is_brief = leaving.departure - arriving.arrival <= self._day.max_turn
        stands = is_brief and arriving.resource == leaving.resource
        self._turns[arriving, leaving] = Turn(arriving, leaving, stands)
        if stands and arriving is arriving.train.calls[-1]:
            arriving.stands_until = max(leaving.arrival, arriving.stands_until or leaving.arrival)
        # A block is a share group already, unless one of its calls has become part of another.
        in_one_block = arriving.train.block and arriving.train.block == leaving.train.block
        if not in_one_block or arriving.stay or leaving.stay:
            arriving.join(leaving)

    def _rows(self) -> Iterator[tuple[int, str, str, str, str, str, str]]:
        ends = ("from_trip_id", "to_trip_id", "from_stop_id", "to_stop_id")
        columns = [
            self._day.column("transfers", name)
            for name in (*ends, "transfer_type", "min_transfer_time")
        ]
        query = f"SELECT rowid, {', '.join(columns)} FROM transfers"
        return (row for row in self._day.db.execute(query).fetchall() if any(row[1:]))

    def _read_transfers(self) -> None:
        """Only rows that name both trips: one between stops promises no particular connection."""
        day = self._day
        known = {trip for (trip,) in day.db.execute("SELECT trip_id FROM _gtfs_trips_txt")}
        trips: dict[str, list[Train]] = defaultdict(list)
        for train in day.trains:
            for trip_id in train.trip_ids:
                trips[trip_id].append(train)
        for row, from_trip, to_trip, from_stop, to_stop, kind, seconds in self._rows():
            if kind == NOT_POSSIBLE:
                continue
            if not (from_trip and to_trip):
                problem = "does not name two trips"
            elif not known >= {from_trip, to_trip}:
                problem = "names a trip that trips.txt lacks"
            elif kind not in (*CONNECTIONS, *SAME_VEHICLE):
                problem = "has an unknown transfer_type"
            elif seconds and not (seconds.isdecimal() and len(seconds) < 10):
                problem = "has a min_transfer_time that is no whole number"
            elif from_trip in trips and to_trip in trips:
                arriving = self._calls_at(trips[from_trip], from_stop, -1, kind)
                leaving = self._calls_at(trips[to_trip], to_stop, 0, kind)
                problem = self._transfer(arriving, leaving, kind, int(seconds or 0))
            else:
                continue
            if problem:
                day.assume(f"the transfer {problem}, so it links no trains", "transfers", row)

    def _calls_at(self, trains: list[Train], stop_id: str, end: int, kind: str) -> list[Call]:
        """A vehicle goes on from the `end` of its trip, if that is at the stop."""
        stop, found = self._day.stops.get(stop_id), []
        for train in trains:
            there = [c for c in train.calls if stop and c.stop.station_id == stop.station_id]
            is_end = not stop_id or kind in SAME_VEHICLE and train.calls[end] in there
            found += [train.calls[end]] if is_end else there
        return found

    def _transfer(self, arriving: list[Call], leaving: list[Call], kind: str, time: int) -> str:
        """Links each arrival to the next departure. Returns what keeps it from that, if any."""
        if not (arriving and leaving):
            return "is at a stop where its trip does not call"
        problem, time = "", 0 if kind in SAME_VEHICLE else time
        for call in arriving:
            near = [to for to in leaving if abs(to.departure - call.arrival) < LONGEST_WAIT]
            later = [to for to in near if to.departure >= call.arrival + time]
            onward = min(later, key=lambda to: to.departure, default=None)
            if not onward:
                problem = "does not fit the times of its trips" if near else problem
            elif onward.train is call.train:
                continue
            elif kind in SAME_VEHICLE:
                self._turn(call, onward)
            else:
                self.connections.append(Connection(call, onward, time, kind == TIMED))
        return problem

    def _follow_blocks(self) -> None:
        """Where transfers.txt says otherwise, it holds."""
        blocks = defaultdict(list)
        for train in self._day.trains:
            if train.block:
                blocks[train.block].append(train)
        taken = {arriving for arriving, _ in self._turns}
        for trains in blocks.values():
            workings = self._workings(trains)
            for before, after in zip(workings, workings[1:]):
                for last, first in product(
                    (t.calls[-1] for t in before), (t.calls[0] for t in after)
                ):
                    is_only_one = len(before) == len(after) == 1
                    if last not in taken and (is_only_one or last.station == first.station):
                        self._turn(last, first)

    def _workings(self, block: list[Train]) -> list[list[Train]]:
        """Its trips in their order, with the portions of one train together. Other trips that
        overlap are no vehicle, and to take them for one would hide their conflicts."""
        workings: list[list[Train]] = []
        for train in sorted(block, key=lambda t: (t.calls[0].departure, t.calls[-1].arrival)):
            before = workings[-1] if workings else []
            running = [t for t in before if t.calls[-1].arrival > train.calls[0].departure]
            if not running:
                workings.append([train])
            elif any(other.train in running for call in train.calls for other in call.stay or []):
                before.append(train)
            else:
                text = (
                    "the next trip of this block leaves before this one arrives, so the block is "
                    "not taken for one vehicle. Give each vehicle its own block_id"
                )
                self._day.assume(text, "trips", running[0].row, running[0].name)
                for trip in block:
                    trip.block = None
                return []
        return workings

    def _follow_cut_trips(self) -> None:
        """One trip ends with the very call with which another begins, and goes on.

        Without a dwell that is also how two trains look that meet, so their numbers decide."""
        ending = defaultdict(list)
        taken = {call for pair in self._turns for call in pair}
        trains = [train for train in self._day.trains if not train.is_by_frequency]
        for train in trains:
            last = train.calls[-1]
            ending[last.station, last.arrival, last.departure].append(last)
        for train in trains:
            first = train.calls[0]
            for last in ending.get((first.station, first.arrival, first.departure), []):
                is_one = first.arrival < first.departure or not (train.number or last.train.number)
                is_free = last not in taken and first not in taken and len(last.train.calls) > 1
                if is_one and is_free and share_place(last, first) and goes_on(last.train, train):
                    self._turn(last, first)
                    text = "a trip that begins with the last call of another is the same train"
                    self._day.assume(
                        text, "trips", train.row, f"{last.train.name} and {train.name}"
                    )
