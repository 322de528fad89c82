# The headway graph from its definition, and random matrices to try it on. Nothing here knows that
# a clique is made of runs.
#
# A matrix is a list of rows, with the types numbered from 0. A departure is {type time}, and a
# clique is a list of departures in the order of type and time.
source [file dirname [info script]]/../support/random.tcl
namespace eval headways {}

proc headways::conflict {matrix a b} {
    lassign $a i s
    lassign $b j t
    expr {$s <= $t ? $t - $s < [lindex $matrix $i $j] : $s - $t < [lindex $matrix $j $i]}
}

proc headways::departures {matrix from to} {
    set departures {}
    for {set type 0} {$type < [llength $matrix]} {incr type} {
        for {set time $from} {$time <= $to} {incr time} {
            lappend departures [list $type $time]
        }
    }
    return $departures
}

# Bron and Kerbosch's search. Sets of vertices are the bits of integers; `graph` has, for each bit,
# its departure and the set of its neighbours.
proc headways::extend {graph clique candidates excluded} {
    set either [expr {$candidates | $excluded}]
    if {!$either} {
        return [list [lsort -dictionary $clique]]
    }
    set branches [expr {$candidates & ~[lindex [dict get $graph [expr {$either & -$either}]] 1]}]
    set cliques {}
    while {$branches} {
        set bit [expr {$branches & -$branches}]
        lassign [dict get $graph $bit] departure neighbours
        lappend cliques {*}[extend $graph [list {*}$clique $departure] \
            [expr {$candidates & $neighbours}] [expr {$excluded & $neighbours}]]
        incr branches -$bit
        incr candidates -$bit
        incr excluded $bit
    }
    return $cliques
}

# The maximal cliques of the departures at from..to that have no time before `start`.
proc headways::cliques {matrix from to start} {
    set departures [departures $matrix $from $to]
    set bit 1
    set candidates 0
    foreach a $departures {
        set neighbours 0
        set other 1
        foreach b $departures {
            if {$other != $bit && [conflict $matrix $a $b]} {
                incr neighbours $other
            }
            incr other $other
        }
        dict set graph $bit [list $a $neighbours]
        if {[lindex $a 1] >= $start} {
            incr candidates $bit
        }
        incr bit $bit
    }
    lsort [extend $graph {} $candidates [expr {$bit - 1 - $candidates}]]
}

proc headways::window {matrix last} {
    cliques $matrix 0 $last 0
}

# Whatever conflicts with a departure at 0 is less than the longest headway away from it.
proc headways::classes {matrix} {
    set reach [expr {[tcl::mathfunc::max {*}[concat {*}$matrix]] - 1}]
    lsearch -all -inline -regexp [cliques $matrix [expr {-$reach}] $reach 0] {\d+ 0\}}
}

# A flat list of inequality, i, j, k and deficit.
proc headways::violations {matrix} {
    set triangle {}
    set quadrangle {}
    set i -1
    foreach after_i $matrix {
        incr i
        set j -1
        foreach ij $after_i after_j $matrix {
            set jj [lindex $after_j [incr j]]
            set k -1
            foreach ik $after_i jk $after_j {
                incr k
                if {$ij + $jk < $ik} {
                    lappend triangle triangle $i $j $k [expr {$ik - $ij - $jk}]
                }
                if {$ij + $jk < $ik + $jj} {
                    lappend quadrangle quadrangle $i $j $k [expr {$ik + $jj - $ij - $jk}]
                }
            }
        }
    }
    concat $triangle $quadrangle
}

# The most special method that applies.
proc headways::kind {matrix} {
    dict get {{} quadrangle quadrangle triangle triangle general} [lindex [violations $matrix] 0]
}

proc headways::random_entries {count from to} {
    lmap row [lrepeat $count {}] {lmap entry [lrepeat $count {}] {between $from $to}}
}

# Lowers each entry to the shortest chain of entries, so that the triangle inequality holds.
proc headways::shortest_chains {matrix} {
    for {set j 0} {$j < [llength $matrix]} {incr j} {
        set matrix [lmap row $matrix {
            lmap ik $row jk [lindex $matrix $j] {expr {min($ik, [lindex $row $j] + $jk)}}
        }]
    }
    return $matrix
}

# A matrix to which the method applies. It is quadrangle-linear just when H(i,k) - H(k,k) satisfies
# the triangle inequality.
proc headways::random_matrix {method count longest} {
    if {$method ne "quadrangle"} {
        set matrix [random_entries $count 1 $longest]
        return [expr {$method eq "triangle" ? [shortest_chains $matrix] : $matrix}]
    }
    set half [expr {($longest + 1) / 2}]
    set slack [random_entries $count 0 $half]
    for {set i 0} {$i < $count} {incr i} {
        lset slack $i $i 0
        lappend own [between 1 $half]
        lappend lead [between 0 1]
    }
    lmap row [shortest_chains $slack] own_i $own lead_i $lead {
        lmap ik $row own_k $own lead_k $lead {expr {$ik + $own_k + 1 + $lead_i - $lead_k}}
    }
}

# Makes the matrix the table `headways` of the connection `db`.
proc headways::store {matrix} {
    db eval {CREATE TABLE IF NOT EXISTS headways(first_type, second_type, headway);
             DELETE FROM headways}
    set i -1
    foreach row $matrix {
        incr i
        set j -1
        foreach headway $row {
            incr j
            db eval {INSERT INTO headways VALUES ($i, $j, $headway)}
        }
    }
}

# What headway_members finds on a grid of 1, in the form that `classes` and `window` have.
proc headways::found {method {last NULL}} {
    set cliques {}
    db eval "SELECT * FROM headway_members WHERE step = 1 AND method = '$method'
             AND from_time = 0 * $last AND to_time = $last" row {
        for {set time $row(first_time)} {$time <= $row(last_time)} {incr time} {
            dict lappend cliques $row(clique) [list $row(train_type) $time]
        }
    }
    lsort [dict values $cliques]
}
