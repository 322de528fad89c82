#!/bin/sh
# Makes SQLITE/hosts/sqlite3 and SQLITE/hosts/tclsh, which use the SQLite that is installed in the
# folder SQLITE. No package has a Tcl binding for each version, so the system's binding is given
# that version's library.
#
#     hosts.sh SQLITE TCLSH
set -eu

mkdir -p "$1/hosts"
ln -sf ../bin/sqlite3 "$1/hosts/sqlite3"
ln -sfn "$(cd "$(dirname "$2")" && pwd)" "$1/hosts/system"
${CC:-cc} -shared -fPIC -o "$1/hosts/binding_gaps.so" test/ports/binding_gaps.c

# LD_PRELOAD cannot hold a blank, and LD_LIBRARY_PATH can. tester.tcl takes the first out of the
# environment, and the second names a folder in which no other program will find anything it wants.
ln -sf ../lib/libsqlite3.so.0 "$1/hosts/sqlite_under_test.so"
cat >"$1/hosts/tclsh" <<'END'
#!/bin/sh
hosts=$(cd "$(dirname "$0")" && pwd)
export LD_LIBRARY_PATH="$hosts${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
LD_PRELOAD='sqlite_under_test.so binding_gaps.so' exec "$hosts/system/tclsh" "$@"
END
chmod +x "$1/hosts/tclsh"
