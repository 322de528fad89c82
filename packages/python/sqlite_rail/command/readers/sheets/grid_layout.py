"""Finds the grids on a page: which cells hold stations, which name trains, and which are times.

Here stations run down and trains across. For the other way round, the page is turned first."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import lru_cache

from ...columns import meaning
from .operating_days import named_in, read_days
from .page import Page
from .written_times import Notation

# What is printed beside a station, and is too short for the heading of a column.
SHORT_TAGS = {
    **dict.fromkeys(("a", "ar", "o", "ll"), "arrival"),
    **dict.fromkeys(("d", "dp", "lv", "p", "s", "par", "part", "sal"), "departure"),
    **dict.fromkeys(("pass", "durch"), "pass"),
    **dict.fromkeys(("pl", "pf", "track", "trk"), "platform"),
}
DISTANCE = re.compile(r"\W*(?:km|pk|miles?|mi|mileage|dist\w*)\b.{0,8}", re.IGNORECASE)
NO_STATION = re.compile(
    r"(?:journey|running|travel|total) time|(?:fahr|reise)zeit|dauer|dur[ée]e|dura[tc]i?[oóa]"
    r"|connect(?:ion|ing|s)\b|anschluss|correspondance|coincidenz|enlace",
    re.IGNORECASE,
)
WORD = re.compile(r"[^\W\d_]{2}|^[A-Z]$")


class Role(Enum):
    STATION = auto()
    PLATFORM = auto()
    DAYS = auto()
    TAGS = auto()  # arr and dep, where a train has several columns
    OTHER = auto()
    EMPTY = auto()


@lru_cache(maxsize=10_000)
def tag_of(text: str) -> str | None:
    found = SHORT_TAGS.get(text.lower().strip(" .:()[]")) or meaning(text)
    return found if found in ("arrival", "departure", "pass", "platform") else None


@lru_cache(maxsize=10_000)
def _split_label(label: str) -> tuple[str, str | None]:
    """The station and the tag in 'Birch (arr)' or 'Lv Birch'. The A of 'Terminal A' is no tag."""
    words = label.split()
    if tag_of(label) and not (len(label) == 1 and label.isupper()):
        return "", tag_of(label)
    for word, rest in ((words[-1], words[:-1]), (words[0], words[1:])) if words[1:] else ():
        is_plain = len(word) == 1 and (word.isupper() or word is words[0])
        is_name = word is words[0] and tag_of(word) == "platform" or word in ("An", "Part", "Pass")
        if tag_of(word) and not (is_plain or is_name):
            station = " ".join(rest).rstrip(" ,:-")
            return _split_label(station)[0] or station if rest[1:] else station, tag_of(word)
    return " ".join(words), None


def share(tests: Sequence[object]) -> float:
    return sum(map(bool, tests)) / len(tests) if tests else 0


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


class View:
    """A page, or the same turned so that its rows are columns."""

    def __init__(self, page: Page, notation: Notation, is_turned: bool) -> None:
        self.page, self.notation, self.is_turned = page, notation, is_turned
        rows = page.unmerged(lambda _, value: bool(named_in(value)))
        self.cells = [[cell.strip() for cell in row] for row in (zip(*rows) if is_turned else rows)]
        self.timed_rows: list[set[int]] = []  # for each column
        for cells in zip(*self.cells):
            timed = {row for row, cell in enumerate(cells) if cell and notation.read(cell)}
            is_distance = timed and any(map(DISTANCE.fullmatch, cells[: min(timed)]))
            self.timed_rows.append(set() if is_distance else timed)

    def on_page(self, row: int, column: int) -> tuple[int, int]:
        return (column, row) if self.is_turned else (row, column)

    def place(self, row: int, column: int) -> str:
        return self.page.place(*self.on_page(row, column))


@dataclass
class Row:
    at: int
    role: Role
    label: str  # of a station, its name
    tag: str | None = None
    is_timed: bool = False


@dataclass
class Grid:
    view: View
    columns: list[int]  # those with times, and those between them
    label_column: int
    name_row: Row | None = None
    rows: list[Row] = field(default_factory=list)


def _names_in(view: View, column: int) -> dict[int, str]:
    cells = ((row, cells[column]) for row, cells in enumerate(view.cells) if cells[column])
    return {
        row: cell
        for row, cell in cells
        if row not in view.timed_rows[column] and WORD.search(cell) and _split_label(cell)[0]
    }


def _station_columns(view: View) -> list[int]:
    """Of neighbours, such as a code and a name, the one headed station, or else the longest."""
    timed = [column for column, rows in enumerate(view.timed_rows) if rows]
    best: dict[int, tuple[bool, bool, float, int]] = {}  # by the count of timed columns before it
    for column, own in enumerate(view.timed_rows):
        names = _names_in(view, column)
        if len(set(names.values())) < 2 or len(own) * 5 > len(names):
            continue
        before, after = bisect_left(timed, column), bisect_right(timed, column)
        near = timed[after : after + 3] or timed[max(before - 3, 0) : before]
        beside = set().union(*(view.timed_rows[at] for at in near))
        read = view.notation.read_with_hours
        beside.update(row for row in names if any(read(view.cells[row][at]) for at in near))
        found = [names[row] for row in sorted(beside) if row in names]
        is_varied = len(set(found)) >= max(2, len(found) ** 0.5 / 2)
        is_days = bool(found) and len(read_days(found[:20])) == len(set(found[:20]))
        if is_varied and len(found) >= 0.45 * len(beside) and not (is_days and len(found[0]) > 1):
            is_headed = any(meaning(name) == "station" for name in list(names.values())[:5])
            is_full = len(found) >= 0.9 * len(beside)
            rank = (is_headed, is_full, sum(map(len, found)) / len(found), column)
            best[before] = max(best.get(before, rank), rank)
    return [rank[-1] for rank in best.values()]


class _Panel:
    """A column of stations with the trains beside it, from the top of the page to the bottom."""

    def __init__(self, view: View, label_column: int, columns: range) -> None:
        self._view, self._label_column = view, label_column
        timed = [at for at in columns if view.timed_rows[at] and at != label_column]
        first = min((at for at in timed if at > label_column), default=label_column)
        last = max((at for at in timed if at < label_column), default=-1)
        self._beside = [at for at in columns if last < at < first and at != label_column]
        self._columns = [at for at in columns if at != label_column and at not in self._beside]
        self._rows: list[Row] = []
        self._station = ""
        for at in range(len(view.cells)):
            self._rows.append(self._row(at))

    def _values(self, at: int) -> list[str]:
        return list(filter(None, (self._view.cells[at][column] for column in self._columns)))

    def _row(self, at: int) -> Row:
        cells, values = self._view.cells[at], self._values(at)
        text = cells[self._label_column]
        label, tag = _split_label(text) if text else ("", None)
        tag = tag or next(filter(None, (tag_of(cells[other]) for other in self._beside)), None)
        headings = {meaning(cells[other]) for other in [self._label_column, *self._beside]}
        if not (text or values):
            self._station = self._station if tag else ""
            return Row(at, Role.EMPTY, "")
        if tag == "platform":
            return Row(at, Role.PLATFORM, label or self._station)
        if "days" in headings:
            return Row(at, Role.DAYS, text)
        is_timed = any(at in self._view.timed_rows[column] for column in self._columns)
        is_heading = meaning(text) in ("train", "station") or not text and "train" in headings
        if is_timed and not is_heading and not NO_STATION.match(text) and (label or self._station):
            self._station = label or self._station
            return Row(at, Role.STATION, self._station, tag, is_timed=True)
        if len(values) > 1 and share([tag_of(value) for value in values]) > 0.6:
            self._station = ""
            return Row(at, Role.TAGS, text)
        self._station = "" if is_heading else label or self._station
        return Row(at, Role.OTHER, self._station if tag else label, tag)

    def _mark_untimed(self) -> None:
        """A station may have no time in one grid, and a row of days needs no heading."""
        stations = {row.label for row in self._rows if row.is_timed}
        for row in self._rows:
            if row.role is Role.OTHER:
                values = self._values(row.at)
                hours = [self._view.notation.read_with_hours(value) for value in values]
                is_heading = meaning(row.label) or NO_STATION.match(row.label)
                is_inside = any(near.is_timed for near in self._rows[max(row.at - 1, 0) :][:3:2])
                if row.label in stations or row.tag and row.label:
                    row.role = Role.STATION
                elif row.label and values and all(hours) and is_inside and not is_heading:
                    row.role, row.is_timed = Role.STATION, True
                elif len(values) > 1 and len(read_days(values)) >= 0.7 * len(set(values)):
                    row.role = Role.OTHER if meaning(row.label) else Role.DAYS

    def _name_row(self, untimed: list[Row], is_expected: bool, corner: str) -> Row | None:
        """The likeliest of the rows above some times."""
        ranked = []
        for row in untimed:
            names = self._values(row.at) if row.role is Role.OTHER else []
            heading = meaning(row.label)
            is_headed = heading in ("train", "station") or bool(corner) and row.label == corner
            digits = share([has_digit(name) for name in names])
            if names and (is_headed or is_expected and (digits > 0.5 or len(names) > 1)):
                rank = (digits > 0.5, heading == "train", len(set(names)), is_headed, row.at)
                ranked.append((rank, row))
        return max(ranked, key=lambda pair: pair[0])[1] if ranked else None

    def grids(self) -> Iterator[Grid]:
        self._mark_untimed()
        grid, untimed, corner = None, [], ""
        seen: list[str] = []
        for row in self._rows:
            if not row.is_timed:
                untimed.append(row)
                continue
            is_apart = any(above.role is Role.EMPTY for above in untimed)
            is_again = row.label in seen and (is_apart or row.label != seen[-1])
            name_row = self._name_row(untimed, not grid or is_apart or is_again, corner)
            if not grid or name_row or (is_apart and is_again and not grid.name_row):
                start = _start_of_header(untimed, name_row)
                if grid:
                    grid.rows += untimed[:start]
                    yield grid
                grid = Grid(self._view, self._columns, self._label_column, name_row)
                untimed, seen = untimed[start:], []
                corner = name_row.label if name_row else corner
            grid.rows += [*untimed, row]
            untimed = []
            seen.append(row.label)
        if grid:
            grid.rows += untimed
            yield grid


def _start_of_header(untimed: list[Row], name_row: Row | None) -> int:
    start = untimed.index(name_row) if name_row else len(untimed)
    while start and untimed[start - 1].role not in (Role.EMPTY, Role.STATION, Role.PLATFORM):
        start -= 1
    return start


def find_grids(view: View) -> list[Grid]:
    """Trains belong to the stations on their left, or else to the first on their right."""
    labels = _station_columns(view)
    starts = [0]
    for label in labels[1:]:
        while label > starts[-1] + 1 and not view.timed_rows[label - 1]:
            if not any(cells[label - 1] for cells in view.cells):
                break
            label -= 1
        starts.append(label)
    ends = [*starts[1:], len(view.timed_rows)]
    panels = [_Panel(view, label, range(*span)) for label, *span in zip(labels, starts, ends)]
    return [grid for panel in panels for grid in panel.grids()]
