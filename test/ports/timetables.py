"""Tables that are hard to split by day, and what one process finds in them."""

import random
import sqlite3
from collections import Counter
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import pyarrow as pa
import sqlite_rail

SAMPLE = Path(__file__).resolve().parents[2] / "samples" / "warehouse"

# Worked out from the sample: over midnight, over 3:00, over the change to summer time, within a
# day, and with works that began two days before.
SAMPLE_PAIRS = [
    ("Brackwell platform 1", "works", "S 4", 180),
    ("Brackwell platform 2", "Night 91", "S 2", 120),
    ("Brackwell platform 2", "IC 502", "S 24", 30),
    ("Brackwell-Corvale", "RE 47", "Freight 4490", 120),
    ("Brackwell-Corvale", "Freight 4492", "Night 93", 60),
]

# Five days before Europe's clocks go forward, and before they go back.
SPRING, AUTUMN = datetime(2027, 3, 23), datetime(2027, 10, 26)
MINUTE, DAY = timedelta(minutes=1), timedelta(days=1)

Row = tuple[Any, ...]


def generated(seed: int, first: datetime, zone: str | None, numbered: bool) -> pa.Table:
    """Ten days of holds, most of them in the hours in which a day might start."""
    dice = random.Random(seed)
    holds: list[Row] = []
    for _ in range(2500):
        resource, train = dice.randrange(12), dice.randrange(25)
        path = dice.randrange(2) if train % 3 == 0 else None
        group = dice.choice([None] * 8 + [1, 2])
        start = first + dice.randrange(10) * DAY + dice.randrange(-120, 300) * MINUTE
        start += timedelta(microseconds=dice.choice([0] * 8 + [1, 500_000]))
        longest = 4 * DAY if resource == 0 and dice.random() < 0.02 else 12 * MINUTE
        # Pieces that repeat, touch or nearly touch, and so are one hold with some margins.
        for _ in range(dice.choice([1, 1, 1, 2, 6])):
            end = start + dice.randrange(longest // MINUTE) * MINUTE
            holds.append((resource, train, path, group, start, end))
            start = dice.choice([start, end, end, end + MINUTE, end + 2 * MINUTE])
    # Works that are booked by the day, and works with no end in sight.
    holds += [(1, 98, None, None, first + n * DAY, first + (n + 1) * DAY) for n in range(1, 7)]
    holds.append((2, 97, None, None, first + 8 * DAY, datetime(9999, 1, 1)))
    dice.shuffle(holds)
    *ids, starts, ends = zip(*holds, strict=True)
    time = pa.timestamp("us", zone)
    return pa.table(
        [spelled(column, numbered, dice) for column in ids]
        + [pa.array(starts, time), pa.array(ends, time)],
        names=["resource", "train", "path", "share_group", "start_time", "end_time"],
    )


def spelled(ids: Row, numbered: bool, dice: random.Random) -> pa.Array:
    """Numbers that a float would confuse, or text of which some looks like numbers."""
    if numbered:
        return pa.array([None if n is None else 2**60 + n for n in ids], pa.int64())
    names = [["7", "007", "7.0", "Zürich", "zürich", 'a"b'][n] if n < 6 else str(n * 9)
             for n in range(100)]  # fmt: skip
    blanks = [""] * 20 + [" ", "\t", "\xa0"]
    return pa.array([None if n is None else padded(names[n], n, blanks, dice) for n in ids])


def padded(name: str, number: int, blanks: list[str], dice: random.Random) -> str:
    """Only a frequent id gets blanks, so that it is sure to appear without them too."""
    return name if number > 90 else dice.choice(blanks) + name + dice.choice(blanks)


def one_process(table: pa.Table, function: str, margin: float, closed: bool) -> Counter[Row]:
    """Shares no code with the samples: the rows go in as they are, times as Python writes them."""
    with closing(sqlite_rail.connect()) as connection:
        connection.execute(f"CREATE TABLE allocations({', '.join(table.column_names)})")
        connection.executemany(
            f"INSERT INTO allocations VALUES ({', '.join('?' * table.num_columns)})",
            (
                [value.isoformat() if isinstance(value, datetime) else value for value in row]
                for row in rows_of(table)
            ),
        )
        return parsed(
            connection.execute(
                f"SELECT * FROM {function} WHERE margin = ? AND closed = ?", (margin, closed)
            )
        )


def parsed(cursor: sqlite3.Cursor) -> Counter[Row]:
    is_time = [name.startswith(("start_", "end_")) for name, *_ in cursor.description]
    return Counter(
        tuple(datetime.fromisoformat(v) if t else v for v, t in zip(row, is_time, strict=True))
        for row in cursor
    )


def rows_of(table: pa.Table) -> list[Row]:
    return list(zip(*(column.to_pylist() for column in table.columns), strict=True))
