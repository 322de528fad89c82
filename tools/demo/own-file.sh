#!/bin/sh
# `make demo FILE=mine.csv`: says what kind of table a file holds and in which form, and shows its
# conflicts, or what is wrong with it. docs/reference/files.md lists the other variables.
set -eu
# shellcheck source=tools/demo/shell.sh
. tools/demo/shell.sh
# shellcheck source=tools/demo/input.sh
. tools/demo/input.sh

shown=10

# The copy can be read many times, which a pipe cannot.
unpack() {
    cat <"$FILE" >"$work/raw"
    case $(od -An -N4 -tx1 <"$work/raw" | tr -d ' \n') in
    1f8b*) gzip -cd <"$work/raw" >"$work/file" || fail "$FILE is a damaged gzip file." ;;
    504b0304)
        fail "$FILE is a workbook or an archive. Save the table as CSV, or give it to the command" \
            "sqlite-rail; for a GTFS feed, use make gtfs."
        ;;
    *) mv "$work/raw" "$work/file" ;;
    esac
}

# query OUTPUT SQL, where OUTPUT is rail_shell or rail_tables.
query() {
    "$1" "$work/table.db" "$2" </dev/null 2>"$work/error"
}

ask() {
    query "$@" || fail_with_sql_error
}

# show OUTPUT SQL: as ask, for an answer that the user sees.
show() {
    ask "$@" >"$work/answer"
    printable <"$work/answer"
}

# ENCODING is for a file that is not Unicode. Sets $encoding.
decode() {
    encoding=$(query rail_shell "SELECT CASE WHEN mark THEN rtrim(encoding, 'BLE') ELSE encoding END
        FROM rail_file_info($file)") || :
    case $encoding in UTF-*) return ;; esac
    if [ -n "${ENCODING:-}" ]; then
        encoding=$ENCODING
        iconv -f "$encoding" -t UTF-8 <"$work/file" >"$work/decoded" 2>/dev/null ||
            fail "$FILE is neither UTF-8 nor $encoding. Save it as UTF-8, or say what it is."
        mv "$work/decoded" "$work/file"
    elif grep -q 'Save the file as UTF-8' "$work/error"; then
        echo "Or say what it is, as in ENCODING=WINDOWS-1250." >>"$work/error"
        fail_with_sql_error
    fi
}

# Sets $kind.
say_what_was_found() {
    kind=$(ask rail_shell "SELECT ifnull(kind, 'allocations') FROM rail_file_info($file)")
    form=$(ask rail_shell "SELECT CASE separator WHEN ',' THEN 'commas' WHEN ';' THEN 'semicolons'
            WHEN char(9) THEN 'tabs' WHEN '|' THEN 'bars' ELSE quote(separator) END ||
        CASE header_line WHEN 1 THEN '' ELSE ', with the header in line ' || header_line END
        FROM rail_file_info($file)")
    tell '%s is read as %s: %s, separated by %s.\n' "$FILE" "$kind" "$encoding" "$form"
    if [ "$encoding" = WINDOWS-1252 ] && [ -z "${ENCODING:-}" ]; then
        echo "That encoding is a guess. If names look wrong, give yours: ENCODING=WINDOWS-1250."
    fi
}

# False if a line is not well-formed, which check reports.
say_what_was_assumed() {
    query rail_shell "SELECT '  line ' || line ||
        CASE lines WHEN 1 THEN '' ELSE ' and ' || (lines - 1) || ' more' END || ': ' || note || '.'
        FROM rail_file_notes($file) ORDER BY line" >"$work/answer" && printable <"$work/answer"
}

# argument NAME VALUE: a condition that passes the value, if there is one.
argument() {
    [ -z "$2" ] || printf ' AND %s = %s' "$1" "$(sql_text "$2")"
}

check() {
    faults="rail_check($file, '$kind') WHERE 1 $reading"
    count=$(ask rail_shell "SELECT count(*) FROM $faults")
    [ "$count" -gt 0 ] || return 0
    tell '%s cannot be used. rail_check finds %s fault(s).\n' "$FILE" "$count" >&2
    show rail_shell "SELECT '  ' || coalesce('line ' || row || ifnull(', ' || field, ''), field, '')
        || ifnull(CASE WHEN field NOTNULL THEN ' ' || nullif(quote(value), 'NULL') END, '') ||
        CASE WHEN coalesce(row, field) NOTNULL THEN ': ' ELSE '' END || problem || '.'
        FROM $faults LIMIT $shown" >&2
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

# One file cannot say what the line is like, so the defaults of timetable_conflicts are named.
show_call_conflicts() {
    conflicts="timetable_conflicts($file) WHERE 1 $reading$(argument headway "${HEADWAY:-}")"
    conflicts=$conflicts$(argument clearance "${MARGIN:-}")
    count=$(ask rail_shell "SELECT count(*) FROM $conflicts")
    if [ "$count" -eq 0 ]; then
        tell '%s: %s rows, no conflicts.\n' "$FILE" "$rows"
    else
        tell '%s: %s rows, %s conflict(s). At most %s are shown, the earliest.\n' \
            "$FILE" "$rows" "$count" "$shown"
        show rail_tables "SELECT kind, station, to_station, track, train_a, train_b, time, shortfall
            FROM $conflicts ORDER BY rail_time(time) LIMIT $shown"
    fi
    tell 'This takes every line for double track, with HEADWAY=%s and MARGIN=%s (the clearance).\n' \
        "${HEADWAY:-0}" "${MARGIN:-0}"
    echo "For single tracks, closures and links, see docs/jobs/conflicts.md."
}

# introduce PAGE TEXT: for the kinds whose questions need more than this one file can say.
introduce() {
    tell '%s: %s rows, no faults.\n%s See docs/reference/%s.md.\n' "$FILE" "$rows" "$2" "$1"
}

count_filled_rows() {
    ask rail_shell "SELECT count(*) FROM rail_file_rows($file) WHERE trim(cells, '[]\", ') <> ''"
}

report() {
    rows=$(count_filled_rows)
    case $kind in
    allocations) show_conflicts ;;
    timetable) show_call_conflicts ;;
    threads) introduce threads "thread_pairs lists the trains that come too close." ;;
    departures) introduce departures "With headways, departure_pairs lists the trains too close." ;;
    headways) introduce headways "headway_check and headway_cliques examine them." ;;
    terminals) introduce routes "With paths, vdp_classify says which case the junction is." ;;
    vertices) introduce graphs "With edges, mis_max finds the heaviest independent set." ;;
    edges) introduce graphs "mis_max finds the largest independent set." ;;
    paths)
        introduce routes "vdp_max finds the most trains that can run at once."
        pairs=$(ask rail_shell "SELECT count(*) FROM vdp_pairs($file)")
        printf '\nPairs of paths that meet: %s. At most %s are shown.\n' "$pairs" "$shown"
        show rail_tables "SELECT * FROM vdp_pairs($file) LIMIT $shown"
        ;;
    *) introduce input "rail_columns lists the columns that are read." ;;
    esac
}

# A stored table is read by the fields' own names, so its columns get those.
save() {
    renames=$(ask rail_shell "SELECT printf('ALTER TABLE $kind RENAME \"%w\" TO %s;',
        trim(heading, char(9, 10, 13, 32, 160, 65279)), field)
        FROM rail_file_notes($file) WHERE field NOTNULL")
    ask rail_shell "CREATE VIRTUAL TABLE temp.file USING $file;
        CREATE TABLE $kind AS SELECT * FROM temp.file; $renames"
    cat <"$work/table.db" >"$SAVE" || fail "$SAVE cannot be written."
    tell 'It is saved as the table %s in the database %s.\n' "$kind" "$SAVE"
}

file="rail_file($(sql_text "$work/file"), $(sql_text "name = $FILE"))"
reading=$(argument period "${PERIOD:-}")$(argument unit "${UNIT:-}")
arguments="AND source = $file$reading"
arguments=$arguments$(argument margin "${MARGIN:-}")$(argument closed "${CLOSED:-}")

check_file_names
[ ! -d "$FILE" ] || fail "There is no readable file $FILE, only a folder. For GTFS, use make gtfs."
unpack
decode
say_what_was_found
if say_what_was_assumed && [ -n "$SAVE" ]; then save; fi
check
report
