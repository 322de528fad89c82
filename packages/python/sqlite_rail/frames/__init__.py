"""Runs a function on each part of a pandas or Spark data frame."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .call import Call, Table

Frame = Any  # of pandas or of Spark, neither of which this package needs


def _is_spark(frame: Frame) -> bool:
    libraries = {kind.__module__.partition(".")[0] for kind in type(frame).__mro__}
    if "pyspark" in libraries and hasattr(frame, "sparkSession"):
        return True
    if "pandas" in libraries and hasattr(frame, "columns"):
        return False
    raise TypeError(f"expected a data frame of pandas or Spark, not {type(frame).__name__}")


def _as_table(frame: Frame) -> Table:
    if _is_spark(frame):
        from .of_spark import from_arrow

        return from_arrow(frame.toArrow())
    from .of_pandas import from_pandas

    return from_pandas(frame)


def run_on_parts(
    function: str,
    frame: Frame,
    keys: list[str],
    tables: Mapping[str, Frame],
    arguments: Mapping[str, object],
) -> Frame:
    is_spark = _is_spark(frame)
    for key in keys:
        if key not in list(frame.columns):
            raise ValueError(f"by: the frame has no column {key!r}")
    further = {name: _as_table(table) for name, table in tables.items()}
    call = Call(function, [str(name) for name in frame.columns], keys, further, arguments)
    if is_spark:
        from .of_spark import run_on_spark

        return run_on_spark(call, frame)
    from .of_pandas import run_on_pandas

    return run_on_pandas(call, frame)
