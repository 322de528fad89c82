"""The three commands, each from the options to an exit code."""

from __future__ import annotations

import argparse
import os
import sqlite3
from enum import IntEnum

from .._names import identifier
from . import repair
from .console import Refusal, console, counted, quoted
from .database import call, option_for
from .feed import Feed, calls_as_csv, report_day
from .files import STANDARD, Output, input_name, read_bytes
from .formats import WRITERS
from .options import FEED, HOLDS, SEARCH, WINDOW, pick
from .parts import Parts
from .timetable import Timetable

ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")


class Exit(IntEnum):
    CLEAR = 0
    CONFLICTS = 1
    ERROR = 2
    INCOMPLETE = 3


class Job:
    def __init__(self, db: sqlite3.Connection, options: argparse.Namespace) -> None:
        self.db = db
        self.options = options
        self.timetable: Timetable | None = None
        self._is_complete = True

    def read(self) -> None:
        """Afterwards the database has `allocations`."""
        path, name = self.options.file, input_name(self.options.file)
        if path != STANDARD and os.path.isdir(path):
            self._read_feed(Feed.in_folder(path))
        elif (data := read_bytes(path)).startswith(ZIP_STARTS):
            self._read_feed(Feed.in_zip(name, data))
        else:
            for option in ("date", "time_distance", *FEED):
                if getattr(self.options, option, None) is not None:
                    raise Refusal(f"{option_for(option)} is for a GTFS feed, not {name}.")
            options = self.options
            self.timetable = Timetable(
                name, data, options.column, options.encoding, options.dates, not options.raw
            )
            self.timetable.load(self.db)
            if not self._has_resource("<>", ""):
                console.warn(f"{name} has a header, and no row with a resource.")

    def _read_feed(self, feed: Feed) -> None:
        day = self.options.date
        if not day:
            raise Refusal(f"{feed.name} is a GTFS feed. Name the day, as in --date 2027-03-02.")
        if self.options.column or self.options.dates:
            raise Refusal(f"--column and --dates are for a CSV file, and {feed.name} is a feed.")
        if self.options.by:
            raise Refusal(f"--by is for a CSV file. --date picks one day of {feed.name}.")
        feed.load(self.db, day, pick(self.options, *FEED), self.options.encoding)
        self._is_complete = report_day(self.db, day)

    def _exit(self, is_clear: bool) -> Exit:
        return (
            Exit.CONFLICTS if not is_clear else Exit.CLEAR if self._is_complete else Exit.INCOMPLETE
        )

    def _parts(self) -> Parts:
        by, table = self.options.by, self.timetable
        return Parts(
            self.db, [table.name_of(name) for name in by if name] if by and table else None
        )

    def _resource_column(self) -> str:
        return identifier(str(self.timetable.column("resource")) if self.timetable else "resource")

    def _has_resource(self, comparison: str, name: str) -> bool:
        condition = f"{self._resource_column()} {comparison} ? COLLATE rail_id"
        rows = self.db.execute(f"SELECT 1 FROM allocations WHERE {condition} LIMIT 1", (name,))
        return bool(rows.fetchall())

    def _require_resource(self) -> None:
        """A misspelled resource would pass for one without conflicts."""
        name = self.options.only_resource
        if name is not None and not self._has_resource("=", name):
            raise Refusal(f"--resource: no train holds {quoted(name)}. Letter case counts.")

    def conflicts(self, output: Output) -> Exit:
        self._require_resource()
        console.begin("finding conflicts")
        kind = "clique" if self.options.cliques else "pair"
        parts = self._parts()
        arguments = {**pick(self.options, "only_resource", *HOLDS), **parts.argument}
        function = f"conflict_{kind}s"
        own = {name.lower() for _, name, *_ in self.db.execute(f"PRAGMA table_info({function})")}
        leading = "".join(
            f"{value} AS {identifier(name)}, "
            for name, value in zip(parts.names, parts.values())
            if name.lower() not in own
        )
        rows = call(self.db, f"SELECT {leading}* FROM {function}", arguments)
        ending = self.options.output.lower().removesuffix(".gz").rpartition(".")[2]
        write = WRITERS[self.options.format or (ending if ending in WRITERS else "table")]
        with output.text() as file:
            count = write(file, [column[0] for column in rows.description], rows, output.is_raw)
        console.say(f"{counted(count, kind)} in conflict." if count else "no conflicts.")
        return self._exit(not count)

    def chart(self, output: Output) -> Exit:
        parts = self._parts()
        parts.keep_only(self.options.part or [])
        self._require_resource()
        console.begin("drawing")
        if self.options.time_distance:
            if self.options.margin or self.options.closed:
                raise Refusal(
                    "--time-distance draws no holds, so it takes no --margin or --closed."
                )
            function, names = "chart_threads", ["period", "unit", "time_format"]
        elif self.options.along is not None:
            function, names = "chart_stairway", ["along", *HOLDS]
        else:
            function, names = "chart_occupation", ["only_resource", *HOLDS]
        arguments = {**pick(self.options, *names, *WINDOW), **parts.argument}
        rows = call(self.db, f"SELECT svg FROM {function}", arguments)
        (svg,) = rows.fetchone()
        with output.text() as file:
            file.write(svg)
        return self._exit(True)

    def repair(self, output: Output, rest: Output | None) -> Exit:
        also_move = self.options.move
        if not self.timetable:
            self.timetable = Timetable("the day's calls", calls_as_csv(self.db))
            also_move = ["arrival_time", "departure_time", *also_move]
            self.db.execute("DROP VIEW allocations")
            self.timetable.load(self.db)
        arguments = dict(pick(self.options, *HOLDS, *SEARCH))
        if self.options.delay_step is None and (self.options.max_delay or "").count(":") == 1:
            arguments["delay_step"] = "0:01"
        parts = self._parts()
        rows = repair.Repair(self.db, self.timetable, parts, also_move, arguments)
        repair.solve(self.db, parts, arguments)
        rows.write(output, rest)
        return self._exit(repair.report(self.db, parts, rows.unused_rows, self.options.rest))
