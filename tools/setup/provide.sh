#!/bin/sh
# Provides one thing that the build needs: from the system where that has a working one, and
# otherwise from its package manager.
#
#     provide.sh DEPS headers|library|shell|tcl|python
#
# Afterwards the compiler finds SQLite given DEPS/include and DEPS/lib, and DEPS/bin/sqlite3,
# DEPS/bin/tclsh and DEPS/bin/python3 can load extensions.
# shellcheck disable=SC2317 # functions are called by computed names
set -eu

mkdir -p "$1/bin" "$1/include" "$1/lib"
deps=$(cd "$1" && pwd)
need=$2
log=$deps/setup.log
here=$(dirname "$0")

# CC and the flags are lists of words, as in make.
# shellcheck disable=SC2086
compile() {
    ${CC:-cc} -isystem "$deps/include" ${CPPFLAGS:-} "$@"
}

# Apple's headers are complete, but compile the extension interface out.
works_headers() {
    compile -fsyntax-only -x c - <<'END'
#include <sqlite3ext.h>
#if SQLITE_VERSION_NUMBER < 3031000 || defined SQLITE_OMIT_LOAD_EXTENSION
#error unsuitable headers
#endif
END
}

# shellcheck disable=SC2086
works_library() {
    compile -o "$deps/probe" -x c - ${LDFLAGS:-} -L"$deps/lib" -lsqlite3 -lpthread -ldl -lm <<'END'
#include <sqlite3.h>
int main(void) { return sqlite3_enable_load_extension(0, 1); }
END
}

works_shell() {
    "$1" -init /dev/null -batch :memory: "SELECT 'suitable' FROM pragma_function_list
        WHERE name = 'load_extension' AND sqlite_version() >= '3.31'" </dev/null | grep suitable
}

works_tcl() {
    "$1" <<'END' | grep suitable
if {[package vsatisfies [info patchlevel] 8.6-] && [package require sqlite3 3.31] ne ""} {
    sqlite3 db :memory:
    db enable_load_extension 1
    puts suitable
}
END
}

works_python() {
    "$1" -I - <<'END'
import sqlite3, sys
sqlite3.connect(":memory:").enable_load_extension(True)
sys.exit(sys.version_info < (3, 9) or sqlite3.sqlite_version_info < (3, 31))
END
}

# adopt NAME PROGRAM: makes PROGRAM the build's NAME if it is fit for that.
adopt() {
    program=$(command -v "$2") && "works_$need" "$program" && ln -sf "$program" "$deps/bin/$1"
}

on_system() {
    case $need in
    shell) adopt sqlite3 sqlite3 ;;
    tcl) adopt tclsh tclsh || adopt tclsh tclsh8.6 ;;
    python) adopt python3 python3 || adopt python3 /usr/bin/python3 ;;
    *) "works_$need" ;;
    esac
}

if [ "$(uname -s)" = Darwin ]; then
    # shellcheck source=tools/setup/brew.sh
    . "$here/brew.sh"
else
    # shellcheck source=tools/setup/apt.sh
    . "$here/apt.sh"
fi

case $need in
headers) what="SQLite's headers" ;;
library) what="SQLite's library" ;;
shell) what="the sqlite3 shell" ;;
tcl) what="Tcl with its SQLite binding" ;;
python) what="a Python from 3.9 on that can load extensions" ;;
esac

if ! compile --version >/dev/null 2>&1; then
    echo "There is no C compiler named ${CC:-cc}: install gcc or clang, or name one with CC=." >&2
    exit 1
fi
on_system >>"$log" 2>&1 && exit
if can_fetch; then
    echo "fetch $what"
    "fetch_$need" >>"$log" 2>&1 && exit
fi
echo "Install $what (SQLite 3.31 or later): $(advice). Details are in $1/setup.log" >&2
exit 1
