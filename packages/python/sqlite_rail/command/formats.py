"""Writes rows as an aligned table, as CSV or as JSON. Each writer returns how many there were."""

from __future__ import annotations

import json
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TextIO

from .console import printable
from .database import Value
from .sheet import row_writer

Rows = Iterable[Sequence[Value]]


def _width(text: str) -> int:
    """The columns that a terminal gives to the text."""
    if text.isascii():
        return len(text)
    spacing = (char for char in text if not unicodedata.combining(char))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in spacing)


def write_table(file: TextIO, names: Sequence[str], rows: Rows) -> int:
    """Leaves out the columns that are empty throughout, and writes nothing if there is no row."""
    cells = [["" if value is None else printable(str(value)) for value in row] for row in rows]
    if not cells:
        return 0
    shown = [at for at in range(len(names)) if any(row[at] for row in cells)]
    widths = {at: max(len(names[at]), max(_width(row[at]) for row in cells)) for at in shown}
    rule = ["-" * widths.get(at, 0) for at in range(len(names))]
    for row in (names, rule, *cells):
        line = "  ".join(row[at] + " " * (widths[at] - _width(row[at])) for at in shown)
        file.write(line.rstrip() + "\n")
    return len(cells)


def write_csv(file: TextIO, names: Sequence[str], rows: Rows) -> int:
    write_row = row_writer(file, ",", "\n")
    write_row(names)
    return sum(1 for _ in map(write_row, rows))


def write_json(file: TextIO, names: Sequence[str], rows: Rows) -> int:
    """An array, with an object on each line."""
    count = 0
    for count, row in enumerate(rows, 1):
        item = dict(zip(names, row))
        if "trains" in item:
            item["trains"] = json.loads(str(item["trains"]))
        file.write(("[\n" if count == 1 else ",\n") + json.dumps(item, ensure_ascii=False))
    file.write("\n]\n" if count else "[]\n")
    return count


WRITERS = {"table": write_table, "csv": write_csv, "json": write_json}
