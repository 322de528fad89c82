"""Runs the command, and turns every way in which it can end into an exit code."""

from __future__ import annotations

import argparse
import os
import signal
import sqlite3
import traceback
from contextlib import ExitStack, closing

from . import files
from .console import Refusal, console
from .database import explain, open_database
from .job import Exit, Job
from .options import HOLDS, OTHER_TABLES, parse, pick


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


def _run(options: argparse.Namespace) -> Exit:
    rest_path = getattr(options, "rest", None)
    files.guard(options.file, [options.output, *([rest_path] if rest_path else [])])
    for table in OTHER_TABLES:
        if path := getattr(options, table, None):
            files.guard(path, [options.output])
    with ExitStack() as stack:
        output = stack.enter_context(files.Output(options.output, options.raw))
        rest = stack.enter_context(files.Output(rest_path, options.raw)) if rest_path else None
        job = Job(stack.enter_context(closing(open_database(options.threads))), options)
        is_read = False
        try:
            job.read()
            is_read = True
            if options.command == "import":
                return job.store(output)
            if options.command == "repair":
                return job.repair(output, rest)
            if options.command == "reschedule":
                return job.reschedule(output)
            return job.chart(output) if options.command == "chart" else job.conflicts(output)
        except sqlite3.Error as error:
            if job.calls:
                raise job.calls.refusal(error) from error
            refusal = Refusal(explain(job.db, error))  # before rail_check can fail in its turn
            if is_read and job.timetable:
                refusal = job.timetable.faults(job.db, pick(options, *HOLDS)) or refusal
            raise refusal from error


def main() -> int:
    """Python's own exit code for an exception is 1, which a pipeline would take for conflicts."""
    _catch_signals()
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
