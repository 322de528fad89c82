# Judges of what the routing functions return for the stored junction. Each raises an error that
# says what is wrong.

proc insist {condition} {
    if {![uplevel 1 [list expr $condition]]} {
        error "not so: $condition, as [uplevel 1 [list subst -nocommands $condition]]"
    }
}

# Runs a script for each seed, and returns the first failures.
proc failing_seeds {count script} {
    set failures {}
    for {set seed 1} {$seed <= $count && [llength $failures] < 3} {incr seed} {
        expr {srand($seed * 7919)}
        if {[catch {apply [list seed $script] $seed} message]} {
            lappend failures "seed $seed: $message"
        }
    }
    return $failures
}

proc find_path {junction train path} {
    foreach one $junction {
        if {[dict get $one train] == $train && [dict get $one path] == $path} {
            return $one
        }
    }
    error "there is no path $path of train $train"
}

proc judge_disjoint {paths} {
    foreach one $paths {
        insist {[fits_beside $one $paths]}
    }
}

proc blockers {one running} {
    lmap other $running {
        if {![in_conflict $one $other]} continue
        format {{"train":%s,"path":%s,"resource":"%s"}} \
            [dict get $other train] [dict get $other path] [first_shared $one $other]
    }
}

# A train left out shows the path with the fewest in its way, the heaviest of those.
proc judge_closest {one paths running} {
    set count [llength [blockers $one $running]]
    insist {$count > 0}
    foreach other $paths {
        set others [llength [blockers $other $running]]
        insist {$others > $count ||
                ($others == $count && [dict get $other weight] <= [dict get $one weight])}
    }
}

# `best` is what oracle_max says. Returns {status solved_by {required weight}}.
proc judge_max {junction best {condition 1}} {
    lassign $best most_required optimum
    set trains [alternatives $junction]
    set running {}
    db eval "SELECT * FROM vdp_max WHERE $condition" {
        set one [find_path [dict get $trains $train] $train $path]
        insist {$weight == [dict get $one weight] && ($chosen || ![dict get $one fixed])}
        lappend rows $train [list $one $chosen $blocked_by]
        if {$chosen} {
            lappend running $one
        }
    }
    insist {[dict keys $rows] eq [dict keys $trains] && $objective == [total weight $running]}
    judge_disjoint $running
    dict for {train row} $rows {
        lassign $row one chosen blocked_by
        set expected [join [blockers $one $running] ,]
        insist {$blocked_by eq ($expected eq "" ? "NULL" : "\[$expected\]")}
        if {!$chosen} {
            judge_closest $one [dict get $trains $train] $running
        }
    }
    set wanted [total required [lmap paths [dict values $trains] {lindex $paths 0}]]
    set got [total required $running]
    insist {($status in {optimal feasible}) == ($got == $wanted)}
    insist {$status ne "infeasible" || $most_required < $wanted}
    insist {$status ne "optimal" || ($objective == $optimum && $upper_bound == $optimum)}
    insist {$got < $most_required || ($objective <= $optimum && $optimum <= $upper_bound)}
    list $status $solved_by [list $got $objective]
}

proc judge_exact_max {junction best {condition 1}} {
    lassign [judge_max $junction $best $condition] status solved_by score
    insist {$status in {optimal infeasible}}
    insist {[lindex $score 0] == [lindex $best 0] && [lindex $score 1] == [lindex $best 1]}
    return $solved_by
}

# `feasible` is what can_all_run says. Returns solved_by, or "unknown".
proc judge_decision {junction can_run {condition 1}} {
    lassign {} trains core running
    db eval "SELECT * FROM vdp_decide WHERE $condition" {
        lappend trains $train
        if {$feasible eq "1"} {
            lappend running [find_path [dict get [alternatives $junction] $train] $train $path]
            insist {$in_core == 0 && $core_is_minimal eq "NULL"}
        } else {
            insist {$path eq "NULL" && ($in_core eq "NULL") == ($feasible eq "NULL")}
        }
        if {$in_core eq "1"} {
            lappend core $train
        }
    }
    insist {$trains eq [dict keys [alternatives $junction]] && $feasible in [list $can_run NULL]}
    judge_disjoint $running
    insist {$feasible ne "0" || ![can_all_run [of_trains $junction $core]]}
    foreach train [expr {$core_is_minimal eq "1" ? $core : {}}] {
        insist {[can_all_run [of_trains $junction [lsearch -all -inline -not $core $train]]]}
    }
    expr {$feasible eq "NULL" || $core_is_minimal eq "0" ? "unknown" : $solved_by}
}

proc judge_exact_decision {junction can_run {condition 1}} {
    set solved_by [judge_decision $junction $can_run $condition]
    insist {$solved_by ne "unknown"}
    return $solved_by
}

# `fewest` is what oracle_rounds says. Returns {objective lower_bound solved_by}.
proc judge_rounds {junction fewest {condition 1}} {
    set trains [alternatives [usable $junction]]
    db eval "SELECT * FROM vdp_rounds WHERE $condition" {
        lappend shown $train
        dict lappend rounds $round [find_path [dict get $trains $train] $train $path]
    }
    insist {$shown eq [dict keys $trains]}
    insist {[lsort -integer [dict keys $rounds]] eq [numbers $objective]}
    dict for {round paths} $rounds {
        judge_disjoint $paths
        foreach one $paths {
            foreach earlier [numbers [expr {$round - 1}]] {
                insist {![fits_beside $one [dict get $rounds $earlier]]}
            }
        }
    }
    insist {$lower_bound <= $fewest && $fewest <= $objective}
    insist {$status eq ($lower_bound == $objective ? "optimal" : "feasible")}
    list $objective $lower_bound $solved_by
}

proc judge_exact_rounds {junction fewest {condition 1}} {
    lassign [judge_rounds $junction $fewest $condition] objective lower_bound solved_by
    insist {$objective == $lower_bound}
    return $solved_by
}

proc judge_refusal {function method reason {condition 1}} {
    lassign [catchsql "SELECT * FROM $function WHERE method = '$method' AND $condition"] failed why
    insist {$failed && [string match "*method '$method' does not apply: *$reason*" $why]}
}
