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

proc sqlite_is_at_least {version} {
    expr {[package vcompare [db one {SELECT sqlite_version()}] $version] >= 0}
}
