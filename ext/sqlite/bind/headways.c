/* headway_cliques, headway_members and headway_check.
 *
 *     SELECT size, members FROM headway_cliques('TW-PF') WHERE step = 60; */
#include "sqlite/bind/headways.h"

#include "headway/cliques.h"
#include "headway/violations.h"
#include "model/json.h"
#include "sqlite/bind/families.h"

/* In the order of HeadwayMethod. */
static const char *const METHODS[] = {"auto", "quadrangle", "triangle", "general", NULL};

static const Parameter ARG_ONLY_TRACK = {"only_track", PARAMETER_GROUP, .example = "'TW-PF'"};
static const Parameter ARG_STEP = {"step", PARAMETER_DURATION, "60", .sign = SIGN_POSITIVE};
static const Parameter ARG_FROM_TIME = {"from_time", PARAMETER_TIME, .example = "'8:00'"};
static const Parameter ARG_TO_TIME = {"to_time", PARAMETER_TIME, .example = "'9:00'"};
static const Parameter ARG_CLIQUE_METHOD = {"method", PARAMETER_WORD, "'general'",
                                            .words = METHODS};

#define CLIQUE_PARAMETERS                                                                          \
    &ARG_ONLY_TRACK, &ARG_SOURCE, &ARG_STEP, &ARG_FROM_TIME, &ARG_TO_TIME, &ARG_UNIT,              \
        &ARG_CLIQUE_METHOD, &ARG_MAX_ROWS

Headways *read_headways(Call *call, Faults *faults) {
    HeadwayOptions options = {
        .step = call_quantity(call, &ARG_STEP),
        .from_time = call_quantity(call, &ARG_FROM_TIME),
        .to_time = call_quantity(call, &ARG_TO_TIME),
        .unit = call_unit(call),
    };
    Headways *headways = pool_alloc(call_pool(call), 1, sizeof *headways);
    Table table = table_create(&HEADWAYS, call_pool(call));
    table.faults = faults;
    bool ok = headways && call_read(call, &ARG_SOURCE, &table) &&
              headways_build(headways, &table, &options);
    table_release(&table);
    return ok ? headways : NULL;
}

typedef struct {
    const Headways *headways;
    HeadwayMethod method;
} Question;

static const void *load(Call *call) {
    Question *question = pool_alloc(call_pool(call), 1, sizeof *question);
    if (!question)
        return NULL;
    question->method = (HeadwayMethod)call_integer(call, &ARG_CLIQUE_METHOD, HEADWAY_METHOD_AUTO);
    question->headways = read_headways(call, NULL);
    return question->headways ? question : NULL;
}

static const Ids *tracks(const void *input) {
    return ((const Question *)input)->headways->track_ids;
}

static const Headways *headways_of(const Scan *scan) {
    return ((const Question *)scan->input)->headways;
}

static const Track *track_of(const Scan *scan) {
    return &headways_of(scan)->tracks[scan->group];
}

static Value track_cell(const Scan *scan) {
    return tracks(scan->input) ? ids_value(tracks(scan->input), scan->group) : value_null();
}

static Value type_cell(const Scan *scan, uint32_t type) {
    return track_type(headways_of(scan), track_of(scan), type);
}

static Value time_cell(Scan *scan, int64_t steps) {
    return track_time(headways_of(scan), track_of(scan), steps, &scan->buffer);
}

typedef struct {
    HeadwayCliques cliques;
    uint32_t type; /* of the member */
} CliqueScan;

static bool start_cliques(Scan *scan) {
    CliqueScan *state = scan->state;
    state->type = track_of(scan)->matrix.count;
    return headway_cliques_start(&state->cliques, scan->pool->context, headways_of(scan),
                                 scan->group, ((const Question *)scan->input)->method);
}

static bool next_clique(Scan *scan) {
    return headway_cliques_next(&((CliqueScan *)scan->state)->cliques);
}

static void release_cliques(Scan *scan) {
    headway_cliques_release(&((CliqueScan *)scan->state)->cliques);
}

static Value members_cell(Scan *scan, const Times *runs) {
    Text *json = &scan->text;
    json_open(json, '{');
    for (uint32_t type = 0; type < track_of(scan)->matrix.count; type++) {
        if (times_are_empty(runs[type]))
            continue;
        json_key(json, type_cell(scan, type));
        json_open(json, '[');
        json_value(json, time_cell(scan, runs[type].first));
        json_value(json, time_cell(scan, runs[type].last));
        json_close(json, ']');
    }
    json_close(json, '}');
    return json_result(json);
}

enum { CLIQUE_TRACK, CLIQUE_NUMBER, CLIQUE_SIZE, CLIQUE_MEMBERS };

static Value clique_cell(Scan *scan, int column) {
    const HeadwayCliques *cliques = &((CliqueScan *)scan->state)->cliques;
    switch (column) {
    case CLIQUE_TRACK:
        return track_cell(scan);
    case CLIQUE_NUMBER:
        return value_integer(cliques->number);
    case CLIQUE_SIZE:
        return value_integer(headway_cliques_size(cliques));
    default:
        return members_cell(scan, cliques->runs);
    }
}

static const Function HEADWAY_CLIQUES = {
    .name = "headway_cliques",
    .parameters = {CLIQUE_PARAMETERS},
    .columns =
        {
            [CLIQUE_TRACK] = {"track", COLUMN_ID},
            [CLIQUE_NUMBER] = {"clique", COLUMN_KEY},
            [CLIQUE_SIZE] = {"size", COLUMN_INTEGER},
            [CLIQUE_MEMBERS] = {"members", COLUMN_TEXT},
        },
    .load = load,
    .groups = tracks,
    .state_size = sizeof(CliqueScan),
    .start = start_cliques,
    .next = next_clique,
    .cell = clique_cell,
    .release = release_cliques,
    .max_rows = MAX_LISTED_ROWS,
};

/* Moves to the next type, whether or not it is in the clique. */
static bool next_type(CliqueScan *state) {
    if (++state->type < state->cliques.track->matrix.count)
        return true;
    state->type = 0;
    return headway_cliques_next(&state->cliques);
}

static bool next_member(Scan *scan) {
    CliqueScan *state = scan->state;
    while (next_type(state))
        if (!times_are_empty(state->cliques.runs[state->type]))
            return true;
    return false;
}

enum { MEMBER_TRACK, MEMBER_CLIQUE, MEMBER_TYPE, MEMBER_FIRST, MEMBER_LAST };

static Value member_cell(Scan *scan, int column) {
    const CliqueScan *state = scan->state;
    switch (column) {
    case MEMBER_TRACK:
        return track_cell(scan);
    case MEMBER_CLIQUE:
        return value_integer(state->cliques.number);
    case MEMBER_TYPE:
        return type_cell(scan, state->type);
    case MEMBER_FIRST:
        return time_cell(scan, state->cliques.runs[state->type].first);
    default:
        return time_cell(scan, state->cliques.runs[state->type].last);
    }
}

static const Function HEADWAY_MEMBERS = {
    .name = "headway_members",
    .parameters = {CLIQUE_PARAMETERS},
    .columns =
        {
            [MEMBER_TRACK] = {"track", COLUMN_ID},
            [MEMBER_CLIQUE] = {"clique", COLUMN_KEY},
            [MEMBER_TYPE] = {"train_type", COLUMN_ID},
            [MEMBER_FIRST] = {"first_time", COLUMN_ANY},
            [MEMBER_LAST] = {"last_time", COLUMN_ANY},
        },
    .load = load,
    .groups = tracks,
    .state_size = sizeof(CliqueScan),
    .start = start_cliques,
    .next = next_member,
    .cell = member_cell,
    .release = release_cliques,
    .max_rows = MAX_LISTED_ROWS,
};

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

static const Function HEADWAY_CHECK = {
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
    .load = load,
    .groups = tracks,
    .state_size = sizeof(Violations),
    .start = start_violations,
    .next = next_violation,
    .cell = violation_cell,
};

static bool check_headways(Call *call, Faults *faults) {
    return read_headways(call, faults) != NULL;
}

const Family HEADWAY_FAMILY = {
    .functions = {&HEADWAY_CLIQUES, &HEADWAY_MEMBERS, &HEADWAY_CHECK},
    .checks = {{&HEADWAYS, check_headways}},
};
