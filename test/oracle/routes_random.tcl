# Random junctions for the oracles of routes.tcl. Seed them with srand().

# Paths over any few of the vertices: nothing planar about it.
proc tangle {trains most_paths vertex_count} {
    for {set vertex 0} {$vertex < $vertex_count} {incr vertex} {
        lappend vertices v$vertex
    }
    for {set train 1} {$train <= $trains} {incr train} {
        for {set path 1; set count [expr {1 + [below $most_paths]}]} {$path <= $count} {incr path} {
            lappend junction [make_path $train $path [lrange [shuffled $vertices] 0 [below 3]]]
        }
    }
    return $junction
}

# Gives a junction weights, 0 among them, and makes one in so many trains required, or fixed.
proc with_wishes {junction required_one_in fixed_one_in} {
    dict for {train paths} [alternatives $junction] {
        set required [expr {$required_one_in && ![below $required_one_in]}]
        set fixed [expr {$fixed_one_in && ![below $fixed_one_in] ? [below [llength $paths]] : -1}]
        foreach one $paths {
            dict set one weight [lindex {0 0.5 1 1 2 3.25 7} [below 7]]
            dict set one required $required
            dict set one fixed [expr {[incr fixed -1] == -1}]
            lappend result $one
        }
    }
    return $result
}

proc numbers {count} {
    set numbers {}
    for {set number 1} {$number <= $count} {incr number} {
        lappend numbers $number
    }
    return $numbers
}

# The junctions below are plane, and come as {junction terminals}.

# The points of a square grid from one to another, first along x and then along y.
proc grid_walk {x y to_x to_y} {
    set points $x,$y
    while {$x != $to_x} {
        lappend points [incr x [expr {$x < $to_x ? 1 : -1}]],$y
    }
    while {$y != $to_y} {
        lappend points $x,[incr y [expr {$y < $to_y ? 1 : -1}]]
    }
    return $points
}

# Trains cross a grid from west to east, swerving on the way. Unless sorted, they change lines.
proc throat {count most_paths is_sorted} {
    set lines [shuffled [numbers $count]]
    set nudged [lmap line [numbers $count] {list [expr {$line + $count * rand()}] $line}]
    set exits [lmap pair [lsort -real -index 0 $nudged] {lindex $pair 1}]
    foreach train [numbers $count] from $lines {
        set to [expr {$is_sorted ? $from : [lindex $exits $from-1]}]
        foreach path [numbers [expr {1 + [below $most_paths]}]] {
            lassign [list [below 2] [expr {2 + [below 2]}] [expr {2 * $from + [below 5] - 2}]] a b y
            lappend junction [make_path $train $path [list west$from \
                {*}[grid_walk -1 [expr {2 * $from}] $a $y] \
                {*}[lrange [grid_walk $a $y $b [expr {2 * $to}]] 1 end] \
                {*}[lrange [grid_walk $b [expr {2 * $to}] 4 [expr {2 * $to}]] 1 end] east$to]]
        }
    }
    set terminals [concat [lmap line [numbers $count] {format west$line}] \
        [lmap line [lreverse [numbers $count]] {format east$line}]]
    set cut [below [llength $terminals]]
    list $junction [concat [lrange $terminals $cut end] [lrange $terminals 0 $cut-1]]
}

# Trains join points on all four sides of a grid, each path by a corner of its own.
proc yard {count most_paths} {
    set size 7
    set rim [concat [grid_walk 0 0 $size $size] [lrange [grid_walk $size $size 0 0] 1 end-1]]
    foreach train [numbers $count] {
        set first [below [llength $rim]]
        lassign [split [lindex $rim $first] ,] x y
        set last [expr {($first + 1 + [below 10]) % [llength $rim]}]
        lassign [split [lindex $rim $last] ,] to_x to_y
        foreach path [numbers [expr {1 + [below $most_paths]}]] {
            set via [lmap at [list $x $y] {expr {min($size, max(0, $at + [below 5] - 2))}}]
            lappend junction [make_path $train $path \
                [concat [grid_walk $x $y {*}$via] [lrange [grid_walk {*}$via $to_x $to_y] 1 end]]]
        }
    }
    list $junction $rim
}

# Straight chords between so many points of a circle, with a vertex where two cross.
proc star {count point_count} {
    set terminals [numbers $point_count]
    set chords [lmap train [numbers $count] {lsort -integer [lrange [shuffled $terminals] 0 1]}]
    foreach train [numbers $count] chord $chords {
        lassign $chord s t
        set vertices t$s
        foreach other [numbers $count] chord $chords {
            lassign $chord u v
            if {($s < $u && $u < $t && $t < $v) || ($u < $s && $s < $v && $v < $t)} {
                lappend vertices x[join [lsort [list $train $other]] -]
            }
        }
        lappend junction [make_path $train 1 [lappend vertices t$t]]
    }
    list $junction [lmap point $terminals {format t$point}]
}

# Lifts a path over another that it meets, everywhere but at its ends.
proc with_flyover {junction} {
    set place [below [llength $junction]]
    set one [lindex $junction $place]
    foreach other [shuffled $junction] {
        if {[in_conflict $one $other]} {
            set vertices [dict get $one vertices]
            set kept [lmap vertex [lrange $vertices 1 end-1] {
                expr {$vertex in [dict get $other vertices] ? [continue] : $vertex}
            }]
            dict set one vertices [list [lindex $vertices 0] {*}$kept [lindex $vertices end]]
            break
        }
    }
    lset junction $place $one
}

# Trains from west to east on many levels: the terminals are separated, and any two paths may meet.
proc interchange {count most_paths} {
    foreach train [numbers $count] exit [shuffled [numbers $count]] {
        foreach path [numbers [expr {1 + [below $most_paths]}]] {
            lappend names $train.$path
            set exits($train) east$exit
        }
    }
    foreach a $names {
        foreach b [lrange $names 0 [lsearch -exact $names $a]] {
            if {$a eq $b || rand() < 0.35} {
                lappend passed($a) $a-$b
                lappend passed($b) $a-$b
            }
        }
    }
    list [lmap name $names {
        lassign [split $name .] train path
        make_path $train $path [list west$train {*}$passed($name) $exits($train)]
    }] [concat [lmap line [numbers $count] {format west$line}] \
        [lmap line [numbers $count] {format east$line}]]
}
