"""Which sheets of a workbook make the timetable, which are further tables, and which are none."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from ...._names import plain
from ...columns import CALL_TABLE, fields, headed, meaning
from ...console import Refusal, quoted
from ...options import OTHER_TABLES
from ...sheet import NoTable, Sheet
from ...timetable import MissingColumns, Timetable
from ..tables import Tables
from .forms import LINES_OF_TITLES, Forms, may_be_grid
from .grid_layout import has_digit
from .operating_days import as_mask, in_title
from .page import Page, as_lines
from .row_table import RowTable

DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{4}")
TIME = re.compile(r"\d\d?[:.h][0-5]\d(?::\d\d)?\D{0,5}")


def _name(page: Page) -> str:
    return f"sheet {quoted(str(page.title))}"


def _join_header(page: Page, rows: list[list[str]]) -> None:
    """Arrival, merged above Planned and Actual, gives Arrival Planned and Arrival Actual."""
    wide = [merge for merge in page.merges if len(merge.columns) > 1 and len(merge.rows) == 1]
    for at in sorted(
        {merge.rows[0] for merge in wide} & set(range(len(rows[:LINES_OF_TITLES]) - 1))
    ):
        upper, lower = list(rows[at]), rows[at + 1]
        if sum(map(bool, upper)) < 2 or not any(lower) or has_digit("".join(upper + lower)):
            continue
        for merge in wide:
            for column in merge.columns if merge.rows[0] == at else ():
                upper[column] = upper[merge.columns[0]]
        rows[at] = [""] * len(upper)
        rows[at + 1] = [
            below
            if above == below or (below and lower.count(below) == 1 and not meaning(above))
            else f"{above} {below}".strip()
            for above, below in zip(upper, lower)
        ]
        return


def _as_csv(page: Page) -> bytes:
    """A cell that is merged downwards holds for each of its rows."""
    rows = page.unmerged(lambda merge, _: len(merge.columns) == 1)
    _join_header(page, rows)
    return as_lines(rows)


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


def _headings(sheet: Sheet) -> list[str]:
    cells = [cell.strip() for cell in sheet.header.cells]
    return cells[: max((place for place, cell in enumerate(cells) if cell), default=0) + 1]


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


def _are_stations(tables: Sequence[RowTable]) -> bool:
    """Whether boards share trains, but never at one time, as versions of one plan would."""
    trains, calls = Counter[str](), Counter[tuple[str, ...]]()
    for table in tables:
        train = table.place("train")
        if train is None or not table.columns.is_board:
            return False
        rows = [cells for _, cells in table.sheet.rows() if cells[train]]
        trains.update({cells[train] for cells in rows})
        calls.update(
            {(cells[train], cells[at]) for cells in rows for at in table.time_places if cells[at]}
        )
    return max(trains.values(), default=0) > 1 and max(calls.values(), default=0) == 1


def _as_one(
    sheets: list[tuple[Page, Sheet]], added: str, values: list[str], forms: Forms
) -> RowTable:
    """With one more column, which has a value for each sheet."""
    header = _headings(sheets[0][1])
    rows, places = [[*header, added]], [""]
    for (page, sheet), value in zip(sheets, values):
        for line, cells in sheet.rows():
            if any(cells[: len(header)]):
                rows.append([*cells[: len(header)], value])
                places.append(page.place(line - 1))
    table = forms.rows(forms.name, as_lines(rows), places)
    forms.notes.assume(f"{len(sheets)} sheets are one table, whose column {added} tells them apart")
    return table


def _joined(pages: list[Page], tables: list[RowTable], forms: Forms) -> RowTable:
    """Sheets with one header are one table, unless they may be versions of one plan."""
    header, titles = _headings(tables[0].sheet), [str(page.title) for page in pages]
    added, values = _told_by_names(titles, header)
    is_alike = all(_headings(table.sheet) == header for table in tables)
    if added == "sheet" and not any(map(has_digit, titles)) and _are_stations(tables):
        added = "station"
    if not (is_alike and (forms.options.sheet or added != "sheet" or _are_apart(tables))):
        more = ", or several to take them together" if is_alike else ""
        raise Refusal(
            f"{forms.name} has a table on each of {', '.join(map(quoted, titles))}. Name one with "
            f"--sheet{more}."
        )
    return _as_one(
        [(page, table.sheet) for page, table in zip(pages, tables)], added, values, forms
    )


def _of_one_train_each(misfits: list[tuple[Page, Refusal]]) -> list[tuple[Page, Sheet]]:
    """The sheets that have a train's number for a name, and one header with stations."""
    found = [
        (page, refusal.sheet)
        for page, refusal in misfits
        if isinstance(refusal, MissingColumns) and refusal.missing == ["train"]
        if has_digit(str(page.title)) and headed(refusal.sheet.header.cells, "station")
    ]
    is_alike = len({tuple(_headings(sheet)) for _, sheet in found}) == 1
    return found if is_alike and found[1:] else []


def _note(page: Page, is_used: bool, notes: Tables) -> None:
    if is_used and page.hidden_rows:
        first, count = page.place(page.hidden_rows[0]), len(page.hidden_rows)
        notes.assume("a hidden row is read like any other", first, count)
    elif not is_used and sum(bool(TIME.fullmatch(cell)) for row in page.rows for cell in row) > 1:
        notes.leave_out("a sheet with times in another form; --sheet reads it alone", _name(page))
    elif not is_used:
        notes.assume("a sheet without a timetable is passed over", _name(page))


def _distance(refusal: Refusal) -> int:
    return len(refusal.missing) if isinstance(refusal, MissingColumns) else 2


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
    if sheets := _of_one_train_each(misfits):
        used = [page for page, _ in sheets]
        return _as_one(sheets, "train", [str(page.title) for page in used], forms), used
    if not misfits:
        raise Refusal(f"{forms.name} has no sheet with a timetable.")
    page, closest = min(misfits, key=lambda misfit: _distance(misfit[1]))
    raise forms.no_timetable(closest, page) if isinstance(closest, MissingColumns) else closest


def read_workbook(pages: list[Page], forms: Forms) -> RowTable:
    if pages[1:]:
        pages = [page for page in pages if not _take_further_table(page, forms)]
    table, used = _choose(pages, forms)
    for page in pages:
        _note(page, any(page is own for own in used), forms.notes)
    return table
