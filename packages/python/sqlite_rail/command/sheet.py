"""A table in a CSV file, as the extension's rail_file reads it."""

from __future__ import annotations

import codecs
import io
import json
import sqlite3
import weakref
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from .. import connect
from .._names import identifier
from .console import Refusal, console, counted
from .files import scratch_copy
from .formulas import unguarded

SEPARATORS = ",;\t|"
LINES_SEARCHED = 100
MARK = "\ufeff"
MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
NAME_THE_ENCODING = ", or name its encoding, as in --encoding cp1250"

# Of the codes of rail_file_notes: those that may change a result, and those that only explain it.
# The others are about columns, which the caller chooses.
WARNED = ("short_row", "long_row", "unnamed", "quote")
SAID = ("encoding", "title", "padding")

# Given the cells of a line, the required columns that they lack.
Lacks = Callable[[Sequence[str]], Sequence[str]]


class NoTable(Refusal):
    """The file as a whole is something else, or empty."""


@dataclass(frozen=True)
class Encoding:
    codec: str
    mark: str  # the byte-order mark, if the file has one


@dataclass(frozen=True)
class Header:
    titles: str  # the lines above it
    cells: list[str]
    separator: str
    line_end: str


def _literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def _as_utf8(name: str, data: bytes, codec: str) -> bytes:
    try:
        return data.decode(codec).encode()
    except UnicodeError as error:
        line = data[: getattr(error, "start", 0)].decode(codec, "replace").count("\n") + 1
        raise Refusal(
            f"{name}, line {line}: this is not valid {codec}. Save the file as UTF-8"
            f"{NAME_THE_ENCODING}."
        ) from error


def _form(line: int, separator: str) -> list[str]:
    return [f"header = {line}", "separator = " + separator.replace("\t", "tab")]


class Sheet:
    """The header is the one that rail_file finds, unless another line lacks fewer columns."""

    def __init__(
        self,
        name: str,
        data: bytes,
        lacks: Lacks,
        encoding: str | None = None,
        is_guarded: bool = False,
    ) -> None:
        self.name = name
        named = encoding if encoding and not data.startswith(MARKS) else None
        data = _as_utf8(name, data, named) if named else data
        self._path = scratch_copy(io.BytesIO(data))
        weakref.finalize(self, Path(self._path).unlink, missing_ok=True)
        self._line_count = data.count(b"\n") + 1
        self._has_guards = is_guarded and b"'" in data
        self._reported: set[str] = set()
        self._options: list[str] = []
        self._read_header()
        if lacks(self.header.cells) and (form := self._closer_header(lacks)):
            self._options = form
            self._read_header()
        if named:
            # These two would begin each write with a mark.
            unmarked = {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}
            codec = codecs.lookup(named).name
            self.encoding = Encoding(unmarked.get(codec, codec), "")

    def _arguments(self, options: Sequence[str] = ()) -> str:
        return ", ".join(map(_literal, [self._path, *(options or self._options)]))

    @contextmanager
    def _refusing(self, db: sqlite3.Connection) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            fault = json.loads(db.execute("SELECT ifnull(rail_error(), '{}')").fetchone()[0])
            if fault.get("message") != str(error) or fault["code"] == "sqlite":
                raise
            problem = fault["template"].format()
            problem += NAME_THE_ENCODING if problem.endswith("as UTF-8") else ""
            if fault["row"]:
                raise Refusal(f"{self.name}, line {fault['row']}: {problem}.") from error
            raise NoTable(f"{self.name} {problem.removeprefix('it ')}.") from error

    def _select(self, columns: str, function: str, options: Sequence[str] = ()) -> Iterator[Any]:
        with closing(connect()) as db, self._refusing(db):
            yield from db.execute(
                f"SELECT {columns} FROM {function}(rail_file({self._arguments(options)}))"
            )

    def _cells(self, text: str) -> list[str]:
        cells: list[str] = json.loads(text)
        return list(map(unguarded, cells)) if self._has_guards and "'" in text else cells

    def _read_header(self) -> None:
        columns = "encoding, mark, header_line, titles, headings, separator, line_end"
        [info] = self._select(columns, "rail_file_info")
        encoding, has_mark, line, titles, headings, separator, line_end = info
        self.encoding = Encoding(codecs.lookup(encoding).name, MARK if has_mark else "")
        self.header_line: int = line
        cells = self._cells(headings)
        self.header: Header = Header(titles, cells, separator, line_end[-2:] or "\n")

    def _closer_header(self, lacks: Lacks) -> list[str] | None:
        fewest, form = len(lacks(self.header.cells)), None
        for separator in dict.fromkeys(self.header.separator + SEPARATORS):
            with suppress(Refusal):  # a wrong separator makes faults of its own
                for line, cells in islice(self._rows(_form(0, separator)), LINES_SEARCHED):
                    missing = len(lacks(cells))
                    if not missing:
                        return _form(line, separator)
                    if missing < fewest:
                        fewest, form = missing, _form(line, separator)
        return form

    def _rows(self, options: Sequence[str] = ()) -> Iterator[tuple[int, list[str]]]:
        for line, cells in self._select("line, cells", "rail_file_rows", options):
            if not line % 4096:
                console.advance(min(line / self._line_count, 1))
            yield line, self._cells(cells)

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row below the header, with the line where it begins, and as wide as the header."""
        return self._rows()

    def lines(self) -> Iterator[tuple[int, list[str]]]:
        """The same from the top, for a file without one header. Each is as wide as the widest."""
        options = ["header = 0"]
        yield from self._rows(options)
        self._report(options)

    @cached_property
    def row_lines(self) -> Sequence[int]:
        """The line where each row begins."""
        [(first, count, last)] = self._select("min(line), count(*), max(line)", "rail_file_rows")
        if count and last - first + 1 == count:
            return range(first, last + 1)
        return [line for (line,) in self._select("line", "rail_file_rows")]

    def load(
        self,
        db: sqlite3.Connection,
        table: str,
        names: Mapping[int, str],
        expression: str = "{0}",
        by_line: bool = False,
    ) -> None:
        """Creates a table of the columns at these places, each cell put through the expression.

        The rowids count the rows, or are their lines."""
        rowid = ["_rowid_"] * by_line
        columns = list(map(identifier, names.values()))
        db.execute(f"CREATE TABLE {table}({', '.join(f'{name} TEXT' for name in columns)})")
        with self._refusing(db):
            db.execute(f"CREATE VIRTUAL TABLE temp.rail_sheet USING rail_file({self._arguments()})")
            own = [identifier(row[1]) for row in db.execute("PRAGMA temp.table_info(rail_sheet)")]
            cells = [own[place] for place in names]
            if self._has_guards:
                db.create_function("unguarded", 1, unguarded)
                pattern = "CASE WHEN {0} GLOB '''*' THEN unguarded({0}) ELSE {0} END"
                cells = list(map(pattern.format, cells))
            cells = list(map(expression.format, cells))
            db.execute(
                f"INSERT INTO {table}({', '.join(rowid + columns)}) "
                f"SELECT {', '.join(rowid + cells)} FROM temp.rail_sheet"
            )
        db.execute("DROP TABLE temp.rail_sheet")

    def report(self) -> None:
        """Says what was assumed and passed over."""
        self._report()

    def _report(self, options: Sequence[str] = ()) -> None:
        for code, first, count, note in self._select("*", "rail_file_notes", options):
            if code in WARNED + SAID and code not in self._reported:
                self._reported.add(code)
                ending = {
                    "encoding": "; --encoding names another",
                    "title": f". The table begins with the header in line {self.header_line}",
                }.get(code, "")
                tell = console.warn if code in WARNED else console.say
                tell(f"{self.name}, {counted(count, 'line')}, from line {first}: {note}{ending}.")
