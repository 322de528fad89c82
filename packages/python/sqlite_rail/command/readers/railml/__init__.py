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
    """UTF-16 is told by its zero bytes."""
    start = source.head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    root = re.search(
        rb"<(?:[\w.-]+:)?([A-Za-z][\w.-]*)", re.sub(rb"(?s)<!--.*?(-->|$)", b"", start)
    )
    return start.startswith(b"<") and root is not None and root[1].lower() == b"railml"


def read(source: Source, tables: Tables, options: argparse.Namespace) -> None:
    console.begin("reading")
    document, day = Document(source, tables), options.date
    if not day and document.period_count > 1:
        raise Refusal(
            f"{source.name} has trains of different days. Name one with --date."
            + document.periods.span
        )
    days = 1 if getattr(options, "previous_day", None) == 0 else 2
    lines = RunningLines(not getattr(options, "sections", None), one_name_is_one_track=True)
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
