# Holes from their definition: every set of vertices is tried. A graph is a flat list of the ends of
# its edges, and its vertices are those that an edge names.
namespace eval holes {}

proc holes::random_graph {count density} {
    set edges {}
    for {set a 0} {$a < $count} {incr a} {
        for {set b 0} {$b < $a} {incr b} {
            if {rand() < $density} {
                lappend edges $a $b
            }
        }
    }
    return $edges
}

# The set as a cycle, from its lowest vertex towards the lower neighbour; or nothing if it is none.
proc holes::as_cycle {neighbours vertices} {
    foreach vertex $vertices {
        set within($vertex) [lmap other [dict get $neighbours $vertex] {
            if {$other ni $vertices} continue
            set other
        }]
        if {[llength $within($vertex)] != 2} return
    }
    set cycle [lindex $vertices 0]
    set next [lindex $within($cycle) 0]
    while {$next != [lindex $cycle 0]} {
        set before [lindex $cycle end]
        lappend cycle $next
        set next [lsearch -inline -not -exact $within($next) $before]
    }
    expr {[llength $cycle] == [llength $vertices] ? $cycle : {}}
}

proc holes::all {edges anti} {
    set vertices [lsort -integer -unique $edges]
    foreach {a b} $edges {
        set joined($a,$b) [set joined($b,$a) 1]
    }
    set subsets {{}}
    set neighbours {}
    foreach a $vertices {
        dict set neighbours $a [lmap b $vertices {
            if {$a == $b || [info exists joined($a,$b)] == $anti} continue
            set b
        }]
        lappend subsets {*}[lmap subset $subsets {list {*}$subset $a}]
    }
    lsort [lmap subset $subsets {
        if {[llength $subset] < 4 || [set cycle [as_cycle $neighbours $subset]] eq ""} continue
        set cycle
    }]
}
