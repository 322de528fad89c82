"""Writes rows as an xlsx workbook, in which a text is never a formula."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import chain, islice
from typing import IO

from .console import Refusal, printable, quoted
from .database import Value
from .formats import ROWS_MEASURED, Rows, text_width
from .optional import need

MOST_ROWS = 1_048_576
MOST_CHARACTERS = 32_767
WIDEST_COLUMN = 50

# A spreadsheet shows these as they are written: 007, 8.50 and longer numbers stay text.
PLAIN_NUMBER = re.compile(r"0|-?[1-9]\d{0,10}", re.ASCII)
NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _content(value: Value) -> Value:
    if value is None or isinstance(value, float):
        return value
    text = NOT_IN_XML.sub(lambda found: printable(found[0]), str(value))
    if len(text) > MOST_CHARACTERS:
        raise Refusal(
            f"a cell of a workbook holds {MOST_CHARACTERS:,} characters, and {quoted(text)} has "
            "more. Write a .csv file."
        )
    return int(text) if PLAIN_NUMBER.fullmatch(text) else text or None


def write_workbook(file: IO[bytes], title: str, names: Sequence[str], rows: Rows) -> int:
    """Returns how many rows there were."""
    openpyxl = need("openpyxl")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(title)
    bold = openpyxl.styles.Font(bold=True)

    def cell_of(value: Value, is_heading: bool) -> object:
        cell = openpyxl.cell.WriteOnlyCell(sheet, _content(value))
        if cell.data_type in ("f", "e"):
            cell.data_type = "s"
        if is_heading:
            cell.font = bold
        return cell

    rows = iter(rows)
    first = [names, *islice(rows, ROWS_MEASURED)]
    for place, cells in enumerate(zip(*first), 1):
        width = max(text_width(str(cell or "")) for cell in cells)
        letter = openpyxl.utils.get_column_letter(place)
        sheet.column_dimensions[letter].width = min(width + 2, WIDEST_COLUMN)
    sheet.freeze_panes = "A2"
    try:
        for count, row in enumerate(chain(first, rows)):
            if count == MOST_ROWS:
                raise Refusal(f"a sheet holds {MOST_ROWS:,} rows, which is too few. Write .csv.")
            sheet.append([cell_of(value, not count) for value in row])
    finally:
        book.save(file)  # also removes openpyxl's scratch file
    return count
