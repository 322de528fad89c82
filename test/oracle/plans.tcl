# The planning functions by brute force, straight from the definitions in docs/planning.md.
# Rows and options are those of conflicts.tcl, which must be sourced too.
namespace eval oracle::plans {
    namespace export slots
    namespace ensemble create
}

# The merged holds of all resources, as dicts. `start` and `end` are as given, not modulo a period.
proc oracle::plans::holds_of {rows options} {
    set holds {}
    foreach resource [lsort -unique [lmap row $rows {lindex $row 0}]] {
        set on_it [lsearch -all -inline -exact -index 0 $rows $resource]
        foreach hold [::oracle::conflicts::holds_of $on_it $options] {
            dict with hold {}
            lappend holds [dict create resource $resource train $train path $path group $group \
                start $real_start end [expr {$real_start + $end - $start}]]
        }
    }
    return $holds
}

proc oracle::plans::field {name holds} {
    lmap hold $holds {dict get $hold $name}
}

# Whether two holds have an instant in common if the second is moved; it may be by half a step.
proc oracle::plans::overlap {a b moved closed} {
    lassign [list [dict get $a start] [dict get $a end]] s e
    set t [expr {[dict get $b start] + $moved}]
    set f [expr {[dict get $b end] + $moved}]
    expr {$s == $t || ($closed ? $s <= $f && $t <= $e : ($s < $t ? $t < $e : $s < $f))}
}

# The whole periods by which b, itself moved, can come near a; just 0 on a line.
proc oracle::plans::laps {a b moved period} {
    if {!$period} {
        return 0
    }
    set laps {}
    set lap [expr {int(floor(double([dict get $a start] - [dict get $b end] - $moved) / $period))}]
    for {} {[dict get $b start] + $moved + $lap * $period <= [dict get $a end]} {incr lap} {
        lappend laps $lap
    }
    return $laps
}

proc oracle::plans::share {a b} {
    expr {[dict get $a group] ne "" && [dict get $a group] eq [dict get $b group]}
}

# Whether any run of b, moved, conflicts with a. Both are holds of trains with one path.
proc oracle::plans::conflict {a b moved options} {
    dict with options {}
    set is_own [expr {[dict get $a train] eq [dict get $b train]}]
    if {[dict get $a resource] ne [dict get $b resource] || (!$is_own && [share $a $b])} {
        return 0
    }
    foreach lap [laps $a $b $moved $period] {
        if {(!$is_own || $lap) && [overlap $a $b [expr {$moved + $lap * $period}] $closed]} {
            return 1
        }
    }
    return 0
}

# The {train path resource} of each hold that is in the way of a path that starts at this time.
proc oracle::plans::blockers {path time source options} {
    set moved [expr {$time - [tcl::mathfunc::min {*}[field start $path]]}]
    set found {}
    foreach a $source {
        foreach b $path {
            if {[dict get $a train] ne [dict get $b train] && [conflict $a $b $moved $options]} {
                lappend found [lmap name {train path resource} {dict get $a $name}]
            }
        }
    }
    return $found
}

# The slots of the one path in `request` from one time to another, found by trying every half step.
# Each is {first last first_is_free last_is_free before after}; the last two list all the blockers.
proc oracle::plans::slots {request rows options from to} {
    set path [holds_of $request $options]
    set source [holds_of $rows $options]
    foreach a $path {
        foreach b $path {
            if {[conflict $a $b 0 $options]} return
        }
    }
    for {set half [expr {2 * $from - 1}]} {$half <= 2 * $to + 1} {incr half} {
        set blocked($half) [blockers $path [expr {$half / 2.0}] $source $options]
    }
    set slots {}
    for {set first [expr {2 * $from}]} {$first <= 2 * $to} {set first [expr {$last + 1}]} {
        set last $first
        if {[llength $blocked($first)]} continue
        while {$last < 2 * $to && ![llength $blocked([expr {$last + 1}])]} {
            incr last
        }
        lappend slots [list [expr {$first / 2}] [expr {($last + 1) / 2}] \
            [expr {1 - $first % 2}] [expr {1 - $last % 2}] \
            $blocked([expr {$first - 1}]) $blocked([expr {$last + 1}])]
    }
    return $slots
}
