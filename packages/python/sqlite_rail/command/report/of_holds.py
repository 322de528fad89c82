"""The contents of a report on blocking times. chart_stairway puts each route in order."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable
from itertools import groupby
from typing import Any

from ..._names import identifier
from ..console import console
from ..database import call
from .contents import Contents, name_of

CONFLICT = "'overlap', resource, NULL, NULL, train_a, train_b, start_time, overlap"


def _column(contents: Contents, field: str) -> str:
    name = contents.table.column(field)
    return identifier(name) if name else "NULL"


def _hold(contents: Contents, resource: str, start: str, end: str, path: str | None) -> list[Any]:
    """In a pattern, an end before the start lies in a later period."""
    first, last = contents.axis.time(start), contents.axis.time(end)
    if last < first and contents.period:
        last += math.ceil((first - last) / contents.period) * contents.period
    return [resource, first, last, name_of(path)]


def _merged(holds: Iterable[list[Any]]) -> list[list[Any]]:
    """Those of one path on one resource that overlap or touch are one, as for conflicts."""
    merged: list[list[Any]] = []
    latest: dict[tuple[str, str | None], list[Any]] = {}
    for hold in sorted(holds, key=lambda hold: hold[1:3]):
        before = latest.get((hold[0], hold[3]))
        if before and hold[1] <= before[2]:
            before[2] = max(before[2], hold[2])
        else:
            latest[hold[0], hold[3]] = hold
            merged.append(hold)
    return merged


def _add_trains(contents: Contents) -> None:
    fields = ("train", "resource", "start_time", "end_time", "path")
    train, resource, *rest = (_column(contents, field) for field in fields)
    contents.db.execute(f"CREATE INDEX holds_by_train ON allocations(trim({train}))")
    rows = contents.db.execute(
        f"SELECT trim({train}), {resource}, {', '.join(rest)} FROM allocations"
        f" WHERE trim({train}) <> '' AND trim({resource}) <> '' ORDER BY 1"
    )
    for name, own in groupby(rows, lambda row: row[0]):
        holds = _merged(_hold(contents, *row[1:]) for row in own)
        contents.add_train(name, holds, every=contents.period)


def _route(contents: Contents, train: str) -> list[str]:
    """From the train's own rows, since each call reads its whole source."""
    own = f"SELECT * FROM allocations WHERE trim({_column(contents, 'train')}) = ?"
    arguments = {**contents.notation, "period": contents.options.period, "along": train}
    literal = own.replace("'", "''")
    query = f"SELECT layout FROM chart_stairway(:along, rail_query('{literal}', :along))"
    (layout,) = call(contents.db, query, arguments).fetchone()
    return list(json.loads(layout)["resources"])


def gather(contents: Contents) -> None:
    console.begin("finding conflicts")
    query = f"SELECT {CONFLICT} FROM conflict_pairs"
    contents.add_conflicts(contents.select(query, period=contents.options.period))
    console.begin("drawing")
    _add_trains(contents)
    contents.require_trains()
    routes: dict[tuple[int | None, ...], int] = {}
    for train in contents.trains:
        route = tuple(map(contents.place, _route(contents, train["name"])))
        train["route"] = routes.setdefault(route, len(routes))
    contents.fields["routes"] = list(routes)
