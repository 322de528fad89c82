"""The tables of docs/reference/input.md besides holds and calls. They must fit as they are."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from ..columns import CALL_TABLE, HOLD_TABLE
from ..console import Refusal, console
from ..timetable import Timetable
from . import sheets
from .source import Source
from .tables import Tables

# One that takes more names to fit comes before one that takes some of them.
OTHER_KINDS = (
    *("threads", "precedences", "links", "departures", "headways", "successors", "closures"),
    *("operations", "paths", "terminals", "sections", "edges", "vertices"),
)
# These have trains and times, and would pass for a planner's list of runs or a grid.
LIKE_SHEETS = ("threads", "operations")


def _has_own_headings(source: Source, options: argparse.Namespace, kinds: Sequence[str]) -> bool:
    """Of one of the kinds, by the start of a CSV file."""
    start = source.head[: source.head.rfind(b"\n") + 1]
    try:
        columns = Timetable(
            source.name, start, options.column, options.encoding, kinds=kinds
        ).columns
    except Refusal:
        return False
    return not (columns.inferred or columns.is_board or columns.copied)


def _read_other(source: Source, options: argparse.Namespace) -> Timetable:
    table = sheets.read(source, Tables(), options, OTHER_KINDS)
    console.say(f"{source.name} is read as a table of {table.kind}.")
    return table


def read(
    source: Source, tables: Tables, options: argparse.Namespace, kinds: Sequence[str]
) -> Timetable:
    """As one of `kinds`, or else as another. Its own headings count for more than a guess."""
    if CALL_TABLE not in kinds:  # an option has said what it is
        return sheets.read(source, tables, options, kinds)
    is_other = kinds[0] == HOLD_TABLE and _has_own_headings(source, options, LIKE_SHEETS)
    if is_other and not _has_own_headings(source, options, kinds):
        return _read_other(source, options)
    try:
        return sheets.read(source, tables, options, kinds)
    except Refusal as refusal:
        try:
            return _read_other(source, options)
        except Refusal:
            if "is no table, but" in refusal.args[0]:
                refusal.args += ("Besides tables, GTFS, CIF, railML 2 and Netzgrafik are read.",)
            raise refusal from None
