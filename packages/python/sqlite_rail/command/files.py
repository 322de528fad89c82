"""Writes each output whole or not at all, and never over the input."""

from __future__ import annotations

import errno
import gzip
import io
import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, TextIO

from .console import Refusal, console

STANDARD = "-"
STDIN, STDOUT = 0, 1

_unfinished: set[str] = set()


def input_name(path: str) -> str:
    return "standard input" if path == STANDARD else path


def _identity(path: str, stream: int) -> object:
    """Equal for two names of one file. None for a device or a pipe, which hold nothing to lose."""
    try:
        status = os.stat(stream if path == STANDARD else path)
    except OSError:
        return os.path.realpath(path)
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def guard(source: str, outputs: list[str]) -> None:
    """Refuses an output that is the input, a file of its folder, or another output."""
    inputs = [source]
    if source != STANDARD and os.path.isdir(source):
        inputs = [
            os.path.join(folder, name)
            for folder, _, names in os.walk(source)
            for name in names
            if name.lower().endswith((".txt", ".parquet")) or "stop_times.csv" in names
        ]
    taken = {_identity(path, STDIN): "the input" for path in inputs}
    for path in outputs:
        identity = _identity(path, STDOUT) or (path if path == STANDARD else object())
        if identity in taken:
            name = "standard output" if path == STANDARD else path
            raise Refusal(f"{name} is also {taken[identity]}. Write to another file.")
        taken[identity] = "the other output"


def scratch_copy(stream: IO[bytes]) -> str:
    """The path of a copy that lasts until the command ends."""
    try:
        handle, path = tempfile.mkstemp(prefix="rail-")
        _unfinished.add(path)
        with open(handle, "wb") as copy:
            shutil.copyfileobj(stream, copy)
    except OSError as error:
        raise Refusal(
            f"a temporary copy of the input cannot be written: {error.strerror}. "
            "TMPDIR names another folder for it."
        ) from error
    return path


def discard_unfinished() -> None:
    for path in _unfinished:
        with suppress(OSError):
            os.unlink(path)


class Output:
    """A file is written under another name, and gets its own when the `with` block ends well.

    It is opened at once, so that a wrong name is refused before the work and not after it."""

    def __init__(self, path: str, is_raw: bool) -> None:
        self.is_raw = is_raw  # its CSV may hold what a spreadsheet takes for a formula
        self.path = path
        self._target = os.path.realpath(path)
        self._draft = ""

    def __enter__(self) -> Output:
        with self._refusing():
            self._file = self._open()
        return self

    def __exit__(self, failure: type[BaseException] | None, *details: object) -> None:
        try:
            with suppress(OSError):  # text() has reported it
                self._file.close()
            if self._draft and not failure:
                with self._refusing():
                    os.replace(self._draft, self._target)
        finally:
            with suppress(OSError):
                os.unlink(self._draft)
            _unfinished.discard(self._draft)

    @contextmanager
    def text(self, encoding: str = "utf-8") -> Iterator[TextIO]:
        if self._file.isatty():
            console.begin("")
        with self._refusing():
            with ExitStack() as stack:
                stream: gzip.GzipFile | io.BufferedWriter = self._file
                if self.path.lower().endswith(".gz"):
                    stream = stack.enter_context(gzip.GzipFile("", "wb", 6, self._file, mtime=0))
                text = io.TextIOWrapper(stream, encoding, newline="")
                stack.callback(text.detach)
                yield text
            self._file.flush()
            if self._draft:
                os.fsync(self._file.fileno())

    @contextmanager
    def binary(self) -> Iterator[IO[bytes]]:
        with self._refusing():
            yield self._file
            self._file.flush()

    def database_path(self) -> str:
        """Where SQLite may write it, which cannot be a pipe."""
        if not self._draft:
            raise Refusal("a database must be a file. Name one, as in -o plan.db.")
        return self._draft

    def _open(self) -> io.BufferedWriter:
        if self.path == STANDARD:
            return open(STDOUT, "wb", closefd=False)
        exists = os.path.exists(self.path)
        if self.path.startswith(("/dev/std", "/dev/fd/")) or self.path.endswith(os.sep):
            return open(self.path, "ab")
        if exists and not os.path.isfile(self.path):
            return open(self.path, "wb")
        if exists and not os.access(self.path, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        self._draft = os.path.join(os.path.dirname(self._target), f".rail-{os.urandom(6).hex()}")
        _unfinished.add(self._draft)
        file = open(self._draft, "xb")  # noqa: SIM115
        if exists:
            with suppress(OSError):  # some file systems have no modes
                os.chmod(self._draft, stat.S_IMODE(os.stat(self.path).st_mode))
        return file

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            raise
        except OSError as error:
            name = "standard output" if self.path == STANDARD else self.path
            raise Refusal(f"{name} cannot be written: {error.strerror}.") from error
