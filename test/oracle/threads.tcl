# Definition 2.2 of Gainanov, Mladenovic and Rasskazova on all pairs of rows, in exact fractions.
# A row is {train path from_station to_station dep arr length track from_pos to_pos distance}, of
# integers; the last four may be NULL. A fraction is {numerator denominator}, the latter above 0.
source [file dirname [info script]]/../support/random.tcl
namespace eval threads {
    variable columns {
        train path from_station to_station dep_time arr_time length track from_pos to_pos distance
    }
}

proc threads::given {value default} {
    expr {$value eq "NULL" ? $default : $value}
}

proc threads::compare {a b} {
    set difference [expr {[lindex $a 0] * [lindex $b 1] - [lindex $b 0] * [lindex $a 1]}]
    expr {($difference > 0) - ($difference < 0)}
}

proc threads::minus {a b} {
    lassign [concat $a $b] p q r s
    list [expr {$p * $s - $r * $q}] [expr {$q * $s}]
}

# The lowest and the highest position of a row at a whole time, counted from `station`.
proc threads::positions {row time station} {
    lassign $row - - from_station - dep arr length - from to
    set from [given $from 0]
    set to [given $to $length]
    if {$from_station != $station} {
        lassign [list [expr {$length - $from}] [expr {$length - $to}]] from to
    }
    if {$dep == $arr} {
        return [list [list [expr {min($from, $to)}] 1] [list [expr {max($from, $to)}] 1]]
    }
    lrepeat 2 [list [expr {$from * ($arr - $time) + $to * ($time - $dep)}] [expr {$arr - $dep}]]
}

# How far a is beyond b: below 0 if it is short of it, and 0 if they touch.
proc threads::lead {a b time} {
    lassign [positions $a $time [lindex $a 2]] a_low a_high
    lassign [positions $b $time [lindex $a 2]] b_low b_high
    if {[compare $a_low $b_high] > 0} {
        return [minus $a_low $b_high]
    }
    expr {[compare $a_high $b_low] < 0 ? [minus $a_high $b_low] : {0 1}}
}

# {gap time} of the first closest approach, or nothing if the rows never run at once.
proc threads::closest {a b} {
    set first [expr {max([lindex $a 4], [lindex $b 4])}]
    set last [expr {min([lindex $a 5], [lindex $b 5])}]
    if {$first > $last} {
        return
    }
    lassign [concat [lead $a $b $first] [lead $a $b $last]] p q r s
    if {$p * $r < 0} {
        set before [expr {abs($p * $s)}]
        set after [expr {abs($r * $q)}]
        return [list {0 1} [list [expr {$first * $after + $last * $before}] [expr {$before + $after}]]]
    }
    set at_first [list [expr {abs($p)}] $q]
    set at_last [list [expr {abs($r)}] $s]
    expr {[compare $at_first $at_last] <= 0 ? [list $at_first "$first 1"] : [list $at_last "$last 1"]}
}

proc threads::track_of {row} {
    list {*}[lsort -integer [lrange $row 2 3]] [lindex $row 7]
}

proc threads::later {row ticks} {
    lreplace $row 4 5 [expr {[lindex $row 4] + $ticks}] [expr {[lindex $row 5] + $ticks}]
}

# Moves an arrival that is before its departure into a later period.
proc threads::unwrap {row period} {
    if {$period eq "NULL"} {
        return $row
    }
    while {[lindex $row 5] < [lindex $row 4]} {
        lset row 5 [expr {[lindex $row 5] + $period}]
    }
    return $row
}

# Whether b begins when and where a ends.
proc threads::continues {a b} {
    set end [given [lindex $a 9] [lindex $a 6]]
    set start [given [lindex $b 8] 0]
    expr {[lindex $a 5] == [lindex $b 4] &&
          $end == ([lindex $a 2] == [lindex $b 2] ? $start : [lindex $b 6] - $start)}
}

# Each {gap time} at which two unwrapped rows of one track are too near.
proc threads::encounters {a b distance period} {
    set same_path [expr {[lrange $a 0 1] eq [lrange $b 0 1]}]
    if {[lindex $a 0] == [lindex $b 0] && !$same_path} {
        return
    }
    set limit [expr {max([given [lindex $a 10] $distance], [given [lindex $b 10] $distance])}]
    set first [set last 0]
    if {$period ne "NULL"} {
        set first [expr {([lindex $b 4] - [lindex $a 5]) / $period}]
        set last [expr {([lindex $b 5] - [lindex $a 4]) / $period}]
    }
    set found {}
    for {set turn $first} {$turn <= $last} {incr turn} {
        set moved [later $a [expr {$turn * [given $period 0]}]]
        if {$same_path && (!$turn || [continues $moved $b] || [continues $b $moved])} continue
        lassign [closest $moved $b] gap time
        if {$gap ne "" && [compare $gap "$limit 1"] <= 0} {
            if {$period ne "NULL"} {
                lset time 0 [expr {[lindex $time 0] % ($period * [lindex $time 1])}]
            }
            lappend found [list $gap $time]
        }
    }
    return $found
}

proc threads::compare_integers {a b} {
    foreach x $a y $b {
        if {$x != $y} {
            return [expr {$x eq "NULL" || ($y ne "NULL" && $x < $y) ? -1 : 1}]
        }
    }
    return 0
}

# Of two results for one pair of paths, whether the first is the one to report.
proc threads::is_closer {new old} {
    set order [compare [lindex $new 9] [lindex $old 9]]
    set order [expr {$order ? $order : [compare [lindex $new 8] [lindex $old 8]]}]
    expr {$order ? $order < 0 : [lindex $new 4] < [lindex $old 4]}
}

# By track, a dict from each path to {time train path} of when it enters.
proc threads::entries {rows period} {
    set entries {}
    if {$period ne "NULL"} {
        set rows [lmap row $rows {lset row 4 [expr {[lindex $row 4] % $period}]}]
    }
    foreach row [lsort -decreasing -command compare_departures $rows] {
        dict set entries [track_of $row] [lrange $row 0 1] [list [lindex $row 4] {*}[lrange $row 0 1]]
    }
    return $entries
}

proc threads::compare_departures {a b} {
    compare_integers [lindex $a 4] [lindex $b 4]
}

# The rows of thread_pairs in their order, each a list, with time and gap as fractions.
proc threads::pairs {rows distance {period NULL}} {
    set rows [lmap row $rows {unwrap $row $period}]
    set entries [entries $rows $period]
    set on {}
    foreach row $rows {
        set track [track_of $row]
        dict lappend on $track $row [dict get $entries $track [lrange $row 0 1]]
    }
    set found {}
    dict for {track entered} $on {
        foreach {a a_entry} $entered {
            foreach {b b_entry} $entered {
                set never_at_once [expr {[lindex $a 4] > [lindex $b 5] || [lindex $b 4] > [lindex $a 5]}]
                if {($never_at_once && $period eq "NULL") ||
                    [compare_integers $a_entry $b_entry] > 0} continue
                set opposite [expr {[lindex $a 2] != [lindex $b 2]}]
                set key [concat $track $a_entry $b_entry $opposite]
                foreach encounter [encounters $a $b $distance $period] {
                    set result [list {*}[lrange $a 0 1] {*}[lrange $b 0 1] {*}[lrange $a 2 3] \
                        [lindex $a 7] [lindex {same opposite} $opposite] {*}[lreverse $encounter]]
                    if {![dict exists $found $key] || [is_closer $result [dict get $found $key]]} {
                        dict set found $key $result
                    }
                }
            }
        }
    }
    lmap key [lsort -command compare_integers [dict keys $found]] {dict get $found $key}
}

# A whole number must come back as itself, and any other as a real that is as good as the nearest.
proc threads::is_shown_as {fraction value} {
    lassign $fraction p q
    if {$p % $q == 0} {
        return [expr {$value eq [expr {$p / $q}]}]
    }
    expr {abs($value - double($p) / double($q)) <= 1e-15 * max(1, abs($value))}
}

# The first difference between the cells of thread_pairs and the expected rows, or nothing.
proc threads::difference {cells expected} {
    if {[llength $cells] != 10 * [llength $expected]} {
        return "got {$cells}, not {$expected}"
    }
    set first 0
    foreach row $expected {
        set got [lrange $cells $first [expr {[incr first 10] - 1}]]
        if {[lrange $got 0 7] ne [lrange $row 0 7] || ![is_shown_as [lindex $row 8] [lindex $got 8]] ||
            ![is_shown_as [lindex $row 9] [lindex $got 9]]} {
            return "got {$got}, not {$row}"
        }
    }
}

proc threads::store {rows} {
    variable columns
    db eval "DROP TABLE IF EXISTS threads; CREATE TABLE threads([join $columns ,])"
    db eval "INSERT INTO threads VALUES ([join [lmap row $rows {join $row ,}] ),(])"
}

# Small numbers, so that ties are common: whole lines and parts, trains that stand, runs that take
# no time, and paths that pass a line more than once.
proc threads::random_rows {count trains horizon} {
    set lengths [list - - - [between 1 12] [between 1 12] [between 1 12]]
    set stations [one_of {1 2} {1 2} {1 2 3}]
    set tracks [one_of NULL NULL {1 2} {NULL 1}]
    set rows {}
    while {[llength $rows] < $count} {
        lassign [list [one_of {*}$stations] [one_of {*}$stations]] from to
        if {$from == $to} continue
        set length [lindex $lengths $from+$to]
        set part [lsort -integer [list [between 0 $length] [between 0 $length]]]
        set dep [between -3 $horizon]
        lappend rows [list [between 1 $trains] [between 1 2] $from $to $dep \
            [expr {$dep + [between 0 10]}] $length [one_of {*}$tracks] \
            [one_of NULL [lindex $part 0]] [one_of NULL [lindex $part 1]] \
            [one_of NULL NULL [between 0 4]]]
    }
    return $rows
}

# Trains that are nearly all under way at once, on one long line.
proc threads::random_crowd {count} {
    set rows {}
    set pace [between 0 3]
    for {set train 0} {$train < $count} {incr train} {
        set dep [between 0 30]
        set time [one_of 0 [between 1 80] [between 60 80] 70 70 70]
        set from [between 0 1500]
        lappend rows [list $train 1 {*}[one_of {1 2} {1 2} {2 1}] $dep [expr {$dep + $time}] \
            2000 NULL $from [expr {$from + $time * $pace + [between 0 9]}] \
            [expr {$train % 50 ? "NULL" : 60}]]
    }
    return $rows
}

# The same diagram in far smaller units, with some numbers off by one: ties become near misses that
# a real could not tell from them.
proc threads::magnify {rows time_factor length_factor} {
    lmap row $rows {
        foreach field {4 5 6 8 9 10} {
            if {[lindex $row $field] ne "NULL"} {
                lset row $field [expr {[lindex $row $field] * ($field < 6 ? $time_factor : $length_factor)}]
            }
        }
        lset row 4 [expr {[lindex $row 4] - [one_of 0 0 1]}]
        lset row 5 [expr {[lindex $row 5] + [one_of 0 0 1]}]
        if {[given [lindex $row 8] 0] > 0} {
            lset row 8 [expr {[lindex $row 8] - [one_of 0 1]}]
        }
        set row
    }
}

# The greatest weight of paths of different trains of which none conflict, or -1 if the required
# trains cannot all run. `paths` has for each train its {path weight fixed} lists; `clashes` has the
# {train path train path} that conflict, both ways round.
proc threads::optimum {paths required clashes {taken {}}} {
    if {![dict size $paths]} {
        return 0
    }
    set rest [lassign $paths train own]
    set fixed [lsearch -all -inline -index 2 $own 1]
    set best [expr {[llength $fixed] || $train in $required
                    ? -1 : [optimum $rest $required $clashes $taken]}]
    foreach choice [expr {[llength $fixed] ? $fixed : $own}] {
        lassign $choice path weight is_fixed
        set with [list {*}$taken $train $path $is_fixed]
        set fits 1
        foreach {other other_path other_is_fixed} $with {
            if {"$train $path $other $other_path" in $clashes && !($is_fixed && $other_is_fixed)} {
                set fits 0
            }
        }
        if {$fits && [set value [optimum $rest $required $clashes $with]] >= 0} {
            set best [expr {max($best, $value + $weight)}]
        }
    }
    return $best
}
