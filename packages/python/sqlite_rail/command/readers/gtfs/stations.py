"""Gives each call its station, by a name that is short and names no other."""

from __future__ import annotations

from collections import Counter, defaultdict

from .day import Call, Day, Stop
from .modes import Mode

MOST_APART = 300  # metres between the stops of one station


def name_stations(day: Day) -> dict[str, Stop]:
    """Returns the stop that stands for each station."""
    heads = _heads(day)
    uses = Counter(head.name for head in set(heads.values()))
    calls_at: dict[Stop, list[Call]] = defaultdict(list)
    for call in day.calls():
        calls_at[heads[call.stop]].append(call)
    stations: dict[str, Stop] = {}
    for head, calls in calls_at.items():
        name = head.name if uses[head.name] == 1 else f"{head.name} [{head.id}]"
        _part_by_mode(day, name, calls)
        for call in calls:
            stations.setdefault(call.station, head if head.position else call.stop)
    return stations


def _heads(day: Day) -> dict[Stop, Stop]:
    """A stop's parent. Of stops without one, the first that has its name and lies close by."""
    heads = {}
    namesakes: dict[str, list[Stop]] = defaultdict(list)
    for stop in sorted({call.stop for call in day.calls()}, key=lambda stop: stop.row):
        heads[stop] = day.stops[stop.station_id]
        if stop.has_parent:
            continue
        for other in namesakes[stop.name]:
            metres = stop.metres_to(other)
            if metres is not None and metres <= MOST_APART:
                heads[stop] = other
                text = f"stops of one name within {MOST_APART} m are taken for one station"
                day.assume(text, "stops", stop.row, stop.name)
                break
        else:
            namesakes[stop.name].append(stop)
    return heads


def _part_by_mode(day: Day, name: str, calls: list[Call]) -> None:
    """Each mode has tracks of its own, unless the feed sends two to the very same stop."""
    calls.sort(key=lambda call: call.train.mode)
    leaders: dict[Mode, Mode] = {}
    first_at: dict[Stop, Mode] = {}
    for call in calls:
        mode = call.train.mode
        first = mode if call.track else first_at.setdefault(call.stop, mode)
        leaders[mode] = min(leaders.get(mode, mode), leaders.get(first, first))
    holders: dict[str, Mode] = {}
    parted = set()
    for call in calls:
        leader = leaders[call.train.mode]
        call.station = name if leader == calls[0].train.mode else f"{name} ({leader.word})"
        is_taken = holders.setdefault(call.resource, leader) != leader
        if is_taken and day.platforms != "stop":
            label = call.stop.label
            call.resource = f"{label} ({leader.word}){call.resource.removeprefix(label)}"
        if call.station != name and leader not in parted:
            parted.add(leader)
            text = "another mode has its own platforms there, and so a station of its own"
            day.assume(text, "stop_times", call.row, call.station)
