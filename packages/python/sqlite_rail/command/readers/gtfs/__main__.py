"""`make gtfs`: what is wrong with a feed, and the conflicts at its platforms on one day.

Its variables come in the environment. docs/reference/gtfs.md lists them."""

from __future__ import annotations

import os
import signal
import sqlite3
import sys
from argparse import ArgumentTypeError
from collections.abc import Iterator
from contextlib import closing

from .... import run_script
from ...console import Refusal, console, listed, printable
from ...database import explain, open_database, option_for
from ...files import discard_unfinished
from ...formats import text_width
from ...options import FEED, parse_date
from ..source import Source
from ..tables import Note, Tables
from .feed import Feed
from .files import find_feed
from .holds import Holds

SHOWN = 10
TABLES = {
    f"The platforms with the most conflicts (at most {SHOWN}):": (
        f"SELECT * FROM conflicts_by_resource ORDER BY conflicts DESC, resource LIMIT {SHOWN}"
    ),
    f"The first conflicts (at most {SHOWN}); shift is how much later train_b must be:": (
        "SELECT resource, train_a, train_b, start_time, end_time, overlap, shift FROM pairs"
        f" ORDER BY rail_time(start_time), rowid LIMIT {SHOWN}"
    ),
}


def _box(cursor: sqlite3.Cursor) -> list[str]:
    """The rows as the sqlite3 shell draws them in `make demo`."""
    rows = [[printable(str(cell)) for cell in row] for row in cursor]
    names = [column[0] for column in cursor.description]
    widths = [max(map(text_width, column)) for column in zip(names, *rows)]

    def rule(left: str, middle: str, right: str) -> str:
        return left + middle.join("─" * (width + 2) for width in widths) + right

    def line(cells: list[str]) -> str:
        padded = (cell + " " * (width - text_width(cell)) for cell, width in zip(cells, widths))
        return f"│ {' │ '.join(padded)} │"

    return [rule(*"┌┬┐"), line(names), rule(*"├┼┤"), *map(line, rows), rule(*"└┴┘")] if rows else []


def _part(heading: str, lines: list[str]) -> list[str]:
    return ["", heading, *lines] if lines else []


def _noted(note: Note) -> str:
    more = f" and {note.count - 1} more" if note.count > 1 else ""
    return f"  {note.first_place}{more}: {note.text}."


def _report(feed: Feed, holds: Holds) -> Iterator[str]:
    db, size = feed.day.db, feed.size()
    run_script(db, "reports")
    db.execute("CREATE TEMP TABLE pairs AS SELECT * FROM conflict_pairs")
    (count,) = db.execute("SELECT count(*) FROM pairs").fetchone()
    yield (
        f"On {feed.day.date}, {size.trips} trips run as {size.trains} trains, with {size.calls} "
        f"calls. Conflicts at platforms: {count}."
    )
    yield from holds.advice({}, "PLATFORMS=direction")
    yield holds.extent()
    yield f"Trains of earlier days that are still running: {size.earlier_trains}."
    types = _box(db.execute("SELECT * FROM gtfs_summary"))
    yield from _part("The trips of the day, by type of route:", types)
    for is_left_out, heading in (
        (True, "LEFT OUT, so that conflicts may be missing (row 1 follows the header):"),
        (False, "Assumed:"),
    ):
        notes = [note for note in feed.day.notes.notes.values() if note.is_left_out == is_left_out]
        yield from _part(heading, list(map(_noted, notes)))
    yield from _part("Coupled:", listed(feed.coupled_trains()))
    for heading, query in TABLES.items():
        yield from _part(heading, _box(db.execute(query)))


def _save(feed: Feed, path: str) -> list[str]:
    db = feed.day.db
    db.execute("CREATE TABLE main.gtfs_holds AS SELECT * FROM temp.gtfs_holds")
    try:
        with closing(sqlite3.connect(os.path.abspath(path))) as saved:
            db.backup(saved)
    except sqlite3.Error as error:
        raise Refusal(f"{path} cannot be written: {error}.") from error
    settings = ", ".join(f"{name} = '{value}'" for name, value in feed.day.settings.items())
    return _part(
        f"The feed's tables are in {path}. To go on, open that file with "
        f"{os.environ['RAIL_SHELL']} and enter:",
        [
            "",
            f"    .load {os.environ['RAIL_EXTENSION']}",
            "    .read sql/gtfs.sql",
            f"    UPDATE gtfs_settings SET {settings};",
            "    -- The script knows no couplings or transfers. This report's holds have them:",
            "    -- SELECT * FROM conflict_pairs(NULL, 'gtfs_holds');",
        ],
    )


def _run(db: sqlite3.Connection) -> list[str]:
    path, saved = (os.path.expanduser(os.environ.get(name, "")) for name in ("FILE", "SAVE"))
    if not (path and os.environ.get("DATE")):
        raise Refusal("Name a feed and a day: make gtfs FILE=feed.zip DATE=2027-03-02")
    if not os.access(path, os.R_OK):
        raise Refusal(
            f"There is no readable file {path} (a relative name starts at {os.getcwd()})."
        )
    if os.path.lexists(saved):
        raise Refusal(f"{saved} exists already. Remove it, or give SAVE another name.")
    try:
        day = parse_date(os.environ["DATE"])
    except ArgumentTypeError as error:
        raise Refusal(f"DATE: {error}.") from error
    notes = Tables()
    files = find_feed(Source.at(path), os.environ.get("ENCODING") or None, notes)
    files.counts_rows = True
    feed = Feed(
        db, files, notes, day, {name: os.environ.get(name.upper()) or None for name in FEED}
    )
    return [*_report(feed, Holds(feed)), *(_save(feed, saved) if saved else [])]


def main() -> int:
    with closing(open_database(threads=1)) as db:
        try:
            lines, stream = _run(db), sys.stdout
        except Refusal as error:
            lines, stream = list(error.args), sys.stderr
            for name in FEED:
                lines[0] = lines[0].replace(f"{option_for(name)}:", f"{name.upper()}:")
        except sqlite3.Error as error:
            lines, stream = [explain(db, error)], sys.stderr
        finally:
            console.clear()
            discard_unfinished()
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    stream.writelines(printable(line) + "\n" for line in lines)
    return int(stream is sys.stderr)


if __name__ == "__main__":
    sys.exit(main())
