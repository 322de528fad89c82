# shellcheck shell=sh disable=SC2154 # deps and need come from provide.sh
# Fetches packages on macOS, whose own SQLite cannot load extensions. Homebrew installs into its
# own prefix, without root; DEPS gets links to what is there.

can_fetch() {
    command -v brew >/dev/null
}

formula() {
    case $need in
    tcl) echo tcl-tk ;;
    python) echo python ;;
    *) echo sqlite ;;
    esac
}

advice() {
    echo "with Homebrew, brew install $(formula)"
}

# Sets prefix to where the formula is installed.
install_formula() {
    brew list --versions "$(formula)" || brew install "$(formula)" </dev/null || return
    prefix=$(brew --prefix "$(formula)")
}

# The static library, so that the linker cannot prefer Apple's.
fetch_headers() {
    install_formula && ln -sf "$prefix"/include/sqlite3*.h "$deps/include" &&
        ln -sf "$prefix/lib/libsqlite3.a" "$deps/lib" && "works_$need"
}

fetch_library() {
    fetch_headers
}

fetch_shell() {
    install_formula && adopt sqlite3 "$prefix/bin/sqlite3"
}

# The formula includes the SQLite binding.
fetch_tcl() {
    install_formula && adopt tclsh "$prefix/bin/tclsh"
}

fetch_python() {
    install_formula && adopt python3 "$prefix/bin/python3"
}
