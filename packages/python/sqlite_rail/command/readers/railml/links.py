"""Links between railML's trains: shared and through parts, connections, and rosters."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from ..tables import Tables
from ..trains import Links, Train, Visit
from .elements import Element
from .parts import Part, Point
from .periods import Periods

OF_VEHICLES = ("join", "split", "turnaround")
FROM_THE_OTHER = ("IsWaitingFor", "meet")
TO_THE_OTHER = ("IsExpectedBy", "meet")


class Stretch(NamedTuple):
    """The calls of a train that one of its parts gives."""

    train: Train
    points: list[Point]  # of the whole train
    first: int
    last: int

    @property
    def start(self) -> Visit:
        return Visit.of(self.train, self.first)

    @property
    def end(self) -> Visit:
        return Visit.of(self.train, self.last)

    def visits(self) -> Iterator[tuple[Point, Visit]]:
        for index in range(self.first, self.last + 1):
            yield self.points[index], Visit.of(self.train, index)


class Duty(NamedTuple):
    """A part of a block. With no stretch, the vehicle is shunted, cleaned or the like."""

    stretch: Stretch | None
    before: int | None
    after: int | None
    place: str


class Linker:
    """For the trains of one day."""

    def __init__(self, links: Links, tables: Tables, periods: Periods, day: date | None) -> None:
        self._links, self._tables, self._periods, self._day = links, tables, periods, day
        self._of_part: dict[str, Stretch] = {}
        self._of_train: dict[str, list[Stretch]] = {}

    def add(self, part: Part, stretch: Stretch) -> None:
        """Two trains that have one part are coupled along it."""
        known = self._of_part.setdefault(part.element.get("id"), stretch)
        if known.train is not stretch.train and stretch.first < stretch.last:
            ends = stretch.start.call.station, stretch.end.call.station
            self._links.couple(known.train.name, stretch.train.name, *ends)

    def follow(self, train: Element, sequences: list[list[Part]]) -> None:
        """Coaches that go on in another train make a split or a join."""
        running = [
            [self._of_part[id_] for at in parts if (id_ := at.element.get("id")) in self._of_part]
            for parts in sequences
        ]
        self._of_train[train.get("id")] = [stretch for found in running for stretch in found]
        if train.get("type") == "commercial":
            for come, go in zip(running, running[1:]):
                if come and go:
                    self._links.add("turn", come[0].end, go[0].start, None, train.place)

    def _holds(self, element: Element) -> bool:
        return self._periods.holds(element, self._day)

    def _partner(self, connection: Element, point: Point, own: Visit) -> Visit | None:
        """Of its calls there, the nearest in time."""
        part = self._of_part.get(connection.get("trainPartRef"))
        stretches = [part] if part else self._of_train.get(connection.get("trainRef"), [])
        visits = [pair for stretch in stretches for pair in stretch.visits()]
        for ocp in (connection.get("ocpRef"), point.ocp):
            if there := [visit for at, visit in visits if at.ocp == ocp]:
                return min(there, key=lambda visit: abs(visit.call.arrival - own.call.arrival))
        return None

    def _connect(self, connection: Element, point: Point, own: Visit) -> None:
        operation, place = connection.get("connOperation"), connection.place
        other, least = self._partner(connection, point, own), connection.duration("minConnTime")
        if not other:
            self._tables.assume("a connection is not kept, since its train is not there", place)
        elif operation in OF_VEHICLES:
            comes = own.is_last or (other.is_first and not own.is_first)
            self._links.add("turn", *((own, other) if comes else (other, own)), least, place)
        elif operation in (*FROM_THE_OTHER, *TO_THE_OTHER):
            if operation in FROM_THE_OTHER:
                self._links.add("connection", other, own, least, place)
            if operation in TO_THE_OTHER:
                self._links.add("connection", own, other, least, place)
        else:
            self._tables.assume("a connection that does not say who waits is not kept", place)

    def connect(self) -> None:
        seen: set[Element] = set()
        for stretch in self._of_part.values():
            for point, visit in stretch.visits():
                for connection in (at for at in point.connections if at not in seen):
                    seen.add(connection)
                    if self._holds(connection) and not connection.is_set("nonConnection"):
                        self._connect(connection, point, visit)

    def _duties(self, rostering: Element, block: Element, parts: dict[str, str]) -> Iterator[Duty]:
        for sequence in block.in_sequence("blockPartSequence"):
            before, after = (
                sequence.duration(f"{when}ProcessingTime")
                if sequence.get(f"{when}ProcessingTime")
                else rostering.duration(f"default{when.title()}ProcessingTime")
                for when in ("pre", "post")
            )
            named = [parts.get(ref.get("ref"), "") for ref in sequence.find("blockPartRef")]
            running = [self._of_part[id_] for id_ in named if id_ in self._of_part]
            if running or not all(named):
                yield Duty(next(iter(running), None), before, after, sequence.place)

    def _turns(self, duties: list[Duty]) -> None:
        """A vehicle with other work in between need not keep its platform."""
        runs = [(at, duty, duty.stretch) for at, duty in enumerate(duties) if duty.stretch]
        for (index, duty, come), (next_index, next_duty, go) in zip(runs, runs[1:]):
            times = [time for time in (duty.after, next_duty.before) if time is not None]
            kind = "turn" if next_index == index + 1 else "connection"
            self._links.add(
                kind, come.end, go.start, sum(times) if times else None, next_duty.place
            )

    def roster(self, rostering: Element) -> None:
        """A block that no circulation names holds whenever its trains run."""
        found = rostering.find("blockParts", "blockPart")
        parts = {part.get("id"): part.get("trainPartRef") for part in found}
        blocks = {
            block.get("id"): list(self._duties(rostering, block, parts))
            for block in rostering.find("blocks", "block")
        }
        circulations = rostering.find("circulations", "circulation")
        today = [circulation for circulation in circulations if self._holds(circulation)]
        idle = {at.get("blockRef") for at in circulations} - {at.get("blockRef") for at in today}
        for id_, duties in blocks.items():
            if id_ not in idle:
                self._turns(duties)
        for circulation in today:
            come, go = (
                blocks.get(circulation.get(key), []) for key in ("blockRef", "nextBlockRef")
            )
            last = max((at for at, duty in enumerate(come) if duty.stretch), default=0)
            first = min((at for at, duty in enumerate(go) if duty.stretch), default=0)
            self._turns(come[last:] + go[: first + 1])
