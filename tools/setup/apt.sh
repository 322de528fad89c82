# shellcheck shell=sh disable=SC2154 # deps and need come from provide.sh
# Fetches packages on Debian and Ubuntu without root: apt downloads and verifies them, with lists
# and a cache of its own, and dpkg unpacks them under DEPS/root.

can_fetch() {
    command -v apt-get >/dev/null && command -v dpkg >/dev/null
}

packages() {
    case $need in
    headers | library) echo libsqlite3-dev ;;
    shell) echo sqlite3 ;;
    tcl) echo tcl8.6 libsqlite3-tcl ;;
    python) echo python3 python3-minimal ;;
    esac
}

advice() {
    if can_fetch; then
        echo "sudo apt-get install $(packages)"
    else
        echo "your system's counterpart of Debian's $(packages)"
    fi
}

private_apt() {
    apt-get -q -y -c "$deps/apt/apt.conf" -o Dir::State::Lists="$deps/apt/lists" \
        -o Dir::Cache="$deps/apt/cache" "$@" </dev/null
}

# The system's hooks would tidy or rewrite its own caches, which are not ours to touch.
prepare_apt() {
    mkdir -p "$deps/apt/lists/partial" "$deps/apt/cache/archives/partial"
    cat >"$deps/apt/apt.conf" <<'END'
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
Acquire::Languages "none";
Debug::NoLocking "true";
END
    # One unreachable source fails the update, though the others may have what we need.
    private_apt update || true
}

# Unpacks the packages, and those of their dependencies that the system lacks.
unpack() {
    prepare_apt
    # shellcheck disable=SC2046
    private_apt install --download-only --reinstall --no-install-recommends $(packages) || return
    for archive in "$deps"/apt/cache/archives/*.deb; do
        dpkg -x "$archive" "$deps/root" && rm "$archive" || return
    done
}

# write_script NAME: makes the shell text on standard input the program DEPS/bin/NAME, in which
# $root is the unpacked tree. It finds that relative to itself, so the tree can be moved or linked.
write_script() {
    cat >"$deps/bin/$1" <<END && chmod +x "$deps/bin/$1"
#!/bin/sh
root=\$(cd -P "\$(dirname "\$0")/../root" && pwd)
$(cat)
END
}

# launcher NAME PROGRAM: writes DEPS/bin/NAME, which runs an unpacked program with the unpacked
# libraries.
launcher() {
    write_script "$1.new" <<END || return
for folder in "\$root"/lib/*-linux-* "\$root"/usr/lib/*-linux-*; do
    export LD_LIBRARY_PATH="\$folder\${LD_LIBRARY_PATH:+:\$LD_LIBRARY_PATH}"
done
[ ! -d "\$root/usr/share/tcltk/tcl8.6" ] || export TCL_LIBRARY="\$root/usr/share/tcltk/tcl8.6"
export TCLLIBPATH="{\$root/usr/lib/tcltk} {\$root/usr/lib}"
exec "\$root/usr/bin/$2" "\$@"
END
    "works_$need" "$deps/bin/$1.new" && mv "$deps/bin/$1.new" "$deps/bin/$1"
}

# The static library, so that test programs need no search path when they run.
fetch_headers() {
    unpack && cp "$deps"/root/usr/include/sqlite3*.h "$deps/include" &&
        cp "$deps"/root/usr/lib/*/libsqlite3.a "$deps/lib" && "works_$need"
}

fetch_library() {
    fetch_headers
}

fetch_shell() {
    unpack && launcher sqlite3 sqlite3
}

fetch_tcl() {
    unpack && launcher tclsh tclsh8.6
}

fetch_python() {
    unpack && launcher python3 python3
}
