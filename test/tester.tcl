# The commands that test files use, after those of SQLite's own suite. A test file sources this,
# and finds a fresh in-memory connection `db` with the extension loaded.
#
#     source [file dirname [info script]]/tester.tcl
#     do_execsql_test 1.1 {SELECT rail_time('1:00')} {3600}
#     finish_test
package require sqlite3

set root [file dirname [file dirname [file normalize [info script]]]]
set shared [file dirname $root]/shared
set extension [expr {[info exists env(RAIL_EXTENSION)] ? $env(RAIL_EXTENSION) : "$root/build/rail"}]
set testprefix [file rootname [file tail $argv0]]
array set counts {passed 0 failed 0 skipped 0}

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

proc record {name ok expected got} {
    incr ::counts([expr {$ok ? "passed" : "failed"}])
    if {!$ok} {
        puts "FAILED $::testprefix-$name\n  expected: $expected\n  got:      $got"
    }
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
    catch {db close}
    puts "$::counts(passed) passed, $::counts(failed) failed, $::counts(skipped) skipped"
    exit [expr {$::counts(failed) > 0}]
}

reset_db
