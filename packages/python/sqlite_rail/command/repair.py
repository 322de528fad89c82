"""Writes the user's own rows again, with the routes and delays that schedule_max chose."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Sequence
from contextlib import ExitStack
from decimal import Decimal

from .._names import identifier
from .clock import Clock
from .columns import HOLD_TABLE
from .console import console, counted, listed
from .database import Arguments, call
from .files import Output
from .formats import RowWriter
from .parts import Parts
from .results import rewritten
from .timetable import Timetable

ADDED = ("chosen", "delay", "blocked_by")
STATUSES = ("optimal", "feasible", "unknown", "infeasible")


def _key_columns(parts: Parts) -> list[str]:
    return [f"key_{at}" for at in range(len(parts.names))]


def solve(db: sqlite3.Connection, parts: Parts, arguments: Arguments) -> None:
    """Leaves a row for each train in the table `choice`, whose ids compare as the extension's."""
    console.begin("solving")
    keys = [*_key_columns(parts), "train"]
    ids = ", ".join(f"{name} TEXT COLLATE rail_id" for name in [*keys, "path"])
    others = "chosen, delay, blocked_by, status, objective, upper_bound"
    db.execute("DROP TABLE IF EXISTS choice")
    db.execute(f"CREATE TABLE choice({ids}, {others}, PRIMARY KEY ({', '.join(keys)}))")
    values = ", ".join([*parts.values(), "train", "path", others])
    query = f"INSERT INTO choice SELECT {values} FROM schedule_max"
    call(db, query, {**arguments, **parts.argument})


class Repair:
    def __init__(
        self,
        db: sqlite3.Connection,
        timetable: Timetable,
        parts: Parts,
        also_move: Sequence[str],
        clock: Clock,
    ) -> None:
        self._db = db
        self._timetable = timetable
        self._parts = parts
        self._clock = clock
        self._time_places = {*timetable.time_places, *map(timetable.place_of, also_move)}
        self.unused_rows = 0

    def _choices(self) -> sqlite3.Cursor:
        """For each row of the table: its line, whether its path is the train's, and the choice."""
        train, path = self._timetable.column("train"), self._timetable.column("path")
        is_taken = f"c.path IS NULL OR c.path = a.{identifier(path)}" if path else "1"
        keys = zip(["train", *_key_columns(self._parts)], [str(train), *self._parts.names])
        is_same = " AND ".join(f"c.{key} = a.{identifier(name)}" for key, name in keys)
        return self._db.execute(
            f"SELECT a.rowid, {is_taken}, c.chosen, c.delay, c.blocked_by FROM allocations a"
            f" LEFT JOIN choice c ON {is_same} ORDER BY a.rowid"
        )

    def _write_rows(self, write: RowWriter, set_aside: RowWriter | None) -> None:
        choices = self._choices()
        for line, cells in self._timetable.sheet.rows():
            _, is_taken, chosen, delay, blocked_by = next(row for row in choices if row[0] == line)
            if chosen is None:
                write(cells + ["", "", ""])
            elif not chosen:
                (set_aside or write)(cells + ["0", "", blocked_by or ""])
            elif is_taken:
                amount = Decimal(repr(delay))
                for place in self._time_places if amount else ():
                    cells[place] = self._clock.moved_cell(line, cells, place, amount)
                write(cells + ["1", f"{amount:f}", blocked_by or ""])
            else:
                self.unused_rows += 1
                if set_aside:
                    set_aside(cells + ["0", "", ""])

    def write(self, output: Output, rest: Output | None) -> None:
        """Trains that do not fit stay as they are, unless there is a file for the rest."""
        console.begin("writing")
        form = HOLD_TABLE, self._timetable.sheet, self._timetable.added_names(ADDED)
        with ExitStack() as stack:
            write = stack.enter_context(rewritten(output, *form))
            self._write_rows(write, stack.enter_context(rewritten(rest, *form)) if rest else None)


def _obstacles(train: str, blocked_by: str | None) -> str:
    entries = [
        f"{entry['train']} on {entry['resource']}" for entry in json.loads(blocked_by or "[]")
    ]
    more = f" and {len(entries) - 3} more" if len(entries) > 3 else ""
    return f"{train}: blocked by {', '.join(entries[:3])}{more}" if entries else train


def _verdict(db: sqlite3.Connection, parts: Parts) -> tuple[str, str, str]:
    """The worst status of the parts, and the sums of their objectives and of their bounds."""
    columns = ", ".join([*_key_columns(parts), "status, objective, upper_bound"])
    rows = [row[-3:] for row in db.execute(f"SELECT DISTINCT {columns} FROM choice")]
    status = max((row[0] for row in rows), key=STATUSES.index, default=STATUSES[0])
    objective, bound = (f"{sum(Decimal(repr(row[at])) for row in rows)}" for at in (1, 2))
    return status, objective, bound


def report(
    db: sqlite3.Connection, parts: Parts, unused_rows: int, rest: str | None, is_free: bool
) -> bool:
    """Sums the choice up. Returns whether every train runs without a conflict.

    A choice that was not free of further limits proves nothing."""
    trains, running, delayed, delay = db.execute(
        "SELECT count(*), total(chosen), total(chosen AND delay > 0), total(chosen * delay)"
        " FROM choice"
    ).fetchone()
    status, objective, bound = _verdict(db, parts)
    proof = {
        "feasible": f"feasible, with weight {objective} of at most {bound}; more --effort may help",
        "infeasible": "infeasible, since the required trains do not all fit",
        "unknown": "unknown whether the required trains fit; more --effort may tell",
    }.get(status, status)
    if not is_free:
        proof = "not proved best, since trains were kept on time for their turns or couplings"
    console.say(
        f"{running:,.0f} of {counted(trains, 'train')} run, {delayed:,.0f} delayed by "
        f"{delay:.12g} in all. Status: {proof}."
    )
    if unused_rows:
        where = f"are in {rest}" if rest else "are not written; --rest FILE keeps them"
        console.say(f"the alternatives not taken, {counted(unused_rows, 'row')}, {where}.")
    keys = [*_key_columns(parts), "train"]
    label = " || ', ' || ".join(keys)
    query = f"SELECT {label}, blocked_by FROM choice WHERE {{}} ORDER BY {', '.join(keys)}"
    left_out = [_obstacles(*row) for row in db.execute(query.format("NOT chosen"))]
    clashes = [_obstacles(*row) for row in db.execute(query.format("chosen AND blocked_by > ''"))]
    if left_out:
        where = f"are in {rest}" if rest else "stay as they were, with chosen = 0"
        heading = f"no room for {counted(len(left_out), 'train')}, whose rows {where}."
        console.warn(f"{heading} A longer --max-delay may help.", *listed(left_out))
    if clashes:
        console.warn("these fixed trains conflict with each other:", *listed(clashes))
    return not left_out and not clashes
