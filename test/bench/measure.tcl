# The commands that benchmarks use. Every query runs in a fresh sqlite3 shell, as a user's would.
array set verdicts {met 0 missed 0 wrong 0}

# A file in the build folder. On first use the script makes it, at the path in `variable`.
proc made_once {name variable script} {
    set path $::build/bench/$name
    if {![file exists $path]} {
        puts "  making $name, once"
        file mkdir [file dirname $path]
        file delete $path.part
        uplevel 1 [list set $variable $path.part]
        uplevel 1 $script
        file rename $path.part $path
    }
    return $path
}

# A database that a script of the shell fills.
proc database_from {name script} {
    made_once $name.db path {
        lassign [run_shell $script -bail $path] code output
        if {$code} {
            error "the shell failed on $path: $output"
        }
    }
}

proc instance {name} {
    made_once $name.db path {exec $::shared/bench/instance.py $name $path}
}

proc shell_output {database script} {
    lassign [run_shell $script -bail -readonly $database] code output
    if {$code} {
        error "the shell failed on $database: $output"
    }
    return $output
}

# Returns {seconds result}. The set-up is not timed.
proc time_once {database setup sql} {
    set output [shell_output $database "$setup\n.timer on\n$sql"]
    if {![regexp {^(.*)\nRun Time: real ([\d.]+)} $output -> result seconds]} {
        error "the shell printed no time: $output"
    }
    list $seconds $result
}

# Times the named queries on one database, as best_runs does.
proc best_times {database setup queries} {
    best_runs [dict map {name sql} $queries {list time_once $database $setup $sql}]
}

# Runs the named commands, which return {seconds result}, in turn, so that a busy moment hits them
# alike. Each runs five times, or until it has used 20 seconds; a quick one up to 25 times, within
# 5 seconds, since on a shared machine few of its runs are undisturbed. Returns a dict of each one's
# best seconds and its result.
proc best_runs {commands} {
    for {set round 0} {$round < 25} {incr round} {
        dict for {name command} $commands {
            lappend times($name)
            if {[tcl::mathop::+ {*}$times($name)] < ($round < 5 ? 20 : 5)} {
                lassign [{*}$command] seconds results($name)
                lappend times($name) $seconds
            }
        }
    }
    dict map {name command} $commands {
        set best [tcl::mathfunc::min {*}$times($name)]
        puts [format "  %-28s %8.3f s, best of %d" $name $best [llength $times($name)]]
        dict create seconds $best result $results($name)
    }
}

# The most that SQLite had allocated during a query: the extension's memory and the page cache.
proc peak_bytes {database sql} {
    set output [shell_output $database ".stats on\n$sql"]
    if {![regexp {Memory Used:\s+\d+ \(max (\d+)\)} $output -> bytes] || $bytes == 0} {
        error "this shell keeps no account of its memory"
    }
    return $bytes
}

proc same_result {what got expected} {
    if {$got eq $expected} {
        puts [format "  %-28s %s, the same" $what $got]
    } else {
        puts [format "  %-28s WRONG: %s, not %s" $what $got $expected]
        incr ::verdicts(wrong)
    }
}

# target WHAT VALUE at most|least LIMIT. The figure is rounded away from the target's side.
proc target {what value at side limit} {
    set most [expr {$side eq "most"}]
    set shown [expr {($most ? ceil($value * 100) : floor($value * 100)) / 100}]
    set verdict [expr {($most ? $value <= $limit : $value >= $limit) ? "met" : "missed"}]
    incr ::verdicts($verdict)
    puts [format "  %-28s %8.2f   %-14s %s" $what $shown "$at $side $limit" $verdict]
}
