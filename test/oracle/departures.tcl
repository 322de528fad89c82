# Conflicts between departures, from their definition. Nothing here sorts by time or knows a
# triangle.
#
# A departure is {track train path type time}, with numbers for ids. Every track has the same
# matrix, a list of rows. A period of 0 is none.
namespace eval departures {}

# The gaps at which runs of b follow a too soon. Of two at one time, the first by id leads.
proc departures::gaps {matrix period a b} {
    lassign $a track_a train_a path_a type_a time_a
    lassign $b track_b train_b path_b type_b time_b
    set headway [lindex $matrix $type_a $type_b]
    set gap [expr {$period ? ($time_b - $time_a) % $period : $time_b - $time_a}]
    set gaps {}
    while {$track_a == $track_b && $gap >= 0 && $gap < $headway} {
        if {$gap || [lindex [lsort -dictionary [list $a $b]] 0] eq $a} {
            lappend gaps $gap
        }
        set gap [expr {$period ? $gap + $period : -1}]
    }
    return $gaps
}

proc departures::conflicts {matrix period a b} {
    lassign $a - train_a path_a - time_a
    lassign $b - train_b path_b - time_b
    lmap gap [gaps $matrix $period $a $b] {
        set is_same_run [expr {$gap == $time_b - $time_a}]
        if {$train_a == $train_b && ($path_a != $path_b || $is_same_run)} continue
        set gap
    }
}

proc departures::shown_time {period departure} {
    expr {$period ? [lindex $departure 4] % $period : [lindex $departure 4]}
}

proc departures::pairs {matrix period rows} {
    set pairs {}
    foreach a $rows {
        foreach b $rows {
            set headway [lindex $matrix [lindex $a 3] [lindex $b 3]]
            foreach gap [conflicts $matrix $period $a $b] {
                lappend pairs [list {*}[lrange $a 0 2] {*}[lrange $b 1 2] [shown_time $period $a] \
                    [shown_time $period $b] $headway [expr {$headway - $gap}] \
                    [lindex $a 3] [lindex $b 3]]
            }
        }
    }
    lsort $pairs
}

proc departures::too_close {matrix period a b} {
    expr {[gaps $matrix $period $a $b] ne "" || [gaps $matrix $period $b $a] ne ""}
}

proc departures::has_conflict {matrix period members} {
    foreach a $members {
        foreach b $members {
            if {[conflicts $matrix $period $a $b] ne ""} {
                return 1
            }
        }
    }
    return 0
}

# Each clique is a sorted list of departures, with the times as they are shown.
proc departures::cliques {matrix period rows} {
    set graph {}
    set bit 1
    foreach a $rows {
        set neighbours 0
        set other 1
        foreach b $rows {
            if {$other != $bit && [too_close $matrix $period $a $b]} {
                incr neighbours $other
            }
            incr other $other
        }
        dict set graph $bit [list $a $neighbours]
        incr bit $bit
    }
    lsort [lmap clique [headways::extend $graph {} [expr {$bit - 1}] 0] {
        if {![has_conflict $matrix $period $clique]} continue
        lsort [lmap member $clique {lreplace $member 4 4 [shown_time $period $member]}]
    }]
}

# A dict with a key {train path train path} for each two paths that conflict, in both orders.
proc departures::rivals {matrix period rows} {
    set rivals {}
    foreach pair [pairs $matrix $period $rows] {
        lassign $pair - train_a path_a train_b path_b
        dict set rivals [list $train_a $path_a $train_b $path_b] 1
        dict set rivals [list $train_b $path_b $train_a $path_a] 1
    }
    return $rivals
}

# The paths among `running` that are in the way of a path, itself included.
proc departures::in_the_way {rivals path running} {
    lmap other [lsort -unique -dictionary [list {*}$running $path]] {
        if {![dict exists $rivals [concat $path $other]]} continue
        set other
    }
}

# Tries every choice. `paths` is a dict from {train path} to {weight fixed required}. Returns the
# most required trains that can run, and then the most weight.
proc departures::best {rivals paths} {
    set choices {{{} 0 0}}
    foreach wanted {1 0} {
        dict for {path facts} $paths {
            lassign $facts weight fixed required
            if {$fixed != $wanted} continue
            set longer [lmap choice $choices {
                lassign $choice running count total
                if {!$fixed && ([lsearch -index 0 $running [lindex $path 0]] >= 0 ||
                                [in_the_way $rivals $path $running] ne "")} continue
                list [list {*}$running $path] [incr count $required] [incr total $weight]
            }]
            set choices [expr {$fixed ? $longer : [concat $choices $longer]}]
        }
    }
    lrange [lindex [lsort -integer -index 1 [lsort -integer -index 2 $choices]] end] 1 2
}
