"""The scratch database, and calls of the extension's functions in it."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Mapping
from typing import Union

from .. import connect
from .._names import identifier
from .console import console
from .sheet import Sheet

Value = Union[str, int, float, None]
Arguments = Mapping[str, Value]

# The options that are not named after their arguments.
OPTIONS = {
    "only_resource": "resource",
    "from_time": "from",
    "to_time": "to",
    "partition_by": "by",
    "columns": "column",
}
NOTES, SETTINGS = "import_notes", "import_settings"  # tables of a database that import writes
TERMS = {"row": "line", "table": "the table"}


def open_database(threads: int) -> sqlite3.Connection:
    """SQLite keeps a database without a name in a file that vanishes however the command ends."""
    db = connect("", isolation_level=None)
    db.set_progress_handler(console.tick, 1000)
    db.create_function("rail_watch", 1, console.watch)
    db.executescript(
        f"PRAGMA journal_mode = OFF; PRAGMA cache_size = -200000; PRAGMA threads = {threads - 1};"
    )
    return db


def load_sheet(db: sqlite3.Connection, table: str, sheet: Sheet, names: Mapping[int, str]) -> None:
    """Loads the columns at these places. Empty rows fill the gaps, so that row n is line n."""
    console.begin(f"reading {sheet.name}")
    sheet.load(db, table, names, by_line=True)
    blanks = ", ''" * len(names)
    count, last = db.execute(f"SELECT count(*), ifnull(max(_rowid_), 0) FROM {table}").fetchone()
    gaps_end = last if last - count > sheet.header_line else min(last, sheet.header_line)
    columns = ", ".join(map(identifier, names.values()))
    db.execute(
        f"INSERT OR IGNORE INTO {table}(_rowid_, {columns}) WITH RECURSIVE lines(n) AS"
        f" (SELECT 1 UNION ALL SELECT n + 1 FROM lines LIMIT ?) SELECT n{blanks} FROM lines",
        (gaps_end,),
    )
    sheet.report()


def call(db: sqlite3.Connection, query: str, arguments: Arguments) -> sqlite3.Cursor:
    """Runs a query that ends with a function's name, with those arguments that have a value."""
    given = {name: value for name, value in arguments.items() if value is not None}
    return db.execute(
        f"{query} WHERE 1" + "".join(f" AND {name} = :{name}" for name in given), given
    )


def option_for(argument: str) -> str:
    return "--" + OPTIONS.get(argument, argument).replace("_", "-")


class _Terms(dict[str, str]):
    def __missing__(self, argument: str) -> str:
        return option_for(argument)


def in_command_words(template: str) -> str:
    """A fault's template, with options for its arguments and lines for its rows."""
    return template.format_map(_Terms(TERMS))


def at_place(problem: str, *place: str | None) -> str:
    where = ", ".join(filter(None, place))
    return f"{where}: {problem}" if where else problem


def explain(db: sqlite3.Connection, error: sqlite3.Error) -> str:
    """The error that the connection has just given, as a sentence."""
    fault = json.loads(db.execute("SELECT ifnull(rail_error(), '{}')").fetchone()[0])
    if fault.get("message") != str(error):
        problem = str(error).removeprefix("CHECK constraint failed: ")
    elif fault["code"] == "sqlite":
        problem = fault["cause"]
    else:
        has_cell = fault["row"] or not fault["table"]
        problem = at_place(
            in_command_words(fault["template"]),
            fault["argument"] and option_for(fault["argument"]),
            fault["row"] and f"line {fault['row']}, column {fault['column']}",
            f"value {fault['value']}" if has_cell and fault["value"] else None,
        )
    return problem.rstrip(".") + "."
