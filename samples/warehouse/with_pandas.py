"""The conflicts in a Parquet file, as a data frame: python with_pandas.py ALLOCATIONS.parquet"""

import sys

import pandas as pd
import sqlite_rail

if __name__ == "__main__":
    # With nullable types, a column of integers that has a gap does not turn into floats.
    allocations = pd.read_parquet(sys.argv[1], dtype_backend="numpy_nullable")
    pairs = sqlite_rail.run("conflict_pairs", allocations)
    print(pairs[["resource", "train_a", "train_b", "start_time", "overlap"]].to_string(index=False))
