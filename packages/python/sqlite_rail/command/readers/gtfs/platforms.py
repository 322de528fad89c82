"""Decides which of a station's platform names mean one track: its spellings, and its sectors."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from functools import cache
from string import ascii_uppercase

from .day import Call, Day

WORD = re.compile(
    r"^(?:PLATFORM|PLAT|PL|TRACK|TRK|GLEIS|GL|BAHNSTEIG|BSTG|VOIE|QUAI|BINARIO|BIN|SPOOR|V[IÍ]A"
    r"|AND[EÉ]N|SP[AÅO]R)\b\.?\s*|^GL(?=\d)"
)
SECTOR = re.compile(r"(\d+)-?([A-ZÜ-]+)")
ENDS = {"NORTH", "SOUTH", "EAST", "WEST", "NORD", "SÜD", "SUD", "OST", "EST", "OUEST", "OVEST"}
SEVERAL = re.compile(r"\d+[-/+,]\d+")


@cache
def _spelling(name: str) -> str:
    """The same for `Gleis 01a` and `1 A`."""
    return re.sub(r"^0+(?=\d)|\s", "", WORD.sub("", name.upper())) or name


@cache
def _parts(name: str) -> tuple[str, frozenset[str]]:
    """The whole platform, and the sectors of it that are meant. None are named for all."""
    number, letters = match.groups() if (match := SECTOR.fullmatch(_spelling(name))) else ("", "")
    if re.fullmatch("[A-Z]-[A-Z]", letters):
        letters = "".join(map(chr, range(ord(letters[0]), ord(letters[2]) + 1)))
    if letters in ENDS:
        return number, frozenset([letters])
    if letters and letters in ascii_uppercase:
        return number, frozenset(letters)
    return _spelling(name), frozenset()


def _rename(call: Call, platform: str) -> None:
    call.resource = call.resource.removesuffix(str(call.platform)) + platform
    call.platform = platform


def _by_name(calls: list[Call]) -> dict[str, list[Call]]:
    named = defaultdict(list)
    for call in calls:
        named[str(call.platform)].append(call)
    return named


def join_platforms(day: Day) -> None:
    wholes: dict[tuple[str, str], list[Call]] = defaultdict(list)
    for call in day.calls():
        if call.platform:
            wholes[call.station, _parts(call.platform)[0]].append(call)
    for (station, whole), calls in wholes.items():
        if SEVERAL.fullmatch(whole):
            text = "the name is that of several platforms, and is taken for one of its own"
            day.assume(text, "stop_times", calls[0].row, calls[0].resource)
        levels: dict[str | None, list[Call]] = defaultdict(list)
        has_levels = all(call.stop.level and not call.track for call in calls)
        for call in calls:
            levels[call.stop.level if has_levels else None].append(call)
        for level, on_level in levels.items():
            _join_spellings(day, on_level)
            _join_sectors(day, whole, on_level)
            if len(levels) > 1:
                text = "platforms of one name on two levels are taken for two"
                day.assume(text, "stops", on_level[0].stop.row, f"{station} platform {whole}")
                for call in on_level:
                    _rename(call, f"{call.platform} (level {level})")


def _join_spellings(day: Day, calls: list[Call]) -> None:
    """Under the shortest name."""
    named = _by_name(calls)
    shortest: dict[tuple[str, frozenset[str]], str] = {}
    for name in sorted(named, key=lambda name: (len(name), name)):
        first = shortest.setdefault(_parts(name), name)
        if first != name:
            example = f"{named[name][0].resource} is {first}"
            day.assume("two spellings mean one platform", "stop_times", named[name][0].row, example)
            for call in named[name]:
                call.take_platform_of(named[first][0])


def _join_sectors(day: Day, whole: str, calls: list[Call]) -> None:
    named = _by_name(calls)
    if len(named) == 1:
        return
    sectors = {name: _parts(name)[1] for name in named}
    uses = Counter(letter for letters in sectors.values() for letter in letters)
    if all(sectors.values()) and max(uses.values()) == 1:
        example = f"{calls[0].station} platforms {', '.join(sorted(named))}"
        text = "sectors that do not overlap are each taken for a platform"
        day.assume(text, "stop_times", calls[0].row, example)
        return
    whole = next((name for name in named if not sectors[name]), whole)
    for name in filter(sectors.get, named):
        first = named[name][0]
        text = "a sector is taken for its whole platform"
        day.assume(text, "stop_times", first.row, f"{first.resource} is part of {whole}")
        for call in named[name]:
            call.sector = name
            _rename(call, whole)


def part_sectors(day: Day) -> None:
    """Two vehicles can stand at one platform at once, in sectors that do not overlap."""
    standing: dict[str, Call] = {}
    for call in sorted((call for call in day.calls() if call.sector), key=lambda c: c.arrival):
        stay = call.stay or [call]
        other = standing.get(call.resource)
        if other and other in stay or call.platform == call.sector:
            continue
        others = (other.stay or [other]) if other else []
        meet = any(day.hold_end(at) >= call.arrival - day.hold_before for at in others)
        letters = [[_parts(at.sector or "")[1] for at in calls] for calls in (stay, others)]
        if meet and all(a and b and a.isdisjoint(b) for a in letters[0] for b in letters[1]):
            text = "the train shares its platform with another, and holds only its own sector"
            day.assume(text, "stop_times", call.row, call.train.name)
            for at in [at for at in stay if at.resource == call.resource]:
                at.sector = call.sector
                _rename(at, str(call.sector))
        else:
            standing[call.resource] = call
