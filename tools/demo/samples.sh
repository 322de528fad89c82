#!/bin/sh
# `make demo`: runs the samples, showing each query above its result.
set -eu
# shellcheck source=tools/demo/shell.sh
. tools/demo/shell.sh

show() {
    script=$1
    echo
    sed -n 's/^-- //p' "$script"
    echo
    sed '/^--/d; s/^/    /' "$script"
    echo
    rail_tables :memory: <"$script"
}

show samples/delay/query.sql
show samples/meet/query.sql
for other in samples/*/query.sql; do
    case $other in
    samples/delay/* | samples/meet/*) ;;
    *) show "$other" ;;
    esac
done

cat <<END

For the conflicts in a file of your own, with the columns train, station, arrival, departure,
or resource, train, start_time, end_time:

    make demo FILE=mine.csv

For those of one day in a GTFS feed:

    make gtfs FILE=feed.zip DATE=2027-03-02
END
