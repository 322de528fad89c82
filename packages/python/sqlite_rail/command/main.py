"""Runs the command, and turns every way in which it can end into an exit code."""

from __future__ import annotations

import argparse
import gc
import os
import re
import signal
import sqlite3
import traceback
from collections.abc import Callable
from contextlib import ExitStack, closing
from enum import IntEnum

from . import chart, commands, conflicts, endings, files, report, store
from .console import Refusal, console
from .database import explain, open_database
from .job import Job
from .options import HOLDS, OTHER_TABLES, parse, pick

# Readers make millions of objects that last, which Python would search for cycles again and again.
YOUNG_OBJECTS = 100_000

# Each returns whether its result is clear.
COMMANDS: dict[str, Callable[[Job, files.Output], bool]] = {
    "import": commands.run_import,
    "conflicts": conflicts.run,
    "chart": chart.run,
    "repair": commands.run_repair,
    "reschedule": commands.run_reschedule,
    "report": report.run,
}


class Exit(IntEnum):
    CLEAR = 0
    CONFLICTS = 1
    ERROR = 2
    INCOMPLETE = 3


def _end_by_signal(number: int, frame: object = None) -> None:
    """Dies of the signal, and not by an exit code, so that a shell's loop stops too."""
    files.discard_unfinished()
    console.clear()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    os._exit(128 + number)


def _catch_signals() -> None:
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _end_by_signal)


def _guard_outputs(options: argparse.Namespace) -> None:
    outputs = [path for path in (options.output, getattr(options, "rest", None)) if path]
    for path in outputs:
        endings.check(options, path)
    for name in ("file", "baseline", "headways", *OTHER_TABLES):
        if path := getattr(options, name, None):
            files.guard(path, outputs)
    for path in outputs:
        if options.command == "import" or endings.ending_of(path) in endings.DATABASES:
            store.guard(path)


def _refusal(job: Job, error: sqlite3.Error) -> Refusal:
    if job.calls:
        return job.calls.refusal(error)
    refusal = Refusal(explain(job.db, error))  # before rail_check can fail in its turn
    if job.timetable and job.has_table(job.kind):
        return job.timetable.faults(job.db, pick(job.options, *HOLDS)) or refusal
    return refusal


def _work(job: Job, output: files.Output) -> bool:
    try:
        job.read()
        return COMMANDS[job.options.command](job, output)
    except sqlite3.Error as error:
        raise _refusal(job, error) from error


def _run(options: argparse.Namespace) -> Exit:
    _guard_outputs(options)
    with ExitStack() as stack:
        output = stack.enter_context(files.Output(options.output, options.raw))
        if options.command == "import":
            output.database_path()
        job = Job(stack.enter_context(closing(open_database(options.threads))), options)
        try:
            is_clear = _work(job, output)
        except Refusal as refusal:
            if not job.has_lines and any(re.search(r"line \d", line) for line in refusal.args):
                refusal.args += ("The names of the columns count as line 1.",)
            raise
    if not is_clear:
        return Exit.CONFLICTS
    return Exit.CLEAR if job.tables.is_complete else Exit.INCOMPLETE


def main() -> int:
    """Python's own exit code for an exception is 1, which a pipeline would take for conflicts."""
    _catch_signals()
    gc.set_threshold(YOUNG_OBJECTS)
    try:
        options = parse()
        console.quiet, console.verbose = options.quiet, options.verbose
        return _run(options)
    except BrokenPipeError:
        if hasattr(signal, "SIGPIPE"):
            _end_by_signal(signal.SIGPIPE)
    except Refusal as error:
        console.warn(*error.args)
    except sqlite3.Error as error:
        console.warn(f"{error}.")
    except MemoryError:
        console.warn("there is not enough memory. Split the timetable, by day for example.")
    except Exception:
        console.warn("this is a fault of the program:", *traceback.format_exc().splitlines())
    finally:
        files.discard_unfinished()
        console.clear()
    return Exit.ERROR
