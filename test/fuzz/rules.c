#include "rules.h"

#include "xml.h"

typedef struct {
    const char *functions; /* a GLOB pattern */
    const char *property;
    const char *breach; /* what follows SELECT 1 FROM, and finds no row */
} Constraint;

static const Constraint RULES[] = {
    {"*_max", "the bound holds", "result WHERE status <> 'unknown' AND objective > upper_bound"},
    {"*_max", "an optimum meets its bound",
     "result WHERE status = 'optimal' AND objective <> upper_bound"},
    {"*_max", "blocked_by is JSON", "result WHERE NOT json_valid(coalesce(blocked_by, '[]'))"},
    {"[dmtv]*_max", "the objective is the chosen weight",
     "(SELECT total(weight * chosen) AS sum, objective FROM result)"
     " WHERE abs(sum - objective) > 1e-9 * sum"},
    {"[dstv]*_max", "a train has one row", "result GROUP BY train HAVING count(*) > 1"},
    {"schedule_max", "a delay is not negative", "result WHERE delay < 0"},
    {"schedule_rows", "without fixed paths nothing conflicts",
     "conflict_pairs(NULL, 'result') WHERE (SELECT total(fixed) FROM source) = 0"},
    {"schedule_model", "a line is one line of UTF-8",
     "result WHERE instr(line, char(10)) OR instr(line, char(13)) OR NOT is_utf8(line)"},
    {"[cd]*_cliques", "trains is JSON, with at most a train for each member",
     "result WHERE NOT is_utf8(trains) OR json_array_length(trains) NOT BETWEEN 1 AND size"},
    {"headway_cliques", "members is JSON",
     "result WHERE NOT is_utf8(members) OR json_type(members) <> 'object'"},
    {"graph_holes", "a hole has its length",
     "result WHERE NOT is_utf8(members) OR json_array_length(members) <> length OR length < 4"},
    {"conflict_pairs", "an overlap is within its shift",
     "result WHERE overlap NOT BETWEEN 0 AND shift"},
    {"departure_pairs", "a conflict needs a shift", "result WHERE shift <= 0"},
    {"thread_pairs", "a gap is not negative", "result WHERE gap < 0"},
    {"headway_check", "a violation has a deficit", "result WHERE deficit <= 0"},
    {"headway_repair", "no headway is lowered", "result WHERE added < 0"},
    {"mis_bounds", "the bounds are in order", "result WHERE lower_bound > upper_bound"},
    {"vdp_rounds", "the bound holds, and the rounds are counted",
     "result WHERE lower_bound > objective OR round NOT BETWEEN 1 AND objective"
     " OR (status = 'optimal') <> (lower_bound = objective)"},
    {"vdp_decide", "only what is infeasible has a core", "result WHERE feasible AND in_core"},
    {"track_assign", "the bound holds, and the tracks are counted",
     "result WHERE lower_bound > tracks_needed OR track NOT BETWEEN 1 AND tracks_needed"
     " OR (status = 'optimal') <> (lower_bound = tracks_needed)"},
    {"dispatch", "the bound holds, and an optimum meets it",
     "result WHERE lower_bound > objective OR (status = 'optimal' AND lower_bound <> objective)"},
    {"dispatch", "the objective is the sum of the costs",
     "(SELECT total(cost) AS sum, objective, count(*) AS rows FROM result)"
     " WHERE rows < 300 AND abs(sum - objective) > 1e-9 * sum"},
    {"dispatch", "only a plan has times",
     "result WHERE (start_time IS NULL) <> (status IN ('infeasible', 'unknown'))"},
    {"timetable_conflicts", "time is lacking, unless linked trains are on different tracks",
     "result WHERE shortfall <= 0 OR (shortfall IS NULL AND kind <> 'link')"},
    {"reschedule_holds", "the bound holds, and an optimum meets it",
     "result WHERE lower_bound > objective OR (status = 'optimal' AND lower_bound <> objective)"},
    {"reschedule", "the bound holds, and an optimum meets it",
     "result WHERE lower_bound > objective OR (status = 'optimal' AND lower_bound <> objective)"},
    {"reschedule", "nothing is early", "result WHERE arrival_delay < 0 OR departure_delay < 0"},
    {"reschedule", "a train is waited for somewhere",
     "result WHERE waits_for NOT NULL AND waits_on IS NULL AND status <> 'infeasible'"},
    {"dispatch_check", "a problem is UTF-8", "result WHERE NOT is_utf8(problem)"},
    {"capacity_compress", "no less than nothing is occupied", "result WHERE occupied < 0"},
    {"capacity_report", "no less than nothing is occupied", "result WHERE occupied < 0"},
    {"delay_simulate", "no train is early, and punctuality is a share",
     "result WHERE min(mean_delay, p90_delay, knock_on_caused) < 0"
     " OR punctuality NOT BETWEEN 0 AND 1"},
    {"chart_*", "a chart is well-formed XML", "result WHERE NOT is_xml(svg)"},
    {"rail_check", "a problem is UTF-8", "result WHERE NOT is_utf8(problem)"},
};

#define BOTH "(SELECT * FROM result LIMIT 1) a, (SELECT * FROM other LIMIT 1) b WHERE "

static const Constraint COMPARISONS[] = {
    {"*_max", "one search's answer is within the other's bound",
     BOTH "a.status IN ('optimal', 'feasible') AND b.status IN ('optimal', 'feasible')"
          " AND (a.objective > b.upper_bound OR b.objective > a.upper_bound)"},
    {"*_max", "what one search fits, the other does not prove infeasible",
     BOTH "a.status <> b.status"
          " AND 'infeasible' IN (a.status, b.status) AND 'unknown' NOT IN (a.status, b.status)"},
    {"dispatch", "one search's answer is within the other's bound",
     BOTH "'keep_order' NOT IN (a.solved_by, b.solved_by)"
          " AND (a.objective < b.lower_bound OR b.objective < a.lower_bound)"},
    {"reschedule_holds", "one search's answer is within the other's bound",
     BOTH "a.objective < b.lower_bound OR b.objective < a.lower_bound"},
    {"reschedule", "one search's answer is within the other's bound",
     BOTH "'keep_order' NOT IN (a.solved_by, b.solved_by)"
          " AND (a.objective < b.lower_bound OR b.objective < a.lower_bound)"},
    {"vdp_decide", "two searches agree", BOTH "a.feasible <> b.feasible"},
    {"vdp_rounds", "one search's answer is within the other's bound",
     BOTH "a.objective < b.lower_bound OR b.objective < a.lower_bound"},
    {"track_assign", "one search's answer is within the other's bound",
     BOTH "a.tracks_needed < b.lower_bound OR b.tracks_needed < a.lower_bound"},
};

static void test_text(sqlite3_context *result, sqlite3_value *value,
                      bool (*test)(const char *bytes, size_t size)) {
    const char *text = (const char *)sqlite3_value_text(value);
    sqlite3_result_int(result, text && test(text, (size_t)sqlite3_value_bytes(value)));
}

static void sql_is_utf8(sqlite3_context *result, int count, sqlite3_value **values) {
    (void)count;
    test_text(result, values[0], is_utf8);
}

static void sql_is_xml(sqlite3_context *result, int count, sqlite3_value **values) {
    (void)count;
    test_text(result, values[0], is_xml);
}

static void apply(sqlite3 *db, const char *function, const Constraint *rules, size_t count) {
    for (const Constraint *rule = rules; rule < rules + count; rule++)
        if (sqlite3_strglob(rule->functions, function) == 0)
            require(!fuzz_ask(db, "SELECT 1 FROM %s", rule->breach), rule->property, function);
}

void rules_check(sqlite3 *db, const char *function) {
    sqlite3_create_function(db, "is_utf8", 1, SQLITE_UTF8, NULL, sql_is_utf8, NULL, NULL);
    sqlite3_create_function(db, "is_xml", 1, SQLITE_UTF8, NULL, sql_is_xml, NULL, NULL);
    apply(db, function, RULES, COUNT_OF(RULES));
}

void rules_compare(sqlite3 *db, const char *function) {
    apply(db, function, COMPARISONS, COUNT_OF(COMPARISONS));
}
