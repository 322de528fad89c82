"""Keeps turns and coupled trains whole in a repair, where each train has a delay of its own.

A tie says that one train may be at most so much later than another. For schedule_max it becomes
two holds on a resource of their own, which conflict just when that is not so."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import permutations
from typing import NamedTuple

from .._names import identifier
from .database import Arguments
from .runs import Choice, Hold, Run, Runs

ZERO = Decimal(0)


class Tie(NamedTuple):
    """The delay of `first` is at most that of `second` plus the slack."""

    first: Run
    second: Run
    slack: Decimal
    is_coupling: bool

    def __str__(self) -> str:
        if self.is_coupling:
            return f"the coupling of {self.first.train} with {self.second.train}"
        return f"the turn of {self.first.train} into {self.second.train}"


def _shared(a: Run, b: Run) -> list[tuple[Hold, Hold]]:
    """The holds in which the two are in one place at one time."""
    places = defaultdict(list)
    for hold in a.holds:
        places[hold.resource, hold.share_group].append(hold)
    return [
        (mine, theirs)
        for theirs in b.holds
        if theirs.share_group
        for mine in places[theirs.resource, theirs.share_group]
        if mine.start < theirs.end and theirs.start < mine.end or mine[:2] == theirs[:2]
    ]


def _ties_between(a: Run, b: Run) -> list[Tie]:
    """For two trains of one share group, of which `a` starts no later."""
    shared = _shared(a, b)
    if len(shared) < 2 and a.start < b.start and a.last.start <= b.holds[0].start:
        return [Tie(a, b, max(b.start - a.last.end, ZERO), False)]
    if len(shared) == 1 and len(a.holds) > 1 and len(b.holds) > 1:
        is_split = shared[0] == (a.holds[0], b.holds[0])
        if is_split or shared[0] == (a.last, b.last):
            return []  # the portions of a split, or of a join, depend only on the whole train
    return [Tie(a, b, ZERO, True), Tie(b, a, ZERO, True)] if shared else []


def _shifted(hold: Hold, amount: Decimal) -> Hold:
    return hold._replace(start=hold.start + amount, end=hold.end + amount)


def _unwrap(run: Run, period: Decimal) -> None:
    """A path that is written within one period begins after the longest gap between its holds."""
    holds = [hold._replace(end=hold.end + period * (hold.end < hold.start)) for hold in run.holds]
    if holds[0].start >= 0 and holds[-1].start < period:
        gaps = [(b.start - a.end, at) for at, (a, b) in enumerate(zip(holds, holds[1:]), 1)]
        _, first = max([(holds[0].start + period - holds[-1].end, 0), *gaps])
        holds = holds[first:] + [_shifted(hold, period) for hold in holds[:first]]
    run.holds = holds


def _pairs(runs: list[Run], reach: Decimal, period: Decimal) -> Iterator[tuple[Run, Run]]:
    """Each run, with those that start no sooner and within reach of its end."""
    if period:
        for a, b in permutations(runs, 2):
            shift = ((a.start - b.start) / period).to_integral_value("ROUND_CEILING") * period
            if b.start + shift < a.last.end + reach:
                yield a, replace(b, holds=[_shifted(hold, shift) for hold in b.holds])
        return
    runs.sort(key=lambda run: run.start)
    for at, a in enumerate(runs):
        limit = a.last.end + reach
        for b in runs[at + 1 :]:
            if b.start >= limit:
                break
            yield a, b


class Vehicles:
    """`blocks` names a train's vehicle, where its share groups may not."""

    def __init__(self, runs: Runs, arguments: Arguments, blocks: Mapping[str, str]) -> None:
        self._runs = runs
        self._db = runs.db
        self._arguments = arguments
        self._max_delay = ZERO
        self.ties = list(self._find_ties(blocks))

    def _longest_delay(self) -> Decimal:
        query = f"SELECT DISTINCT {self._runs.column('max_delay')} FROM allocations"
        given = [self._arguments["max_delay"], *(cell for (cell,) in self._db.execute(query))]
        return max(map(self._runs.clock.amount, given))

    def _find_ties(self, blocks: Mapping[str, str]) -> Iterator[Tie]:
        train, group = map(self._runs.column, ("train", "share_group"))
        if group == "''" or self._arguments["delay_step"] is None:
            return
        members: dict[tuple[str, ...], list[Run]] = defaultdict(list)
        period = self._runs.clock.amount(self._arguments["period"])
        grouped = f"SELECT {train} FROM allocations WHERE trim({group}) <> ''"
        for run in self._runs.read(f"{train} COLLATE rail_id IN ({grouped})"):
            if period:
                _unwrap(run, period)
            names = {hold.share_group for hold in run.holds} | {blocks.get(run.train, "")}
            for name in sorted(names - {""}):
                members[(*run.part, name)].append(run)
        self._max_delay = self._longest_delay()
        seen = set()
        for runs in members.values():
            for a, b in _pairs(runs, self._max_delay, period):
                lines = a.holds[0].line, b.holds[0].line
                if a.train != b.train and lines not in seen:
                    seen.add(lines)
                    yield from _ties_between(a, b)

    def _add_hold(self, like: Hold, resource: str, start: str, end: str) -> None:
        """A copy of a row, so that it is of the same path."""
        own = {"resource": resource, "start_time": start, "end_time": end, "share_group": ""}
        values = {self._runs.timetable.column(name): value for name, value in own.items()}
        names = [row[1] for row in self._db.execute("PRAGMA table_info(allocations)")]
        columns = ", ".join("?" if name in values else identifier(name) for name in names)
        self._db.execute(
            f"INSERT INTO allocations SELECT {columns} FROM allocations WHERE rowid = ?",
            [*(values[name] for name in names if name in values), like.line],
        )

    def _add_holds(self, tie: Tie, resource: str) -> None:
        """The second hold starts the slack after the first ends, and is too long to be passed."""
        clock, hold = self._runs.clock, tie.first.holds[0]
        step, margin = (clock.amount(self._arguments[name]) for name in ("delay_step", "margin"))
        if not step:
            return
        query = f"SELECT {self._runs.column('start_time')} FROM allocations WHERE rowid = ?"
        (start,) = self._db.execute(query, (hold.line,)).fetchone()
        gap = tie.slack // step * step + margin + (step if self._arguments["closed"] else ZERO)
        offsets = (step, step + gap, 2 * step + gap + self._max_delay)
        end, second_start, second_end = (clock.later(start, offset) for offset in offsets)
        if end and second_start and second_end:
            self._add_hold(hold, resource, start, end)
            self._add_hold(tie.second.holds[0], resource, second_start, second_end)

    def _taken(self) -> Iterator[tuple[Tie, Choice, Choice]]:
        """The ties between the paths that are written, with the choice for each of the two."""
        choices = self._runs.choices(run for tie in self.ties for run in (tie.first, tie.second))
        for tie in self.ties:
            first, second = (choices[run.part, run.train] for run in (tie.first, tie.second))
            if first.takes(tie.first) and second.takes(tie.second):
                yield tie, first, second

    def _broken(self) -> list[Tie]:
        return [tie for tie, a, b in self._taken() if a.delay > b.delay + tie.slack]

    def _keep_on_time(self, runs: list[Run]) -> None:
        names = [row[1] for row in self._db.execute("PRAGMA table_info(allocations)")]
        column = self._runs.timetable.column("max_delay") or "max_delay"
        if column not in names:
            self._db.execute("ALTER TABLE allocations ADD COLUMN max_delay TEXT")
        keys = [self._runs.column("train"), *map(identifier, self._runs.parts.names)]
        is_train = " AND ".join(f"{key} = ? COLLATE rail_id" for key in keys)
        self._db.executemany(
            f"UPDATE allocations SET {identifier(column)} = '0' WHERE {is_train}",
            [(run.train, *run.part) for run in runs],
        )

    def solve(self, solve_once: Callable[[Arguments], None]) -> bool:
        """Returns whether the choice was free, so that its status and bound are proofs.

        Holds cannot tie a train to one that is left out and so keeps its times, nor in a period,
        where none is later than another. There the train is kept on time, and all is solved anew.
        """
        arguments, began = dict(self._arguments), time.monotonic()
        if not self.ties:
            solve_once(arguments)
            return True
        (last_line,) = self._db.execute("SELECT max(rowid) FROM allocations").fetchone()
        names: dict[str, int] = defaultdict(int)
        for tie in self.ties if arguments["period"] is None else []:
            names[str(tie)] += 1
            self._add_holds(tie, str(tie) + "'" * (names[str(tie)] - 1))
        try:
            solve_once(arguments)
            is_free = True
            while broken := self._broken():
                is_free = False
                self._keep_on_time([tie.first for tie in broken])
                if limit := self._arguments["time_limit"]:
                    left = float(limit) - (time.monotonic() - began)
                    arguments["time_limit"] = round(max(left, 0.01), 3)
                solve_once(arguments)
        finally:
            self._db.execute("DELETE FROM allocations WHERE rowid > ?", (last_line,))
        return is_free

    def without_partner(self) -> list[str]:
        """The ties of which just one train has room."""
        lines = [
            f"{tie}: {(tie.second if first.is_chosen else tie.first).name} has no room"
            for tie, first, second in self._taken()
            if first.is_chosen != second.is_chosen and not (tie.is_coupling and first.is_chosen)
        ]
        return list(dict.fromkeys(lines))
