"""samples/warehouse/with_pandas.py gives the rows of the extension itself."""

import subprocess
import sys
import tempfile
import unittest
from collections import Counter
from datetime import datetime

import pandas as pd
import timetables
import with_pandas
from pyarrow import parquet
from timetables import SAMPLE


class PandasSample(unittest.TestCase):
    def setUp(self) -> None:
        self.file = self.enterContext(tempfile.TemporaryDirectory()) + "/allocations.parquet"

    def test_the_manual_shows_what_is_printed(self) -> None:
        convert = [SAMPLE / "to_parquet.py", SAMPLE / "allocations.csv", self.file]
        subprocess.run([sys.executable, *map(str, convert)], check=True)
        printed = subprocess.check_output([sys.executable, SAMPLE / "with_pandas.py", self.file])
        manual = (SAMPLE.parents[1] / "docs" / "warehouses.md").read_text(encoding="utf-8")
        self.assertIn(f"```text\n{printed.decode()}```", manual)
        pairs = with_pandas.conflict_pairs(pd.read_parquet(self.file))
        found = pairs[["resource", "train_a", "train_b", "overlap"]]
        self.assertEqual(list(found.itertuples(index=False, name=None)), timetables.SAMPLE_PAIRS)

    def test_generated(self) -> None:
        for seed, zone in enumerate([None, "UTC", "Europe/Zurich", "Europe/Zurich"]):
            with self.subTest(seed=seed):
                table = timetables.generated(seed, timetables.AUTUMN, zone, numbered=seed % 2 == 1)
                parquet.write_table(table, self.file)
                frame = pd.read_parquet(self.file, dtype_backend="numpy_nullable")
                pairs = with_pandas.conflict_pairs(frame, margin=60).astype(object)
                for name in pairs.filter(regex="^(start|end)_"):
                    pairs[name] = pd.Series(map(datetime.fromisoformat, pairs[name]), dtype=object)
                rows = pairs.where(pairs.notna(), None).itertuples(index=False, name=None)
                expected = timetables.one_process(table, "conflict_pairs", 60, False)
                self.assertGreater(expected.total(), 1000)
                self.assertEqual(list((Counter(rows) - expected).items())[:3], [])
                self.assertEqual(len(pairs), expected.total())


if __name__ == "__main__":
    unittest.main()
