"""A GTFS feed, in a zip file or a folder. docs/reference/gtfs.md says what is made of it."""

from __future__ import annotations

import argparse
import sqlite3

from ...console import Refusal
from ...options import FEED, pick
from ..source import Source
from ..tables import Tables
from .day import PLATFORM_SETTINGS
from .feed import Feed
from .files import COLUMNS, feeds_in, find_feed
from .holds import Holds
from .timetable import Timetable

FILES = tuple(COLUMNS)

__all__ = ["FILES", "PLATFORM_SETTINGS", "Holds", "read", "read_holds", "recognises"]


def recognises(source: Source) -> bool:
    return bool(feeds_in(source))


def _open(
    source: Source, db: sqlite3.Connection, tables: Tables, options: argparse.Namespace, **own: None
) -> Feed:
    if not options.date:
        raise Refusal(f"{source.name} is a GTFS feed. Name the day, as in --date 2027-03-02.")
    if options.column or options.dates:
        raise Refusal(f"--column and --dates are for a CSV file, and {source.name} is a feed.")
    if options.by:
        raise Refusal(f"--by is for a CSV file. --date picks one day of {source.name}.")
    files = find_feed(source, options.encoding, tables)
    return Feed(db, files, tables, options.date, {**pick(options, *FEED), **own})


def read(source: Source, tables: Tables, options: argparse.Namespace) -> None:
    """Here --platforms may also name a file, which takes the place of the feed's table."""
    own = {} if options.platforms in PLATFORM_SETTINGS else {"platforms": None}
    feed = _open(source, tables.db, tables, options, **own)
    feed.report()
    Timetable(feed).add_to(tables, with_sections=not options.sections)
    if options.hold_before or options.hold_after:
        clearance = feed.day.hold_before + feed.day.hold_after
        if options.clearance is not None:
            raise Refusal("for calls, the holds before and after are --clearance. Give only that.")
        tables.set("clearance", clearance)
        tables.assume(f"for calls, the holds before and after make a clearance of {clearance} s")


def read_holds(
    source: Source, db: sqlite3.Connection, tables: Tables, options: argparse.Namespace
) -> Holds:
    """Makes `allocations` and `threads` in the database. `tables` gets only the notes."""
    feed = _open(source, db, tables, options)
    holds = Holds(feed)
    if getattr(options, "time_distance", None):
        holds.make_threads()
    feed.report(holds.extent())
    return holds
