"""A Parquet file, or a folder of them as Spark writes it."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from ..console import Refusal, quoted
from ..formats import as_csv
from ..optional import need
from .source import Source
from .tables import Tables

DECIMALS_OF_UNIT = {"s": 0, "ms": 3, "us": 6, "ns": 9}


def recognises(source: Source) -> bool:
    if source.is_folder:
        return any(path.endswith(".parquet") for path in source.members)
    return source.head.startswith(b"PAR1") and b"\0" in source.head


def _clock(count: int | None, unit: str) -> str | None:
    """A duration as H:MM:SS, since its bare number would be taken for seconds."""
    if count is None:
        return None
    minutes, seconds = divmod(Decimal(abs(count)).scaleb(-DECIMALS_OF_UNIT[unit]), 60)
    whole, _, rest = f"{seconds:f}".partition(".")
    fraction = f".{rest}".rstrip("0").rstrip(".")
    return f"{'-' * (count < 0)}{minutes // 60:02}:{minutes % 60:02}:{whole:0>2}{fraction}"


def _texts(column: Any) -> list[str | None]:  # noqa: ANN401
    arrow, compute = need("pyarrow"), need("pyarrow.compute")
    kind = column.type
    if arrow.types.is_duration(kind):
        return [_clock(count, kind.unit) for count in column.cast("int64").to_pylist()]
    if arrow.types.is_floating(kind):  # pandas has NaN for an empty cell
        column = compute.if_else(compute.is_nan(column), None, column)
    if arrow.types.is_timestamp(kind) and kind.tz:
        column = column.cast(arrow.timestamp(kind.unit, "UTC"))
    column = column.cast("large_string")
    if arrow.types.is_temporal(kind):
        column = compute.replace_substring_regex(column, r"\.0+(Z?)$", r"\1")
    return list(column.to_pylist())


def read(source: Source, tables: Tables) -> Source:
    """Returns the table as CSV."""
    arrow, parquet = need("pyarrow"), need("pyarrow.parquet")
    try:
        table = parquet.read_table(source.path if source.is_folder else source.plain_file())
    except (arrow.ArrowException, OSError) as error:
        cause = str(error).rpartition("': ")[2].rstrip(". \n")
        raise Refusal(f"{source.name} cannot be read as Parquet: {cause}.") from error
    names, columns = [], []
    for name, column in zip(table.column_names, table.columns):
        try:
            columns.append(_texts(column))
            names.append(name)
        except arrow.ArrowException:
            tables.assume(f"the column {quoted(name)} is not read: its type is {column.type}")
    return Source.of(source.name, as_csv(names, zip(*columns)))
