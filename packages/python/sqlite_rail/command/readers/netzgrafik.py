"""The JSON export of Netzgrafik-Editor: lines of a clock-face timetable, in minutes of the hour."""

from __future__ import annotations

import argparse
import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import product
from math import gcd, lcm
from typing import Any, NamedTuple

from ..console import Refusal, console, counted, quoted
from ..database import Value
from .running_lines import section_between
from .source import Source
from .tables import Tables
from .trains import DAY, Call, clock_text

KEYS = re.compile(rb'"(?:betriebspunktName|trainrunSections|trainrunCategories|freeFloatingTexts)"')
HOUR = 3600
EDITORS_PLATFORMS = 5  # what a new node has
# In minutes: what the editor gives a passenger category of a file from before it had these.
EDITORS_TIMES = {"sectionHeadway": 2, "nodeHeadwayStop": 2, "minimalTurnaroundTime": 8}
MOST_PLATFORMS = 1000
MOST_MINUTES = 10**6

COLUMNS = ("train", "seq", "station", "arrival", "departure", "stop", "min_dwell", "train_type")
OTHER_END = {"source": "target", "target": "source"}


def recognises(source: Source) -> bool:
    start = source.head.lstrip(b"\xef\xbb\xbf \t\r\n")
    return start.startswith(b"{") and bool(KEYS.search(start))


class Item:
    """An object of the file, which names its place when it lacks what is asked of it."""

    def __init__(self, fields: object, file: str, place: str) -> None:
        self._file, self.place = file, place
        if not isinstance(fields, dict):
            raise self.refusal("this is not an object")
        self._fields: dict[str, Any] = fields

    def refusal(self, problem: str) -> Refusal:
        place = f"{self._file}, {self.place}" if self.place else self._file
        return Refusal(f"{place}: {problem}. Export the file from Netzgrafik-Editor again.")

    def _inner(self, key: str) -> str:
        return f"{self.place}.{key}" if self.place else key

    def has(self, key: str) -> bool:
        return self._fields.get(key) is not None

    def is_set(self, key: str) -> bool:
        return self._fields.get(key) is True

    def text(self, key: str) -> str:
        value = str(self._fields[key]).strip() if self.has(key) else ""
        return value.encode(errors="replace").decode()  # JSON can spell half a surrogate pair

    def number(self, key: str, default: float | None = None) -> float:
        value = self._fields[key] if self.has(key) else default
        if not isinstance(value, (int, float)) or not abs(value) <= MOST_MINUTES:
            shown = f"{quoted(self.text(key))}, not a usable number" if self.has(key) else "missing"
            raise self.refusal(f"{key} is {shown}")
        return value

    def seconds(self, key: str, default: float | None = None) -> int:
        return round(60 * self.number(key, default))

    def duration(self, key: str) -> int:
        if self.number(key, 0) < 0:
            raise self.refusal(f"{key} is below 0")
        return self.seconds(key, 0)

    def child(self, key: str) -> Item:
        return Item(self._fields[key] if self.has(key) else {}, self._file, self._inner(key))

    def items(self, key: str) -> list[Item]:
        found = self._fields.get(key) or []
        if not isinstance(found, list):
            raise self.refusal(f"{key} is not a list")
        return [Item(at, self._file, f"{self._inner(key)}[{i}]") for i, at in enumerate(found)]

    def by_id(self, key: str) -> dict[str, Item]:
        found: dict[str, Item] = {}
        for item in self.items(key):
            if found.setdefault(item.text("id"), item) is not item:
                raise item.refusal(f"the id {quoted(item.text('id'))} is used twice")
        return found

    def refers(self, key: str, items: dict[str, Item]) -> Item:
        if self.text(key) not in items:
            raise self.refusal(f"{key} is {quoted(self.text(key))}, which the file does not have")
        return items[self.text(key)]


class End(NamedTuple):
    """Where a section of a line meets a node."""

    section: Item
    side: str  # source or target

    @property
    def far(self) -> End:
        return End(self.section, OTHER_END[self.side])

    @property
    def port(self) -> tuple[str, str]:
        return self.section.text(f"{self.side}NodeId"), self.section.text(f"{self.side}PortId")

    def time(self, event: str) -> Item:
        return self.section.child(self.side + event)


class Journey(NamedTuple):
    """One direction of a line."""

    name: str
    every: int
    calls: list[Call]


def _distinct(names: list[str], ids: list[str]) -> list[str]:
    counts = Counter(names)
    return [
        name if name and counts[name] == 1 else f"{name} #{id_}".strip()
        for name, id_ in zip(names, ids)
    ]


def _untimed(way: list[End], is_round_trip: bool) -> Item | None:
    """Other programs write null for a time that is still open."""
    ends = [*way, *(end.far for end in way if is_round_trip)]
    times = (time for end in ends for time in (end.time("Departure"), end.far.time("Arrival")))
    return next((time for time in times if not time.has("time")), None)


class Netzgrafik:
    def __init__(self, root: Item, tables: Tables) -> None:
        self._tables = tables
        self._nodes, self._lines = root.by_id("nodes"), root.by_id("trainruns")
        self._categories, self._frequencies, self._time_categories = (
            root.child("metadata").by_id(f"trainrun{key}")
            for key in ("Categories", "Frequencies", "TimeCategories")
        )
        self._sections: dict[Item, list[Item]] = {line: [] for line in self._lines.values()}
        for section in root.items("trainrunSections"):
            self._sections[section.refers("trainrunId", self._lines)].append(section)
        names = [at.text("betriebspunktName") or at.text("fullName") for at in self._nodes.values()]
        self._stations = dict(zip(self._nodes.values(), _distinct(names, list(self._nodes))))
        self._transitions = {
            (id_, transition.text(one)): (transition, (id_, transition.text(other)))
            for id_, node in self._nodes.items()
            for transition in node.items("transitions")
            for one, other in (("port1Id", "port2Id"), ("port2Id", "port1Id"))
        }
        self._has_ports = any(node.items("ports") for node in self._nodes.values())
        self._names: Counter[str] = Counter()
        self._arriving: dict[tuple[str, str], tuple[Journey, Call]] = {}  # by node and port
        self._leaving: dict[tuple[str, str], tuple[Journey, Call]] = {}
        self._headways: dict[tuple[str, str], set[int]] = {}
        self._links: list[tuple[Value, ...]] = []
        self._lacking: dict[str, set[Item]] = {key: set() for key in EDITORS_TIMES}
        self._period = 1

    def _node(self, end: End) -> Item:
        return end.section.refers(f"{end.side}NodeId", self._nodes)

    def _time_of(self, category: Item, key: str) -> int:
        if category.has(key):
            return category.duration(key)
        text = f"a category without {key} has the editor's {EDITORS_TIMES[key]} minutes"
        if category not in self._lacking[key]:
            self._lacking[key].add(category)
            self._tables.assume(text, category.place)
        return 60 * EDITORS_TIMES[key]

    def _continuations(self, line: Item) -> dict[End, End]:
        """Other programs write no ports: there a line goes on where two of its sections meet."""
        ends = [End(section, side) for section in self._sections[line] for side in OTHER_END]
        if self._has_ports:
            by_port = {end.port: end for end in ends}
            onward = {end: self._transitions.get(end.port, (None, ("", "")))[1] for end in ends}
            return {end: by_port[port] for end, port in onward.items() if port in by_port}
        self._tables.assume("with no ports, a line goes on where its sections meet", line.place)
        at_node: dict[Item, list[End]] = {}
        for end in ends:
            at_node.setdefault(self._node(end), []).append(end)
        return {a: b for met in at_node.values() if len(met) == 2 for a, b in (met, met[::-1])}

    def _ways(self, line: Item) -> Iterator[list[End]]:
        """The ends by which it leaves, for each piece of a line. A ring is cut anywhere."""
        onward, seen = self._continuations(line), set[Item]()
        ends = [End(section, side) for side in OTHER_END for section in self._sections[line]]
        for start in sorted(ends, key=lambda end: end in onward):
            way, end = [], (start if start.section not in seen else None)
            while end and end.section not in seen:
                seen.add(end.section)
                way.append(end)
                end = onward.get(end.far)
            if way:
                yield way

    def _run_time(self, end: End) -> int:
        """The minutes of the hour decide, and the travel time gives the hours."""
        section = end.section
        is_back = end.side == "target" and section.has("backwardTravelTime")
        stated = section.child("backwardTravelTime" if is_back else "travelTime").seconds("time", 0)
        times = end.far.time("Arrival").seconds("time") - end.time("Departure").seconds("time")
        run = times % HOUR + HOUR * max(0, round((stated - times % HOUR) / HOUR))
        if abs(run - stated) > 1:
            text = "a travel time differs from the departure and the arrival, and these hold"
            self._tables.assume(text, section.place)
        return run

    def _start(self, end: End, frequency: Item) -> int:
        """The editor counts a line's times on over the hours, which tells even from odd ones."""
        time, every = end.time("Departure"), frequency.seconds("frequency")
        minute = time.seconds("time")
        hours = round((time.seconds("consecutiveTime", 0) - minute) / HOUR)
        if HOUR % every and not time.has("consecutiveTime"):
            self._tables.assume("with no consecutiveTime, a line starts in hour 0", time.place)
            hours = 0
        return (minute + hours * HOUR + frequency.seconds("offset", 0)) % every

    def _call(self, end: End, arrival: int, onward: End | None, category: Item) -> Call:
        node = self._node(end)
        call = Call(self._stations[node], arrival, arrival)
        if onward:
            dwell = onward.time("Departure").seconds("time") - end.time("Arrival").seconds("time")
            call.departure += dwell % HOUR
            transition, _ = self._transitions.get(end.port, (None, None))
            call.stops = transition is None or not transition.is_set("isNonStopTransit")
            least = node.child("trainrunCategoryHaltezeiten").child(category.text("fachCategory"))
            if call.stops and 0 < least.duration("haltezeit") < dwell % HOUR:
                call.min_dwell = least.duration("haltezeit")
        return call

    def _journey(self, line: Item, label: str, way: list[End]) -> Journey:
        category = line.refers("categoryId", self._categories)
        frequency = line.refers("frequencyId", self._frequencies)
        if not 0 < frequency.seconds("frequency") <= DAY:
            raise frequency.refusal("frequency is not above 0 and within a day")
        start = self._start(way[0], frequency)
        calls = [Call(self._stations[self._node(way[0])], start, start)]
        for end, onward in zip(way, [*way[1:], None]):
            arrival = calls[-1].departure + self._run_time(end)
            calls.append(self._call(end.far, arrival, onward, category))
        name = f"{label} to {calls[-1].station}"
        self._names[name] += 1
        name += f" ({self._names[name]})" if self._names[name] > 1 else ""
        journey = Journey(name, frequency.seconds("frequency"), calls)
        for end, call, after in zip(way, calls, calls[1:]):
            self._leaving[end.port], self._arriving[end.far.port] = (
                (journey, call),
                (journey, after),
            )
            pair = section_between(call.station, after.station)
            self._headways.setdefault(pair, set()).add(self._time_of(category, "sectionHeadway"))
        self._period = lcm(self._period, journey.every)
        return journey

    def _turn(self, line: Item, come: Journey, go: Journey) -> None:
        least = self._time_of(line.refers("categoryId", self._categories), "minimalTurnaroundTime")
        if (go.calls[0].departure - come.calls[-1].arrival) % come.every >= least:
            self._links.append((come.name, go.name, go.calls[0].station, "turn", least))
        else:
            text = "a turn is below its least time, so the vehicle takes a later run, with no link"
            self._tables.assume(text, f"{come.name}, {line.place}")

    def _journeys(self, line: Item, label: str) -> Iterator[Journey]:
        hours = self._time_categories.get(line.text("trainrunTimeCategoryId"))
        if hours and hours.text("linePatternRef") not in ("", "7/24"):
            self._tables.assume("a line that runs only at some hours does run", line.place)
        ways, is_round_trip = list(self._ways(line)), line.text("direction") != "one_way"
        if len(ways) != 1:
            text = "a line in several pieces is as many trains" if ways else "a line has no section"
            self._tables.assume(text, line.place)
        for way in ways:
            if untimed := _untimed(way, is_round_trip):
                self._tables.leave_out("a line with a section that lacks a time", untimed.place)
                continue
            there = self._journey(line, label, way)
            yield there
            if is_round_trip:
                back = self._journey(line, label, [end.far for end in reversed(way)])
                yield back
                if there.calls[0].station != there.calls[-1].station:
                    self._turn(line, there, back)
                    self._turn(line, back, there)

    def _rows(self) -> Iterator[tuple[Value, ...]]:
        lines = list(self._lines.values())
        kinds = [line.refers("categoryId", self._categories).text("shortName") for line in lines]
        names = [f"{kind} {line.text('name')}".strip() for kind, line in zip(kinds, lines)]
        for line, kind, label in zip(lines, kinds, _distinct(names, list(self._lines))):
            for name, every, calls in self._journeys(line, label):
                for seq, call in enumerate(calls, 1):
                    arrival = clock_text(call.arrival) if seq > 1 else None
                    departure = clock_text(call.departure) if seq < len(calls) else None
                    terms = (int(call.stops), call.min_dwell, kind, every, label)
                    yield name, seq, call.station, arrival, departure, *terms

    def _connect(self, id_: str, node: Item, connection: Item) -> None:
        """Passengers change both ways, as far as the two lines arrive and leave there."""
        ports = [(id_, connection.text(key)) for key in ("port1Id", "port2Id")]
        pairs = [
            (self._arriving[one], self._leaving[other])
            for one, other in (ports, ports[::-1])
            if one in self._arriving and other in self._leaving
        ]
        if not pairs:
            self._tables.assume("a connection joins no two trains", connection.place)
        least = node.duration("connectionTime")
        for (come, arriving), (go, leaving) in pairs:
            if (leaving.departure - arriving.arrival) % gcd(come.every, go.every) >= least:
                self._links.append((come.name, go.name, arriving.station, "connection", least))
            else:
                text = "a connection is below its least time, so it is to a later run, with no link"
                self._tables.assume(text, connection.place)

    def _add_sections(self) -> None:
        for pair, headways in self._headways.items():
            self._tables.assume("a section is double track", " - ".join(pair))
            if len(headways) > 1:
                text = "the largest headway of a section's categories holds for all"
                self._tables.assume(text, " - ".join(pair))
        rows = [(*pair, max(headways)) for pair, headways in self._headways.items()]
        self._tables.add("sections", ("from_station", "to_station", "headway"), rows)

    def _add_platforms(self) -> None:
        served = {station for pair in self._headways for station in pair}
        counts = {
            station: min(MOST_PLATFORMS, int(node.number("perronkanten", EDITORS_PLATFORMS)))
            for node, station in self._stations.items()
            if station in served
        }
        if set(counts.values()) == {EDITORS_PLATFORMS}:
            self._tables.assume(
                f"stations have room for all, since none differs from the editor's default of "
                f"{EDITORS_PLATFORMS} platforms"
            )
            return
        rows = (row for at, count in counts.items() for row in product([at], range(1, count + 1)))
        self._tables.add("platforms", ("station", "platform"), rows)
        stops = [self._time_of(at, "nodeHeadwayStop") for at in self._categories.values()]
        self._tables.set("clearance", min(stops))
        self._tables.assume("the clearance is the least headway of any category at a node")

    def add_tables(self, name: str) -> None:
        self._tables.add("timetable", (*COLUMNS, "every", "line"), self._rows())
        if not self._headways:
            raise Refusal(f"{name} is of Netzgrafik-Editor, and has no line with times.")
        self._add_sections()
        self._add_platforms()
        for id_, node in self._nodes.items():
            for connection in node.items("connections"):
                self._connect(id_, node, connection)
        if self._links:
            columns = ("from_train", "to_train", "station", "kind", "min_time")
            self._tables.add("links", columns, self._links)
        self._tables.set("period", clock_text(self._period))
        console.say(
            f"{counted(len(self._lines), 'line')}, {counted(len(self._nodes), 'station')} and "
            f"{counted(len(self._headways), 'section')}, every {self._period / 60:g} minutes."
        )


def read(source: Source, tables: Tables, options: argparse.Namespace) -> None:
    try:
        document = json.loads(source.read())
    except json.JSONDecodeError as error:
        raise Refusal(
            f"{source.name}, line {error.lineno}, column {error.colno}: the JSON is damaged or cut "
            f"short ({error.msg}). Export it again."
        ) from None
    except (ValueError, RecursionError) as error:
        raise Refusal(f"{source.name} cannot be read as JSON: {error}. Export it again.") from None
    Netzgrafik(Item(document, source.name, ""), tables).add_tables(source.name)
