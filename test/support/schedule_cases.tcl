# Seeded random cases for the schedule_* functions, in the form that oracle/schedule.tcl describes.
source $root/test/support/random.tcl

# A route is a list of {resource group start end}. Some holds follow the one before at a fixed
# distance, as blocks of a line do, so that one resource implies another, or nearly does.
proc random_route {shape base} {
    dict with shape {}
    set route {}
    for {set count [one_of {*}$holds]} {$count} {incr count -1} {
        set start [expr {$base + [below $longest]}]
        set end [expr {$start + [below [expr {$longest + 1}]]}]
        set resource [one_of {*}$resources]
        set group [one_of {*}$groups]
        set wraps [expr {$period ne "" && ![below 8]}]
        lappend route [list $resource $group $start [expr {$wraps ? $end - $period : $end}]]
        if {$twins} {
            lappend route [list $resource' [one_of $group $group $group {*}$groups] \
                [incr start $twins] [expr {$end + $twins + [one_of 0 0 0 0 0 1]}]]
        }
    }
    return $route
}

proc random_case {trains span resources} {
    set delays [below 2]
    set case [dict create rows {} paths {} \
        period [one_of {} {} {} $span [expr {$span + 7}] [expr {$span / 2}]] \
        margin [one_of {} {} 0 1] closed [one_of {} 0 1] all_required [one_of {} {} {} 0 1] \
        max_delay [expr {$delays ? [one_of {} 2 3 4] : ""}] \
        delay_step [expr {$delays ? [one_of 2 2 3] : ""}] \
        delay_cost [expr {$delays ? [one_of {} {} 0 0.25 1] : ""}]]
    set shape [dict create period [dict get $case period] resources $resources \
        longest [one_of 2 4 7] holds [one_of 1 {1 2} {2 3}] twins [one_of 0 0 0 1 -2] \
        groups [one_of {{}} {{}} {{} g} {g g h} {{} g h i}]]
    set weights [one_of {{}} {1 2 3} {{} 0 0.5 2 7}]
    set fixed [one_of {{}} {{}} {{} 0 0 1}]
    set required [one_of {{}} {{}} {{} 0 1}]
    set own_delays [expr {$delays ? [one_of {{}} {{} 0 2 5}] : {{}}}]
    set own_costs [expr {$delays ? [one_of {{}} {{} {} 0 0.5}] : {{}}}]
    foreach train $trains {
        set base [expr {[below $span] - 3}]
        set settings [dict create fixed [one_of {*}$fixed] required [one_of {*}$required]]
        foreach path [shuffled [one_of {{}} {{}} x {2 10}]] {
            dict set case paths [list $train $path] [dict merge $settings [list \
                weight [one_of {*}$weights] max_delay [one_of {*}$own_delays] \
                delay_cost [one_of {*}$own_costs]]]
            dict set settings fixed {}
            foreach hold [random_route $shape $base] {
                dict lappend case rows [linsert $hold 1 $train $path]
            }
        }
    }
    return $case
}

proc small_case {} {
    random_case [lrange [shuffled {-3 2 10 007 A B a}] 0 [one_of 1 2 3 3 4 4 5]] [one_of 4 8 14] \
        [one_of R {R 9} {R 9 10}]
}

proc middling_case {} {
    for {set count [expr {15 + [below 26]}]} {$count} {incr count -1} {
        lappend trains T$count
    }
    random_case $trains [expr {[llength $trains] * [one_of 1 2]}] {1 2 3 4}
}

# Replaces `allocations`, with the rows in a random order.
proc store_case {case} {
    db eval {
        CREATE TABLE IF NOT EXISTS allocations (resource TEXT, train TEXT, path TEXT,
            share_group TEXT, start_time, end_time, weight, fixed, required, max_delay, delay_cost);
        DELETE FROM allocations;
    }
    foreach row [shuffled [dict get $case rows]] {
        lassign $row resource train path group start end
        set settings [dict get $case paths [list $train $path]]
        dict with settings {}
        db eval {INSERT INTO allocations VALUES ($resource, $train, $path, $group, $start, $end,
                     $weight, $fixed, $required, $max_delay, $delay_cost)}
    }
}

# The WHERE clause that passes a case's arguments, and any others as names and values. They go
# through an array, so that the statement is prepared once.
proc arguments_of {case args} {
    set given [dict merge [dict remove $case rows paths] $args]
    array set ::argument $given
    string cat "WHERE " [join [lmap name [dict keys $given] {
        string cat "$name = \$::argument($name)"
    }] " AND "]
}
