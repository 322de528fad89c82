"""Runs a command with a terminal as its standard error, and presses Ctrl-C or sends another signal
once it shows a text. Prints how the command ended, and what is left on the terminal's last line.

    command_driver.py SIGNAL TEXT COMMAND...
"""

import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress


def main(name: str, awaited: str, *command: str) -> None:
    number = signal.Signals[name]
    signal.signal(number, signal.SIG_DFL)  # a shell ignores SIGINT for its background jobs
    screen, terminal = pty.openpty()
    with subprocess.Popen(command, stderr=terminal, env={**os.environ, "TERM": "xterm"}) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # Linux ends a terminal's output with an error
            while chunk := os.read(screen, 4096):
                if awaited.encode() not in shown and awaited.encode() in shown + chunk:
                    process.send_signal(number)
                shown += chunk
    line = ""
    for part in shown.decode().split("\r"):
        line = part + line[len(part) :]
    ending = signal.Signals(-process.returncode).name if process.returncode < 0 else "exit"
    print(ending, repr(line.strip()))


main(*sys.argv[1:])
