# What the tests of the Python package and its command share.
source [file dirname [info script]]/shipping.tcl

# The first Python that is new enough and runs this code, by its own path, or nothing.
proc python_that_can {code} {
    foreach name {python3 /usr/bin/python3} {
        if {![catch {
            exec $name -c "import sys; assert sys.version_info >= (3, 9); $code
print(sys.executable)"
        } path]} {
            return $path
        }
    }
}

set can_load {import sqlite3; sqlite3.Connection.enable_load_extension}
set python [expr {[info exists env(RAIL_PYTHON)] ? $env(RAIL_PYTHON) : [python_that_can $can_load]}]
if {$python eq "" && [set python [python_that_can {import sqlite3, ctypes}]] eq ""} {
    skip_file "there is no Python 3.9 or later"
}
unset -nocomplain env(PYTHONPATH) env(PYTHONDONTWRITEBYTECODE)

proc build_wheel {} {
    ship wheel PYTHON=$::python
    glob -directory [output_folder]/dist *.whl
}

proc write_launcher {} {
    write_file [scratch]/bin/sqlite-rail "#!/bin/sh\nexec '$::python' -m sqlite_rail \"\$@\"\n"
    file attributes [scratch]/bin/sqlite-rail -permissions +x
}

# Puts the command on the PATH, more quickly than pip, and makes the folder that `sh` works in.
proc provide_command {} {
    must $::python -m zipfile -e [build_wheel] [scratch]/site
    file mkdir [scratch]/bin [scratch]/work
    write_launcher
    file link -symbolic [scratch]/work/samples $::root/samples
    set ::env(PYTHONPATH) [scratch]/site
    set ::env(PYTHONUTF8) 1
    set ::env(PATH) [scratch]/bin:$::env(PATH)
    set ::work [scratch]/work
}

# Has the command run on a Python with openpyxl and pyarrow, or skips the rest of the file.
proc use_python_with_extras {} {
    set ::python $::deps/ports/extras/bin/python
    if {![file executable $::python]} {
        set ::python [python_that_can {import sqlite3, openpyxl, pyarrow}]
    }
    if {$::python eq ""} {
        skip_file "no Python has openpyxl and pyarrow: make build/deps/ports/extras.ok fetches one"
    }
    write_launcher
}

# Runs a shell script in $work. Returns {exit-code output}.
proc sh {script} {
    run_program sh -c {cd "$0" && . "$1"} $::work [write_file [scratch]/script.sh $script\n]
}

# The script must end with this code, and print each of the parts.
proc do_sh_test {name script code args} {
    lassign [sh $script] got output
    set ok [expr {$got == $code}]
    foreach part $args {
        set ok [expr {$ok && [string first $part $output] >= 0}]
    }
    record $name $ok "exit $code, with: [join $args { ... }]" "exit $got, with: $output"
}

proc read_bytes {path} {
    set file [open $path rb]
    try {read $file} finally {close $file}
}

proc utf8 {text} {
    encoding convertto utf-8 $text
}

# For text within the Basic Multilingual Plane. The format is s for little-endian and S for big.
proc utf16 {text {format s}} {
    binary format $format* [lmap char [split $text ""] {scan $char %c}]
}
