"""Which sheets of a workbook make the timetable, which are further tables, and which are none."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...._names import plain
from ...columns import CALL_TABLE, fields, headed
from ...console import Refusal, quoted
from ...options import OTHER_TABLES
from ...sheet import NoTable
from ...timetable import MissingColumns, Timetable
from ..tables import Tables
from .forms import Forms, may_be_grid
from .operating_days import as_mask, in_title
from .page import Page, as_lines
from .row_table import RowTable

DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{4}")
TIME = re.compile(r"\d\d?[:.h][0-5]\d(?::\d\d)?\D{0,5}")


def _name(page: Page) -> str:
    return f"sheet {quoted(str(page.title))}"


def _as_csv(page: Page) -> bytes:
    """A cell that is merged downwards holds for each of its rows."""
    return as_lines(page.unmerged(lambda merge, _: len(merge.columns) == 1))


def _take_further_table(page: Page, forms: Forms) -> bool:
    """A sheet that is named after a table, such as sections, is that table."""
    kind, name = plain(str(page.title)), f"{forms.name}, {_name(page)}"
    if kind not in OTHER_TABLES or CALL_TABLE not in forms.kinds:
        return False
    try:
        table = Timetable(name, _as_csv(page), date_order=forms.options.dates, kinds=[kind])
    except (MissingColumns, NoTable):
        return False
    named = {at: field for field in fields(kind) if (at := table.place(field)) is not None}
    rows = ([table.time_text(cells[at]) for at in named] for _, cells in table.sheet.rows())
    forms.notes.add(kind, list(named.values()), filter(any, rows))
    forms.notes.assume(f"it is read as the table {kind}", _name(page))
    return True


def _headings(table: RowTable) -> list[str]:
    cells = [cell.strip() for cell in table.sheet.header.cells]
    return cells[: max(place for place, cell in enumerate(cells) if cell) + 1]


def _told_by_names(titles: list[str], header: list[str]) -> tuple[str, list[str]]:
    """The column that the names of the sheets stand for, and its value for each."""
    days = [in_title(title) for title in titles]
    if all(days) and not headed(header, "days"):
        return "days", [as_mask(own) for own in days if own]
    is_dated = all(map(DATE.fullmatch, titles)) and not headed(header, "date")
    return "date" if is_dated else "sheet", titles


def _are_apart(tables: Sequence[RowTable]) -> bool:
    """Whether no train is at one place in two of them. Boards may be of different stations."""
    seen: set[tuple[str, ...]] = set()
    for table in tables:
        named = (table.place(name) for name in ("train", "station", "resource"))
        places = [at for at in named if at is not None] + headed(table.names, "date")[:1]
        own = {tuple(cells[at] for at in places) for _, cells in table.sheet.rows() if any(cells)}
        if table.is_of_one_station or own & seen:
            return False
        seen |= own
    return True


def _joined(pages: list[Page], tables: list[RowTable], forms: Forms) -> RowTable:
    """Sheets with one header are one table, unless they may be versions of one plan."""
    header, titles = _headings(tables[0]), [str(page.title) for page in pages]
    added, values = _told_by_names(titles, header)
    is_alike = all(_headings(table) == header for table in tables)
    if not (is_alike and (forms.options.sheet or added != "sheet" or _are_apart(tables))):
        more = ", or several to take them together" if is_alike else ""
        raise Refusal(
            f"{forms.name} has a table on each of {', '.join(map(quoted, titles))}. Name one with "
            f"--sheet{more}."
        )
    rows, places = [[*header, added]], [""]
    for page, table, value in zip(pages, tables, values):
        for line, cells in table.sheet.rows():
            if any(cells[: len(header)]):
                rows.append([*cells[: len(header)], value])
                places.append(page.place(line - 1))
    forms.notes.assume(f"{len(pages)} sheets are one table, whose column {added} tells them apart")
    return forms.rows(forms.name, as_lines(rows), places)


def _note(page: Page, is_used: bool, notes: Tables) -> None:
    if is_used and page.hidden_rows:
        first, count = page.place(page.hidden_rows[0]), len(page.hidden_rows)
        notes.assume("a hidden row is read like any other", first, count)
    elif not is_used and sum(bool(TIME.fullmatch(cell)) for row in page.rows for cell in row) > 1:
        notes.leave_out("a sheet with times in another form; --sheet reads it alone", _name(page))
    elif not is_used:
        notes.assume("a sheet without a timetable is passed over", _name(page))


def _choose(pages: list[Page], forms: Forms) -> tuple[RowTable, list[Page]]:
    """Rows under a header go before grids, which are often made of them."""
    used, tables, misfits = [], [], []
    for page in pages:
        places = [f"row {row + 1}" for row in range(len(page.rows))]
        try:
            table = forms.rows(f"{forms.name}, {_name(page)}", _as_csv(page), places)
        except Refusal as refusal:
            misfits.append((page, refusal))
            continue
        if not (may_be_grid(table) and forms.is_printed(page)):
            used.append(page)
            tables.append(table)
    if tables:
        return _joined(used, tables, forms) if tables[1:] else tables[0], used
    for page in pages:
        if calls := forms.trips(page):
            return calls, [page]
    calls, used = forms.printed([page for page in pages if forms.is_printed(page)])
    if calls:
        return calls, used
    if not misfits:
        raise Refusal(f"{forms.name} has no sheet with a timetable.")
    page, closest = min(misfits, key=lambda misfit: getattr(misfit[1], "distance", 2))
    raise forms.no_timetable(closest, page) if isinstance(closest, MissingColumns) else closest


def read_workbook(pages: list[Page], forms: Forms) -> RowTable:
    if pages[1:]:
        pages = [page for page in pages if not _take_further_table(page, forms)]
    table, used = _choose(pages, forms)
    for page in pages:
        _note(page, any(page is own for own in used), forms.notes)
    return table
