"""Tells the format of a source by its content."""

from __future__ import annotations

import argparse
from typing import Protocol

from . import cif, gtfs, netzgrafik, railml
from .source import Source
from .tables import Tables


class Reader(Protocol):
    """A module of this folder."""

    def recognises(self, source: Source) -> bool: ...

    def read(self, source: Source, tables: Tables, options: argparse.Namespace) -> None: ...


READERS: list[Reader] = [cif, railml, netzgrafik, gtfs]


def reader_of(source: Source) -> Reader | None:
    """None leaves it to `sheets`, which takes every table of cells."""
    return next((reader for reader in READERS if reader.recognises(source)), None)
