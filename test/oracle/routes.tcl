# The routing problems of a junction, answered from their definitions by trying everything.
#
# A junction is a list of paths, each a dict: train, path, vertices (in order), weight, fixed and
# required. Trains and paths are integers, and the list is in their order.

proc below {limit} {
    expr {int(rand() * $limit)}
}

proc shuffled {items} {
    lmap pair [lsort -real -index 0 [lmap item $items {list [expr {rand()}] $item}]] {
        lindex $pair 1
    }
}

proc make_path {train path vertices} {
    dict create train $train path $path vertices $vertices weight 1 fixed 0 required 0
}

# Replaces the table `paths`.
proc store_junction {junction} {
    db transaction {
        db eval {DROP TABLE IF EXISTS paths;
                 CREATE TABLE paths (train, path, seq, vertex, weight, fixed, required)}
        foreach one $junction {
            dict with one {}
            set seq 0
            foreach vertex $vertices {
                incr seq
                db eval {INSERT INTO paths VALUES ($train + 0, $path + 0, $seq, $vertex,
                                                   $weight + 0, $fixed, $required)}
            }
        }
    }
}

# The first vertex of `a` that `b` passes too, or "".
proc first_shared {a b} {
    set others [dict get $b vertices]
    foreach vertex [dict get $a vertices] {
        if {$vertex in $others} {
            return $vertex
        }
    }
}

proc in_conflict {a b} {
    expr {[dict get $a train] != [dict get $b train] && [first_shared $a $b] ne ""}
}

proc oracle_pairs {junction} {
    set rows {}
    foreach a $junction {
        foreach b $junction {
            if {[dict get $a train] < [dict get $b train] && [in_conflict $a $b]} {
                lappend rows [dict get $a train] [dict get $a path] \
                    [dict get $b train] [dict get $b path] [first_shared $a $b]
            }
        }
    }
    return $rows
}

# A dict from each train to the paths that it may take: only its fixed one, if it has one.
proc alternatives {junction} {
    set trains {}
    foreach one $junction {
        dict lappend trains [dict get $one train] $one
    }
    foreach one $junction {
        if {[dict get $one fixed]} {
            dict set trains [dict get $one train] [list $one]
        }
    }
    return $trains
}

# Fixed paths run whatever they clash with, so two of them never exclude each other.
proc fits_beside {one others} {
    foreach other $others {
        if {!([dict get $one fixed] && [dict get $other fixed]) && [in_conflict $one $other]} {
            return 0
        }
    }
    return 1
}

# Every set of paths that can run together and holds all the fixed ones.
proc selections {junction} {
    set found {{}}
    dict for {train paths} [alternatives $junction] {
        set grown [expr {[dict get [lindex $paths 0] fixed] ? {} : $found}]
        foreach selection $found {
            foreach one $paths {
                if {[fits_beside $one $selection]} {
                    lappend grown [list {*}$selection $one]
                }
            }
        }
        set found $grown
    }
    return $found
}

proc total {field paths} {
    tcl::mathop::+ {*}[lmap one $paths {dict get $one $field}]
}

# {required weight}: the most required trains that fit, and the most weight with that many.
proc oracle_max {junction} {
    set scores [lmap selection [selections $junction] {
        list [total required $selection] [total weight $selection]
    }]
    lindex [lsort -integer -index 0 [lsort -real -index 1 $scores]] end
}
