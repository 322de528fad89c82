"""Dates such as 3/4/2026, which can be read once the user has said what comes first."""

from __future__ import annotations

import re

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
SLASHED = re.compile(r"\s*(\d\d?)([/-])(\d\d?)\2(\d{4}|\d\d)(?!\d),?", re.ASCII)


def to_iso(text: str, order: str | None) -> str:
    """The time with its date as YYYY-MM-DD. Any other text stays as it is."""
    match = SLASHED.match(text)
    if not (order and match):
        return text
    first, _, second, year = match.groups()
    day, month = (first, second) if order == DAY_FIRST else (second, first)
    return f"{year if len(year) == 4 else '20' + year}-{month:0>2}-{day:0>2}{text[match.end() :]}"


def from_iso(text: str, like: str, order: str | None) -> str:
    """Undoes to_iso(like) on a time that has been moved since."""
    match = SLASHED.match(like)
    if not (order and match):
        return text
    year, month, day = text[:10].split("-")
    if len(match[1]) == 1 or len(match[3]) == 1:
        month, day = month.lstrip("0"), day.lstrip("0")
    parts = (day, month) if order == DAY_FIRST else (month, day)
    return f"{match[2].join([*parts, year[-len(match[4]) :]])} {text[11:]}"
