"""The commands that write tables: import, repair and reschedule. Each returns whether its result is
clear of conflicts and losses."""

from __future__ import annotations

from collections.abc import Iterable

from . import repair, reschedule, store
from .clock import Clock
from .columns import CALL_TABLE, HOLD_TABLE, fields
from .console import Refusal, console, counted
from .database import Value, call
from .endings import DATABASES, ending_of
from .files import Output
from .fitting_options import refuse
from .job import Job
from .options import HOLDS, OTHER_TABLES, SEARCH, pick
from .runs import Runs
from .swaps import new_swaps
from .timetable import Timetable
from .vehicles import Vehicles

KEPT_OPTIONS = ("date", "headway", "clearance", "unit", "time_format")


def _rows_of(
    job: Job, kind: str, table: Timetable | None
) -> tuple[list[str], Iterable[list[Value]]]:
    """A loaded table with its fields under their own names, and without its empty rows."""
    known = {table.column(field): field for field in fields(kind)} if table else {}
    rows = job.db.execute(f"SELECT * FROM {kind}")
    names = [known.get(column[0], column[0]) for column in rows.description]
    return names, (row for row in rows if any(str(cell or "").strip() for cell in row))


def _keep_options(job: Job, *names: str) -> None:
    """As the settings of a database that is written."""
    for name in names:
        if (value := getattr(job.options, name)) is not None:
            job.tables.set(name, str(value))


def _loaded_tables(job: Job) -> dict[str, Timetable | None]:
    """By kind. A table that only options have made has no file."""
    if not job.timetable:
        return {}
    files = job.calls.tables if job.calls else {job.kind: job.timetable}
    return {kind: files.get(kind) for kind in (*files, *filter(job.has_table, OTHER_TABLES))}


def _check_import(job: Job, output: Output) -> None:
    """A sheet with faults is refused, as it would be by whatever reads the database."""
    table = job.timetable
    if job.calls and (len(_loaded_tables(job)) > 1 or job.options.headway or job.options.clearance):
        arguments = {**job.calls.arguments, **job.parts().argument, "period": job.options.period}
        call(job.db, "SELECT 1 FROM timetable_conflicts", arguments).close()
    elif table and table.kind in (HOLD_TABLE, CALL_TABLE):
        if refusal := table.faults(job.db, pick(job.options, *HOLDS)):
            raise refusal
    elif job.kind in OTHER_TABLES and CALL_TABLE in store.tables_at(output.path):
        raise Refusal(
            f"{output.path} would be replaced, and its timetable be lost. To have both, import the "
            f"timetable with --{job.kind} {job.options.file}."
        )


def run_import(job: Job, output: Output) -> bool:
    _check_import(job, output)
    if job.options.by:
        console.warn("a database does not keep --by. Give it to each command again.")
    console.begin("writing")
    tables, loaded = job.tables, _loaded_tables(job)
    counts = {
        kind: store.write_table(output, kind, *_rows_of(job, kind, table))
        for kind, table in loaded.items()
    }
    for kind in (kind for kind in tables.kinds if kind not in loaded):
        counts[kind] = store.write_table(output, kind, tables.columns(kind), tables.rows(kind))
    _keep_options(job, "period", *KEPT_OPTIONS)
    store.write_notes(output, tables)
    written = ", ".join(f"{kind} ({counted(count, 'row')})" for kind, count in counts.items())
    console.say(f"written: {written}.")
    return True


def _complete_database(job: Job, output: Output) -> None:
    """With what goes with the new times. The delays are in those, and would count twice."""
    for kind, table in _loaded_tables(job).items():
        if kind not in (CALL_TABLE, "delays"):
            store.write_table(output, kind, *_rows_of(job, kind, table))
    job.tables.settings.pop("period", None)
    _keep_options(job, *KEPT_OPTIONS)
    store.write_notes(output, job.tables)


def run_reschedule(job: Job, output: Output) -> bool:
    job.require_kind(CALL_TABLE)
    assert job.calls
    write_back = job.tables.write_back if job.writes_railml else None
    is_clear = reschedule.run(job.calls, job.parts(), job.options, output, write_back)
    if ending_of(job.options.output) in DATABASES:
        _complete_database(job, output)
    return is_clear


def _repair_calls(job: Job, output: Output) -> bool:
    """Trains that can wait need no steps of delay: that is reschedule, with no train late."""
    assert job.calls
    of_holds = ("delay_step", "delay_cost", "rest", "move", "period")
    refuse(job.options, of_holds, f"a table of holds, and {job.source.name} has calls")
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
