"""`sqlite-rail report`: one HTML file with the charts, the conflicts and what else is asked for.

Python gathers the results of the extension's functions as JSON, which model.js reads."""

from __future__ import annotations

import argparse
import os

from ..columns import CALL_TABLE, HOLD_TABLE
from ..console import Refusal, console, counted, quoted
from ..database import option_for
from ..files import Output
from ..job import Job
from . import of_calls, of_holds, page, studies
from .contents import Contents

DURATIONS = ("headway", "clearance", "margin", "period")
WINDOW = ("from_time", "to_time")
NEEDS = {
    ("now", "platform_cost", "keep_order"): ["reschedule"],
    ("effort", "time_limit", "search_options"): ["reschedule"],
    ("late", "delays", "recovery", "seed"): ["reschedule", "simulate"],
    ("step", "supplement"): ["capacity"],
    ("entry_delay", "dwell_delay", "late_after", "runs"): ["simulate"],
}


def _facts(name: str, contents: Contents) -> list[str]:
    """What the results depend on, since the reader of a mail has not seen the command."""
    options, said = contents.options, contents.axis.in_words
    given = {each: value for each, value in vars(options).items() if value is not None}
    if contents.has_calls:
        given.pop("margin", None)  # it has become the clearance
    facts = [f"{each} {said(given[each])}" for each in DURATIONS if each in given]
    facts += [f"{each} {given[each]}" for each in ("recovery", "now") if each in given]
    facts += [f"{train} is {said(delay)} late" for train, delay in options.late or []]
    if options.from_time or options.to_time:
        start, end = options.from_time or "the start", options.to_time or "the end"
        facts.append(f"only what runs from {start} to {end}")
    day = [str(options.date)] if options.date else []
    return [*([name] if options.title else []), *day, *(options.part or []), *facts]


def _check(options: argparse.Namespace, has_calls: bool) -> None:
    """An option that would be without effect is a mistake."""

    def given(*names: str) -> list[str]:
        return [option_for(name) for name in names if getattr(options, name) not in (None, False)]

    for names, needs in NEEDS.items():
        if given(*names) and not given(*needs):
            raise Refusal(f"{given(*names)[0]} needs {' or '.join(map(option_for, needs))}.")
    if once := options.period and given("reschedule", "capacity", "simulate", *WINDOW):
        raise Refusal(f"{once[0]} is for trains that run once, and not with a --period.")
    if options.reschedule and not has_calls:
        raise Refusal("--reschedule is for a table of calls, and this one has holds.")


def _gather(job: Job) -> Contents:
    assert job.timetable
    options, parts = job.options, job.parts()
    parts.keep_only(options.part or [])
    contents = Contents(job.db, job.timetable, parts, options)
    for note in job.tables.notes.values():
        contents.notes.append(f"{'Left out' if note.is_left_out else 'Assumed'}: {note}")
    if job.calls:
        of_calls.gather(contents, job.calls)
    else:
        of_holds.gather(contents)
    contents.fields["along"] = first = contents.train(options.along)
    if first is None and options.along is not None:
        raise Refusal(f"--along: the report has no train {quoted(options.along)}.")
    studies.gather(contents)
    return contents


def run(job: Job, output: Output) -> bool:
    options = job.options
    job.require_kind(HOLD_TABLE, CALL_TABLE)
    _check(options, job.calls is not None)
    contents = _gather(job)
    name = os.path.basename(job.source.name.rstrip(os.sep)) or job.source.name
    console.begin("writing")
    facts = _facts(name, contents)
    if not job.tables.is_complete:
        facts.append("faulty rows were left out, so conflicts may be missing: see the notes")
    data = {**contents.as_data(), "facts": facts}
    with output.text() as file:
        file.write(page.assemble(options.title or name, data))
    trains, conflicts = len(contents.trains), len(contents.fields["conflicts"])
    console.say(f"the report has {counted(trains, 'train')} and {counted(conflicts, 'conflict')}.")
    return True
