"""A table in a CSV file, as people save it: any separator and encoding, and titles above it."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import TextIO

from .console import Refusal, console, counted, printable, quoted
from .encoding import MARK, find_encoding
from .formulas import START, guarded, unguarded

SEPARATORS = ",;\t|"
LINES_SEARCHED = 100
LINES_OF_A_HEADER = 20

csv.field_size_limit(2**31 - 1)

# Given the cells of a line, the required columns that they lack.
Lacks = Callable[[Sequence[str]], Sequence[str]]
RowWriter = Callable[[Sequence[object]], None]


@dataclass(frozen=True)
class Header:
    titles: list[str]  # the lines above it
    cells: list[str]
    separator: str
    is_padded: bool  # a blank follows each separator, and is no part of the next cell
    line_end: str


def _headers(lines: list[str]) -> Iterator[Header]:
    """Every way to read one of the lines as the header."""
    for at, line in enumerate(lines[:LINES_SEARCHED]):
        line_end = line[len(line.rstrip("\r\n")) :][-2:] or "\n"
        for separator in SEPARATORS:
            is_padded = f"{separator} " in line
            reader = csv.reader(
                lines[at : at + LINES_OF_A_HEADER], delimiter=separator, skipinitialspace=is_padded
            )
            yield Header(lines[:at], next(reader), separator, is_padded, line_end)


class Sheet:
    """The header is the first line that lacks nothing, or else the one that comes closest."""

    def __init__(
        self,
        name: str,
        data: bytes,
        lacks: Lacks,
        encoding: str | None = None,
        is_guarded: bool = False,
    ) -> None:
        self.name = name
        self.encoding = find_encoding(name, data, encoding)
        self._data = data
        lines = list(islice(self._open(), LINES_SEARCHED + LINES_OF_A_HEADER))
        if not "".join(lines).strip():
            raise Refusal(f"{name} is empty.")
        self.header = min(_headers(lines), key=lambda header: self._distance(header, lacks))
        if self._has_padded_quote():
            self.header = replace(self.header, is_padded=True)
        self._has_guards = is_guarded and self._holds(r"'\s*[-+=@]")
        if self._has_guards:
            self.header = replace(self.header, cells=list(map(unguarded, self.header.cells)))
        self.header_line = len(self.header.titles) + 1
        self._remarks: dict[str, list[int]] = {}
        if not lacks(self.header.cells):
            self._check_titles()

    @staticmethod
    def _distance(header: Header, lacks: Lacks) -> tuple[int, int]:
        missing = len(lacks(header.cells))
        return missing, -sum(1 for cell in header.cells if missing and cell.strip())

    def _holds(self, pattern: str) -> bool:
        return bool(re.search(pattern, self._data.decode(self.encoding.codec)))

    def _has_padded_quote(self) -> bool:
        """Rows may be padded where the header is not, and would then keep their quotes."""
        single, doubled = (
            self._data.count(f"{self.header.separator} {quotes}".encode(self.encoding.codec))
            for quotes in ('"', '""')
        )
        return single > doubled

    def _check_titles(self) -> None:
        """Sorting a sheet can move its header down among the rows."""
        for line, title in enumerate(self.header.titles, 1):
            cells = [cell.strip(' "\r\n') for cell in title.split(self.header.separator)]
            if sum(map(bool, cells)) >= 4 and sum(cell[:1].isdigit() for cell in cells) >= 2:
                raise Refusal(
                    f"{self.name}, line {line}: this looks like a row of the table, but the header "
                    f"is in line {self.header_line}. Move the header up, or remove this line."
                )

    def _open(self) -> io.TextIOWrapper[io.BytesIO]:
        raw = io.BytesIO(self._data)
        raw.seek(len(self.encoding.mark.encode(self.encoding.codec)))
        return io.TextIOWrapper(raw, self.encoding.codec, newline="")

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row below the header, with the line where it begins, and as wide as the header."""
        self._remarks.clear()
        file, skipped, width = self._open(), len(self.header.titles), len(self.header.cells)
        reader = csv.reader(
            islice(file, skipped, None),
            delimiter=self.header.separator,
            skipinitialspace=self.header.is_padded,
            strict=True,
        )
        unnamed = [at for at, cell in enumerate(self.header.cells) if not cell.strip()]
        line = self.header_line
        try:
            next(reader)
            line = skipped + reader.line_num + 1
            for cells in reader:
                following = skipped + reader.line_num + 1
                if len(cells) != width:
                    cells = self._fitted(line, cells)
                if unnamed and any(cells[at].strip() for at in unnamed):
                    self._check_unnamed(line, cells, unnamed)
                if following > line + 1:
                    self._check_line_breaks(line, cells)
                if not line % 4096:
                    console.advance(file.buffer.tell() / len(self._data))
                yield line, list(map(unguarded, cells)) if self._has_guards else cells
                line = following
        except csv.Error as error:
            raise Refusal(
                f"{self.name}, line {line}: a quoted cell is not closed, or text follows its "
                'closing quote. A quote within a cell is written twice: "the ""Owl"" express".'
            ) from error

    def _fitted(self, line: int, cells: list[str]) -> list[str]:
        width = len(self.header.cells)
        extra = [cell for cell in cells[width:] if cell.strip()]
        if extra:
            raise self._split_cell(line, f"{len(cells)} cells, and the header {width}", extra[0])
        if len(cells) < width and any(cell.strip(" \t\x1a") for cell in cells):
            self._remark(line, "fewer cells than the header. The last ones are taken as empty")
        return cells[:width] + [""] * (width - len(cells))

    def _split_cell(self, line: int, fault: str, value: str) -> Refusal:
        return Refusal(
            f"{self.name}, line {line}: it has {fault}, so {quoted(value)} is in no column. "
            f"Put quotes around a cell that holds {self.header.separator!r}, or name the column."
        )

    def _check_unnamed(self, line: int, cells: list[str], unnamed: list[int]) -> None:
        """A decimal comma pushes digits into an empty column at the end, where nobody looks."""
        last_named = max(set(range(len(cells))) - set(unnamed), default=0)
        pushed = cells[last_named + 1 : last_named + 2]
        if pushed and self.header.separator == "," and re.fullmatch(r"[\d:.]+", pushed[0]):
            raise self._split_cell(line, "a number after the last column with a name", pushed[0])
        self._remark(line, "a value in a column without a name, which has no effect")

    def _check_line_breaks(self, line: int, cells: list[str]) -> None:
        """Two stray quotes make one cell of all the rows between them."""
        for cell in cells:
            later_lines = "".join(cell.splitlines()[1:])
            if later_lines.count(self.header.separator) >= max(len(cells) - 1, 3):
                raise Refusal(
                    f"{self.name}, line {line}: the quoted cell {quoted(cell)} seems to hold whole "
                    "rows. Close its quote on this line, or take the line breaks out of it."
                )

    def _remark(self, line: int, text: str) -> None:
        self._remarks.setdefault(text, [line, 0])[1] += 1

    def report(self) -> None:
        """Says what was passed over, after a pass through the rows."""
        if any(title.strip(f'{SEPARATORS}" \r\n{MARK}') for title in self.header.titles):
            console.say(
                f"{self.name}: the table begins with the header in line {self.header_line}."
            )
        for text, (first, count) in self._remarks.items():
            console.warn(f"{self.name}, {counted(count, 'line')}, from line {first}: {text}.")

    def writer(self, file: TextIO, added: list[str], is_raw: bool) -> RowWriter:
        """Begins a file in the same form with more columns. Returns what writes a row to it."""
        separator, titles = self.header.separator, "".join(self.header.titles)
        if not is_raw:
            cell = rf'(?:^|(?<=[{separator}\r\n]))("?)([^{separator}"\r\n]+)'
            titles = re.sub(cell, lambda found: found[1] + guarded(unguarded(found[2])), titles)
        if file.isatty():
            titles = "".join(printable(line) + "\n" for line in titles.splitlines())
        file.write(self.encoding.mark + titles)
        write_row = row_writer(file, separator, self.header.line_end, is_raw)
        write_row(self.header.cells + added)
        return write_row


class _Lines:
    """Makes csv's writerow return its line, without the end.

    Before Python 3.13, csv quotes only those line breaks that end its own lines."""

    @staticmethod
    def write(line: str) -> str:
        return line[:-2]


def row_writer(file: TextIO, separator: str, line_end: str, is_raw: bool) -> RowWriter:
    as_line = csv.writer(_Lines, delimiter=separator, lineterminator="\r\n").writerow
    may_hold_formula = re.compile(f'[{separator}]"?{START}').search
    is_terminal = file.isatty()

    def write_row(row: Sequence[object]) -> None:
        if is_terminal:
            row = [printable(cell) if isinstance(cell, str) else cell for cell in row]
        line = as_line(row)
        if not is_raw and may_hold_formula(separator + line):
            line = as_line([guarded(cell) if isinstance(cell, str) else cell for cell in row])
        file.write(line + line_end)

    return write_row
