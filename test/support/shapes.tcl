# The worst shapes of input, in any size, and the calls that are made on them. growth.test counts
# the work at two sizes, and bench/limits.bench times it.
namespace eval shapes {
    variable columns {
        allocations {resource, train, path, start_time, end_time, share_group, weight, fixed}
        departures {track, train, path, train_type, time}
        threads {train, path, from_station, to_station, dep_time, arr_time, length}
        paths {train, path, seq, vertex}
        edges {a, b}
        headways {track, first_type, second_type, headway}
        operations {train, operation, min_duration, earliest, due, resource, release_time}
        timetable {train, station, arrival, departure, platform}
    }

    # By kind of table. Each is a SELECT over r(i, n), where i runs from 0 to n - 1.
    variable rows {
        allocations {
            timetable {i % 10, i / 10, 1, i / 10 * 50 + i % 10 * 40, i / 10 * 50 + i % 10 * 40 + 45
                + i / 10 % 7, NULL, 1, 0 FROM r}
            one-instant {'R', i, 1, 0, 0, NULL, 1, 0 FROM r}
            all-fixed {'R', i, 1, 0, 10, NULL, 1, i > 0 FROM r}
            stairs {'R', i, 1, i, i + n / 2, NULL, 1 + i % 5, 0 FROM r}
            nested {'R', i, 1, i, 2 * n - i, NULL, 1 + i % 5, 0 FROM r}
            one-long-hold {'R', i, 1, 2 * i, CASE i WHEN 0 THEN 2 * n ELSE 2 * i + 1 END, NULL, 1, 0
                FROM r}
            one-train {'R', i = n - 1, i, i, i + n / 2, NULL, 1 + i % 5, 0 FROM r}
            two-trains {'R', i % 2, i, 0, 10, NULL, 1 + i % 5, 0 FROM r}
            two-long-routes {i / 2, i % 2, 1, i, i + 2, NULL, 1, 0 FROM r}
            one-path {'R', i = n - 1, 1, 2 * i % (2 * n - 2), 2 * i + 1, NULL, 1, 0 FROM r}
            one-share-group {'R', i, 1, i, i + n / 2, CASE WHEN i < n - 1 THEN 'g' END, 1, 0 FROM r}
            nested-share-group {'R', i, 1, i, 2 * n - i, 'g', 1, 0 FROM r}
            crowd-and-a-group {'R', i, 1, 0, 10, CASE WHEN i < 2 THEN 'g' END, 1, 0 FROM r}
            many-share-groups {'R', i / 2, 1, i / 4, i / 4 + 3, i, 1, 0 FROM r}
            common-prefix {printf('%.200c%d', 'r', i % 100), printf('%.200c%d', 't', i * 7919 % n),
                1, i, i + 150, NULL, 1, 0 FROM r}
            long-ids {printf('%.*c', 10 * n, 'r'), printf('%.*c%d', 10 * n, 't', i), 1, i, i + 2,
                NULL, 1, 0 FROM r WHERE i < 10}
            wide-integer-ids {(i % 100) << 56, (i * 7919 % n) << 32, 1, i, i + 150, NULL, 1, 0
                FROM r}
        }
        departures {
            timetable {'T', i, 1, i % 3, i * 100 FROM r}
            one-instant {'T', i, 1, i % 3, 0 FROM r}
            one-train {'T', i = n - 1, i, i % 3, i * 100 / n FROM r}
            many-paths {'T', i / 10, i, i % 3, i * 30 FROM r}
            many-tracks {i / 2, i % 2, 1, i % 3, i FROM r}
        }
        threads {
            timetable {i, 1, 'A', 'B', i * 100, i * 100 + 600 + i % 3 * 60, 20 FROM r}
            one-instant {i, 1, 'A', 'B', 0, 600, 20 FROM r}
            convoy {i, 1, 'A', 'B', i, i + n, 2 * n FROM r}
            one-train {i = n - 1, i, 'A', 'B', i, i + n, 20 FROM r}
            two-long-routes {i % 2, 1, i / 2, i / 2 + 1, i / 2 * 60, i / 2 * 60 + 60, 20 FROM r}
            one-hub {i, 1, 'hub', i, i, i + 600, 20 FROM r}
        }
        paths {
            chain {i / 2, 1, i % 2, i / 2 + i % 2 FROM r}
            one-switch {i / 2, 1, i % 2, CASE i % 2 WHEN 0 THEN 'switch' ELSE i END FROM r}
            switch-and-ring {i / 2, 1, i % 2, CASE WHEN i < 10 THEN -1 - (i / 2 + i % 2) % 5
                WHEN i % 2 THEN i / 4 ELSE 'switch' END FROM r}
            switch-or-siding {i / 2, i % 2, 0, CASE i % 2 WHEN 0 THEN 'switch' ELSE i / 6 END
                FROM r}
            one-train {i = n - 1, i, 0, i % 2 FROM r}
            two-trains {i % 2, i, 0, 'switch' FROM r}
            two-long-routes {i % 2, 1, i / 2, i / 2 FROM r}
        }
        edges {
            chain {i, i + 1 FROM r}
            ring {i, (i + 1) % n FROM r}
            star {-1, i FROM r}
            two-hubs {-1 - i % 2, i / 2 FROM r}
            wheel {CASE i % 2 WHEN 0 THEN -1 ELSE (i / 2 + 1) % (n / 2) END, i / 2 FROM r}
            matching {2 * i, 2 * i + 1 FROM r}
            one-edge {1, 2 FROM r}
        }
        headways {
            many-tracks {i / 4, i % 2, i / 2 % 2, 2 + i % 4 FROM r}
            one-pair {'T', 1, 1, 2 FROM r}
        }
        timetable {
            line {i / 10, i % 10, i / 10 * 50 + i % 10 * 40, i / 10 * 50 + i % 10 * 40 + 5, 1 FROM r}
            one-instant {i / 2, i % 2, 0, 0, 1 FROM r}
            long-section {i / 2, i % 2, 3 * (i / 2 + i % 2 * n), NULL, NULL FROM r}
            nested {i / 2, i % 2, CASE i % 2 WHEN 0 THEN i ELSE 2 * n - i END, NULL, NULL FROM r}
            full-station {i, 1, i, i + n / 2, NULL FROM r}
            one-train {1, i, i, NULL, 1 FROM r}
            shuttle {1, i % 2, 3 * i, NULL, 1 FROM r}
        }
        operations {
            timetable {i / 10, i % 10, 40, i / 10 * 50 + i % 10 * 40, i / 10 * 50 + 400, i % 10, 5
                FROM r}
            one-instant {i, 1, 0, 0, 0, 'R', 0 FROM r}
            one-queue {i, 1, 10, 0, 0, 'R', 0 FROM r}
            one-train {1, i, 1, i, i, 'R', n FROM r}
            one-operation {1, 1, 1, 0, 0, i * 7919 % n, 0 FROM r}
            moving-up {i / 2, i % 2, 1, i % 2, 1, i / 2 + i % 2, 0 FROM r}
        }
    }

    # What is selected, by kind of table. A listing that can outgrow its input is cut at n rows, and
    # a search gets no more effort for a larger table.
    variable calls {
        allocations {
            conflict_cliques {sum(size) FROM conflict_cliques}
            conflict_cliques+period {size FROM conflict_cliques WHERE period = $n LIMIT $n}
            conflict_members {train FROM conflict_members LIMIT $n}
            conflict_pairs {shift FROM conflict_pairs WHERE margin = 5 LIMIT $n}
            conflict_pairs+period {shift FROM conflict_pairs WHERE period = 3 * $n LIMIT $n}
            schedule_max {chosen FROM schedule_max WHERE effort = 0.01}
            schedule_max+delays {delay FROM schedule_max
                WHERE effort = 0.01 AND max_delay = 20 AND delay_step = 10 AND margin = 1}
            schedule_max+period {chosen FROM schedule_max WHERE effort = 0.01 AND period = 3 * $n}
            schedule_rows {start_time FROM schedule_rows WHERE effort = 0.01}
            schedule_model {line FROM schedule_model WHERE effort = 0.01 LIMIT $n}
            reschedule_holds {delay FROM reschedule_holds WHERE effort = 0.01}
            free_slots {first_start FROM free_slots('request') LIMIT $n}
            capacity_compress {shift FROM capacity_compress}
            capacity_compress+period {shift FROM capacity_compress WHERE period = 10 * $n}
            capacity_report {occupied FROM capacity_report WHERE kind = 'allocations' AND step = 10 * $n}
            delay_simulate {p90_delay FROM delay_simulate
                WHERE kind = 'allocations' AND entry_delay = 2 AND runs = 10}
            track_assign {track FROM track_assign WHERE effort = 0.01}
            track_assign+period {track FROM track_assign WHERE effort = 0.01 AND period = $n}
            chart_occupation {length(svg) FROM chart_occupation}
            chart_stairway {length(svg) FROM chart_stairway(1) WHERE from_time = 0 AND to_time = 99}
            rail_check {problem FROM rail_check('allocations')}
        }
        departures {
            departure_pairs {shift FROM departure_pairs LIMIT $n}
            departure_pairs+period {shift FROM departure_pairs WHERE period = 100 * $n LIMIT $n}
            departure_cliques {size FROM departure_cliques LIMIT $n}
            departure_members {train FROM departure_members LIMIT $n}
            departure_max {blocked_by FROM departure_max WHERE effort = 0.01}
            departure_max+period {chosen FROM departure_max
                WHERE effort = 0.01 AND period = 100 * $n}
            rail_check {problem FROM rail_check('departures')}
        }
        threads {
            thread_pairs {gap FROM thread_pairs WHERE distance = 1 LIMIT $n}
            thread_pairs+period {gap FROM thread_pairs
                WHERE distance = 1 AND period = 100 * $n LIMIT $n}
            thread_max {chosen FROM thread_max WHERE distance = 1 AND effort = 0.01}
            chart_threads {length(svg) FROM chart_threads
                WHERE distance = 1 AND from_time = 0 AND to_time = 99}
            rail_check {problem FROM rail_check('threads')}
        }
        paths {
            vdp_max {blocked_by FROM vdp_max WHERE effort = 0.01}
            vdp_decide {in_core FROM vdp_decide WHERE effort = 0.01}
            vdp_rounds {round FROM vdp_rounds WHERE effort = 0.01}
            vdp_pairs {vertex FROM vdp_pairs LIMIT $n}
            vdp_classify {ordered FROM vdp_classify}
            rail_check {problem FROM rail_check('paths')}
        }
        edges {
            mis_max {chosen FROM mis_max WHERE effort = 0.01}
            mis_greedy {est FROM mis_greedy}
            mis_greedy+a {est FROM mis_greedy WHERE method = 'a'}
            mis_levels {level FROM mis_levels}
            mis_bounds {upper_bound FROM mis_bounds WHERE from_root = 1}
            graph_holes {length FROM graph_holes LIMIT 1}
            graph_holes+short {length FROM graph_holes WHERE max_length = 5 LIMIT $n}
        }
        headways {
            headway_cliques {members FROM headway_cliques}
            headway_members {first_time FROM headway_members}
            headway_graph {a FROM headway_graph WHERE from_time = 0 AND to_time = 2}
            headway_check {deficit FROM headway_check}
            headway_repair {added FROM headway_repair}
        }
        timetable {
            timetable_conflicts {shortfall FROM timetable_conflicts WHERE headway = 2 LIMIT $n}
            timetable_conflicts+period {shortfall FROM timetable_conflicts
                WHERE headway = 2 AND period = 10 * $n LIMIT $n}
            capacity_report {occupied FROM capacity_report WHERE headway = 2}
            delay_simulate {p90_delay FROM delay_simulate WHERE entry_delay = 2 AND runs = 10}
            reschedule {waits_on FROM reschedule WHERE headway = 2 AND effort = 0.01}
            reschedule+keep_order {waits_on FROM reschedule
                WHERE headway = 2 AND method = 'keep_order'}
            rail_check {problem FROM rail_check('timetable')}
        }
        operations {
            dispatch {waits_for FROM dispatch WHERE effort = 0.01}
            dispatch+keep_order {waits_for FROM dispatch
                WHERE plan = 'plan' AND method = 'keep_order'}
            dispatch_check {problem FROM dispatch_check LIMIT $n}
            rail_check {problem FROM rail_check('operations')}
        }
    }

    # The second table, for the calls that need one.
    variable beside {
        allocations {CREATE TABLE request AS
            SELECT resource, 'new' AS train, start_time, end_time FROM allocations LIMIT 3}
        departures {CREATE TABLE headways AS WITH t(type) AS (VALUES (0), (1), (2))
            SELECT a.type AS first_type, b.type AS second_type, 120 + 30 * a.type AS headway
              FROM t a, t b}
        timetable {CREATE TABLE platforms AS SELECT 1 AS station, 1 AS platform UNION SELECT 1, 2}
        operations {CREATE TABLE plan AS
            SELECT DISTINCT train, operation, earliest AS start_time FROM operations}
    }
}

# The SQL that makes the tables of a shape, with about n rows.
proc shapes::tables {kind shape n} {
    variable rows
    filled $kind $n [dict get $rows $kind $shape]
}

# The same for any SELECT over r(i, n).
proc shapes::filled {kind n select} {
    variable columns
    variable beside
    return "CREATE TABLE $kind ([dict get $columns $kind]);
        WITH RECURSIVE r(i, n) AS (VALUES (0, $n) UNION ALL SELECT i + 1, n FROM r WHERE i + 1 < n)
        INSERT INTO $kind SELECT $select;
        [expr {[dict exists $beside $kind] ? "[dict get $beside $kind];" : ""}]"
}

# A query with one row, for which the call has to make all its cells.
proc shapes::query {kind call n} {
    variable calls
    return "WITH result(cell) AS (SELECT [subst -nocommands [dict get $calls $kind $call]])
        SELECT count(*), count(cell) FROM result;"
}
