"""A timetable as it is printed, with stations down and trains across or the reverse, as calls."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from ...columns import HOLD_TABLE, meaning
from ...console import Refusal, counted, quoted
from ..tables import Tables
from .grid_layout import DISTANCE, Grid, Role, Row, View, find_grids, has_digit, share, tag_of
from .journeys import Call, Journey, Remark, into_the_night, join_and_name, put_in_order
from .operating_days import as_mask, in_title, named_in
from .page import ERRORS, Page
from .written_times import COLON, NO_TIME, Notation, notation_of

LIKE_A_TIME = re.compile(r"\d[:.,;h][\dOo]|[\dOo][:;]\d|^\d{3,4}$")
BRACKETS = re.compile(r"\([^()]*\)")


@dataclass
class Reading:
    """Of one page in one direction. Its remarks become notes only if it is taken."""

    view: View
    grids: list[list[Journey]] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    has_headings: bool = False  # that only a grid has

    @property
    def journeys(self) -> list[Journey]:
        return [journey for grid in self.grids for journey in grid]


def _train_name(cell: str) -> str:
    """The number, if the cell also tells the destination or the coaches."""
    words = BRACKETS.sub(" ", cell).split() or cell.split()
    number = max(words, key=lambda word: sum(map(str.isdigit, word)), default="")
    if len(words) > 2 and sum(map(str.isdigit, number)) >= 3:
        has_type = number == words[1] and not has_digit("".join(words[2:]))
        return " ".join(words[:2]) if has_type else number
    return " ".join(words)


class _GridReader:
    def __init__(self, grid: Grid, reading: Reading, title_days: Sequence[str]) -> None:
        self._grid, self._view, self._title_days = grid, grid.view, title_days
        self._remarks = reading.remarks
        self._tags = next((row for row in grid.rows if row.role is Role.TAGS), None)
        corner = grid.name_row and meaning(grid.name_row.label)
        tagged = (self._tags and grid.name_row) or any(row.tag for row in grid.rows)
        reading.has_headings |= bool(tagged) or corner == "station"

    def _cell(self, row: Row | None, column: int) -> str:
        return self._view.cells[row.at][column] if row else ""

    def _remark(self, text: str, row: Row, column: int, is_left_out: bool = False) -> None:
        self._remarks.append(Remark(text, self._view.place(row.at, column), is_left_out))

    def _columns_by_train(self) -> Iterator[list[int]]:
        """A train has several columns only under arr and dep."""
        columns: list[int] = []
        for column in self._grid.columns:
            name, tag = self._cell(self._grid.name_row, column), self._tag(column)
            is_same = columns and name in ("", self._cell(self._grid.name_row, columns[0]))
            if columns and not (is_same and tag and tag not in map(self._tag, columns)):
                yield columns
                columns = []
            if not DISTANCE.fullmatch(name):
                columns.append(column)
        if columns:
            yield columns

    def _tag(self, column: int) -> str | None:
        return tag_of(self._cell(self._tags, column))

    def _is_title(self, row: Row) -> bool:
        cells = list(filter(None, self._view.cells[row.at]))
        return len(cells) == 1 and len(cells[0]) > len("12:00:00")

    def journeys(self) -> list[Journey]:
        for row in self._grid.rows:
            if row.role is Role.OTHER and not row.label and row is not self._grid.name_row:
                for column in self._grid.columns:
                    if row.at in self._view.timed_rows[column] and not self._is_title(row):
                        self._remark("a time without a station", row, column, is_left_out=True)
        found = map(self._journey, self._columns_by_train())
        return [journey for journey in found if journey]

    def _journey(self, columns: list[int]) -> Journey | None:
        grid = self._grid
        heading = self._cell(grid.name_row, columns[0])
        journey = Journey(_train_name(heading))
        rows = [row for row in grid.rows if row.role in (Role.STATION, Role.PLATFORM)]
        for station, same in groupby(rows, lambda row: row.label):
            self._add_call(journey, station, list(same), columns)
        if not journey.calls:
            if grid.name_row and has_digit(heading):
                self._remark("a train without a time is passed over", grid.name_row, columns[0])
            return None
        if not heading and grid.name_row:
            text = "times with no train above them are a train, called after its first time"
            self._remarks.append(Remark(text, journey.calls[0].place))
        self._add_days(journey, columns[0])
        others = [row for row in grid.rows if row.role is Role.OTHER and row is not grid.name_row]
        for row in others:
            if cell := self._cell(row, columns[0]):
                self._remark("a cell in a row without a station is kept as a note", row, columns[0])
                journey.notes.append(f"{row.label} {cell}")
        if journey.name != " ".join(heading.split()):
            journey.notes.insert(0, heading)
        put_in_order(journey, self._remarks)
        return journey

    def _add_days(self, journey: Journey, column: int) -> None:
        rows = [row for row in self._grid.rows if row.role is Role.DAYS]
        journey.days = next(filter(None, (self._cell(row, column) for row in rows)), "")
        first = next(row for row in self._grid.rows if row.is_timed)
        title = self._title_days[self._view.on_page(first.at, column)[0]]
        noted = named_in(" ".join(journey.notes)) if journey.notes else None
        if not journey.days and (noted or title):
            source = "the notes among its times" if noted else "the title or the sheet's name"
            self._remarks.append(
                Remark(f"a train runs on the days of {source}", journey.calls[0].place)
            )
            journey.days = as_mask(noted) if noted else title

    def _add_call(
        self, journey: Journey, station: str, rows: list[Row], columns: list[int]
    ) -> None:
        call = Call(station)
        for row in rows:
            for column in columns:
                cell = self._cell(row, column)
                if NO_TIME.fullmatch(cell):
                    continue
                if row.role is Role.PLATFORM or self._tag(column) == "platform":
                    call.platform = cell
                else:
                    self._add_times(journey, call, row, column)
        if len(call.times) > 2:
            text = "more than two times in one place, whose stations are not known"
            self._remarks.append(Remark(text, call.place, is_left_out=True))
        elif call.times:
            journey.calls.append(call)

    def _add_times(self, journey: Journey, call: Call, row: Row, column: int) -> None:
        cell = self._cell(row, column)
        if written := self._view.notation.read_with_hours(cell):
            call.place = call.place or self._view.place(row.at, column)
            call.times += written.times
            call.passes |= "pass" in (row.tag, self._tag(column)) or written.mark == "/"
            if written.mark:
                self._remark(
                    "a mark beside a time has no effect, and is kept as a note", row, column
                )
                call.marks.append(written.mark)
        elif cell in ERRORS or LIKE_A_TIME.search(cell):
            self._remark("a cell that cannot be read as a time", row, column, is_left_out=True)
        else:
            self._remark("a text among the times is kept as a note", row, column)
            journey.notes.append(cell)


def _title_days(page: Page) -> list[str]:
    """For each row, the days that the nearest title above it names, or else the sheet's name."""
    days, found = in_title(page.title or ""), []
    for row in page.rows:
        texts = [cell for cell in row if cell.strip()]
        if len(texts) == 1 and len(texts[0].strip()) > 4:
            days = in_title(texts[0]) or days
        found.append(as_mask(days) if days else "")
    return found


def _read(page: Page, notation: Notation, is_turned: bool) -> Reading:
    reading = Reading(View(page, notation, is_turned))
    grids = find_grids(reading.view)
    title_days = _title_days(page) if grids else []
    found = (_GridReader(grid, reading, title_days).journeys() for grid in grids)
    reading.grids = [journeys for journeys in found if journeys]
    return reading


def _likelihood(reading: Reading) -> float:
    """0 for what is rather a table of rows with unknown headings."""
    journeys = reading.journeys
    stations = {call.station for journey in journeys for call in journey.calls}
    names = [journey.name for journey in journeys if journey.name]
    running = [journey.is_in_order for journey in journeys if len(journey.calls) > 1]
    faults = sum(remark.is_left_out for remark in reading.remarks)
    calls = sum(len(journey.calls) for journey in journeys)
    is_of_rows = any(meaning(text) or meaning(text, HOLD_TABLE) for text in [*names, *stations])
    if share(running) < 0.5 or faults > calls / 4 or is_of_rows:
        return 0
    numbered = share([has_digit(name) for name in names])
    worded = 1 - share([has_digit(station) for station in stations])
    if reading.has_headings:
        return 2 + numbered + worded
    is_wide = len(stations) >= 3 or not reading.view.is_turned
    if names:
        return numbered + worded if numbered > 0.5 and is_wide else 0
    return worded if len(stations) >= 3 and len(journeys) >= 3 and worded > 0.5 else 0


def read_page(page: Page, time_format: str | None) -> Reading | None:
    """None if the page is no grid."""
    notation = notation_of((cell for row in page.rows for cell in row), time_format)
    readings = [_read(page, notation, is_turned) for is_turned in (False, True)]
    best = max(readings, key=_likelihood)
    return best if _likelihood(best) else None


def _refuse_twelve_hours(name: str, journeys: list[Journey]) -> None:
    odd = next((journey for journey in journeys if journey.falls_at_one), None)
    if odd and not any(journey.has_afternoon for journey in journeys):
        raise Refusal(
            f"{name}, {odd.calls[0].place}: train {quoted(odd.name)} goes from 12 o'clock to 1, "
            "and no time says am or pm. Write the afternoon as 13:05 or 1:05 pm."
        )


def journeys_of(name: str, readings: list[Reading], notes: Tables) -> list[Journey]:
    """Those of all pages, each with a name of its own."""
    grids = [grid for reading in readings for grid in reading.grids]
    _refuse_twelve_hours(name, [journey for grid in grids for journey in grid])
    remarks = [remark for reading in readings for remark in reading.remarks]
    into_the_night(grids, remarks)
    journeys = join_and_name(grids, remarks)
    layouts = Counter(reading.view.is_turned for reading in readings for _ in reading.grids)
    ways = ("stations down and trains across", "trains down and stations across")
    found = " and ".join(
        f"{counted(n, 'grid')} with {ways[turned]}" for turned, n in layouts.items()
    )
    calls = sum(len(journey.calls) for journey in journeys)
    notes.assume(f"{name} is {found}: {counted(len(journeys), 'train')}, {counted(calls, 'call')}")
    for reading in readings:
        if reading.view.notation.name != COLON:
            text = f"times are written as {reading.view.notation.name}"
            notes.assume(text, reading.journeys[0].calls[0].place)
    for remark in remarks:
        (notes.leave_out if remark.is_left_out else notes.assume)(remark.text, remark.place)
    return journeys
