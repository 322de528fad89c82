"""One day of a GTFS feed, as the views of sql/gtfs.sql."""

from __future__ import annotations

import io
import posixpath
import sqlite3
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from .. import run_script
from .console import Refusal, console, counted, listed, quoted
from .database import Arguments, Value, explain, load_sheet, option_for
from .sheet import Sheet, row_writer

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
}
DAY = 86400


class Feed:
    """The files of a feed, which may lie in a folder of the zip or folder that holds it."""

    def __init__(self, name: str, paths: Sequence[str], read: Callable[[str], bytes]) -> None:
        self.name = name
        self._read = read
        paths = [path for path in paths if "__MACOSX" not in path.split("/")]
        split = [(*posixpath.split(path), path) for path in sorted(paths)]
        folders = sorted({folder for folder, file, _ in split if file.lower() == "stop_times.txt"})
        if not folders:
            raise Refusal(
                f"{name} has no stop_times.txt, so it is not a GTFS feed. If it is a workbook, or "
                "holds a table, save that as CSV."
            )
        if len(folders) > 1 and folders[0]:
            raise Refusal(f"{name} holds several feeds. Unpack it, and name one:", *listed(folders))
        self._paths = {file.lower(): path for folder, file, path in split if folder == folders[0]}

    def load(
        self, db: sqlite3.Connection, day: date, settings: Arguments, codec: str | None
    ) -> None:
        loaded = {table for table in COLUMNS if self.load_file(db, table, codec)}
        for table in NEEDED_FILES:
            if table not in loaded:
                raise Refusal(f"{self.name} has no {table}.txt, or an empty one. A feed needs it.")
        if not loaded & {"calendar", "calendar_dates"}:
            raise Refusal(f"{self.name} has neither calendar.txt nor calendar_dates.txt.")
        console.begin(f"working out {day}")
        run_script(db, "gtfs")
        for name, value in settings.items():
            _set(db, name, value)
        db.execute(
            "UPDATE gtfs_settings SET service_date = ?, previous_day_length = ?",
            (day.isoformat(), _day_before(db, day)),
        )

    def load_file(self, db: sqlite3.Connection, table: str, codec: str | None) -> bool:
        def lacks(cells: Sequence[str]) -> list[str]:
            names = [_plain(cell) for cell in cells]
            missing = [column for column in COLUMNS.get(table, ()) if column not in names]
            return missing if any(names) else ["any name"]

        path = self._paths.get(f"{table}.txt")
        if path is None:
            self._refuse_misnamed(table)
            return False
        data = self._read(path)
        if not data.strip(b" \t\r\n\0\xef\xbb\xbf\xff\xfe"):
            return False
        sheet = Sheet(f"{table}.txt", data, lacks, codec)
        names = {at: _plain(cell) for at, cell in enumerate(sheet.header.cells) if _plain(cell)}
        for column in lacks(sheet.header.cells):
            header = ", ".join(names.values())
            raise Refusal(f"{table}.txt has no column {column}. Its header is: {header}")
        for name in names.values():
            if list(names.values()).count(name) > 1:
                raise Refusal(f"{table}.txt has the column {name} twice. Remove one.")
        load_sheet(db, table, sheet, names)
        return True

    def _refuse_misnamed(self, table: str) -> None:
        """A spreadsheet saves an edited file as .csv, and an optional one would not be missed."""
        for file in (f"{table}.csv", f"{table}.txt.csv", f"{table}.txt.txt", f"{table}.xlsx"):
            if file in self._paths and table != "agency":
                raise Refusal(
                    f"{self.name} has {file} and no {table}.txt. Save it as CSV under that name, "
                    "or remove it."
                )


def _set(db: sqlite3.Connection, setting: str, value: Value) -> None:
    """Cheap while there is no date, and one at a time, so that an error can name its option."""
    try:
        if value is not None:
            db.execute(f"UPDATE gtfs_settings SET {setting} = ?", (value,))
    except sqlite3.DatabaseError as error:
        raise Refusal(f"{option_for(setting)}: {explain(db, error)}") from error


def _plain(name: str) -> str:
    return "_".join(name.strip('\ufeff" \t').lower().replace("-", " ").split())


def _day_before(db: sqlite3.Connection, day: date) -> int:
    """Its length. A GTFS day is counted from twelve hours before its noon."""
    try:
        row = db.execute("SELECT trim(agency_timezone) FROM agency WHERE agency_timezone <> ''")
        (name,) = row.fetchone() or ("UTC",)
    except sqlite3.OperationalError:
        return DAY
    try:
        zone = ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        if name != "UTC":
            console.warn(
                f"time zone {quoted(name)} is unknown, so a change of clocks may be missed."
            )
        return DAY
    noon = datetime.combine(day, time(12), zone)
    return round(noon.timestamp() - (noon - timedelta(days=1)).timestamp())


def report_day(db: sqlite3.Connection, day: date) -> bool:
    """Says what runs, and what was assumed or left out. Returns whether nothing was left out."""
    problems: dict[int, list[str]] = {0: [], 1: []}
    for left_out, file, line, field, value, problem, count in db.execute(
        "SELECT left_out, file, min(row), field, value, problem, count(*) FROM gtfs_problems"
        " GROUP BY left_out, file, field, problem ORDER BY file, min(row)"
    ):
        place = ", ".join(filter(None, [file, line and f"line {line}", field]))
        place += "" if value is None else f" {quoted(str(value))}"
        place += f" and {count - 1:,} more" if count > 1 else ""
        problems[left_out].append(f"{place}: {problem}.")
    if not db.execute("SELECT 1 FROM gtfs_calls LIMIT 1").fetchone():
        raise Refusal(f"no train is left to look at on {day}:", *listed(problems[1]))
    trips, trains, calls, before, after = db.execute(
        "SELECT sum(trips_used), sum(trains), sum(calls), rail_time(hold_before),"
        " rail_time(hold_after) FROM gtfs_settings LEFT JOIN gtfs_summary"
    ).fetchone()
    console.say(
        f"on {day}, {counted(trips or 0, 'trip')} run as {counted(trains or 0, 'train')}, with "
        f"{counted(calls or 0, 'call')}. A call holds its platform from {before} s before it "
        f"arrives until {after} s after it leaves."
    )
    (earlier,) = db.execute(
        "SELECT count(DISTINCT train) FROM gtfs_calls WHERE service_date < ?", (day.isoformat(),)
    ).fetchone()
    if earlier:
        console.say(f"still running from earlier days: {counted(earlier, 'train')}.")
    if problems[0]:
        console.say("assumed:", *listed(problems[0]))
    if problems[1]:
        console.warn("left out, so that conflicts may be missing:", *listed(problems[1]))
    return not problems[1]


def calls_as_csv(db: sqlite3.Connection, share_groups: Mapping[tuple[str, int], str]) -> bytes:
    """The day's holds with their trips and stops: a timetable that can be repaired."""
    rows = db.execute("SELECT * FROM gtfs_calls ORDER BY train, call")
    text = io.StringIO(newline="")
    write_row = row_writer(text, ",", "\n", is_raw=True)
    names = [column[0] for column in rows.description]
    write_row(names)
    for row in rows:
        call = dict(zip(names, row))
        call["share_group"] = share_groups.get((call["train"], call["call"]), call["share_group"])
        write_row(list(call.values()))
    return text.getvalue().encode()
