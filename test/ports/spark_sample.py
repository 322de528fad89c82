"""samples/warehouse/with_spark.py gives exactly the rows of one process."""

import subprocess
import sys
import tempfile
import unittest
from collections import Counter
from contextlib import closing
from datetime import timedelta

import pyarrow as pa
import sqlite_rail
import timetables
import with_spark
from pyarrow import parquet
from pyspark.errors import PythonException
from pyspark.sql import DataFrame
from timetables import AUTUMN, SAMPLE, SPRING, Row

PAIRS, CLIQUES, MEMBERS = with_spark.FUNCTIONS
ZURICH = "Europe/Zurich"

# function, margin, closed, first day, zone of the data, zone of the days, their hour, numbered
CASES = [
    (PAIRS, 0, False, SPRING, "UTC", ZURICH, 3, False),
    (PAIRS, 0, True, AUTUMN, ZURICH, ZURICH, 2, True),
    (PAIRS, 120, False, SPRING, None, ZURICH, 2, True),
    (PAIRS, 60, True, AUTUMN, None, ZURICH, 0, False),
    (PAIRS, 59.5, True, AUTUMN, "UTC", "America/St_Johns", 0, False),
    (CLIQUES, 60, True, SPRING, ZURICH, "UTC", 0, False),
    (CLIQUES, 0, False, AUTUMN, "UTC", ZURICH, 3, True),
    (MEMBERS, 120, False, AUTUMN, "UTC", ZURICH, 3, False),
]


def holds(*rows: Row, time: str = "timestamp[us]", third: str = "path") -> pa.Table:
    names = ["resource", "train", third, "start_time", "end_time"]
    schema = pa.schema(zip(names, ["string"] * 3 + [time] * 2, strict=True))
    return pa.Table.from_pylist([dict(zip(names, row, strict=True)) for row in rows], schema)


class SparkSample(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = self.enterContext(tempfile.TemporaryDirectory())

    def read(self, table: pa.Table, zone: str = "UTC") -> DataFrame:
        """Through Parquet, in several files."""
        folder = tempfile.mkdtemp(dir=self.folder)
        for at in range(0, max(table.num_rows, 1), 2000):
            parquet.write_table(table.slice(at, 2000), f"{folder}/{at}.parquet")
        return with_spark.local_spark(zone).read.parquet(folder)

    def assert_same(self, result: DataFrame, expected: Counter[Row]) -> None:
        found = Counter(timetables.rows_of(result.toArrow()))
        self.assertEqual((list(found - expected)[:3], list(expected - found)[:3]), ([], []))

    def test_sample(self) -> None:
        file, result = f"{self.folder}/in.parquet", f"{self.folder}/out"
        convert = [SAMPLE / "to_parquet.py", SAMPLE / "allocations.csv", file]
        subprocess.run([sys.executable, *map(str, convert)], check=True)
        with_spark.main([file, result, "--zone", ZURICH])
        pairs = parquet.read_table(result, columns=["resource", "train_a", "train_b", "overlap"])
        self.assertCountEqual(timetables.rows_of(pairs), timetables.SAMPLE_PAIRS)

    def test_generated(self) -> None:
        for seed, (function, margin, closed, first, stored, zone, hour, ids) in enumerate(CASES):
            with self.subTest(seed=seed):
                table = timetables.generated(seed, first, stored, ids)
                expected = timetables.one_process(table, function, margin, closed)
                self.assertGreater(expected.total(), 500)
                result = with_spark.conflicts(
                    self.read(table, zone), function, margin, closed, hour
                )
                self.assert_same(result, expected)

    def test_days_are_really_split_and_holds_cross_them(self) -> None:
        table = with_spark.as_holds(self.read(timetables.generated(0, SPRING, "UTC", False)))
        days = with_spark.with_operating_day(table, 0, 0).toArrow().to_pylist()
        sizes = Counter(hold["operating_day"] for hold in days)
        self.assertEqual(sizes.total(), table.count())
        self.assertLess(max(sizes.values()), sizes.total() / 4)
        moved = [hold for hold in days if hold["start_time"].date() != hold["operating_day"]]
        self.assertGreater(len(moved), 100)

    def test_nothing_to_report(self) -> None:
        self.assert_same(with_spark.conflicts(self.read(holds())), Counter())
        quiet = holds(("B1", "A", None, SPRING, AUTUMN), (None,) * 5)
        self.assert_same(with_spark.conflicts(self.read(quiet)), Counter())

    def test_a_bad_row_is_named(self) -> None:
        good = ("B1", "good", None, SPRING, AUTUMN)
        context = with_spark.local_spark("UTC").sparkContext
        context.setLogLevel("OFF")
        self.addCleanup(context.setLogLevel, "ERROR")
        for start, end in [(SPRING + timedelta(days=2), SPRING), (None, SPRING)]:
            result = with_spark.conflicts(self.read(holds(good, ("B1", "bad", None, start, end))))
            with self.assertRaisesRegex(PythonException, "operating_day .*'train': 'bad'"):
                result.collect()

    def test_what_would_be_misread_is_refused(self) -> None:
        with self.assertRaisesRegex(ValueError, "Cast both to timestamp"):
            with_spark.conflicts(self.read(holds(time="string")))
        for name, meant in [("Path_ID", "path"), ("route", "path"), ("ShareGroup", "share_group")]:
            with self.assertRaisesRegex(ValueError, f"rename the column {name.lower()} to {meant}"):
                with_spark.conflicts(self.read(holds(third=name)))

    def test_any_function_with_further_tables(self) -> None:
        spark = with_spark.local_spark("UTC")
        departures = spark.createDataFrame(
            [(day, "west", 2**60 + n, "fast", 100 * n) for day in (1, None) for n in range(3)],
            "day int, track string, trip bigint, train_type string, time int",
        )
        headways = spark.createDataFrame(
            [(1, "west", "fast", "fast", 150), (None, "west", "fast", "fast", 50)],
            "day int, track string, first_type string, second_type string, headway int",
        )
        pairs = sqlite_rail.run(
            "departure_pairs", departures, "day", {"headways": headways}, columns="train = trip"
        )
        self.assert_same(
            pairs.select("day", "train_a", "time_b"),
            Counter([(1, 2**60, 100), (1, 2**60 + 1, 200)]),
        )

    def test_blanks_are_those_of_the_extension(self) -> None:
        with closing(sqlite_rail.connect()) as connection:
            blanks = connection.execute("""
                WITH RECURSIVE code(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM code LIMIT 65535)
                SELECT char(n) FROM code WHERE 'a' || char(n) = 'a' COLLATE rail_id""").fetchall()
        self.assertEqual("".join(blank for (blank,) in blanks), with_spark.BLANKS)


if __name__ == "__main__":
    unittest.main(warnings="ignore")  # Spark leaves its sockets to the collector
