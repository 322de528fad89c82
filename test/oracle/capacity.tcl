# The planning functions by brute force, from the definitions in docs/reference/planning.md.
# Rows and options are those of conflicts.tcl, which must be sourced too.
namespace eval oracle::capacity {
    namespace export slots compress tracks
    namespace ensemble create
}

# The merged holds of all resources, as dicts. `start` and `end` are as given, not modulo a period.
proc oracle::capacity::holds_of {rows options} {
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

proc oracle::capacity::field {name holds} {
    lmap hold $holds {dict get $hold $name}
}

# Whether two holds have an instant in common if the second is moved; it may be by half a step.
proc oracle::capacity::overlap {a b moved closed} {
    lassign [list [dict get $a start] [dict get $a end]] s e
    set t [expr {[dict get $b start] + $moved}]
    set f [expr {[dict get $b end] + $moved}]
    expr {$s == $t || ($closed ? $s <= $f && $t <= $e : ($s < $t ? $t < $e : $s < $f))}
}

# The whole periods by which b, itself moved, can come near a; just 0 on a line.
proc oracle::capacity::laps {a b moved period} {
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

proc oracle::capacity::share {a b} {
    expr {[dict get $a group] ne "" && [dict get $a group] eq [dict get $b group]}
}

# Whether any run of b, moved, conflicts with a. Both are holds of trains with one path.
proc oracle::capacity::conflict {a b moved options} {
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
proc oracle::capacity::blockers {path time source options} {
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
proc oracle::capacity::slots {request rows options from to} {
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

# Whether the run of b that is `lap` periods later stays on a's track, and moves with it.
proc oracle::capacity::joined {a b lap period} {
    set is_own [expr {[dict get $a train] eq [dict get $b train]}]
    expr {($is_own ? $lap == 0 : [share $a $b]) && [overlap $a $b [expr {$lap * $period}] 1]}
}

# Moves each train by whole periods into the window, and drops those that do not start in it.
# Returns the holds, and a dict of each train's {start end moved}.
proc oracle::capacity::trains_in_window {holds period from to} {
    lassign {} kept trains
    foreach train [lsort -unique [field train $holds]] {
        set own [lmap hold $holds {expr {[dict get $hold train] eq $train ? $hold : [continue]}}]
        set start [tcl::mathfunc::min {*}[field start $own]]
        set moved [expr {$period ? $from + ($start - $from) % $period - $start : 0}]
        if {$start + $moved < $from || $start + $moved >= $to} continue
        set end [tcl::mathfunc::max {*}[field end $own]]
        dict set trains $train [list [expr {$start + $moved}] [expr {$end + $moved}] $moved]
        foreach hold $own {
            dict set hold given [dict get $hold start]
            dict incr hold start $moved
            dict incr hold end $moved
            lappend kept $hold
        }
    }
    list $kept $trains
}

# Whether a comes before the run of b that starts at `start`. Ties go as in conflict_pairs.
proc oracle::capacity::precedes {a b start} {
    set keys [lmap hold [list $a $b] time [list [dict get $a start] $start] {
        dict with hold {}
        format {%05d %s %05d %05d %s} [expr {$time + 5000}] $train [expr {$end - $start}] \
            [expr {$given + 5000}] [expr {$group eq "" ? "~" : $group}]
    }]
    expr {[string compare {*}$keys] < 0}
}

# A rule {a b least lap} for every two holds: shift(b) + lap x period - shift(a) >= least.
proc oracle::capacity::rules_of {holds period} {
    set rules {}
    foreach a $holds {
        foreach b $holds {
            if {[dict get $a resource] ne [dict get $b resource]} continue
            set trains [field train [list $a $b]]
            set reach [expr {$period ? 120 / $period : 0}]
            for {set lap -$reach} {$lap <= $reach} {incr lap} {
                set start [expr {[dict get $b start] + $lap * $period}]
                if {abs($start - [dict get $a start]) > 3 * $period && $period} continue
                if {[joined $a $b $lap $period]} {
                    lappend rules [list {*}$trains [expr {$lap * $period}] $lap]
                } elseif {[precedes $a $b $start]} {
                    lappend rules [list {*}$trains [expr {[dict get $a end] - [dict get $b start]}] $lap]
                }
            }
        }
    }
    return $rules
}

# Raises shifts from their floors until no rule is broken in any of the periods; "" if that never
# ends.
proc oracle::capacity::least_shifts {floors rules periods} {
    array set shift $floors
    for {set round 0} {$round <= [array size shift]} {incr round} {
        set broken 0
        foreach period $periods {
            foreach rule $rules {
                lassign $rule a b least lap
                if {$shift($b) < $shift($a) + $least - $lap * $period} {
                    set shift($b) [expr {$shift($a) + $least - $lap * $period}]
                    set broken 1
                }
            }
        }
        if {!$broken} {
            return [array get shift]
        }
    }
}

proc oracle::capacity::latest_end {trains shifts} {
    tcl::mathfunc::max {*}[lmap {train times} $trains {
        expr {[lindex $times 1] + [dict get $shifts $train]}
    }]
}

# Tries every period up to the trains' total length, which is enough if any is.
proc oracle::capacity::shortest_period {trains floors rules period} {
    set total $period
    dict for {- times} $trains {
        incr total [expr {[lindex $times 1] - [lindex $times 0]}]
    }
    for {set shortest 0} {$shortest <= $total} {incr shortest} {
        if {[least_shifts $floors $rules $shortest] ne ""} {
            return $shortest
        }
    }
}

# A dict of `occupied`, `shifts` by train and, on a line, the `critical` trains: those that cannot
# wait one step without making the whole longer. "" if no shifts keep the order.
proc oracle::capacity::compress {rows options from to} {
    set period [dict get $options period]
    lassign [trains_in_window [holds_of $rows $options] $period $from $to] holds trains
    if {$trains eq ""} {
        return {shifts {}}
    }
    set rules [rules_of $holds $period]
    set first [tcl::mathfunc::min {*}[field start $holds]]
    set floors [dict map {train times} $trains {expr {$first - [lindex $times 0]}}]
    if {$period} {
        if {[set occupied [shortest_period $trains $floors $rules $period]] eq ""} return
        foreach periods [list [list $occupied $period] $period $occupied] {
            if {[set shifts [least_shifts $floors $rules $periods]] ne ""} break
        }
        return [dict create occupied $occupied shifts [dict map {train shift} $shifts {
            expr {$shift + [lindex [dict get $trains $train] 2]}
        }]]
    }
    if {[set shifts [least_shifts $floors $rules 0]] eq ""} return
    set end [latest_end $trains $shifts]
    dict create occupied [expr {$end - $first}] shifts $shifts critical [lmap train [dict keys $trains] {
        set later [dict replace $shifts $train [expr {[dict get $shifts $train] + 1}]]
        expr {[latest_end $trains [least_shifts $later $rules 0]] > $end ? $train : [continue]}
    }]
}

# The sets of holds, as indices, that must be on one track.
proc oracle::capacity::stays_of {holds options} {
    set period [dict get $options period]
    set companies {}
    for {set i 0} {$i < [llength $holds]} {incr i} {
        set own $i
        set companies [lmap company $companies {
            set is_joined 0
            foreach j $company {
                lassign [list [lindex $holds $i] [lindex $holds $j]] a b
                foreach lap [laps $a $b 0 $period] {
                    set is_joined [expr {$is_joined || [joined $a $b $lap $period]}]
                }
            }
            if {!$is_joined} {set company} else {lappend own {*}$company; continue}
        }]
        lappend companies $own
    }
    concat {*}[lmap company $companies {
        expr {[clash $holds $company $company $options] ? $company : [list $company]}
    }]
}

# Whether a hold of one set conflicts with another hold of the other.
proc oracle::capacity::clash {holds these those options} {
    foreach i $these {
        foreach j $those {
            if {$i != $j && [conflict [lindex $holds $i] [lindex $holds $j] 0 $options]} {
                return 1
            }
        }
    }
    return 0
}

# The fewest tracks among which a hold can go round without meeting itself.
proc oracle::capacity::turns {hold options} {
    dict with options {}
    for {set turns 1} {$period && [overlap $hold $hold [expr {$turns * $period}] $closed]} {} {
        incr turns
    }
    return $turns
}

# Tries every colouring. `rivals` has for each vertex those before it that need another colour.
proc oracle::capacity::can_colour {rivals count {colours {}}} {
    if {[llength $colours] == [llength $rivals]} {
        return 1
    }
    set taken [lmap j [lindex $rivals [llength $colours]] {lindex $colours $j}]
    for {set colour 0} {$colour < $count && $colour <= [llength $colours]} {incr colour} {
        if {$colour ni $taken && [can_colour $rivals $count [list {*}$colours $colour]]} {
            return 1
        }
    }
    return 0
}

# For rows of one resource, a dict of `needed`, the `holds` in the order of the result, the `stays`,
# and the `turns` of each stay.
proc oracle::capacity::tracks {rows options} {
    set holds [holds_of $rows $options]
    set stays [stays_of $holds $options]
    lassign {0} in_turn turns plain rivals
    foreach stay $stays {
        lappend turns [tcl::mathfunc::max {*}[lmap i $stay {turns [lindex $holds $i] $options}]]
        if {[lindex $turns end] > 1} {
            incr in_turn [lindex $turns end]
            continue
        }
        lappend rivals [lsearch -all [lmap other $plain {clash $holds $stay $other $options}] 1]
        lappend plain $stay
    }
    for {set count 0} {![can_colour $rivals $count]} {incr count} {}
    dict create needed [expr {$count + $in_turn}] holds $holds stays $stays turns $turns
}
