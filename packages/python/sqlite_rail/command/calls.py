"""A table of calls with what belongs to it: the other tables' files, --close and --late."""

from __future__ import annotations

import argparse
import json
import re
import sqlite3
from collections.abc import Iterator

from .._names import identifier
from .clock import Clock
from .columns import CALL_TABLE, fields
from .console import Refusal, quoted
from .database import Arguments, Value, explain
from .dates import to_iso
from .options import pick
from .timetable import Timetable

TRACK = re.compile(r"(.*\S)\s+(?:platform|track)\s+(\S.*)", re.IGNORECASE)


class Calls:
    def __init__(
        self, db: sqlite3.Connection, tables: dict[str, Timetable], options: argparse.Namespace
    ) -> None:
        self.db = db
        self.tables = tables
        self.timetable = timetable = tables[CALL_TABLE]
        self.arguments: Arguments = pick(options, "headway", "clearance", "unit", "time_format")
        self.clock = Clock(db, timetable, self.arguments)
        self._options = options
        self._origins: dict[tuple[str, int | None], str] = {}  # the option that made a row

    def add_options(self) -> None:
        """Makes rows of --close and --late."""
        for place, start, end in getattr(self._options, "close", None) or []:
            start, end = (to_iso(time, self.timetable.date_order) for time in (start, end))
            row = {**self._place(place), "start_time": start, "end_time": end}
            self._add("closures", f"--close {quoted(place)}", row)
        for name, delay in getattr(self._options, "late", None) or []:
            self._add("delays", f"--late {quoted(name)}", {**self._call(name), "delay": delay})

    def column(self, kind: str, field: str) -> str:
        """The SQL for a field of one of the files."""
        column = self.tables[kind].column(field)
        return identifier(column) if column else "''"

    def _has(self, kind: str, field: str, name: str) -> bool:
        if kind not in self.tables:
            return False
        query = f"SELECT 1 FROM {kind} WHERE {self.column(kind, field)} = ? COLLATE rail_id LIMIT 1"
        return bool(name.strip() and self.db.execute(query, (name,)).fetchall())

    def _is_station(self, name: str) -> bool:
        of_sections = (self._has("sections", end, name) for end in ("from_station", "to_station"))
        return self._has("timetable", "station", name) or any(of_sections)

    def _readings(self, text: str) -> Iterator[dict[str, str]]:
        """A station's own name may hold a dash, or the word platform."""
        match = TRACK.fullmatch(text)
        for name, track in [(text, ""), *([match.groups()] if match else [])]:
            if self._is_station(name):
                yield {"station": name, "track": track}
            for dash in re.finditer("[-\u2013]", name):
                ends = name[: dash.start()], name[dash.end() :]
                if all(map(self._is_station, ends)):
                    yield {"station": ends[0], "to_station": ends[1], "track": track}

    def _place(self, text: str) -> dict[str, str]:
        for reading in self._readings(text):
            return reading
        raise Refusal(
            f"--close: {quoted(text)} names no station of the timetable, nor two. Write 'A', "
            "'A platform 1', 'A - B' or 'A - B track 1'. Letter case counts."
        )

    def _call(self, text: str) -> dict[str, str]:
        if self._has("timetable", "train", text):
            return {"train": text, "station": self._first_station(text)}
        train, _, station = text.rpartition("@")
        if not self._has("timetable", "train", train):
            raise Refusal(
                f"--late: the timetable has no train {quoted(train or text)}. Letter case counts."
            )
        return {"train": train, "station": station}

    def _first_station(self, name: str) -> str:
        train, station, seq, arrival, departure = (
            self.column("timetable", field)
            for field in ("train", "station", "seq", "arrival", "departure")
        )
        rows = self.db.execute(
            f"SELECT {station}, CAST(replace({seq}, ',', '.') AS REAL),"
            f" ifnull(nullif(trim({arrival}), ''), trim({departure})) FROM timetable"
            f" WHERE {train} = ? COLLATE rail_id ORDER BY rowid",
            (name,),
        ).fetchall()
        if seq != "''" and len({row[1] for row in rows}) > 1:
            return str(min(rows, key=lambda row: row[1])[0])
        timed = [row for row in rows if row[2]] or rows[:1]
        return str(min(timed, key=lambda row: row[2] and self.clock.time(row[2]))[0])

    def _add(self, kind: str, origin: str, row: dict[str, str]) -> None:
        self.db.execute(f"CREATE TABLE IF NOT EXISTS {kind}({', '.join(fields(kind))})")
        table = self.tables.get(kind)
        names = [table and table.column(field) or field for field in row]
        known = {column[1] for column in self.db.execute(f"PRAGMA table_info({kind})")}
        for name in set(names) - known:
            self.db.execute(f"ALTER TABLE {kind} ADD COLUMN {name}")
        columns, marks = ", ".join(map(identifier, names)), ", ".join("?" * len(row))
        added = self.db.execute(f"INSERT INTO {kind}({columns}) VALUES ({marks})", [*row.values()])
        self._origins[kind, added.lastrowid] = origin

    def given_delay(self, train: Value, station: Value) -> float:
        """How late that departure is at least, by --late and --delays."""
        if not self.db.execute("PRAGMA table_info(delays)").fetchall():
            return 0
        names = [
            self.column("delays", field) if "delays" in self.tables else field
            for field in ("delay", "train", "station")
        ]
        query = "SELECT {} FROM delays WHERE {} = ? COLLATE rail_id AND {} = ? COLLATE rail_id"
        rows = self.db.execute(query.format(*names), (str(train), str(station))).fetchall()
        return float(max((self.clock.amount(delay) for (delay,) in rows), default=0))

    def refusal(self, error: sqlite3.Error) -> Refusal:
        """The error that the connection has just given, with the file or option that it is in."""
        fault = json.loads(self.db.execute("SELECT ifnull(rail_error(), '{}')").fetchone()[0])
        problem = explain(self.db, error)
        kind = fault.get("table") if fault.get("message") == str(error) else None
        if origin := self._origins.get((str(kind), fault.get("row"))):
            return Refusal(origin + re.sub(r"^(--\w+, )?line \d+, column \w+", "", problem))
        if kind in self.tables and kind != self.timetable.kind:
            return Refusal(f"{self.tables[kind].sheet.name}, {problem}")
        return self.timetable.faults(self.db, vars(self._options)) or Refusal(problem)
