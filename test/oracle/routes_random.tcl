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
