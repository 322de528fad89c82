# The general tools that the benchmarks are compared with.

# A Python with HiGHS, CP-SAT and igraph: RAIL_PEER_PYTHON, or one from conda-forge that is
# installed into the build folder on first use. Without either, the part that asks is skipped.
proc peer_python {} {
    if {[info exists ::env(RAIL_PEER_PYTHON)]} {
        return $::env(RAIL_PEER_PYTHON)
    }
    set prefix [file normalize $::build/deps/peers]
    if {![file exists $prefix/bin/python]} {
        if {[auto_execok micromamba] eq ""} {
            throw {BENCH SKIP} "the peers need micromamba, or RAIL_PEER_PYTHON set to a Python\
                with highspy, ortools and igraph"
        }
        puts "  installing the peers, once"
        exec -ignorestderr micromamba create -y -q -p $prefix -c conda-forge \
            highspy ortools-python python-igraph
    }
    return $prefix/bin/python
}
