"""sqlite_rail.run and samples/warehouse/with_pandas.py give the rows of the extension itself."""

import subprocess
import sys
import tempfile
import unittest
from collections import Counter

import pandas as pd
import sqlite_rail
import timetables
from pyarrow import parquet
from timetables import SAMPLE


class PandasSample(unittest.TestCase):
    def setUp(self) -> None:
        self.file = self.enterContext(tempfile.TemporaryDirectory()) + "/allocations.parquet"

    def test_the_manual_shows_what_is_printed(self) -> None:
        convert = [SAMPLE / "to_parquet.py", SAMPLE / "allocations.csv", self.file]
        subprocess.run([sys.executable, *map(str, convert)], check=True)
        printed = subprocess.check_output([sys.executable, SAMPLE / "with_pandas.py", self.file])
        manual = (SAMPLE.parents[1] / "docs/jobs/warehouses.md").read_text(encoding="utf-8")
        self.assertIn(f"```text\n{printed.decode()}```", manual)
        pairs = sqlite_rail.run("conflict_pairs", pd.read_parquet(self.file))
        found = pairs[["resource", "train_a", "train_b", "overlap"]]
        self.assertEqual(list(found.itertuples(index=False, name=None)), timetables.SAMPLE_PAIRS)

    def test_generated(self) -> None:
        for seed, zone in enumerate([None, "UTC", "Europe/Zurich", "Europe/Zurich"]):
            with self.subTest(seed=seed):
                table = timetables.generated(seed, timetables.AUTUMN, zone, numbered=seed % 2 == 1)
                parquet.write_table(table, self.file)
                frame = pd.read_parquet(self.file, dtype_backend="numpy_nullable")
                pairs = sqlite_rail.run("conflict_pairs", frame, margin=60)
                for name in pairs.filter(regex="^(start|end)_") if zone else []:
                    self.assertEqual(str(pairs[name].dt.tz), zone)
                    pairs[name] = pairs[name].dt.tz_convert("UTC")  # an hour repeats in autumn
                pairs = pairs.astype(object)
                rows = pairs.where(pairs.notna(), None).itertuples(index=False, name=None)
                expected = timetables.one_process(table, "conflict_pairs", 60, False)
                self.assertGreater(expected.total(), 1000)
                self.assertEqual(list((Counter(rows) - expected).items())[:3], [])
                self.assertEqual(len(pairs), expected.total())

    def test_each_part_by_itself(self) -> None:
        frame = pd.DataFrame(
            {
                "day": ["Mon", "Tue", "Tue", None, None],
                "resource": "B1",
                "train": [2**60, 2**60, 2**60 + 1, 1, 2],
                "start_time": pd.to_timedelta([1500, 1500, 1504, 0, 3], "min"),
                "end_time": pd.to_timedelta([1505, 1505, 1509, 5, 9], "min"),
            },
            index=[7] * 5,
        )
        rows = sqlite_rail.run("schedule_rows", frame, "day", max_delay="0:05", delay_step=60)
        self.assertEqual(list(rows.day.fillna("none")), ["Mon", "Tue", "Tue", "none", "none"])
        self.assertEqual(list(rows.train), list(frame.train))
        self.assertEqual(list(rows.start_time.dt.total_seconds() / 60), [1500, 1500, 1505, 0, 5])
        nothing = sqlite_rail.run("schedule_rows", frame[:0], "day")
        self.assertEqual((list(nothing), len(nothing)), (list(rows), 0))

    def test_mistakes_are_named(self) -> None:
        frame = pd.DataFrame({"day": 1, "resource": 1, "train": [7], "start": 5, "end": 2})
        with self.assertRaisesRegex(ValueError, "^day 1: conflict_pairs: .*'train': 7"):
            sqlite_rail.run("conflict_pairs", frame, "day")
        with self.assertRaisesRegex(ValueError, "no column 'week'"):
            sqlite_rail.run("conflict_pairs", frame, "week")
        with self.assertRaisesRegex(ValueError, "not a function"):
            sqlite_rail.run("conflicts", frame)
        with self.assertRaisesRegex(TypeError, "no argument 'overlap'"):
            sqlite_rail.run("conflict_pairs", frame, overlap=3)
        with self.assertRaisesRegex(TypeError, "not list"):
            sqlite_rail.run("conflict_pairs", [])


if __name__ == "__main__":
    unittest.main()
