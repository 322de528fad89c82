# Compares what the sqlite3 shell prints across its versions, which differ in how they draw and
# align boxes and in how they introduce an error.

proc shell_draws_boxes {} {
    expr {[lindex [run_shell "SELECT 1;" -box] 0] == 0}
}

# The lines of the output: rules dropped, cells trimmed, and errors as "Error: MESSAGE".
proc plain_output {output} {
    set output [regsub -all -line {^  .*\n.*(\^--- error here|error here ---\^)$} $output ""]
    lmap line [split $output \n] {
        if {[regexp {^[\s\u2500-\u257f]*$} $line] && ![regexp {\u2502} $line]} continue
        regsub {^(?:Runtime error|Parse error|Error:?) near line \d+(?: of [^:]*)?: } $line \
            {Error: } line
        regsub {^(Error: .*) \(\d+\)$} $line {\1} line
        string trim [regsub -all {\s*\u2502\s*} $line |]
    }
}
