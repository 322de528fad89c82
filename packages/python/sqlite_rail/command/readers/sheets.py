"""A table of cells, as the table of holds or calls that it stands for."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..._names import plain
from ..columns import CALL_TABLE, HOLD_TABLE, fields, headed, meaning
from ..console import Refusal, console, quoted
from ..options import OTHER_TABLES
from ..sheet import NoTable, Sheet
from ..timetable import MissingColumns, Timetable
from . import grid, time_lists, workbook
from .journeys import Journey, as_table
from .operating_days import as_mask, named_in
from .page import Page, as_lines
from .row_table import RowTable
from .source import Source
from .tables import Tables

LINES_SAMPLED = 200
DATE_NAME = re.compile(r"\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{4}")


def _filled_rows(page: Page) -> list[list[str]]:
    """A cell that is merged downwards holds for each of its rows."""
    return page.unmerged(lambda merge, _: len(merge.columns) == 1)


def _page_of_csv(sheet: Sheet) -> Page:
    """All its cells, since a grid has no one header. Of a file too long for a grid, the start."""
    page, lines = Page(None, []), list[int]()
    for line, cells in sheet.lines():
        if len(cells) * len(lines) > grid.MOST_CELLS:
            break
        page.rows.append(cells)
        lines.append(line)
    page.lines = lines
    return page


def _has_several_trains_to_a_row(table: Timetable) -> bool:
    """As in a grid whose second header reads arr, dep, arr, dep."""
    cells = [
        plain(cell)
        for cell in table.sheet.header.cells
        if meaning(cell) in ("arrival", "departure")
    ]
    return table.columns.is_board and len(set(cells)) < len(cells)


@dataclass
class _Reader:
    source: Source
    tables: Tables
    options: argparse.Namespace
    kinds: Sequence[str]
    misfits: list[tuple[Page, MissingColumns]] = field(default_factory=list)

    def _table(self, name: str, rows: list[list[str]], places: Sequence[str]) -> RowTable:
        def place(line: int) -> str:
            return places[line - 1] if line <= len(places) else f"line {line}"

        return RowTable(name, as_lines(rows), self.options, self.kinds, self.tables, place)

    def _calls(self, journeys: list[Journey]) -> RowTable:
        self.kinds = [CALL_TABLE]
        self.options.time_format = None
        return self._table(self.source.name, *as_table(journeys))

    def _printed(self, pages: list[Page]) -> tuple[RowTable | None, list[Page]]:
        """The calls of the grids or else of a page of lists, and the pages that have them."""
        name, time_format = self.source.name, self.options.time_format
        if self.options.column or CALL_TABLE not in self.kinds:
            return None, []
        readings = list(filter(None, (grid.read_page(page, time_format) for page in pages)))
        if readings:
            journeys = grid.journeys_of(name, readings, self.tables)
            if getattr(self.options, "headway", "") is None and self.options.command != "repair":
                self.tables.assume(
                    "trains may follow each other at once, unless --headway is given"
                )
            return self._calls(journeys), [reading.view.page for reading in readings]
        for page in pages:
            if journeys := time_lists.read_page(name, page, time_format, self.tables):
                if self.options.command != "import":
                    console.warn(f"{name} names no platform and no run, so nothing can conflict.")
                return self._calls(journeys), [page]
        return None, []

    def _no_timetable(self, missing: MissingColumns, page: Page) -> Refusal:
        """Other headings help only if there is a header, and times below it."""
        cells = missing.sheet.header.cells
        below = page.rows[missing.sheet.header_line :][:LINES_SAMPLED]
        has_times = any(re.search(r"\d:\d\d", cell) for row in below for cell in row)
        known = sum(bool(meaning(cell) or meaning(cell, HOLD_TABLE)) for cell in cells)
        words = sum(
            any(map(str.isalpha, cell)) and not re.search(r"\d:\d\d", cell) for cell in cells
        )
        is_header = words >= 3 and words > 0.7 * sum(bool(cell.strip()) for cell in cells)
        if (
            self.options.column
            or CALL_TABLE not in self.kinds
            or known >= 2
            or (is_header and has_times)
        ):
            return missing
        first = next((row for row in page.rows if any(row)), [])
        return Refusal(
            f"{self.source.name} is no timetable that can be read: it has no header with a train, "
            "a place and a time, and is no grid of stations and trains. It begins: "
            f"{', '.join(quoted(cell) for cell in first[:6] if cell)}. The plainest form has the "
            "header train,station,platform,arrival,departure and a row for each call."
        )

    def read_csv(self) -> Timetable:
        data = self.source.read()
        try:
            table = RowTable(self.source.name, data, self.options, self.kinds, self.tables)
        except MissingColumns as missing:
            if CALL_TABLE not in self.kinds:
                raise
            page = _page_of_csv(missing.sheet)
            if calls := self._printed([page])[0]:
                return calls
            raise self._no_timetable(missing, page) from None
        if _has_several_trains_to_a_row(table):
            return self._printed([_page_of_csv(table.sheet)])[0] or table
        return table

    def _table_of(self, page: Page) -> RowTable:
        places = [f"row {row + 1}" for row in range(len(page.rows))]
        return self._table(
            f"{self.source.name}, sheet {quoted(str(page.title))}", _filled_rows(page), places
        )

    def read_workbook(self) -> Timetable:
        pages = workbook.read_pages(self.source, self.options.sheet or [], self.tables)
        further = [page for page in pages if self._take_further_table(page)] if pages[1:] else []
        pages = [page for page in pages if page not in further]
        found = []
        for page in pages:
            try:
                table = self._table_of(page)
                if not (
                    _has_several_trains_to_a_row(table)
                    and grid.read_page(page, self.options.time_format)
                ):
                    found.append((page, table))
            except MissingColumns as missing:
                self.misfits.append((page, missing))
            except NoTable:
                continue  # such as a page of remarks
        main = [
            (page, table) for page, table in found if table.kind in (HOLD_TABLE, CALL_TABLE)
        ] or found
        chosen, used = (
            (self._joined(main), [page for page, _ in main]) if main else self._printed(pages)
        )
        if not chosen:
            if not self.misfits:
                raise Refusal(f"{self.source.name} has no sheet with a timetable.")
            page, closest = min(self.misfits, key=lambda misfit: misfit[1].distance)
            raise self._no_timetable(closest, page)
        for page in pages:
            self._note_sheet(page, page in used)
        return chosen

    def _note_sheet(self, page: Page, is_used: bool) -> None:
        place = f"sheet {quoted(str(page.title))}"
        times = sum(
            bool(re.fullmatch(r"\d\d?[:.][0-5]\d(:\d\d)?", cell))
            for row in page.rows
            for cell in row
        )
        if is_used and page.hidden_rows:
            text = "a hidden row is read like any other"
            self.tables.assume(text, page.place(page.hidden_rows[0]), len(page.hidden_rows))
        elif not is_used and times >= 4:
            self.tables.leave_out(
                "a sheet with times in another form; --sheet reads it alone", place
            )
        elif not is_used:
            self.tables.assume("a sheet without a timetable is passed over", place)

    def _take_further_table(self, page: Page) -> bool:
        """A sheet that is named after a table, such as sections, is that table."""
        kind = plain(str(page.title))
        if kind not in OTHER_TABLES or CALL_TABLE not in self.kinds:
            return False
        name = f"{self.source.name}, sheet {quoted(str(page.title))}"
        try:
            table = Timetable(
                name, as_lines(_filled_rows(page)), (), None, self.options.dates, False, [kind]
            )
        except (MissingColumns, NoTable):
            return False
        named = {
            place: field for field in fields(kind) if (place := table.place(field)) is not None
        }
        rows = (
            [table.time_text(cells[place]) for place in named] for _, cells in table.sheet.rows()
        )
        self.tables.add(kind, list(named.values()), filter(any, rows))
        self.tables.assume(
            f"a sheet is read as the table {kind}", f"sheet {quoted(str(page.title))}"
        )
        return True

    def _joined(self, found: list[tuple[Page, RowTable]]) -> RowTable:
        """Sheets with one header are one table, unless they may be versions of one plan."""
        first = found[0][1]
        if len(found) == 1:
            return first
        header = _trimmed(first.sheet.header.cells)
        added, values = _told_by_names([str(page.title) for page, _ in found], header)
        is_alike = all(_trimmed(table.sheet.header.cells) == header for _, table in found)
        if not (
            is_alike
            and (
                self.options.sheet or added != "sheet" or _are_apart([table for _, table in found])
            )
        ):
            titles = ", ".join(quoted(str(page.title)) for page, _ in found)
            more = ", or several to take them together" if is_alike else ""
            raise Refusal(
                f"{self.source.name} has a table on each of {titles}. Name one with --sheet{more}."
            )
        rows, places = [[*header, added]], [""]
        for (page, table), value in zip(found, values):
            for line, cells in table.sheet.rows():
                if any(cells):
                    rows.append([*cells[: len(header)], value])
                    places.append(page.place(line - 1))
        self.tables.assume(
            f"{len(found)} sheets are one table, with their names as the column {added}"
        )
        return self._table(self.source.name, rows, places)


def _trimmed(cells: Sequence[str]) -> list[str]:
    last = max(place for place, cell in enumerate(cells) if cell.strip())
    return [cell.strip() for cell in cells[: last + 1]]


def _told_by_names(titles: list[str], header: list[str]) -> tuple[str, list[str]]:
    """The column that the names of the sheets stand for, and its value for each."""
    days = [named_in(title) for title in titles]
    if all(days) and not headed(header, "days"):
        return "days", [as_mask(own) for own in days if own]
    is_dated = all(map(DATE_NAME.fullmatch, titles)) and not headed(header, "date")
    return "date" if is_dated else "sheet", titles


def _are_apart(tables: list[RowTable]) -> bool:
    """Whether no train is at one place in two of them. Boards may be of different stations."""
    seen: set[tuple[str, ...]] = set()
    for table in tables:
        dates = headed(table.names, "date")[:1]
        places = [table.place(name) for name in ("train", "station", "resource")] + [*dates]
        if (
            table.columns.is_board
            or table.kind == HOLD_TABLE
            and table.columns.inferred.keys() & {"resource"}
            and not table.columns.copied
        ):
            return False
        own = {
            tuple(cells[at] for at in places if at is not None)
            for _, cells in table.sheet.rows()
            if any(cells)
        }
        if own & seen:
            return False
        seen |= own
    return True


def read(
    source: Source, tables: Tables, options: argparse.Namespace, kinds: Sequence[str]
) -> Timetable:
    """It is of the one of `kinds` that fits best, the first if several do. Notes go to `tables`."""
    reader = _Reader(source, tables, options, kinds)
    if workbook.recognises(source):
        return reader.read_workbook()
    workbook.refuse_other_kinds(source)
    if source.members or source.is_folder:
        raise Refusal(
            f"{source.name} has no stop_times.txt, so it is not a GTFS feed. If it holds a table, "
            "unpack it and name that file."
        )
    return reader.read_csv()
