# reschedule_holds by its definition: every path of every train, with every way to wait.
#
# A path is a dict of train, path, weight, delay_cost, max_delay, fixed and rows, each of which is
# {resource start end share_group}. A hold is a dict too. `rules` has margin and closed.
namespace eval waiting_holds {
    namespace path {::tcl::mathfunc}

    proc merged_holds {paths} {
        set holds {}
        foreach path $paths {
            set last {}
            foreach row [lsort -index 0 [lsort -index 3 [lsort -integer -index 1 [dict get $path rows]]]] {
                lassign $row resource start end group
                if {$last eq [list $resource $group] && $start <= [dict get [lindex $holds end] end]} {
                    set hold [lindex $holds end]
                    lset holds end [dict replace $hold end [max $end [dict get $hold end]]]
                    continue
                }
                set last [list $resource $group]
                lappend holds [dict create resource $resource start $start end $end group $group \
                    stay [llength $holds] {*}[dict filter $path key train path fixed]]
            }
        }
        return $holds
    }

    proc key {item} {
        list [dict get $item train] [dict get $item path]
    }

    # Gives holds that meet in a share group one `stay`. Returns them, and when paths are equally late.
    proc join_stays {holds margin} {
        set instants {}
        foreach i [range 0 [expr {[llength $holds] - 1}]] {
            foreach k [range 0 [expr {$i - 1}]] {
                lassign [lsort -integer -index 3 [list [lindex $holds $i] [lindex $holds $k]]] a b
                if {[dict get $a group] eq "" || [dict get $b start] > [dict get $a end] + $margin ||
                    [dict filter $a key resource group] ne [dict filter $b key resource group]} continue
                set holds [lmap hold $holds {
                    if {[dict get $hold stay] == [dict get $a stay]} {
                        dict set hold stay [dict get $b stay]
                    }
                    set hold
                }]
                if {[dict get $a train] ne [dict get $b train]} {
                    lappend instants [list [min [dict get $a end] [dict get $b start]] [key $a] [key $b]]
                }
            }
        }
        list $holds $instants
    }

    proc rising_delays {times least most} {
        if {![llength $times]} {return {{}}}
        set all {}
        for {set delay $least} {$delay <= $most} {incr delay} {
            foreach rest [rising_delays [lrange $times 1 end] $delay $most] {
                lappend all [list [lindex $times 0] $delay {*}$rest]
            }
        }
        return $all
    }

    proc moved {delays time} {
        foreach {from delay} $delays {
            if {$from <= $time} {set result [expr {$time + $delay}]}
        }
        return $result
    }

    # Each way is {cost key delays spans}, and a span {resource stay fixed start free hands_over}.
    proc ways_of {path best_weight holds instants rules} {
        set own [lmap hold $holds {if {[key $hold] ne [key $path]} continue; set hold}]
        set times [lmap row [dict get $path rows] {lindex $row 1}]
        foreach instant $instants {
            if {[key $path] in [lrange $instant 1 2]} {lappend times [lindex $instant 0]}
        }
        set times [lsort -integer -unique $times]
        set takes [lmap hold $own {dict get $hold start}]
        dict with rules {}
        foreach name {fixed max_delay weight delay_cost} {set $name [dict get $path $name]}
        lmap delays [rising_delays $times 0 [expr {$fixed ? 0 : $max_delay}]] {
            set spans [lmap hold $own {
                foreach name {resource stay start end} {set $name [dict get $hold $name]}
                set release [expr {$margin + ($closed || $start == $end + $margin)}]
                list $resource $stay $fixed [moved $delays $start] \
                    [expr {[moved $delays $end] + $release}] [expr {!$release && $end in $takes}]
            }]
            set lost [expr {$fixed ? 0 : $best_weight - $weight}]
            list [expr {$lost + $delay_cost * [lindex $delays end]}] [key $path] $delays $spans
        }
    }

    # Adds to `orders` who must go before whom within an instant.
    proc fit {a b instants orders_name} {
        upvar $orders_name orders
        lassign $a - key_a delays_a spans_a
        lassign $b - key_b delays_b spans_b
        foreach instant $instants {
            lassign $instant time x y
            if {[lsort [list $x $y]] eq [lsort [list $key_a $key_b]] &&
                [moved $delays_a $time] != [moved $delays_b $time]} {return 0}
        }
        foreach x $spans_a {
            lassign $x resource stay fixed start free hands_over
            foreach y [lsearch -all -inline -exact -index 0 $spans_b $resource] {
                lassign $y - stay_b fixed_b start_b free_b hands_over_b
                if {$stay == $stay_b || ($fixed && $fixed_b)} continue
                if {$start < $free_b && $start_b < $free} {return 0}
                if {$hands_over && $free == $start_b} {lappend orders "$key_a $free" "$key_b $free"}
                if {$hands_over_b && $free_b == $start} {lappend orders "$key_b $start" "$key_a $start"}
            }
        }
        return 1
    }

    proc has_cycle {orders} {
        while {1} {
            set targets [lmap {from to} $orders {set to}]
            set rest [concat {*}[lmap {from to} $orders {
                if {$from ni $targets} continue
                list $from $to
            }]]
            if {[llength $rest] == [llength $orders]} {return [llength $rest]}
            set orders $rest
        }
    }

    proc search {trains chosen orders cost best instants} {
        if {![llength $trains]} {return [expr {[has_cycle $orders] ? $best : $cost}]}
        foreach way [lindex $trains 0] {
            set sum [expr {$cost + [lindex $way 0]}]
            if {$sum >= $best} break
            set more $orders
            set fits 1
            foreach other $chosen {
                if {![set fits [fit $way $other $instants more]]} break
            }
            if {$fits} {
                set best [search [lrange $trains 1 end] [list {*}$chosen $way] $more $sum $best $instants]
            }
        }
        return $best
    }

    # The least cost, or Inf.
    proc optimum {paths rules} {
        set fixed [lmap path $paths {if {![dict get $path fixed]} continue; dict get $path train}]
        set paths [lmap path $paths {
            if {[dict get $path train] in $fixed && ![dict get $path fixed]} continue
            dict lappend weights [dict get $path train] [dict get $path weight]
            set path
        }]
        lassign [join_stays [merged_holds $paths] [dict get $rules margin]] holds instants
        foreach path $paths {
            set train [dict get $path train]
            dict lappend ways $train \
                {*}[ways_of $path [max {*}[dict get $weights $train]] $holds $instants $rules]
        }
        search [lmap all [dict values $ways] {lsort -real -index 0 $all}] {} {} 0 Inf $instants
    }
}
