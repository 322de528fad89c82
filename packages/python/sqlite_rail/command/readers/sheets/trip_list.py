"""A row for each run, with train, from, departure, to and arrival, as calls."""

from __future__ import annotations

from ...columns import headed
from ...sheet import LINES_SEARCHED
from .page import Page

FIELDS = ("train", "from_station", "dep_time", "to_station", "arr_time")


def _places(cells: list[str]) -> list[int]:
    """None with a length: that is a table of threads."""
    found = [headed(cells, name, "threads") for name in FIELDS]
    is_list = all(found) and not headed(cells, "length", "threads")
    return [places[0] for places in found] if is_list else []


def read_page(page: Page) -> tuple[list[list[str]], list[str]] | None:
    """The header and a row for each call, and the place of each row."""
    top = next((at for at, row in enumerate(page.rows[:LINES_SEARCHED]) if _places(row)), None)
    if top is None:
        return None
    header = page.rows[top]
    own, days = _places(header), [*headed(header, "date")[:1], *headed(header, "days")[:1]]
    calls = [["train", "station", "arrival", "departure", *(header[at] for at in days)]]
    places = [page.place(top)]
    ends: dict[tuple[str, ...], list[str]] = {}  # the call that a train has come to
    for at, row in enumerate(page.rows[top + 1 :], top + 1):
        train, origin, departure, destination, arrival = cells = [row[at].strip() for at in own]
        if not any(cells):
            continue
        key = (train, *(row[place] for place in days))
        if key in ends and ends[key][1] == origin:
            ends[key][3] = departure
        else:
            calls.append([train, origin, "", departure, *key[1:]])
        ends[key] = [train, destination, arrival, "", *key[1:]]
        calls.append(ends[key])
        places += [page.place(at)] * (len(calls) - len(places))
    return calls, places
