# Imports a file with the command, and looks at the database.
source [file dirname [info script]]/python.tcl
provide_command

# Leaves what the command said in $said, and returns its exit code.
proc import {file {options ""}} {
    lassign [sh "sqlite-rail import '$file' -o plan.db $options"] code ::said
    return $code
}

proc import_text {text {options ""}} {
    import [write_file $::work/input $text] $options
}

# The rows of a query on the latest import, each as one text.
proc imported {sql} {
    split [lindex [run_shell "$sql;" -readonly -separator " " -nullvalue - $::work/plan.db] 1] \n
}

proc do_import_test {name sql args} {
    do_test $name [list imported $sql] $args
}

# The notes of the latest import must have this count, first place and part of a text.
proc do_note_test {name count place text} {
    do_import_test $name "SELECT count, first_place FROM import_notes WHERE instr(note, '$text')" \
        "$count $place"
}

# Each case is a text, and a part of the message that it must be refused with. One Python runs them
# all, since its start costs more than they do.
proc do_refusal_test {name options cases} {
    set files [lmap {text -} $cases {write_file $::work/damaged-[incr count] $text}]
    set output [must_in $::work $::python -c {import sys
from sqlite_rail.command.main import main
options, *files = sys.argv[1:]
for file in files:
    sys.argv[1:] = ["import", file, "-o", "refused.db", *options.split()]
    print(f"exit {main():d}", end="\f", flush=True)} $options {*}$files]
    set outputs [split $output \f]
    do_property_test $name {- message} $cases {
        set outputs [lassign $outputs said]
        set is_refused [expr {[string first $message $said] >= 0 && [string match "*exit 2" $said]}]
        record refused $is_refused "exit 2, with: $message" $said
    }
}
