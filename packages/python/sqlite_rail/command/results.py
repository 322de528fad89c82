"""Writes a table of results in the format that the output's name asks for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from . import store
from .endings import DATABASES, ending_of, is_binary
from .files import Output
from .formats import WRITERS, Rows, RowWriter, sheet_writer
from .sheet import Sheet
from .workbook_writer import write_workbook


def write_rows(
    output: Output, title: str, names: Sequence[str], rows: Rows, form: str | None = None
) -> int:
    """`title` names the table in a workbook or a database. Returns how many rows there were."""
    ending = ending_of(output.path)
    if ending in DATABASES:
        return store.write_table(output, title, names, rows)
    if ending == "xlsx":
        with output.binary() as binary:
            return write_workbook(binary, title, names, rows)
    with output.text() as file:
        write = WRITERS[form or (ending if ending in WRITERS else "table")]
        return write(file, names, rows, output.is_raw)


@contextmanager
def rewritten(output: Output, title: str, sheet: Sheet, added: list[str]) -> Iterator[RowWriter]:
    """Takes the rows of a sheet with more columns. As CSV, it keeps the sheet's form."""
    ending = ending_of(output.path)
    changes_separator = ending == "tsv" and sheet.header.separator != "\t"
    if not (is_binary(output.path) or ending == "json" or changes_separator):
        with output.text(sheet.encoding.codec) as file:
            yield sheet_writer(file, sheet, added, output.is_raw)
        return
    rows: list[Sequence[Any]] = []
    yield lambda row: rows.append(list(row))
    names = _distinct(sheet.header.cells + added)
    write_rows(output, title, names, (row for row in rows if any(row)))


def _distinct(headings: Sequence[str]) -> list[str]:
    """A sheet's headings may be empty or doubled, and the names in JSON and SQL may not."""
    names: dict[str, str] = {}
    for place, heading in enumerate(headings, 1):
        name = heading.strip() or f"column {place}"
        while name.lower() in names:
            name += f" {place}"
        names[name.lower()] = name
    return list(names.values())
