# An input just past each stated limit. limits.test checks the refusal and counts its work, and
# bench/limits.bench times it.
namespace eval refusals {
    # Each is a name, a table, its number of rows n, a SELECT over r(i, n) that gives them, the
    # call, and words of the error.
    variable cases {
        paths-with-delays allocations 2 {'R', i, 1, 0, 9, NULL, 1, 0}
            {schedule_max WHERE max_delay = 10000000 AND delay_step = 1} {limit of 20 million paths}
        holds-with-delays allocations 7200
            {i / 2, CASE i % 2 WHEN 0 THEN i / 120 ELSE i / 2 % 60 END, 1, i, i + 9, NULL, 1, 0}
            {schedule_max WHERE max_delay = 15000 AND delay_step = 1} {limit of 100 million holds}
        share-group allocations 10003 {'R', i, 1, 0, 9, CASE WHEN i THEN 'g' END, 1, 0}
            schedule_max {10001 or more others of its share_group}
        model-terms allocations 30000 {'R', i, 1, i, i + n / 2, NULL, 1, 0}
            schedule_model {limit of 200 million terms}
        model-pairs allocations 50000 {'R', i, 1, 0, 9, NULL, 1, 0}
            {schedule_model WHERE formulation = 'pairs'} {100 million pairs}
        weight allocations 1 {'R', i, 1, 0, 9, NULL, 1e12 + 1, 0} schedule_max {column weight}
        sum-of-weights allocations 9 {'R', i, 1, 0, 9, NULL, '999999999999.99999' || i, 0}
            schedule_max {too large, or too finely graded}
        branch-items edges 90003 {i / 3, (i / 3 + 1 + i % 3 * 7) % (n / 3)}
            {mis_max WHERE method = 'branch_and_bound'} {its limit is 30000}
        all-cliques allocations 30001 {'R', i, 1, i, i + n / 2, NULL, 1, 0}
            {conflict_cliques WHERE period = 30001 AND all_cliques = 1} {limit of 30000 holds}
        max-rows allocations 2000 {'R', i, 1, 0, 9, NULL, 1, 0}
            {conflict_pairs WHERE max_rows = 1000} {more than max_rows = 1000 rows}
        time-and-margin allocations 1 {'R', i, 1, 0, 9223372036854775807, NULL, 1, 0}
            {conflict_pairs WHERE margin = 1} {past the range of 64 bits}
        time-and-period allocations 1 {'R', i, 1, 0, 1 << 61, NULL, 1, 0}
            {conflict_pairs WHERE period = 60} {past the range of 64 bits}
        span-of-a-plan allocations 2 {'R', i, 1, i << 60, (i << 60) + 1, NULL, 1, 0}
            capacity_compress {too far apart to be moved}
        types headways 1001 {'T', i, i, 1} headway_cliques 1,000
        headway-steps headways 1 {'T', 1, 1, (1 << 50) + 1} {headway_cliques WHERE step = 1}
            {too long to count}
        window-steps headways 1 {'T', 1, 1, 1}
            {headway_cliques WHERE from_time = 0 AND to_time = (1 << 50) + 1} {limit of 2^50 steps}
        antiholes edges 30000 {i, i + 1} {graph_holes WHERE anti = 1} 30,000
        close-departures departures 30002 {'T', i, 1, i % 3, 0} departure_cliques
            {limit for cliques is 30,000}
        span-of-departures departures 2 {'T', i, 1, 0, i << 62} departure_pairs
            {too far apart to be compared}
        compared-paths paths 65538 {i / 2, 1, i % 2, i / 2 + i % 2}
            {vdp_max WHERE method = 'sep_dp'} {its limit is 32768}
        span-of-threads threads 2 {i, 1, 'A', 'B', i << 62, (i << 62) + 1, 1} thread_pairs
            {too long after the first departure}
        line-length threads 1 {i, 1, 'A', 'B', 0, 1, 1 << 62} thread_pairs {too long to be counted}
        periods-of-a-run threads 1 {i, 1, 'A', 'B', 0, 1000, 1} {thread_pairs WHERE period = 1}
            {1,000 periods or more}
        pairs-of-threads threads 30000 {i, 1, 'A', 'B', 0, 600, 20} thread_max {200 million pairs}
        pairs-of-a-convoy threads 30000 {i, 1, 'A', 'B', i, n + 2 * i, 20}
            {thread_max WHERE distance = 20} {200 million pairs}
        periods-of-a-delay threads 2 {i, 1, 'A', 'B', 0, 9, 1}
            {schedule_max WHERE with_threads = 'threads' AND period = 60 AND max_delay = 6e7
                AND delay_step = 6e7 AND source = 'no_holds'} {limit of a million periods}
        chart-rows allocations 1001 {i, 1, 1, 0, 9, NULL, 1, 0} chart_occupation {1000 resources}
        chart-stacked allocations 3001 {i / 4, i, 1, 0, 9, 'g', 1, 0} chart_occupation
            {3000 lines of holds}
        chart-holds allocations 50001 {i % 500, i, 1, i, i + 1, NULL, 1, 0} chart_occupation
            {50000 holds}
        chart-conflicts allocations 1001 {'R', i, 1, 0, 9, NULL, 1, 0} chart_occupation
            {500000 conflicts}
        chart-cliques allocations 5002 {'R', i % 3, 1, 2 * i, 2 * i + 3, NULL, 1, 0}
            {chart_occupation('R') WHERE width = 20000} {5000 cliques}
        chart-pixels allocations 200 {'R', i, 1, i, i + 1, NULL, 1, 0}
            {chart_occupation WHERE width = 400} {133 holds side by side}
        chart-lines threads 1001 {1, 1, i, i + 1, i, i + 1, 1} chart_threads {1000 lines}
        chart-runs threads 50001 {i, 1, i % 500, i % 500 + 1, i, i + 1, 1} chart_threads
            {50000 runs}
        chart-meetings threads 143 {i, 1, 'A', 'B', 0, 9, 1} chart_threads {10000 conflicts}
    }
}

proc refusals::database {kind n select} {
    workload::database refused "[shapes::filled $kind $n "$select FROM r"]
        CREATE TABLE no_holds (resource, train, start, end)"
}

# Runs a query in a shell that has 64 MB of heap and, unless a sanitizer needs more, 256 MB of
# address space. Returns a dict: its `error`, the most `bytes` in use, CPU `seconds`, and `polls`.
# A poll is the statement by which the extension meets the progress handler, after each 200,000
# ticks of work: about 5,000 in a second.
proc refusals::measure {database query} {
    set input [write_file [scratch]/measured.sql "PRAGMA hard_heap_limit = 64000000;
.trace stdout --stmt\n.stats on\n.timer on\n$query\n"]
    set output [lindex [run_program sh -c \
        "[expr {[workload::is_sanitized] ? "" : "ulimit -v 256000 2>/dev/null;"}] exec \"\$@\"" sh \
        $::shell -batch -init /dev/null -readonly -cmd [load_command] $database < $input] 1]
    lassign {"" 0 0 0} error bytes user system
    regexp -line {rror[^:]*: (.*)$} $output -> error
    regexp {Memory Used:\s+\d+ \(max (\d+)\)} $output -> bytes
    regexp {user ([\d.]+) sys ([\d.]+)} $output -> user system
    dict create error $error polls [regexp -all {SELECT 1;} $output] bytes $bytes \
        seconds [expr {$user + $system}]
}

# A file whose table has 250,000 times so many rows, in a few pages: the root names one page 500
# times, which names one leaf 500 times. SQLite reads that as it would the real thing, which would
# take gigabytes. The rest of the file is a hole, so that it does not pass for a small one.
proc refusals::huge_table {table columns rows_in_leaf} {
    set path [workload::database huge "PRAGMA page_size = 8192;
        CREATE TABLE $table ($columns);
        CREATE VIEW renamed AS SELECT *, [lindex [split $columns ,] 0] AS note FROM $table;
        WITH RECURSIVE r(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM r WHERE i < $rows_in_leaf)
        INSERT INTO $table (rowid, [lindex [split $columns ,] 0]) SELECT i << 20, 'x' FROM r"]
    set file [open $path r+b]
    seek $file 8192
    set leaf [read $file 8192]
    seek $file 8192
    puts -nonewline $file [page_of_copies 3][page_of_copies 4]$leaf
    seek $file 28
    puts -nonewline $file [binary format I 10000]
    chan truncate $file [expr {10000 * 8192}]
    close $file
    return $path
}

# An interior page of a table whose 500 children are all one page.
proc refusals::page_of_copies {child} {
    set cell [binary format Ic $child 1]
    set at [expr {8192 - [string length $cell]}]
    binary format a${at}a* [binary format cSSScIS* 5 0 499 $at 0 $child [lrepeat 499 $at]] $cell
}
