"""The way in for a Python whose sqlite3 module has no load_extension(), such as pyenv's."""

from __future__ import annotations

import _sqlite3
import ctypes
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_LOCK = threading.Lock()


def _sqlite_library() -> ctypes.CDLL | None:
    """The module's own SQLite: a symbol is also looked up in the libraries that a file needs."""
    try:
        library = ctypes.CDLL(getattr(_sqlite3, "__file__", None))
        # Such a SQLite would pass the extension no routines to call.
        omitted = library.sqlite3_compileoption_used(b"OMIT_LOAD_EXTENSION")
    except (OSError, AttributeError):
        return None
    return library if not omitted and hasattr(library, "sqlite3_auto_extension") else None


@contextmanager
def automatic_extension(path: str) -> Iterator[None]:
    """Meanwhile, SQLite adds the extension to each connection that it opens."""
    library = _sqlite_library()
    if library is None:
        raise sqlite3.NotSupportedError(
            "The SQLite in this Python cannot load extensions. Use a Python from Debian, Homebrew "
            "or conda-forge, or load sqlite-rail into a connection of apsw."
        )
    entry = ctypes.CDLL(path).sqlite3_rail_init
    with _LOCK:
        library.sqlite3_auto_extension(entry)
        try:
            yield
        finally:
            library.sqlite3_cancel_auto_extension(entry)
