# The conflicts of a case of support/timetables.tcl, from the definitions: every passage against
# every other, and with a period every run of it that could matter.
namespace eval timetable_oracle {
    namespace path ::timetables
    variable case
    variable calls  ;# by train: its calls, with those where it passes
    variable group  ;# by {train place}: {leader shift}, of the calls that share a platform
    variable led    ;# by {train place}: set if its run is coupled to that of an earlier train
}

proc timetable_oracle::argument {name} {
    variable case
    cell [dict get $case arguments] $name 0
}

proc timetable_oracle::section {a b} {
    variable case
    set ends [lsort [list $a $b]]
    set found [dict create from_station [lindex $ends 0] to_station [lindex $ends 1]]
    foreach row [dict get $case sections] {
        if {[lsort [list [dict get $row from_station] [dict get $row to_station]]] eq $ends} {
            set found $row
        }
    }
    dict replace $found ends $ends tracks [cell $found tracks 2] \
        headway [cell $found headway [argument headway]] forward [expr {[dict get $found from_station] == $a}]
}

# The sections from one station to another, each as {from to}.
proc timetable_oracle::steps {a b} {
    variable case
    if {![llength [dict get $case sections]]} {
        return [list [list $a $b]]
    }
    for {set steps {}} {$a != $b} {} {
        lappend steps [list $a [incr a [expr {$a < $b ? 1 : -1}]]]
    }
    return $steps
}

proc timetable_oracle::mirrored {track tracks} {
    expr {$track % 2 ? min($track + 1, $tracks) : $track - 1}
}

# A call, and those that the train passes before the next, each with the track of its run.
proc timetable_oracle::with_passing_points {call next} {
    set steps [steps [dict get $call station] [dict get $next station]]
    set sections [lmap step $steps {section {*}$step}]
    set length [tcl::mathop::+ {*}[lmap section $sections {cell $section length 1}]]
    set start [dict get $call departure]
    set run [expr {[dict get $next arrival] - $start}]
    set named [cell $call track]
    set before [lindex $sections 0]
    set covered 0
    lmap step $steps section $sections {
        if {$covered} {
            set time [expr {$start + (2 * $run * $covered + $length) / (2 * $length)}]
            set call [dict replace $call station [lindex $step 0] arrival $time departure $time \
                platform {} passes 1]
        }
        incr covered [cell $section length 1]
        if {[dict get $section tracks] != [dict get $before tracks]} {
            set named {}
        } elseif {$named ne "" && [dict get $section forward] != [dict get $before forward]} {
            set named [mirrored $named [dict get $section tracks]]
        }
        set before $section
        set usual [expr {[dict get $section tracks] == 1 || [dict get $section forward] ? 1 : 2}]
        dict replace $call named $named track [expr {$named eq "" ? $usual : $named}] section $section
    }
}

proc timetable_oracle::read_calls {} {
    variable case
    variable calls
    variable group
    variable led
    array unset calls
    array unset group
    array unset led
    set rows [dict get $case timetable]
    foreach call $rows next [lrange $rows 1 end] {
        set train [dict get $call train]
        dict set call every [expr {[argument period] ? [cell $call every [argument period]] : 0}]
        lappend calls($train) \
            {*}[expr {[cell $next train] eq $train ? [with_passing_points $call $next] : [list $call]}]
    }
    foreach train [array names calls] {
        foreach place [range 0 [expr {[llength $calls($train)] - 1}]] {
            set group([list $train $place]) [list [list $train $place] 0]
        }
    }
}

proc timetable_oracle::get {key column} {
    variable calls
    cell [lindex $calls([lindex $key 0]) [lindex $key 1]] $column
}

proc timetable_oracle::later {key {by 1}} {
    list [lindex $key 0] [expr {[lindex $key 1] + $by}]
}

proc timetable_oracle::call_at {train station} {
    for {set key [list $train 0]} {[get $key station] != $station} {} {
        set key [later $key]
    }
    return $key
}

proc timetable_oracle::gcd {a b} {
    expr {$b ? [gcd $b [expr {$a % $b}]] : $a}
}

proc timetable_oracle::lcm {a b} {
    expr {$a ? $a * $b / [gcd $a $b] : 0}
}

# Adds `from` and `to`, which are calls, `pairs` of the calls on one platform, and `shift`.
proc timetable_oracle::resolved {link} {
    set from [call_at [dict get $link from_train] [dict get $link station]]
    set to [call_at [dict get $link to_train] [dict get $link station]]
    set pairs [expr {[dict get $link kind] eq "connection" ? {} : [list $from $to]}]
    set step [gcd [get $from every] [get $to every]]
    set shift 0
    if {[dict get $link kind] eq "coupled"} {
        for {lassign $pairs a b} {[get $a section] ne "" && [get $a station] ne [cell $link to_station]} {} {
            lappend pairs [set a [later $a]] [set b [later $b]]
        }
    } else {
        while {$step && [get $to departure] + $shift < [get $from arrival]} {
            incr shift $step
        }
    }
    dict replace $link from $from to $to pairs $pairs shift $shift
}

# The runs of a coupling, as pairs of calls.
proc timetable_oracle::coupled_runs {link} {
    lrange [dict get $link pairs] 0 end-2
}

# A run that names no track takes that of one it is coupled to, the earliest train's first.
proc timetable_oracle::share_tracks {links} {
    variable calls
    set members {}
    foreach link $links {
        foreach {a b} [coupled_runs $link] {
            set leader($b) [expr {[info exists leader($a)] ? $leader($a) : $a}]
            dict lappend members $leader($b) $b
        }
    }
    dict for {first others} $members {
        set all [list $first {*}$others]
        set named [concat {*}[lmap key $all {get $key named}]]
        foreach key $all {
            if {[llength $named] && [get $key named] eq ""} {
                lassign $key train place
                lset calls($train) $place [dict replace [lindex $calls($train) $place] track [lindex $named 0]]
            }
        }
    }
}

# The shortfall of a link, 0 if only tracks differ, or nothing if it is kept. `shared` is a command
# that gives the platform of two calls.
proc timetable_oracle::breach {link shared} {
    dict with link {}
    set lack [expr {[get $from arrival] + [cell $link min_time 0] - [get $to departure] - $shift}]
    set lack [expr {$kind eq "coupled" ? 0 : max(0, $lack)}]
    set apart 0
    foreach {a b} [coupled_runs $link] {
        set lack [expr {max($lack, abs([get $a departure] - [get $b departure]),
                            abs([get [later $a] arrival] - [get [later $b] arrival]))}]
        incr apart [expr {[get $a track] != [get $b track]}]
    }
    foreach {a b} $pairs {
        set platforms [concat [get $a platform] [get $b platform] [apply $shared $a]]
        incr apart [expr {[llength [lsort -unique $platforms]] > 1}]
    }
    expr {$lack || $apart ? $lack : ""}
}

proc timetable_oracle::join_vehicles {link} {
    variable group
    variable led
    foreach {a b} [dict get $link pairs] {
        lassign $group($a) leader shift_a
        lassign $group($b) old shift_b
        foreach key [array names group] {
            if {[lindex $group($key) 0] eq $old} {
                set group($key) [list $leader [expr {[lindex $group($key) 1] - $shift_b + $shift_a + [dict get $link shift]}]]
            }
        }
    }
    foreach {a b} [coupled_runs $link] {
        set led($b) 1
    }
}

# A passage begins with its keys enters, leaves and key, by which passages are sorted.
proc timetable_oracle::stay {key} {
    variable group
    set members [lmap other [lsort -dictionary [array names group]] {
        lassign $group($other) leader shift
        if {$leader ne [lindex $group($key) 0]} continue
        list [expr {[get $other arrival] + $shift}] [expr {[get $other departure] + $shift}] $other $shift
    }]
    set arriving [lsort -integer -index 0 $members]
    lassign [lindex $arriving 0] enters - first first_shift
    lassign [lindex [lsort -integer -decreasing -index 1 $members] 0] - leaves last last_shift
    dict create enters $enters leaves $leaves key $first train [lindex $first 0] lap $first_shift \
        last_train [lindex $last 0] last_lap $last_shift every [get $key every] \
        track [lindex [concat {*}[lmap member $arriving {get [lindex $member 2] platform}]] 0] \
        station [get $key station] to_station {}
}

proc timetable_oracle::run {key} {
    dict create enters [get $key departure] leaves [get [later $key] arrival] key $key \
        train [lindex $key 0] lap 0 last_train [lindex $key 0] last_lap 0 every [get $key every] \
        track [get $key track] station [get $key station] to_station [get [later $key] station] \
        headway [dict get [get $key section] headway]
}

# By place, which is a station or the two ends of a section: its passages, in order.
proc timetable_oracle::passages {} {
    variable group
    variable led
    set places {}
    foreach key [lsort -dictionary [array names group]] {
        if {[lindex $group($key) 0] eq $key} {
            dict lappend places [get $key station] {*}[repeated [stay $key]]
        }
        if {[get $key section] ne "" && ![info exists led($key)]} {
            dict lappend places [dict get [get $key section] ends] {*}[repeated [run $key]]
        }
    }
    dict map {place all} $places {
        lsort -integer -index 1 [lsort -integer -index 3 [lsort -dictionary -index 5 $all]]
    }
}

# All runs from well before the first time until after the longest cycle and the last closure.
proc timetable_oracle::repeated {passage} {
    set every [dict get $passage every]
    if {!$every} {
        return [list $passage]
    }
    set first [expr {(-10 - [dict get $passage leaves]) / $every}]
    set last [expr {($::timetable_oracle::origin + 6 * [argument period] + 30 - [dict get $passage enters]) / $every}]
    lmap lap [range $first $last] {
        set moved $passage
        foreach column {enters leaves lap last_lap} {
            dict incr moved $column [expr {$lap * $every}]
        }
        set moved
    }
}

proc timetable_oracle::is_first_meeting {b cycle} {
    variable origin
    expr {!$cycle || ([dict get $b enters] >= $origin && [dict get $b enters] < $origin + $cycle)}
}

proc timetable_oracle::are_one_journey {a b} {
    expr {[dict get $a last_train] == [dict get $b train] && [dict get $a last_lap] == [dict get $b lap]}
}

proc timetable_oracle::row {kind a b track shortfall} {
    list $kind [dict get $a station] [dict get $a to_station] $track [dict get $a last_train] \
        [dict get $b train] [dict get $b enters] $shortfall
}

# By how much b is too soon to follow a.
proc timetable_oracle::lack {a b} {
    if {[dict get $a to_station] eq "" || [dict get $a station] != [dict get $b station]} {
        return [expr {[dict get $a leaves] + [argument clearance] - [dict get $b enters]}]
    }
    expr {[dict get $a headway] - min([dict get $b enters] - [dict get $a enters],
                                      [dict get $b leaves] - [dict get $a leaves])}
}

proc timetable_oracle::pair_conflict {a b} {
    set track [dict get $b track]
    if {$track eq "" || $track ne [dict get $a track] || [lack $a $b] <= 0 || [lack $b $a] <= 0
        || [are_one_journey $a $b]
        || ![is_first_meeting $b [lcm [dict get $a every] [dict get $b every]]]} return
    set kind [expr {[dict get $a to_station] eq "" ? "platform"
                    : [dict get $a station] != [dict get $b station] ? "head_on"
                    : [dict get $b leaves] < [dict get $a leaves] ? "overtaking" : "headway"}]
    list [row $kind $a $b $track [lack $a $b]]
}

# By place: each is {track start end}.
proc timetable_oracle::closures {} {
    variable case
    set places {}
    foreach row [dict get $case closures] {
        set times [list [dict get $row start_time] [dict get $row end_time]]
        set track [cell $row track]
        if {[lindex $times 0] == [lindex $times 1]} continue
        if {[cell $row to_station] eq ""} {
            dict lappend places [dict get $row station] [list $track {*}$times]
            continue
        }
        set sections [lmap step [steps [dict get $row station] [dict get $row to_station]] {section {*}$step}]
        foreach section $sections {
            set is_mirrored [expr {$track ne "" && [dict get $section forward] != [dict get [lindex $sections 0] forward]}]
            dict lappend places [dict get $section ends] \
                [list [expr {$is_mirrored ? [mirrored $track [dict get $section tracks]] : $track}] {*}$times]
        }
    }
    return $places
}

proc timetable_oracle::closure_conflicts {passage closures listed} {
    dict with passage {}
    set met [lmap closure $closures {
        if {$enters >= [lindex $closure 2] || $leaves <= [lindex $closure 1]} continue
        set closure
    }]
    set hits [lmap closure $met {
        if {[lindex $closure 0] ni [list {} $track]} continue
        set closure
    }]
    set of_listed [lmap closure $met {
        if {[lindex $closure 0] ni $listed} continue
        set closure
    }]
    if {$track eq "" && [llength $listed] && [llength [lsort -unique -index 0 $of_listed]] == [llength $listed]} {
        lappend hits [lindex [lsort -integer -index 2 [lsort -integer -index 1 $of_listed]] 0]
    }
    lmap closure $hits {
        lassign $closure - start end
        list closure $station $to_station $track $train {} [expr {max($enters, $start)}] [expr {$end - $enters}]
    }
}

# b comes to a station whose open platforms are all taken, and some train there names none.
proc timetable_oracle::crowd_conflict {before b closures listed} {
    set usable [list {} {*}$listed]
    set closed [lmap closure [expr {[argument period] ? {} : $closures}] {
        lassign $closure platform start end
        if {$platform ni $listed || $start > [dict get $b enters] || $start >= [dict get $b leaves]
            || $end <= [dict get $b enters]} continue
        set platform
    }]
    set room [expr {[llength $listed] - [llength [lsort -unique $closed]]}]
    set present [lmap a $before {
        if {[lack $a $b] <= 0 || [dict get $a track] ni $usable} continue
        set a
    }]
    if {!$room || [llength $present] < $room || [dict get $b track] ni $usable} return
    set staying [lrange [lsort -integer -index 3 $present] end-[expr {$room - 1}] end]
    set cycle [dict get $b every]
    set tracks [list [dict get $b track]]
    foreach a $staying {
        if {[are_one_journey $a $b]} return
        set cycle [lcm $cycle [dict get $a every]]
        lappend tracks [dict get $a track]
    }
    if {"" ni $tracks || ![is_first_meeting $b $cycle]} return
    list [row platform [lindex $staying 0] $b {} [lack [lindex $staying 0] $b]]
}

proc timetable_oracle::link_conflict {link} {
    set lack [breach $link {key {dict get [stay $key] track} ::timetable_oracle}]
    if {$lack eq ""} return
    dict with link {}
    list [list link $station [expr {$kind eq "coupled" ? [get [lindex $pairs end] station] : ""}] {} \
        $from_train $to_train [expr {[get $to departure] + $shift}] [expr {$lack ? $lack : ""}]]
}

# The rows of timetable_conflicts, sorted.
proc timetable_oracle::conflicts {given} {
    variable case $given
    variable origin [tcl::mathfunc::min {*}[lmap call [dict get $case timetable] {dict get $call arrival}]]
    incr origin [expr {[argument period] ? -($origin % [argument period]) : 0}]
    read_calls
    set links [lmap link [dict get $case links] {resolved $link}]
    share_tracks $links
    set links [lmap link $links {
        if {[cell $link break_cost] ne "" && [breach $link {key {}}] ne ""} continue
        join_vehicles $link
        set link
    }]
    set rows [concat {*}[lmap link $links {link_conflict $link}]]
    set closed [closures]
    dict for {place passages} [passages] {
        set listed [lmap row [dict get $case platforms] {
            if {[dict get $row station] ne $place} continue
            dict get $row platform
        }]
        set before {}
        foreach b $passages {
            foreach a $before {
                lappend rows {*}[pair_conflict $a $b]
            }
            lappend rows {*}[closure_conflicts $b [cell $closed $place] $listed] \
                {*}[crowd_conflict $before $b [cell $closed $place] $listed]
            lappend before $b
        }
    }
    lsort $rows
}
