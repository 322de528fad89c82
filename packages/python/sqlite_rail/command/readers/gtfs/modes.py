"""The modes of transport that do not share their tracks, by GTFS's basic and extended types."""

from __future__ import annotations

from enum import IntEnum


class Mode(IntEnum):
    """Where several serve one station, the first keeps its plain name."""

    RAIL = 0
    METRO = 1
    TRAM = 2
    FUNICULAR = 3
    BUS = 4
    OTHER = 5

    @property
    def word(self) -> str:
        return self.name.lower()


_TYPES = {
    Mode.RAIL: (2, *range(100, 200), *range(300, 400)),
    Mode.METRO: (1, 12, *range(400, 700)),
    Mode.TRAM: (0, 5, *range(900, 1000)),
    Mode.FUNICULAR: (7, *range(1400, 1500)),
    Mode.BUS: (3, 11, *range(200, 300), *range(700, 900)),
}
_MODES = {str(number): mode for mode, numbers in _TYPES.items() for number in numbers}


def mode_of(route_type: str) -> Mode:
    return _MODES.get(route_type.strip().lstrip("0") or route_type.strip()[:1], Mode.OTHER)
