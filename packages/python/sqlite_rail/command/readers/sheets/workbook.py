"""The sheets of an xlsx workbook, with each cell as the text that a CSV file would have."""

from __future__ import annotations

import posixpath
import re
import warnings
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import IO, Any
from xml.etree.ElementTree import fromstring, iterparse

from ... import optional
from ...console import Refusal, console, quoted
from ...options import OTHER_TABLES
from ..source import Source
from ..tables import Tables
from .page import NO_RESULT, Merge, Page
from .written_times import clock_text

MOST_CELLS = 20_000_000
SAVE_AS = "Open it in a spreadsheet, and save it as .xlsx or CSV."
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
OTHER_WORKBOOKS = {
    "content.xml": "an OpenDocument file, such as .ods",
    "xl/workbook.bin": "a binary workbook, .xlsb",
    "Index/Document.iwa": "a Numbers document",
}
# A time of 24:00 or later in a format such as hh:mm is a date in the first days of the calendar.
FIRST_DAYS = (datetime(1899, 12, 31), datetime(1904, 1, 1))
TYPED_CLOCK = re.compile(r'[0#]0?(?:\\:|":"|:)00')  # shows the number 805 as 8:05
DIGITS = re.compile(r"(0+)(?:\.(0+))?")


def recognises(source: Source) -> bool:
    return "xl/workbook.xml" in source.members


def refuse_other_kinds(source: Source) -> None:
    if source.head.startswith(COMPOUND_FILE):
        raise Refusal(
            f"{source.name} is a workbook of the old kind, .xls, or has a password. {SAVE_AS}"
        )
    for member, kind in OTHER_WORKBOOKS.items():
        if member in source.members:
            raise Refusal(f"{source.name} is {kind}, which is not read. {SAVE_AS}")


def _number(value: float, number_format: str) -> str:
    """With the zeros that its format shows, as in 0850 and 8.50, and without binary noise."""
    whole, _, decimals = f"{Decimal(f'{value:.15g}' if value % 1 else int(value)):f}".partition(".")
    if TYPED_CLOCK.fullmatch(number_format) and value >= 0 and not decimals:
        return f"{int(value) // 100:02}:{int(value) % 100:02}"
    if shown := DIGITS.fullmatch(number_format):
        whole, decimals = whole.zfill(len(shown[1])), decimals.ljust(len(shown[2] or ""), "0")
    return f"{whole}.{decimals}" if decimals else whole


def _clock(span: timedelta) -> str:
    return clock_text(round(span.total_seconds()))


def _moment(value: datetime, number_format: str) -> str:
    for first in FIRST_DAYS:
        if timedelta() <= value - first < timedelta(days=10):
            return _clock(value - first)
    midnight = datetime.combine(value, time())
    if value == midnight and "h" not in number_format.lower():
        return value.date().isoformat()
    value = midnight + timedelta(seconds=round((value - midnight).total_seconds()))
    return value.isoformat(" ", "seconds" if value.second else "minutes")


def _text(value: object, number_format: str) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, (int, float)):
        return _number(value, number_format)
    if isinstance(value, datetime):
        return _moment(value, number_format)
    if isinstance(value, time):
        return _clock(datetime.combine(date.min, value) - datetime.min)
    return _clock(value) if isinstance(value, timedelta) else str(value)


def _check_size(name: str, width: int, height: int) -> None:
    if width * height > MOST_CELLS:
        raise Refusal(
            f"{name} spans over {MOST_CELLS:,} cells. Delete what lies far outside the table, or "
            "save the table as CSV."
        )


def _values(name: str, sheet: Any) -> list[list[str]]:  # noqa: ANN401
    """Each row up to its last value."""
    sheet.reset_dimensions()  # some programs state them wrongly
    rows, width = [], 0
    for cells in sheet.iter_rows():
        row = ["" if at.value is None else _text(at.value, at.number_format) for at in cells]
        while row and not row[-1]:
            row.pop()
        rows.append(row)
        width = max(width, len(row))
        _check_size(name, width if row else 10, len(rows))
        console.tick()
    return rows


class _Layout:
    """Merged cells, hidden rows and formulas without a result.

    openpyxl tells of these only once it has all cells as objects, which takes ten times as long."""

    def __init__(self, xml: IO[bytes]) -> None:
        boundaries = optional.need("openpyxl.utils").range_boundaries
        self.merges: list[tuple[int, int, int, int]] = []  # left, top, right, bottom, from 1
        self.hidden_rows: list[int] = []
        self.unsolved: list[tuple[int, int]] = []  # column and row
        for _, element in iterparse(xml):
            space, _, tag = element.tag.rpartition("}")
            if tag == "mergeCell":
                self.merges.append(boundaries(element.attrib["ref"]))
            elif tag == "c" and element.find(space + "}f") is not None:
                if not (element.findtext(space + "}v") or element.get("t") in ("str", "inlineStr")):
                    self.unsolved.append(boundaries(element.attrib["r"])[:2])
            elif tag == "row":
                if element.get("hidden") in ("1", "true"):
                    self.hidden_rows.append(int(element.get("r", 1)))
                element.clear()


def _members_by_title(source: Source) -> dict[str, Source]:
    """The XML of each sheet."""
    book, relations = (
        fromstring(source.members[f"xl/{path}"].read())
        for path in ("workbook.xml", "_rels/workbook.xml.rels")
    )
    targets = {relation.get("Id"): relation.attrib["Target"] for relation in relations}
    paths = {
        sheet.attrib["name"]: posixpath.normpath(posixpath.join("/xl", targets[value]))[1:]
        for sheet in book.iterfind("{*}sheets/{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and value
    }
    return {title: source.members[path] for title, path in paths.items() if path in source.members}


def _page(name: str, sheet: Any, member: Source) -> Page:  # noqa: ANN401
    name = f"{name}, sheet {quoted(sheet.title)}"
    rows = _values(name, sheet)
    with member.open() as xml:
        layout = _Layout(xml)
    ends = [(len(row), at) for at, row in enumerate(rows, 1) if row] + layout.unsolved
    width, height = (max((end[at] for end in ends), default=0) for at in (0, 1))
    _check_size(name, width, height)
    page = Page(sheet.title, [row + [""] * (width - len(row)) for row in rows[:height]])
    for column, row in layout.unsolved:
        page.rows[row - 1][column - 1] = NO_RESULT
    for left, top, right, bottom in layout.merges:
        merge = Merge(range(top - 1, min(bottom, height)), range(left - 1, min(right, width)))
        page.merges += [merge] * all(merge)
    _check_size(name, 1, sum(len(merge.rows) * len(merge.columns) for merge in page.merges))
    page.hidden_rows = [at - 1 for at in layout.hidden_rows if at <= height and any(rows[at - 1])]
    return page


def _chosen(name: str, sheets: list[Any], wanted: list[str], tables: Tables) -> Iterator[Any]:
    by_title = {sheet.title.strip().casefold(): sheet for sheet in sheets}
    for title in dict.fromkeys(wanted):
        if title.strip().casefold() not in by_title:
            titles = ", ".join(quoted(sheet.title) for sheet in sheets)
            raise Refusal(f"--sheet: {name} has no sheet {quoted(title)}. It has {titles}.")
        yield by_title[title.strip().casefold()]
    named = {title.strip().casefold() for title in wanted}
    for title, sheet in by_title.items():
        if title in named or (named and title not in OTHER_TABLES):
            continue
        if sheet.sheet_state == "visible":
            yield sheet
        else:
            text = "a hidden sheet is passed over, unless --sheet names it"
            tables.assume(text, f"sheet {quoted(sheet.title)}")


def read_pages(source: Source, wanted: list[str], tables: Tables) -> list[Page]:
    """The visible sheets, or those that are named and the further tables, if they have a cell."""
    openpyxl = optional.need("openpyxl")
    console.begin(f"reading {source.name}")
    try:
        with source.open() as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that it would not save
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            chosen = _chosen(source.name, book.worksheets, wanted, tables)
            members = _members_by_title(source)
            pages = [_page(source.name, sheet, members[sheet.title]) for sheet in chosen]
    except (Refusal, MemoryError):
        raise
    except Exception as error:  # openpyxl has no class of its own for them
        raise Refusal(f"{source.name} is a damaged workbook: {error}. {SAVE_AS}") from error
    pages = [page for page in pages if page.rows]
    if not pages:
        raise Refusal(f"{source.name} is empty.")
    return pages
