"""A row for each run, with train, from, departure, to and arrival, as calls."""

from __future__ import annotations

from ...columns import headed
from ...sheet import LINES_SEARCHED
from .page import Page

FIELDS = ("train", "from_station", "dep_time", "to_station", "arr_time")
COLUMNS = ("train", "station", "arrival", "departure", "platform")
SHORT_TO = ("A", "a", "\u00c0", "\u00e0")  # too short to be known as a heading elsewhere


def _places(cells: list[str]) -> list[int]:
    """None with a length: that is a table of threads."""
    found = [headed(cells, name, "threads") for name in FIELDS]
    found[3] = found[3] or [at for at, cell in enumerate(cells) if cell.strip() in SHORT_TO]
    is_list = all(found) and not headed(cells, "length", "threads")
    return [places[0] for places in found] if is_list else []


def is_header(cells: list[str]) -> bool:
    """A board has from and to as well, but its trains arrive before they leave."""
    places = _places(cells)
    return bool(places) and places[2] < places[4]


def read_page(page: Page) -> tuple[list[list[str]], list[str]] | None:
    """The header and a row for each call, and the place of each row.

    The first column of platforms is for the departure, and a second for the arrival."""
    top = next((at for at, row in enumerate(page.rows[:LINES_SEARCHED]) if _places(row)), None)
    if top is None:
        return None
    header = page.rows[top]
    own, days = _places(header), [*headed(header, "date")[:1], *headed(header, "days")[:1]]
    platforms = sorted(headed(header, "platform") + headed(header, "track"))[:2]
    calls = [[*COLUMNS, *(header[at] for at in days)]]
    places = [page.place(top)]
    ends: dict[tuple[str, ...], list[str]] = {}  # the call that a train has come to
    for at, row in enumerate(page.rows[top + 1 :], top + 1):
        train, origin, departure, destination, arrival = cells = [row[at].strip() for at in own]
        if not any(cells):
            continue
        key = (train, *(row[place] for place in days))
        leaves_from, arrives_at, *_ = [*(row[place] for place in platforms), "", ""]
        if key in ends and ends[key][1] == origin:
            ends[key][3:5] = departure, leaves_from or ends[key][4]
        else:
            calls.append([train, origin, "", departure, leaves_from, *key[1:]])
        ends[key] = [train, destination, arrival, "", arrives_at, *key[1:]]
        calls.append(ends[key])
        places += [page.place(at)] * (len(calls) - len(places))
    return calls if platforms else [call[:4] + call[5:] for call in calls], places
