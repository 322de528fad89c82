"""Timetables in railML 2. docs/reference/formats.md says what is made of them."""

from __future__ import annotations

import argparse
import re
from functools import partial

from ...console import Refusal, console, counted
from ..running_lines import RunningLines
from ..source import Source
from ..tables import Tables
from ..trains import Links, add_trains
from . import writer
from .document import OWN_COLUMNS, Document


def recognises(source: Source) -> bool:
    """UTF-16 is told by its zero bytes. A timetable may also be a document of its own."""
    start = source.head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    root = re.search(
        rb"<(?:[\w.-]+:)?([A-Za-z][\w.-]*)", re.sub(rb"(?s)<!--.*?(-->|$)", b"", start)
    )
    tag = root[1].lower() if root and start.startswith(b"<") else None
    return tag == b"railml" or (tag == b"timetable" and b"railml.org/schemas" in start)


def read(source: Source, tables: Tables, options: argparse.Namespace) -> None:
    console.begin("reading")
    document, day = Document(source, tables), options.date
    if not day and document.period_count > 1:
        raise Refusal(
            f"{source.name} has trains of different days. Name one with --date."
            + document.periods.span
        )
    days = 1 if options.previous_day == 0 else document.most_days
    lines = RunningLines(not options.sections, names_are_tracks=True)
    links = Links(tables)
    add_trains(tables, document.trains(day, days, links), OWN_COLUMNS, lines)
    links.store()
    if not document.readings:
        tables.report()
        raise Refusal(
            f"{source.name} has no train{f' on {day}' * bool(day)}.{document.periods.span}"
        )
    tables.write_back = partial(writer.write, source, tables, document.readings)
    points = [point for reading in document.readings for point in reading.points]
    console.say(
        f"{counted(len(document.readings), 'train')}, with {len(points):,} calls and passes at "
        f"{counted(len({point.ocp for point in points}), 'place')}."
    )
