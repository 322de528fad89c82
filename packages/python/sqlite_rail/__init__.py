"""Which trains can run together? Loads the SQLite extension sqlite-rail, and its SQL scripts."""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol

from . import _interrupt

__all__ = ["connect", "load", "loadable_path", "run", "run_script", "script_path", "scripts"]

_FOLDER = Path(__file__).absolute().parent

# An installed package holds the library and the scripts. A checkout has them further up.
_IS_INSTALLED = (_FOLDER / "sql").is_dir()
_LIBRARIES = _FOLDER if _IS_INSTALLED else _FOLDER.parents[2] / "build"
_SCRIPTS = (_FOLDER if _IS_INSTALLED else _FOLDER.parents[2]) / "sql"


class Connection(Protocol):
    """A connection of sqlite3, apsw or a module like them."""

    def cursor(self) -> Any: ...  # noqa: ANN401


def loadable_path() -> str:
    """The file of the extension, for any program that loads SQLite extensions."""
    return str(_LIBRARIES / ("rail.dll" if os.name == "nt" else "rail.so"))


def load(connection: Connection) -> None:
    """Adds the functions to a connection, and leaves the loading of extensions switched off."""
    enable = _method(connection, "enable_load_extension")
    load_extension = _method(connection, "load_extension")
    if enable is None or load_extension is None:
        if not isinstance(connection, sqlite3.Connection):
            raise TypeError(
                f"load() needs a connection of sqlite3 or apsw that can load extensions, "
                f"and this is a {type(connection).__name__}"
            )
        raise sqlite3.NotSupportedError(
            "This Python's sqlite3 module was built without the loading of extensions. Open the "
            "database with sqlite_rail.connect(), or use apsw, or a Python from Debian, Homebrew "
            "or conda-forge, or one configured with --enable-loadable-sqlite-extensions."
        )
    enable(True)
    try:
        load_extension(loadable_path())
    finally:
        enable(False)


def connect(
    database: str | os.PathLike[str] = ":memory:",
    **options: Any,  # noqa: ANN401
) -> sqlite3.Connection:
    """sqlite3.connect() with the functions added, also in most Pythons where load() cannot.

    Ctrl-C stops a search and raises KeyboardInterrupt, unless check_same_thread is off.
    """
    if not options.get("check_same_thread", True):
        # A search would wait in rail_watch for the interpreter's lock, while another thread has
        # that lock and waits for the connection.
        return _open(database, options)
    connection = _open(database, {"factory": _interrupt.Connection, **options})
    _interrupt.watch_for_signals(connection)
    return connection


def _open(database: str | os.PathLike[str], options: dict[str, Any]) -> sqlite3.Connection:
    if not hasattr(sqlite3.Connection, "enable_load_extension"):
        from ._automatic import automatic_extension

        with automatic_extension(loadable_path()):
            connection: sqlite3.Connection = sqlite3.connect(database, **options)
        return connection
    connection = sqlite3.connect(database, **options)
    try:
        load(connection)
    except BaseException:
        connection.close()
        raise
    return connection


def scripts() -> list[str]:
    """The names of the SQL scripts, such as "gtfs" and "reports"."""
    return sorted(path.stem for path in _SCRIPTS.glob("*.sql"))


def script_path(name: str) -> Path:
    """The file of a script."""
    stem = name.removesuffix(".sql")
    if stem not in scripts():
        raise ValueError(f"there is no script {name!r}. The scripts are: {', '.join(scripts())}")
    return _SCRIPTS / f"{stem}.sql"


def run_script(connection: Connection, name: str) -> None:
    """What `.read sql/NAME.sql` does in the shell. sqlite3 commits an open transaction first."""
    text = script_path(name).read_text(encoding="utf-8")
    cursor = connection.cursor()
    if hasattr(cursor, "executescript"):
        cursor.executescript(text)
    else:
        for _ in cursor.execute(text):  # apsw pauses at each row
            pass


def run(
    function: str,
    frame: Any,  # noqa: ANN401
    by: str | Sequence[str] = (),
    tables: Mapping[str, Any] | None = None,
    **arguments: object,
) -> Any:  # noqa: ANN401
    """The rows of a table-valued function on a pandas or Spark frame, as such a frame.

    Each combination of values in the columns `by` is a call of its own, and they lead its rows.
    `tables` are further tables by name; one that has those columns is split too. Ids and times come
    back in the frame's types.

        pairs = sqlite_rail.run("conflict_pairs", frame, by="day", margin=120)
    """
    from .frames import run_on_parts

    keys = [by] if isinstance(by, str) else list(by)
    return run_on_parts(function, frame, keys, tables or {}, arguments)


def _method(connection: Connection, name: str) -> Any:  # noqa: ANN401
    """Older versions of apsw spell their methods without underscores."""
    return getattr(connection, name, None) or getattr(connection, name.replace("_", ""), None)


def __getattr__(name: str) -> str:
    """Looks __version__ up only when it is asked for, since that takes longer than the import."""
    if name != "__version__":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from importlib.metadata import version

    return version("sqlite-rail")
