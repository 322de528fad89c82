"""The days on which a part of a train runs, by railML's operating periods."""

from __future__ import annotations

import re
from datetime import date

from ..tables import Tables
from .elements import Element


def covers(element: Element, day: date) -> bool:
    start, end = element.day("startDate", date.min), element.day("endDate", date.max)
    return element.day("singleDate", day) == day and start <= day <= end


def _has_weekday(element: Element, day: date) -> bool:
    if not re.fullmatch("[01]{7}", element.get("operatingCode")):
        raise element.refusal("operatingCode", "is not the days of a week, as 1111100")
    return element.get("operatingCode")[day.weekday()] == "1"


def _special(parent: Element, day: date) -> bool | None:
    """Whether its special services include the day or exclude it, if they name it."""
    kinds = [at.get("type") for at in parent.find("specialService") if covers(at, day)]
    return "exclude" not in kinds if kinds else None


class Periods:
    def __init__(self, periods: list[Element], years: list[Element], tables: Tables) -> None:
        """The years are the timetable periods."""
        self._periods = {period.get("id"): period for period in periods}
        self._years = {year.get("id"): year for year in years}
        self._tables = tables
        self._known: dict[tuple[Element, date], bool] = {}

    def named(self, element: Element, attribute: str) -> Element:
        if element.get(attribute) not in self._periods:
            raise element.refusal(attribute, "names no operatingPeriod of the file")
        return self._periods[element.get(attribute)]

    @property
    def span(self) -> str:
        dated = [*self._years.values(), *self._periods.values()]
        days = [at.get(name)[:10] for at in dated for name in ("startDate", "endDate")]
        days = [day for day in days if day]
        return f" Its periods run from {min(days)} to {max(days)}." if days else ""

    def _year(self, period: Element) -> Element:
        """With none, the period has to give the dates itself."""
        only = next(iter(self._years.values())) if len(self._years) == 1 else period
        return self._years.get(period.get("timetablePeriodRef"), only)

    def _by_mask(self, period: Element, day: date) -> bool | None:
        """It should span the year. Some programs write it for the period's own dates."""
        mask = period.get("bitMask")
        if mask.strip("01"):
            raise period.refusal("bitMask", "has other digits than 0 and 1")
        own, start = (at.day("startDate", date.min) for at in (period, self._year(period)))
        if start == date.min or (period.day("endDate", date.min) - own).days + 1 == len(mask):
            start = own
        if not mask or start == date.min:
            return None
        return 0 <= (day - start).days < len(mask) and mask[(day - start).days] == "1"

    def _by_weekday(self, period: Element, rule: Element, day: date) -> bool:
        holidays = self._year(period).find("holidays", "holiday")
        offsets = {(day - holiday.day("holidayDate", date.min)).days for holiday in holidays}
        deviances = rule.find("operatingDayDeviance")
        deviances = [at for at in deviances if at.integer("holidayOffset") in offsets]
        return _has_weekday(min(deviances, key=lambda at: at.integer("ranking"), default=rule), day)

    def _has(self, period: Element, day: date) -> bool:
        if (by_mask := self._by_mask(period, day)) is not None:
            return by_mask
        special, rules = period.find("specialService"), period.find("operatingDay")
        if (by_date := _special(period, day)) is not None:
            return by_date
        if not (covers(period, day) and covers(self._year(period), day)):
            return False
        if rules or any(at.get("type") == "include" for at in special):
            return any(covers(at, day) and self._by_weekday(period, at, day) for at in rules)
        self._tables.assume("an operating period that gives no days is daily", period.place)
        return True

    def _includes(self, period: Element, day: date) -> bool:
        if (period, day) not in self._known:
            self._known[period, day] = self._has(period, day)
        return self._known[period, day]

    def holds(self, element: Element, day: date | None, ref: str = "operatingPeriodRef") -> bool:
        """By the period that it names, if any, and by its own dates."""
        if not day:
            return True
        if (by_date := _special(element, day)) is not None:
            return by_date
        is_in_period = not element.get(ref) or self._includes(self.named(element, ref), day)
        return is_in_period and covers(element, day)
