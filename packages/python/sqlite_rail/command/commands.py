"""The commands that write tables: import, repair and reschedule. Each returns whether its result is
clear of conflicts and losses."""

from __future__ import annotations

from collections.abc import Iterable

from . import repair, reschedule, store
from .clock import Clock
from .columns import CALL_TABLE, HOLD_TABLE, fields
from .console import console
from .database import Value
from .endings import DATABASES, ending_of
from .files import Output
from .job import Job
from .options import HOLDS, OTHER_TABLES, SEARCH, pick
from .runs import Runs
from .swaps import new_swaps
from .timetable import Timetable
from .vehicles import Vehicles


def _rows_of(
    job: Job, kind: str, table: Timetable | None
) -> tuple[list[str], Iterable[list[Value]]]:
    """A loaded table with its fields under their own names, and without its empty rows."""
    known = {table.column(field): field for field in fields(kind)} if table else {}
    rows = job.db.execute(f"SELECT * FROM {kind}")
    names = [known.get(column[0], column[0]) for column in rows.description]
    return names, (row for row in rows if any(str(cell or "").strip() for cell in row))


def run_import(job: Job, output: Output) -> bool:
    """A sheet with faults is refused, as it would be by whatever reads the database."""
    table, tables = job.timetable, job.tables
    if table and table.kind not in tables.kinds:
        refusal = table.faults(job.db, pick(job.options, *HOLDS))
        if refusal and table.kind in (HOLD_TABLE, CALL_TABLE):
            raise refusal
        tables.add(table.kind, *_rows_of(job, table.kind, table))
    for name in ("period", "unit", "time_format"):
        if getattr(job.options, name):
            tables.set(name, getattr(job.options, name))
    store.write(output, tables)
    return True


def run_reschedule(job: Job, output: Output) -> bool:
    job.require_kind(CALL_TABLE)
    assert job.calls
    write_back = job.tables.write_back if job.writes_railml else None
    is_clear = reschedule.run(job.calls, job.parts(), job.options, output, write_back)
    if ending_of(job.options.output) in DATABASES:
        for kind in filter(job.has_table, OTHER_TABLES):
            store.write_table(output, kind, *_rows_of(job, kind, job.calls.tables.get(kind)))
    return is_clear


def _repair_calls(job: Job, output: Output) -> bool:
    """Trains that can wait need no steps of delay: that is reschedule, with no train late."""
    assert job.calls
    of_holds = ("delay_step", "delay_cost", "rest", "move", "period")
    job.refuse(of_holds, f"a table of holds, and {job.source.name} has calls")
    console.say("a table of calls is repaired as by reschedule.")
    is_clear = run_reschedule(job, output)
    if job.options.max_delay is None:
        return is_clear
    query = "SELECT DISTINCT train FROM result WHERE max(arrival_delay, departure_delay) > ?"
    limit = float(job.calls.clock.amount(job.options.max_delay))
    late = [str(train) for (train,) in job.db.execute(query, (limit,))]
    console.warn_of(late, "train", "later than --max-delay, which a table of calls is not held to:")
    return is_clear and not late


def _repair_holds(job: Job, output: Output, rest: Output | None) -> bool:
    db, options, feed, also_move = job.db, job.options, job.feed, job.options.move
    if feed:  # a table that can be written again takes the place of the view
        job.timetable = Timetable("the day's calls", feed.as_csv())
        db.execute("DROP VIEW allocations")
        job.timetable.load(db)
        also_move = ["arrival_time", "departure_time", *also_move]
    assert job.timetable
    arguments = dict(pick(options, *HOLDS, *SEARCH))
    if options.delay_step is None and (options.max_delay or "").count(":") == 1:
        arguments["delay_step"] = "0:01"
    parts, clock = job.parts(), Clock(db, job.timetable, arguments)
    rows = repair.Repair(db, job.timetable, parts, also_move, clock)
    runs = Runs(db, job.timetable, parts, clock)
    vehicles = Vehicles(runs, arguments, feed.blocks if feed else {})
    is_free = vehicles.solve(lambda given: repair.solve(db, parts, given))
    rows.write(output, rest)
    is_clear = repair.report(db, parts, rows.unused_rows, options.rest, is_free)
    console.warn_of(vehicles.without_partner(), "link", "of vehicles cannot be kept:")
    if feed:
        broken = feed.broken_connections(float(clock.seconds_in_unit))
        console.warn_of(broken, "connection", "of transfers.txt would break:")
    advice = "of blocks, where trains would meet head-on. Any --margin prevents that:"
    console.warn_of(new_swaps(runs, arguments), "swap", advice)
    return is_clear


def run_repair(job: Job, output: Output) -> bool:
    job.require_kind(HOLD_TABLE, CALL_TABLE)
    if job.calls:
        return _repair_calls(job, output)
    if job.options.rest is None:
        return _repair_holds(job, output, None)
    with Output(job.options.rest, job.options.raw) as rest:
        return _repair_holds(job, output, rest)
