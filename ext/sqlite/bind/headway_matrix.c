/* headway_check and headway_repair.
 *
 *     SELECT * FROM headway_repair WHERE step = 30 AND added > 0; */
#include "conflict/headway/matrix/repair.h"
#include "sqlite/bind/headway.h"

/* In the order of Inequality. */
static const char *const INEQUALITIES[] = {"triangle", "quadrangle", NULL};

static const Parameter ARG_INEQUALITY = {"inequality", PARAMETER_WORD, "'triangle'",
                                         .words = INEQUALITIES};

static bool start_violations(Scan *scan) {
    *(Violations *)scan->state = violations_start(&track_of(scan)->matrix, INEQUALITY_TRIANGLE);
    return true;
}

static bool next_violation(Scan *scan) {
    Violations *violations = scan->state;
    Context *context = scan->pool->context;
    if (violations_next(violations, context))
        return true;
    if (violations->inequality == INEQUALITY_QUADRANGLE || !context_ok(context))
        return false;
    *violations = violations_start(violations->matrix, INEQUALITY_QUADRANGLE);
    return violations_next(violations, context);
}

enum { CHECK_TRACK, CHECK_INEQUALITY, CHECK_I, CHECK_J, CHECK_K, CHECK_DEFICIT };

static Value violation_cell(Scan *scan, int column) {
    const Violations *violations = scan->state;
    switch (column) {
    case CHECK_TRACK:
        return track_cell(scan);
    case CHECK_INEQUALITY:
        return value_string(inequality_name(violations->inequality));
    case CHECK_I:
        return type_cell(scan, violations->i);
    case CHECK_J:
        return type_cell(scan, violations->j);
    case CHECK_K:
        return type_cell(scan, violations->k);
    default:
        return track_duration(headways_of(scan), track_of(scan), violations->deficit);
    }
}

const Function HEADWAY_CHECK = {
    .name = "headway_check",
    .parameters = {&ARG_ONLY_TRACK, &ARG_SOURCE, &ARG_STEP, &ARG_UNIT},
    .columns =
        {
            [CHECK_TRACK] = {"track", COLUMN_ID},
            [CHECK_INEQUALITY] = {"inequality", COLUMN_TEXT},
            [CHECK_I] = {"type_i", COLUMN_ID},
            [CHECK_J] = {"type_j", COLUMN_ID},
            [CHECK_K] = {"type_k", COLUMN_ID},
            [CHECK_DEFICIT] = {"deficit", COLUMN_NUMBER},
        },
    .load = load_headways,
    .groups = track_groups,
    .state_size = sizeof(Violations),
    .start = start_violations,
    .next = next_violation,
    .cell = violation_cell,
};

static bool check_range(const Scan *scan, const HeadwayMatrix *repaired) {
    for (uint32_t pair = 0; pair < repaired->count * repaired->count; pair++)
        if (repaired->steps[pair] > track_most_steps(track_of(scan)))
            return context_fail(scan->pool->context, FAULT_LIMIT,
                                "%sthe headway from type %s to type %s would be raised past the "
                                "limit of 2^50 steps, or past 64 bits" HINT
                                "Give a larger {step}, or use a larger unit",
                                on_track(headways_of(scan)->track_ids, scan->group).text,
                                value_show(type_cell(scan, pair / repaired->count)).text,
                                value_show(type_cell(scan, pair % repaired->count)).text);
    return true;
}

static bool start_repair(Scan *scan) {
    return repair_matrix(
               scan->state, &scan->of_group, &track_of(scan)->matrix,
               (Inequality)call_integer(scan->call, &ARG_INEQUALITY, INEQUALITY_QUADRANGLE)) &&
           check_range(scan, scan->state);
}

static bool next_pair(Scan *scan) {
    uint64_t count = track_of(scan)->matrix.count;
    return scan->index < count * count;
}

static Value repair_cell(Scan *scan, int column) {
    const Track *track = track_of(scan);
    uint32_t pair = (uint32_t)scan->index;
    int64_t ticks = ((const HeadwayMatrix *)scan->state)->steps[pair] * track->step;
    const Value cells[] = {
        track_cell(scan),
        type_cell(scan, pair / track->matrix.count),
        type_cell(scan, pair % track->matrix.count),
        timescale_duration(&headways_of(scan)->scale, (uint64_t)ticks),
        timescale_duration(&headways_of(scan)->scale, distance(track->given[pair], ticks)),
    };
    return cells[column];
}

const Function HEADWAY_REPAIR = {
    .name = "headway_repair",
    .parameters = {&ARG_ONLY_TRACK, &ARG_SOURCE, &ARG_STEP, &ARG_INEQUALITY, &ARG_UNIT},
    .columns = {{"track", COLUMN_ID},
                {"first_type", COLUMN_ID},
                {"second_type", COLUMN_ID},
                {"headway", COLUMN_NUMBER},
                {"added", COLUMN_NUMBER}},
    .load = load_headways,
    .groups = track_groups,
    .state_size = sizeof(HeadwayMatrix),
    .start = start_repair,
    .next = next_pair,
    .cell = repair_cell,
};
