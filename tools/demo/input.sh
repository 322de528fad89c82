# shellcheck shell=sh
# What the commands that read a user's FILE share: a scratch folder, errors, and decoding.

work=$(mktemp -d "${TMPDIR:-/tmp}/rail.XXXXXX")
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM

shell=$(cd "$(dirname "$RAIL_SHELL")" && pwd)/$(basename "$RAIL_SHELL")

# The sqlite3 shell in the scratch folder, where no file has a name that needs quoting.
scratch_shell() {
    (cd "$work" && "$shell" -batch -bail -init /dev/null "$@")
}

fail() {
    printf '%s\n' "$*" >&2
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

first_bytes() {
    od -An -N2 -tx1 <"$1" | tr -d ' \n'
}

# Writes a file as .import reads it: in UTF-8, with line feeds, and without the line in which
# Excel names its separator.
plain_text() {
    case $(first_bytes "$1") in
    fffe | feff) iconv -f UTF-16 -t UTF-8 <"$1" ;;
    *) cat <"$1" ;;
    esac >"$work/decoded"
    if [ "$(wc -l <"$work/decoded")" -eq 0 ]; then
        LC_ALL=C tr '\r' '\n' <"$work/decoded"
    else
        LC_ALL=C sed '1{/^sep=/d;}' "$work/decoded"
    fi
}

# is_well_formed NAME, after an import that left its messages in $work/warnings. The shell only
# warns when it drops cells or runs them together, and a result would then mislead.
is_well_formed() {
    LC_ALL=C grep -E 'extras ignored|unescaped|unterminated' "$work/warnings" >"$work/damage" ||
        return 0
    printf '%s is not well-formed CSV, with its header in line 1:\n' "$1" >&2
    head -n 3 "$work/damage" | sed 's/^file\.csv:/  line /; s/ - extras ignored//' >&2
    return 1
}

# Ends with the message that the sqlite3 shell left in $work/error.
fail_with_sql_error() {
    fail "$(sed -E '1{
        s/^(Runtime error|Parse error|Error:?) near line [0-9]+[^:]*: //
        s/^Error: (stepping, |in prepare, )?//
        s/^CHECK constraint failed: //
        s/ \([0-9]+\)$//
    }' "$work/error")"
}
