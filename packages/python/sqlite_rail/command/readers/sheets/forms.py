"""Tells the forms of a sheet apart: rows under a header, a grid, lists of times, or none."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from ...._names import plain
from ...columns import CALL_TABLE, HOLD_TABLE, is_of_another_kind, meaning
from ...console import Refusal, console, quoted
from ...sheet import Sheet
from ...timetable import MissingColumns
from ..tables import NO_HEADWAY, Tables
from . import day_columns, event_list, grid, time_lists, trip_list
from .journeys import Journey, as_table
from .page import Page, as_lines
from .row_table import RowTable
from .skipped_stops import sections_of

LINES_SAMPLED = 200
LINES_OF_TITLES = 20
MOST_CELLS = 5_000_000
ONLY_FOR_HOLDS = ("closed", "cliques", "only_resource", "delay_step", "delay_cost", "rest", "move")
REWRITINGS = (
    (event_list.read_table, "a train's row of arrival and its row of departure are one call"),
    (day_columns.read_table, "the columns of the seven days make a column days"),
)
CLOCK = re.compile(r"\d:\d\d")


def _page_of(sheet: Sheet, most_lines: int = MOST_CELLS) -> Page:
    """From the top, since a grid has no one header."""
    page, lines = Page(None, []), list[int]()
    for line, cells in islice(sheet.lines(), most_lines):
        page.rows.append(cells)
        lines.append(line)
        if len(cells) * len(lines) > MOST_CELLS:
            break
    page.lines = lines
    return page


def may_be_grid(table: RowTable) -> bool:
    """The second line of a grid, with arr, dep, arr, dep, can pass for the header of a board."""
    cells = table.sheet.header.cells
    times = [plain(cell) for cell in cells if meaning(cell) in ("arrival", "departure")]
    return len(set(times)) < len(times) and bool(table.columns.is_board or table.columns.inferred)


@dataclass
class Forms:
    name: str
    notes: Tables
    options: argparse.Namespace
    kinds: Sequence[str]

    def rows(self, name: str, data: bytes, places: Sequence[str] | None = None) -> RowTable:
        """Calls at platforms are taken as holds for a job that needs those."""
        options = self.options
        table = RowTable(name, data, options, self.kinds, self.notes, places)
        for read, note in () if options.column else REWRITINGS:
            if found := read(table):
                self.notes.assume(note)
                own = [places[line - 1] if places else f"line {line}" for line in found[1]]
                return self._made(name, found[0], own)
        if (
            table.columns.is_board
            and not options.column
            and trip_list.is_header(table.sheet.header.cells)
        ):
            raise MissingColumns(f"{name} has no column station.", table.sheet, ["station"])
        is_drawn = options.command == "chart" and table.columns.is_board
        needs_holds = is_drawn or any(getattr(options, name, None) for name in ONLY_FOR_HOLDS)
        if table.kind == CALL_TABLE and needs_holds and HOLD_TABLE in self.kinds:
            with suppress(MissingColumns):
                return RowTable(name, data, options, [HOLD_TABLE], self.notes, places)
        return table

    def _made(self, name: str, rows: list[list[str]], places: Sequence[str]) -> RowTable:
        table = self.rows(name, as_lines(rows), places)
        table.is_own, table.is_made = False, True
        return table

    def _calls(self, journeys: list[Journey]) -> RowTable:
        self.options.time_format = None  # the times are clock text by now
        return self._made(self.name, *as_table(journeys))

    def _add_sections(self, journeys: list[Journey]) -> None:
        has_own = getattr(self.options, "sections", None) or "sections" in self.notes.kinds
        if sections := [] if has_own else sections_of(journeys):
            self.notes.add("sections", ("from_station", "to_station", "length"), sections)
            self.notes.assume(
                "a train that skips stops shares the two tracks of those that stop, unless "
                "--sections gives the line"
            )
        elif "sections" not in self.notes.kinds and getattr(self.options, "headway", "") is None:
            self.notes.assume(NO_HEADWAY)  # the job says so where there are sections

    def is_printed(self, page: Page) -> bool:
        """By its first lines, so that a long file of another kind is refused quickly."""
        if self.options.column or CALL_TABLE not in self.kinds or not page.rows:
            return False
        start = Page(page.title, page.rows[:LINES_SAMPLED], lines=page.lines)
        if any(map(is_of_another_kind, start.rows[:LINES_OF_TITLES])):
            return False
        time_format = self.options.time_format
        return bool(
            grid.read_page(start, time_format)
            or time_lists.read_page("", start, time_format, Tables())
        )

    def printed(self, pages: list[Page]) -> tuple[RowTable | None, list[Page]]:
        """The calls of the grids, or else of a page of lists, and the pages that have them."""
        name, options = self.name, self.options
        if any(len(page.rows) * len(page.rows[0]) > MOST_CELLS for page in pages):
            raise Refusal(f"{name} is a grid of over {MOST_CELLS:,} cells. Divide it.")
        readings = list(filter(None, (grid.read_page(page, options.time_format) for page in pages)))
        if readings:
            journeys = grid.journeys_of(name, readings, self.notes)
            self._add_sections(journeys)
            return self._calls(journeys), [reading.view.page for reading in readings]
        for page in pages:
            if journeys := time_lists.read_page(name, page, options.time_format, self.notes):
                if options.command != "import":
                    console.warn(f"{name} names no platform and no run, so nothing can conflict.")
                return self._calls(journeys), [page]
        return None, []

    def trips(self, page: Page) -> RowTable | None:
        found = CALL_TABLE in self.kinds and not self.options.column and trip_list.read_page(page)
        if not found:
            return None
        self.notes.assume("each row is a run from one station to another, and makes two calls")
        return self._made(self.name, *found)

    def no_timetable(self, missing: MissingColumns, page: Page) -> Refusal:
        """--column helps only if there is a header, with known names or with times below it."""
        cells = [cell for cell in missing.sheet.header.cells if cell.strip()]
        known = sum(bool(meaning(cell) or meaning(cell, HOLD_TABLE)) for cell in cells)
        words = sum(any(map(str.isalpha, cell)) and not CLOCK.search(cell) for cell in cells)
        has_times = any(CLOCK.search(cell) for row in page.rows[:LINES_SAMPLED] for cell in row)
        is_header = known >= 2 or (has_times and words >= max(3, 0.7 * len(cells)))
        if is_header or self.options.column or CALL_TABLE not in self.kinds:
            return missing
        first = next((row for row in page.rows if any(row)), [])
        return Refusal(
            f"{self.name} is no timetable that can be read: it has no header with a train, a place "
            "and a time, and is no grid of stations and trains. It begins: "
            f"{', '.join(quoted(cell) for cell in first[:6] if cell)}. The plainest form has the "
            "header train,station,platform,arrival,departure and a row for each call."
        )

    def _printed_csv(self, sheet: Sheet) -> RowTable | None:
        is_printed = self.is_printed(_page_of(sheet, LINES_SAMPLED))
        return self.printed([_page_of(sheet)])[0] if is_printed else None

    def read_csv(self, data: bytes) -> RowTable:
        try:
            table = self.rows(self.name, data)
        except MissingColumns as missing:
            if CALL_TABLE not in self.kinds:
                raise
            start = _page_of(missing.sheet, LINES_SAMPLED)
            if trip_list.read_page(start):
                lines, rows = zip(*missing.sheet.lines())
                calls = self.trips(Page(None, list(rows), lines=lines))
            else:
                calls = self._printed_csv(missing.sheet)
            if not calls:
                raise self.no_timetable(missing, start) from None
            return calls
        return (self._printed_csv(table.sheet) if may_be_grid(table) else None) or table
