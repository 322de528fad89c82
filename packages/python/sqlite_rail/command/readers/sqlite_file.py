"""A SQLite database, such as `import` writes. It is only read."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from ... import connect
from ..._names import identifier
from ..columns import CALL_TABLE, HOLD_TABLE
from ..console import Refusal, quoted
from ..database import NOTES, SETTINGS, Value
from ..formats import Rows, as_csv
from ..options import OTHER_TABLES
from . import gtfs
from .running_lines import NUMBERED
from .source import Source
from .tables import IMPORTED, Tables

# A database sets no other option: it may be from anyone.
SETTABLE = ("period", "headway", "clearance", "unit", "time_format", "margin", "closed")
SAVED_HOLDS = "gtfs_holds"  # by make gtfs


def recognises(source: Source) -> bool:
    return source.head.startswith(b"SQLite format 3\0")


@contextmanager
def _opened(source: Source) -> Iterator[sqlite3.Connection]:
    address = Path(source.plain_file()).resolve().as_uri() + "?mode=ro"
    try:
        with closing(connect(address, uri=True)) as db:
            yield db
    except sqlite3.Error as error:
        raise Refusal(f"{source.name} cannot be read: {error}.") from error


def table_names(source: Source) -> list[str]:
    """With its views, in lower case."""
    with _opened(source) as db:
        return list(_table_names(db))


def _table_names(db: sqlite3.Connection) -> dict[str, str]:
    query = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') ORDER BY rowid"
    return {name.lower(): name for (name,) in db.execute(query) if not name.startswith("sqlite_")}


def _choose(source: Source, names: dict[str, str], given: str | None, kinds: Sequence[str]) -> str:
    own = [name for name in names if name not in (NOTES, SETTINGS)]
    is_main = CALL_TABLE in kinds  # and not the file of an option
    main = [name for name in own if is_main and name not in OTHER_TABLES] or own
    others = [*([SAVED_HOLDS] if is_main else []), *(main if len(main) == 1 else [])]
    wanted = [given.lower()] if given else [*kinds, *others]
    for name in wanted:
        if name in names:
            return names[name]
    if not own:
        raise Refusal(f"{source.name} is a database without tables.")
    raise Refusal(
        f"{source.name} has no table {quoted(given) if given else ' or '.join(kinds[:2])}. "
        f"{'Name one with --table' if is_main else 'It has'}: "
        f"{', '.join(quoted(names[name]) for name in own[:30])}."
    )


def _cell(value: Value | bytes) -> Value:
    return f"x'{value.hex()}'" if isinstance(value, bytes) else value


def _select(db: sqlite3.Connection, name: str) -> tuple[list[str], Rows]:
    rows = db.execute(f"SELECT * FROM {identifier(name)}")
    return [column[0] for column in rows.description], (list(map(_cell, row)) for row in rows)


def _take_others(db: sqlite3.Connection, names: dict[str, str], tables: Tables) -> None:
    for kind in (*OTHER_TABLES, "headways"):
        if kind in names:
            tables.add(kind, *_select(db, names[kind]))
    if SETTINGS in names:
        for name, value in db.execute(f"SELECT name, value FROM {SETTINGS}"):
            if name in (*SETTABLE, "date", NUMBERED) and value is not None:
                tables.set(name, value)
    if NOTES in names:
        query = f"SELECT kind, note, first_place, ifnull(CAST(count AS INT), 1) FROM {NOTES}"
        for kind, note, place, count in db.execute(query):
            take = tables.leave_out if kind == "left out" else tables.assume
            take(IMPORTED + str(note).removeprefix(IMPORTED), str(place or ""), count)


def show_feed(source: Source, takes_saved_holds: bool) -> None:
    """If it has the tables of a GTFS feed and none of ours, they become its members."""
    with _opened(source) as db:
        names = _table_names(db)
        ours = {HOLD_TABLE, CALL_TABLE, *([SAVED_HOLDS] if takes_saved_holds else [])}
        if {"stop_times", "trips"} <= names.keys() and ours.isdisjoint(names):
            source.members = {
                f"{name}.txt": _as_source(source, names[name], *_select(db, names[name]))
                for name in gtfs.FILES
                if name in names
            }


def _as_source(source: Source, table: str, columns: list[str], rows: Rows) -> Source:
    return Source.of(f"{source.name}, table {table}", as_csv(columns, rows))


def read(source: Source, tables: Tables, table: str | None, kinds: Sequence[str]) -> Source | None:
    """Returns the main table as CSV, and gives `tables` those that go with it.

    A pattern that was imported goes to `tables` too, since it may have to be written out."""
    with _opened(source) as db:
        names = _table_names(db)
        name = _choose(source, names, table, kinds)
        rivals = [kind for kind in kinds if kind in names and kind != name.lower()]
        if rivals and not table:
            tables.assume(f"the table {name} is read; --table {rivals[0]} reads that one")
        if name == SAVED_HOLDS and not table:
            tables.assume("the holds that make gtfs saved are read; --date reads the feed anew")
        _take_others(db, {key: own for key, own in names.items() if own != name}, tables)
        columns, rows = _select(db, name)
        is_in_seconds = tables.settings.keys().isdisjoint(("unit", "time_format"))
        if (
            name == CALL_TABLE
            and "period" in tables.settings
            and "every" in columns
            and is_in_seconds
        ):
            tables.add(name, columns, rows)
            return None
        return _as_source(source, name, columns, rows)
