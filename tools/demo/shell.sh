# shellcheck shell=sh
# The sqlite3 shell as the demos use it: the extension loaded, results in boxes, ~/.sqliterc
# ignored, and a stop at the first error. The Makefile names the shell and the extension.

rail_shell() {
    "$RAIL_SHELL" -batch -bail -init /dev/null -cmd ".load '$RAIL_EXTENSION'" "$@"
}

# Shells before 3.33 draw no boxes, and their column mode cuts long names short.
if "$RAIL_SHELL" -init /dev/null -box :memory: .quit >/dev/null 2>&1; then
    table_mode=-box
else
    table_mode=-list
fi

rail_tables() {
    rail_shell "$table_mode" -header "$@"
}
