# Generated lines with more trains than fit, for the tests and benchmarks of the solver.
source [file dirname [info script]]/random.tcl

# SQL that makes a table `allocations`. Trains of three speeds run both ways over some of the
# sections, and most stop at each station.
#
#     -gap         mean seconds from one train to the next
#     -sections    how many the line has, of two blocks each
#     -single      every so-manieth section has one track, which is held as a whole
#     -platforms   each is a path of the trains that stop
#     -weights     that a train may have
proc saturated_line {seed count args} {
    set options [dict merge {-gap 240 -sections 8 -single 4 -platforms 1 -weights 2000} $args]
    dict with options {}
    expr {srand($seed)}
    set lengths [lmap - [lrepeat ${-sections} {}] {between 40 89}]
    set rows {}
    for {set train 0} {$train < $count} {incr train} {
        set start [expr {$train * ${-gap} + [below [expr {3 * ${-gap}}]]}]
        set way [below 2]
        set pace [one_of 1.0 1.3 1.8]
        set first [expr {[below 2] * [below [expr {${-sections} / 2}]]}]
        set weight [one_of {*}${-weights}]
        for {set path 0} {$path < ($pace > 1 ? ${-platforms} : 1)} {incr path} {
            foreach hold [line_holds $lengths ${-single} $first $way $pace $path $start] {
                lassign $hold resource from to
                lappend rows "('$resource', $train, $path, $from, $to, $weight)"
            }
        }
    }
    return "CREATE TABLE allocations (resource, train, path, start_time, end_time, weight);
            INSERT INTO allocations VALUES [join $rows ,];"
}

# A block is held from 30 s before the train enters it until 15 s after it has left.
proc hold_for {resource time_variable seconds} {
    upvar 1 $time_variable time
    list $resource [expr {$time - 30}] [expr {[incr time $seconds] + 15}]
}

proc line_holds {lengths single first way pace platform time} {
    set holds {}
    for {set i $first} {$i < [llength $lengths]} {incr i} {
        set section [expr {$way ? [llength $lengths] - 1 - $i : $i}]
        set run [expr {int([lindex $lengths $section] * $pace)}]
        if {$section % $single == $single - 1} {
            lappend holds [hold_for S$section time [expr {2 * $run}]]
        } else {
            foreach block {a b} {
                lappend holds [hold_for S$section$block$way time $run]
            }
        }
        set dwell [expr {$pace > 1 ? 40 + 20 * $platform : 0}]
        lappend holds [hold_for P$section/$way/$platform time $dwell]
    }
    return $holds
}
