"""Finds trains that exchange two blocks at one instant: no holds overlap, yet they meet head-on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from .database import Arguments
from .runs import Hold, Run, Runs

LATE = "SELECT train FROM choice WHERE chosen AND delay > 0"


class Move(NamedTuple):
    """A train leaves a resource, and at that instant begins a hold of another."""

    run: Run
    left: str
    entered: Hold
    delay: Decimal


def _moves(runs: Runs, condition: str) -> Iterator[Move]:
    candidates = runs.read(condition)
    choices = runs.choices(candidates)
    for run in candidates:
        choice = choices[run.part, run.train]
        if choice.is_chosen and choice.takes(run):
            left_at = defaultdict(list)
            for hold in run.holds:
                left_at[hold.end].append(hold.resource)
            for hold in run.holds:
                for left in left_at[hold.start]:
                    if left != hold.resource:
                        yield Move(run, left, hold, choice.delay)


def _meets(runs: Runs, late: list[Move], has_period: bool) -> str:
    """A condition that few rows meet, but every hold of a swap with one of these moves."""
    train, resource, start, end = map(runs.column, ("train", "resource", "start_time", "end_time"))
    if has_period or not runs.clock.is_plain:
        held = f"SELECT {resource} FROM allocations WHERE {train} COLLATE rail_id IN ({LATE})"
        return f"{resource} COLLATE rail_id IN ({held})"
    runs.db.execute("CREATE TABLE moves(rail_instant REAL, vacated TEXT COLLATE rail_id)")
    scales = {Decimal(1), runs.clock.seconds_in_unit}  # of numbers, and of clock times
    runs.db.executemany(
        "INSERT INTO moves VALUES (?, ?)",
        [
            (float((move.entered.start + move.delay) * scale), move.left)
            for move in late
            for scale in scales
        ],
    )
    runs.db.execute("CREATE INDEX moves_by_place ON moves(vacated, rail_instant)")
    time = f"CASE WHEN trim({end}) <> '' THEN rail_time(nullif(trim({start}), '')) END"
    return (
        f"{train} COLLATE rail_id IN (SELECT {train} FROM allocations a WHERE EXISTS (SELECT 1 FROM"
        f" moves m WHERE m.vacated = a.{resource} AND m.rail_instant"
        f" BETWEEN {time} - 1e-6 AND {time} + 1e-6))"
    )


def new_swaps(runs: Runs, arguments: Arguments) -> list[str]:
    """Those that the delays in the table `choice` have made."""
    if arguments["closed"] or runs.clock.amount(arguments["margin"]):
        return []
    period = runs.clock.amount(arguments["period"])
    is_late = f"{runs.column('train')} COLLATE rail_id IN ({LATE})"
    late = list(_moves(runs, is_late))
    if not late:
        return []
    others = _moves(runs, f"NOT {is_late} AND {_meets(runs, late, bool(period))}")
    start = f"SELECT trim({runs.column('start_time')}) FROM allocations WHERE rowid = ?"
    seen: dict[tuple[object, ...], list[Move]] = defaultdict(list)
    swaps = []
    for move in [*late, *others]:
        run, left, hold, delay = move
        instant = hold.start + delay
        instant = (instant % period + period) % period if period else instant
        seen[run.part, instant, left, hold.resource].append(move)
        for other in seen.get((run.part, instant, hold.resource, left), []):
            if other.delay != delay:
                (text,) = runs.db.execute(start, (hold.line,)).fetchone()
                swaps.append(
                    f"{other.run.name} and {run.train} swap {hold.resource} and {left} at "
                    f"{runs.clock.later(text, delay)}"
                )
    return swaps
