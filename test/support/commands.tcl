# Runs the make targets that users run, and checks what they print.
source [file dirname [info script]]/shell_output.tcl

# Runs a target as a user does, on the build under test: the empty variables leave make nothing to
# build, and leave the shell and the extension as tester.tcl found them.
proc make_target {target args} {
    set unset [lmap name {
        MAKEFLAGS MAKELEVEL FILE MARGIN HEADWAY PERIOD CLOSED UNIT DATE SAVE
        HOLD_BEFORE HOLD_AFTER MAX_TURN PLATFORMS ROUTE_TYPES PREVIOUS_DAY ENCODING
    } {list -u $name}]
    run_program env {*}[concat {*}$unset] HOME=[scratch] \
        make --no-print-directory $target EXTENSION= SQLITE= RUN= {*}$args
}

# The target must end with this success (1) or failure (0), and print each of the parts.
proc do_make_test {target name arguments succeeds args} {
    lassign [make_target $target {*}$arguments] code output
    set output [join [plain_output $output] \n]
    set ok [expr {($code == 0) == $succeeds}]
    foreach part $args {
        set ok [expr {$ok && [string first $part $output] >= 0}]
    }
    record $name $ok "success $succeeds, with: [join $args { ... }]" "exit $code, with: $output"
}

proc write_bytes {path bytes} {
    set file [open $path wb]
    try {puts -nonewline $file $bytes} finally {close $file}
    return $path
}
