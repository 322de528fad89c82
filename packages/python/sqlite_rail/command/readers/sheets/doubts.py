"""What may hide conflicts in a table of rows that has no fault."""

from __future__ import annotations

import argparse
import re
from collections import defaultdict

from ...._names import plain
from ...columns import CALL_TABLE, fields, meaning
from ...console import quoted
from .cells import Cells
from .row_days import Calendar
from .skipped_stops import skipping_runs

TIME = re.compile(r"\d\d?[:.h][0-5]\d(?!\d)")
PLATFORM = re.compile(r"([^\W\d]*)\W*0*(\d+)(?:\.0)?( ?[A-Ha-h](?: ?- ?[A-H])?)?")


def _unread_columns(cells: Cells) -> dict[str, list[str]]:
    """Those that are taken for nothing, by their headings, with their first values."""
    table = cells.table
    taken = {table.place(name) for name in fields(table.kind)}
    return {
        heading.strip(): list(filter(None, column))
        for place, (heading, *column) in enumerate(zip(table.sheet.header.cells, *table.first_rows))
        if place not in taken and plain(heading) and not meaning(heading) and any(column)
    }


def _of_one_time(cells: Cells, options: argparse.Namespace, has_platforms: bool) -> None:
    table, is_of_calls = cells.table, cells.table.kind == CALL_TABLE
    unread = {} if options.column else _unread_columns(cells)
    if heading := next((at for at, values in unread.items() if all(map(TIME.match, values))), None):
        lacking = "arrival" if table.place("arrival") is None else "departure"
        field = lacking if is_of_calls else "end_time"
        cells.warn(
            f"the column {quoted(heading)} has times, and is not read. If it has the {field}, add "
            f"--column {quoted(f'{field}={heading}')}"
        )
    gaps = (getattr(options, name, None) for name in ("clearance", "margin", "closed"))
    if has_platforms and options.command != "import" and not any(gaps):
        cells.warn(
            "with one time, a train holds its platform for no time at all. Say for how long, as in "
            f"{'--clearance' if is_of_calls else '--margin'} 0:02"
        )


def _of_spellings(cells: Cells, platform: str) -> None:
    """Gl. 1, 01 and 1 A-C beside 1."""
    place = f"trim({cells.column('station') or 'NULL'})"
    names = defaultdict(set)
    for station, name in cells.select(f"DISTINCT {place}, trim({platform})", cells.has_time):
        names[station].add(name)
    for station, own in names.items():
        for name in sorted(own):
            match = PLATFORM.fullmatch(name)
            if not match or (match[1] and meaning(match[1]) not in ("platform", "track")):
                continue
            if match[2] != name and match[2] in own:
                where = f" at {quoted(station)}" if station else ""
                cells.warn(
                    f"the platforms {quoted(name)} and {quoted(match[2])}{where} count as two. If "
                    "they are one, spell them alike",
                    cells.among(f"trim({platform})", [name]),
                )
                return


def _of_runs(cells: Cells, journey: str, options: argparse.Namespace) -> None:
    """Rows are taken to be in the order of the journey, which is good enough for a note."""
    if getattr(options, "sections", None) or "sections" in cells.notes.kinds:
        return
    calls = f"group_concat(trim({cells.column('station')}), char(10))"
    journeys = cells.distinct(calls, f"{cells.has_time} GROUP BY {journey}")
    if runs := skipping_runs(stations.split("\n") for stations in journeys):
        a, b = min(runs)
        cells.notes.assume(
            f"a run without a stop, as between {quoted(a)} and {quoted(b)}, does not meet the "
            "trains that stop on the way, unless --sections gives the line"
        )


def _of_no_platforms(cells: Cells, journey: str) -> None:
    way_out = "--column platform=NAME says which column names the platform"
    if not cells.select("1", f"{cells.has_time} GROUP BY {journey} HAVING count(*) > 1 LIMIT 1"):
        cells.warn(f"no train has a platform or a run, so nothing can conflict. {way_out}")
    elif _unread_columns(cells):
        cells.notes.assume(f"stations have room for all trains; {way_out}")


def tell(
    cells: Cells, calendar: Calendar, options: argparse.Namespace, is_own: bool, is_made: bool
) -> None:
    """A table that was made of a grid has no headings for --column to name."""
    table = cells.table
    is_of_calls = table.kind == CALL_TABLE
    if not cells.has(cells.has_time):
        if is_of_calls:
            cells.warn("there is a header, and no row with a time")
        return
    platform = cells.column("platform")
    if not is_of_calls and "resource" in table.columns.inferred:
        platform = cells.column("resource")
    if len(cells.times) == 1:
        _of_one_time(cells, options, bool(platform))
    if platform and (is_of_calls or not table.columns.copied):
        _of_spellings(cells, platform)
    if is_of_calls and options.command == "conflicts":
        journey = calendar.key(cells.train)
        if not (platform or is_made):
            _of_no_platforms(cells, journey)
        if not (is_own or table.columns.is_board):
            _of_runs(cells, journey, options)
