"""Where the trains that run past 24:00 meet those that begin the next day."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from .cells import Cells
from .written_times import DAY, Notation, clock_text

NEXT_DAY = " (next day)"
HOUR_OF = (
    "CASE WHEN {0} GLOB '*[Pp]*' THEN CAST({0} AS INT) % 12 + 12"
    " WHEN {0} GLOB '*[Aa]*' THEN CAST({0} AS INT) % 12 ELSE CAST(nullif({0}, '') AS INT) END"
)


def warn_of_eve(cells: Cells, is_of_eve: str, is_of_day: str) -> None:
    """Before the rows of the other days go, and while their times are as they were written."""
    if not (cells.has_clock_times and cells.has(is_of_eve)):
        return
    of_evening = cells.any_time(f"{HOUR_OF} >= 20")
    if cells.column("train"):
        trains = cells.distinct(cells.train, f"{is_of_eve} AND {of_evening}")
        of_evening = cells.among(cells.train, trains)
    found = [
        row
        for hour in map(HOUR_OF.format, cells.times)
        for row in cells.select(
            f"{hour} % 24, _rowid_",
            f"{is_of_eve} AND ({hour} >= 24 OR {hour} < 12 AND {of_evening})",
        )
    ]
    if not found:
        return
    hour, line = max(found)
    if cells.has(f"{is_of_day} AND {cells.any_time(f'{HOUR_OF} <= {hour + 1}')}"):
        text = "a train of the day before runs past midnight, and is not compared"
        cells.warn(f"{text}. Without --date, conflicts compares it", f"_rowid_ = {line}")


def _a_day_later(cell: str) -> str:
    written = Notation().read(cell.strip())
    return clock_text(written.times[0] + DAY) if written else cell


@dataclass
class Night:
    cells: Cells
    is_late: str  # the rows past 24:00
    is_early: str  # all rows of the trains that begin before those end

    def warn(self, way_out: str) -> None:
        text = "a train past 24:00 is not compared with those that begin the next day"
        self.cells.warn(f"{text}. {way_out}", self.is_late)

    def _repeat(self, condition: str, changed: dict[str, str]) -> None:
        """Adds the early trains once more, 24 hours later."""
        cells, table = self.cells, self.cells.table
        condition = f"{self.is_early} AND {condition}"
        text = f"a train also meets the night trains of the day before, with{NEXT_DAY} in its name"
        cells.note(text, condition)
        name = f"{cells.train} || '{NEXT_DAY}'"
        table.repeated_trains = set(cells.distinct(name, condition))
        cells.db.create_function("a_day_later", 1, _a_day_later)
        changed = {**changed, **{time: f"a_day_later({time})" for time in cells.times}}
        changed[cells.column("train") or '"train"'] = name
        values = ", ".join(changed.get(column, column) for column in cells.names)
        cells.db.execute(
            f"INSERT INTO {table.kind} SELECT {values} FROM {table.kind} WHERE {condition}"
        )

    def repeat_on(self, column: str, eves: Mapping[str, str]) -> None:
        """`eves` has, for the dates of the column, those of the day before."""
        self.cells.db.create_function("eve", 1, eves.get)
        self._repeat(self.cells.among(column, eves), {column: f"eve({column})"})

    def repeat_by_days(self) -> None:
        self._repeat("1", {})
        table = self.cells.table
        for name in table.repeated_trains:
            days = table.days_of_trains[name.removesuffix(NEXT_DAY)]
            table.days_of_trains[name] = frozenset((day - 1) % 7 for day in days)


def find(cells: Cells, key_of: Callable[[str], str]) -> Night | None:
    """None if the last train has ended an hour or more before the first begins."""
    is_late = cells.any_time("CAST({0} AS INT) >= 24")
    hours = ", ".join(f"max(CAST({time} AS INT))" for time in cells.times)
    ((*latest,),) = cells.select(hours, is_late)
    if latest[0] is None:
        return None
    is_early = cells.any_time(f"{HOUR_OF} <= {max(latest) - 23}")
    key = key_of(cells.train)
    keys = cells.distinct(key, is_early)
    return Night(cells, is_late, f"{cells.has_time} AND {cells.among(key, keys)}") if keys else None
