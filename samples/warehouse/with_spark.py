"""Finds the conflicts in Parquet files with Spark, an operating day at a time.

    python with_spark.py ALLOCATIONS RESULT --zone Europe/Zurich --margin 120

The rows are those that one process would find in the whole table. docs/jobs/warehouses.md says why.
"""

import argparse
import math
import os

import sqlite_rail
from pyspark.sql import Column, DataFrame, SparkSession, Window
from pyspark.sql import functions as F

IDS = ["resource", "train", "path", "share_group"]
TIMES = ["start_time", "end_time"]
OTHER_NAMES = {
    "path": "path",
    "route": "path",
    "variant": "path",
    "alternative": "path",
    "sharegroup": "share_group",
}

# What the extension ignores at the ends of an id.
BLANKS = "\t\n\v\f\r\x1a \xa0\u2007\u2009\u200b\u202f\u3000\ufeff"

FUNCTIONS = ["conflict_pairs", "conflict_cliques", "conflict_members"]


def conflicts(
    allocations: DataFrame,
    function: str = "conflict_pairs",
    margin: float = 0,
    closed: bool = False,
    day_starts: int = 3,
) -> DataFrame:
    """The rows of the function. Days start at that hour in the session's time zone."""
    holds = with_operating_day(as_holds(allocations), margin, day_starts)
    rows = sqlite_rail.run(function, holds, by="operating_day", margin=margin, closed=closed)
    if "clique" in rows.columns:  # each day has counted from 1
        in_order = Window.partitionBy("resource").orderBy("operating_day", "clique")
        rows = rows.withColumn("clique", F.dense_rank().over(in_order).cast("long"))
    return rows.drop("operating_day")


def as_holds(allocations: DataFrame) -> DataFrame:
    """The columns that matter, with one spelling for each id."""
    names = {name.lower() for name in allocations.columns}
    check_names(names)
    for name in set(IDS) - names:
        allocations = allocations.withColumn(name, F.lit(None).cast("string"))
    holds = allocations.select(*IDS, *TIMES).toDF(*IDS, *TIMES)
    types = dict(holds.dtypes)
    if {types[name] for name in TIMES} not in ({"timestamp"}, {"timestamp_ntz"}):
        raise ValueError(
            f"start_time is a {types['start_time']} and end_time a {types['end_time']}. "
            "Cast both to timestamp, or both to timestamp_ntz"
        )
    return holds.select(*(as_id(name, types[name]) for name in IDS), *TIMES)


def check_names(names: set[str]) -> None:
    """A column that the extension would heed under another name must not be dropped in silence."""
    for name in sorted(names):
        meant = OTHER_NAMES.get("".join(filter(str.isalpha, name)).removesuffix("id"))
        if meant and meant not in names:
            raise ValueError(f"rename the column {name} to {meant}, or drop it if it is not that")


def as_id(name: str, kind: str) -> Column:
    if kind in ("tinyint", "smallint", "int", "bigint", "double"):
        return F.col(name)
    return F.btrim(F.col(name).cast("string"), F.lit(BLANKS)).alias(name)


def with_operating_day(holds: DataFrame, margin: float, day_starts: int) -> DataFrame:
    """Gives each hold the day on which its resource was last free.

    A resource's holds fall into busy spells, with gaps between them that no hold and no margin
    bridges. Nothing conflicts or merges across a gap, so a spell needs no row of another.
    """
    by_start = Window.partitionBy("resource").orderBy("start")
    busy_until = F.max("end").over(by_start.rangeBetween(Window.unboundedPreceding, -1))
    opens_spell = F.coalesce(F.col("start") > busy_until + math.ceil(margin * 1e6), F.lit(True))
    day = F.expr(f"to_date(CAST(start_time AS timestamp_ntz) - INTERVAL {day_starts:d} HOURS)")
    kind = dict(holds.dtypes)["start_time"]
    return (
        holds.withColumns({"start": micros("start_time", kind), "end": micros("end_time", kind)})
        .withColumn("operating_day", F.when(opens_spell, day))
        .withColumn("operating_day", F.max("operating_day").over(by_start))
        .drop("start", "end")
    )


def micros(name: str, kind: str) -> Column:
    """Times without a zone know no summer time in the extension, and so must not here."""
    if kind == "timestamp":
        return F.unix_micros(name)
    return F.unix_micros(F.concat(F.col(name).cast("string"), F.lit("Z")).cast("timestamp"))


def local_spark(zone: str) -> SparkSession:
    """A Spark of two workers that only this machine can reach."""
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    return (
        SparkSession.builder.master("local[2]")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.ui.enabled", False)
        .config("spark.ui.showConsoleProgress", False)
        .config("spark.log.level", "ERROR")
        .config("spark.sql.shuffle.partitions", 4)
        .config("spark.sql.session.timeZone", zone)
        .getOrCreate()
    )


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Finds conflicts in Parquet files with Spark.")
    parser.add_argument("allocations", help="a Parquet file, or a folder of them")
    parser.add_argument("result", help="a new folder, for the result as Parquet")
    parser.add_argument("--function", choices=FUNCTIONS, default="conflict_pairs")
    parser.add_argument("--margin", type=float, default=0, help="in seconds")
    parser.add_argument("--closed", action="store_true", help="holds that touch conflict")
    parser.add_argument("--zone", default="UTC", help="the time zone of the operating days")
    parser.add_argument("--day-starts", type=int, default=3, help="the hour at which they start")
    options = parser.parse_args(words)
    allocations = local_spark(options.zone).read.parquet(options.allocations)
    rows = conflicts(
        allocations, options.function, options.margin, options.closed, options.day_starts
    )
    rows.write.parquet(options.result)


if __name__ == "__main__":
    main()
