# The routing problems of a junction, answered from their definitions by trying everything.
#
# A junction is a list of paths, each a dict: train, path, vertices (in order), weight, fixed and
# required. Trains and paths are integers, and the list is in their order.
source [file dirname [info script]]/../support/random.tcl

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

proc can_all_run {junction} {
    set count [dict size [alternatives $junction]]
    expr {$count in [lmap selection [selections $junction] {llength $selection}]}
}

proc of_trains {junction trains} {
    lmap one $junction {expr {[dict get $one train] in $trains ? $one : [continue]}}
}

# The paths that the trains may take in rounds, where being fixed means nothing more.
proc usable {junction} {
    lmap one [concat {*}[dict values [alternatives $junction]]] {dict replace $one fixed 0}
}

# Sets of trains are bit masks here. Each round adds one that can run together.
proc oracle_rounds {junction} {
    set masks [lsort -unique [lmap selection [selections [usable $junction]] {
        tcl::mathop::| {*}[lmap one $selection {expr {1 << [dict get $one train]}}]
    }]]
    set all [tcl::mathop::| {*}$masks]
    set reached {0 {}}
    for {set rounds 0} {![dict exists $reached $all]} {incr rounds} {
        foreach served [dict keys $reached] {
            set next [expr {$all & ~$served & -($all & ~$served)}]
            foreach mask $masks {
                if {$mask & $next} {
                    dict set reached [expr {$served | $mask}] {}
                }
            }
        }
    }
    return $rounds
}

# Whether the paths have an order in which "earlier and disjoint" is transitive. A path can come
# next unless it is disjoint from an earlier one and from a later one that those two are not.
proc oracle_ordered {junction} {
    set apart [lmap a $junction {
        set bit 1
        set mask 0
        foreach b $junction {
            if {[dict get $a train] != [dict get $b train] && ![in_conflict $a $b]} {
                incr mask $bit
            }
            incr bit $bit
        }
        set mask
    }]
    set seen {}
    can_go_on $apart 0 seen
}

proc can_go_on {apart placed seen_name} {
    upvar $seen_name seen
    set count [llength $apart]
    dict set seen $placed {}
    for {set b 0} {$b < $count} {incr b} {
        set with_b [expr {$placed | 1 << $b}]
        set fits [expr {![dict exists $seen $with_b]}]
        set of_b [lindex $apart $b]
        for {set a 0} {$fits && $a < $count} {incr a} {
            set fits [expr {!($placed & $of_b & 1 << $a) ||
                            !($of_b & ~$placed & ~[lindex $apart $a])}]
        }
        if {$fits && [can_go_on $apart $with_b seen]} {
            return 1
        }
    }
    expr {$placed == (1 << $count) - 1}
}

# `terminals` is the list of them, in their order around the junction. Replaces the table.
proc store_terminals {terminals} {
    db eval {DROP TABLE IF EXISTS terminals; CREATE TABLE terminals (vertex, position)}
    foreach vertex $terminals {
        incr position 10
        db eval {INSERT INTO terminals VALUES ($vertex, $position)}
    }
}

proc ends {one terminals} {
    set vertices [dict get $one vertices]
    lsort -integer [list [lsearch $terminals [lindex $vertices 0]] \
        [lsearch $terminals [lindex $vertices end]]]
}

proc is_separated {junction terminals} {
    set chords [lmap one $junction {ends $one $terminals}]
    for {set from 0} {$from < [llength $terminals]} {incr from} {
        for {set to $from} {$to < [llength $terminals]} {incr to} {
            if {1 ni [lmap chord $chords {
                lassign $chord a b
                expr {($from <= $a && $a <= $to) == ($from <= $b && $b <= $to)}
            }]} {
                return 1
            }
        }
    }
    return 0
}

# The row of vdp_classify, as a dict.
proc oracle_classify {junction terminals} {
    set trains [alternatives [lmap one $junction {dict replace $one fixed 0}]]
    set most [tcl::mathfunc::max {*}[lmap paths [dict values $trains] {llength $paths}]]
    set nested 1
    set as_chords [set monotone [expr {$most == 1}]]
    foreach a $junction {
        foreach b $junction {
            if {[dict get $a train] >= [dict get $b train]} continue
            lassign [concat [ends $a $terminals] [ends $b $terminals]] s t u v
            set cross [expr {($s < $u && $u < $t && $t < $v) || ($u < $s && $s < $v && $v < $t)}]
            set meet [expr {$cross || $s in [list $u $v] || $t in [list $u $v]}]
            set shared [llength [lsort -unique [lmap vertex [dict get $a vertices] {
                expr {$vertex in [dict get $b vertices] ? $vertex : [continue]}
            }]]]
            set nested [expr {$nested && !$cross}]
            set as_chords [expr {$as_chords && ($shared > 0) == $meet}]
            set monotone [expr {$monotone && $shared == $meet}]
        }
    }
    set layout [expr {[is_separated $junction $terminals] ? $nested ? "sort" : "sep" : "out"}]
    dict create trains [dict size $trains] max_paths $most layout $layout nested $nested \
        monotone $monotone ordered [oracle_ordered $junction] as_chords $as_chords
}
