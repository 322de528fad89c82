# shellcheck shell=sh
# What the commands that read a user's FILE share: a scratch folder, names, and errors.

work=$(mktemp -d "${TMPDIR:-/tmp}/rail.XXXXXX")
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM

# All that may hold a user's words goes through this filter.
printable() {
    LC_ALL=C awk -f tools/demo/printable.awk
}

# tell FORMAT ARGUMENT...
tell() {
    # shellcheck disable=SC2059 # the format is the caller's
    printf "$@" | printable
}

fail() {
    tell '%s\n' "$*" >&2
    exit 1
}

# No shell has expanded a tilde in FILE=~/mine.csv, unless it was bash.
expand_tilde() {
    case $1 in
    \~/*) printf %s "$HOME/${1#??}" ;;
    *) printf %s "$1" ;;
    esac
}

sql_text() {
    printf "'%s'" "$(printf %s "$1" | sed "s/'/''/g")"
}

# Expands the tildes of FILE and SAVE, and refuses what could not be read or would be overwritten.
check_file_names() {
    FILE=$(expand_tilde "$FILE")
    SAVE=$(expand_tilde "${SAVE:-}")
    [ -r "$FILE" ] || fail "There is no readable file $FILE (a relative name starts at $PWD)."
    [ ! -e "$SAVE" ] || fail "$SAVE exists already. Remove it, or give SAVE another name."
}

# Ends with the message that the sqlite3 shell left in $work/error.
fail_with_sql_error() {
    fail "$(sed -E '1{
        s/^(Runtime error|Parse error|Error:?) near line [0-9]+[^:]*: //
        s/^Error: (stepping, |in prepare, )?//
        s/^rail_file[a-z_]*: file //
        s/ \([0-9]+\)$//
    }' "$work/error")"
}
