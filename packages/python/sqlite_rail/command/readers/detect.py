"""Tells the format of a source by its content."""

from __future__ import annotations

import argparse
from typing import Protocol

from ..console import Refusal
from . import cif, gtfs, netzgrafik, railml
from .source import Source
from .tables import Tables


class Reader(Protocol):
    """A module of this folder."""

    def recognises(self, source: Source) -> bool: ...

    def read(self, source: Source, tables: Tables, options: argparse.Namespace) -> None: ...


READERS: list[Reader] = [cif, railml, netzgrafik, gtfs]

# One of these alone is a feed with files missing, and is told so.
FEED_FILES = tuple(f"/{name}.txt" for name in ("stop_times", "stops", "trips", "routes", "agency"))


def reader_of(source: Source) -> Reader | None:
    """None leaves it to `sheets`, which takes every table of cells."""
    found = [reader for reader in READERS if reader.recognises(source)]
    if len(found) > 1:
        raise Refusal(
            f"{source.name} holds both CIF and a GTFS feed. Name the file or folder of one."
        )
    return found[0] if found else None


def unwrapped(source: Source) -> Source:
    """The file in a zip file that has only one."""
    while not source.is_folder and len(source.members) == 1:
        (member,) = source.members.values()
        if member.name.lower().endswith(FEED_FILES):
            break
        source = member
    return source
