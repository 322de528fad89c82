# Seeded random tables for the tests of the planning functions, and the oracle that judges them.
source $root/test/oracle/conflicts.tcl
source $root/test/oracle/capacity.tcl
source $root/test/support/random.tcl
source $root/test/support/tables.tcl

proc random_options {args} {
    dict create period [one_of {*}$args] margin [one_of 0 0 1 3] closed [one_of 0 0 1]
}

# The options as the conditions of a call.
proc conditions {options} {
    dict with options {}
    return "period = nullif($period, 0) AND margin = $margin AND closed = $closed"
}

# Rows for the oracle. Time is short, so that ties and holds that touch are common.
proc random_holds {count resources trains paths span longest options} {
    set groups [one_of {{}} {{}} {{} g} {{} g g h}]
    set period [dict get $options period]
    set rows {}
    while {[llength $rows] < $count} {
        set start [expr {[below $span] - $span / 4}]
        set end [expr {$start + [below [expr {$longest + 1}]] - ($period && ![below 8]) * $period}]
        lappend rows [list [one_of {*}$resources] [one_of {*}$trains] [one_of {*}$paths] \
            [one_of {*}$groups] $start $end]
    }
    return $rows
}

proc store {name rows} {
    execsql "CREATE TABLE IF NOT EXISTS $name (resource, train, path, share_group, start, end);
             DELETE FROM $name"
    foreach row $rows {
        lassign $row resource train path group start end
        db eval "INSERT INTO $name VALUES (\$resource, \$train, \$path, \$group, \$start, \$end)"
    }
}

# Runs `check` with each seed. It returns "" or what is wrong, and counts in ::seen what it met.
proc do_random_test {name seeds check} {
    do_property_test $name seed [range 1 $seeds] {
        expr {srand($seed * 7919)}
        set fault [{*}$check]
        record $check [expr {$fault eq ""}] "no fault" $fault
    }
}

# The random tables must have brought each of these kinds of case at least ten times.
proc do_coverage_test {name args} {
    set rare [lmap kind $args {expr {[incr ::seen($kind) 0] < 10 ? $kind : [continue]}}]
    record $name [expr {$rare eq ""}] "every kind of case" "too few of: $rare"
}
