# A small railway with a table of each kind, and one call of every function on it. The tests of
# hosts run these wherever SQLite can run, and want the same rows everywhere.
namespace eval workload {
    # The ids go beyond ASCII and the numbers have decimals, for the sake of encodings and locales.
    variable rows {
        allocations {resource, train, start_time, end_time, share_group, weight} {
            ('Gen\u00e8ve', 'IC 1', '8:00', '8:06:30.5', NULL, 2.5),
            ('Gen\u00e8ve', '\u6771', '8:05', '8:09', 'g', '1,25'),
            ('Gen\u00e8ve', 7, '8:08', '8:12', 'g', 1),
            (1e-30, 'IC 1', '8:06', '8:10', NULL, NULL), (1e-30, 7, '8:12', '8:15', NULL, NULL)}
        request {resource, train, start_time, end_time} {
            ('Gen\u00e8ve', 'new', '8:00', '8:01:00.25')}
        draft {resource, train, start_time, end_time} {('\u00e9', '', 2.5, 1.5)}
        headways {track, first_type, second_type, headway} {
            ('T', 'fast', 'fast', 1.5), ('T', 'fast', 'sl\u00f6w', 1.5),
            ('T', 'sl\u00f6w', 'fast', 3), ('T', 'sl\u00f6w', 'sl\u00f6w', 6)}
        departures {track, train, train_type, time} {
            ('T', 1, 'fast', 0.30000000000000004), ('T', 2, 'sl\u00f6w', 1), ('T', 3, 'fast', 3.5)}
        threads {train, from_station, to_station, dep_time, arr_time, length} {
            (1, '\u00c5', 'B', 0, 60, 20.5), (2, '\u00c5', 'B', 10, 50.5, 20.5),
            (3, 'B', '\u00c5', 55, 120, 20.5)}
        paths {train, path, seq, vertex} {
            (1, 1, 1, 'a'), (1, 1, 2, '\u00d7'), (1, 1, 3, 'd'),
            (2, 1, 1, 'b'), (2, 1, 2, '\u00d7'), (2, 1, 3, 'c')}
        terminals {vertex, position} {('a', 1), ('b', 2), ('d', 3.5), ('c', 4)}
        edges {a, b} {(1, 2), (2, 3), (3, 4), (4, '\u00e9'), ('\u00e9', 1), (4, 6)}
        vertices {vertex, weight} {(1, 0.5), (2, 1), (3, 1), (4, 1), ('\u00e9', 2.25), (6, 1)}
        operations {train, operation, min_duration, due, cost, resource} {
            ('\u6771', 1, 1.5, NULL, NULL, '\u00c5'), ('\u6771', 2, 0, 1, NULL, NULL),
            (7, 'via \u00c5', 2, NULL, NULL, '\u00c5'), (7, 'via B', 3, NULL, 0.25, 'B'),
            (7, 'out', 0, 2, NULL, NULL)}
        successors {train, operation, successor} {(7, 'via \u00c5', 'out'), (7, 'via B', 'out')}
        precedences {from_train, from_operation, to_train, to_operation, min_time} {
            (7, 'out', '\u6771', 2, 0.5)}
        plan {train, operation, start_time} {('\u6771', 1, 0), (7, 'via \u00c5', 0.5)}
        timetable {train, station, arrival, departure} {
            ('\u6771', 'Gen\u00e8ve', NULL, '8:00'), ('\u6771', '\u00c5', '8:06:30.5', '8:07'),
            ('\u6771', 'B', '8:12', NULL), (7, 'B', NULL, '8:03'), (7, 'Gen\u00e8ve', '8:11', NULL)}
        sections {from_station, to_station, tracks, length} {
            ('Gen\u00e8ve', '\u00c5', 1, 2.5), ('\u00c5', 'B', 1, '1,25')}
        platforms {station, platform} {('\u00c5', 1), ('\u00c5', '\u00e8')}
        links {from_train, to_train, station, kind, min_time} {(7, '\u6771', 'Gen\u00e8ve', 'connection', 0.5)}
        closures {station, to_station, start_time, end_time} {('\u00c5', 'B', '8:10', '8:15')}
    }

    # @ stands before the name of a table.
    variable calls {
        conflict_cliques(NULL,'@allocations')
        conflict_members(NULL,'@allocations','1:00')
        conflict_pairs(NULL,'@allocations',NULL,0.5)
        {schedule_max('@allocations')
            WHERE max_delay = 120 AND delay_step = 30 AND delay_cost = 0.001}
        schedule_rows('@allocations')
        schedule_model('@allocations')
        reschedule_holds('@allocations')
        free_slots('@request','@allocations')
        capacity_compress('@allocations')
        track_assign(NULL,'@allocations')
        chart_occupation(NULL,'@allocations')
        chart_stairway(7,'@allocations')
        rail_check('@draft')
        rail_columns()
        rail_options()
        headway_cliques(NULL,'@headways')
        headway_members(NULL,'@headways')
        headway_graph(NULL,'@headways',1.5,0,3)
        headway_check(NULL,'@headways')
        headway_repair(NULL,'@headways')
        departure_pairs(NULL,'@departures','@headways')
        departure_cliques(NULL,'@departures','@headways')
        departure_members(NULL,'@departures','@headways')
        departure_max(NULL,'@departures','@headways')
        thread_pairs('@threads',0.5)
        thread_max('@threads',0.5)
        chart_threads('@threads',0.5)
        vdp_max('@paths','@terminals')
        vdp_decide('@paths','@terminals')
        vdp_rounds('@paths','@terminals')
        vdp_pairs('@paths')
        vdp_classify('@paths','@terminals')
        mis_max('@edges','@vertices')
        mis_greedy('@edges')
        mis_levels('@edges')
        mis_bounds('@edges')
        graph_holes('@edges')
        dispatch('@operations','@successors','@precedences')
        timetable_conflicts('@timetable','@sections','@platforms','@links','@closures',90,0.5)
        {chart_timetable('@timetable','@sections','@platforms','@links','@closures',90,0.5)
            WHERE baseline = '@timetable' AND colour_by = 'Train' AND title = 'A day'}
        capacity_report('@timetable','@sections','@platforms','@links','@closures',90,0.5)
        {delay_simulate('@allocations') WHERE kind = 'allocations' AND entry_delay = 30.5 AND runs = 20}
        reschedule('@timetable','@sections','@platforms','@links','@closures',90,0.5)
        dispatch_check('@plan','@operations','@successors','@precedences')
    }
}

# The SQL that makes the tables. The prefix is empty, or a schema and its dot.
proc workload::tables {{prefix ""}} {
    variable rows
    join [lmap {name columns values} $rows {
        string cat "CREATE TABLE $prefix$name ($columns);" \
            "INSERT INTO $prefix$name VALUES [subst -nocommands -novariables $values];"
    }] \n
}

# A dict from each function to its query.
proc workload::queries {{prefix ""}} {
    variable calls
    concat {*}[lmap call $calls {
        list [lindex [split $call (] 0] "SELECT * FROM [string map [list @ $prefix] $call]"
    }]
}

# What each function gives on a plain database in memory.
proc workload::expected {} {
    open_db plain
    plain eval [tables]
    try {
        dict map {function query} [queries] {plain eval $query}
    } finally {
        plain close
    }
}

# On the connection `db`, every function gives the same.
proc workload::do_tests {name {prefix ""}} {
    variable answers
    if {![info exists answers]} {
        set answers [expected]
    }
    do_property_test $name {function query} [queries $prefix] {
        do_execsql_test same-rows $query [dict get $answers $function]
    }
}

# Makes a database file in the scratch folder, and returns its path.
proc workload::database {name sql} {
    set path [scratch]/$name.db
    file delete $path
    open_db maker $path
    maker eval "PRAGMA synchronous = OFF; $sql"
    maker close
    return $path
}

proc workload::is_sanitized {} {
    string match *-fsanitize* [read_file $::build/compile.command]
}

# Runs test/sqlite/hosts.c in one of its modes. Returns its exit code and its lines.
proc workload::run_host {mode database queries} {
    set program [locate RAIL_HOSTS_PROGRAM $::build/test/sqlite/hosts]
    lassign [run_program $program {*}$mode $database {*}$queries] status output
    list $status {*}[split $output \n]
}
