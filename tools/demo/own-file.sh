#!/bin/sh
# `make demo FILE=mine.csv`: shows the conflicts in a table of holds, or what is wrong with it.
# MARGIN, PERIOD, CLOSED and UNIT are passed on as the arguments of those names.
set -eu
# shellcheck source=tools/demo/shell.sh
. tools/demo/shell.sh
# shellcheck source=tools/demo/input.sh
. tools/demo/input.sh

shown=10

unpack() {
    cat <"$FILE" >"$work/raw"
    case $(first_bytes "$work/raw") in
    1f8b) gzip -cd <"$work/raw" >"$work/unpacked" || fail "$FILE is a damaged gzip file." ;;
    *) mv "$work/raw" "$work/unpacked" ;;
    esac
    case $(first_bytes "$work/unpacked") in
    504b | d0cf)
        fail "$FILE is a workbook or an archive. Save the table as CSV; for a GTFS feed, use" \
            "make gtfs."
        ;;
    esac
}

# The separator that splits the most of the first lines into four or more columns. A comma loses
# ties, since beside another separator it is a decimal comma.
separator() {
    head -n 20 "$work/file.csv" | LC_ALL=C awk '
        { gsub(/"[^"]*"/, "") }
        split($0, cells, "\t") >= 4 { tabs++ }
        split($0, cells, ";") >= 4 { semicolons++ }
        split($0, cells, ",") >= 4 { commas++ }
        END {
            if (tabs && tabs >= semicolons && tabs >= commas) print "\\t"
            else if (semicolons && semicolons >= commas) print ";"
            else print ","
        }'
}

import() {
    printf '.mode csv\n.separator "%s"\n.import file.csv allocations\n' "$(separator)" |
        scratch_shell table.db 2>"$work/warnings" ||
        fail "$FILE cannot be read as CSV: $(head -n 1 "$work/warnings")"
}

# argument NAME VALUE: a condition that passes the value, if there is one.
argument() {
    [ -z "$2" ] || printf ' AND %s = %s' "$1" "$(sql_text "$2")"
}

# ask OUTPUT SQL, where OUTPUT is rail_shell or rail_tables.
ask() {
    "$1" "$work/table.db" "$2" </dev/null 2>"$work/error" || fail_with_sql_error
}

check() {
    faults="rail_check('allocations') WHERE 1 $reading"
    count=$(ask rail_shell "SELECT count(*) FROM $faults")
    [ "$count" -gt 0 ] || return 0
    printf '%s cannot be used. rail_check finds %s fault(s); row 1 follows the header.\n' \
        "$FILE" "$count" >&2
    ask rail_shell "SELECT '  ' || coalesce('row ' || row || ', ', '') ||
        coalesce(field || coalesce(' ' || nullif(quote(value), 'NULL'), '') || ': ', '') || problem
        FROM $faults LIMIT $shown" >&2
    [ "$count" -le "$shown" ] || echo "  and $((count - shown)) more" >&2
    exit 1
}

report() {
    rows=$(ask rail_shell "SELECT count(*) FROM allocations")
    pairs=$(ask rail_shell "SELECT count(*) FROM conflict_pairs WHERE 1 $arguments")
    if [ "$pairs" -eq 0 ]; then
        printf '%s: %s rows, no conflicts.\n' "$FILE" "$rows"
        return
    fi
    printf '%s: %s rows, with conflicts.\n' "$FILE" "$rows"
    ask rail_tables "SELECT $pairs AS pairs, count(*) AS cliques, max(size) AS largest_clique,
        count(DISTINCT resource) AS resources FROM conflict_cliques WHERE 1 $arguments"
    if [ "$pairs" -gt "$shown" ]; then which="first $shown pairs"; else which=pairs; fi
    printf '\nThe %s. To clear one, train_b must start later by its shift.\n' "$which"
    ask rail_tables "SELECT resource, train_a, train_b, start_time, end_time, overlap, shift
        FROM conflict_pairs WHERE 1 $arguments LIMIT $shown"
}

reading=$(argument period "${PERIOD:-}")$(argument unit "${UNIT:-}")
arguments=$reading$(argument margin "${MARGIN:-}")$(argument closed "${CLOSED:-}")

FILE=$(expand_tilde "$FILE")
if [ ! -r "$FILE" ] || [ -d "$FILE" ]; then
    fail "There is no readable file $FILE (a relative name starts at $PWD)."
fi
unpack
plain_text "$work/unpacked" >"$work/file.csv"
[ -s "$work/file.csv" ] || fail "$FILE is empty."
import
usable=true
is_well_formed "$FILE" || usable=false
check
$usable || exit 1
report
