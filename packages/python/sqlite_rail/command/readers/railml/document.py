"""A railML file's trains, put together from their parts for one day."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from ...console import Refusal, console, quoted
from ..source import Source
from ..tables import Tables
from ..trains import DAY, Call, Links, Train
from .elements import Element, elements
from .links import Linker, Stretch
from .parts import Part, Point, Reading, estimate
from .periods import Periods

WANTED = (
    *("ocp", "track", "category", "timetablePeriod", "operatingPeriod"),
    *("trainPart", "train", "rostering"),
)
OCP_NAMES = ("name", "code", "abbrevation", "designator")  # so the schema spells it
MOST_DAYS = 30  # that a train is on its way
OWN_COLUMNS = ("station_name", "estimated")


def _first_of(element: Element, *names: str) -> str:
    return next(filter(None, map(element.get, names)), "")


def _distinct_names(named: list[Element], *attributes: str) -> dict[Element, str]:
    """Where two have one name, each has its id too."""
    names = [_first_of(element, *attributes, "id") or element.place for element in named]
    counts = Counter(names)
    return {
        element: name if counts[name] == 1 else f"{name} ({element.get('id')})"
        for element, name in zip(named, names)
    }


class Plan(NamedTuple):
    """A train of the file, or a part that no train names."""

    element: Element
    sequences: list[list[Part]]  # in each, the parts run coupled

    @property
    def is_dated(self) -> bool:
        """With no operating period, it is of the one day that the file is for."""
        return any(part.period_ref for parts in self.sequences for part in parts)


class Placed(NamedTuple):
    """A part within its train."""

    part: Part
    midnight: int  # that its times count from
    days_on: int  # from the train's day to that of the part's operating period


class Course(NamedTuple):
    """A plan on one day, as far as its parts follow each other without a gap."""

    plan: Plan
    points: list[Point]
    parts: list[tuple[Part, int, int]]  # each with its first and its last point


class Document:
    def __init__(self, source: Source, tables: Tables) -> None:
        self._tables = tables
        self._found: dict[str, list[Element]] = defaultdict(list)
        self._parts: dict[str, Part] = {}
        self._gather(source)
        self._ocps = {ocp.get("id"): ocp for ocp in self._found["ocp"]}
        self._stations = _distinct_names(self._found["ocp"], *OCP_NAMES)
        self._labels = {
            element.get("id"): _first_of(element, "code", "abbreviation", "name", "id")
            for element in self._found["category"] + self._found["track"]
        }
        self.periods = Periods(
            self._found["operatingPeriod"], self._found["timetablePeriod"], tables
        )
        self._all_plans = [self._plan(train) for train in self._found["train"]]
        self._plans = [(plan, list(self._placed(plan))) for plan in self._choose_plans()]
        self.readings: list[Reading] = []

    def _gather(self, source: Source) -> None:
        stream = elements(source, WANTED)
        root = next(stream)
        version = root.get("version") or ("3" if root.tag == "railML" else "2")
        if not version.startswith("2"):
            raise Refusal(f"{source.name} is railML {quoted(version)}. Export it as railML 2.")
        for element in stream:
            console.tick()
            if element.tag == "ocp":
                entries = (designator.get("entry") for designator in element.find("designator"))
                element.attributes["designator"] = next(entries, "")
            if element.tag != "trainPart":
                element.children = [] if element.tag in ("ocp", "track") else element.children
                self._found[element.tag].append(element)
            elif element.get("id") in self._parts:
                raise element.refusal("id", "is used twice")
            else:
                self._parts[element.get("id")] = Part(element, self._tables)
        if not self._parts:
            raise Refusal(f"{source.name} is railML, and has no timetable with a trainPart.")

    def _plan(self, train: Element) -> Plan:
        sequences = [at.find("trainPartRef") for at in train.in_sequence("trainPartSequence")]
        for ref in (ref for refs in sequences for ref in refs):
            if ref.get("ref") not in self._parts:
                raise ref.refusal("ref", "names no trainPart of the file")
        return Plan(train, [[self._parts[ref.get("ref")] for ref in refs] for refs in sequences])

    def _choose_plans(self) -> list[Plan]:
        """A commercial train counts only for the parts that no operational one has."""
        plans = [plan for plan in self._all_plans if plan.element.get("type") != "commercial"]
        used = {part for plan in plans for parts in plan.sequences for part in parts}
        for train, sequences in self._all_plans:
            rest = [[part for part in parts if part not in used] for parts in sequences]
            if any(rest):
                plans.append(Plan(train, rest))
        used.update(part for plan in plans for parts in plan.sequences for part in parts)
        return plans + [Plan(at.element, [[at]]) for at in self._parts.values() if at not in used]

    def _period(self, part: Part) -> Element | None:
        ref = part.period_ref
        return self.periods.named(ref, "ref") if ref and ref.get("ref") else None

    @property
    def period_count(self) -> int:
        periods = set(map(self._period, self._parts.values())) - {None}
        points = (point for part in self._parts.values() for point in part.points)
        return max([len(periods), *(len(point.track_infos) for point in points)])

    @property
    def most_days(self) -> int:
        """That a train touches."""
        return min(MOST_DAYS, 1 + max(_midnights(placed) for _, placed in self._plans))

    def _runs(self, plan: Plan, part: Part, day: date | None) -> bool:
        if part.period_ref and not self.periods.holds(part.period_ref, day, "ref"):
            return False
        if part.element.is_set("cancellation") or plan.element.is_set("cancellation"):
            self._tables.assume("a cancelled train part is left out", part.element.place)
            return False
        return True

    def _placed(self, plan: Plan) -> Iterator[list[Placed]]:
        """A part that goes on after midnight may start again at day 0, with its period a day on."""
        end, periods, days_on = None, set["Element | None"](), 0
        for parts in plan.sequences:
            placed, ends = [], []
            for part in (part for part in parts if part.points):
                period = self._period(part)
                offset = DAY * period.integer("dayOffset") if period else 0
                times = [time + offset for time in part.times]
                days = max(0, round((end - times[0]) / DAY)) if end is not None and times else 0
                days_on = days_on if period in periods else days
                ends += [time + days * DAY for time in times[-1:]]
                placed.append(Placed(part, offset + days * DAY, min(days_on, MOST_DAYS)))
            end, periods = max(ends, default=end), set(map(self._period, parts))
            yield placed

    def _on_platform(self, point: Point, day: date | None) -> Point:
        """Since railML 2.4, a stop can have a track for each operating period."""
        for info in point.track_infos:
            if (name := _first_of(info, "track", "platform")) and self.periods.holds(info, day):
                return replace(point, platform=name)
        return point

    def _courses(
        self, plan: Plan, sequences: list[list[Placed]], day: date | None, shift: int
    ) -> list[Course]:
        courses: list[Course] = []
        for placed in sequences:
            ways: dict[tuple[str, ...], list[tuple[Part, list[Point]]]] = {}
            for part, midnight, days_on in placed:
                if self._runs(plan, part, own_day := day and day + timedelta(days_on)):
                    moved = (point.moved(midnight + shift) for point in part.points)
                    points = [self._on_platform(point, own_day) for point in moved]
                    ways.setdefault(tuple(at.ocp for at in points), []).append((part, points))
            for coupled in ways.values():
                points = coupled[0][1]
                for _, others in coupled[1:]:
                    points = list(map(Point.coupled_with, points, others))
                _append(courses, plan, points, [part for part, _ in coupled])
        return courses

    def _station(self, point: Point) -> tuple[str, str | None]:
        if point.ocp not in self._ocps:
            self._tables.assume("a point is named by its ocpRef, which no ocp has", point.place)
            return point.ocp, None
        ocp = self._ocps[point.ocp]
        return self._stations[ocp], _first_of(ocp, "description", "name") or None

    def _least(self, least: int | None, planned: int, point: Point) -> int | None:
        if least is not None and least > planned:
            self._tables.assume("a minimalTime above the planned time is cut to that", point.place)
            return planned
        return least

    def _calls(self, points: list[Point]) -> list[Call]:
        calls: list[Call] = []
        times = estimate(points, [point.times for point in points])
        for before, point, (arrival, departure) in zip([None, *points], points, times):
            station, long_name = self._station(point)
            platform = point.platform or self._labels.get(point.track_ref, point.track_ref)
            call = Call(station, arrival, departure, point.stops, platform or None, point.line)
            estimated = None
            if point.times == (None, None):
                estimated = "both"
                self._tables.assume("a point has no time, so it is estimated", point.place)
            elif point.arrival is None and arrival != departure:
                estimated = "arrival"
                text = "a stop with no arrival lasts its minimalTime"
                self._tables.assume(text, point.place)
            call.own = (long_name, estimated)
            if before and point is not points[-1]:
                call.min_dwell = self._least(point.min_dwell, departure - arrival, point)
            if before:
                call.min_run = self._least(before.min_run, arrival - calls[-1].departure, before)
            calls.append(call)
        return calls

    def _is_sound(self, course: Course) -> bool:
        timed = [(time, at) for at in course.points for time in at.times if time is not None]
        back = [at for (earlier, _), (time, at) in zip(timed, timed[1:]) if time < earlier]
        unnamed = [at for at in course.points if not at.ocp]
        if back or unnamed:
            text = "a train whose times go back" if back else "a train with a point without ocpRef"
            self._tables.leave_out(text, (back or unnamed)[0].place)
        elif not timed:
            self._tables.leave_out("a train with no time at all", course.plan.element.place)
        return bool(timed) and not (back or unnamed)

    def _trains(self, day: date | None, back: int, linker: Linker) -> Iterator[Train]:
        """Of an earlier day, those that are dated and still running at midnight."""
        day = day and day - timedelta(back)
        courses = [
            course
            for plan, placed in self._plans
            if not back or (plan.is_dated and _midnights(placed) >= back)
            for course in self._courses(plan, placed, day, -back * DAY)
        ]
        courses = [course for course in courses if not back or _reaches_midnight(course)]
        courses = [course for course in courses if self._is_sound(course)]
        named = list(dict.fromkeys(course.plan.element for course in courses))
        names, counts = _distinct_names(named, "trainNumber", "name", "code"), Counter[str]()
        for (element, _), points, parts in courses:
            name = names[element] + (f" of {day}" if back else "")
            counts[name] += 1
            if counts[name] > 1:
                self._tables.assume("a train whose parts do not meet is several", element.place)
                name += f" ({counts[name]})"
            if back:
                self._tables.assume(f"a train of {day} is still running", element.place)
            category = parts[0][0].element.get("categoryRef")
            train = Train(name, self._labels.get(category, category) or None, self._calls(points))
            self.readings.append(Reading(points, train.calls, back > 0))
            for part, first, last in parts:
                linker.add(part, Stretch(train, points, first, last))
            yield train

    def trains(self, day: date | None, days: int, links: Links) -> Iterator[Train]:
        for back in range(days if day else 1):
            linker = Linker(links, self._tables, self.periods, day and day - timedelta(back))
            yield from self._trains(day, back, linker)
            for train, sequences in self._all_plans:
                linker.follow(train, sequences)
            linker.connect()
            for rostering in self._found["rostering"]:
                linker.roster(rostering)


def _midnights(sequences: list[list[Placed]]) -> int:
    """How many a train passes."""
    times = (at.midnight + at.part.latest for placed in sequences for at in placed)
    return max([0, *times]) // DAY


def _reaches_midnight(course: Course) -> bool:
    return any(time is not None and time >= 0 for at in course.points for time in at.times)


def _append(courses: list[Course], plan: Plan, points: list[Point], parts: list[Part]) -> None:
    """To the course that ends where the parts begin, or as a new one."""
    course = next((at for at in reversed(courses) if at.points[-1].ocp == points[0].ocp), None)
    if course:
        points[0] = course.points.pop().continued_by(points[0])
    else:
        courses.append(course := Course(plan, [], []))
    first = len(course.points)
    course.points.extend(points)
    course.parts.extend((part, first, len(course.points) - 1) for part in parts)
