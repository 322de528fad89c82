#!/bin/sh
# gtfs-report.sh PYTHON: `make gtfs`. Runs the command's reader of feeds from the checkout, laid
# out beside the extension as the wheel has it.
set -eu

build=$(cd "$(dirname "$RAIL_EXTENSION")" && pwd)
package=$build/python/sqlite_rail
mkdir -p "$package"
ln -sf "$PWD"/packages/python/sqlite_rail/* "$PWD/sql" "$build/rail.so" "$package"
PYTHONPATH=$build/python PYTHONPYCACHEPREFIX=$build/python/cache PYTHONUTF8=1 \
    exec "$1" -m sqlite_rail.command.readers.gtfs
