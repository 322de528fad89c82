"""Finds trains that exchange two blocks at one instant: no holds overlap, yet they meet head-on."""

from __future__ import annotations

from collections import defaultdict
from decimal import Decimal

from .database import Arguments
from .runs import Run, Runs


def new_swaps(runs: Runs, arguments: Arguments) -> list[str]:
    """Those that the delays in the table `choice` have made."""
    if arguments["closed"] or runs.clock.amount(arguments["margin"]):
        return []
    train, resource, start = map(runs.column, ("train", "resource", "start_time"))
    is_late = f"{train} COLLATE rail_id IN (SELECT train FROM choice WHERE chosen AND delay > 0)"
    held = f"SELECT {resource} FROM allocations WHERE {is_late}"
    candidates = runs.read(f"{resource} COLLATE rail_id IN ({held})")
    choices = runs.choices() if candidates else {}
    period = runs.clock.amount(arguments["period"])
    moves: dict[tuple[object, ...], list[tuple[Run, Decimal]]] = defaultdict(list)
    swaps = []
    for run in candidates:
        choice = choices[run.part, run.train]
        if not (choice.is_chosen and choice.takes(run)):
            continue
        left_at = defaultdict(list)
        for hold in run.holds:
            left_at[hold.end].append(hold.resource)
        for hold in run.holds:
            instant = hold.start + choice.delay
            instant = (instant % period + period) % period if period else instant
            for left in left_at[hold.start]:
                if left == hold.resource:
                    continue
                moves[run.part, instant, left, hold.resource].append((run, choice.delay))
                for other, delay in moves[run.part, instant, hold.resource, left]:
                    if delay != choice.delay:
                        query = f"SELECT trim({start}) FROM allocations WHERE rowid = ?"
                        (text,) = runs.db.execute(query, (hold.line,)).fetchone()
                        swaps.append(
                            f"{other.name} and {run.train} swap {hold.resource} and {left} at "
                            f"{runs.clock.later(text, choice.delay)}"
                        )
    return swaps
