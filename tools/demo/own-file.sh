#!/bin/sh
# `make demo FILE=mine.csv`: says what kind of table a file holds and in which form, and shows its
# conflicts, or what is wrong with it. docs/reference/input.md lists the other variables.
set -eu
# shellcheck source=tools/demo/shell.sh
. tools/demo/shell.sh
# shellcheck source=tools/demo/input.sh
. tools/demo/input.sh
# shellcheck source=tools/demo/form.sh
. tools/demo/form.sh

shown=10

# The usual kind comes first, and then those that take the most names to fit.
kinds=$(rail_shell :memory: "SELECT kind || '=' || group_concat(name || ifnull('/' || alias, ''))
    FROM rail_columns WHERE required GROUP BY kind
    ORDER BY kind <> 'allocations', count(*) DESC, max(name = 'train') DESC, kind DESC" </dev/null |
    tr '\n' ' ')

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

say_what_was_found() {
    tell '%s is read as %s: %s.\n' "$FILE" "$kind" "$(describe_form)"
    if [ "$encoding" = WINDOWS-1252 ] && [ -z "${ENCODING:-}" ]; then
        echo "That encoding is a guess. If names look wrong, give yours: ENCODING=WINDOWS-1250."
    fi
    if [ "$separator" = ';' ] &&
        has_bytes '(^|;)"?[1-9][0-9]{0,2}[.][0-9]{3}"?(;|\r|$)' "$work/file.csv"; then
        echo "A number such as 1.200 is read as 1.2. If the point separates thousands, remove it."
    fi
}

# argument NAME VALUE: a condition that passes the value, if there is one.
argument() {
    [ -z "$2" ] || printf ' AND %s = %s' "$1" "$(sql_text "$2")"
}

# ask OUTPUT SQL, where OUTPUT is rail_shell or rail_tables.
ask() {
    "$1" "$work/table.db" "$2" </dev/null 2>"$work/error" || fail_with_sql_error
}

# show OUTPUT SQL: as ask, for an answer that the user sees.
show() {
    ask "$@" >"$work/answer"
    printable <"$work/answer"
}

check() {
    faults="rail_check('$kind') WHERE 1 $reading"
    count=$(ask rail_shell "SELECT count(*) FROM $faults")
    [ "$count" -gt 0 ] || return 0
    tell '%s cannot be used. rail_check finds %s fault(s); row 1 follows the header.\n' \
        "$FILE" "$count" >&2
    # The lines after a problem's first, and the sentence before them, are for the shell's users.
    show rail_shell "SELECT '  ' || coalesce('row ' || row || ', ', '') ||
        coalesce(field || coalesce(' ' || nullif(quote(value), 'NULL'), '') || ': ', '') ||
        CASE first_line WHEN '' THEN problem
            ELSE rtrim(first_line, replace(first_line, '.', '')) END
        FROM (SELECT *, substr(problem, 1, instr(problem, char(10))) AS first_line FROM $faults)
        LIMIT $shown" >&2
    [ "$count" -le "$shown" ] || echo "  and $((count - shown)) more" >&2
    exit 1
}

show_conflicts() {
    pairs=$(ask rail_shell "SELECT count(*) FROM conflict_pairs WHERE 1 $arguments")
    if [ "$pairs" -eq 0 ]; then
        tell '%s: %s rows, no conflicts.\n' "$FILE" "$rows"
        return
    fi
    tell '%s: %s rows, with conflicts.\n' "$FILE" "$rows"
    show rail_tables "SELECT $pairs AS pairs, count(*) AS cliques, max(size) AS largest_clique,
        count(DISTINCT resource) AS resources FROM conflict_cliques WHERE 1 $arguments"
    if [ "$pairs" -gt "$shown" ]; then which="first $shown pairs"; else which=pairs; fi
    printf '\nThe %s. To clear one, train_b must start later by its shift.\n' "$which"
    show rail_tables "SELECT resource, train_a, train_b, start_time, end_time, overlap, shift
        FROM conflict_pairs WHERE 1 $arguments LIMIT $shown"
}

# introduce PAGE TEXT: for the kinds whose questions need more than this one file can say.
introduce() {
    tell '%s: %s rows, no faults.\n%s See docs/reference/%s.md.\n' "$FILE" "$rows" "$2" "$1"
}

count_filled_rows() {
    filled=$(ask rail_shell "SELECT group_concat(printf('length(trim(\"%w\"))', name), ' OR ')
        FROM (SELECT name FROM pragma_table_info('$kind') LIMIT 100)")
    ask rail_shell "SELECT count(*) FROM $kind WHERE $filled"
}

report() {
    rows=$(count_filled_rows)
    case $kind in
    allocations) show_conflicts ;;
    threads) introduce threads "thread_pairs lists the trains that come too close." ;;
    departures) introduce departures "With headways, departure_pairs lists the trains too close." ;;
    headways) introduce headways "headway_check and headway_cliques examine them." ;;
    terminals) introduce routes "With paths, vdp_classify says which case the junction is." ;;
    vertices) introduce graphs "With edges, mis_max finds the heaviest independent set." ;;
    edges) introduce graphs "mis_max finds the largest independent set." ;;
    paths)
        introduce routes "vdp_max finds the most trains that can run at once."
        pairs=$(ask rail_shell "SELECT count(*) FROM vdp_pairs")
        printf '\nPairs of paths that meet: %s. At most %s are shown.\n' "$pairs" "$shown"
        show rail_tables "SELECT * FROM vdp_pairs LIMIT $shown"
        ;;
    *) introduce input "rail_columns lists the columns that are read." ;;
    esac
}

save() {
    cat <"$work/table.db" >"$SAVE" || fail "$SAVE cannot be written."
    tell 'It is saved as the table %s in the database %s.\n' "$kind" "$SAVE"
}

reading=$(argument period "${PERIOD:-}")$(argument unit "${UNIT:-}")
arguments=$reading$(argument margin "${MARGIN:-}")$(argument closed "${CLOSED:-}")

check_file_names
[ ! -d "$FILE" ] || fail "There is no readable file $FILE, only a folder. For GTFS, use make gtfs."
unpack
read_form "$work/unpacked" "$FILE" "$kinds" || fail "$FILE is empty."
say_what_was_found
import_table table.db "$kind" "$FILE"
usable=true
is_well_formed "$FILE" || usable=false
if $usable && [ -n "$SAVE" ]; then save; fi
check
$usable || exit 1
report
