"""A GTFS feed, in a zip file or a folder."""

from __future__ import annotations

import argparse

from ..console import Refusal
from ..feed import Feed
from .source import Source
from .tables import Tables


def recognises(source: Source) -> bool:
    return any(path.lower().rpartition("/")[2] == "stop_times.txt" for path in source.members)


def open_feed(source: Source) -> Feed:
    return Feed(source.name, list(source.members), lambda path: source.members[path].read())


def read(source: Source, tables: Tables, options: argparse.Namespace) -> None:
    raise Refusal(f"this takes a CSV file of calls, and {source.name} is a feed.")
