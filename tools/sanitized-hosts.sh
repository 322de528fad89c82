#!/bin/sh
# Writes launchers for sqlite3 and tclsh that can load an extension built with sanitizers. Neither
# program is built with them, and ASan's runtime must be the first library in a process.
#
#     sanitized-hosts.sh FROM TO
set -eu

from=$(cd "$1" && pwd)
to=$2

case $(${CC:-cc} --version) in
*clang*) name=libclang_rt.asan-$(uname -m).so ;;
*) name=libasan.so ;;
esac
runtime=$(${CC:-cc} -print-file-name="$name")
if [ ! -f "$runtime" ]; then
    echo "make sanitize needs Linux and the compiler's $name: install it, or try CC=gcc." >&2
    exit 1
fi

quoted() {
    printf "'%s'" "$(printf %s "$1" | sed "s/'/'\\\\''/g")"
}

# launcher NAME ASAN_OPTIONS. A report aborts, so that no test mistakes it for an SQL error.
launcher() {
    cat >"$to/$1" <<END
#!/bin/sh
export ASAN_OPTIONS=abort_on_error=1:allocator_may_return_null=1:$2
export UBSAN_OPTIONS=abort_on_error=1:print_stacktrace=1
LD_PRELOAD=$(quoted "$runtime") exec $(quoted "$from/$1") "\$@"
END
    chmod +x "$to/$1"
}

mkdir -p "$to"
launcher tclsh detect_leaks=1
# The shell leaves without freeing after an error.
launcher sqlite3 detect_leaks=0
