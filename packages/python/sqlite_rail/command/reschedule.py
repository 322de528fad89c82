"""Writes the user's own calls again, with the times, platforms and tracks that reschedule chose."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby

from .calls import Calls
from .console import console
from .database import Value, call
from .dates import to_iso
from .files import Output
from .lateness import NewCall, Train, refuse_without_plan, sum_up
from .options import pick
from .parts import Parts
from .readers.tables import WriteBack
from .results import rewritten

ADDED = ("arrival_delay", "departure_delay", "waits_for", "waits_on")
WRITTEN = ("station", "arrival", "departure", "stop", "platform", "track", "cancelled")


def solve(calls: Calls, parts: Parts, options: argparse.Namespace) -> list[Train]:
    """Also leaves the result in the table `result`."""
    console.begin("solving")
    names = ("now", "recovery", "platform_cost", "effort", "time_limit", "seed", "search_options")
    arguments = {**calls.arguments, **parts.argument, **pick(options, *names)}
    arguments["now"] = options.now and to_iso(options.now, options.dates)
    arguments["method"] = "keep_order" if options.keep_order else None
    call(calls.db, "CREATE TABLE result AS SELECT part, *, source_row FROM reschedule", arguments)
    rows = calls.db.execute(f"SELECT {', '.join(NewCall._fields)} FROM result ORDER BY rowid")
    return [list(run) for _, run in groupby(map(NewCall._make, rows), lambda row: row[:2])]


def _text(value: Value) -> str:
    return f"{Decimal(repr(value)):f}" if isinstance(value, float) else str(value or 0)


class Rewriter:
    """The file gets a column of `timetable` that it lacks only if the plan needs it."""

    def __init__(self, calls: Calls, parts: Parts, trains: list[Train]) -> None:
        self._timetable = calls.timetable
        self._clock = calls.clock
        names = [name.rstrip() for name in self._timetable.names]
        self._part_places = [names.index(name) for name in parts.names]
        self._chooses_tracks = self._has_choice_of_tracks(calls)
        self._calls: dict[int, tuple[NewCall, Train]] = {}  # by line
        self._passes: dict[int, list[NewCall]] = {}  # those that follow a line, and have none
        for train in trains:
            self._index(train)
        self._places = {name: self._timetable.place(name) for name in WRITTEN}
        width = len(self._timetable.names)
        self._new_fields = [name for name in self._needed() if self._places[name] is None]
        self._places.update({name: width + at for at, name in enumerate(self._new_fields)})

    def _has_choice_of_tracks(self, calls: Calls) -> bool:
        if self._timetable.place("track") is not None or "sections" not in calls.tables:
            return self._timetable.place("track") is not None
        tracks, cost = (calls.column("sections", name) for name in ("tracks", "wrong_track_cost"))
        query = f"SELECT 1 FROM sections WHERE {tracks} + 0 > 2 OR trim({cost}) <> ''"
        return bool(calls.db.execute(query).fetchall())

    def _index(self, train: Train) -> None:
        """An express that keeps one delay and one track needs no row where it passes."""
        line, passes = 0, []
        for new in train:
            if new.source_row is None:
                passes.append(new)
                continue
            if passes and not new.cancelled:
                before = self._calls[line][0]
                delays = {before.departure_delay, new.arrival_delay}
                delays.update(delay for at in passes for delay in at.delays)
                tracks = {at.track for at in [before, *passes]}
                if len(delays) > 1 or (self._chooses_tracks and len(tracks) > 1):
                    self._passes[line] = passes
            line, passes = new.source_row, []
            self._calls[line] = new, train

    def _needed(self) -> list[str]:
        calls = [new for new, _ in self._calls.values()]
        calls += [new for passes in self._passes.values() for new in passes]
        waits = any(new.arrival_delay != new.departure_delay for new in calls)
        needs = {
            "arrival": waits,
            "departure": waits,
            "stop": self._passes,
            "platform": any(new.platform is not None for new in calls),
            "track": self._chooses_tracks,
            "cancelled": any(new.cancelled for new in calls),
        }
        return [name for name, is_needed in needs.items() if is_needed]

    def _set(self, cells: list[str], field: str, value: Value) -> None:
        place = self._places[field]
        if place is not None and value is not None and cells[place].strip() != str(value):
            cells[place] = str(value)

    def _times_in(self, cells: list[str]) -> list[int]:
        """The places of the arrival and the departure, where they are filled in."""
        places = (self._places[name] for name in ("arrival", "departure"))
        text = self._timetable.time_text
        return [place for place in places if place is not None and text(cells[place]).strip()]

    def _finished(self, cells: list[str], new: NewCall) -> list[str]:
        self._set(cells, "platform", new.platform)
        self._set(cells, "track", new.track if self._chooses_tracks else None)
        reasons = (new.waits_for, new.waits_on)
        return cells + [*map(_text, new.delays), *("" if at is None else str(at) for at in reasons)]

    def _moved(self, line: int, cells: list[str]) -> list[str]:
        new, train = self._calls[line]
        if new.cancelled:
            self._set(cells, "cancelled", 1)
            return cells + [""] * len(ADDED)
        filled, planned = self._times_in(cells), list(cells)
        delays = [Decimal(repr(delay)) for delay in new.delays]
        if len(filled) == 1 and (new is train[0] or new is train[-1]):
            delay = delays[1] if new is train[0] else delays[0]
            cells[filled[0]] = self._clock.moved_cell(line, planned, filled[0], delay)
            return self._finished(cells, new)
        for name, delay, like in zip(("arrival", "departure"), delays, filled[:1] + filled[-1:]):
            if self._places[name] in filled or delays[0] != delays[1]:
                self._set(cells, name, self._clock.moved_cell(line, planned, like, delay))
        return self._finished(cells, new)

    def _added_passes(self, line: int, before: list[str]) -> Iterator[list[str]]:
        """Rows after the one that has been written so. A seq goes on in decimals."""
        passes, time = self._passes[line], self._clock.time
        left = time(_text(self._calls[line][0].departure))
        like, seq, train = self._times_in(before)[-1], *map(self._timetable.place, ("seq", "train"))
        for count, new in enumerate(passes, 1):
            cells = [""] * (len(before) - len(ADDED))
            for place in [train, *self._part_places]:
                cells[place or 0] = before[place or 0]
            if seq is not None and before[seq].strip():
                step = Decimal(count).scaleb(-len(str(len(passes))) - ("." in before[seq]) * 3)
                cells[seq] = f"{Decimal(before[seq].replace(',', '.')) + step:f}"
            self._set(cells, "station", new.station)
            self._set(cells, "stop", 0)
            for name, at in (("arrival", new.arrival), ("departure", new.departure)):
                run = time(_text(at)) - left
                self._set(cells, name, self._clock.moved_cell(line, before, like, run))
            yield self._finished(cells, new)

    def write(self, output: Output) -> None:
        console.begin("writing")
        table, sheet = self._timetable, self._timetable.sheet
        more = self._new_fields + table.added_names(ADDED)
        with rewritten(output, table.kind, sheet, more) as write:
            for line, cells in sheet.rows():
                cells += [""] * len(self._new_fields)
                row = self._moved(line, cells) if line in self._calls else cells + [""] * len(ADDED)
                write(row)
                for added in self._added_passes(line, row) if line in self._passes else ():
                    write(added)
        if self._passes:
            count = sum(map(len, self._passes.values()))
            console.say(f"rows added where a train passes, with stop = 0: {count:,}.")


def run(
    calls: Calls,
    parts: Parts,
    options: argparse.Namespace,
    output: Output,
    write_back: WriteBack | None,
) -> bool:
    """Returns whether every train runs and every link is kept."""
    trains = solve(calls, parts, options)
    refuse_without_plan(trains)
    if write_back:
        with output.text() as file:
            file.buffer.writelines(write_back(trains))
    else:
        Rewriter(calls, parts, trains).write(output)
    return sum_up(calls, parts, trains, options.keep_order)
