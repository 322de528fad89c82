"""Makes trains of the columns of a grid: their direction, midnight, and a name for each."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .written_times import DAY, HOUR, clock_text

DAWN, EVENING = 4 * HOUR, 20 * HOUR
LONGEST_STAND = HOUR  # of a train that goes on in another grid
RENAMED = "a train without a name of its own is called after its first time"
COLUMNS = ("train", "seq", "station", "platform", "arrival", "departure", "stop", "days", "note")


class Remark(NamedTuple):
    text: str
    place: str
    is_left_out: bool = False


@dataclass
class Call:
    station: str
    times: list[int] = field(default_factory=list)  # one, or the arrival and the departure
    place: str = ""
    platform: str = ""
    passes: bool = False
    marks: list[str] = field(default_factory=list)


@dataclass
class Journey:
    name: str
    calls: list[Call] = field(default_factory=list)
    days: str = ""
    notes: list[str] = field(default_factory=list)
    is_in_order: bool = True
    falls_at_one: bool = False  # as on a clock of 12 hours
    has_afternoon: bool = False

    @property
    def start(self) -> int:
        return self.calls[0].times[0]

    @property
    def end(self) -> int:
        return self.calls[-1].times[-1]

    def postpone(self, seconds: int) -> None:
        for call in self.calls:
            call.times = [time + seconds for time in call.times]


def _steps(calls: Sequence[Call]) -> list[int]:
    times = [time for call in calls for time in call.times]
    return [(later - time) % DAY for time, later in zip(times, times[1:])]


def _by_time(calls: list[Call]) -> list[Call]:
    """From the end of the longest time without a call, which need not be midnight."""
    calls = sorted(calls, key=lambda call: call.times[0] % DAY)
    gaps = [(call.times[0] - calls[at - 1].times[0]) % DAY for at, call in enumerate(calls)]
    first = gaps.index(max(gaps))
    return calls[first:] + calls[:first]


def put_in_order(journey: Journey, remarks: list[Remark]) -> None:
    """The train runs the way that takes less time. Past midnight its times count on."""
    down, place = journey.calls, journey.calls[0].place
    hours = [time // HOUR for call in down for time in call.times]
    journey.falls_at_one = any({*pair} == {12, 1} for pair in zip(hours, hours[1:]))
    journey.has_afternoon = max(hours) > 12
    for call in down:
        if (call.times[-1] - call.times[0]) % DAY > DAY / 2:
            call.times.reverse()
    journey.calls = min(down, down[::-1], key=lambda calls: sum(_steps(calls)))
    if len(down) > 2 and max(_steps(journey.calls)) > DAY * 3 / 4:
        journey.calls, journey.is_in_order = _by_time(down), False
        text = "a train's times rise neither down nor up, so it calls in the order of its times"
        remarks.append(Remark(f"{text}. Check them for a slip", place))
    elif journey.calls is not down:
        remarks.append(Remark("a train runs against the order of the stations", place))
    _count_on(journey, remarks)


def _count_on(journey: Journey, remarks: list[Remark]) -> None:
    before, first_changed = journey.start, ""
    for call in journey.calls:
        for at, time in enumerate(call.times):
            if before - time > DAY / 4:
                call.times[at] = before + (time - before) % DAY
                first_changed = first_changed or call.place
            before = call.times[at]
    if first_changed:
        remarks.append(
            Remark("a train runs past midnight, and counts on from 24:00", first_changed)
        )


def into_the_night(grids: list[list[Journey]], remarks: list[Remark]) -> None:
    """A train at 0:20 that is printed after the evening's trains follows them."""
    is_evening = False
    for journeys in grids:
        by_day = [at for at, journey in enumerate(journeys) if DAWN <= journey.start < EVENING]
        is_evening = is_evening and not by_day
        for journey in journeys[by_day[-1] + 1 if by_day else 0 :]:
            if journey.start >= EVENING:
                is_evening = True
            elif is_evening:
                journey.postpone(DAY)
                text = "a train that starts after midnight follows the evening's trains, past 24:00"
                remarks.append(Remark(text, journey.calls[0].place))


def _agree(ours: Call, theirs: Call) -> bool:
    return bool({time % DAY for time in ours.times} & {time % DAY for time in theirs.times})


def _joined(first: Journey, second: Journey) -> list[Call]:
    """The calls of both, if the second goes on from one of the first's. Else none."""
    entry = second.calls[0]
    for at, call in reversed(list(enumerate(first.calls))):
        shared = list(zip(first.calls[at:], second.calls))
        wait = (entry.times[-1] - call.times[0]) % DAY
        is_same_way = all(ours.station == theirs.station for ours, theirs in shared)
        is_same_time = len(shared) == 1 or all(_agree(*pair) for pair in shared)
        if is_same_way and is_same_time and wait <= LONGEST_STAND:
            second.postpone(call.times[0] + wait - entry.times[-1])
            for ours, theirs in shared:
                times = ours.times + theirs.times
                ours.times = sorted({min(times), max(times)})
                ours.platform = ours.platform or theirs.platform
            return first.calls + second.calls[len(shared) :]
    return []


def _continue(journey: Journey, other: Journey) -> bool:
    calls = _joined(journey, other) or _joined(other, journey)
    journey.calls = calls or journey.calls
    return bool(calls)


def join_and_name(grids: list[list[Journey]], remarks: list[Remark]) -> list[Journey]:
    """The name of a line, such as S1, is no train's: two trains with one name would never meet."""
    journeys: list[Journey] = []
    earlier: dict[tuple[str, str], list[Journey]] = defaultdict(list)
    for grid in grids:
        counts = Counter((journey.name, journey.days) for journey in grid)
        for journey in grid:
            key = journey.name, journey.days
            is_train = bool(journey.name) and counts[key] == 1
            if is_train and any(_continue(known, journey) for known in earlier[key]):
                text = "a train that is in two grids is joined"
                remarks.append(Remark(text, journey.calls[0].place))
                continue
            journeys.append(journey)
            earlier[key] += [journey] * is_train
    give_names(journeys, remarks)
    return journeys


def give_names(journeys: list[Journey], remarks: list[Remark]) -> None:
    times = [clock_text(journey.start) for journey in journeys]
    for journey, name in zip(journeys, distinct_names([at.name for at in journeys], times)):
        if name != journey.name:
            remarks.append(Remark(RENAMED, journey.calls[0].place))
        journey.name = name


def distinct_names(names: Sequence[str], times: Sequence[str]) -> list[str]:
    counts, given = Counter(names), Counter[str]()
    distinct = []
    for name, time in zip(names, times):
        own = name if name and counts[name] == 1 else f"{name} {time}".strip()
        given[own] += 1
        distinct.append(own if given[own] == 1 else f"{own} ({given[own]})")
    return distinct


def _rows(journey: Journey) -> Iterator[list[str]]:
    for seq, call in enumerate(journey.calls, 1):
        arrival, departure = clock_text(call.times[0]), clock_text(call.times[-1])
        if len(call.times) == 1 and seq in (1, len(journey.calls)):
            arrival, departure = ("", departure) if seq == 1 else (arrival, "")
        note = " ".join(" ".join((journey.notes if seq == 1 else []) + call.marks).split())
        stop = "0" if call.passes else ""
        yield [
            journey.name,
            str(seq),
            call.station,
            call.platform,
            arrival,
            departure,
            stop,
            journey.days,
            note,
        ]


def as_table(journeys: list[Journey]) -> tuple[list[list[str]], list[str]]:
    """The header and a row for each call, without empty columns, and the place of each row."""
    rows = [row for journey in journeys for row in _rows(journey)]
    used = [at for at in range(len(COLUMNS)) if any(row[at] for row in rows)]
    places = [call.place for journey in journeys for call in journey.calls]
    return [[row[at] for at in used] for row in [COLUMNS, *rows]], ["", *places]
