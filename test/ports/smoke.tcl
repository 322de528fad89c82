# A build for another platform, in that platform's own sqlite3 shell, gives the native results.
#
#     tclsh test/ports/smoke.tcl EXTENSION SHELL-COMMAND...
source [file dirname [info script]]/../support/tester.tcl
source $root/test/support/examples.tcl

set calls [split [string trim {
    conflict_pairs
    conflict_pairs(NULL, 'far')
    conflict_pairs(NULL, 'reals', NULL, 0.1)
    conflict_cliques(NULL, 'far', NULL, 5000000000)
    conflict_cliques(NULL, 'dates')
    conflict_cliques WHERE period = '0:20' AND all_cliques = 1
    conflict_members(NULL, 'planned', '1:00')
    schedule_max WHERE effort = 0.05
    schedule_max WHERE max_delay = 300 AND delay_step = 60 AND effort = 0.3 AND time_limit = 9999
    schedule_rows WHERE max_delay = 120 AND delay_step = 60 AND delay_cost = 0.001 AND effort = 0.05
    schedule_model
    reschedule_holds('request')
    capacity_report('request') WHERE kind = 'allocations'
    delay_simulate('request') WHERE kind = 'allocations' AND entry_delay = 60
    free_slots('request', 'planned', '22:00', '27:00')
    capacity_compress('request')
    track_assign(NULL, 'dates')
    track_assign(NULL, 'planned') WHERE period = '1:00' AND effort = 0.05
    chart_occupation(NULL, 'planned')
    chart_stairway((SELECT train FROM request), 'planned')
    chart_threads
    headway_cliques WHERE step = 1
    headway_members WHERE step = 1
    headway_check
    headway_repair
    headway_graph(NULL, 'headways', 1, 0, 20)
    departure_pairs
    departure_cliques WHERE period = 600
    departure_members
    departure_max WHERE effort = 0.05
    thread_pairs WHERE distance = 2000000.5
    thread_max WHERE distance = 2000000.5 AND effort = 0.05
    graph_holes('edges', 4, 4)
    mis_max WHERE effort = 0.1 AND seed = 5000000000
    mis_max('ring')
    mis_greedy
    mis_levels('ring') WHERE from_root = 0
    mis_bounds WHERE from_root = 0
    vdp_max WHERE effort = 0.05
    vdp_decide WHERE effort = 0.05
    vdp_decide('row_of_paths')
    vdp_rounds WHERE effort = 0.05
    vdp_pairs
    vdp_classify
    rail_check('faulty')
    rail_file_info(rail_file('samples/junction/paths.csv'))
    rail_file_notes(rail_file(x'506c616e0a613b620afc3b78'))
    rail_file_rows(rail_file(x'fffe61000a00fc00'))
    (SELECT rail_heading('timetable', 'Gleis'), rail_heading_rank('timetable', 'Gleis'))
    (SELECT rail_time(end_time), rail_clock(rail_time(end_time) + 0.25), rail_version() FROM dates)
    conflict_pairs(NULL, rail_query('SELECT * FROM far WHERE train < ?', 0))
}] \n]

# Returns a line for each call: its number of rows, and a hash of every bit in them, since shells
# differ in how they print reals.
proc digests {name threads} {
    set script ".read test/ports/tables.sql\nPRAGMA threads = $threads;\n"
    foreach call $::calls {
        append script "CREATE TABLE result AS SELECT * FROM $call;
            SELECT count(*), hex(sha3_query('SELECT * FROM result')) FROM result;
            DROP TABLE result;\n"
    }
    lassign [run_shell $script -bail -list] code output
    do_test $name-runs [list list $code [lindex [split $output \n] 0]] [list 0 $threads]
    lrange [split $output \n] 1 end
}

do_test every-function-is-called {
    sqlite3 plain :memory:
    set list {SELECT name FROM pragma_module_list UNION SELECT name FROM pragma_function_list}
    set known [plain eval $list]
    lmap name [db eval $list] {
        if {$name in $known || [string match rail_internal_* $name]} continue
        if {[regexp "\\m$name\\M" $calls]} continue
        set name
    }
} {}

set native [digests native 0]
set rest $native
do_property_test native call $calls {
    set rest [lassign $rest digest]
    record rows [regexp {^[1-9]\d*\|} $digest] "some rows" $digest
}

set extension [file normalize [lindex $argv 0]]
set words [lmap word [lrange $argv 1 end] {string cat ' [string map {' '\\''} $word] '}]
set shell [write_file [scratch]/shell "#!/bin/sh\nexec [join $words] \"\$@\"\n"]
file attributes $shell -permissions u+x
puts "SQLite [lindex [run_shell {SELECT sqlite_version();} -list] 1] with $extension"

foreach threads {0 2} {
    set ported [digests threads-$threads $threads]
    do_property_test threads-$threads i [range 0 [expr {[llength $calls] - 1}]] {
        lassign [list [lindex $calls $i] [lindex $native $i] [lindex $ported $i]] call expected got
        record [string trim $call] [expr {$got eq $expected}] $expected $got
    }
}

# The clock: without one that runs, this search would last for days.
do_test time-limit {
    run_shell {.read test/ports/tables.sql
        SELECT DISTINCT status FROM mis_max(rail_query('SELECT a % 999 AS a, 999 + b % 999 AS b
            FROM dice UNION ALL SELECT n % 1998, (n + 1 + c % 1997) % 1998 FROM dice'))
         WHERE effort = 1e6 AND time_limit = 0.3;} -list
} {0 feasible}

foreach path [lsort [glob -directory $root README.md docs/*.md docs/*/*.md]] {
    foreach result [page_results [read_file $path]] {
        lassign $result line expected got
        set page [string range $path [string length $root/] end]
        record $page:$line [expr {$expected eq $got}] \n$expected \n$got
    }
}

finish_test
