"""Works out the sections and their tracks from the trains, for a file that has no network."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING

from .tables import Tables

if TYPE_CHECKING:
    from .trains import Call

MOST_TRACKS = 64  # of a section, in the extension
AND = " + "  # between the names of the tracks that make up a line
NUMBERED = "numbered_tracks"  # a setting: `track` counts on the sections that are made here

# A way with further calls is the direct way if it takes no longer than this explains.
SLOWER_TRAIN = 1.5
BRAKING_AND_STARTING = 90

Pair = tuple[str, str]


def section_between(one: str, other: str) -> Pair:
    return (one, other) if one < other else (other, one)


@dataclass(eq=False)
class Line:
    """The rows of `timetable` that name it, for each direction in which it is used."""

    parts: set[str]
    rows: dict[bool, array[int]] = field(default_factory=dict)

    def is_same_track(self, other: Line) -> bool:
        """Opposing trains may share a platform track at an end, and yet not the line."""
        if self.rows.keys() & other.rows.keys():
            return not self.parts.isdisjoint(other.parts)
        return self.parts <= other.parts or other.parts <= self.parts

    def absorb(self, other: Line) -> None:
        self.parts |= other.parts
        for is_back, rows in other.rows.items():
            self.rows[is_back] = self.rows.get(is_back, array("L")) + rows

    @property
    def lead_back(self) -> int:
        """How many more trains use it backwards."""
        return len(self.rows.get(True, ())) - len(self.rows.get(False, ()))


class Section:
    def __init__(self, run_time: int) -> None:
        self.run_time = run_time  # the shortest
        self.uses: dict[tuple[str, bool], array[int]] = {}  # by name, or "", and whether back

    def rows_of(self, name: str, is_back: bool) -> array[int]:
        if (name, is_back) not in self.uses:
            self.uses[name, is_back] = array("L")
        return self.uses[name, is_back]

    def lines(self, names_are_tracks: bool) -> list[Line]:
        """Those that have a name."""
        lines: list[Line] = []
        for (name, is_back), rows in self.uses.items():
            if name:
                line = Line(set(name.split(AND)), {is_back: rows})
                for same in [at for at in lines if names_are_tracks and at.is_same_track(line)]:
                    lines.remove(same)
                    line.absorb(same)
                lines.append(line)
        return lines


def _sides(lines: list[Line]) -> tuple[list[Line], list[Line]]:
    """There and back. A line that both directions use is of the one with fewer lines."""
    sides: tuple[list[Line], list[Line]] = ([], [])
    for line in lines:
        if len(line.rows) == 1:
            sides[True in line.rows].append(line)
    for line in sorted(lines, key=lambda at: -abs(at.lead_back)):
        if len(line.rows) > 1:
            sides[(len(sides[False]) - len(sides[True]) or line.lead_back) > 0].append(line)
    return sides


class RunningLines:
    """Each line that trains name is a track of the section."""

    def __init__(self, makes_sections: bool, names_are_tracks: bool) -> None:
        """It makes none where the user brings them, which number their tracks otherwise.

        A name in railML is that of a track, and in CIF that of a pair of them."""
        self._makes_sections = makes_sections
        self._names_are_tracks = names_are_tracks
        self._sections: dict[Pair, Section] = {}
        self._routes: dict[tuple[str, ...], None] = {}
        self._row = 0

    def add(self, calls: Sequence[Call]) -> None:
        """Takes the next rows of `timetable`."""
        self._routes[tuple(call.station for call in calls)] = None
        for row, (call, after) in enumerate(zip(calls, calls[1:]), self._row + 1):
            if call.station != after.station:
                pair = section_between(call.station, after.station)
                run_time = after.arrival - call.departure
                if pair not in self._sections:
                    self._sections[pair] = Section(run_time)
                section = self._sections[pair]
                section.run_time = min(section.run_time, run_time)
                section.rows_of(call.line, call.station != pair[0]).append(row)
        self._row += len(calls)

    def _ways_with_more_calls(self) -> Iterator[tuple[str, ...]]:
        """Parts of routes between whose ends another train runs the same way without a call."""
        comes_from: dict[str, list[str]] = {}
        for pair, section in self._sections.items():
            for is_back in {is_back for _, is_back in section.uses}:
                comes_from.setdefault(pair[not is_back], []).append(pair[is_back])
        for route in self._routes:
            latest: dict[str, int] = {}
            reversed_at = 0
            for index, station in enumerate(route):
                reversed_at = max(reversed_at, latest.get(station, -1) + 1)
                for start in (latest.get(other, -1) for other in comes_from.get(station, ())):
                    if reversed_at <= start < index - 1:
                        yield route[start : index + 1]
                latest[station] = index

    def _lay_along(self, way: tuple[str, ...]) -> bool:
        """Takes the direct section out, and adds its lines to those of the way."""
        direct = self._sections.get((way[0], way[-1]))
        steps = list(zip(way, way[1:]))
        parts = [
            self._sections[pair]
            for step in steps
            if (pair := section_between(*step)) in self._sections
        ]
        if not direct or len(parts) < len(steps):
            return False
        allowed = direct.run_time * SLOWER_TRAIN + BRAKING_AND_STARTING * (len(way) - 2)
        if sum(part.run_time for part in parts) > allowed:
            return False
        for (start, end), part in zip(steps, parts):
            for name, is_back in direct.uses:
                part.rows_of(name, is_back != (start > end))
        del self._sections[way[0], way[-1]]
        return True

    def _lay_expresses(self, tables: Tables) -> None:
        """An express then passes the calls of the stopping trains, and is compared with them."""
        ways = sorted(
            {min(way, way[::-1]) for way in self._ways_with_more_calls()},
            key=lambda way: (-self._sections[way[0], way[-1]].run_time, len(way), way),
        )
        for way in ways:
            if self._lay_along(way):
                text = "trains that run without a call pass the calls of others on the way"
                tables.assume(text, f"{way[0]} - {way[-1]}")

    def _tracks(self, pair: Pair, section: Section, tables: Tables, of_row: bytearray) -> int:
        """Gives the runs their numbers too, unless the direction alone tells the track."""
        place, lines = " - ".join(pair), section.lines(self._names_are_tracks)
        is_shared = any(len(line.rows) > 1 for line in lines)
        if is_shared and len(lines) == 1:
            tables.assume("a section is single track, since both directions name one track", place)
            return 1
        sides = _sides(lines)
        named = max(map(len, sides))
        most = max(len(side) + (("", bool(at)) in section.uses) for at, side in enumerate(sides))
        if most == 1:
            tables.assume("a section is double track", place)
        elif most == named:
            tables.assume("a section has a track for each line that trains name there", place)
        else:
            tables.assume("trains that name no line, where others do, have one of their own", place)
        if most > 1 or is_shared:
            tables.set(NUMBERED, 1)
            for is_back, side in enumerate(sides):
                for track, line in zip(range(1 + is_back, MOST_TRACKS + 1, 2), side):
                    for row in chain.from_iterable(line.rows.values()):
                        of_row[row] = track
        return min(2 * most, MOST_TRACKS)

    def add_sections(self, tables: Tables) -> None:
        """The length of one is its shortest running time."""
        if not (self._makes_sections and self._sections):
            return
        self._lay_expresses(tables)
        tracks = bytearray(self._row + 1)
        rows = [
            (*pair, self._tracks(pair, section, tables, tracks), max(1, section.run_time))
            for pair, section in self._sections.items()
        ]
        tables.fill("timetable", "track", ((at, row) for row, at in enumerate(tracks) if at))
        tables.add("sections", ("from_station", "to_station", "tracks", "length"), rows)
