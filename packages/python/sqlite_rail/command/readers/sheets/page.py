"""The cells of a CSV file, or of one sheet of a workbook, before anything is known about them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...console import quoted
from ...formats import as_csv

# What a spreadsheet shows for a formula that failed, and what stands for one without a result.
NO_RESULT = "#NO RESULT!"
ERRORS = (NO_RESULT, "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!")


class Merge(NamedTuple):
    rows: range
    columns: range


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def as_lines(rows: Sequence[Sequence[str]]) -> bytes:
    """CSV without line breaks in the cells, so that row n is line n."""
    first, *others = ([" ".join(cell.splitlines()) for cell in row] for row in rows)
    return as_csv(first, others)


@dataclass
class Page:
    """Its rows are equally long. Rows and columns count from 0."""

    title: str | None  # of a workbook's sheet
    rows: list[list[str]]
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    lines: Sequence[int] = ()  # where the rows of a CSV file begin

    def place(self, row: int, column: int | None = None) -> str:
        if self.title is None:
            within = "" if column is None else f", column {column_letters(column)}"
            return f"line {self.lines[row]}{within}"
        within = "row " if column is None else f"cell {column_letters(column)}"
        return f"sheet {quoted(self.title)}, {within}{row + 1}"

    def unmerged(self, spreads: Callable[[Merge, str], bool]) -> list[list[str]]:
        """The rows, with the value of some merged cells in each of their parts."""
        rows = [list(row) for row in self.rows]
        for merge in self.merges:
            value = self.rows[merge.rows[0]][merge.columns[0]]
            for row in merge.rows if value and spreads(merge, value) else ():
                for column in merge.columns:
                    rows[row][column] = value
        return rows
