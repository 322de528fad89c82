"""Which kind of table a header belongs to, and which of its columns is taken for what."""

from __future__ import annotations

import sqlite3
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import NamedTuple

from .. import connect
from .._names import plain

HOLD_TABLE, CALL_TABLE = "allocations", "timetable"

# Pairs of a column's meaning and its name in the file.
Renames = Sequence[tuple[str, str]]


class Field(NamedTuple):
    alias: str | None
    type: str
    required: bool


@cache
def fields(kind: str) -> dict[str, Field]:
    """The columns of a table by name: the required ones first, and ids before values."""
    query = "SELECT name, alias, type, required FROM rail_columns WHERE kind = ?"
    with closing(connect()) as db:
        rows = sorted(db.execute(query, (kind,)), key=lambda row: (not row[3], row[2] != "id"))
    return {name: Field(*rest) for name, *rest in rows}


def fields_of_type(kind: str, *types: str) -> list[str]:
    return [name for name, field in fields(kind).items() if field.type in types]


def find_column(kind: str, names: Sequence[str], field: str) -> int | None:
    """The place of the column that the extension takes for a field, in a table with these names."""
    plain_names = [plain(name) for name in names]
    for spelling in (plain(field), plain(field) + "id", fields(kind)[field].alias):
        if spelling and plain(spelling) in plain_names:
            return plain_names.index(plain(spelling))
    return None


@cache
def _dictionary() -> sqlite3.Connection:
    return connect()


@lru_cache(maxsize=50_000)
def _looked_up(kind: str, text: str) -> tuple[str | None, int]:
    query = "SELECT rail_heading(?1, ?2), rail_heading_rank(?1, ?2)"
    name, rank = _dictionary().execute(query, (kind, text)).fetchone()
    return name, rank


def meaning(text: str, kind: str = CALL_TABLE) -> str | None:
    """The field that a heading stands for, in any language that is known, or date or days."""
    return _looked_up(kind, text)[0] if text else None


def _accented(cell: str, cells: Sequence[str]) -> str:
    """Whether "via" is the Spanish word depends on the headings beside it."""
    query = "SELECT rail_heading('timetable', ?, ?)"
    is_spanish = plain(cell) == "via" and any(
        _dictionary().execute(query, (cell, other)).fetchone()[0] for other in cells
    )
    return "v\u00eda" if is_spanish else cell


def headed(cells: Sequence[str], name: str, kind: str = CALL_TABLE) -> list[int]:
    """The places of the headings with that meaning, the likeliest first."""
    places = [place for place, cell in enumerate(cells) if meaning(cell, kind) == name]
    return sorted(places, key=lambda place: _looked_up(kind, cells[place])[1])


def places_named(cells: Sequence[str], name: str) -> list[int] | None:
    """Of a column, or of several as in station+platform."""
    names = [plain(cell) for cell in cells]
    parts = [plain(part) for part in ([name] if plain(name) in names else name.split("+"))]
    return (
        [names.index(part) for part in parts]
        if all(part and part in names for part in parts)
        else None
    )


@dataclass
class Columns:
    kind: str
    names: list[str]  # in the table, for each of the file's columns. An empty one is not loaded
    copied: dict[str, list[int]] = field(default_factory=dict)  # fields made of other columns
    inferred: dict[str, list[int]] = field(default_factory=dict)  # by a heading that is not theirs
    rivals: dict[str, list[int]] = field(default_factory=dict)  # two equally good headings
    is_board: bool = False  # of one station, which it does not name

    def place(self, name: str) -> int | None:
        copied = self.copied.get(name)
        return copied[-1] if copied else find_column(self.kind, self.names, name)

    def lacks(self, name: str) -> bool:
        return self.place(name) is None

    @property
    def missing(self) -> list[str]:
        required = [name for name, field in fields(self.kind).items() if field.required]
        if self.kind == CALL_TABLE and self.lacks("arrival"):
            required.append("departure")
        return [] if self.is_board else list(filter(self.lacks, required))

    def assign(self, name: str, places: list[int]) -> None:
        """A column that had the name gives way, and one that is taken already serves twice."""
        is_free = len(places) == 1 and places[0] not in self._taken(name)
        self.names = ["" if plain(own) == plain(name) else own for own in self.names]
        if is_free:
            self.names[places[0]] = name
        else:
            self.copied[name] = places

    def retake(self, own: str, name: str) -> None:
        """The column that has the name of one field is taken for another, which the table lacks."""
        place = find_column(self.kind, self.names, own)
        if place is not None and self.lacks(name):
            self.names[place], self.inferred[name] = name, [place]

    def _taken(self, but: str) -> set[int | None]:
        return {self.place(name) for name in fields(self.kind) if name != but}

    def infer(self, name: str, candidates: Sequence[int]) -> None:
        if candidates and self.lacks(name):
            free = [place for place in candidates if place not in self._taken(name)]
            if free:
                self.inferred[name] = free[:1]
                self.assign(name, free[:1])


def _renamed(kind: str, cells: Sequence[str], renames: Renames) -> Columns:
    named = {name: places for name, given in renames if (places := places_named(cells, given))}
    alone = {places[0]: name for name, places in named.items() if len(places) == 1}
    replaced = {plain(name) for name, _ in renames}
    names = [
        alone.get(at, "" if plain(cell) in replaced else cell) for at, cell in enumerate(cells)
    ]
    columns = Columns(kind, names)
    for name, places in named.items():
        if name in fields(kind) and (len(places) > 1 or alone[places[0]] != name):
            columns.copied[name] = places
    if kind == CALL_TABLE and columns.place("arrival") == columns.place("departure"):
        columns.copied.pop("arrival", columns.copied.pop("departure", None))
    return columns


def _complete_holds(columns: Columns, cells: Sequence[str]) -> None:
    """Platform 1 is another resource in each station, and one time is both start and end."""
    resource, stations = columns.inferred.get("resource"), headed(columns.names, "station")
    if resource and stations and meaning(cells[resource[0]]) in ("platform", "track"):
        columns.names[resource[0]] = cells[resource[0]]
        columns.copied["resource"] = columns.inferred["resource"] = [stations[0], *resource]
    for name, other in (("start_time", "end_time"), ("end_time", "start_time")):
        time = columns.inferred.get(other)
        if time and columns.lacks(name) and meaning(cells[time[0]]) in ("arrival", "departure"):
            columns.copied[name] = columns.inferred[name] = time


def is_of_another_kind(cells: Sequence[str]) -> bool:
    """By the fields' own names. These tables have times too, and could pass for holds or a grid."""
    is_at_platforms = headed(cells, "platform") or headed(cells, "station")
    kinds = ["threads", "operations"] + ([] if is_at_platforms else ["departures"])
    return any(not Columns(kind, list(cells)).missing for kind in kinds)


def _complete_calls(columns: Columns, cells: Sequence[str], renames: Renames) -> None:
    if "stop" not in dict(renames):
        columns.retake("stop", "station")
    if columns.lacks("arrival"):
        columns.infer("departure", headed(cells, "time", "departures"))
    has_time = not (columns.lacks("arrival") and columns.lacks("departure"))
    if has_time and columns.lacks("station"):
        columns.retake("track", "platform")
        columns.is_board = not columns.lacks("platform")


def _as_kind(kind: str, cells: Sequence[str], renames: Renames) -> Columns:
    columns = _renamed(kind, cells, renames)
    cells = [_accented(cell, cells) for cell in cells]
    if kind in (HOLD_TABLE, CALL_TABLE) and not renames and is_of_another_kind(cells):
        return columns
    offered = [name and cell for name, cell in zip(columns.names, cells)]
    for name in fields(kind):
        places = headed(offered, name, kind)
        columns.infer(name, places)
        ranks = {_looked_up(kind, offered[place])[1] for place in places[:2]}
        if name in columns.inferred and places[1:] and len(ranks) == 1:
            columns.rivals[name] = places[:2]
    if kind == HOLD_TABLE:
        _complete_holds(columns, offered)
    elif kind == CALL_TABLE:
        _complete_calls(columns, offered, renames)
    return columns


def choose_columns(cells: Sequence[str], renames: Renames, kinds: Sequence[str]) -> Columns:
    """Of the kind that fits best, the first if several do."""

    def distance(columns: Columns) -> tuple[object, ...]:
        own = fields(columns.kind)
        guessed = [name for name in columns.inferred if own[name].required]
        # Arrivals at platforms could pass for holds too.
        borrows = columns.kind == HOLD_TABLE and any(
            meaning(cells[columns.inferred[name][-1]])
            in ("arrival", "departure", "platform", "track")
            for name in guessed
        )
        unused = sum(name not in own for name, _ in renames)
        return len(columns.missing), unused, borrows, bool(guessed) or columns.is_board

    return min((_as_kind(kind, cells, renames) for kind in kinds), key=distance)
