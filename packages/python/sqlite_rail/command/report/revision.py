"""--reschedule: the trains that change, why they do, and the figures for a manager."""

from __future__ import annotations

from typing import Any

from .. import lateness, reschedule
from ..calls import Calls
from ..lateness import Minutes, NewCall, Train
from .contents import Contents, Json, name_of

Call = list[Any]  # as in the page: station, arrival, departure, stop, platform, track


def _call(contents: Contents, new: NewCall) -> Call:
    times = map(contents.axis.time, (new.arrival, new.departure))
    return [new.station, *times, new.stop, name_of(new.platform), name_of(new.track)]


def _with_passes(planned: list[Call], new: list[Call]) -> tuple[list[Call], list[int]]:
    """The layout also has the stations that an express is only drawn through. Returns the new calls
    with those, each at its share of the run, and where among them the others are."""
    calls, places = [new[0]], [0]
    for before, after in zip(new, new[1:]):
        first = len(calls)
        last = next(at for at in range(first, len(planned)) if planned[at][0] == after[0])
        left, run = planned[first - 1][2], planned[last][1] - planned[first - 1][2]
        for station, passes, *_ in planned[first:last]:
            time = round(before[2] + (after[1] - before[2]) * (passes - left) / (run or 1), 3)
            calls.append([station, time, time, 0, None, before[5]])
        calls.append(after)
        places.append(last)
    return calls, places


def _differs(planned: Call, new: Call) -> bool:
    """A platform or a track is no change where the plan names none."""
    return any(was is not None and was != now for was, now in zip(planned[4:], new[4:]))


def _change(contents: Contents, calls: Calls, train: Train, minutes: Minutes) -> Json | None:
    number = contents.train(train[0].train)
    if number is None:
        return None
    if train[0].cancelled:
        return {"train": number, "cancelled": True, "calls": [], "losses": []}
    planned = contents.trains[number]["calls"]
    own = contents.numbered(_call(contents, new) for new in train)
    revised, places = _with_passes(planned, own)
    if not (lateness.worst(train) or any(map(_differs, planned, revised))):
        return None
    contents.reach(revised[-1][2])
    losses = [
        [places[loss.call], loss.reason, contents.train(loss.waits_for)]
        for loss in lateness.losses(calls, train, minutes)
    ]
    return {"train": number, "cancelled": False, "calls": revised, "losses": losses}


def gather(contents: Contents, calls: Calls) -> None:
    trains = reschedule.solve(calls, contents.parts, contents.options)
    lateness.refuse_without_plan(trains)
    minutes = lateness.minutes_of(calls, trains)
    late = lateness.late_trains(trains)
    broken = lateness.broken_links(calls, contents.parts, minutes)
    contents.notes += [f"Broken: {link}." for link in broken]
    if contents.options.keep_order:
        contents.notes.append("The trains keep their order: the delays are only passed on.")
    changes = (_change(contents, calls, train, minutes) for train in trains)
    first = trains[0][0]
    contents.fields["revision"] = {
        "count": len(trains),
        "late": len(late),
        "delay": minutes(sum(train[-1].arrival_delay for train in late)),
        "worst": minutes(late[0][-1].arrival_delay if late else 0),
        "cancelled": sum(train[0].cancelled for train in trains),
        "broken": len(broken),
        "isBest": first.status == "optimal",
        "cost": f"{first.objective:,}",
        "bound": f"{first.lower_bound or 0:,}",
        "trains": list(filter(None, changes)),
    }
    # What follows is about the new timetable, which has the given delays in it.
    lateness.store_revised(calls, contents.parts)
    contents.db.execute("DROP TABLE IF EXISTS delays")
    contents.rules = {**contents.rules, "source": "revised"}
