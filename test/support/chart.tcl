# Reads charts back, and finds what is wrong with them. Source it after tester.tcl.

# The document of a call, which must be UTF-8. Tcl would mend bad bytes, so they are checked here.
proc chart_svg {call} {
    set bytes [db one "SELECT CAST(svg AS BLOB) FROM $call"]
    regsub -all -expanded {
        [\xc2-\xdf][\x80-\xbf] | \xef\xbf[\x80-\xbd]
        | (?: \xe0[\xa0-\xbf] | [\xe1-\xec\xee][\x80-\xbf] | \xed[\x80-\x9f] | \xef[\x80-\xbe]) [\x80-\xbf]
        | (?: \xf0[\x90-\xbf] | [\xf1-\xf3][\x80-\xbf] | \xf4[\x80-\x8f]) [\x80-\xbf]{2}
    } $bytes {} rest
    if {[regexp {[^\n -~]} $rest]} {
        error "the document has a byte that XML forbids"
    }
    encoding convertfrom utf-8 $bytes
}

proc unescaped {text} {
    if {[regexp {>|&(?!lt;|gt;|amp;)} $text]} {
        error "text is not escaped: $text"
    }
    string map {&lt; < &gt; > &amp; &} $text
}

# Returns the elements in order, each a dict of its attributes with `element`, and its `text` or
# `tooltip`. It takes a strict part of XML, and fails on anything else.
proc chart_parse {svg} {
    set elements {}
    set open {}
    foreach piece [lrange [split $svg <] 1 end] {
        set end [string first > $piece]
        set tag [string range $piece 0 $end-1]
        set text [unescaped [string range $piece $end+1 end]]
        if {$tag eq "/[lindex $open end]"} {
            set open [lrange $open 0 end-1]
        } elseif {![regexp {^([a-z]+)((?: [a-zA-Z12-]+='[^'&]*')*)(/?)$} $tag -> name rest empty]
                  || $name ni {svg title defs pattern path rect text line circle}
                  || ($open eq "") != ($elements eq "")} {
            error "not well-formed at <$tag>"
        } elseif {$name eq "title"} {
            lset elements end [dict replace [lindex $elements end] tooltip $text]
            lappend open $name
            continue
        } else {
            set attributes [string map {=' " \{"} [regsub -all {'( |$)} $rest "\} "]]
            if {[dict size $attributes] * 2 != [llength $attributes]} {
                error "an attribute is repeated in <$tag>"
            }
            lappend elements [dict merge {class {}} $attributes [list element $name text $text]]
            if {$empty eq ""} {lappend open $name}
            if {$name eq "text"} continue
        }
        if {[string trim $text] ne ""} {
            error "stray text: $text"
        }
    }
    if {$open ne "" || [string index $svg 0] ne "<"} {
        error "the document is not one closed element"
    }
    return $elements
}

proc chart {call} {
    chart_parse [chart_svg $call]
}

proc of_class {chart class} {
    lmap element $chart {
        if {[dict get $element class] ne $class} continue
        set element
    }
}

proc chart_values {chart class {key text}} {
    lmap element [of_class $chart $class] {dict get $element $key}
}

proc shown {call class {key text}} {
    chart_values [chart $call] $class $key
}

# Helvetica's widths, rounded up by kind of character, in units of the font size.
proc text_width {text} {
    set narrow [regexp -all {[ !'(),./:;Ifijlt-]} $text]
    set capitals [regexp -all {[A-HJ-LN-VX-Z&w]} $text]
    set wide [regexp -all {[MWm%@]|[^\u0000-\u017f]} $text]
    expr {.56 * [string length $text] - .24 * $narrow + .17 * $capitals + .44 * $wide}
}

# The corners of a label as {xs ys}, in order round it.
proc text_corners {label} {
    set label [dict merge {text-anchor start font-size 11 transform {matrix(1 0 0 1 0 0)}} $label]
    dict with label {}
    lassign [string trim $transform matrix()] a b c d e f
    set width [expr {${font-size} * [text_width $text]}]
    set left [expr {$x - $width * [dict get {start 0 middle .5 end 1} ${text-anchor}]}]
    foreach along {0 1 1 0} down {-.8 -.8 .2 .2} {
        lassign [list [expr {$left + $along * $width}] [expr {$y + $down * ${font-size}}]] u v
        lappend xs [expr {$a * $u + $c * $v + $e}]
        lappend ys [expr {$b * $u + $d * $v + $f}]
    }
    list $xs $ys
}

# Whether all of one rectangle lies beyond a side of the other.
proc is_beyond {one other} {
    lassign $other xs ys
    foreach i {0 1 2 3} j {1 2 3 0} {
        lassign [list [lindex $xs $i] [lindex $ys $i] [lindex $xs $j] [lindex $ys $j]] x0 y0 x1 y1
        set inside [lmap x [lindex $one 0] y [lindex $one 1] {
            expr {($x1 - $x0) * ($y - $y0) > ($y1 - $y0) * ($x - $x0)}
        }]
        if {1 ni $inside} {
            return 1
        }
    }
    return 0
}

proc extent {numbers} {
    list [tcl::mathfunc::min {*}$numbers] [tcl::mathfunc::max {*}$numbers]
}

# The labels that leave the page or overlap another.
proc label_faults {chart} {
    set faults {}
    set page [lindex $chart 0]
    foreach element $chart {
        if {[dict get $element element] ne "text"} continue
        lassign [list [text_corners $element] [dict get $element text]] corners text
        lassign [concat {*}[lmap numbers $corners {extent $numbers}]] left right top bottom
        if {$left < 0 || $top < 0 || $right > [dict get $page width]
            || $bottom > [dict get $page height]} {
            lappend faults "$text leaves the page"
        }
        for {set strip [expr {int($top / 16)}]} {$strip <= $bottom / 16} {incr strip} {
            foreach {l r other name} [lappend near($strip)] {
                if {$left < $r && $l < $right && ![is_beyond $corners $other]
                    && ![is_beyond $other $corners]} {
                    lappend faults "$text overlaps $name"
                }
            }
            lappend near($strip) $left $right $corners $text
        }
    }
    lsort -unique $faults
}

# A number, or the seconds of a clock time.
proc seconds {time} {
    expr {[string first : $time] < 0 ? $time : [db one {SELECT rail_time($time)}]}
}

# Where a reader finds a time, going by the labels of the axis alone: {x-of-0 pixels-per-unit}.
proc chart_ruler {chart} {
    lassign [list [lindex [of_class $chart time] 0] [lindex [of_class $chart time] end]] first last
    set from [seconds [dict get $first text]]
    set scale [expr {double([dict get $last x] - [dict get $first x])
                     / ([seconds [dict get $last text]] - $from)}]
    list [expr {[dict get $first x] - $from * $scale}] $scale
}

proc x_of {ruler time} {
    expr {[lindex $ruler 0] + [lindex $ruler 1] * $time}
}

# The window that the chart states.
proc chart_window {chart} {
    regexp {^(\S+) to ([^,; ]+)} [lindex [chart_values $chart note] 0] -> from to
    list [seconds $from] [seconds $to]
}

# Whether a rectangle is drawn from start to end, as far as the window has them. It is never
# narrower than 2 pixels.
proc spans {rect ruler window start end} {
    lassign $window from to
    set left [x_of $ruler [expr {max($from, $start)}]]
    set right [expr {max([x_of $ruler [expr {min($to, $end)}]], $left + 2)}]
    expr {abs([dict get $rect x] - $left) < .35
          && abs([dict get $rect x] + [dict get $rect width] - $right) < .35}
}

# The name of the row that a rectangle is in. A row's name is in its middle and the rows follow
# each other, so the top of each section is enough to find all the others.
proc chart_rows {chart} {
    set rows {}
    foreach element $chart {
        if {[dict get $element element] eq "line"} {
            set top [dict get $element y1]
        } elseif {[dict get $element class] eq "name"} {
            set top [expr {2 * ([dict get $element y] - 4) - $top}]
            lappend rows [list $top [dict get $element text]]
        }
    }
    return $rows
}

proc row_of {rows rect} {
    set above [lsearch -real -index 0 -bisect $rows [dict get $rect y]]
    lassign [lindex $rows $above+1] bottom name
    expr {[dict get $rect y] + [dict get $rect height] <= $bottom ? $name : "between two rows"}
}

# The holds as {resource train start end}, sorted. One that is not drawn where its tooltip says has
# a fifth word. `row` tells which of the first two names the rows.
proc drawn_holds {chart {row 0}} {
    if {[of_class $chart hold] eq ""} return
    lassign [list [chart_ruler $chart] [chart_window $chart] [chart_rows $chart]] ruler window rows
    lsort [lmap rect [of_class $chart hold] {
        lassign [split [dict get $rect tooltip] \n] train resource times
        set hold [list $resource $train [seconds [lindex $times 0]] [seconds [lindex $times 2]]]
        if {![spans $rect $ruler $window {*}[lrange $hold 2 3]]
            || [row_of $rows $rect] ne [lindex $hold $row]} {
            lappend hold misplaced
        }
        set hold
    }]
}

# The conflicts as {resource train_a train_b start end}, sorted and checked in the same way. In the
# chart of one resource, each comes twice.
proc drawn_conflicts {chart} {
    if {[of_class $chart conflict] eq ""} return
    lassign [list [chart_ruler $chart] [chart_window $chart] [chart_rows $chart]] ruler window rows
    set conflicts {}
    foreach rect [of_class $chart conflict] {
        set lines [lassign [split [dict get $rect tooltip] \n] heading]
        regexp { on (.*)} $heading -> resource
        lassign {} starts ends
        foreach line $lines {
            regexp {^(.*) and (.*): (\S+) to (\S+)$} $line -> a b start end
            lappend starts [seconds $start]
            lappend ends [seconds $end]
            lappend conflicts [list $resource $a $b [lindex $starts end] [lindex $ends end]]
        }
        if {![spans $rect $ruler $window [tcl::mathfunc::min {*}$starts] \
                  [tcl::mathfunc::max {*}$ends]]
            || [row_of $rows $rect] ni [list $resource $a $b]} {
            lappend conflicts [list $heading misplaced]
        }
    }
    lsort $conflicts
}

# The rows of a query as a sorted list of lists.
proc sorted_rows {query} {
    set rows {}
    db eval $query row {
        lappend rows [lmap column $row(*) {set row($column)}]
    }
    lsort $rows
}
