"""The commands, each from the options to an exit code."""

from __future__ import annotations

import argparse
import sqlite3
from collections.abc import Iterator, Sequence
from enum import IntEnum

from .._names import identifier
from . import repair, reschedule, store
from .calls import Calls
from .clock import Clock
from .console import Refusal, console, counted, quoted
from .database import call, option_for
from .files import Output
from .formats import WRITERS
from .options import CALLS, FEED, HOLDS, OTHER_TABLES, SEARCH, WINDOW, pick
from .parts import Parts
from .readers import cif, gtfs, pattern, railml, sheets
from .readers.detect import reader_of
from .readers.source import Source
from .readers.tables import Tables
from .runs import Runs
from .swaps import new_swaps
from .timetable import CALL_TABLE, HOLD_TABLE, Timetable
from .vehicles import Vehicles

OF_FEED = [option for option in ("time_distance", *FEED) if option != "platforms"]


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
        self.calls: Calls | None = None
        self._feed: gtfs.Holds | None = None
        self.tables = Tables()
        self._is_complete = True

    def read(self) -> None:
        """Afterwards the database has `allocations`, or a timetable of `calls`."""
        self.source = source = Source.at(self.options.file)
        reader = reader_of(source)
        if reader is gtfs and not self._wants_calls():
            self._read_feed(source)
            return
        if reader is not gtfs:
            own = ["previous_day"] if reader in (cif, railml) else []
            self._refuse([at for at in OF_FEED if at not in own], f"a GTFS feed, not {source.name}")
        if self._writes_railml and not (reader is railml and self.options.command == "reschedule"):
            raise Refusal(
                "railML is written only by reschedule, of a railML file. Name another -o."
            )
        if reader:
            reader.read(source, self.tables, self.options)
            if self.options.command == "reschedule" and "period" in self.tables.settings:
                pattern.write_out(self.tables)
            self._take_settings()
        if not (reader and self.options.command == "import"):
            self._load(reader is not None)
        self.tables.report()
        self._is_complete = self.tables.is_complete

    @property
    def _writes_railml(self) -> bool:
        return str(self.options.output).lower().removesuffix(".gz").endswith((".railml", ".xml"))

    def _wants_calls(self) -> bool:
        has_option = any(getattr(self.options, name, None) is not None for name in CALLS)
        return has_option or self.options.command in ("reschedule", "import", "report")

    def _take_settings(self) -> None:
        for name, value in self.tables.settings.items():
            if hasattr(self.options, name) and getattr(self.options, name) is None:
                setattr(self.options, name, str(value))

    def _refuse(self, options: Sequence[str], reason: str) -> None:
        for option in options:
            if getattr(self.options, option, None) is not None:
                raise Refusal(f"{option_for(option)} is for {reason}.")

    def _kinds(self) -> list[str]:
        if self.options.command == "reschedule":
            return [CALL_TABLE]
        if self.options.command in ("repair", "chart"):
            return [HOLD_TABLE]
        has_option = any(getattr(self.options, name, None) is not None for name in CALLS)
        return [CALL_TABLE, HOLD_TABLE] if has_option else [HOLD_TABLE, CALL_TABLE]

    def _table_read(self, kind: str) -> Timetable:
        return Timetable(f"{self.source.name}, {kind}", self.tables.as_csv(kind), kinds=[kind])

    def _further_tables(self) -> Iterator[Timetable]:
        """A file that an option names takes the place of the source's own table."""
        options = self.options
        for kind in OTHER_TABLES:
            path = getattr(options, kind, None)
            if path and not (kind == "platforms" and path in gtfs.PLATFORM_SETTINGS):
                source = Source.at(path)
                how = (options.encoding, options.dates, not options.raw)
                yield Timetable(source.name, source.read(), (), *how, [kind])
            elif kind in self.tables.kinds:
                yield self._table_read(kind)

    def _load(self, is_read: bool) -> None:
        name = self.source.name
        if is_read:
            self.timetable = self._table_read(CALL_TABLE)
        else:
            self.timetable = sheets.read(self.source, self.tables, self.options, self._kinds())
        self.timetable.load(self.db)
        if self.timetable.kind == CALL_TABLE:
            of_holds = ("margin", "closed", "cliques", "only_resource")
            self._refuse(of_holds, f"a table of holds, and {name} has calls")
            loaded = {CALL_TABLE: self.timetable}
            for table in self._further_tables():
                table.load(self.db)
                loaded[table.kind] = table
            self.calls = Calls(self.db, loaded, self.options)
            self.calls.add_options()
            return
        self._refuse(["platforms"], f"a GTFS feed or a table of calls, not {name}")
        self._refuse(CALLS, f"a table of calls, and {name} has holds")
        if not self._has_resource("<>", ""):
            console.warn(f"{name} has a header, and no row with a resource.")

    def _read_feed(self, source: Source) -> None:
        self._feed = gtfs.read_holds(source, self.db, self.tables, self.options)
        self.tables.report()
        self._is_complete = self.tables.is_complete

    def store(self, output: Output) -> Exit:
        if self.timetable:
            self.tables.add(self.timetable.kind, *store.rows_of(self.db, self.timetable))
        store.write(output, self.tables)
        return self._exit(True)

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
        function, given = f"conflict_{kind}s", pick(self.options, "only_resource", *HOLDS)
        if self.calls:
            function = "timetable_conflicts"
            given = {**self.calls.arguments, **pick(self.options, "period")}
        arguments = {**given, **parts.argument}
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
        found = counted(count, "conflict") if self.calls else f"{counted(count, kind)} in conflict"
        console.say(f"{found}." if count else "no conflicts.")
        if self._feed and count:
            for line in self._feed.advice(given, "--platforms direction"):
                console.say(line)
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

    def _read_calls_of(self, feed: gtfs.Holds) -> Timetable:
        """Puts a table that can be written again in the place of the view `allocations`."""
        timetable = Timetable("the day's calls", feed.as_csv())
        self.db.execute("DROP VIEW allocations")
        timetable.load(self.db)
        return timetable

    def repair(self, output: Output, rest: Output | None) -> Exit:
        also_move, feed = self.options.move, self._feed
        if feed:
            self.timetable = self._read_calls_of(feed)
            also_move = ["arrival_time", "departure_time", *also_move]
        assert self.timetable
        arguments = dict(pick(self.options, *HOLDS, *SEARCH))
        if self.options.delay_step is None and (self.options.max_delay or "").count(":") == 1:
            arguments["delay_step"] = "0:01"
        parts, clock = self._parts(), Clock(self.db, self.timetable, arguments)
        rows = repair.Repair(self.db, self.timetable, parts, also_move, clock)
        runs = Runs(self.db, self.timetable, parts, clock)
        vehicles = Vehicles(runs, arguments, feed.blocks if feed else {})
        is_free = vehicles.solve(lambda given: repair.solve(self.db, parts, given))
        rows.write(output, rest)
        is_clear = repair.report(self.db, parts, rows.unused_rows, self.options.rest, is_free)
        console.warn_of(vehicles.without_partner(), "link", "of vehicles cannot be kept:")
        if feed:
            broken = feed.broken_connections(float(clock.seconds_in_unit))
            console.warn_of(broken, "connection", "of transfers.txt would break:")
        advice = "of blocks, where trains would meet head-on. Any --margin prevents that:"
        console.warn_of(new_swaps(runs, arguments), "swap", advice)
        return self._exit(is_clear)

    def reschedule(self, output: Output) -> Exit:
        assert self.calls
        write_back = self.tables.write_back if self._writes_railml else None
        is_clear = reschedule.run(self.calls, self._parts(), self.options, output, write_back)
        return self._exit(is_clear)
