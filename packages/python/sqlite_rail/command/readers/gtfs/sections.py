"""The line, from the runs of the stopping trains. A longer run follows a chain of their sections.

That is a greedy spanner: runs are taken by length, and each becomes a section unless the sections
so far already lead there without much of a detour."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from math import inf

from ..running_lines import Pair, section_between
from .day import Call, Day, Stop

# The longest chain that an express follows, in straight lines: more if a train calls along it.
DETOUR, DETOUR_WITH_TRAIN = 1.2, 1.8
# A run of over this many metres has a line of its own, if it is over twice as fast as the chain.
HIGH_SPEED_RUN = 50_000
USUAL_SPEED = 20  # metres in a second, where positions give no length


class Sections:
    def __init__(self, day: Day, stations: dict[str, Stop]) -> None:
        self.lengths: dict[Pair, int] = {}
        self.first_calls: dict[Pair, Call] = {}  # of each run, the first to end it
        self._neighbours: dict[str, dict[str, int]] = defaultdict(dict)
        self._chains: dict[Pair, list[str]] = {}
        self._fastest: dict[Pair, float] = defaultdict(lambda: inf)
        self._patterns: dict[str, set[tuple[str, ...]]] = defaultdict(set)  # that call at a station
        self._read_runs(day)
        metres = {
            run: round(stations[run[0]].metres_to(stations[run[1]]) or 0) for run in self._fastest
        }
        self.unmeasured = {run for run in metres if not metres[run]}
        for run in self.unmeasured:
            metres[run] = max(1, round(self._fastest[run] * USUAL_SPEED))
        for run in sorted(metres, key=lambda run: (metres[run], run)):
            if length := self._own_length(run, metres[run]):
                a, b = run
                self.lengths[run] = self._neighbours[a][b] = self._neighbours[b][a] = length
                self._chains[run] = [a, b]

    def _read_runs(self, day: Day) -> None:
        for train in day.trains:
            for a, b in zip(train.calls, train.calls[1:]):
                if a.station != b.station:
                    run = section_between(a.station, b.station)
                    self._fastest[run] = min(self._fastest[run], b.arrival - a.departure)
                    self.first_calls.setdefault(run, b)
        for pattern in {tuple(call.station for call in train.calls) for train in day.trains}:
            for station in pattern:
                self._patterns[station].add(pattern)

    def _own_length(self, run: Pair, metres: int) -> int | None:
        """None for a run that follows a chain."""
        a, b = run
        has_train = any(
            run not in map(section_between, pattern, pattern[1:])
            for pattern in self._patterns[a] & self._patterns[b]
        )
        if run in self.unmeasured:
            return None if has_train and self._shortest_chain(a, b, inf) else metres
        chain = self._shortest_chain(a, b, metres * DETOUR_WITH_TRAIN)
        sections = list(map(section_between, chain, chain[1:]))
        time = sum(self._fastest[section] for section in sections)
        if not chain or metres > HIGH_SPEED_RUN and 2 * self._fastest[run] < time:
            return metres
        # Taken for straight, a long section would draw the expresses off the chain beside it.
        bent = round(metres * DETOUR)
        return None if has_train or sum(map(self.lengths.__getitem__, sections)) <= bent else bent

    def _shortest_chain(self, start: str, end: str, limit: float) -> list[str]:
        """By Dijkstra's algorithm. Empty if there is none within the limit."""
        before: dict[str, str] = {}
        heap = [(0, start, start)]
        while heap and end not in before:
            metres, station, previous = heappop(heap)
            if station not in before:
                before[station] = previous
                for neighbour, length in self._neighbours[station].items():
                    if metres + length <= limit and neighbour not in before:
                        heappush(heap, (metres + length, neighbour, station))
        chain = [end] if end in before else []
        while chain and chain[-1] != start:
            chain.append(before[chain[-1]])
        return chain[::-1]

    def _chain(self, run: Pair) -> list[str]:
        if run not in self._chains:
            self._chains[run] = self._shortest_chain(*run, inf)
        return self._chains[run]

    def next_station(self, station: str, towards: str) -> str:
        chain = self._chain(section_between(station, towards))
        return chain[1] if chain[0] == station else chain[-2]

    def passed_stations(self) -> Iterator[str]:
        return (station for run in self._fastest for station in self._chain(run)[1:-1])
