"""Turns the sample into what a warehouse would hold: python to_parquet.py FROM.csv TO.parquet"""

import sys

import pyarrow as pa
from pyarrow import csv, parquet

# Spark reads no finer times than microseconds.
INSTANT = pa.timestamp("us", "UTC")

if __name__ == "__main__":
    types = csv.ConvertOptions(column_types={"start_time": INSTANT, "end_time": INSTANT})
    parquet.write_table(csv.read_csv(sys.argv[1], convert_options=types), sys.argv[2])
