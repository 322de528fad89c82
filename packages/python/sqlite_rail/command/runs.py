"""The paths of `allocations` with their holds, and what a repair has chosen for each."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from .._names import identifier
from .clock import Clock
from .parts import Parts
from .timetable import Timetable


class Hold(NamedTuple):
    start: Decimal
    end: Decimal
    resource: str
    share_group: str
    line: int


@dataclass(eq=False)
class Run:
    """One path of a train."""

    part: tuple[str, ...]
    train: str
    path: str
    holds: list[Hold] = field(default_factory=list)  # by start

    @property
    def name(self) -> str:
        return ", ".join([*self.part, self.train])

    @property
    def start(self) -> Decimal:
        return self.holds[0].start

    @property
    def last(self) -> Hold:
        return max(self.holds, key=lambda hold: (hold.end, hold.start))


class Choice(NamedTuple):
    path: str | None
    is_chosen: bool
    delay: Decimal

    def takes(self, run: Run) -> bool:
        """A train without room is written with all its paths, and not moved."""
        return not self.is_chosen or self.path in (None, run.path)


class Runs:
    def __init__(
        self, db: sqlite3.Connection, timetable: Timetable, parts: Parts, clock: Clock
    ) -> None:
        self.db = db
        self.timetable = timetable
        self.parts = parts
        self.clock = clock
        db.execute("CREATE TABLE spellings(id TEXT COLLATE rail_id PRIMARY KEY)")
        self._id = cache(self._first_spelling)

    def _first_spelling(self, text: str) -> str:
        """Ids that are one to the extension become equal strings."""
        self.db.execute("INSERT OR IGNORE INTO spellings VALUES (?)", (text.strip(),))
        query = "SELECT id FROM spellings WHERE id = ?"
        return str(self.db.execute(query, (text.strip(),)).fetchone()[0])

    def column(self, name: str) -> str:
        """The SQL for a field of `allocations`."""
        column = self.timetable.column(name)
        return identifier(column) if column else "''"

    def read(self, condition: str) -> list[Run]:
        """With those of their holds that meet the condition."""
        names = ("start_time", "end_time", "resource", "share_group", "train", "path")
        columns = ", ".join([*map(self.column, names), *map(identifier, self.parts.names)])
        runs: dict[tuple[str, ...], Run] = {}
        for line, start, end, *ids in self.db.execute(
            f"SELECT rowid, {columns} FROM allocations WHERE {condition}"
        ).fetchall():
            resource, group, train, path, *part = map(self._id, ids)
            if resource and start.strip() and end.strip():
                run = runs.setdefault((train, path, *part), Run(tuple(part), train, path))
                times = self.clock.time(start), self.clock.time(end)
                run.holds.append(Hold(*times, resource, group, line))
        for run in runs.values():
            run.holds.sort()
        return list(runs.values())

    def choices(self, runs: Iterable[Run]) -> dict[tuple[tuple[str, ...], str], Choice]:
        """What the table `choice` has for these, by part and train."""
        keys = "".join(f"key_{at} IS ? AND " for at in range(len(self.parts.names)))
        query = f"SELECT path, chosen, delay FROM choice WHERE {keys}train = ?"
        choices = {}
        for part, train in {(run.part, run.train) for run in runs}:
            path, chosen, delay = self.db.execute(query, (*part, train)).fetchone()
            amount = Decimal(repr(delay if chosen else 0))
            choices[part, train] = Choice(path and self._id(path), bool(chosen), amount)
        return choices
