"""The departures of one station as lists side by side, without headings: a line, and its time."""

from __future__ import annotations

from ...console import counted
from ..tables import Tables
from .board import STATION
from .grid_layout import has_digit, share
from .journeys import Call, Journey, Remark, give_names, into_the_night
from .page import Page
from .written_times import COLON, notation_of


def _lists(page: Page, time_format: str | None) -> tuple[list[list[Journey]], str]:
    """None at all unless each cell below the titles is a name or the time beside it."""
    notation = notation_of((cell for row in page.rows for cell in row), time_format)
    lists: dict[int, list[Journey]] = {}
    for at, row in enumerate(page.rows):
        filled = [(column, cell.strip()) for column, cell in enumerate(row) if cell.strip()]
        if not lists and not any(notation.read(cell) for _, cell in filled):
            continue
        if len(filled) % 2:
            return [], COLON
        for (left, name), (column, cell) in zip(filled[::2], filled[1::2]):
            written = notation.read_with_hours(cell)
            is_name = any(map(str.isalpha, name)) and not notation.read(name)
            if (
                not (written and is_name and column == left + 1)
                or written.mark
                or written.times[1:]
            ):
                return [], COLON
            call = Call(STATION, list(written.times), page.place(at, column))
            lists.setdefault(column, []).append(Journey(name, [call]))
    return list(lists.values()), notation.name


def read_page(name: str, page: Page, time_format: str | None, notes: Tables) -> list[Journey]:
    """Empty if the page is something else."""
    lists, notation = _lists(page, time_format)
    journeys = [journey for journeys in lists for journey in journeys]
    names = [journey.name for journey in journeys]
    are_trains = share([has_digit(name) for name in names]) > 0.5 or len(set(names)) * 4 < len(
        names
    )
    if len(journeys) < 4 or not are_trains:
        return []
    notes.assume(
        f"{name} is {counted(len(lists), 'list')} of trains, each with its time beside it: "
        f"{counted(len(journeys), 'departure')} from one station"
    )
    if notation != COLON:
        notes.assume(f"times are written as {notation}", journeys[0].calls[0].place)
    remarks: list[Remark] = []
    for one in lists:
        into_the_night([one], remarks)
    give_names(journeys, remarks)
    for remark in remarks:
        notes.assume(remark.text, remark.place)
    return journeys
