"""The scratch database, and calls of the extension's functions in it."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from typing import Union

from .. import connect
from .console import Refusal, console
from .sheet import Sheet

Value = Union[str, int, float, None]
Arguments = Mapping[str, Value]

# The options that are not named after their arguments.
OPTIONS = {"only_resource": "resource", "from_time": "from", "to_time": "to"}


def open_database(threads: int) -> sqlite3.Connection:
    """SQLite keeps a database without a name in a file that vanishes however the command ends."""
    db = connect("", isolation_level=None)
    db.set_progress_handler(console.tick, 1000)
    db.executescript(
        f"PRAGMA journal_mode = OFF; PRAGMA cache_size = -200000; PRAGMA threads = {threads};"
    )
    return db


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def load_sheet(db: sqlite3.Connection, table: str, sheet: Sheet, names: Mapping[int, str]) -> None:
    """Loads the columns at these places. Empty rows fill the gaps, so that row n is line n."""
    console.begin(f"reading {sheet.name}")
    places = list(names)

    def rows() -> Iterator[Sequence[str]]:
        filled, is_whole = 0, len(places) == len(sheet.header.cells)
        for line, cells in sheet.rows():
            if line > filled + 1:
                yield from [[""] * len(places)] * (line - filled - 1)
            filled = line
            yield cells if is_whole else [cells[place] for place in places]

    columns = ", ".join(f"{identifier(name)} TEXT" for name in names.values())
    db.execute(f"CREATE TABLE {table}({columns})")
    db.execute("BEGIN")
    db.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(places))})", rows())
    db.execute("COMMIT")
    sheet.report()


def call(db: sqlite3.Connection, query: str, arguments: Arguments) -> sqlite3.Cursor:
    """Runs a query that ends with a function's name, with those arguments that have a value."""
    given = {name: value for name, value in arguments.items() if value is not None}
    return db.execute(
        f"{query} WHERE 1" + "".join(f" AND {name} = :{name}" for name in given), given
    )


def _option(match: re.Match[str]) -> str:
    return "--" + OPTIONS.get(match[1], match[1]).replace("_", "-")


def in_command_words(message: str) -> str:
    """An error of the extension, with options for its arguments and lines for its rows."""
    message = re.sub(r"^(\w+_\w+: |CHECK constraint failed: )", "", message)
    message = re.sub(r"\b(?:the )?argument (\w+)", _option, message)
    message = re.sub(r"\b(period|unit|margin|closed) =(?= ['\d])", _option, message)
    message = re.sub(
        r"(?<!column )(?<![-'\w])(delay_step|(?:from|to)_time|only_resource|time_limit|hold_\w+"
        r"|max_turn|look_back|route_types)\b(?: =)?",
        _option,
        message,
    )
    message = re.sub(r", as in chart_stairway\((.*)\)", r", as in --along \1", message)
    return re.sub(r"\b(row)(s? \d)", r"line\2", message.replace("table allocations", "the table"))


def refusal(error: sqlite3.Error) -> Refusal:
    return Refusal(in_command_words(str(error)).rstrip(".") + ".")
