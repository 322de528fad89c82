"""What a reader reads: a file, standard input, a folder, or a member of a zip file."""

from __future__ import annotations

import gzip
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from typing import IO, Any

from ..console import Refusal
from ..files import STANDARD, STDIN, input_name, scratch_copy

HEAD_BYTES = 1 << 16
GZIP_START = b"\x1f\x8b"
ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_UNPACKING = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError)
DAMAGE = (*_UNPACKING, OSError, RuntimeError, ValueError)

# Timetables pack by a factor of 5 to 50. The largest national feeds unpack to about 3 GB.
MOST_UNPACKED = 8 * 10**9
MOST_PACKING = 500
ALWAYS_UNPACKED = 10**8
MOST_NESTED = 3


def _check_unpacked(name: str, packed: int, unpacked: int) -> None:
    if unpacked > min(MOST_UNPACKED, max(ALWAYS_UNPACKED, packed * MOST_PACKING)):
        raise Refusal(
            f"{name} unpacks to over {MOST_UNPACKED // 10**9} GB, or to over {MOST_PACKING} times "
            "its size. If you trust it, unpack it yourself and name the result."
        )


@contextmanager
def _refusing(name: str, is_gzip: bool = False) -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        if isinstance(error, OSError) and error.strerror:
            raise Refusal(f"{name} cannot be read: {error.strerror}.") from error
        if is_gzip:
            raise Refusal(f"{name} is a damaged gzip file: {error}.") from error
        raise Refusal(
            f"{name} cannot be unpacked: {error}. Fetch it again, or unpack it and name the folder."
        ) from error


class _Stream(io.RawIOBase):
    """Turns the faults of reading and unpacking into refusals, wherever a reader meets them."""

    def __init__(self, source: Source, packed: IO[bytes]) -> None:
        self._source, self._packed = source, packed
        self._is_gzip = packed.read(2) == GZIP_START
        packed.seek(0)
        self._file = gzip.GzipFile(fileobj=packed) if self._is_gzip else packed

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        with _refusing(self._source.name, self._is_gzip):
            return self._file.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:  # noqa: ANN401
        with _refusing(self._source.name, self._is_gzip):
            data = self._file.read(len(buffer))
        if self._is_gzip:
            _check_unpacked(self._source.name, self._source.size, self._file.tell())
        buffer[: len(data)] = data
        return len(data)

    def close(self) -> None:
        self._packed.close()
        super().close()


class Source:
    """It can be opened any number of times, and is unpacked on the way if it is gzip."""

    def __init__(
        self, name: str, opener: Callable[[], IO[bytes]], size: int, depth: int = 0
    ) -> None:
        self.name = name
        self.size = size  # as it is stored
        self.path: str | None = None  # of a file or folder
        self._opener = opener
        self._depth = depth  # the zip files around it

    @classmethod
    def at(cls, path: str) -> Source:
        name, stored = input_name(path), path
        with _refusing(name):
            if path == STANDARD or not (os.path.isdir(path) or os.path.isfile(path)):
                is_standard = path == STANDARD
                with open(STDIN if is_standard else path, "rb", closefd=not is_standard) as pipe:
                    stored = scratch_copy(pipe)
            source = cls(name, lambda: open(stored, "rb"), os.path.getsize(stored))  # noqa: SIM115
        source.path = stored
        return source

    @classmethod
    def of(cls, name: str, data: bytes) -> Source:
        return cls(name, partial(io.BytesIO, data), len(data))

    @property
    def is_folder(self) -> bool:
        return self.path is not None and os.path.isdir(self.path)

    def open(self) -> io.BufferedReader:
        with _refusing(self.name):
            return io.BufferedReader(_Stream(self, self._opener()), 1 << 20)

    def read(self) -> bytes:
        with self.open() as file:
            return b"".join(iter(partial(file.read, 1 << 24), b""))

    @cached_property
    def head(self) -> bytes:
        if self.is_folder:
            return b""
        with self.open() as file:
            return file.read(HEAD_BYTES)

    def plain_file(self) -> str:
        """The path of the unpacked content, for a library that takes nothing else."""
        with _refusing(self.name), self._opener() as stored, self.open() as unpacked:
            is_plain = stored.read(2) != GZIP_START
            return self.path if self.path and is_plain else scratch_copy(unpacked)

    @cached_property
    def members(self) -> dict[str, Source]:
        """The files of a folder or a zip file, by their paths in it."""
        found = self._in_folder() if self.is_folder else self._in_zip()
        return {path: member for path, member in found if "__MACOSX" not in path.split("/")}

    def _in_folder(self) -> Iterator[tuple[str, Source]]:
        for folder, _, names in sorted(os.walk(str(self.path))):
            for path in sorted(os.path.join(folder, name) for name in names):
                if os.path.isfile(path):
                    yield os.path.relpath(path, self.path).replace(os.sep, "/"), Source.at(path)

    def _in_zip(self) -> Iterator[tuple[str, Source]]:
        if not self.head.startswith(ZIP_STARTS):
            return
        if self._depth == MOST_NESTED:
            raise Refusal(f"{self.name} lies within {MOST_NESTED} zip files. Unpack them.")
        with _refusing(self.name):
            archive = zipfile.ZipFile(self.plain_file())
        entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
        # zipfile gives no more of an entry than the size that it states.
        _check_unpacked(self.name, self.size, sum(entry.file_size for entry in entries))
        for entry in entries:
            path = entry.filename.replace("\\", "/")
            opener = partial(archive.open, entry)
            yield path, Source(f"{self.name}/{path}", opener, entry.compress_size, self._depth + 1)
