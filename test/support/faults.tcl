# Tests of how a query ends when memory runs out or it is interrupted. Source it after tester.tcl.

# One query frees far less than this. With its usual 256 MB, ASan spends the time on fresh pages.
append env(ASAN_OPTIONS) :quarantine_size_mb=8

# Runs test/sqlite/faults.c: `query` after `setup`, with each allocation failing and each interrupt. The
# undisturbed outcome must match the glob `expected`; its cells are joined by |, its rows by a
# space, and an error reads "Error: message". Keep the tables small: the query runs twice for each
# allocation.
proc do_faults_test {name setup query expected} {
    lassign [run_program $::build/test/sqlite/faults $setup $query] status output
    set output [string map {\n " "} $output]
    record $name [expr {$status == 0 && [string match $expected $output]}] $expected $output
}

# The query must be one that takes far longer than any test, with few instructions of SQLite's own.
# It has to stop when the progress handler says so, and when it is interrupted.
proc do_interrupt_test {name query} {
    foreach {way action} {handler {expr 1} interrupt {db interrupt; expr 0}} {
        db progress 1000 $action
        set outcome [catchsql $query]
        db progress 0 {}
        record $name-$way [expr {$outcome eq {1 interrupted}}] {1 interrupted} $outcome
    }
}
