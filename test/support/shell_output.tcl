# Compares what the sqlite3 shell prints across its versions, which differ in how they draw and
# align boxes and in how they introduce an error.

proc shell_draws_boxes {} {
    if {![info exists ::draws_boxes]} {
        set ::draws_boxes [expr {[lindex [run_shell "SELECT 1;" -box] 0] == 0}]
    }
    return $::draws_boxes
}

# The shell's options for tables. Before 3.33 it has no boxes, and prints lists.
proc table_options {} {
    expr {[shell_draws_boxes] ? "-box" : "-list -header"}
}

# A line of a list in the form of a line of a box. One cell alone cannot be told from other text,
# and so has no bars in either.
proc as_in_box {line} {
    set cells [lmap cell [split $line |] {string trim $cell}]
    expr {[llength $cells] > 1 ? "|[join $cells |]|" : $line}
}

# Redraws the tables of `.mode column` as boxes. The dashes under a header tell where each cell
# begins, so an empty cell keeps its place. A table ends at an empty line.
proc columns_as_boxes {output} {
    set lines [split $output \n]
    set starts {}
    join [lmap line $lines next [lrange $lines 1 end] {
        if {[regexp {^-+(  -+)*$} $line]} continue
        if {[regexp {^-+(  -+)*$} $next]} {
            set starts [lmap span [regexp -all -inline -indices -- {-+} $next] {lindex $span 0}]
        } elseif {$line eq ""} {
            set starts {}
        }
        if {[llength $starts]} {
            set ends [concat [lrange $starts 1 end] [string length $line]]
            set cells [lmap start $starts end $ends {string range $line $start $end-1}]
            set line \u2502[join $cells \u2502]\u2502
        }
        set line
    }] \n
}

# The lines of the output: rules dropped, cells trimmed, and errors as "Error: MESSAGE".
proc plain_output {output} {
    set output [regsub -all -line {^  .*\n.*(\^--- error here|error here ---\^)$} $output ""]
    lmap line [split $output \n] {
        if {[regexp {^[\s\u2500-\u257f]*$} $line] && ![regexp {\u2502} $line]} continue
        regsub {^(?:Runtime error|Parse error|Error:?) near line \d+(?: of [^:]*)?: } $line \
            {Error: } line
        regsub {^(Error: .*) \(\d+\)$} $line {\1} line
        set plain [string trim [regsub -all {\s*\u2502\s*} $line |]]
        if {![shell_draws_boxes]} {
            set is_boxed [regexp {^\s*\u2502} $line]
            set plain [as_in_box [expr {$is_boxed ? [string range $plain 1 end-1] : $plain}]]
        }
        set plain
    }
}
