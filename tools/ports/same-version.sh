#!/bin/sh
# Fails unless the shell, the Tcl binding and the test programs all run the SQLite that is
# installed in the folder SQLITE, and that is the version which the folder is named for. The
# newest has a shell of its own, which may be older.
#
#     same-version.sh SQLITE PROGRAM...
set -eu

sqlite=$(cd "$1" && pwd -P)
shift
version=$(sed -n 's/^#define SQLITE_VERSION  *"\(.*\)"/\1/p' "$sqlite/include/sqlite3.h")

expect() {
    [ "$2" = "$3" ] || { echo "FAILED: $1 has SQLite '$2', not $3" >&2 && exit 1; }
}

case $version. in
"${sqlite##*/sqlite-}".*) ;;
*) expect "$sqlite" "${sqlite##*/sqlite-}" newest ;;
esac
shell=$("$sqlite/hosts/sqlite3" -init /dev/null -list :memory: 'SELECT sqlite_version()')
[ -d "$sqlite/shell" ] || expect "the shell" "$shell" "$version"
expect "the Tcl binding" "$(echo 'package require sqlite3; sqlite3 db :memory:
    puts [db eval {SELECT sqlite_version()}]' | "$sqlite/hosts/tclsh")" "$version"
for program; do
    # A program that opens no database is not linked with the library at all.
    nm "$program" | grep -q ' sqlite3_open' || continue
    expect "$program" "$(ldd "$program" | sed -n 's/.*libsqlite3.* => \(.*\) (0x.*/\1/p')" \
        "$sqlite/lib/libsqlite3.so.0"
done
echo "SQLite $version, and $shell in the shell"
