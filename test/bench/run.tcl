# Measures speed and memory, and prints each figure beside its target.
#
#     make bench                   every part
#     make bench ONLY=sweep-1m     the parts with one of these words in family/name
#
# A family of functions has one file, NAME.bench, which declares its parts with the commands of
# measure.tcl. A missed target is reported; only a wrong result or an error fails the run.
set folder [file dirname [file normalize [info script]]]
source [file dirname $folder]/support/tester.tcl
source $folder/measure.tcl
source $folder/peers.tcl

proc processor {} {
    if {![catch {read_file /proc/cpuinfo} info] &&
        [regexp -line {^model name\s*: (.*)$} $info -> name]} {
        return $name
    }
    expr {[catch {exec sysctl -n machdep.cpu.brand_string} name] ? $::tcl_platform(machine) : $name}
}

proc describe_machine {} {
    puts "[processor], [exec getconf _NPROCESSORS_ONLN] cores,\
        $::tcl_platform(os) $::tcl_platform(machine)"
    set flags [regexp -all -inline {\S+} [read_file $::build/compile.command]]
    puts "SQLite [lindex [run_shell {SELECT sqlite_version();}] 1],\
        [lindex [split [exec [lindex $flags 0] --version] \n] 0],\
        [lsearch -all -inline -regexp $flags {^-(O|flto|march|fsanitize)}]"
}

proc part {name body} {
    set name $::family/$name
    set matches [lmap word $::argv {expr {[string first $word $name] >= 0}}]
    if {[llength $matches] && 1 ni $matches} {
        return
    }
    puts "\n$name"
    incr ::parts_run
    try {
        apply [list {} $body]
    } trap {BENCH SKIP} reason {
        puts "  skipped: $reason"
    }
}

if {![file isdirectory $shared/bench]} {
    puts "Skipped: the instances and peers come from ../shared/bench, which is absent."
    exit 0
}

set parts_run 0
describe_machine
foreach path [lsort [glob -directory $folder *.bench]] {
    set family [file rootname [file tail $path]]
    source $path
}
file delete -force $scratch_folder
if {!$parts_run} {
    puts "No part is named like \"$argv\"."
    exit 1
}
puts "\n$verdicts(met) targets met, $verdicts(missed) missed, $verdicts(wrong) results wrong"
exit [expr {$verdicts(wrong) > 0}]
