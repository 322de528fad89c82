"""Times of day as they are typed and printed: 8.05, 0805, 8:05p, and with marks beside them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

HOUR, DAY = 3600, 86400
LONGEST_MARK = 24
COLON, POINT, COMPACT = "H:MM", "H.MM", "HHMM"

_HALF = r"(?P<half>½|H\b|)"
_NOON = r"(?:\s?(?P<noon>[AaPp](?:\.?[Mm]\b\.?|\b)))?"
_START, _END = r"(?<!\d)(?<!\d[:.,])", r"(?![:.,]?\d)"
PATTERNS = {
    name: re.compile(f"{_START}{clock}{_END}{_HALF}{_NOON}")
    for name, clock in {
        COLON: r"(?P<hour>\d\d?)(?P<point>[:h])(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d))?",
        POINT: r"(?P<hour>[0-2]?\d)(?P<point>[.,])(?P<minute>[0-5]\d?)(?:\.(?P<second>[0-5]\d))?",
        COMPACT: r"(?P<hour>[0-2]?\d)(?P<point>[a-z/ ]?)(?P<minute>[0-5]\d)(?P<second>)",
    }.items()
}
WHOLE_HOUR = re.compile(r"[0-2]?\d")
# Dashes, dots, bars and arrows, which say that a train does not call.
NO_TIME = re.compile(r"[\W_]*")
# What is left of a cell beside its times may hold digits only in brackets, or after a word or sign.
MARK = re.compile(r"(?:[^\d]|[(\[][^()\[\]]*[)\]]|(?<=[^\W\d_]{2})\.? ?\d+\b|\+ ?\d+\b)*")


class Written(NamedTuple):
    times: tuple[int, ...]  # in seconds
    mark: str


def clock_text(seconds: int) -> str:
    minutes, second = divmod(abs(seconds), 60)
    text = f"{'-' * (seconds < 0)}{minutes // 60:02}:{minutes % 60:02}"
    return f"{text}:{second:02}" if second else text


class Notation(NamedTuple):
    name: str = COLON
    has_letters: bool = False  # a and p are am and pm, and no marks

    def _seconds(self, match: re.Match[str]) -> int:
        hour = int(match["hour"])
        if self._is_noon(match):
            hour = hour % 12 + 12 * (match["noon"][0] in "Pp")
        minute = int(match["minute"].ljust(2, "0"))  # a spreadsheet drops the 0 of 8.50
        return hour * HOUR + minute * 60 + int(match["second"] or 0) + 30 * bool(match["half"])

    def _is_noon(self, match: re.Match[str]) -> bool:
        noon = match["noon"] or ""
        return int(match["hour"]) <= 12 and len(noon) > (0 if self.has_letters else 1)

    def _end(self, match: re.Match[str]) -> int:
        """Where the time ends, and its mark may begin."""
        return match.end() if self._is_noon(match) else match.end("half")

    def matches(self, cell: str) -> list[re.Match[str]]:
        """A colon is understood in any notation."""
        return list(PATTERNS[COLON].finditer(cell)) or list(PATTERNS[self.name].finditer(cell))

    def read(self, cell: str) -> Written | None:
        return _read(self, cell) if len(cell) < 1000 else None

    def read_with_hours(self, cell: str) -> Written | None:
        """Where a time is expected, 7 is what a spreadsheet leaves of 7.00."""
        is_hour = self.name == POINT and WHOLE_HOUR.fullmatch(cell)
        return Written((int(cell) * HOUR,), "") if is_hour else self.read(cell)

    def respelled(self, cell: str, later: str) -> str:
        """The cell with another time in the place of its own, which is given as H:MM[:SS]."""
        hour, minute, *second = later.split(":")
        found = self.matches(cell)
        if not found:
            return later if second else f"{int(hour)}.{minute}"
        match = found[0]
        if not (second and match["point"] != ":"):
            hour = f"{int(hour):0{len(match['hour'])}}"
            later = match["point"].join([hour, minute, *second])
        return cell[: match.start()] + later + cell[self._end(match) :]


@lru_cache(maxsize=100_000)
def _read(notation: Notation, cell: str) -> Written | None:
    found = notation.matches(cell)
    if not found:
        return None
    rest, start = [], 0
    for match in found:
        rest += [cell[start : match.start()], match["point"].strip(":h.,")]
        start = notation._end(match)
    mark = " ".join(" ".join([*rest, cell[start:]]).split())
    is_in_a_text = len(found) == 1 and len(rest[0].strip()) > 5
    if is_in_a_text or len(found) <= 2 and (len(mark) > LONGEST_MARK or not MARK.fullmatch(mark)):
        return None
    return Written(
        tuple(map(notation._seconds, found)), mark.strip("-/\u2013 ") if found[1:] else mark
    )


def notation_of(cells: Iterable[str], time_format: str | None) -> Notation:
    """The one that most of the cells have. Numbers such as 0805 count only beside a leading 0."""
    texts = {cell for cell in cells if cell and len(cell) < 40}
    found = {
        name: [match for text in texts if (match := pattern.search(text))]
        for name, pattern in PATTERNS.items()
    }
    is_compact = any(match["hour"][:-1] == "0" or match["noon"] for match in found[COMPACT])
    if not is_compact or len(found[COLON]) + len(found[POINT]) > len(found[COMPACT]) / 5:
        del found[COMPACT]
    if len(found[COLON]) >= 4 and len(found[COLON]) > len(found[POINT]) / 5:
        del found[POINT]  # distances
    given = (time_format or "").upper()
    name = given if given in PATTERNS else max(found, key=lambda name: len(found[name]))
    matches = found.get(name, [])
    letters = sum(bool(match["noon"]) and int(match["hour"]) <= 12 for match in matches)
    return Notation(name, letters > 0.9 * len(matches))
