"""The direction in which a train goes through a station, for feeds that name no platforms.

direction_id holds only within a route. So each station gets two sides: the neighbours from which a
train comes and to which it goes lie on opposite ones."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

from .day import BY_DIRECTION, Call, Day, Stop
from .sections import Sections


class Way(NamedTuple):
    """The neighbouring stations. A train that begins or ends has only one."""

    before: str
    after: str


def _ways(day: Day, sections: Sections) -> dict[str, dict[Way, list[Call]]]:
    ways: dict[str, dict[Way, list[Call]]] = defaultdict(lambda: defaultdict(list))
    for train in day.trains:
        stations = ["", *(call.station for call in train.calls), ""]
        for before, call, after in zip(stations, train.calls, stations[2:]):
            if not call.platform:
                neighbours = (
                    sections.next_station(call.station, other)
                    if other not in ("", call.station)
                    else ""
                    for other in (before, after)
                )
                ways[call.station][Way(*neighbours)].append(call)
    return ways


def _lie_opposite(station: Stop, a: Stop, b: Stop) -> bool:
    """Whether the angle between them is obtuse."""
    to_a, to_b, across = station.metres_to(a), station.metres_to(b), a.metres_to(b)
    return bool(to_a and to_b and across and across**2 > to_a**2 + to_b**2)


def _sides(
    station: Stop, ways: dict[Way, list[Call]], stations: dict[str, Stop]
) -> dict[str, bool]:
    """By neighbour, the busiest first. Those that no train links are placed by their positions."""
    trains: Counter[str] = Counter()
    opposite = defaultdict(list)
    for way in sorted(ways, key=lambda way: -len(ways[way])):
        trains.update({neighbour: len(ways[way]) for neighbour in way if neighbour})
        if way.before and way.after:
            opposite[way.before].append(way.after)
            opposite[way.after].append(way.before)
    busiest = sorted(trains, key=lambda neighbour: (-trains[neighbour], neighbour))
    sides: dict[str, bool] = {}
    for seed in busiest:
        queue = [(seed, _lie_opposite(station, stations[busiest[0]], stations[seed]))]
        for neighbour, side in queue:
            if neighbour not in sides:
                sides[neighbour] = side
                queue += [(other, not side) for other in opposite[neighbour]]
    return {neighbour: sides[neighbour] for neighbour in busiest}


def find_directions(day: Day, sections: Sections, stations: dict[str, Stop]) -> None:
    """With the setting, a stop that serves both directions also gets a platform for each."""
    if day.platforms in ("stop", "station"):
        return
    for station, ways in _ways(day, sections).items():
        sides = _sides(stations[station], ways, stations)
        names = {side: neighbour for neighbour, side in reversed(sides.items())}
        for way, calls in ways.items():
            if way.before or way.after:
                side = sides[way.after] if way.after else not sides[way.before]
                name = f"towards {names[side]}" if side in names else f"from {names[not side]}"
                for call in calls:
                    call.direction = name
    directions = defaultdict(set)
    for call in day.calls():
        if call.direction:
            call.direction = (call.stay or [call])[0].direction  # of coupled trains
            directions[call.stop].add(call.direction)
    for call in day.calls() if day.platforms == BY_DIRECTION else ():
        if call.direction and len(directions[call.stop]) > 1:
            call.platform = call.direction
            call.resource += f" {call.direction}"
