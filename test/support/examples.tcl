# Runs the examples of a Markdown page. Its ```sql blocks run in order in one shell. A ```text
# block directly after one is its output, in boxes or columns; without one it must only succeed.
source [file dirname [info script]]/shell_output.tcl

# Returns a dict for each sql block: its line, its sql, and its output if the page gives one.
proc page_examples {page} {
    set examples {}
    set language {}
    set follows_sql 0
    foreach line [split $page \n] {
        incr number
        if {$language eq ""} {
            if {[regexp {^(\s*)```(\w*)} $line -> indent name]} {
                lassign [list <$name> $number ""] language first body
            } elseif {[string trim $line] ne ""} {
                set follows_sql 0
            }
        } elseif {[string trim $line] ne "```"} {
            append body [string range $line [string length $indent] end] \n
        } else {
            if {$language eq "<sql>"} {
                lappend examples [dict create line $first sql $body]
            } elseif {$language eq "<text>" && $follows_sql} {
                lset examples end [dict replace [lindex $examples end] output $body]
            }
            set follows_sql [expr {$language eq "<sql>"}]
            set language {}
        }
    }
    return $examples
}

# Returns what each example that ended printed, and last the shell's exit code and further output.
proc example_outputs {examples} {
    set script ""
    foreach example $examples {
        foreach line [split [dict get $example sql] \n] {
            set loads [regexp {^\.load (\./)?build/rail\M} $line]
            append script [expr {$loads ? [load_command] : $line}] \n
        }
        append script ".print end-of-example\n"
    }
    lassign [run_shell $script {*}[table_options]] code output
    set parts [split [string map {end-of-example \0} $output] \0]
    list {*}[lrange $parts 0 end-1] "exit code $code: [lindex $parts end]"
}

# Returns {line expected got} for each example, where expected and got are equal if it holds.
proc page_results {page} {
    set examples [page_examples $page]
    set printed [example_outputs $examples]
    set outputs [lrange $printed 0 end-1]
    lmap example $examples output $outputs {
        set got [plain_output $output]
        set expected {}
        if {[dict exists $example output]} {
            set expected [plain_output [columns_as_boxes [dict get $example output]]]
        } else {
            set got [lsearch -all -inline -regexp $got {^(Error|Usage)\M}]
        }
        if {[incr count] > [llength $outputs]} {
            set got [list {the shell stopped, or a statement lacks its semicolon} \
                [lindex $printed end]]
        }
        list [dict get $example line] [join $expected \n] [join $got \n]
    }
}
