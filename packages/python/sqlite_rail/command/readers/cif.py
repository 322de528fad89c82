"""Britain's Common Interface File, as Network Rail and the Rail Delivery Group publish it.

It is read twice: once to choose the schedules of the day, and once for their calls."""

from __future__ import annotations

import argparse
import re
import sys
from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from functools import lru_cache

from ..console import Refusal, console, counted, quoted
from .cif_records import (
    TIMES,
    Record,
    Transactions,
    allowance,
    is_bank_holiday_monday,
    place_in,
    records,
)
from .running_lines import RunningLines
from .source import Source
from .tables import Tables
from .trains import DAY, Call, Links, Train, Visit, add_trains

START = re.compile(
    rb"(?:\xef\xbb\xbf)?(?:/[^\r\n]*[\r\n]+|[\r\n])*"
    rb"(?:HD.{20}\d{10}|TI[A-Z0-9 ]{7}[\d ]{8}[A-Z ]|T[AD][A-Z0-9 ]{7}(?: {60}|\d{8})"
    rb"|AA[NRD]\w{12}\d{6}|BS[NRD]\w{6}\d{6})"
)
OWN_COLUMNS = ("station_name", "headcode", "operator", "activity", "start_date")

NOT_ON_RAILS = "B5S4"  # the statuses of buses and ships, permanent and short-term
CATEGORIES_NOT_ON_RAILS = ("BR", "BS", "SS")
WAITS = {"A ", "X ", "* "}  # activities: for another train to pass or to cross
DAY_OF_ASSOCIATED = {"S": 0, " ": 0, "N": 1, "P": -1}
LONGEST_STEP = 20 * 3600  # a time that goes back by less than the rest of a day is a fault

Lines = list[tuple[int, str]]


def _files(source: Source) -> list[Source]:
    """In a zip of the Rail Delivery Group, the file .ZTR has buses, ships and placeholders."""
    members = [at for at in source.members.values() if not at.name.upper().endswith(".ZTR")]
    return [at for at in (members if source.members else [source]) if START.match(at.head)]


def recognises(source: Source) -> bool:
    return bool(_files(source))


def _header(source: Source) -> str:
    return next(records(source))[1]


def _is_update(source: Source) -> bool:
    header = _header(source)
    return header.startswith("HD") and header[46] == "U"


def _date_of(source: Source) -> date | None:
    """Of the extract, if it has a header that tells."""
    header = _header(source)
    stamp = header[22:28] if header.startswith("HD") else ""
    try:
        return date(2000 + int(stamp[4:]), int(stamp[2:4]), int(stamp[:2]))
    except ValueError:
        return None


def _in_order(source: Source, tables: Tables) -> list[Source]:
    """The full extract, and then the later updates by their dates."""
    files = _files(source)
    updates = [file for file in files if _is_update(file)]
    chosen = [file for file in files if file not in updates]
    if len(chosen) > 1:
        raise Refusal(f"{chosen[0].name} and {chosen[1].name} are both full extracts. Name one.")
    for update in sorted(updates, key=lambda file: _date_of(file) or date.max):
        day, before = _date_of(update), _date_of(chosen[-1]) if chosen else None
        days = (day - before).days if day and before else 1
        if days < 0:
            tables.assume("an update that is older than the full extract is not read", update.name)
            continue
        if days > 1:
            tables.assume("no daily update is missing in the days before this one", update.name)
        chosen.append(update)
    return chosen


@lru_cache(maxsize=10_000)
def _allowances(text: str) -> int:
    """For engineering, pathing and performance."""
    return sum(allowance(text[at : at + 2]) for at in (0, 2, 4))


@lru_cache(maxsize=10_000)
def _activities(text: str) -> tuple[str | None, bool]:
    """Their codes, and whether the train only waits for another."""
    codes = [text[at : at + 2] for at in range(0, len(text), 2) if text[at : at + 2].strip()]
    return " ".join(map(str.strip, codes)) or None, bool(codes) and WAITS.issuperset(codes)


def _location(text: str) -> tuple[str, str, str, str, str, str, str]:
    """Its arrival, departure, platform, line, path, activities and allowances."""
    if text[1] == "O":
        allowances = text[25:29] + text[41:43]
        return text[10:15], text[10:15], text[19:22], text[22:25], "", text[29:41], allowances
    if text[1] == "T":
        return text[10:15], text[10:15], text[19:22], "", text[22:25], text[25:37], " " * 6
    arrival, departure = (text[10:15], text[15:20]) if text[20] == " " else (text[20:25],) * 2
    return arrival, departure, text[33:36], text[36:39], text[39:42], text[42:54], text[54:60]


def _time_from(earlier: int, text: str) -> int:
    if text not in TIMES:
        raise ValueError(f"{quoted(text)} is not a time as HHMM, with H for a half minute")
    return earlier + (TIMES[text] - earlier) % DAY


class Extract:
    """A full extract, updates, or both, for one date."""

    def __init__(self, files: list[Source], tables: Tables, days: list[date]) -> None:
        self._files, self._tables, self._days = files, tables, days
        self._names: dict[str, str] = {}
        self._schedules, self._associations = Transactions(days), Transactions(days)
        self._first, self._last = date.max, date.min
        self._visits: dict[tuple[str, str], dict[date, dict[str, Visit]]] = {}  # by UID, TIPLOC
        self._trains: Counter[date] = Counter()
        self._calls = 0

    def _place(self, file: int, number: int) -> str:
        return place_in(self._files[file], number) if len(self._files) > 1 else f"line {number}"

    def _assume(self, text: str, record: Record) -> None:
        self._tables.assume(text, self._place(record.file, record.number))

    def _damage(self, file: int, number: int, error: ValueError) -> Refusal:
        place = place_in(self._files[file], number)
        return Refusal(f"{place}: {error}. Correct it, or fetch the file again.")

    def _index(self, record: Record) -> None:
        text = record.text
        if text[0] == "T":
            new_code = text[72:79].strip() if text[1] == "A" else ""
            self._names[new_code or text[2:9].strip()] = text[18:44].strip()
        elif text[0] == "A":
            self._associations.apply(record)
        elif text[0] == "B":
            self._schedules.apply(record)
            if text[2] != "D":
                first, last = record.span
                self._first, self._last = min(self._first, first), max(self._last, last)
        elif text[46] == "U" and not self._first <= self._last:
            self._assume("this is an update with no full extract: it has only what changed", record)

    def index(self) -> None:
        for file, source in enumerate(self._files):
            for number, text in records(source):
                if text[0] != "L" and text[:2] in ("BS", "AA", "TI", "TA", "HD"):
                    try:
                        self._index(Record(file, number, text))
                    except ValueError as error:
                        raise self._damage(file, number, error) from None
                    console.tick()

    def _schedule_on(self, day: date, found: list[Record]) -> Record | None:
        """Notes are for the date itself: of the day before, few trains matter."""
        assume = self._assume if day == self._days[0] else lambda text, record: None
        barred = [at for at in found if at.text[28] == "X" and is_bank_holiday_monday(day)]
        for record in barred:
            assume(f"{day} is a bank holiday Monday, so a schedule marked X does not run", record)
        if barred == found:
            return None
        record, *others = [at for at in found if at not in barred]
        if record.indicator == "C":
            assume("a train is cancelled for the day", record)
            return None
        if record.text[29] in NOT_ON_RAILS or record.text[30:32] in CATEGORIES_NOT_ON_RAILS:
            assume("a bus or a ship is left out", record)
            return None
        if any(other.indicator == record.indicator for other in others):
            assume("of two schedules of one rank for a train, the later in the file holds", record)
        if record.text[28] == "G" and day.weekday() == 0:
            assume(f"{day} is no holiday in Glasgow, so a schedule marked G runs", record)
        if {"Q", "Y"}.intersection(record.text[60:66]):
            assume("a train that runs as required does run", record)
        return record

    def _chosen(self) -> dict[Record, list[date]]:
        chosen: dict[Record, list[date]] = {}
        for day in self._days:
            for found in self._schedules.on(day):
                if record := self._schedule_on(day, found):
                    chosen.setdefault(record, []).append(day)
        return chosen

    def _bodies(self, chosen: dict[Record, list[date]]) -> Iterator[tuple[Record, str, Lines]]:
        """Each schedule with its operator and its locations."""
        by_place = {record[:2]: record for record in chosen}
        for file, source in enumerate(self._files):
            record, operator = None, ""
            lines: Lines = []
            for number, text in records(source):
                if text[1] == "S":
                    record, operator, lines = by_place.get((file, number)), "", []
                elif record and text[0] == "L":
                    lines.append((number, text))
                    if text[1] == "T":
                        yield record, operator, lines
                elif record and text[1] == "X":
                    operator = text[11:13].strip()

    def _calls_of(self, record: Record, operator: str, lines: Lines, day: date) -> list[Call]:
        """Allowances are of the run that leaves a location, and its path of the run to it."""
        calls: list[Call] = []
        time, slack = (day - self._days[0]).days * DAY, 0
        headcode, start_date = record.text[32:36].strip() or None, day.isoformat()
        for number, text in lines:
            arrival, departure, platform, line, path, activities, allowances = _location(text)
            station = sys.intern(text[2:9].rstrip())
            try:
                arrives = _time_from(time, arrival)
                leaves, next_slack = _time_from(arrives, departure), _allowances(allowances)
            except ValueError as error:
                raise self._damage(record.file, number, error) from None
            if calls and max(arrives - time, leaves - arrives) > LONGEST_STEP:
                place = self._place(record.file, number)
                self._tables.leave_out("a train whose times go back", place)
                return []
            stops = text[1] != "I" or text[20] == " "
            call = Call(station, arrives, leaves, stops, platform.strip() or None, line.strip())
            codes, only_waits = _activities(activities)
            call.own = (self._names.get(station), headcode, operator or None, codes, start_date)
            if only_waits:
                call.min_dwell = call.delay_cost = 0
            if 0 < slack < arrives - time:
                call.min_run = arrives - time - slack
            elif slack:
                place = self._place(record.file, number)
                self._tables.assume("an allowance that leaves no running time is not used", place)
            if calls and not calls[-1].line:
                calls[-1].line = path.strip()
            calls.append(call)
            time, slack = leaves, next_slack
        return calls

    def _note_visits(self, uid: str, day: date, train: Train, lines: Lines) -> None:
        for index, (_, text) in enumerate(lines):
            if (days := self._visits.get((uid, text[2:9]))) is not None:
                days.setdefault(day, {})[text[9]] = Visit.of(train, index)

    def trains(self) -> Iterator[Train]:
        """Those that start on the date, and those that are still running as it begins."""
        for record in self._associated():
            for uid in (record.text[3:9], record.text[9:15]):
                self._visits[uid, record.text[37:44]] = {}
        chosen = self._chosen()
        for record, operator, lines in self._bodies(chosen):
            times = [_location(text)[1] for _, text in lines]
            for day in chosen[record]:
                is_today, uid = day == self._days[0], record.subject
                if not is_today and times == sorted(times):
                    continue
                if calls := self._calls_of(record, operator, lines, day):
                    name = uid if is_today else f"{uid} of {day}"
                    train = Train(name, record.text[30:32].strip() or None, calls)
                    self._note_visits(uid, day, train, lines)
                    self._trains[day] += 1
                    self._calls += len(calls) * is_today
                    if not is_today:
                        self._assume(
                            f"a train of {day} is still running, as 'UID of {day}'", record
                        )
                    yield train

    def _associated(self) -> Iterator[Record]:
        return (found[0] for day in self._days for found in self._associations.on(day))

    def _visit(self, uid: str, location: str, suffix: str, day: date) -> Visit | None:
        """A first visit has a blank for its number, or a 1."""
        visits = self._visits[uid, location].get(day, {})
        return visits.get(suffix) or (
            visits.get(" ") or visits.get("1") if suffix in " 1" else None
        )

    def _link(self, links: Links, day: date, found: list[Record]) -> None:
        """The date is that on which the base train starts. An overlay's blanks change nothing."""
        record, text = found[0], found[0].text
        category, indicator = (
            next((at.text[field] for at in found if at.text[field].strip()), " ")
            for field in (slice(34, 36), slice(36, 37))
        )
        other_day = day + timedelta(DAY_OF_ASSOCIATED.get(indicator, 0))
        base = self._visit(text[3:9], text[37:44], text[44], day)
        other = self._visit(text[9:15], text[37:44], text[45], other_day)
        if not (base or other):
            return
        if category not in ("JJ", "VV", "NP") or indicator not in DAY_OF_ASSOCIATED:
            self._assume("an association that is no join, divide or next is not kept", record)
        elif base and other:
            come, go = (other, base) if category == "JJ" else (base, other)
            links.add("turn", come, go, None, self._place(record.file, record.number))
        else:
            self._assume("an association is not kept, since one of its trains is absent", record)

    def add_links(self) -> None:
        links = Links(self._tables)
        for day in self._days:
            for found in self._associations.on(day):
                if found[0].indicator != "C":
                    self._link(links, day, found)
        links.store()

    @property
    def span(self) -> str:
        if self._first > self._last:
            return "It has no schedule."
        return f"Its schedules run from {self._first} to {self._last}."

    def sum_up(self, name: str) -> None:
        day = self._days[0]
        if not self._trains:
            raise Refusal(f"{name} has no train on {day}. {self.span}")
        console.say(
            f"{day}: {counted(self._trains[day], 'train')} start{'s' * (self._trains[day] == 1)}, "
            f"with {self._calls:,} calls and passes."
        )


def read(source: Source, tables: Tables, options: argparse.Namespace) -> None:
    console.begin("reading")
    day, backs = options.date, 1 if options.previous_day == 0 else 2
    days = [day - timedelta(back) for back in range(backs)] if day else []
    extract = Extract(_in_order(source, tables), tables, days)
    extract.index()
    if not day:
        raise Refusal(f"{source.name} is a CIF file. Name the day with --date. {extract.span}")
    for path in source.members:
        if path.upper().endswith(".ZTR"):
            tables.assume("its buses, ships and trains of other railways are not read", path)
    lines = RunningLines(not options.sections, names_are_tracks=False)
    add_trains(tables, extract.trains(), OWN_COLUMNS, lines)
    extract.add_links()
    extract.sum_up(source.name)
