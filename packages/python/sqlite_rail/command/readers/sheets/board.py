"""The trains of one station, as on a departure board: it names no station, and often no train."""

from __future__ import annotations

import re
from collections import Counter

from ...._names import plain
from ...columns import CALL_TABLE, fields, meaning
from ...console import Refusal, quoted
from .cells import Cells
from .journeys import RENAMED, distinct_names
from .row_days import Calendar

STATION = "station"
FEW_ROWS = 20
TRAIN_NUMBER = re.compile(r"\d{3}|\d[A-Z]\d\d")  # and not the name of a line


def complete(cells: Cells, calendar: Calendar) -> None:
    table, notes, train = cells.table, cells.notes, cells.column("train")
    notes.assume("no column names a station, so all rows are of one")
    if train:
        _name_trains(cells, train, calendar.key(f"trim({train})"))
    else:
        notes.assume("each row is a train; --column train=NAME says which column names it")
        table.make_column(cells.db, "train", f"iif({cells.has_time}, 'row ' || _rowid_, '')")
    if table.kind == CALL_TABLE:
        table.make_column(cells.db, "station", f"iif({cells.has_time}, '{STATION}', '')")


def _name_trains(cells: Cells, train: str, key: str) -> None:
    """A board often has the line, such as S1, and two trains of one name would never meet."""
    has_name = f"trim({train}) <> '' AND {cells.has_time}"
    times = ", ".join(f"trim({time})" for time in cells.times)
    rows = cells.select(f"_rowid_, {key}, trim({train}), {times}", has_name)
    counts = Counter((row[1], at) for row in rows for at, time in enumerate(row[3:]) if time)
    repeated = {key for (key, _), count in counts.items() if count > 1}
    again = [row for row in rows if row[1] in repeated]
    if len(again) * 2 > len(rows):
        _refuse_unknown_stations(cells, key, has_name, len(rows))
    table = cells.table
    numbered = [row for row in again if TRAIN_NUMBER.search(row[2])]
    if len(numbered) * 2 > len(rows) and table.kind == CALL_TABLE:
        raise Refusal(
            f"{table.sheet.name} has no column station, though train {quoted(numbered[0][2])} has "
            "several rows. Add one, even if all rows are of one station."
        )
    # A train of a table of holds may well have one for each of several tracks.
    time = meaning(table.sheet.header.cells[table.time_places[0]])
    if again and (table.kind == CALL_TABLE or time in ("arrival", "departure")):
        names = distinct_names(
            [f"{row[2]} {row[3] or row[-1]}" for row in again], [""] * len(again)
        )
        cells.set(train, [(name, row[0]) for name, row in zip(names, again)])
        cells.notes.assume(RENAMED, cells.place(again[0][0]), len(again))


def _refuse_unknown_stations(cells: Cells, key: str, condition: str, count: int) -> None:
    """If trains recur, and each time with another of a few words, those may be their stations."""
    table = cells.table
    taken = {table.place(name) for name in fields(table.kind)}
    for place, name in enumerate(table.names):
        is_end = meaning(name, "threads") in ("from_station", "to_station")
        if place not in taken and plain(name) and not is_end:
            column = table.sql_at(place)
            counts = f"count(DISTINCT {key} || ',' || {column}), count(DISTINCT {column})"
            ((pairs, words),) = cells.select(counts, f"{condition} AND {column} GLOB '*[A-Za-z]*'")
            if pairs == count and (words < count or count < FEW_ROWS):
                raise Refusal(
                    f"{table.sheet.name} has no column station, though its trains have several "
                    f"rows. If {quoted(name)} has the stations, add --column "
                    f"{quoted('station=' + name)}. If all rows are of one, add a column station "
                    "with its name."
                )
