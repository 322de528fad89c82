# The conflict functions by brute force, from the definitions in docs/reference/conflicts.md.
#
# A row is {resource train path share_group start end}, with whole times and "" for an empty cell.
# The options are a dict of margin, closed, period (0 for a line) and all_cliques.
#
# Time is counted in half steps, so that a hold is a finite set of instants and the gap between
# two closed holds has an instant of its own.
namespace eval oracle::conflicts {
    namespace export solve
    namespace ensemble create
}

# Returns a dict: `pairs`, as the rows of conflict_pairs; and `cliques`, each as
# {resource start end members}, with the members as {train path start end}. Cliques without times
# follow the others of their resource, in no particular order.
proc oracle::conflicts::solve {rows options} {
    set result {pairs {} cliques {}}
    foreach resource [lsort -unique -command compare_ids [lmap row $rows {lindex $row 0}]] {
        set holds [holds_of [lsearch -all -inline -exact -index 0 $rows $resource] $options]
        set overlaps [conflicting_overlaps $holds $options]
        foreach overlap $overlaps {
            dict lappend result pairs [list $resource {*}[pair_row $holds {*}$overlap]]
        }
        foreach clique [cliques_of $holds $overlaps $options] {
            dict lappend result cliques [list $resource {*}$clique]
        }
    }
    return $result
}

# Integers first, then by bytes; an empty cell last.
proc oracle::conflicts::compare_ids {a b} {
    set ranks [lmap id [list $a $b] {expr {$id eq "" ? 2 : ![regexp {^(0|-?[1-9]\d*)$} $id]}}]
    if {$ranks eq {0 0}} {
        return [expr {$a - $b}]
    }
    set order [expr {[lindex $ranks 0] - [lindex $ranks 1]}]
    expr {$order ? $order : [string compare $a $b]}
}

proc oracle::conflicts::compare_holds {a b} {
    foreach field {start train path end real_start group} {
        set order [compare_ids [dict get $a $field] [dict get $b $field]]
        if {$order} {
            return $order
        }
    }
    return 0
}

# Joins two of the {start end} ranges that overlap or touch, until no two do.
proc oracle::conflicts::merged {ranges} {
    for {set i 0} {$i < [llength $ranges]} {incr i} {
        for {set j 0} {$j < $i} {incr j} {
            lassign [concat [lindex $ranges $i] [lindex $ranges $j]] s e t f
            if {$s <= $f && $t <= $e} {
                lset ranges $j [list [expr {min($s, $t)}] [expr {max($e, $f)}]]
                return [merged [lreplace $ranges $i $i]]
            }
        }
    }
    return $ranges
}

# The holds of one resource, sorted. `last` is a hold's last instant, in half steps.
proc oracle::conflicts::holds_of {rows options} {
    dict with options {}
    set ranges_of {}
    foreach row $rows {
        lassign $row - train path group start end
        while {$end < $start} {
            incr end $period
        }
        dict lappend ranges_of [list $train $path $group] [list $start [incr end $margin]]
    }
    set holds {}
    dict for {owner ranges} $ranges_of {
        lassign $owner train path group
        foreach range [merged $ranges] {
            lassign $range real_start real_end
            set start [expr {$period ? $real_start % $period : $real_start}]
            set end [expr {$start + $real_end - $real_start}]
            lappend holds [dict create train $train path $path group $group start $start end $end \
                real_start $real_start last [expr {2 * $end - (!$closed && $end > $start)}]]
        }
    }
    lsort -command compare_holds $holds
}

# Whether b conflicts with the run of a that began `earlier` before a's own start.
proc oracle::conflicts::is_conflict {a b earlier} {
    if {[dict get $a train] ne [dict get $b train]} {
        return [expr {[dict get $a group] eq "" || [dict get $a group] ne [dict get $b group]}]
    }
    set a_moved [expr {[dict get $a start] - $earlier - [dict get $a real_start]}]
    set b_moved [expr {[dict get $b start] - [dict get $b real_start]}]
    expr {[dict get $a path] eq [dict get $b path] && $a_moved != $b_moved}
}

# Each {i j earlier} for which a run of hold i is there when hold j starts, and conflicts with it.
proc oracle::conflicts::conflicting_overlaps {holds options} {
    set period [dict get $options period]
    set overlaps {}
    set j 0
    foreach b $holds {
        set now [expr {2 * [dict get $b start]}]
        lassign {0} i of_earlier_periods of_this_period
        foreach a $holds {
            if {$i < $j && [dict get $a last] >= $now && [is_conflict $a $b 0]} {
                lappend of_this_period [list $i $j 0]
            }
            for {set earlier $period} {$period && [dict get $a last] - 2 * $earlier >= $now} {
                incr earlier $period
            } {
                if {[is_conflict $a $b $earlier]} {
                    lappend of_earlier_periods [list $i $j $earlier]
                }
            }
            incr i
        }
        lappend overlaps {*}$of_earlier_periods {*}$of_this_period
        incr j
    }
    return $overlaps
}

proc oracle::conflicts::describe {hold} {
    lmap field {train path start end} {
        if {[dict get $hold $field] eq ""} {string cat NULL} else {dict get $hold $field}
    }
}

proc oracle::conflicts::pair_row {holds i j earlier} {
    lassign [describe [lindex $holds $i]] train_a path_a start_a end_a
    lassign [describe [lindex $holds $j]] train_b path_b start_b end_b
    set end [expr {min($end_a - $earlier, $end_b)}]
    list $train_a $path_a $train_b $path_b $start_b $end [expr {$end - $start_b}] \
        [expr {$end_a - $earlier - $start_b}] $start_a $end_a $start_b $end_b
}

# For each instant that is held, the set of the holds that have it, as a bit mask.
proc oracle::conflicts::holders_by_instant {holds period} {
    set holders {}
    set bit 1
    foreach hold $holds {
        for {set t [expr {2 * [dict get $hold start]}]} {$t <= [dict get $hold last]} {incr t} {
            set instant [expr {$period ? $t % (2 * $period) : $t}]
            set before [expr {[dict exists $holders $instant] ? [dict get $holders $instant] : 0}]
            dict set holders $instant [expr {$before | $bit}]
        }
        set bit [expr {$bit << 1}]
    }
    return $holders
}

proc oracle::conflicts::maximal {sets} {
    lmap set $sets {
        set is_inside 0
        foreach other $sets {
            set is_inside [expr {$is_inside || ($other != $set && ($other & $set) == $set)}]
        }
        if {$is_inside} continue
        set set
    }
}

# Makes every clique of the graph in which holds with a common instant are neighbours, and keeps
# those to which no hold can be added.
proc oracle::conflicts::maximal_cliques {count meetings} {
    set cliques [list 0 -1]
    for {set bit 1} {$bit < 1 << $count} {set bit [expr {$bit << 1}]} {
        set near 0
        foreach meeting $meetings {
            set near [expr {$meeting & $bit ? $near | $meeting : $near}]
        }
        foreach {clique near_all} $cliques {
            if {$near_all & $bit} {
                lappend cliques [expr {$clique | $bit}] [expr {$near_all & $near}]
            }
        }
    }
    lmap {clique near_all} $cliques {
        if {$clique != $near_all} continue
        set clique
    }
}

# The first stretch of time in which exactly these holds are there.
proc oracle::conflicts::times_of {set members holders period} {
    set instants [lsort -integer [dict keys [dict filter $holders value $set]]]
    if {$period && [llength $instants] == 2 * $period} {
        set start [lindex $members end 2]
        return [list $start [expr {$start + $period}]]
    }
    set lap [expr {2 * $period}]
    foreach first $instants {
        if {$period && ($first - 1) % $lap in $instants} continue
        for {set last $first} {($period ? ($last + 1) % $lap : $last + 1) in $instants} {} {
            incr last
        }
        return [list [expr {$first / 2}] [expr {($last + 1) / 2}]]
    }
    return {NULL NULL}
}

proc oracle::conflicts::has_conflict {set overlaps} {
    foreach overlap $overlaps {
        if {$set >> [lindex $overlap 0] & $set >> [lindex $overlap 1] & 1} {
            return 1
        }
    }
    return 0
}

proc oracle::conflicts::cliques_of {holds overlaps options} {
    dict with options {}
    set holders [holders_by_instant $holds $period]
    set sets [maximal [lsort -unique [dict values $holders]]]
    if {$all_cliques} {
        set sets [maximal_cliques [llength $holds] $sets]
    }
    lassign {} timed untimed
    foreach set $sets {
        if {![has_conflict $set $overlaps]} continue
        set i -1
        set members [lmap hold $holds {
            if {!($set >> [incr i] & 1)} continue
            describe $hold
        }]
        lassign [times_of $set $members $holders $period] start end
        lappend [expr {$start eq "NULL" ? "untimed" : "timed"}] [list $start $end $members]
    }
    concat [lsort -integer -index 0 $timed] $untimed
}
