"""`python -m sqlite_rail` is the command sqlite-rail."""

import sys

from .command.main import main

if __name__ == "__main__":
    sys.exit(main())
