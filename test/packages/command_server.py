"""Runs the command for each line of arguments, without starting Python anew for each.

What a run prints goes to the file `said`, and its exit code to standard output."""

import os
import shlex
import sys
from contextlib import suppress
from importlib import import_module

main = import_module("sqlite_rail.command.main").main
with suppress(ImportError):
    import_module("openpyxl")

for line in sys.stdin:
    if not os.fork():
        with open("said", "w") as said:
            os.dup2(said.fileno(), 1)
            os.dup2(said.fileno(), 2)
            sys.argv = ["sqlite-rail", *shlex.split(line)]
            os._exit(main())
    print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
