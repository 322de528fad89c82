"""The contents of a report on a timetable of calls. chart_timetable lays it out."""

from __future__ import annotations

import json

from ..calls import Calls
from ..console import console
from ..dates import to_iso
from . import revision
from .contents import Contents, Json, name_of

CONFLICT = "kind, station, to_station, track, train_a, train_b, time, shortfall"


def _layout(contents: Contents) -> Json:
    options = contents.options
    window = {
        name: time and to_iso(time, contents.table.date_order)
        for name, time in (("from_time", options.from_time), ("to_time", options.to_time))
    }
    rows = contents.select("SELECT layout FROM chart_timetable", period=options.period, **window)
    return dict(json.loads(rows.fetchone()[0]))


def _turns(contents: Contents, calls: Calls) -> list[list[int | None]]:
    """A vehicle keeps its platform between two trains."""
    if "links" not in calls.tables:
        return []
    a, b, station, kind = (
        calls.column("links", field) for field in ("from_train", "to_train", "station", "kind")
    )
    query = f"SELECT {a}, {b}, {station} FROM links WHERE lower(trim({kind})) = 'turn'"
    turns = [
        [contents.train(first), contents.train(second), contents.place(place)]
        for first, second, place in contents.db.execute(query)
    ]
    return [turn for turn in turns if None not in turn]


def _add_network(contents: Contents, layout: Json) -> None:
    place = contents.place
    contents.fields["corridors"] = [
        {"stations": [place(name) for name in corridor["stations"]], "at": corridor["at"]}
        for corridor in layout["corridors"]
    ]
    contents.fields["platforms"] = [
        [place(station), [name_of(name) for name in names]]
        for station, names in layout["platforms"].items()
    ]
    contents.fields["closures"] = [
        [place(station), place(to), name_of(track), start, end]
        for station, to, track, start, end in layout["closures"]
    ]


def gather(contents: Contents, calls: Calls) -> None:
    console.begin("finding conflicts")
    query = f"SELECT {CONFLICT} FROM timetable_conflicts"
    contents.add_conflicts(contents.select(query, period=contents.options.period))
    console.begin("drawing")
    layout = _layout(contents)
    for train in layout["trains"]:
        stops = [[*each[:4], *map(name_of, each[4:6])] for each in train["calls"]]
        contents.add_train(train["train"], stops, type=train["type"], every=train.get("every"))
    contents.require_trains()
    _add_network(contents, layout)
    contents.fields["turns"] = _turns(contents, calls)
    if contents.options.reschedule:
        revision.gather(contents, calls)
