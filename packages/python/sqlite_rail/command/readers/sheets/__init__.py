"""A table of cells, as the table of holds or calls that it stands for."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from ...console import Refusal
from ...timetable import Timetable
from ..source import Source
from ..tables import Tables
from . import workbook
from .forms import Forms
from .several_sheets import read_workbook


def read(
    source: Source, tables: Tables, options: argparse.Namespace, kinds: Sequence[str]
) -> Timetable:
    """It is of the one of `kinds` that fits best, the first if several do. Notes go to `tables`."""
    forms = Forms(source.name, tables, options, kinds)
    if workbook.recognises(source):
        return read_workbook(workbook.read_pages(source, options.sheet or [], tables), forms)
    workbook.refuse_other_kinds(source)
    if source.members or source.is_folder:
        raise Refusal(
            f"{source.name} has no stop_times.txt, so it is not a GTFS feed. If it holds a table, "
            "unpack it and name that file."
        )
    return forms.read_csv(source.read())
