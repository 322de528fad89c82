# The commands that test files use, after those of SQLite's own suite. A test file sources this,
# and finds a fresh in-memory connection `db` with the extension loaded.
#
#     source [file dirname [info script]]/../support/tester.tcl
#     do_execsql_test 1.1 {SELECT rail_time('1:00')} {3600}
#     finish_test
package require sqlite3

set root [file dirname [file dirname [file dirname [file normalize [info script]]]]]

# What is under test, as absolute paths. `make test` names them; by hand it is the default build.
proc locate {variable default} {
    set path [expr {[info exists ::env($variable)] ? $::env($variable) : $default}]
    set ::env($variable) [file normalize $path]
}
set build [locate RAIL_BUILD $root/build]
set extension [locate RAIL_EXTENSION $build/rail]
set shell [locate RAIL_SHELL [lindex [concat [auto_execok $build/deps/bin/sqlite3] \
    [auto_execok sqlite3]] 0]]
set tclsh [locate RAIL_TCLSH [info nameofexecutable]]
set shared [locate RAIL_SHARED [file dirname $root]/shared]

# Under `make sanitize` ASan is preloaded here. Programs that a test starts must not inherit it:
# $shell and $tclsh bring their own.
unset -nocomplain env(LD_PRELOAD)

set testprefix [file rootname [file tail $argv0]]
set scratch_folder $build/scratch/$testprefix-[pid]
array set counts {passed 0 failed 0 skipped 0}

# More than anyone writes by hand in one file.
set most_tests 300

proc open_db {name {file :memory:}} {
    sqlite3 $name $file
    $name enable_load_extension 1
    $name eval {SELECT load_extension($::extension)}
    $name nullvalue NULL
}

proc reset_db {} {
    catch {db close}
    open_db db
}

proc execsql {sql {db db}} {
    uplevel 1 [list $db eval $sql]
}

# Returns {0 rows} or {1 message}.
proc catchsql {sql {db db}} {
    list [catch {uplevel 1 [list $db eval $sql]} result] $result
}

# Runs a program in the repository's root. Returns {exit-code output}, with both streams in the
# output. Death by a signal is an error, never an exit code.
proc run_program {args} {
    set before [pwd]
    cd $::root
    try {
        set pipe [open |[list {*}$args 2>@1]]
    } finally {
        cd $before
    }
    fconfigure $pipe -encoding utf-8
    set output [string trimright [read $pipe] \n]
    try {
        close $pipe
    } trap CHILDSTATUS {- details} {
        return [list [lindex [dict get $details -errorcode] 2] $output]
    } on error message {
        error "$message\n$output"
    }
    list 0 $output
}

# The shell's command that loads the extension under test.
proc load_command {} {
    return ".load \"[string map {\\ \\\\ \" \\\"} $::extension]\""
}

# Feeds a script to the sqlite3 shell, with the extension loaded and ~/.sqliterc ignored. Further
# arguments are the shell's options. Returns {exit-code output}.
proc run_shell {script args} {
    set input [write_file [scratch]/shell-input.sql $script\n]
    run_program $::shell -batch -init /dev/null -cmd [load_command] {*}$args < $input
}

# A folder of this process's own, which finish_test removes.
proc scratch {} {
    file mkdir $::scratch_folder
    return $::scratch_folder
}

proc read_file {path} {
    set file [open $path]
    fconfigure $file -encoding utf-8
    try {read $file} finally {close $file}
}

proc write_file {path text} {
    set file [open $path w]
    fconfigure $file -encoding utf-8 -translation lf
    try {puts -nonewline $file $text} finally {close $file}
    return $path
}

# Notes the outcome of a check. It is a test of its own, unless it is part of a property.
proc record {name ok expected got} {
    if {[info exists ::open_property]} {
        incr ::open_property(checks)
        if {!$ok && [incr ::open_property(failures)] == 1} {
            set ::open_property(first) [list "$::open_property(case): $name" $expected $got]
        }
        return
    }
    if {[incr ::uses_of_name($name)] > 1 && $ok} {
        lassign {0 {a name of its own} {that of an earlier test}} ok expected got
    }
    incr ::counts([expr {$ok ? "passed" : "failed"}])
    if {!$ok} {
        puts "FAILED $::testprefix-$name\n  expected: $expected\n  got:      $got"
    }
}

# A loop like `foreach` over seeds or generated cases, whose checks are one test together, those of
# inner properties too. Every case runs, and the first that fails is reported.
#
#     do_property_test sorted seed [range 1 500] {
#         do_test ascending {is_sorted [random_result $seed]} 1
#     }
proc do_property_test {name variables cases body} {
    set loop [list foreach $variables $cases [list check_property_case $variables $body]]
    if {[info exists ::open_property]} {
        set before $::open_property(checks)
        uplevel 1 $loop
        if {$::open_property(checks) == $before} {
            record $name 0 "a check" none
        }
        return
    }
    array set ::open_property {checks 0 failures 0 case {} first {{} {a check} none}}
    uplevel 1 $loop
    array set outcome [array get ::open_property]
    unset ::open_property
    lassign $outcome(first) place expected got
    if {$outcome(failures)} {
        append got "\n  first at$place\n  $outcome(failures) of $outcome(checks) checks failed"
    }
    record $name [expr {$outcome(checks) && !$outcome(failures)}] $expected $got
}

proc check_property_case {variables body} {
    set outer $::open_property(case)
    foreach variable $variables {
        append ::open_property(case) " $variable [list [uplevel 1 [list set $variable]]]"
    }
    try {
        uplevel 1 $body
    } on continue {} {
    } on break {} {
        return -code break
    } on error {- details} {
        record script 0 "no error" [dict get $details -errorinfo]
    } finally {
        set ::open_property(case) $outer
    }
}

# The integers from first to last.
proc range {first last} {
    set integers {}
    for {set i $first} {$i <= $last} {incr i} {
        lappend integers $i
    }
    return $integers
}

# The script's result must be the expected list, however that is laid out.
proc do_test {name script expected} {
    if {[catch {uplevel #0 $script} got]} {
        record $name 0 $expected "error: $got"
    } else {
        record $name [expr {$got eq $expected || $got eq [list {*}$expected]}] $expected $got
    }
}

proc do_execsql_test {name sql {expected {}}} {
    do_test $name [list execsql $sql] $expected
}

# The statement must fail, with a message that holds each of the parts.
proc do_error_test {name sql args} {
    lassign [uplevel #0 [list catchsql $sql]] ok message
    foreach part $args {
        set ok [expr {$ok && [string first $part $message] >= 0}]
    }
    record $name $ok "an error with: [join $args { ... }]" $message
}

proc skip_test {name reason} {
    incr ::counts(skipped)
    puts "skipped $::testprefix-$name: $reason"
}

proc finish_test {} {
    if {$::counts(passed) + $::counts(failed) > $::most_tests} {
        record count 0 "at most $::most_tests tests: use do_property_test for generated cases" more
    }
    catch {db close}
    file delete -force $::scratch_folder
    puts "$::counts(passed) passed, $::counts(failed) failed, $::counts(skipped) skipped"
    exit [expr {$::counts(failed) > 0}]
}

reset_db
