# schedule_max by exhaustive search, straight from the definitions in docs/reference/schedule.md.
#
# A case is a dict. `rows` are as in conflicts.tcl. `paths` maps {train path} to a dict of weight,
# fixed, required, max_delay and delay_cost, with "" for an empty cell. The other keys are the
# arguments period, margin, closed, all_required, max_delay, delay_step and delay_cost, with "" for
# one that is left out. Times are small and whole; weights and costs add up exactly as reals.
#
# An option is {train path delay}. A hold is the set of its instants, in half steps, as a bit mask.
source [file dirname [info script]]/conflicts.tcl

namespace eval oracle::schedule {
    namespace export options meeting best rank blockers closest rows
    namespace ensemble create
    variable earliest -100
}

proc oracle::schedule::given {args} {
    lindex [lsearch -all -inline -not -exact $args ""] 0
}

# The merged holds of a path, as {start resource group last}, by start and then by resource.
proc oracle::schedule::holds_of {case train path} {
    set own [lmap row [dict get $case rows] {
        if {[lrange $row 1 2] ne [list $train $path]} continue
        set row
    }]
    set settings [list period [given [dict get $case period] 0] \
        margin [given [dict get $case margin] 0] closed [given [dict get $case closed] 0]]
    set holds {}
    foreach resource [lsort -unique -command oracle::conflicts::compare_ids \
                          [lmap row $own {lindex $row 0}]] {
        set there [lsearch -all -inline -exact -index 0 $own $resource]
        foreach hold [oracle::conflicts::holds_of $there $settings] {
            dict with hold {}
            lappend holds [list $real_start $resource $group [expr {$last + 2*($real_start-$start)}]]
        }
    }
    lsort -integer -index 0 $holds
}

proc oracle::schedule::instants {hold delay} {
    variable earliest
    lassign $hold start - - last
    expr {((2 << ($last - 2 * $start)) - 1) << 2 * ($start + $delay - $earliest)}
}

proc oracle::schedule::wound {instants period} {
    if {$period eq ""} {
        return $instants
    }
    for {set circle 0} {$instants} {set instants [expr {$instants >> 2 * $period}]} {
        set circle [expr {$circle | $instants & ((1 << 2 * $period) - 1)}]
    }
    return $circle
}

# The first resource on which a path meets an earlier or a later run of its own, or "".
proc oracle::schedule::own_run {holds period} {
    foreach a [expr {$period eq "" ? {} : $holds}] {
        foreach b [lsearch -all -inline -exact -index 1 $holds [lindex $a 1]] {
            lassign [list [instants $a 0] [instants $b 0]] x y
            for {set laps [expr {2 * $period}]} {($x | $y) >> $laps} {incr laps [expr {2 * $period}]} {
                if {$x >> $laps & $y || $y >> $laps & $x} {
                    return [lindex $a 1]
                }
            }
        }
    }
}

# Maps each option to a dict of what there is to know of it.
proc oracle::schedule::options {case} {
    set period [dict get $case period]
    set step [given [dict get $case delay_step] 1]
    set options {}
    dict for {name settings} [dict get $case paths] {
        dict with settings {}
        set holds [holds_of $case {*}$name]
        set own_run [own_run $holds $period]
        set fixed [given $fixed 0]
        set most [expr {$fixed ? 0 : [given $max_delay [dict get $case max_delay] 0]}]
        set cost [given $delay_cost [dict get $case delay_cost] 0]
        for {set delay 0} {$delay <= $most} {incr delay $step} {
            dict set options [list {*}$name $delay] [dict create \
                fixed $fixed own_run $own_run weight [given $weight 1] \
                required [expr {[given $required 0] || [given [dict get $case all_required] 0]}] \
                worth [expr {[given $weight 1] - $cost * $delay}] \
                lateness [expr {$cost ? 0 : $delay}] \
                holds [lmap hold $holds {
                    list {*}[lrange $hold 1 2] [wound [instants $hold $delay] $period]
                }]]
        }
    }
    return $options
}

# The first resource of option a on which it conflicts with option b of another train, or "".
proc oracle::schedule::meeting {options a b} {
    set together [expr {[lindex $a 2] == [lindex $b 2]}]
    set others [dict get $options $b holds]
    foreach hold [dict get $options $a holds] {
        lassign $hold resource group instants
        foreach other [lsearch -all -inline -exact -index 0 $others $resource] {
            if {$instants & [lindex $other 2] &&
                !($together && $group ne "" && $group eq [lindex $other 1])} {
                return $resource
            }
        }
    }
}

# What is in an option's way, as {train path resource}. `running` is in the order of the trains.
proc oracle::schedule::blockers {options option running} {
    set others [lsearch -all -inline -not -exact -index 0 $running [lindex $option 0]]
    set found [lmap other $others {
        set resource [meeting $options $option $other]
        if {$resource eq ""} continue
        list {*}[lrange $other 0 1] $resource
    }]
    if {[dict get $options $option own_run] ne ""} {
        lappend found [list {*}[lrange $option 0 1] [dict get $options $option own_run]]
    }
    lsort -index 0 -command oracle::conflicts::compare_ids $found
}

# How close an option comes: {blockers -worth delay}, and the lower the closer.
proc oracle::schedule::distance {options option running} {
    list [llength [blockers $options $option $running]] \
        [expr {-[dict get $options $option worth]}] [lindex $option 2]
}

proc oracle::schedule::precedes {a b} {
    foreach x $a y $b {
        if {$x != $y} {
            return [expr {$x < $y}]
        }
    }
    return 0
}

# Whether no option of its train that is as good as not running comes closer.
proc oracle::schedule::closest {options option running} {
    set own [distance $options $option $running]
    foreach other [lsearch -all -inline -exact -index 0 [dict keys $options] [lindex $option 0]] {
        if {![precedes [rank $options [list $other]] [rank $options {}]] &&
            [precedes [distance $options $other $running] $own]} {
            return 0
        }
    }
    return 1
}

# {required-trains worth -lateness} of some options, and the higher the better.
proc oracle::schedule::rank {options running} {
    lassign {0 0.0 0} count total earliness
    foreach option $running {
        set known [dict get $options $option]
        incr count [dict get $known required]
        incr earliness -[dict get $known lateness]
        set total [expr {$total + [dict get $known worth]}]
    }
    list $count $total $earliness
}

# Tries every way to go on from `running`. Each of `choices` has the options of one train, as
# {option bit rivals}.
proc oracle::schedule::search {options choices running blocked} {
    if {![llength $choices]} {
        return [rank $options $running]
    }
    set rest [lassign $choices own]
    set best [search $options $rest $running $blocked]
    foreach choice $own {
        lassign $choice option bit rivals
        if {$blocked & $bit} continue
        set found [search $options $rest [list {*}$running $option] [expr {$blocked | $rivals}]]
        if {[precedes $best $found]} {
            set best $found
        }
    }
    return $best
}

# Returns {status rank}.
proc oracle::schedule::best {options} {
    lassign {} fixed required by_train seen
    dict for {option known} $options {
        if {[dict get $known fixed]} {lappend fixed $option}
        if {[dict get $known required]} {dict set required [lindex $option 0] 1}
    }
    foreach option [dict keys $options] {
        set train [lindex $option 0]
        if {[lsearch -exact -index 0 $fixed $train] >= 0 ||
            [llength [blockers $options $option $fixed]]} continue
        set rivals 0
        dict for {other bit} $seen {
            if {[lindex $other 0] ne $train && [meeting $options $option $other] ne ""} {
                incr rivals $bit
            }
        }
        dict set seen $option [expr {1 << [dict size $seen]}]
        dict lappend by_train $train [list $option [dict get $seen $option] $rivals]
    }
    # An option knows its rivals among the earlier trains, so the search starts with the last.
    set rank [search $options [lreverse [dict values $by_train]] $fixed 0]
    list [expr {[lindex $rank 0] < [dict size $required] ? "infeasible" : "optimal"}] $rank
}

# The rows of some options, moved, as {resource train path start end delay group}, in no order.
proc oracle::schedule::rows {case running} {
    set moved {}
    foreach option $running {
        foreach row [dict get $case rows] {
            lassign $row resource train path group start end
            if {[list $train $path] ne [lrange $option 0 1]} continue
            while {$end < $start} {
                incr end [dict get $case period]
            }
            set delay [lindex $option 2]
            lappend moved [list $resource $train $path [incr start $delay] [incr end $delay] $delay $group]
        }
    }
    return $moved
}
