# What the tests of the installed product share.
source [file dirname [info script]]/commands.tcl

set version [db one {SELECT rail_version()}]

proc skip_file {reason} {
    skip_test all $reason
    finish_test
}

# A library with sanitizers or counters needs a host that was prepared for it.
if {[regexp -- {-fsanitize|-coverage} [read_file $build/link.command]]} {
    skip_file "an instrumented build is not shipped"
}

# Runs a program that must succeed, and returns its output.
proc must {args} {
    lassign [run_program {*}$args] code output
    if {$code} {
        error "$args ended with $code:\n$output"
    }
    return $output
}

proc must_in {folder args} {
    must sh -c {cd "$0" && exec "$@"} $folder {*}$args
}

# Runs make on the extension under test, which it does not build again. The rest goes to scratch.
proc ship {target args} {
    if {![file exists [output_folder]]} {
        file mkdir [output_folder]
        file copy $::build/rail.so [output_folder]
    }
    set folder [relative_to_root [output_folder]]
    must env -u MAKEFLAGS -u MAKELEVEL -u PREFIX -u DESTDIR HOME=[scratch] \
        make --no-print-directory $target BUILD=$folder DEPS=[relative_to_root $::deps] \
        -o $folder/rail.so CFLAGS=-O0 {*}$args
}

proc output_folder {} {
    return [scratch]/build
}

# make takes no spaces in the name of a target, and the path of the repository may have some.
proc relative_to_root {path} {
    string map [list $::root/ ""] $path
}

set deps [expr {[file exists $build/deps] ? "$build/deps" : "$root/build/deps"}]

# The files below a folder, by their paths from there.
proc files_below {folder} {
    lsort [string map {./ ""} [split [must_in $folder find . ! -type d] \n]]
}

proc script_names {} {
    lsort [glob -tails -directory $::root/sql *.sql]
}

# The blocks of a page in one language, each as {code output}. The output is in a `text` block
# directly after it.
proc page_blocks {page language} {
    set pattern "```$language\\n((?:\[^`\]|`\[^`\])*)```\\n(?:```text\\n((?:\[^`\]|`\[^`\])*)```)?"
    lmap {- code output} [regexp -all -inline $pattern [read_file $::root/docs/$page]] {
        list $code [string trimright $output \n]
    }
}
