"""What the command says on standard error: refusals, notes, and progress on a terminal."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Sequence
from contextlib import suppress

LISTED = 10
QUIET_SECONDS = 0.3
REDRAW_SECONDS = 0.1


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
        self._animated = os.isatty(2) and os.environ.get("TERM") != "dumb"
        self._began = time.monotonic()
        self._next_draw = self._began + QUIET_SECONDS
        self._drawn = 0
        self._task = ""
        self._share: float | None = None

    def warn(self, *lines: str) -> None:
        """For what may change the meaning of the result, and so is said even with --quiet."""
        self.clear()
        self._write("sqlite-rail: " + "".join(printable(line) + "\n" for line in lines))

    def say(self, *lines: str) -> None:
        if not self.quiet:
            self.warn(*lines)

    def begin(self, task: str) -> None:
        """Names the work in progress. An empty name stops the display."""
        self._task, self._share = printable(task)[:50], None
        if not task:
            self.clear()

    def advance(self, share: float) -> None:
        self._share = share
        self.tick()

    def tick(self) -> None:
        """SQLite's progress handler. Python also handles signals only while its own code runs."""
        if not (self._animated and self._task) or self.quiet:
            return
        now = time.monotonic()
        if now >= self._next_draw:
            self._next_draw = now + REDRAW_SECONDS
            share = "" if self._share is None else f" {self._share:.0%}"
            line = f"{self._task}{share}, {now - self._began:.0f} s".ljust(self._drawn)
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
