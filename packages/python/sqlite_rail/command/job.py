"""What a command works on: its file, of any format, as tables in the scratch database."""

from __future__ import annotations

import argparse
import os
import sqlite3
from collections.abc import Iterator, Sequence

from .._names import identifier, plain
from .calls import Calls
from .columns import CALL_TABLE, HOLD_TABLE
from .console import Refusal, console, quoted
from .database import call
from .endings import RAILML, ending_of
from .fitting_options import check_format, check_kind
from .options import CALLS, HOLDS, OTHER_TABLES, pick
from .parts import Parts
from .readers import gtfs, other_kinds, parquet, pattern, railml, sqlite_file
from .readers.detect import Reader, reader_of, unwrapped
from .readers.running_lines import NUMBERED
from .readers.sheets.row_days import PARTING
from .readers.source import Source
from .readers.tables import IMPORTED, NO_CLEARANCE, NO_HEADWAY, Tables
from .timetable import Timetable

TAKEN_BY = {
    "operations": "the function dispatch",
    "headways": "conflicts --headways, with a file of departures",
    "edges": "the function mis_max",
    **{kind: f"--{kind}, with a table of calls" for kind in OTHER_TABLES},
}


class Job:
    def __init__(self, db: sqlite3.Connection, options: argparse.Namespace) -> None:
        self.db = db
        self.options = options
        self.given_options = dict(vars(options))  # before the file adds its defaults
        self.source = unwrapped(Source.at(options.file))
        self.tables = Tables()
        self.timetable: Timetable | None = None
        self.calls: Calls | None = None
        self.feed: gtfs.Holds | None = None
        self.takes_feed_as_calls = options.command in ("reschedule", "import", "report")
        self.has_lines = True  # and not rows, which are numbered as if a header were above them

    @property
    def kind(self) -> str:
        """Of the main table, which has that name in the database."""
        return self.timetable.kind if self.timetable else HOLD_TABLE

    @property
    def writes_railml(self) -> bool:
        return self.options.command != "chart" and ending_of(self.options.output) in RAILML

    def read(self) -> None:
        if sqlite_file.recognises(self.source) and not self.options.table:
            wants_holds = not (self.options.date or self._kinds()[0] == CALL_TABLE)
            sqlite_file.show_feed(self.source, takes_saved_holds=wants_holds)
        reader = reader_of(self.source)
        check_format(self.options, self.source, reader)
        if self.writes_railml and reader is not railml:
            raise Refusal("railML is written only where a railML file is read. Name another -o.")
        if reader is gtfs and not self._wants_calls():
            self.feed = gtfs.read_holds(self.source, self.db, self.tables, self.options)
        elif reader:
            self._read_with(reader)
        else:
            self._load(self._read_cells(self.source, self.options, self.tables, self._kinds()))
        self.tables.report()

    def _has_option_of_calls(self) -> bool:
        return any(getattr(self.options, name, None) is not None for name in (*CALLS, "delays"))

    def _file_for(self, kind: str) -> str | None:
        path: str | None = getattr(self.options, kind, None)
        return None if kind == "platforms" and path in gtfs.PLATFORM_SETTINGS else path

    def _wants_calls(self) -> bool:
        has_file = os.path.isfile(self._file_for("platforms") or "")
        return self._has_option_of_calls() or has_file or self.takes_feed_as_calls

    def _kinds(self) -> list[str]:
        if self.options.command == "reschedule":
            return [CALL_TABLE]
        return [CALL_TABLE, HOLD_TABLE] if self._has_option_of_calls() else [HOLD_TABLE, CALL_TABLE]

    def _read_with(self, reader: Reader) -> None:
        """What import only passes on is not loaded, since it may be large."""
        options = self.options
        reader.read(self.source, self.tables, options)
        has_more = self._has_option_of_calls() or self._file_for("platforms")
        if options.command != "import" or has_more:
            self._load(self._calls_read())

    def _calls_read(self) -> Timetable:
        """New times and a report's studies are not periodic, so a pattern is first written out."""
        options = self.options
        asked = (getattr(options, name, None) for name in ("reschedule", "capacity", "simulate"))
        runs_once = options.command in ("reschedule", "repair") or any(asked)
        if runs_once and "period" in self.tables.settings:
            pattern.write_out(self.tables)
        return self._table_read(CALL_TABLE)

    def _take_settings(self) -> None:
        options, tables = self.options, self.tables
        for name, value in tables.settings.items():
            if name != "date" and getattr(options, name, "") is None:
                setattr(options, name, str(value))
        if "period" in tables.settings and not hasattr(options, "period"):
            console.warn(f"{self.source.name} has a period, but new times are found for one run.")

    def _table_read(self, kind: str) -> Timetable:
        return Timetable(f"{self.source.name}, {kind}", self.tables.as_csv(kind), kinds=[kind])

    def _read_cells(
        self, source: Source, options: argparse.Namespace, tables: Tables, kinds: list[str]
    ) -> Timetable:
        """A sheet, a Parquet file or a table of a database."""
        cells: Source | None = source
        if parquet.recognises(source):
            cells = parquet.read(source, tables)
        elif sqlite_file.recognises(source):
            cells = sqlite_file.read(source, tables, options.table, kinds)
            if day := tables.settings.get("date"):
                if str(options.date or day) != day:
                    raise Refusal(f"{source.name} has only {day}. Import {options.date} anew.")
                options.date = None
        if cells is not source:
            self.has_lines, options.encoding = False, None
        return other_kinds.read(cells, tables, options, kinds) if cells else self._calls_read()

    def _further_tables(self, kinds: Sequence[str]) -> Iterator[Timetable]:
        """A file that an option names takes the place of the source's own table."""
        unset: dict[str, object] = {"column": [], **dict.fromkeys(("date", "table", "sheet", "by"))}
        for kind in kinds:
            if path := self._file_for(kind):
                options = argparse.Namespace(**{**self.given_options, **unset})
                source, tables = unwrapped(Source.at(path)), Tables()
                table = self._read_cells(source, options, tables, [kind])
                if table.kind != kind:
                    raise Refusal(f"--{kind}: {source.name} has {table.kind}, and no {kind}.")
                tables.report()
                yield table
            elif kind in self.tables.kinds:
                yield self._table_read(kind)

    def _load(self, table: Timetable) -> None:
        self.timetable = table
        self._take_settings()
        table.load(self.db)
        check_kind(self.options, self.source.name, table.kind)
        if table.kind == CALL_TABLE:
            self._load_calls(table)
        elif table.kind == HOLD_TABLE and not self._has_resource("<>", ""):
            console.warn(f"{self.source.name} has a header, and no row with a resource.")
        elif table.kind == "departures":
            for headways in self._further_tables(["headways"]):
                headways.load(self.db)

    def _load_calls(self, timetable: Timetable) -> None:
        options = self.options
        if getattr(options, "margin", None) is not None:
            if self.given_options.get("clearance") is not None:
                raise Refusal("for a table of calls, --margin is --clearance. Give one of them.")
            options.clearance = options.margin
            console.say("for a table of calls, --margin is taken as --clearance.")
        loaded = {CALL_TABLE: timetable}
        for table in self._further_tables(OTHER_TABLES):
            table.load(self.db)
            loaded[table.kind] = table
        self.calls = Calls(self.db, loaded, options)
        self.calls.add_options()
        if options.sections:
            self._forget_own_sections(timetable)
        if options.command not in ("import", "chart"):
            self._note_separation(self.calls)

    def _forget_own_sections(self, timetable: Timetable) -> None:
        if "sections" in self.tables.kinds:
            self.tables.assume(f"--sections takes the place of all those in {self.source.name}")
        if self.tables.settings.pop(NUMBERED, None) and (track := timetable.column("track")):
            self.db.execute(f"UPDATE timetable SET {identifier(track)} = ''")
            self.tables.assume("the numbers of tracks are of those sections, and so are not used")

    def _note_separation(self, calls: Calls) -> None:
        """No format but Netzgrafik has a headway, and without one few runs conflict."""
        all_have_own = False
        if "sections" in calls.tables:
            start, own = (calls.column("sections", name) for name in ("from_station", "headway"))
            query = f"SELECT min(trim({own})) <> '' FROM sections WHERE {start} <> ''"
            (all_have_own,) = self.db.execute(query).fetchone()
        if all_have_own and self.given_options["headway"] is not None:
            console.warn("--headway changes nothing, since each section has its own.")
        has_network = not {CALL_TABLE, "sections"}.isdisjoint(self.tables.kinds)
        for text, is_given in (
            (NO_HEADWAY, self.options.headway is not None or all_have_own),
            (NO_CLEARANCE, self.options.clearance is not None),
        ):
            if is_given:
                self.tables.notes.pop(IMPORTED + text, None)
            elif has_network:
                self.tables.assume(text)

    def parts(self) -> Parts:
        by, table = self.options.by, self.timetable
        if by is None and table and table.date_column and self._mixes_dates(table.date_column):
            if not getattr(self.options, "part", True):
                raise Refusal(f"{self.options.command} shows one day. Add one: --date 2027-03-02.")
            by = [table.date_column]
            console.say(
                f"each value of {quoted(by[0])} is a timetable of its own; --date picks one."
            )
        names = [table.name_of(name) for name in by if name] if by and table else None
        return Parts(self.db, names, self.kind)

    def _mixes_dates(self, column: str) -> bool:
        """Dates whose trains keep apart by themselves need no parts, nor a column in the list."""
        if self.options.command not in ("conflicts", "chart") or plain(column) not in PARTING:
            return True
        function, arguments = "conflict_pairs", pick(self.options, *HOLDS)
        if self.calls:
            function = "timetable_conflicts"
            arguments = {**self.calls.arguments, **pick(self.options, "period")}
        try:
            call(self.db, f"SELECT 1 FROM {function}", arguments).close()
        except sqlite3.OperationalError:
            (code,) = self.db.execute("SELECT json_extract(rail_error(), '$.code')").fetchone()
            return bool(code == "mixed_parts")
        return False

    def has_table(self, name: str) -> bool:
        return bool(self.db.execute(f"PRAGMA table_info({name})").fetchall())

    def require_kind(self, *kinds: str) -> None:
        if self.kind not in kinds:
            taker = TAKEN_BY.get(self.kind, "the functions in SQL")
            raise Refusal(
                f"{self.options.command} takes no table of {self.kind}. That is for {taker}; "
                "import writes it to a database."
            )

    def _has_resource(self, comparison: str, name: str) -> bool:
        column = self.timetable.column("resource") if self.timetable else "resource"
        condition = f"{identifier(str(column))} {comparison} ? COLLATE rail_id"
        rows = self.db.execute(f"SELECT 1 FROM allocations WHERE {condition} LIMIT 1", (name,))
        return bool(rows.fetchall())

    def require_resource(self) -> None:
        """A misspelled resource would pass for one without conflicts."""
        name = self.options.only_resource
        if name is not None and not self._has_resource("=", name):
            raise Refusal(f"--resource: no train holds {quoted(name)}. Letter case counts.")
