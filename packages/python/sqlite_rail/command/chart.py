"""`chart`: draws the table with the function that suits it."""

from __future__ import annotations

import argparse
import json
from contextlib import closing

from .._names import identifier
from .console import Refusal, console, quoted
from .database import Arguments, call, open_database
from .files import Output
from .job import Job
from .options import HOLDS, TIMES, WINDOW, pick


def _function(job: Job) -> tuple[str, str, Arguments]:
    """Its name, the table that it draws, and its own arguments."""
    options = job.options
    if job.calls:
        arguments = {**job.calls.arguments, "period": options.period}
        return "chart_timetable", job.kind, arguments
    if options.time_distance or job.kind == "threads":
        if options.margin or options.closed:
            raise Refusal("--time-distance draws no holds, so it takes no --margin or --closed.")
        return "chart_threads", "threads", pick(options, "distance", *TIMES)
    if options.along is not None:
        return "chart_stairway", job.kind, pick(options, "along", *HOLDS)
    return "chart_occupation", job.kind, pick(options, "only_resource", *HOLDS)


def _load_baseline(job: Job, table: str) -> None:
    """It is read as the file itself is, in a database of its own."""
    options = argparse.Namespace(**{**job.given_options, "file": job.options.baseline})
    with closing(open_database(options.threads)) as db:
        other = Job(db, options)
        other.takes_feed_as_calls = job.calls is not None
        other.read()
        if other.kind != job.kind:
            way_out = (
                "With --headway 0, a feed has calls" if job.feed else "Compare two of one kind"
            )
            raise Refusal(
                f"--baseline: {other.source.name} has {other.kind}, and {job.source.name} has "
                f"{job.kind}. {way_out}."
            )
        other.parts().keep_only(options.part or [])
        rows = db.execute(f"SELECT * FROM {table}")
        names = [identifier(column[0]) for column in rows.description]
        job.db.execute(f"CREATE TABLE baseline({', '.join(names)})")
        job.db.executemany(f"INSERT INTO baseline VALUES ({', '.join('?' * len(names))})", rows)


def _stations_along(job: Job, arguments: Arguments) -> str:
    """A train's way as a row_order, up to where it turns back."""
    whole_day = {**arguments, "from_time": None, "to_time": None, "baseline": None}
    (layout,) = call(job.db, "SELECT layout FROM chart_timetable", whole_day).fetchone()
    name = job.options.along.strip()
    for train in json.loads(layout)["trains"]:
        if train["train"].strip() == name:
            stations: list[str] = []
            for station, *_ in train["calls"]:
                if station in stations[:-1]:
                    break
                stations += [station] * (station not in stations)
            return ", ".join(stations)
    raise Refusal(f"--along: the timetable has no train {quoted(name)}. Letter case counts.")


def run(job: Job, output: Output) -> bool:
    job.require_kind("allocations", "timetable", "threads")
    options, parts = job.options, job.parts()
    parts.keep_only(options.part or [])
    job.require_resource()
    function, table, own = _function(job)
    arguments = {**own, **pick(options, "title", "row_order", *WINDOW), **parts.argument}
    if options.colour_by:
        by = job.timetable.name_of(options.colour_by) if job.timetable else options.colour_by
        arguments["colour_by"] = by
    if options.baseline:
        _load_baseline(job, table)
        arguments["baseline"] = "baseline"
    console.begin("drawing")
    if job.calls and options.along is not None and not options.row_order:
        arguments["row_order"] = _stations_along(job, arguments)
    (svg,) = call(job.db, f"SELECT svg FROM {function}", arguments).fetchone()
    with output.text() as file:
        file.write(svg)
    return True
