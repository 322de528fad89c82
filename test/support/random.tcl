# Random choices for seeded tests. Seed them with srand().

proc below {count} {
    expr {int(rand() * $count)}
}

proc between {low high} {
    expr {$low + [below [expr {$high - $low + 1}]]}
}

proc one_of {args} {
    lindex $args [below [llength $args]]
}

proc shuffled {items} {
    lmap keyed [lsort -real -index 0 [lmap item $items {list [expr {rand()}] $item}]] {
        lindex $keyed 1
    }
}
