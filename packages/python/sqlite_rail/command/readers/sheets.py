"""A table of cells, as the table of holds or calls that it stands for."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from ..console import Refusal
from ..timetable import Timetable
from .source import Source
from .tables import Tables


def read(
    source: Source, tables: Tables, options: argparse.Namespace, kinds: Sequence[str]
) -> Timetable:
    """It is of the one of `kinds` that fits best, the first if several do. Notes go to `tables`."""
    if source.members or source.is_folder:
        raise Refusal(
            f"{source.name} has no stop_times.txt, so it is not a GTFS feed. If it is a workbook, "
            "or holds a table, save that as CSV."
        )
    how = (options.column, options.encoding, options.dates, not options.raw)
    return Timetable(source.name, source.read(), *how, kinds)
