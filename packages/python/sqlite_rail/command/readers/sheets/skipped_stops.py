"""The line of a printed timetable, so that an express meets the trains that stop on its way."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations

from ..running_lines import Pair, section_between
from .journeys import Journey


def skipping_runs(journeys: Iterable[Sequence[str]]) -> set[Pair]:
    """The runs between two stations between which another train only gets by way of others."""
    patterns = {tuple(stations) for stations in journeys}
    runs = [set(map(section_between, pattern, pattern[1:])) for pattern in patterns]
    every, found = set().union(*runs), set()
    for pattern, own in zip(patterns, runs):
        if len(set(pattern)) == len(pattern):  # a ring or a return tells nothing
            found |= every.intersection(combinations(sorted(pattern), 2)) - own
    return found


def sections_of(journeys: Sequence[Journey]) -> list[tuple[str, str, int]]:
    """With the fastest run for a length. None at all if no train skips a stop."""
    skipping = skipping_runs([call.station for call in journey.calls] for journey in journeys)
    fastest: dict[Pair, int] = {}
    for journey in journeys if skipping else ():
        for a, b in zip(journey.calls, journey.calls[1:]):
            run, time = section_between(a.station, b.station), max(b.times[0] - a.times[-1], 30)
            if run not in skipping and a.station != b.station:
                fastest[run] = min(time, fastest.get(run, time))
    return [(*run, time) for run, time in fastest.items()]
