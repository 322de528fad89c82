"""Finds the trips that are one train: published twice, cut at a border, or coupled on the way."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from .day import Call, Day, Train
from .modes import Mode

MOST_TRIPS = 4  # with one number on a day; more make it the name of a line
MOST_COMPARED = 30  # of the trips that leave a station at one time
MOST_DIFFERENCE = 300  # seconds between the times that portions give for a call on their way

Stretch = list[tuple[int, int]]  # the places of calls in two trains


class Coupling(NamedTuple):
    """The calls of two trains, with the same stations and times in between."""

    first: list[Call]
    second: list[Call]


def share_place(a: Call, b: Call) -> bool:
    """Whether the feed lets the two be at one platform, whatever is taken for a resource."""
    if a.station != b.station:
        return False
    of_a, of_b = (call.platform or call.track or call.stop.code for call in (a, b))
    return of_a == of_b if of_a and of_b else bool(of_a or of_b) or a.stop is b.stop


def goes_on(first: Train, second: Train) -> bool:
    """Whether the second leads further, and not back the way that the first came."""
    behind = {call.station for call in first.calls}
    return len(second.calls) > 1 and second.calls[1].station not in behind


def _agree(a: Call, b: Call) -> bool:
    return a.station == b.station and (a.arrival == b.arrival or a.departure == b.departure)


def merge_trips(day: Day) -> None:
    """Makes one train of the trips of one number that repeat or continue each other."""
    numbered: dict[str, list[Train]] = defaultdict(list)
    for train in day.trains:
        if train.number and not train.is_by_frequency:
            numbered[train.number].append(train)
    names, merged = {train.name for train in day.trains}, set()
    for number, trains in numbered.items():
        if max(Counter(train.service_date for train in trains).values()) > MOST_TRIPS:
            continue
        kept: list[Train] = []
        for train in sorted(trains, key=lambda t: (t.calls[0].departure, -len(t.calls))):
            if any(_absorb(day, first, train) for first in kept):
                merged.add(train)
            else:
                kept.append(train)
        dates = Counter(train.service_date for train in kept)
        for train in kept if len(kept) < len(trains) else []:
            name = number + train.name.removeprefix(train.trip_ids[0])
            is_by_id = train.name.partition(" of ")[0] == train.trip_ids[0]
            if is_by_id and dates[train.service_date] == 1 and name not in names:
                train.name = name
    day.trains = [train for train in day.trains if train not in merged]
    for train in day.trains:
        if train.number and not train.name.startswith(train.number):
            text = "several trips have this trip_short_name, so the train goes by its trip_id"
            day.assume(text, "trips", train.row, train.number)


def _absorb(day: Day, first: Train, second: Train) -> bool:
    """Adds to the first train the calls of the second that it lacks, if they are one."""
    last, start = first.calls[-1], second.calls[0]
    if first.mode != second.mode:
        return False
    at = next((at for at, call in enumerate(first.calls) if _agree(call, start)), len(first.calls))
    shared = list(zip(first.calls[at:], second.calls))
    if len(shared) < 2 or not all(_agree(*pair) for pair in shared):
        is_near = 0 <= start.departure - last.arrival <= day.max_turn or _agree(last, start)
        if not (last.station == start.station and is_near and goes_on(first, second)):
            return False
        shared = [(last, start)]
    first.trip_ids += second.trip_ids
    first.block = first.block or second.block
    further = second.calls[len(shared) :]
    if further:
        last.departure = max(last.arrival, shared[-1][1].departure)
        first.calls += further
        for call in further:
            call.train = first
    how = "is cut into several trips" if further else "is published twice"
    day.assume(
        f"a train that {how} under its number is one", "trips", second.row, str(first.number)
    )
    return True


def _leaving_together(day: Day) -> list[tuple[Train, Train]]:
    """Runs by frequencies have no times of their own, so only whole copies of them count."""
    leaving: dict[object, list[Call]] = defaultdict(list)
    for train in day.trains:
        if train.is_by_frequency:
            leaving[tuple((at.stop, at.departure) for at in train.calls)].append(train.calls[0])
            continue
        for call in train.calls[:-1]:
            if not call.interpolated:
                leaving[call.station, call.departure, train.mode].append(call)
    pairs = (
        (first.train, second.train)
        for calls in leaving.values()
        for at, second in enumerate(calls)
        for first in calls[: min(at, MOST_COMPARED)]
        if first.train is not second.train and share_place(first, second)
    )
    return list(dict.fromkeys(pairs))


def _is_within(few: list[Call], many: list[Call]) -> bool:
    """Whether the one list only leaves out calls of the other."""
    rest = iter(many)
    for call in few:
        other = next((other for other in rest if share_place(call, other)), None)
        if not other:
            return False
        is_timed = not (call.interpolated or other.interpolated)
        if is_timed and abs(call.departure - other.departure) > MOST_DIFFERENCE:
            return False
    return True


def _chains(a: list[Call], b: list[Call]) -> Iterator[Stretch]:
    """Calls at which the two agree in a time, for as long as they take one way between them."""
    places = defaultdict(list)
    for at, call in enumerate(b):
        places[call.station].append(at)
    chain: Stretch = []
    for i, call in enumerate(a):
        for j in places[call.station]:
            is_timed = not (call.interpolated or b[j].interpolated)
            if is_timed and _agree(call, b[j]) and share_place(call, b[j]):
                if chain:
                    between = sorted([a[chain[-1][0] + 1 : i], b[chain[-1][1] + 1 : j]], key=len)
                    if j <= chain[-1][1] or not _is_within(*between):
                        yield chain
                        chain = []
                chain.append((i, j))
                break
    yield chain


def _is_chance(a: list[Call], b: list[Call], stretch: Stretch) -> bool:
    """No train is joined for one run in the middle of both trips. Trams often share a minute."""
    (i, j), (last_i, last_j) = stretch[0], stretch[-1]
    ends = (i == 0, j == 0), (last_i == len(a) - 1, last_j == len(b) - 1)
    if a[0].train.mode != Mode.RAIL:
        return not any(map(all, ends))
    return len(stretch) == 2 and not any(map(any, ends))


def _stretches(a: list[Call], b: list[Call]) -> Iterator[Stretch]:
    """From where the two leave together to where they arrive together."""
    for chain in _chains(a, b):
        while chain and a[chain[0][0]].departure != b[chain[0][1]].departure:
            del chain[0]
        while chain and a[chain[-1][0]].arrival != b[chain[-1][1]].arrival:
            del chain[-1]
        if len(chain) > 1 and not _is_chance(a, b, chain):
            yield chain


def _runs(calls: list[Call]) -> list[tuple[int, str, int]]:
    return [(a.departure, b.station, b.arrival) for a, b in zip(calls, calls[1:])]


def _align(day: Day, a: Train, b: Train, stretch: Stretch) -> None:
    """Portions may give other times for a call, or leave it out. The one with more calls holds."""
    for (i, j), (next_i, next_j) in reversed(list(zip(stretch, stretch[1:]))):
        model, copy = a.calls[i : next_i + 1], b.calls[j : next_j + 1]
        if _runs(model) == _runs(copy):
            continue
        train, start = b, j
        if len(copy) > len(model):
            model, copy, train, start = copy, model, a, i
        own, between = copy[1:-1], []
        for call in model[1:-1]:
            if own and share_place(own[0], call):
                between.append(replace(own.pop(0), arrival=call.arrival, departure=call.departure))
            else:
                between.append(replace(call, train=train, trip_id=copy[0].trip_id, is_stop=False))
        copy[0].departure, copy[-1].arrival = model[0].departure, model[-1].arrival
        train.calls[start + 1 : start + len(copy) - 1] = between
        text = "coupled trips differ in a call on their way, and get the times of one of them"
        day.assume(text, "stop_times", copy[-1].row, f"{a.name} and {b.name}")


def couple(day: Day) -> list[Coupling]:
    """Trips that leave a platform together and reach another together are one train between."""
    pairs = _leaving_together(day)
    for a, b in pairs:
        for stretch in reversed(list(_stretches(a.calls, b.calls))):
            _align(day, a, b, stretch)
    couplings = []
    for a, b in pairs:
        for (i, j), *_, (last_i, last_j) in _stretches(a.calls, b.calls):
            coupling = Coupling(a.calls[i : last_i + 1], b.calls[j : last_j + 1])
            if _runs(coupling.first) == _runs(coupling.second):
                _join(coupling)
                if day.has(coupling.first[-1]):
                    couplings.append(coupling)
                    _note(day, coupling)
    return couplings


def _join(coupling: Coupling) -> None:
    for one, other in zip(*coupling):
        one.join(other)
        named = one if one.platform else other
        for call in one.stay or []:
            call.take_platform_of(named)


def _note(day: Day, coupling: Coupling) -> None:
    a, b = (calls[0].train for calls in coupling)
    is_whole = len(a.calls) == len(b.calls) == len(coupling.first)
    how = "all their stops and times are one train" if is_whole else "stops and times are coupled"
    day.assume(f"trips that share {how}", "trips", b.row, f"{a.name} and {b.name}")
