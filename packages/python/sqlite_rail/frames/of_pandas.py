"""The parts of a pandas frame, one after another."""

from __future__ import annotations

import pandas as pd
from pandas.api import types

from .call import Call, ResultColumn, Table


def from_pandas(frame: pd.DataFrame) -> Table:
    cells = frame.astype(object).where(frame.notna(), None)
    return Table(list(map(str, frame.columns)), list(cells.itertuples(index=False, name=None)))


def _typed(values: list[object], column: ResultColumn, frame: pd.DataFrame) -> pd.Series:
    """In nullable types, since floats would confuse ids above 2^53."""
    cells = pd.Series(values, dtype=object)
    kind = frame[column.origin].dtype if column.origin else None
    if not column.declared and types.is_datetime64_any_dtype(kind):
        zone = frame[column.origin].dt.tz
        times = pd.to_datetime(cells, format="ISO8601", utc=zone is not None)
        return times if zone is None else times.dt.tz_convert(zone)
    if not column.declared and types.is_timedelta64_dtype(kind):
        return pd.to_timedelta(cells)
    if column.declared and types.is_integer_dtype(kind):
        return cells.astype("Int64")
    return cells.convert_dtypes()


def run_on_pandas(call: Call, frame: pd.DataFrame) -> pd.DataFrame:
    frame = frame.reset_index(drop=True)
    parts = frame.groupby(call.keys, dropna=False, observed=True) if call.keys else [((), frame)]
    values: list[list[object]] = [[] for _ in call.columns]
    key_rows: list[int] = []  # for each result, a row of the frame that is in its part
    for _, part in parts:
        results = call.results(from_pandas(part))
        key_rows += list(part.index[:1]) * len(results[0])
        for gathered, more in zip(values, results):
            gathered += more
    keys = {key: frame[key].take(key_rows).reset_index(drop=True) for key in call.keys}
    typed = {
        column.name: _typed(cells, column, frame) for column, cells in zip(call.columns, values)
    }
    return pd.DataFrame({**keys, **typed})
