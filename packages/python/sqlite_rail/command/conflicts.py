"""`conflicts`: lists the rows of the function that suits the table."""

from __future__ import annotations

from typing import NamedTuple

from .._names import identifier
from .console import Refusal, console, counted
from .database import Arguments, call
from .files import Output
from .formats import Rows
from .job import Job
from .options import HOLDS, TIMES, pick
from .results import write_rows


class Listing(NamedTuple):
    function: str
    options: tuple[str, ...]


LISTINGS = {
    "allocations": Listing("conflict_pairs", ("only_resource", *HOLDS)),
    "timetable": Listing("timetable_conflicts", ("headway", "clearance", *TIMES)),
    "threads": Listing("thread_pairs", ("distance", *TIMES)),
    "departures": Listing("departure_pairs", TIMES),
    "paths": Listing("vdp_pairs", ()),
}


def _listing(job: Job) -> Listing:
    if job.kind == "departures" and not job.has_table("headways"):
        raise Refusal(f"{job.source.name} has departures. Name their matrix: --headways FILE.")
    listing = LISTINGS[job.kind]
    return listing._replace(function="conflict_cliques") if job.options.cliques else listing


def _sum_up(job: Job, count: int, arguments: Arguments) -> None:
    noun = "clique" if job.options.cliques else "pair"
    found = counted(count, "conflict") if job.calls else f"{counted(count, noun)} in conflict"
    console.say(f"{found}." if count else "no conflicts.")
    if job.feed and count:
        for line in job.feed.advice(arguments, "--platforms direction"):
            console.say(line)


def _on_one_day(job: Job, headings: list[str], rows: Rows) -> Rows:
    table = job.timetable
    if not (table and (table.days_of_trains or table.repeated_trains)):
        return rows
    a, b = headings.index("train_a"), headings.index("train_b")
    return (row for row in rows if table.can_meet(str(row[a]), str(row[b])))


def run(job: Job, output: Output) -> bool:
    """Returns whether there are none."""
    job.require_kind(*LISTINGS)
    job.require_resource()
    console.begin("finding conflicts")
    function, names = _listing(job)
    parts, arguments = job.parts(), pick(job.options, *names)
    own = {name.lower() for _, name, *_ in job.db.execute(f"PRAGMA table_info({function})")}
    leading = "".join(
        f"{value} AS {identifier(name)}, "
        for name, value in zip(parts.names, parts.values())
        if name.lower() not in own
    )
    rows = call(job.db, f"SELECT {leading}* FROM {function}", {**arguments, **parts.argument})
    headings = [column[0] for column in rows.description]
    count = write_rows(
        output, "conflicts", headings, _on_one_day(job, headings, rows), job.options.format
    )
    _sum_up(job, count, arguments)
    return not count
