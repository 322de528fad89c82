"""Writes a railML file again with new times. All other bytes stay as they were."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from html import escape
from itertools import chain
from typing import TYPE_CHECKING

from ...console import console
from ..source import Source
from ..tables import Tables
from ..trains import DAY, clock_text
from .elements import TIME
from .parts import EVENTS, Origin, Point, Reading, Times, estimate

if TYPE_CHECKING:
    from ...lateness import NewCall

ATTRIBUTE = r"""\s+([^\s=/>]+)\s*=\s*(?:"([^"]*)"|'([^']*)')"""
START_TAG = re.compile(rf"<(?P<tag>[^\s/>]+)(?P<attributes>(?:{ATTRIBUTE})*)\s*(?P<empty>/?)>")


class Tag:
    """A start tag, and the text that follows it."""

    def __init__(self, text: str) -> None:
        found = START_TAG.match(text)
        assert found
        self._name, self._attributes = found["tag"], found["attributes"]
        self._close, self._is_empty = text[found.end("attributes") : found.end()], found["empty"]
        self._rest = text[found.end() :]

    def _value(self, name: str) -> re.Match[str] | None:
        return next((at for at in re.finditer(ATTRIBUTE, self._attributes) if at[1] == name), None)

    def get(self, name: str) -> str:
        found = self._value(name)
        return (found[2] or found[3] or "").strip() if found else ""

    def set(self, name: str, value: str) -> None:
        value = escape(value)
        value = value.encode("ascii", "xmlcharrefreplace").decode()
        if found := self._value(name):
            start, end = found.span(3 if found[2] is None else 2)
            self._attributes = self._attributes[:start] + value + self._attributes[end:]
        else:
            self._attributes += f' {name}="{value}"'

    def set_time(self, name: str, time: int) -> None:
        """It keeps its fraction of a second and its zone."""
        old, (day, seconds) = TIME.fullmatch(self.get(name)), divmod(time, DAY)
        self.set(name, clock_text(seconds) + ((old[4] or "") + (old[5] or "") if old else ""))
        if day or self.get(f"{name}Day"):
            self.set(f"{name}Day", str(day))

    def child(self, name: str) -> Tag:
        """A new one, in the same namespace."""
        prefix, colon, _ = self._name.rpartition(":")
        return Tag(f"<{prefix}{colon}{name}/>")

    def insert(self, child: Tag) -> None:
        self._rest = f"{child}{f'</{self._name}>' * bool(self._is_empty)}{self._rest}"
        self._close, self._is_empty = ">", ""

    def __str__(self) -> str:
        return f"<{self._name}{self._attributes}{self._close}{self._rest}"


def _times_to_write(points: list[Point], new: list[tuple[int, int]]) -> list[Times]:
    """Those that the file has, and of the others as many as would be estimated wrongly."""
    written: list[Times] = [
        (None if point.arrival is None else times[0], None if point.departure is None else times[1])
        for point, times in zip(points, new)
    ]
    while (estimated := estimate(points, written)) != new:
        written = [old if guess == at else at for old, guess, at in zip(written, estimated, new)]
    return written


class Changes:
    """By the offset of the tag that they are in."""

    def __init__(self) -> None:
        self._times: dict[int, tuple[Origin, dict[str, int]]] = {}
        self._platforms: dict[int, str] = {}
        self.unwritten: list[str] = []

    def _add_times(self, point: Point, times: Times) -> None:
        """Of a call that ends one part and begins the next, each has its own side."""
        for origin in point.origins:
            changed = {
                name: time - origin.midnight
                for name, time, old in zip(EVENTS, times, point.times)
                if time is not None and time != old and (old is None or name in origin.events)
            }
            if changed:
                offset = origin.point if origin.times is None else origin.times
                self._times[offset] = origin, changed

    def _add_platform(self, point: Point, planned: str | None, call: NewCall) -> None:
        if planned in (None, str(call.platform)):
            return
        if point.track_infos or (point.track_ref and not point.platform):
            self.unwritten.append(f"{call.train} takes platform {call.platform} at {call.station}")
        else:
            self._platforms.update((at.point, str(call.platform)) for at in point.origins)

    def add(self, reading: Reading, calls: Sequence[NewCall]) -> None:
        points = reading.points
        if reading.is_of_earlier_day:
            if any(any(call.delays) for call in calls):
                self.unwritten.append(f"{calls[0].train} is late")
            return
        new = [
            (plan.arrival + round(call.arrival_delay), plan.departure + round(call.departure_delay))
            for plan, call in zip(reading.calls, calls)
        ]
        if points[0].arrival is None:
            new[0] = new[0][1], new[0][1]
        if points[-1].departure is None:
            new[-1] = new[-1][0], new[-1][0]
        for point, times in zip(points, _times_to_write(points, new)):
            self._add_times(point, times)
        for point, plan, call in zip(points, reading.calls, calls):
            self._add_platform(point, plan.platform, call)

    def _edited(self, offset: int, text: str) -> str:
        tag = Tag(text)
        if offset in self._platforms:
            tag.set("trackInfo", self._platforms[offset])
        if offset in self._times:
            origin, changed = self._times[offset]
            times = tag.child("times") if origin.times is None else tag
            if times is not tag:
                times.set("scope", origin.scope or "scheduled")
            for name, time in changed.items():
                times.set_time(name, time)
            if times is not tag:
                tag.insert(times)
        return str(tag)

    def applied_to(self, source: Source) -> Iterator[bytes]:
        """Latin-1 leaves the bytes of any encoding as they are in which markup is ASCII."""
        zero = source.head[:4].find(0)
        codec = "latin-1" if zero < 0 else "utf-16-le" if zero % 2 else "utf-16-be"
        offsets = sorted({*self._times, *self._platforms})
        with source.open() as file:
            yield file.read(offsets[0] if offsets else -1)
            for offset, end in zip(offsets, [*offsets[1:], None]):
                text = file.read(end and end - offset).decode(codec)
                yield self._edited(offset, text).encode(codec)


def _changed_tracks(tables: Tables, trains: list[list[NewCall]]) -> Iterator[str]:
    place = tables.columns("timetable").index("track")
    for row, call in zip(tables.rows("timetable"), chain.from_iterable(trains)):
        if row[place] is not None and str(row[place]) != str(call.track):
            yield f"{call.train} leaves {call.station} on another line"


def write(
    source: Source, tables: Tables, readings: list[Reading], trains: Sequence[Sequence[NewCall]]
) -> Iterator[bytes]:
    """The file in pieces, for the rows of `reschedule`."""
    changes = Changes()
    with_rows = [[call for call in train if call.source_row is not None] for train in trains]
    with_rows.sort(key=lambda calls: calls[0].source_row or 0)
    for reading, calls in zip(readings, with_rows):
        changes.add(reading, calls)
    waits = [
        f"{call.train} waits at {call.station}, where it has no ocpTT"
        for call in chain.from_iterable(trains)
        if call.source_row is None and call.arrival_delay != call.departure_delay
    ]
    unwritten = [*changes.unwritten, *waits, *_changed_tracks(tables, with_rows)]
    console.warn_of(unwritten, "change", "not written to railML. A CSV file would have all:")
    return changes.applied_to(source)
