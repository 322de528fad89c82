# The general tools that the benchmarks are compared with.

# A program that an environment variable names, or else one from conda-forge that is installed into
# the build folder on first use. Without either, the part that asks is skipped.
proc peer_program {variable folder program args} {
    if {[info exists ::env($variable)]} {
        return $::env($variable)
    }
    set prefix [file normalize $::build/deps/$folder]
    if {![file exists $prefix/bin/$program]} {
        if {[auto_execok micromamba] eq ""} {
            throw {BENCH SKIP} "the peers ([join $args {, }]) need micromamba, or $variable set\
                to the path of $program"
        }
        puts "  installing the peers, once"
        exec -ignorestderr micromamba create -y -q -p $prefix -c conda-forge {*}$args
    }
    return $prefix/bin/$program
}

# A Python with HiGHS, CP-SAT and igraph.
proc peer_python {} {
    peer_program RAIL_PEER_PYTHON peers python highspy ortools-python python-igraph
}

proc run_duckdb {database script args} {
    exec [peer_program RAIL_PEER_DUCKDB duckdb duckdb duckdb-cli] -init /dev/null -bail -list \
        -noheader {*}$args $database << $script 2>@1
}

# The `allocations` of a named instance in DuckDB's own format, made on first use.
proc duckdb_instance {name} {
    made_once $name.duckdb path {
        set rows [scratch]/rows.csv
        exec $::shell -init /dev/null -csv -header [instance $name] \
            {SELECT * FROM allocations} > $rows
        run_duckdb $path "CREATE TABLE allocations AS FROM '[string map {' ''} $rows]';"
        file delete $rows
    }
}

# As time_once, on two threads.
proc time_duckdb {database sql} {
    set setup "SET threads = 2; SET enable_progress_bar = false;"
    set output [run_duckdb $database "$setup\n.timer on\n$sql" -readonly]
    if {![regexp {([^\n]*)\nRun Time \(s\): real ([\d.]+)} $output -> result seconds]} {
        error "DuckDB printed no time: $output"
    }
    list $seconds $result
}
