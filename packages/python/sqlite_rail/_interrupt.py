"""Lets Ctrl-C stop a search.

Python handles a signal only while its own code runs, so a connection gets a rail_watch written in
Python. sqlite3 swallows what that raises, and so the cursor raises it again.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Callable, Generator
from functools import wraps
from typing import Any


def _watcher(caught: list[BaseException]) -> Generator[bool, str, None]:
    """A generator, since a function would meet the signal before it has entered its `try`."""
    while True:
        try:
            yield bool(caught)
            while True:
                caught.clear()
                yield False
        except (KeyboardInterrupt, SystemExit, Exception) as error:
            caught[:] = [error]


def _raising_caught(method: Callable[..., Any]) -> Any:  # noqa: ANN401
    @wraps(method)
    def run(cursor: sqlite3.Cursor, *arguments: object, **named: object) -> object:
        try:
            return method(cursor, *arguments, **named)
        except sqlite3.OperationalError as error:
            caught = getattr(cursor.connection, "_caught", None)
            if caught and str(error) == "interrupted":
                raise caught.pop() from None
            raise

    return run


class Cursor(sqlite3.Cursor):
    execute = _raising_caught(sqlite3.Cursor.execute)
    executemany = _raising_caught(sqlite3.Cursor.executemany)
    executescript = _raising_caught(sqlite3.Cursor.executescript)
    fetchone = _raising_caught(sqlite3.Cursor.fetchone)
    fetchmany = _raising_caught(sqlite3.Cursor.fetchmany)
    fetchall = _raising_caught(sqlite3.Cursor.fetchall)


class Connection(sqlite3.Connection):
    def cursor(self, factory: Any = Cursor) -> Any:  # noqa: ANN401
        return super().cursor(factory)

    def execute(self, *arguments: Any) -> Any:  # noqa: ANN401
        return self.cursor().execute(*arguments)

    def executemany(self, *arguments: Any) -> Any:  # noqa: ANN401
        return self.cursor().executemany(*arguments)

    def executescript(self, *arguments: Any) -> Any:  # noqa: ANN401
        return self.cursor().executescript(*arguments)


def watch_for_signals(connection: sqlite3.Connection) -> None:
    caught: list[BaseException] = []
    if isinstance(connection, Connection):
        vars(connection)["_caught"] = caught
    watcher = _watcher(caught)
    next(watcher)
    connection.create_function("rail_watch", 1, watcher.send)
