# Short ways to make the input tables of a test.

# Replaces a table. The columns have no type unless they are given one, so that values stay as
# they are written.
#
#     table allocations {resource, train, start_time, end_time} {('R', 'A', 0, 10), ('R', 'B', 5, 9)}
proc table {name columns {values {}}} {
    execsql "DROP TABLE IF EXISTS $name; CREATE TABLE $name ($columns)"
    if {$values ne ""} {
        execsql "INSERT INTO $name VALUES $values"
    }
}

# Replaces `allocations`: resource, train, start_time, end_time, then any further columns.
proc allocations {values args} {
    table allocations [join [list resource train start_time end_time {*}$args] ,] $values
}

# Runs lines in the sqlite3 shell with the extension loaded, and returns all that it prints.
proc shell {args} {
    set program [expr {[info exists ::env(RAIL_SHELL)] ? $::env(RAIL_SHELL) : "sqlite3"}]
    set script [join [list ".load '$::extension'" {*}$args] \n]
    catch {exec $program -batch -init /dev/null << $script 2>@1} output
    return $output
}

# Calls `body` with the name of a file that holds the bytes, and then deletes the file.
proc with_file {variable bytes body} {
    upvar 1 $variable name
    set channel [file tempfile name]
    fconfigure $channel -translation binary
    puts -nonewline $channel $bytes
    close $channel
    try {uplevel 1 $body} finally {file delete $name}
}

proc sqlite_is_at_least {version} {
    expr {[package vcompare [db one {SELECT sqlite_version()}] $version] >= 0}
}
