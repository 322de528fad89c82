"""--capacity and --simulate. With --reschedule, both are of the new timetable."""

from __future__ import annotations

from typing import Any

from ..console import console
from ..database import Value
from ..options import pick
from .contents import Contents, Json, name_of

# With neither delay given, the days would all be as planned.
ENTRY_SECONDS = 60

BY_PLACE = """SELECT station, avg(punctuality), avg(mean_delay), sum(knock_on_caused)
                FROM simulated GROUP BY station"""
# Beside max(), SQLite takes the plain columns from that row: the train's last call.
BY_TRAIN = """SELECT train, punctuality, mean_delay, p90_delay, sum(knock_on_caused), max(rowid)
                FROM simulated GROUP BY train ORDER BY punctuality, mean_delay DESC, train"""


def _capacity(contents: Contents) -> list[list[Any]]:
    console.begin("compressing")
    rows = contents.select(
        "SELECT from_station, to_station, track, from_time, to_time, trains, occupancy"
        " FROM capacity_report",
        kind=contents.table.kind,
        **pick(contents.options, "step", "supplement"),
    )
    cells = [
        [contents.place(a), contents.place(b), name_of(track), *map(contents.axis.time, row[:2])]
        + [row[2], round(row[3], 4)]
        for a, b, track, *row in rows
    ]
    return [cell for cell in cells if contents.overlaps(cell[3], cell[4])]


def _terms(contents: Contents, entry_delay: Value) -> str:
    options, said = contents.options, contents.axis.in_words
    late = said(options.late_after) if options.late_after else "5 min"
    means = ((entry_delay, "a train's start"), (options.dwell_delay, "each stop"))
    delays = " and ".join(f"{said(mean)} at {where}" for mean, where in means if mean is not None)
    days = options.runs or "1,000"
    return f"Over {days} days, with random delays that average {delays}. Late is over {late}."


def _simulation(contents: Contents) -> Json:
    console.begin("simulating")
    names = ("entry_delay", "dwell_delay", "late_after", "runs", "recovery", "seed")
    given = dict(pick(contents.options, *names))
    if given["entry_delay"] is None and given["dwell_delay"] is None:
        given["entry_delay"] = f"PT{ENTRY_SECONDS}S" if contents.options.unit else ENTRY_SECONDS
    query = "CREATE TABLE simulated AS SELECT * FROM delay_simulate"
    contents.select(query, kind=contents.table.kind, **given)

    def figures(punctuality: float, *delays: float) -> list[float]:
        return [round(punctuality, 4), *(round(contents.axis.duration(at), 3) for at in delays)]

    trains = contents.db.execute(BY_TRAIN).fetchall()
    numbered = [[contents.train(name), *figures(*rest)] for name, *rest, _ in trains]
    places = contents.db.execute(BY_PLACE)
    return {
        "terms": _terms(contents, given["entry_delay"]),
        "punctuality": sum(train[1] for train in trains) / len(trains),
        "trains": [train for train in numbered if train[0] is not None],
        "places": [[contents.place(name), *figures(*rest)] for name, *rest in places],
    }


def gather(contents: Contents) -> None:
    if contents.options.capacity:
        contents.fields["capacity"] = _capacity(contents)
    if contents.options.simulate:
        contents.fields["simulation"] = _simulation(contents)
