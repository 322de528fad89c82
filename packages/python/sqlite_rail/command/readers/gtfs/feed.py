"""One day of a feed, with all that is decided about it. Holds and timetables both start here."""

from __future__ import annotations

import sqlite3
from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from ...console import Refusal, console, counted, listed
from ...database import Arguments
from ..tables import Tables
from .couplings import couple, merge_trips
from .day import Call, Day
from .directions import find_directions
from .files import Files
from .links import Links
from .platforms import join_platforms, part_sectors
from .sections import Sections
from .stations import name_stations


class Size(NamedTuple):
    """Of the service date, and the trains of earlier days that are still running."""

    trips: int
    trains: int
    calls: int
    earlier_trains: int


class Feed:
    def __init__(
        self, db: sqlite3.Connection, files: Files, notes: Tables, day: date, settings: Arguments
    ) -> None:
        files.load(db, notes)
        self.day = Day(db, files, notes, day, settings)
        self.day.note_problems()
        self.stations = stations = name_stations(self.day)
        join_platforms(self.day)
        merge_trips(self.day)
        self.couplings = couple(self.day)
        self.sections = Sections(self.day, stations)
        find_directions(self.day, self.sections, stations)
        self.links = Links(self.day)
        part_sectors(self.day)

    def note_unnamed_platforms(
        self, consequence: str, applies: Callable[[Call], bool] = bool
    ) -> None:
        day = self.day
        if day.platforms not in ("stop", "station"):
            stops = {call.stop for call in day.calls() if not call.platform and applies(call)}
            for stop in sorted(stops, key=lambda stop: stop.row):
                text = f"calls here name no track or platform_code, {consequence}"
                day.assume(text, "stops", stop.row, stop.name)

    def size(self) -> Size:
        day, today = self.day, self.day.date.isoformat()
        trains = [train for train in day.trains if train.service_date == today]
        (trips,) = day.db.execute("SELECT total(trips_used) FROM gtfs_summary").fetchone()
        calls = sum(call.is_stop for train in trains for call in train.calls)
        running = sum(day.has(train.calls[-1]) for train in day.trains)
        return Size(int(trips), len(trains), calls, running - len(trains))

    def coupled_trains(self) -> list[str]:
        return [
            f"{first[0].train.name} and {second[0].train.name}, from {first[0].station} to "
            f"{first[-1].station}"
            for first, second in self.couplings
        ]

    def report(self, holding: str = "") -> None:
        """Says what runs. A day without trains would pass for one without conflicts."""
        day, size = self.day, self.size()
        if not size.trains + size.earlier_trains:
            faults = [str(note) for note in day.notes.notes.values() if note.is_left_out]
            raise Refusal(f"no train is left to look at on {day.date}:", *listed(faults))
        console.say(
            f"on {day.date}, {counted(size.trips, 'trip')} run as {counted(size.trains, 'train')}, "
            f"with {counted(size.calls, 'call')}. {holding}".rstrip()
        )
        if size.earlier_trains:
            console.say(
                f"still running from earlier days: {counted(size.earlier_trains, 'train')}."
            )
        if self.couplings:
            console.say("coupled:", *listed(self.coupled_trains()))
