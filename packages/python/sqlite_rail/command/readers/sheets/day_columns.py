"""A column for each day of the week, with a mark where the train runs, as one column of days."""

from __future__ import annotations

from ...columns import headed
from .operating_days import read_days
from .row_table import RowTable

MARKS = ("x", "1", "y", "yes", "true", "j", "ja", "oui", "si", "\u2713", "\u2022")
BLANKS = ("", "-", ".", "0", "n", "no", "false", "nein", "non")


def _places(table: RowTable) -> range | None:
    cells = [cell.strip() for cell in table.sheet.header.cells]
    for first in range(0 if headed(cells, "days") else len(cells) - 6):
        names = cells[first : first + 7]
        days = read_days(names) if names[0][:1].upper() in ("M", "L") else {}
        if [days.get(name) for name in names] == [frozenset([day]) for day in range(7)]:
            return range(first, first + 7)
    return None


def read_table(table: RowTable) -> tuple[list[list[str]], list[int]] | None:
    """The header and the rows with a column days added, and the line of each row."""
    if not (places := _places(table)) or (table.is_plain_holds and not table.options.date):
        return None
    rows, lines = [[*table.sheet.header.cells, "days"]], [table.sheet.header_line]
    for line, row in table.sheet.rows():
        marks = [row[place].strip().lower() for place in places]
        if not set(marks) <= {*MARKS, *BLANKS}:
            return None
        mask = "".join(str(int(mark in MARKS)) for mark in marks)
        rows.append([*row, mask if any(marks) else ""])
        lines.append(line)
    return rows, lines
