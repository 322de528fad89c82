"""A row for each arrival and each departure, with one column of times, as calls."""

from __future__ import annotations

from ...columns import CALL_TABLE, headed, meaning
from .grid_layout import tag_of
from .row_table import RowTable


def _event_place(table: RowTable) -> int | None:
    """Of a column that says arr in some rows and dep in the others."""
    cells = table.sheet.header.cells
    if table.kind != CALL_TABLE or table.time_places[1:] or meaning(cells[table.time_places[0]]):
        return None
    for place, column in enumerate(zip(*table.first_rows)):
        tags = {tag_of(cell) for cell in column if cell}
        is_free = table.names[place] == cells[place] and not meaning(cells[place])
        if is_free and {"arrival", "departure"} <= tags <= {"arrival", "departure", "pass"}:
            return place
    return None


def read_table(table: RowTable) -> tuple[list[list[str]], list[int]] | None:
    """The header and a row for each call, and the line of each row."""
    event = _event_place(table)
    if event is None:
        return None
    time, header = table.time_places[0], list(table.sheet.header.cells)
    own = (table.place(name) for name in ("train", "station", "platform"))
    keys = [at for at in own if at is not None] + headed(header, "date") + headed(header, "days")
    header[event], header[time] = "arrival", "departure"
    calls, lines = [header], [table.sheet.header_line]
    standing: dict[tuple[str, ...], list[str]] = {}
    for line, row in table.sheet.rows():
        key = tuple(row[at].strip() for at in keys)
        is_arrival = tag_of(row[event].strip()) == "arrival"
        if not is_arrival and key in standing:
            standing.pop(key)[time] = row[time]
            continue
        row[event], row[time] = (row[time], "") if is_arrival else ("", row[time])
        if is_arrival and table.place("train") is not None:
            standing[key] = row
        calls.append(row)
        lines.append(line)
    return calls, lines
