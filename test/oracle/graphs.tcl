# Independent sets, straight from the definitions of Gainanov, Mladenovic and Rasskazova. A graph is
# a dict from each of its vertices, which are rising integers, to the list of its neighbours.
source [file dirname [info script]]/../support/random.tcl
namespace eval graphs {}

proc graphs::from_edges {count edges} {
    set graph {}
    for {set vertex 1} {$vertex <= $count} {incr vertex} {
        dict set graph $vertex {}
    }
    foreach {a b} $edges {
        dict lappend graph $a $b
        dict lappend graph $b $a
    }
    dict map {vertex around} $graph {lsort -integer -unique $around}
}

proc graphs::random_graph {count density} {
    set edges {}
    for {set a 1} {$a <= $count} {incr a} {
        for {set b 1} {$b < $a} {incr b} {
            if {rand() < $density} {
                lappend edges $a $b
            }
        }
    }
    from_edges $count $edges
}

proc graphs::random_forest {count} {
    set edges {}
    set placed {}
    foreach vertex [shuffled [dict keys [from_edges $count {}]]] {
        if {[llength $placed] && rand() < 0.9} {
            lappend edges $vertex [lindex $placed [between 0 [expr {[llength $placed] - 1}]]]
        }
        lappend placed $vertex
    }
    from_edges $count $edges
}

# Fills `edges` and `vertices` in a random order, with some edges both ways round.
proc graphs::store {graph {weights {}}} {
    db eval {
        CREATE TABLE IF NOT EXISTS edges(a, b); DELETE FROM edges;
        CREATE TABLE IF NOT EXISTS vertices(vertex, weight); DELETE FROM vertices;
    }
    foreach a [shuffled [dict keys $graph]] {
        unset -nocomplain weight
        if {[dict exists $weights $a]} {
            set weight [dict get $weights $a]
        }
        db eval {INSERT INTO vertices VALUES (0 + $a, $weight)}
        foreach b [dict get $graph $a] {
            if {($a < $b) == ($a + $b) % 2 || rand() < 0.2} {
                db eval {INSERT INTO edges VALUES (0 + $a, 0 + $b)}
            }
        }
    }
}

proc graphs::induced {graph vertices} {
    dict map {vertex around} $graph {
        if {$vertex ni $vertices} continue
        lmap other $around {expr {$other in $vertices ? $other : [continue]}}
    }
}

# The greatest weight of an independent set among `free`: each vertex is in it, or is not.
proc graphs::optimum {graph {weights {}} {free all}} {
    if {$free eq "all"} {
        set free [dict keys $graph]
    }
    if {![llength $free]} {
        return 0
    }
    set rest [lassign $free vertex]
    set around [dict get $graph $vertex]
    set apart [lmap other $rest {expr {$other in $around ? [continue] : $other}}]
    set weight [expr {[dict exists $weights $vertex] ? [dict get $weights $vertex] : 1}]
    set with [expr {$weight + [optimum $graph $weights $apart]}]
    expr {$apart eq $rest ? $with : max($with, [optimum $graph $weights $rest])}
}

proc graphs::missing_edges {graph vertex} {
    set missing 0
    foreach a [dict get $graph $vertex] {
        foreach b [dict get $graph $vertex] {
            incr missing [expr {$a < $b && $b ni [dict get $graph $a]}]
        }
    }
    return $missing
}

# {vertex k m} for the vertex that a method takes next, or nothing.
proc graphs::pick {graph method} {
    set all [lmap {vertex around} $graph {
        list $vertex [llength $around] [missing_edges $graph $vertex]
    }]
    switch $method {
        a {lsearch -inline -index 2 $all 0}
        b {lindex [lsort -integer -index 2 [lsort -integer -decreasing -index 1 $all]] 0}
        tree {lsearch -inline -index 1 $all {[01]}}
    }
}

# The rows of mis_greedy, with k and m counted afresh at each step.
proc graphs::greedy {graph method} {
    set rows {}
    while {[llength [set picked [pick $graph $method]]]} {
        lassign $picked vertex k m
        set rest [dict remove $graph $vertex {*}[dict get $graph $vertex]]
        set graph [induced $graph [dict keys $rest]]
        lappend rows [incr step] $vertex $k $m [incr estimate $m] [dict size $graph]
    }
    return $rows
}

# The list of levels: each is the neighbours of the last, less the last two.
proc graphs::levels {graph root} {
    set levels [list $root]
    while 1 {
        set known [concat [lindex $levels end] [lindex $levels end-1]]
        set around [concat {*}[lmap vertex [lindex $levels end] {dict get $graph $vertex}]]
        set next [lmap vertex $around {expr {$vertex in $known ? [continue] : $vertex}}]
        if {![llength $next]} {
            return $levels
        }
        lappend levels [lsort -integer -unique $next]
    }
}

# The rows of mis_levels for one root.
proc graphs::level_rows {graph root} {
    set rows [list $root 1 NULL $root]
    set levels [levels $graph $root]
    for {set i 1} {$i < [llength $levels]} {incr i} {
        foreach vertex [lindex $levels $i] {
            foreach parent [lindex $levels $i-1] {
                if {$parent in [dict get $graph $vertex]} break
            }
            lappend rows $vertex [expr {$i + 1}] $parent $root
        }
    }
    return $rows
}

proc graphs::component {graph root} {
    induced $graph [concat {*}[levels $graph $root]]
}

# The row of mis_bounds. Levels that may be added up are an independent set of a path.
proc graphs::bounds {graph root} {
    set path {}
    foreach level [levels $graph $root] {
        dict set sizes [incr depth] [expr {[llength [greedy [induced $graph $level] b]] / 6}]
        if {$depth > 1} {
            lappend path $depth [expr {$depth - 1}]
        }
    }
    set tree {}
    foreach {vertex - parent -} [lrange [level_rows $graph $root] 4 end] {
        lappend tree $vertex $parent
    }
    list $root [optimum [from_edges $depth $path] $sizes] \
        [optimum [from_edges [dict size $graph] $tree] {} [concat {*}[levels $graph $root]]]
}

# Reads a gzipped DIMACS file into the tables `edges` and `vertices` of a connection.
proc graphs::import {path {db db}} {
    set file [open $path rb]
    set text [try {zlib gunzip [read $file]} finally {close $file}]
    regexp -line {^p \w+\s+(\d+)} $text -> count
    $db transaction {
        $db eval {
            DROP TABLE IF EXISTS edges; CREATE TABLE edges(a INTEGER, b INTEGER);
            DROP TABLE IF EXISTS vertices; CREATE TABLE vertices(vertex INTEGER);
            WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up LIMIT $count)
            INSERT INTO vertices SELECT n FROM up;
        }
        foreach {- a b} [regexp -all -inline -line {^e\s+(\d+)\s+(\d+)} $text] {
            $db eval {INSERT INTO edges VALUES ($a, $b)}
        }
    }
}
