"""A feed has no tracks, but where its trains keep overtaking each other there are more than two."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

from ..running_lines import Pair, section_between
from ..tables import Tables

DOUBLE_TRACK, MOST_TRACKS = 2, 8
FEWEST_OVERTAKINGS = 3  # a day, on adjoining sections; fewer may be faults, and stay conflicts


def _overtakings(tables: Tables) -> Counter[Pair]:
    rows = tables.db.execute(
        "SELECT station, to_station FROM timetable_conflicts('read_timetable')"
        " WHERE sections = 'read_sections' AND links = 'read_links' AND kind = 'overtaking'"
    )
    return Counter(section_between(str(a), str(b)) for a, b in rows)


def _adjoining(sections: list[Pair]) -> Iterator[set[Pair]]:
    """Their connected components."""
    at_station = defaultdict(list)
    for section in sections:
        for station in section:
            at_station[station].append(section)
    for section in sections:
        component, stations = set(), list(section)
        for station in stations:
            for other in at_station.pop(station, []):
                component.add(other)
                stations += other
        yield component


def add_tracks(tables: Tables) -> dict[Pair, int]:
    """Widens sections by a track in each direction until that is enough. Returns their tracks."""
    counts = _overtakings(tables)
    wide = {
        section
        for component in _adjoining(list(counts))
        if sum(counts[section] for section in component) >= FEWEST_OVERTAKINGS
        for section in component
    }
    tracks = {}
    for count in range(DOUBLE_TRACK + 2, MOST_TRACKS + 1, 2):
        if not wide:
            break
        tracks.update(dict.fromkeys(sorted(wide), count))
        tables.db.executemany(
            "UPDATE read_sections SET tracks = ? WHERE from_station = ? AND to_station = ?",
            [(count, *section) for section in wide],
        )
        wide &= set(_overtakings(tables))
    return tracks
