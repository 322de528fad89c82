"""Writes rows as an aligned table, as CSV or as JSON. Each writer returns how many there were."""

from __future__ import annotations

import csv
import io
import json
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import TextIO

from .console import printable
from .database import Value
from .formulas import START, guarded, unguarded
from .sheet import Sheet

ROWS_MEASURED = 10_000
WIDEST_COLUMN = 100  # a longer cell shifts the rest of its own line, and no other

Rows = Iterable[Sequence[Value]]
RowWriter = Callable[[Sequence[object]], None]


def text_width(text: str) -> int:
    """The columns that a terminal gives to the text."""
    if text.isascii():
        return len(text)
    spacing = (char for char in text if not unicodedata.combining(char))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in spacing)


def _cells(row: Sequence[Value]) -> list[str]:
    return ["" if value is None else printable(str(value)) for value in row]


def _aligned(cells: Sequence[str], widths: Mapping[int, int]) -> str:
    padded = (cells[at] + " " * (width - text_width(cells[at])) for at, width in widths.items())
    return "  ".join(padded).rstrip() + "\n"


def write_table(file: TextIO, names: Sequence[str], rows: Rows, is_raw: bool) -> int:
    """The first rows set the widths. If they are all, the columns that are empty are left out."""
    rows = iter(rows)
    first = [_cells(row) for row in islice(rows, ROWS_MEASURED + 1)]
    if not first:
        return 0
    widths = {
        at: min(max(len(name), *(text_width(row[at]) for row in first)), WIDEST_COLUMN)
        for at, name in enumerate(names)
        if len(first) > ROWS_MEASURED or any(row[at] for row in first)
    }
    rule = ["-" * widths.get(at, 0) for at in range(len(names))]
    file.writelines(_aligned(cells, widths) for cells in (names, rule, *first))
    layout = "  ".join(f"%-{width}s" for width in widths.values())
    count = len(first)
    for count, row in enumerate(rows, len(first) + 1):  # noqa: B007
        line = layout % tuple(["" if value is None else value for value in row])
        is_plain = line.isascii() and line.isprintable()
        file.write(line.rstrip() + "\n" if is_plain else _aligned(_cells(row), widths))
    return count


class _Lines:
    """Makes csv's writerow return its line, without the end.

    Before Python 3.13, csv quotes only those line breaks that end its own lines."""

    @staticmethod
    def write(line: str) -> str:
        return line[:-2]


def row_writer(file: TextIO, separator: str, line_end: str, is_raw: bool) -> RowWriter:
    as_line = csv.writer(_Lines, delimiter=separator, lineterminator="\r\n").writerow
    may_hold_formula = re.compile(f'[{separator}]"?{START}').search
    is_terminal = file.isatty()

    def write_row(row: Sequence[object]) -> None:
        if is_terminal:
            row = [printable(cell) if isinstance(cell, str) else cell for cell in row]
        line = as_line(row)
        if not is_raw and may_hold_formula(separator + line):
            line = as_line([guarded(cell) if isinstance(cell, str) else cell for cell in row])
        file.write(line + line_end)

    return write_row


def sheet_writer(file: TextIO, sheet: Sheet, added: list[str], is_raw: bool) -> RowWriter:
    """Begins a file in the form of the sheet, with more columns."""
    separator, titles = sheet.header.separator, sheet.header.titles
    if not is_raw:
        cell = rf'(?:^|(?<=[{separator}\r\n]))("?)([^{separator}"\r\n]+)'
        titles = re.sub(cell, lambda found: found[1] + guarded(unguarded(found[2])), titles)
    if file.isatty():
        titles = "".join(printable(line) + "\n" for line in titles.splitlines())
    file.write(sheet.encoding.mark + titles)
    write_row = row_writer(file, separator, sheet.header.line_end, is_raw)
    write_row(sheet.header.cells + added)
    return write_row


def write_csv(
    file: TextIO, names: Sequence[str], rows: Rows, is_raw: bool, separator: str = ","
) -> int:
    write_row = row_writer(file, separator, "\n", is_raw)
    write_row(names)
    return sum(1 for _ in map(write_row, rows))


def as_csv(names: Sequence[str], rows: Rows) -> bytes:
    """For the one reader of cells, which takes every table as CSV."""
    text = io.StringIO(newline="")
    write_csv(text, names, rows, is_raw=True)
    return text.getvalue().encode()


def _as_json(item: object) -> str:
    """Letters stay as they are, and all that is not printable is escaped."""
    text = json.dumps(item, ensure_ascii=False)
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else json.dumps(char)[1:-1] for char in text)


def write_json(file: TextIO, names: Sequence[str], rows: Rows, is_raw: bool) -> int:
    """An array, with an object on each line."""
    count = 0
    for count, row in enumerate(rows, 1):
        item = dict(zip(names, row))
        if "trains" in item and "clique" in item:
            item["trains"] = json.loads(str(item["trains"]))
        file.write(("[\n" if count == 1 else ",\n") + _as_json(item))
    file.write("\n]\n" if count else "[]\n")
    return count


WRITERS: dict[str, Callable[[TextIO, Sequence[str], Rows, bool], int]] = {
    "table": write_table,
    "csv": write_csv,
    "tsv": partial(write_csv, separator="\t"),
    "json": write_json,
}
