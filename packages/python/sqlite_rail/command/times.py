"""Moves a time, and writes it as it was written."""

from __future__ import annotations

import re
from datetime import date, timedelta
from decimal import Decimal, localcontext

NUMBER = re.compile(r"[-+]?\d+(?:([.,])\d+)?", re.ASCII)
CLOCK = r"(?P<hour>\d+):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:(?P<point>[.,])(?P<rest>\d+))?)?"
OFFSET = r"(?P<offset> ?(?:Z|[-+]\d\d(?::?\d\d)?))?"
CLOCK_TIME = re.compile(rf"(?P<sign>-?){CLOCK}{OFFSET}", re.ASCII)
DATE_TIMES = {
    re.compile(rf"{pattern}(?P<gap>[T ]){CLOCK}{OFFSET}", re.ASCII): layout
    for pattern, layout in (
        (r"(?P<year>\d{4})-(?P<month>\d\d)-(?P<day>\d\d)", "{0.year:04}-{0.month:02}-{0.day:02}"),
        (r"(?P<day>\d\d)\.(?P<month>\d\d)\.(?P<year>\d{4})", "{0.day:02}.{0.month:02}.{0.year:04}"),
    )
}
DAY = 86400
SECONDS_IN_UNIT = {
    unit: Decimal(seconds)
    for unit, seconds in zip(
        ("ns", "us", "ms", "s", "min", "h", "d"),
        ("1e-9", "1e-6", "1e-3", "1", "60", "3600", "86400"),
    )
}


def _decimals(number: Decimal, at_least: int) -> str:
    """The digits after the point."""
    return f"{number:f}".partition(".")[2].rstrip("0").ljust(at_least, "0")


def _moved_number(match: re.Match[str], delay: Decimal) -> str:
    number = Decimal(match[0].replace(",", ".")) + delay
    point = match[1] or "."
    decimals = _decimals(number, len(match[0].partition(point)[2]))
    if point == "," and len(decimals) == 3:
        decimals += "0"  # 1,125 could have a thousands separator, and is refused
    return f"{number:f}".partition(".")[0] + (point + decimals if decimals else "")


def _seconds(match: re.Match[str]) -> Decimal:
    minutes = int(match["hour"]) * 60 + int(match["minute"])
    return minutes * 60 + Decimal(f"{match['second'] or 0}.{match['rest'] or 0}")


def _clock(seconds: Decimal, like: re.Match[str]) -> str:
    minutes, second = divmod(int(seconds), 60)
    decimals = _decimals(seconds, len(like["rest"] or ""))
    text = f"{minutes // 60:0{min(len(like['hour']), 2)}}:{minutes % 60:02}"
    if second or decimals or like["second"]:
        text += f":{second:02}"
    return text + ((like["point"] or ".") + decimals if decimals else "")


def moved(text: str, delay: Decimal, seconds_in_unit: Decimal) -> str | None:
    """None if the time is not in one of the usual spellings. Those of results are among them."""
    text = text.strip()
    with localcontext() as context:
        context.prec = 60
        if match := NUMBER.fullmatch(text):
            return _moved_number(match, delay)
        # A delay in minutes can be a third, which comes as a rounded number.
        delay = round(delay * seconds_in_unit, 9)
        if match := CLOCK_TIME.fullmatch(text):
            seconds = (-_seconds(match) if match["sign"] else _seconds(match)) + delay
            return (
                ("-" if seconds < 0 else "") + _clock(abs(seconds), match) + (match["offset"] or "")
            )
        for pattern, layout in DATE_TIMES.items():
            if match := pattern.fullmatch(text):
                days, seconds = divmod(_seconds(match) + delay, DAY)
                day = date(int(match["year"]), int(match["month"]), int(match["day"]))
                start = layout.format(day + timedelta(int(days))) + match["gap"]
                return start + _clock(seconds, match) + (match["offset"] or "")
    return None
