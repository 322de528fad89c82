# Small random timetables on one line, with every table mixed. Seed them with srand().
#
# A case is a dict: `arguments` has the values of some, and each table's name a list of rows. A row
# is a dict, in which a missing or empty cell is NULL. Stations are numbers along the line.
source [file dirname [info script]]/random.tcl

namespace eval timetables {
    variable columns {
        timetable {train seq station arrival departure platform track stop every}
        sections {from_station to_station tracks headway length wrong_track_cost}
        platforms {station platform}
        links {from_train to_train station kind min_time break_cost to_station}
        closures {station to_station track start_time end_time}
        delays {train station delay}
    }
}

proc timetables::cell {row column {if_empty {}}} {
    expr {[dict exists $row $column] && [dict get $row $column] ne ""
          ? [dict get $row $column] : $if_empty}
}

proc timetables::sometimes {one_in value} {
    expr {[below $one_in] ? "" : $value}
}

# A line has three or four tracks throughout, or one or two in each section.
proc timetables::random_sections {stations wide} {
    lmap low [range 1 [expr {$stations - 1}]] {
        lassign [shuffled [list $low [expr {$low + 1}]]] from to
        dict create from_station $from to_station $to \
            tracks [expr {$wide ? $wide : [one_of 1 1 2 {}]}] headway [sometimes 2 [below 5]] \
            length [between 1 5] wrong_track_cost [sometimes 3 [below 9]]
    }
}

# On a wide line every run names its track, so that no choice is left to the loader.
proc timetables::random_calls {train station step time stations wide} {
    set calls {}
    for {set left [between 2 4]} {$left && $station >= 1 && $station <= $stations} {incr left -1} {
        set dwell [one_of 0 0 1 3 8]
        lappend calls [dict create train $train seq [llength $calls] station $station \
            arrival $time departure [incr time $dwell] platform [sometimes 2 [between 1 3]] \
            track [expr {$wide ? [between 1 $wide] : [sometimes 6 1]}] stop [sometimes 5 0]]
        if {[llength $calls] > 1 && ![below 8]} {
            set step [expr {-$step}]
        }
        incr station [expr {$step * [one_of 1 1 1 2 3]}]
        incr time [between 0 12]
    }
    return $calls
}

proc timetables::random_link {kind from to call} {
    dict create from_train $from to_train $to station [dict get $call station] kind $kind \
        min_time [sometimes 2 [below 6]] break_cost [sometimes 5 [below 20]]
}

# Whether a train calls at no station twice, so that a link to it is plain.
proc timetables::is_simple {calls} {
    set stations [lmap call $calls {dict get $call station}]
    expr {$stations eq [lsort -unique $stations] || $stations eq [lsort -unique -decreasing $stations]}
}

# The next train's calls. It may be the turn of an earlier one, or be coupled to it.
proc timetables::random_train {train earlier stations wide span links_name} {
    upvar 1 $links_name links
    set other [one_of {*}$earlier]
    set last [lindex $other end]
    set kind [expr {[llength $other] > 1 && [is_simple $other] ? [one_of {} {} {} turn coupled] : ""}]
    set step [one_of -1 1]
    switch $kind {
        turn {
            set time [expr {max(0, [dict get $last arrival] + [between -2 9])}]
            set calls [random_calls $train [dict get $last station] $step $time $stations $wide]
            set link [random_link turn [dict get $last train] $train $last]
        }
        coupled {
            set late [one_of 0 0 0 0 1]
            set calls [lmap call [lrange $other [below [expr {[llength $other] - 1}]] end] {
                dict incr call arrival $late
                dict incr call departure $late
                dict merge $call [list train $train] [sometimes 6 [list platform [one_of 1 {}]]]
            }]
            set link [random_link coupled [dict get $last train] $train [lindex $calls 0]]
            dict set link to_station [sometimes 2 [dict get [lindex $calls 1] station]]
        }
        default {
            return [random_calls $train [between 1 $stations] $step [below $span] $stations $wide]
        }
    }
    if {[is_simple $calls]} {
        lappend links $link
        set calls [lmap call $calls {dict replace $call every [cell $last every]}]
    }
    return $calls
}

proc timetables::random_connections {trains} {
    set links {}
    foreach - [range 1 3] {
        lassign [lmap - {a b} {one_of {*}$trains}] a b
        set call [one_of {*}$a]
        set shared [lmap other $b {
            if {[dict get $other station] != [dict get $call station]} continue
            set other
        }]
        if {$a ne $b && [llength $shared] && [is_simple $a] && [is_simple $b]} {
            lappend links \
                [random_link connection [dict get $call train] [dict get [lindex $b 0] train] $call]
        }
    }
    return $links
}

# Of the place where a train calls, or of its next run.
proc timetables::random_closure {calls span} {
    set place [below [llength $calls]]
    set call [lindex $calls $place]
    set next [lindex $calls $place+1]
    set start [below $span]
    set row [dict create station [dict get $call station] start_time $start \
        end_time [expr {$start + [below 25]}]]
    if {$next ne "" && [below 2]} {
        return [dict replace $row to_station [dict get $next station] track [sometimes 2 1]]
    }
    dict replace $row track [expr {[below 6] ? [cell $call platform] : ""}]
}

# With a period, some trains have an `every` of their own.
proc timetables::random_case {{most_trains 6} {period {}}} {
    set stations [between 2 5]
    set wide [one_of 0 0 0 0 3 4]
    set span [one_of 10 30 60]
    set trains {}
    set links {}
    foreach train [range 1 [between 2 $most_trains]] {
        set calls [random_train $train $trains $stations $wide $span links]
        if {$period ne "" && ![dict exists [lindex $calls 0] every]} {
            set every [one_of {} {} [expr {2 * $period}] [expr {$period / 2}] [expr {3 * $period / 2}]]
            set calls [lmap call $calls {dict replace $call every $every}]
        }
        lappend trains $calls
    }
    set platforms [concat {*}[lmap station [range 1 $stations] {
        lmap platform [one_of {} {} 1 {1 2} {1 2 3}] {list station $station platform $platform}
    }]]
    set late [one_of {*}[one_of {*}$trains]]
    dict create timetable [concat {*}$trains] platforms $platforms \
        sections [expr {$wide || [below 5] ? [random_sections $stations $wide] : {}}] \
        links [concat $links [random_connections $trains]] \
        closures [lmap - [lrange {1 2 3} 1 [below 3]] {random_closure [one_of {*}$trains] $span}] \
        delays [sometimes 2 [list [dict replace $late delay [below 15]]]] \
        arguments [dict create headway [below 5] clearance [below 4] period $period]
}

# Replaces the six tables, with the rows in a random order.
proc timetables::store {case} {
    variable columns
    dict for {name names} $columns {
        set rows [lmap row [shuffled [dict get $case $name]] {
            set cells [lmap column $names {
                set value [cell $row $column NULL]
                expr {$column eq "kind" ? "'$value'" : $value}
            }]
            string cat ( [join $cells ,] )
        }]
        execsql "CREATE TABLE IF NOT EXISTS $name ([join $names ,]); DELETE FROM $name"
        if {[llength $rows]} {
            execsql "INSERT INTO $name VALUES [join $rows ,]"
        }
    }
}

# The arguments, as they follow WHERE.
proc timetables::conditions {case} {
    join [lmap {name value} [dict get $case arguments] {
        if {$value eq ""} continue
        string cat "$name = $value"
    }] " AND "
}
