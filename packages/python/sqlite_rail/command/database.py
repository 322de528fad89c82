"""The scratch database, and calls of the extension's functions in it."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Union

from .. import connect
from .console import Refusal, console
from .sheet import Sheet

Value = Union[str, int, float, None]
Arguments = Mapping[str, Value]

# The options that are not named after their arguments.
OPTIONS = {"only_resource": "resource", "from_time": "from", "to_time": "to"}
WORDS = {"row": "line", "rows": "lines", "table allocations": "the table"}
PHRASES = re.compile(
    r"(?P<quoted>(?<!\w)'.*?'(?!\w)|column \w+)"  # the user's own words stay
    r"|\bargument (?P<argument>\w+)"
    r"|(?:AND )?\b(?P<name>(?:period|unit|margin|closed|width|effort|\w+_\w+)(?= = )"
    r"|delay_step|max_delay|from_time|to_time|only_resource|time_limit)\b(?: =)?"
    r"|\brows?(?= \d)|\btable allocations"
)
# The statements that mend a table, with the words that lead to them, and advice on .import.
FOR_THE_SHELL = re.compile(
    r"(?:, or from the table|\. To rewrite the table|, in every table that has them):\n.*"
    r"|, as \.import leaves it in a table that exists already|, or import with --skip 1",
    re.DOTALL,
)


def open_database(threads: int) -> sqlite3.Connection:
    """SQLite keeps a database without a name in a file that vanishes however the command ends."""
    db = connect("", isolation_level=None)
    db.set_progress_handler(console.tick, 1000)
    db.executescript(
        f"PRAGMA journal_mode = OFF; PRAGMA cache_size = -200000; PRAGMA threads = {threads - 1};"
    )
    return db


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def load_sheet(
    db: sqlite3.Connection,
    table: str,
    sheet: Sheet,
    names: Mapping[int, str],
    mend: Callable[[list[str]], None] | None = None,
) -> None:
    """Loads the columns at these places. Empty rows fill the gaps, so that row n is line n."""
    console.begin(f"reading {sheet.name}")
    places = list(names)

    def rows() -> Iterator[Sequence[str]]:
        filled, is_whole = 0, len(places) == len(sheet.header.cells)
        for line, cells in sheet.rows():
            if line > filled + 1:
                yield from [[""] * len(places)] * (line - filled - 1)
            filled = line
            if mend:
                mend(cells)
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


def option_for(argument: str) -> str:
    return "--" + OPTIONS.get(argument, argument).replace("_", "-")


def _reworded(match: re.Match[str]) -> str:
    if match["argument"] or match["name"]:
        return option_for(match["argument"] or match["name"])
    return match["quoted"] or WORDS[match[0]]


def in_command_words(message: str) -> str:
    """An error of the extension, with options for its arguments and lines for its rows."""
    message = re.sub(r"^(\w+_\w+: |CHECK constraint failed: )", "", message)
    message = FOR_THE_SHELL.sub("", message)
    message = re.sub(r"as in chart_stairway\((.*)\)", r"as in --along \1", message)
    return PHRASES.sub(_reworded, message)


def refusal(error: sqlite3.Error) -> Refusal:
    return Refusal(in_command_words(str(error)).rstrip(".") + ".")
