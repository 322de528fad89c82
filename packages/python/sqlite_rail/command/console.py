"""What the command says on standard error: refusals, notes, and progress on a terminal."""

from __future__ import annotations

import json
import os
import sys
import time
from collections.abc import Sequence
from contextlib import suppress

LISTED = 10
QUIET_SECONDS = 0.3
REDRAW_SECONDS = 0.1
LOG_SECONDS = 5


class Refusal(Exception):
    """The command cannot go on. Each argument is a line that says why, or what to do."""


def printable(text: str) -> str:
    """Spells out control characters, so that a name cannot steer the terminal."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def quoted(text: str) -> str:
    return f"'{text}'" if len(text) <= 80 else f"'{text[:80]}'..."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(lines: Sequence[str]) -> list[str]:
    """The first few lines, indented, and the count of the rest."""
    rest = [f"  and {len(lines) - LISTED:,} more"] if len(lines) > LISTED else []
    return [f"  {line}" for line in lines[:LISTED]] + rest


class Console:
    def __init__(self) -> None:
        self.quiet = False
        self.verbose = False
        self._animated = os.isatty(2) and os.environ.get("TERM") != "dumb"
        self._began = time.monotonic()
        self._next_draw = self._began + QUIET_SECONDS
        self._drawn = 0
        self._task = ""
        self._detail = ""
        self._logged = ("", 0.0)

    def warn(self, *lines: str) -> None:
        """For what may change the meaning of the result, and so is said even with --quiet."""
        self.clear()
        self._write("sqlite-rail: " + "".join(printable(line) + "\n" for line in lines))

    def say(self, *lines: str) -> None:
        if not self.quiet:
            self.warn(*lines)

    def warn_of(self, lines: Sequence[str], noun: str, remark: str) -> None:
        """Names them all, since each may need a decision."""
        if lines:
            self.warn(f"{counted(len(lines), noun)} {remark}", *(f"  {line}" for line in lines))

    def begin(self, task: str) -> None:
        """Names the work in progress. An empty name stops the display."""
        self._task, self._detail = printable(task)[:50], ""
        if not task:
            self.clear()

    def advance(self, share: float) -> None:
        self._detail = f" {share:.0%}"
        self.tick()

    def watch(self, text: str) -> None:
        """The extension's rail_watch. Logs each change, and a sign of life between them."""
        report = json.loads(text)
        if report["objective"] is None:
            return
        state = f"objective {report['objective']}, bound {report['bound']}"
        line = f"{state}, effort {report['effort']:.1f}"
        self._detail = f": {line}"
        now = time.monotonic()
        is_news = state != self._logged[0] or now >= self._logged[1] + LOG_SECONDS
        if self.verbose and (is_news or report["done"]):
            self._logged = (state, now)
            counters = [f"  {name} {count:,}" for name, count in report["counters"].items()]
            self.warn(f"{now - self._began:.1f} s: {line}", *(counters if report["done"] else []))

    def tick(self) -> None:
        """SQLite's progress handler. Python also handles signals only while its own code runs."""
        if not (self._animated and self._task) or self.quiet:
            return
        now = time.monotonic()
        if now >= self._next_draw:
            self._next_draw = now + REDRAW_SECONDS
            line = f"{self._task}{self._detail}, {now - self._began:.0f} s"[:79].ljust(self._drawn)
            self._drawn = len(line)
            self._write("\r" + line)

    def clear(self) -> None:
        if self._drawn:
            self._write("\r" + " " * self._drawn + "\r")
            self._drawn = 0

    @staticmethod
    def _write(text: str) -> None:
        # Unbuffered, since a signal handler calls this too. A closed stream must not end the work.
        with suppress(OSError):
            os.write(2, text.encode(getattr(sys.stderr, "encoding", "utf-8"), "backslashreplace"))


console = Console()
