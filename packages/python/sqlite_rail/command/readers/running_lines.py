"""Works out the sections and their tracks from the trains, for a file that has no network."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from .tables import Tables

if TYPE_CHECKING:
    from .trains import Call

MOST_TRACKS = 64  # of a section, in the extension

# A way with further calls is the direct way if it takes no longer than this explains.
SLOWER_TRAIN = 1.5
BRAKING_AND_STARTING = 90

Pair = tuple[str, str]


def section_between(one: str, other: str) -> Pair:
    return (one, other) if one < other else (other, one)


class Section:
    def __init__(self, run_time: int) -> None:
        self.run_time = run_time  # the shortest
        self.lines: tuple[list[str], list[str]] = ([], [])  # there and back; "" has no name
        self.named_rows = array("L")

    def track_of(self, line: str, is_back: bool) -> int:
        lines = self.lines[is_back]
        if line not in lines and 2 * len(lines) < MOST_TRACKS:
            lines.append(line)
        return 2 * lines.index(line) + 1 + is_back if line in lines else 0

    @property
    def has_one_line(self) -> bool:
        there, back = self.lines
        return there == back and len(there) == 1 and there != [""]


class RunningLines:
    """Each line that trains name in a direction is a track of the section."""

    def __init__(self, names_tracks: bool, one_name_is_one_track: bool) -> None:
        """Tracks are not named where the user brings the sections, which number them otherwise."""
        self._names_tracks = names_tracks
        self._one_name_is_one_track = one_name_is_one_track  # also in both directions
        self._sections: dict[Pair, Section] = {}
        self._routes: dict[tuple[str, ...], None] = {}
        self._row = 0

    def add(self, calls: Sequence[Call]) -> list[int | None]:
        """Takes the next rows of `timetable`, and returns their tracks."""
        self._routes[tuple(call.station for call in calls)] = None
        tracks: list[int | None] = [None] * len(calls)
        for index, (call, after) in enumerate(zip(calls, calls[1:])):
            if call.station == after.station:
                continue
            pair, run_time = (
                section_between(call.station, after.station),
                after.arrival - call.departure,
            )
            section = self._sections.get(pair) or self._sections.setdefault(pair, Section(run_time))
            section.run_time = min(section.run_time, run_time)
            track = section.track_of(call.line, call.station != pair[0])
            if call.line and track and self._names_tracks:
                tracks[index] = track
                section.named_rows.append(self._row + index + 1)
        self._row += len(calls)
        return tracks

    def _ways_with_more_calls(self) -> Iterator[tuple[str, ...]]:
        """Parts of routes between whose ends another train runs the same way without a call."""
        comes_from: dict[str, list[str]] = {}
        for pair, section in self._sections.items():
            for (origin, end), lines in zip((pair, pair[::-1]), section.lines):
                if lines:
                    comes_from.setdefault(end, []).append(origin)
        for route in self._routes:
            latest: dict[str, int] = {}
            reversed_at = 0
            for index, station in enumerate(route):
                reversed_at = max(reversed_at, latest.get(station, -1) + 1)
                for start in (latest.get(other, -1) for other in comes_from.get(station, ())):
                    if reversed_at <= start < index - 1:
                        yield route[start : index + 1]
                latest[station] = index

    def _lay_along(self, way: tuple[str, ...]) -> Section | None:
        """Takes the direct section out, and adds its lines to those of the way."""
        direct = self._sections.get((way[0], way[-1]))
        steps = list(zip(way, way[1:]))
        parts = [
            self._sections[pair]
            for step in steps
            if (pair := section_between(*step)) in self._sections
        ]
        if not direct or len(parts) < len(steps):
            return None
        allowed = direct.run_time * SLOWER_TRAIN + BRAKING_AND_STARTING * (len(way) - 2)
        if sum(part.run_time for part in parts) > allowed:
            return None
        for (start, end), part in zip(steps, parts):
            for is_back, lines in enumerate(direct.lines):
                for line in lines:
                    part.track_of(line, is_back != (start > end))
        return self._sections.pop((way[0], way[-1]))

    def _lay_expresses(self, tables: Tables) -> None:
        """An express then passes the calls of the stopping trains, and is compared with them."""
        ways = sorted(
            {min(way, way[::-1]) for way in self._ways_with_more_calls()},
            key=lambda way: (-self._sections[way[0], way[-1]].run_time, len(way), way),
        )
        for way in ways:
            if direct := self._lay_along(way):
                tables.clear("timetable", "track", direct.named_rows)
                text = "trains that run without a call pass the calls of others on the way"
                tables.assume(text, f"{way[0]} - {way[-1]}")

    def _tracks(self, pair: Pair, section: Section, tables: Tables) -> int:
        place = " - ".join(pair)
        if self._one_name_is_one_track and section.has_one_line:
            tables.assume("a section is single track, since both directions name one track", place)
            tables.clear("timetable", "track", section.named_rows)
            return 1
        lines = max(map(len, section.lines))
        text = "a section has a track for each line that trains name in a direction"
        tables.assume(text if lines > 1 else "a section is double track", place)
        return 2 * lines

    def add_sections(self, tables: Tables) -> None:
        """The length of one is its shortest running time."""
        if not (self._names_tracks and self._sections):
            return
        self._lay_expresses(tables)
        rows = [
            (*pair, self._tracks(pair, section, tables), max(1, section.run_time))
            for pair, section in self._sections.items()
        ]
        tables.add("sections", ("from_station", "to_station", "tracks", "length"), rows)
