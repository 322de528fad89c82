"""The parts of a Spark frame, on its workers. Arrow keeps 64-bit ids whole beside a NULL."""

from __future__ import annotations

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import types as T
from pyspark.sql.pandas.types import to_arrow_schema

from .call import Call, ResultColumn, Table


def from_arrow(table: pa.Table) -> Table:
    return Table(table.column_names, list(zip(*(column.to_pylist() for column in table.columns))))


def _type_of(column: ResultColumn, call: Call, frame: DataFrame) -> T.DataType:
    """Spark needs it before there is a row."""
    if column.declared in ("INTEGER", "NUMERIC"):
        return T.LongType() if column.declared == "INTEGER" else T.DoubleType()
    kind = frame.schema[column.origin].dataType if column.origin else None
    if column.declared:
        return kind if isinstance(kind, (T.IntegralType, T.DoubleType)) else T.StringType()
    if isinstance(kind, T.IntegralType) and not call.has_fractions():
        return T.LongType()
    if isinstance(kind, T.NumericType):
        return T.DoubleType()
    return kind if isinstance(kind, (T.TimestampType, T.TimestampNTZType)) else T.StringType()


def _array(values: list[object], kind: pa.DataType) -> pa.Array:
    """By way of text, since one column of SQLite can mix integers, reals and text."""
    texts = [None if value is None else str(value) for value in values]
    return pa.array(texts, pa.string()).cast(kind)


def run_on_spark(call: Call, frame: DataFrame) -> DataFrame:
    schema = T.StructType(
        [T.StructField(key, frame.schema[key].dataType) for key in call.keys]
        + [T.StructField(column.name, _type_of(column, call, frame)) for column in call.columns]
    )
    arrow_schema = to_arrow_schema(schema)

    def run_part(part: pa.Table) -> pa.Table:
        results = call.results(from_arrow(part))
        keys = [pa.repeat(part[key][0], len(results[0])) for key in call.keys]
        others = map(_array, results, arrow_schema.types[len(keys) :])
        return pa.table([*keys, *others], names=arrow_schema.names).cast(arrow_schema)

    return frame.groupBy(*call.keys).applyInArrow(run_part, schema)
