"""Sums a new timetable up: who is late and why, what is given up, and whether that is best."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import NamedTuple

from .._names import identifier
from .calls import Calls
from .console import Refusal, console, counted, listed
from .database import Value, call
from .parts import Parts

REASONS_NAMED = 2

Minutes = Callable[[float], str]


class NewCall(NamedTuple):
    """A row of reschedule."""

    part: Value
    train: Value
    station: Value
    platform: Value
    track: Value
    stop: int
    arrival: Value
    departure: Value
    arrival_delay: float
    departure_delay: float
    cancelled: int
    waits_for: Value
    waits_on: Value
    status: str
    objective: float
    lower_bound: float
    source_row: int | None

    @property
    def delays(self) -> tuple[float, float]:
        return self.arrival_delay, self.departure_delay

    @property
    def name(self) -> str:
        return f"{self.train}" if self.part is None else f"{self.part}, {self.train}"


Train = list[NewCall]


class Loss(NamedTuple):
    """A growth of a train's delay."""

    amount: float
    reason: str
    call: int  # its place in the train
    waits_for: Value


def refuse_without_plan(trains: list[Train]) -> None:
    stuck = [train[0] for train in trains if train[0].status == "infeasible"]
    if stuck:
        waits = [f"{at.name} waits for {at.waits_for}" for at in stuck if at.waits_for is not None]
        raise Refusal(
            "no timetable keeps the fixed trains, the links and the past. `sqlite-rail conflicts` "
            "lists what is in their way; a cancel_cost or a break_cost lets one give way.",
            *listed(waits),
        )
    if any(train[0].status == "unknown" for train in trains):
        raise Refusal("no timetable was found, though one may exist. Search with more --effort.")


def minutes_of(calls: Calls, trains: list[Train]) -> Minutes:
    """Plain numbers without --unit are in a unit that only the user knows."""
    is_text = any(isinstance(train[0].arrival, str) for train in trains[:1])
    if is_text or calls.arguments["unit"] or calls.arguments["time_format"]:
        scale = float(calls.clock.seconds_in_unit) / 60
        return lambda amount: f"{round(amount * scale, 1) or amount * scale:,.6g} min"
    return lambda amount: f"{amount:,.12g}"


def _wait(new: NewCall, lost: str) -> str:
    if new.waits_for is not None:
        where = f" ({new.waits_on})" if new.waits_on not in (None, new.station) else ""
        return f"waits {lost} at {new.station} for {new.waits_for}{where}"
    if new.waits_on is not None:
        return f"waits {lost} at {new.station} while {new.waits_on} is closed"
    return f"loses {lost} at {new.station}"


def losses(calls: Calls, train: Train, minutes: Minutes) -> Iterator[Loss]:
    """Each growth of its delay. At a call, a delay that is given comes before any wait."""
    before = 0.0
    for at, new in enumerate(train):
        after = new.arrival_delay if new is train[-1] else new.departure_delay
        if (
            after > before
            and (given := min(calls.given_delay(new.train, new.station), after)) > before
        ):
            yield Loss(given - before, f"is ready {minutes(given)} late at {new.station}", at, None)
            before = given
        if after > before:
            yield Loss(after - before, _wait(new, minutes(after - before)), at, new.waits_for)
        before = after


def _story(calls: Calls, train: Train, minutes: Minutes) -> str:
    """Its delay at the end, and where it loses most."""
    in_order = list(losses(calls, train, minutes))
    by_size = sorted(in_order, key=lambda loss: -loss.amount)
    reasons = [loss.reason for loss in in_order if loss in by_size[:REASONS_NAMED]]
    if others := by_size[REASONS_NAMED:]:
        reasons.append(f"loses {minutes(sum(loss.amount for loss in others))} elsewhere")
    last = train[-1]
    end = f"{minutes(last.arrival_delay)} late" if last.arrival_delay else "on time"
    return f"{last.name}, {end} at {last.station}: {'; '.join(reasons)}"


def worst(train: Train) -> float:
    return max(max(new.delays) for new in train)


def late_trains(trains: list[Train]) -> list[Train]:
    """Those that are late anywhere, the latest at its end first."""
    late = [train for train in trains if not train[0].cancelled and worst(train) > 0]
    return sorted(late, key=lambda train: (-train[-1].arrival_delay, -worst(train)))


def _proof(trains: list[Train], keeps_order: bool) -> str:
    parts = {train[0].part: train[0] for train in trains}.values()
    cost = sum(Decimal(repr(part.objective)) for part in parts)
    bound = sum(Decimal(repr(part.lower_bound or 0)) for part in parts)
    if all(part.status == "optimal" for part in parts):
        return f"the cost is {cost:,}, which is proved best."
    way_on = "The order was kept." if keeps_order else "More --effort may help."
    return f"the cost is {cost:,}, not proved best: none is below {bound:,}. {way_on}"


def store_revised(calls: Calls, parts: Parts) -> None:
    """Makes the table `revised`: the result as a timetable."""
    keys = "".join(
        f"{value} AS {identifier(name)}, " for value, name in zip(parts.values(), parts.names)
    )
    columns = "train, seq, station, platform, track, stop, arrival, departure, cancelled"
    calls.db.execute(f"CREATE TABLE IF NOT EXISTS revised AS SELECT {keys}{columns} FROM result")


def broken_links(calls: Calls, parts: Parts, minutes: Minutes) -> list[str]:
    if "links" not in calls.tables:
        return []
    store_revised(calls, parts)
    query = "SELECT kind, train_a, train_b, station, shortfall FROM timetable_conflicts('revised')"
    arguments = {**calls.arguments, **parts.argument, "columns": "break_cost = "}
    return [
        f"{a} to {b} at {station}" + (f": missed by {minutes(short)}" if short else "")
        for kind, a, b, station, short in call(calls.db, query, arguments)
        if kind == "link"
    ]


def _changed_platforms(calls: Calls) -> int:
    planned = f"t.{calls.column('timetable', 'platform')}"
    if calls.timetable.place("platform") is None:
        return 0
    query = (
        "SELECT count(*) FROM result r JOIN timetable t ON t.rowid = r.source_row WHERE NOT"
        f" r.cancelled AND trim({planned}) <> '' AND {planned} <> r.platform || '' COLLATE rail_id"
    )
    return int(calls.db.execute(query).fetchone()[0])


def sum_up(calls: Calls, parts: Parts, trains: list[Train], keeps_order: bool) -> bool:
    """Returns whether every train runs and every link is kept."""
    minutes = minutes_of(calls, trains)
    cancelled = [train[0].name for train in trains if train[0].cancelled]
    late = late_trains(trains)
    total = minutes(sum(train[-1].arrival_delay for train in late))
    heading = f"{len(late):,} of {counted(len(trains), 'train')} late"
    heading += f", by {total} in all at the last stop." if late else "."
    stories = [_story(calls, train, minutes) for train in late]
    console.say(
        heading, *([f"  {story}" for story in stories] if console.verbose else listed(stories))
    )
    if changed := _changed_platforms(calls):
        console.say(f"{counted(changed, 'call')} at another platform.")
    broken = broken_links(calls, parts, minutes)
    console.warn_of(cancelled, "train", "cancelled:")
    console.warn_of(broken, "link", "broken:")
    console.say(_proof(trains, keeps_order))
    return not cancelled and not broken
