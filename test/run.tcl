# Runs every test file, each in its own process and one for each core at a time.
#
#     tclsh test/run.tcl            all of them
#     tclsh test/run.tcl docs sql   those with one of these words in their name
#     tclsh test/run.tcl packing/   those of a folder
#     tclsh test/run.tcl --quick    all but those with a line that starts "# Slow:"
#
# With RAIL_SANITIZED set, a file with a line that starts "# Unsanitized:" runs only if it is named.
# A file that crashes, hangs, or ends without its summary counts as a failure.
set folder [file dirname [file normalize [info script]]]
set tclsh [expr {[info exists env(RAIL_TCLSH)] ? $env(RAIL_TCLSH) : [info nameofexecutable]}]
set patience_ms 600000
array set totals {passed 0 failed 0 skipped 0}

# Only the launcher of a sanitizer run may preload its runtime: see tester.tcl.
unset -nocomplain env(LD_PRELOAD)

proc cores {} {
    expr {[catch {exec getconf _NPROCESSORS_ONLN} count] ? 1 : $count}
}

proc short_name {file} {
    join [lrange [file split $file] end-1 end] /
}

proc is_selected {file words} {
    foreach word $words {
        set name [expr {[string match */* $word] ? [short_name $file] : [file tail $file]}]
        if {[string first $word $name] >= 0} {
            return 1
        }
    }
    expr {![llength $words]}
}

proc is_marked {file mark} {
    set channel [open $file]
    try {regexp -line "^# $mark:" [read $channel]} finally {close $channel}
}

proc start {file} {
    set pipe [open |[list $::tclsh $file << "" 2>@1]]
    fconfigure $pipe -blocking 0
    set ::jobs($pipe) [dict create file $file output "" began [clock milliseconds] \
        timer [after $::patience_ms [list give_up $pipe]]]
    fileevent $pipe readable [list collect $pipe]
}

proc give_up {pipe} {
    catch {exec sh -c "kill -KILL [pid $pipe]"}
    dict append ::jobs($pipe) output "\nstopped after [expr {$::patience_ms / 1000}] s\n"
    finish $pipe
}

proc collect {pipe} {
    dict append ::jobs($pipe) output [read $pipe]
    if {[eof $pipe]} {
        finish $pipe
    }
}

proc finish {pipe} {
    set job $::jobs($pipe)
    unset ::jobs($pipe)
    after cancel [dict get $job timer]
    fconfigure $pipe -blocking 1
    set exited_badly [catch {close $pipe}]
    report $job $exited_badly
    set ::finished 1
}

proc report {job exited_badly} {
    set summary {^(\d+) passed, (\d+) failed, (\d+) skipped$}
    set output [dict get $job output]
    lassign {0 0 0} passed failed skipped
    set complete [regexp -line $summary $output -> passed failed skipped]
    set output [string trim [regsub -line $summary $output ""] \n]
    set name [short_name [dict get $job file]]
    if {$output ne ""} {
        puts $output
    }
    if {!$complete || ($exited_badly && !$failed) || $passed + $failed + $skipped == 0} {
        puts "FAILED $name: it crashed, did not reach finish_test, or holds no test"
        incr failed
    }
    foreach count {passed failed skipped} {
        incr ::totals($count) [set $count]
    }
    puts [format "%-4s %-44s %6d tests %6.1f s" [expr {$failed ? "FAIL" : "ok"}] $name \
        [expr {$passed + $failed}] [expr {([clock milliseconds] - [dict get $job began]) / 1e3}]]
}

proc run_all {files width} {
    foreach file $files {
        while {[array size ::jobs] >= $width} {
            vwait ::finished
        }
        start $file
    }
    while {[array size ::jobs]} {
        vwait ::finished
    }
}

set words [lsearch -all -inline -not -exact $argv --quick]
set slow {}
set quick {}
foreach file [lsort [glob -nocomplain -directory $folder */*.test]] {
    set is_left_out [expr {[info exists env(RAIL_SANITIZED)] && ![llength $words] &&
                           [is_marked $file Unsanitized]}]
    if {[is_selected $file $words] && !$is_left_out} {
        lappend [expr {[is_marked $file Slow] ? "slow" : "quick"}] $file
    }
}

# The slow files start first, so that no core waits long for the last one.
set files [expr {"--quick" in $argv ? $quick : [concat $slow $quick]}]
if {![llength $files]} {
    puts "FAILED: no test file is named like \"$words\""
    incr totals(failed)
}
run_all $files [cores]
if {$totals(skipped)} {
    puts "$totals(skipped) skipped"
}
puts "$totals(passed) passed, $totals(failed) failed"
exit [expr {$totals(failed) > 0}]
