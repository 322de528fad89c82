"""The conflicts in a Parquet file, as a data frame: python with_pandas.py ALLOCATIONS.parquet"""

import sqlite3
import sys
from contextlib import closing

import pandas as pd
import sqlite_rail


def conflict_pairs(allocations: pd.DataFrame, margin: float = 0) -> pd.DataFrame:
    with closing(sqlite3.connect(":memory:")) as connection:
        sqlite_rail.load(connection)
        allocations.to_sql("allocations", connection, index=False)
        return pd.read_sql(
            "SELECT * FROM conflict_pairs WHERE margin = ?",
            connection,
            params=[margin],
            dtype_backend="numpy_nullable",
        )


if __name__ == "__main__":
    # With nullable types, a column of integers that has a gap does not turn into floats.
    pairs = conflict_pairs(pd.read_parquet(sys.argv[1], dtype_backend="numpy_nullable"))
    print(pairs[["resource", "train_a", "train_b", "start_time", "overlap"]].to_string(index=False))
