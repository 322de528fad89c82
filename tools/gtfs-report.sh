#!/bin/sh
# `make gtfs FILE=feed.zip DATE=2027-03-02`: imports a GTFS feed, and shows what is wrong with it
# and the conflicts at its platforms on that day. docs/reference/gtfs.md lists the other variables.
set -eu
# shellcheck source=tools/demo/shell.sh
. tools/demo/shell.sh
# shellcheck source=tools/demo/input.sh
. tools/demo/input.sh
# shellcheck source=tools/demo/form.sh
. tools/demo/form.sh

shown=10

unpack() {
    mkdir "$work/feed"
    cat <"$FILE" >"$work/feed.zip"
    [ "$(first_bytes "$work/feed.zip")" = 504b ] ||
        fail "$FILE is not a zip file. Name the feed's zip, or the folder with its files."
    # unzip is preferred since it reads archives of any size. Its status 1 is only a warning.
    if command -v unzip >/dev/null; then
        unzip -qq -o "$work/feed.zip" -d "$work/feed" || [ $? -eq 1 ]
    else
        scratch_shell :memory: '.archive --extract --file feed.zip --directory feed'
    fi </dev/null >"$work/error" 2>&1 ||
        fail "$FILE cannot be unpacked. Fetch it again, or unpack it and name the folder:" \
            "$(head -n 2 "$work/error")"
    chmod -R u+rwX "$work/feed"
}

# The folder that holds the feed: the given one, or the only one below it.
find_feed() {
    if [ -f "$1/stop_times.txt" ]; then
        printf %s "$1"
        return
    fi
    (cd "$1" && find . -type f -iname stop_times.txt ! -path '*/__MACOSX/*') | sort >"$work/found"
    case $(($(wc -l <"$work/found"))) in
    0) fail "$FILE has no stop_times.txt, so it is not a GTFS feed." ;;
    1) printf %s "$1/$(dirname "$(cat "$work/found")")" ;;
    *) fail "$FILE holds several feeds. Unpack it, and name the folder of one of these:" \
        "$(tr '\n' ' ' <"$work/found")" ;;
    esac
}

# import TABLE COLUMN...: imports a file that must have these columns. Fails if there is none.
import() {
    table=$1
    shift
    path=$(cd "$feed" && find . ! -name . -prune -iname "$table.txt" | sort | tail -n 1)
    if [ -z "$path" ]; then
        note_misnamed_file
        return 1
    fi
    [ -r "$feed/$path" ] || fail "$table.txt in $FILE cannot be read."
    name="$table.txt in $FILE"
    read_form "$feed/$path" "$name" "$table=$(echo "${*:-agency_timezone}" | tr ' ' ,)" || return 1
    plain_cells <"$work/file.csv" >"$work/plain.csv"
    mv "$work/plain.csv" "$work/file.csv"
    header=$(head -n 1 "$work/file.csv" | LC_ALL=C tr "$separator" ,)
    for column; do
        case ,$header, in
        *,"$column",*) ;;
        *) fail "$name has no column $column. Its header is: $header" ;;
        esac
    done
    # The shell would rename both, and an optional column would then seem to be absent.
    twice=$(printf '%s\n' "$header" | LC_ALL=C tr , '\n' | LC_ALL=C awk '$0 != "" && seen[$0]++')
    [ -z "$twice" ] || fail "$name has the column $twice twice. Remove one."
    import_table feed.db "$table" "$name"
    is_well_formed "$name" || exit 1
    [ "$separator" = , ] || take_decimal_commas
    note_form
    note_short_rows
}

# Spells the names of the columns as GTFS does, and makes no-break spaces plain, so that SQL's
# trim() takes them off.
plain_cells() {
    LC_ALL=C awk -F "[$separator]" -v OFS="$separator" '
        index($0, "\302\240") { gsub(/\302\240/, " ") }
        NR == 1 {
            for (i = 1; i <= NF; i++) {
                gsub(/^[ \t"]+|[ \t"]+$/, "", $i)
                gsub(/[ -]+/, "_", $i)
                $i = tolower($i)
            }
        }
        { print }'
}

# A spreadsheet that avoids the comma as a separator may be using it for decimals.
take_decimal_commas() {
    for column in stop_lat stop_lon shape_dist_traveled; do
        case ,$header, in
        *,"$column",*)
            scratch_shell feed.db "UPDATE $table SET $column = replace($column, ',', '.')" \
                </dev/null
            ;;
        esac
    done
}

note_form() {
    [ "$encoding $separators $title_lines" = "UTF-8 commas 0" ] ||
        printf '%s.txt is read as %s.\n' "$table" "$(describe_form)" >>"$work/notes"
}

# A spreadsheet saves an edited file as .csv, and an optional one would not be missed.
note_misnamed_file() {
    (cd "$feed" && find . ! -name . -prune -iname "$table.*") |
        sed "s|^\./\(.*\)|\1 is not read. If it belongs to the feed, name it $table.txt.|" \
            >>"$work/notes"
}

# A row that lacks cells may only have dropped empty ones at its end, or may have lost one before.
note_short_rows() {
    LC_ALL=C sed -n 's/^file\.csv:\([0-9]*\): expected .* but found \([0-9]*\) .*/\1 \2/p' \
        "$work/warnings" | awk -v file="$table.txt" -v above="$title_lines" '
        $2 > 1 && !count++ { first = $1 + above }
        END {
            if (count) printf "%s: %d line(s) have fewer cells than the header, the first being " \
                "line %d. Their last cells are taken as empty.\n", file, count, first
        }' >>"$work/notes"
}

import_required() {
    import "$@" || fail "$FILE has no $1.txt, or an empty one. Every GTFS feed needs it."
}

import_feed() {
    : >"$work/notes"
    import_required stops stop_id
    import_required routes route_id route_type
    import_required trips trip_id route_id service_id
    import_required stop_times trip_id stop_id stop_sequence arrival_time departure_time
    import agency || :
    import frequencies trip_id start_time end_time headway_secs || :
    has_calendar=false
    if import calendar service_id monday tuesday wednesday thursday friday saturday sunday \
        start_date end_date; then has_calendar=true; fi
    import calendar_dates service_id date exception_type || $has_calendar ||
        fail "$FILE has neither calendar.txt nor calendar_dates.txt, so no trip has a date."
}

# A GTFS day is counted from twelve hours before its noon, so the one before a change of the clocks
# is not 24 hours long. SQLite knows a time zone only as that of its process.
previous_day_length() {
    zone=$(rail_shell "$work/feed.db" 'SELECT trim(agency_timezone) FROM agency LIMIT 1' \
        </dev/null 2>/dev/null) || zone=UTC
    [ "${zone:-UTC}" = UTC ] || [ -f "${TZDIR:-/usr/share/zoneinfo}/$zone" ] ||
        printf 'The time zone %s was not found, so a change of the clocks may be missed.\n' \
            "$zone" >>"$work/notes"
    noon=$(sql_text "$(printf %s "$DATE" | sed -E 's/^(....)-?(..)-?(..)$/\1-\2-\3 12:00/')")
    TZ=$zone "$shell" -batch -init /dev/null :memory: \
        "SELECT strftime('%s', $noon, 'utc') - strftime('%s', datetime($noon, '-1 day'), 'utc')"
}

# setting NAME VALUE: an assignment, if there is a value.
setting() {
    [ -z "$2" ] || printf ', %s = %s' "$1" "$(sql_text "$2")"
}

settings() {
    printf 'UPDATE gtfs_settings SET service_date = %s' "$(sql_text "$DATE")"
    setting hold_before "${HOLD_BEFORE:-}"
    setting hold_after "${HOLD_AFTER:-}"
    setting max_turn "${MAX_TURN:-}"
    setting platforms "${PLATFORMS:-}"
    setting route_types "${ROUTE_TYPES:-}"
    setting previous_day "${PREVIOUS_DAY:-}"
    setting look_back "${LOOK_BACK:-}"
    length=$(previous_day_length)
    [ "$length" = 86400 ] || setting previous_day_length "$length"
    printf ';\n'
}

# Each heading is a query, so that it is left out with a table that has no rows.
report_script() {
    cat <<END
.read sql/gtfs.sql
.read sql/reports.sql
$update
CREATE TEMP TABLE problems AS SELECT * FROM gtfs_problems;
CREATE TEMP TABLE pairs AS SELECT * FROM conflict_pairs;
$(say "printf('On %s, %d trips run as %d trains, with %d calls. Conflicts at platforms: %d.',
              service_date, sum(trips_used), sum(trains), sum(calls), (SELECT count(*) FROM pairs))
       FROM gtfs_settings LEFT JOIN gtfs_summary")
$(say "printf('A call holds its platform from %s s before it arrives until %s s after it leaves.',
              rail_time(hold_before), rail_time(hold_after)) FROM gtfs_settings")
$(say "printf('Trains of earlier days that are still running: %d.', count(DISTINCT train))
       FROM gtfs_calls c, gtfs_settings s
      WHERE replace(c.service_date, '-', '') < replace(s.service_date, '-', '')")
$(heading 'The trips of the day, by type of route:' gtfs_summary)
SELECT * FROM gtfs_summary;
$(problems 1 'LEFT OUT, so that conflicts may be missing (row 1 follows the header):')
$(problems 0 'Assumed:')
$(heading "The platforms with the most conflicts (at most $shown):" pairs)
SELECT * FROM conflicts_by_resource ORDER BY conflicts DESC, resource LIMIT $shown;
$(heading "The first conflicts (at most $shown); shift is how much later train_b must be:" pairs)
SELECT resource, train_a, train_b, start_time, end_time, overlap, shift FROM pairs
 ORDER BY rail_time(start_time), rowid LIMIT $shown;
END
}

# say SELECTION: prints its rows as plain lines.
say() {
    printf '.headers off\n.mode list\nSELECT %s;\n.mode %s\n.headers on\n' "$1" "${table_mode#-}"
}

# heading TEXT ROWS
heading() {
    say "char(10) || '$1' WHERE EXISTS (SELECT 1 FROM $2)"
}

# problems LEFT_OUT HEADING: a line for each kind of problem, with its first row.
problems() {
    heading "$2" "problems WHERE left_out = $1"
    say "'  ' || ifnull(file || ', ', '') || ifnull('row ' || min(row) || ', ', '') || field
         || ifnull(' ' || nullif(quote(value), 'NULL'), '')
         || CASE WHEN count(*) > 1 THEN printf(' and %d more', count(*) - 1) ELSE '' END
         || ': ' || problem || '.'
    FROM problems WHERE left_out = $1 GROUP BY file, field, problem ORDER BY file, min(row)"
}

save() {
    cat <"$work/feed.db" >"$SAVE" || fail "$SAVE cannot be written."
    printable <<END

The feed's tables are in $SAVE. To go on, open that file with $RAIL_SHELL and enter:

    .load $RAIL_EXTENSION
    .read sql/gtfs.sql
    $update
END
}

if [ -z "${FILE:-}" ] || [ -z "${DATE:-}" ]; then
    fail "Name a feed and a day: make gtfs FILE=feed.zip DATE=2027-03-02"
fi
check_file_names
if [ -d "$FILE" ]; then
    feed=$(find_feed "$FILE")
else
    unpack
    feed=$(find_feed "$work/feed")
fi
import_feed
update=$(settings)
report_script >"$work/report.sql"
if ! rail_shell "$work/feed.db" <"$work/report.sql" >"$work/report" 2>"$work/error"; then
    printf 'The settings were: %s\n' "${update#* SET }" >>"$work/error"
    fail_with_sql_error
fi
printable <"$work/report"
[ ! -s "$work/notes" ] || tell '\n%s\n' "$(cat "$work/notes")"
[ -z "$SAVE" ] || save
