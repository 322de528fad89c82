# Sums up gcov's listing for each folder of ext/, and fails if the total is below a floor.
#
#     tclsh coverage.tcl LISTING MISSED LINE-PERCENT BRANCH-PERCENT
#
# MISSED gets each line that did not run, or that has a branch never taken. A header appears in the
# listing once for each file that includes it, and counts once.
lassign $argv listing missed_path floors(lines) floors(branches)

# Fills reached(lines,FILE) and reached(branches,FILE), dictionaries from a place to 1 or 0.
proc note {kind file place count} {
    upvar #0 reached($kind,$file) places
    if {![info exists places] || ![dict exists $places $place] || $count} {
        dict set places $place [expr {$count > 0}]
    }
}

proc read_listing {path} {
    set channel [open $path]
    set file ""
    while {[gets $channel text] >= 0} {
        if {[regexp {^ *-: +0:Source:(.*)$} $text -> file] || ![string match ext/* $file]} {
            continue
        } elseif {[regexp {^ *(\d+|#####|=====|-)\*?: *(\d+):(.*)$} $text -> count line code]} {
            set ::code($file,$line) [string trim $code]
            if {$count ne "-"} {
                note lines $file $line [string is digit $count]
            }
        } elseif {[regexp {^branch +(\d+) (?:taken (\d+)|never)} $text -> branch count]} {
            note branches $file [list $line $branch] [expr {$count ne "" && $count > 0}]
        }
    }
    close $channel
}

# Returns {reached all} for the files that match the pattern.
proc tally {kind pattern} {
    lassign {0 0} hit all
    foreach {- places} [array get ::reached $kind,$pattern] {
        incr hit [tcl::mathop::+ {*}[dict values $places]]
        incr all [dict size $places]
    }
    list $hit $all
}

# Rounded down, so that a miss never shows as the floor.
proc show_share {hit all} {
    format "%6d of %6d %6.1f%%" $hit $all [expr {$all ? 1000 * $hit / $all / 10.0 : 100}]
}

proc show_row {name pattern} {
    puts [format "%-14s %s   %s" $name [show_share {*}[tally lines $pattern]] \
        [show_share {*}[tally branches $pattern]]]
}

proc write_missed {path files} {
    set channel [open $path w]
    foreach file $files {
        set missed {}
        foreach kind {branches lines} word {branch line} {
            foreach {- places} [array get ::reached $kind,$file] {
                foreach place [dict keys [dict filter $places value 0]] {
                    dict set missed [lindex $place 0] $word
                }
            }
        }
        foreach line [lsort -integer [dict keys $missed]] {
            puts $channel "$file:$line: [dict get $missed $line]: $::code($file,$line)"
        }
    }
    close $channel
}

read_listing $listing
set files [lsort [lmap key [array names reached lines,*] {string range $key 6 end}]]
write_missed $missed_path $files

puts [format "%-14s %24s   %24s" "" lines branches]
foreach part [lsort -unique [lmap file $files {join [lrange [split $file /] 0 1] /}]] {
    show_row $part [expr {$part in $files ? $part : "$part/*"}]
}
show_row total *
puts "What was missed is listed in $missed_path"

set status 0
foreach kind {lines branches} {
    lassign [tally $kind *] hit all
    if {!$all || 100 * $hit < $floors($kind) * $all} {
        puts "FAILED: fewer than $floors($kind)% of the $kind are reached"
        set status 1
    }
}
exit $status
