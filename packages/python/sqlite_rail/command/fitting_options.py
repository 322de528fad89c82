"""Refuses options that would have no effect on a file of that format, or a table of that kind."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from .columns import CALL_TABLE, HOLD_TABLE
from .console import Refusal
from .database import option_for
from .options import CALLS, FEED
from .readers import cif, gtfs, netzgrafik, railml, sqlite_file
from .readers.detect import Reader
from .readers.sheets import workbook
from .readers.source import Source

OF_FEED = [option for option in FEED if option != "platforms"]
OF_HOLDS = ("closed", "cliques", "only_resource")


def refuse(options: argparse.Namespace, names: Sequence[str], reason: str) -> None:
    for name in names:
        if getattr(options, name, None) not in (None, []):
            raise Refusal(f"{option_for(name)} is for {reason}.")


def check_format(options: argparse.Namespace, source: Source, reader: Reader | None) -> None:
    name = source.name
    if reader is not gtfs and not getattr(options, "baseline", None):
        own = ["previous_day"] if reader in (cif, railml) else []
        refuse(options, [at for at in OF_FEED if at not in own], f"a GTFS feed, not {name}")
        if options.platforms in gtfs.PLATFORM_SETTINGS:
            raise Refusal(f"--platforms {options.platforms} is for a GTFS feed, not {name}.")
    if reader and reader is not gtfs:
        refuse(options, ["column", "encoding"], f"a table of cells, not {name}")
    if reader is netzgrafik:
        refuse(options, ["date"], f"a timetable with days, and {name} has a pattern")
    if not workbook.recognises(source):
        refuse(options, ["sheet"], f"a workbook, not {name}")
    if not sqlite_file.recognises(source):
        refuse(options, ["table"], f"a SQLite database, not {name}")


def check_kind(options: argparse.Namespace, name: str, kind: str) -> None:
    if kind != "threads":
        refuse(options, ["distance"], f"a table of threads, not {name}")
    if kind != "departures":
        refuse(options, ["headways"], f"a table of departures, not {name}")
    if kind == CALL_TABLE:
        refuse(options, OF_HOLDS, f"a table of holds, and {name} has calls")
        return
    refuse(options, ["platforms"], f"a GTFS feed or a table of calls, not {name}")
    if kind == HOLD_TABLE:
        refuse(options, CALLS, f"a table of calls, and {name} has holds")
        refuse(options, ["time_distance"], f"a GTFS feed or a table of calls, not {name}")
    else:
        of_others = (*CALLS, *OF_HOLDS, "margin", "along")
        refuse(options, of_others, f"a table of holds or calls, and {name} has {kind}")
