"""Streams the elements of a railML file, with their places, and reads their values."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from datetime import date
from functools import lru_cache, partial
from xml.parsers import expat

from ...console import Refusal, quoted
from ..source import Source
from ..trains import DAY

TIME = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d)(\.\d+)?)?(Z|[-+]\d\d:\d\d)?")
DURATION = re.compile(
    r"P(?:0+Y)?(?:0+M)?(?:(\d{1,4})D)?"
    r"(?:T(?:(\d{1,5})H)?(?:(\d{1,7}(?:\.\d+)?)M)?(?:(\d{1,9}(?:\.\d+)?)S)?)?"
)
INTEGER = re.compile(r"[-+]?\d{1,9}")
CHUNK_BYTES = 1 << 16


@lru_cache(maxsize=10_000)
def _seconds_in(duration: str) -> int | None:
    if not (parts := DURATION.fullmatch(duration)):
        return None
    units = zip(parts.groups(), (DAY, 3600, 60, 1))
    return round(sum(float(count or 0) * unit for count, unit in units))


@lru_cache(maxsize=100_000)
def _seconds_at(time: str) -> int | None:
    parts = TIME.fullmatch(time)
    return int(parts[1]) * 3600 + int(parts[2]) * 60 + int(parts[3] or 0) if parts else None


class Element:
    __slots__ = ("attributes", "children", "file", "line", "offset", "tag")

    def __init__(
        self, tag: str, attributes: dict[str, str], file: str, line: int, offset: int
    ) -> None:
        self.tag, self.attributes = tag, attributes
        self.file, self.line, self.offset = file, line, offset  # of its start tag, in bytes
        self.children: list[Element] = []

    @property
    def place(self) -> str:
        return f"line {self.line}"

    def get(self, name: str) -> str:
        return self.attributes.get(name, "").strip()

    def is_set(self, name: str) -> bool:
        return self.get(name) in ("true", "1")

    def find(self, *path: str) -> list[Element]:
        found = [self]
        for tag in path:
            found = [child for at in found for child in at.children if child.tag == tag]
        return found

    def in_sequence(self, *path: str) -> list[Element]:
        """By their attribute `sequence`, if all have one."""
        found = self.find(*path)
        is_numbered = all(at.get("sequence") for at in found)
        return sorted(found, key=lambda at: at.integer("sequence")) if is_numbered else found

    def refusal(self, name: str, problem: str) -> Refusal:
        value = f"{name}={quoted(self.get(name))}"
        return Refusal(f"{self.file}, {self.place}: {value} of {self.tag} {problem}. Correct it.")

    def integer(self, name: str) -> int:
        if (text := self.get(name)) and not INTEGER.fullmatch(text):
            raise self.refusal(name, "is not a whole number")
        return int(text or 0)

    def day(self, name: str, default: date) -> date:
        try:
            return date.fromisoformat(self.get(name)[:10]) if self.get(name) else default
        except ValueError:
            raise self.refusal(name, "is not a date such as 2027-03-02") from None

    def duration(self, name: str) -> int | None:
        """To the nearest second."""
        if not (text := self.get(name)):
            return None
        if (seconds := _seconds_in(text)) is None:
            raise self.refusal(name, "is not a duration such as PT1M30S")
        return seconds

    def time(self, name: str) -> int | None:
        """An arrival or a departure with its day, in whole seconds."""
        if not (text := self.get(name)):
            return None
        if (seconds := _seconds_at(text)) is None:
            raise self.refusal(name, "is not a time such as 08:05:30")
        return seconds + DAY * self.integer(f"{name}Day")


class _Builder:
    """Builds the wanted elements alone. Those of other namespaces are extensions, and skipped."""

    def __init__(self, file: str, wanted: Collection[str]) -> None:
        self._file, self._wanted = file, wanted
        self._namespace: str | None = None
        self._open: list[Element | None] = []
        self.finished: list[Element] = []
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.StartDoctypeDeclHandler = self._refuse_doctype

    def _refuse_doctype(self, *declaration: object) -> None:
        """With it go all entities, from outside and within."""
        raise Refusal(
            f"{self._file}, line {self.parser.CurrentLineNumber}: a DOCTYPE is not read, since it "
            "can name other files and expand without end. railML needs none: remove it."
        )

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        namespace, _, tag = name.rpartition(" ")
        parent, element = self._open[-1] if self._open else None, None
        is_root = self._namespace is None
        self._namespace = namespace if is_root else self._namespace
        if is_root or (namespace in (self._namespace, "") and (parent or tag in self._wanted)):
            at = self.parser.CurrentLineNumber, self.parser.CurrentByteIndex
            element = Element(tag, attributes, self._file, *at)
            if is_root:
                self.finished.append(element)
            elif parent:
                parent.children.append(element)
        self._open.append(None if is_root else element)

    def _end(self, name: str) -> None:
        if (element := self._open.pop()) and not self._open[-1]:
            self.finished.append(element)


def elements(source: Source, wanted: Collection[str]) -> Iterator[Element]:
    """The root without its children, and then each outermost element with a wanted tag."""
    builder = _Builder(source.name, wanted)
    try:
        with source.open() as file:
            for chunk in iter(partial(file.read, CHUNK_BYTES), b""):
                builder.parser.Parse(chunk)
                yield from builder.finished
                builder.finished.clear()
        builder.parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise Refusal(
            f"{source.name}, line {error.lineno}, column {error.offset + 1}: the XML is damaged or "
            f"cut short ({expat.ErrorString(error.code)}). Export it again."
        ) from None
    except (LookupError, ValueError) as error:
        raise Refusal(f"{source.name}, line 1: {error}. Save the file as UTF-8.") from None
    yield from builder.finished
