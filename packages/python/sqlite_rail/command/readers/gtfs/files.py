"""Finds a feed in a zip file or a folder, and loads each of its files as a table."""

from __future__ import annotations

import posixpath
import re
import sqlite3
from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing

from ...console import Refusal, console, listed
from ...database import open_database
from ...sheet import Sheet
from ..source import Source
from ..tables import Tables
from .modes import Mode, mode_of

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
NEEDED_FILES = ("stops", "routes", "trips", "stop_times")
COLUMNS = {
    "stops": ("stop_id",),
    "routes": ("route_id", "route_type"),
    "trips": ("trip_id", "route_id", "service_id"),
    "stop_times": ("trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"),
    "agency": (),
    "frequencies": ("trip_id", "start_time", "end_time", "headway_secs"),
    "calendar": ("service_id", *WEEKDAYS, "start_date", "end_date"),
    "calendar_dates": ("service_id", "date", "exception_type"),
    "transfers": (),
}
KNOWN_STARTS = ("agency_", "from_", "transfer_")  # tell the header of a file that needs no column
DECIMALS = ("stop_lat", "stop_lon", "shape_dist_traveled")
ENDINGS = (".txt", ".csv", ".txt.csv", ".txt.txt", ".csv.txt")
ONLY_BLANKS = re.compile(rb"[ \t\r\n\0\xef\xbb\xbf\xff\xfe]*")


class Files:
    """Row n of a table is the nth row below its file's header, as after the shell's `.import`."""

    def __init__(self, name: str, members: dict[str, Source], encoding: str | None) -> None:
        self.name = name
        self.counts_rows = False  # places name the row of the table, and not the line of the file
        self._members = members  # by their names in lower case
        self._encoding = encoding
        self._sheets: dict[str, Sheet] = {}

    @property
    def loaded(self) -> list[str]:
        return list(self._sheets)

    def _names_of(self, table: str) -> list[str]:
        return [table + ending for ending in ENDINGS if table + ending in self._members]

    def place(self, table: str, row: int | None) -> str:
        (file, *_) = self._names_of(table)
        if not row:
            return file
        if self.counts_rows:
            return f"{file}, row {row}"
        return f"{file}, line {self._sheets[table].row_lines[row - 1]}"

    def best_mode(self) -> Mode:
        """Of all the feed's routes."""
        with closing(open_database(threads=1)) as db:
            types = self._load_file(db, "routes") and db.execute("SELECT route_type FROM routes")
            return min((mode_of(text) for (text,) in types or ()), default=Mode.OTHER)

    def load(self, db: sqlite3.Connection, notes: Tables) -> None:
        for table in COLUMNS:
            names = self._names_of(table)
            if not names and f"{table}.xlsx" in self._members:
                raise Refusal(f"{self.name} has {table}.xlsx. Save it as CSV, named {table}.txt.")
            if names and names[0] != f"{table}.txt":
                notes.assume("the file is read although its name does not end in .txt", names[0])
            for name in names[1:]:
                notes.assume("the file is not read, since the feed has one that ends in .txt", name)
            if not self._load_file(db, table) and table in NEEDED_FILES:
                raise Refusal(f"{self.name} has no {table}.txt, or an empty one. A feed needs it.")
        if not {"calendar", "calendar_dates"} & set(self._sheets):
            raise Refusal(f"{self.name} has neither calendar.txt nor calendar_dates.txt.")

    def _load_file(self, db: sqlite3.Connection, table: str) -> bool:
        def lacks(cells: Sequence[str]) -> list[str]:
            names = [_plain(cell) for cell in cells]
            missing = [column for column in COLUMNS[table] if column not in names]
            if not COLUMNS[table] and not any(name.startswith(KNOWN_STARTS) for name in names):
                return ["that GTFS knows"]
            return missing

        files = self._names_of(table)
        if not files or ONLY_BLANKS.fullmatch(data := self._members[files[0]].read()):
            return False
        sheet = Sheet(files[0], data, lacks, self._encoding)
        names = {at: _plain(cell) for at, cell in enumerate(sheet.header.cells) if _plain(cell)}
        for column in lacks(sheet.header.cells):
            header = ", ".join(names.values())
            raise Refusal(f"{sheet.name} has no column {column}. Its header is: {header}")
        for name in names.values():
            if list(names.values()).count(name) > 1:
                raise Refusal(f"{sheet.name} has the column {name} twice. Remove one.")
        _store(db, table, sheet, names, data.isascii())
        self._sheets[table] = sheet
        return True


def _store(
    db: sqlite3.Connection, table: str, sheet: Sheet, names: dict[int, str], is_ascii: bool
) -> None:
    """Stores the columns at these places, without no-break spaces, which SQL's trim() leaves."""
    console.begin(f"reading {sheet.name}")
    sheet.load(db, table, names, "{0}" if is_ascii else "replace({0}, char(160), ' ')")
    # A spreadsheet that avoids the comma as a separator may be using it for decimals.
    for column in DECIMALS:
        if column in names.values() and sheet.header.separator != ",":
            db.execute(f"UPDATE {table} SET {column} = replace({column}, ',', '.')")
    sheet.report()


def _plain(name: str) -> str:
    return "_".join(name.strip('\ufeff" \t').lower().replace("-", " ").split())


def feeds_in(source: Source, encoding: str | None = None) -> list[Files]:
    """The one at the top, or else those in folders, or else those in zip files within."""
    folders: dict[str, dict[str, Source]] = defaultdict(dict)
    for path, member in sorted(source.members.items()):
        folder, file = posixpath.split(path)
        folders[folder][file.lower()] = member
    feeds = {
        folder: Files(posixpath.join(source.name, folder).rstrip("/"), members, encoding)
        for folder, members in folders.items()
        if any(f"stop_times{ending}" in members for ending in ENDINGS)
    }
    if feeds:
        return [feeds[""]] if "" in feeds else list(feeds.values())
    zips = [member for path, member in source.members.items() if path.lower().endswith(".zip")]
    return [feed for member in zips for feed in feeds_in(member, encoding)]


def find_feed(source: Source, encoding: str | None, notes: Tables) -> Files:
    """Agencies pack a feed for each mode. The railway's is meant, or else the metro's."""
    feeds = feeds_in(source, encoding)
    if not feeds:
        lack = (
            "has no stop_times.txt" if source.members or source.is_folder else "is not a zip file"
        )
        raise Refusal(
            f"{source.name} {lack}, so it is not a GTFS feed. Name the feed's zip, or the folder "
            "with its files."
        )
    if len(feeds) == 1:
        return feeds[0]
    modes = {feed: feed.best_mode() for feed in feeds}
    best = min(modes.values())
    chosen = [feed for feed in feeds if modes[feed] == best]
    if len(chosen) > 1:
        names = listed([f"{feed.name}/{feed.place('stop_times', None)}" for feed in chosen])
        raise Refusal(
            f"{source.name} holds several feeds. Name the folder or zip file of one, "
            "after unpacking if need be:",
            *names,
        )
    for feed in feeds:
        if modes[feed] != best:
            reason = f"only {chosen[0].name} is read, since this feed has no {best.word} routes"
            notes.assume(reason, feed.name)
    return chosen[0]
