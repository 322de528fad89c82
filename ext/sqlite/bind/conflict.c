/* conflict_cliques, conflict_members and conflict_pairs.
 *
 *     SELECT resource, start_time, trains FROM conflict_cliques WHERE margin = 120; */
#include "base/integers.h"
#include "conflict/occupancy/cliques.h"
#include "conflict/occupancy/pairs.h"
#include "sqlite/bind/allocations_input.h"
#include "sqlite/bind/families.h"
#include "timetable/refusals.h"
#include "value/json.h"

static const Parameter ARG_ALL_CLIQUES = {"all_cliques", PARAMETER_FLAG, .example = "1"};

#define CONFLICT_PARAMETERS                                                                        \
    &ARG_ONLY_RESOURCE, &ARG_SOURCE, &ARG_PERIOD, &ARG_MARGIN, &ARG_CLOSED, &ARG_UNIT,             \
        &ARG_ALL_CLIQUES, &ARG_MAX_ROWS

static const void *load(Call *call) {
    HoldOptions options = hold_options_of(call);
    options.is_lazy = options.refuses_late = true;
    return read_wanted_holds(call, options);
}

static const Ids *resources(const void *input) {
    return ((const Holds *)input)->resources;
}

static const Holds *holds_of(const Scan *scan) {
    return scan->input;
}

static Value resource_cell(const Scan *scan) {
    return ids_value(resources(scan->input), scan->group);
}

static Value time_cell(Scan *scan, int64_t ticks) {
    return holds_time(holds_of(scan), ticks, &scan->buffer);
}

static Value train_cell(const Timeline *timeline, const Span *span) {
    return ids_value(&timeline->holds->roster->trains, span->train);
}

static Value path_cell(const Timeline *timeline, const Span *span) {
    return roster_path_id(timeline->holds->roster, span_hold(timeline, span)->path);
}

typedef struct {
    Cliques cliques;
    Indices trains;
    const Indices *members; /* NULL before the first clique */
    size_t member;
} CliqueScan;

static bool start_cliques(Scan *scan) {
    CliqueScan *state = scan->state;
    state->members = NULL;
    return refusals_check(holds_of(scan), scan->group, scan->pool->context) &&
           cliques_start(&state->cliques, scan->pool, holds_of(scan), scan->group,
                         call_integer(scan->call, &ARG_ALL_CLIQUES, 0) != 0);
}

static bool next_clique(Scan *scan) {
    return cliques_next(&((CliqueScan *)scan->state)->cliques);
}

static void release_cliques(Scan *scan) {
    cliques_release(&((CliqueScan *)scan->state)->cliques);
}

static Value trains_cell(Scan *scan) {
    CliqueScan *state = scan->state;
    Indices *trains = &state->trains;
    const Indices *members = cliques_members(&state->cliques);
    if (!members || !array_reserve(scan->pool, trains, members->count))
        return value_null();
    for (size_t i = 0; i < members->count; i++)
        trains->at[i] = state->cliques.timeline.spans.at[members->at[i]].train;
    json_id_set(&scan->text, &holds_of(scan)->roster->trains, trains->at, members->count);
    return json_result(&scan->text);
}

enum { CLIQUE_RESOURCE, CLIQUE_NUMBER, CLIQUE_START, CLIQUE_END, CLIQUE_SIZE, CLIQUE_TRAINS };

static Value clique_time_cell(Scan *scan, Clique clique, int column) {
    return clique.has_times ? time_cell(scan, column == CLIQUE_START ? clique.start : clique.end)
                            : value_null();
}

static Value clique_cell(Scan *scan, int column) {
    const Cliques *cliques = &((CliqueScan *)scan->state)->cliques;
    switch (column) {
    case CLIQUE_RESOURCE:
        return resource_cell(scan);
    case CLIQUE_NUMBER:
        return value_integer(cliques->number);
    case CLIQUE_START:
    case CLIQUE_END:
        return clique_time_cell(scan, cliques_current(cliques), column);
    case CLIQUE_SIZE:
        return value_integer(cliques_size(cliques));
    default:
        return trains_cell(scan);
    }
}

static const Function CONFLICT_CLIQUES = {
    .name = "conflict_cliques",
    .parameters = {CONFLICT_PARAMETERS},
    .columns =
        {
            [CLIQUE_RESOURCE] = {"resource", COLUMN_ID},
            [CLIQUE_NUMBER] = {"clique", COLUMN_KEY},
            [CLIQUE_START] = {"start_time", COLUMN_ANY},
            [CLIQUE_END] = {"end_time", COLUMN_ANY},
            [CLIQUE_SIZE] = {"size", COLUMN_INTEGER},
            [CLIQUE_TRAINS] = {"trains", COLUMN_TEXT},
        },
    .load = load,
    .groups = resources,
    .state_size = sizeof(CliqueScan),
    .start = start_cliques,
    .next = next_clique,
    .cell = clique_cell,
    .release = release_cliques,
    .max_rows = MAX_LISTED_ROWS,
};

static bool next_member(Scan *scan) {
    CliqueScan *state = scan->state;
    if (state->members && ++state->member < state->members->count)
        return true;
    state->member = 0;
    state->members = cliques_next(&state->cliques) ? cliques_members(&state->cliques) : NULL;
    return state->members != NULL;
}

enum { MEMBER_RESOURCE, MEMBER_CLIQUE, MEMBER_TRAIN, MEMBER_PATH, MEMBER_START, MEMBER_END };

static Value member_cell(Scan *scan, int column) {
    const CliqueScan *state = scan->state;
    const Timeline *timeline = &state->cliques.timeline;
    const Span *span = &timeline->spans.at[state->members->at[state->member]];
    switch (column) {
    case MEMBER_RESOURCE:
        return resource_cell(scan);
    case MEMBER_CLIQUE:
        return value_integer(state->cliques.number);
    case MEMBER_TRAIN:
        return train_cell(timeline, span);
    case MEMBER_PATH:
        return path_cell(timeline, span);
    case MEMBER_START:
        return time_cell(scan, span->start);
    default:
        return time_cell(scan, span_end(timeline, span));
    }
}

static const Function CONFLICT_MEMBERS = {
    .name = "conflict_members",
    .parameters = {CONFLICT_PARAMETERS},
    .columns =
        {
            [MEMBER_RESOURCE] = {"resource", COLUMN_ID},
            [MEMBER_CLIQUE] = {"clique", COLUMN_KEY},
            [MEMBER_TRAIN] = {"train", COLUMN_ID},
            [MEMBER_PATH] = {"path", COLUMN_ID},
            [MEMBER_START] = {"start_time", COLUMN_ANY},
            [MEMBER_END] = {"end_time", COLUMN_ANY},
        },
    .load = load,
    .groups = resources,
    .state_size = sizeof(CliqueScan),
    .start = start_cliques,
    .next = next_member,
    .cell = member_cell,
    .release = release_cliques,
    .max_rows = MAX_LISTED_ROWS,
};

static bool start_pairs(Scan *scan) {
    return refusals_check(holds_of(scan), scan->group, scan->pool->context) &&
           pairs_start(scan->state, scan->pool, holds_of(scan), scan->group);
}

static bool next_pair(Scan *scan) {
    return pairs_next(scan->state);
}

enum {
    PAIR_RESOURCE,
    PAIR_TRAIN_A,
    PAIR_PATH_A,
    PAIR_TRAIN_B,
    PAIR_PATH_B,
    PAIR_START,
    PAIR_END,
    PAIR_OVERLAP,
    PAIR_SHIFT,
    PAIR_START_A,
    PAIR_END_A,
    PAIR_START_B,
    PAIR_END_B
};

static Value pair_time_cell(Scan *scan, int column) {
    const Pairs *pairs = scan->state;
    const Pair *pair = &pairs->pair;
    int64_t b_end = span_end(&pairs->timeline, pair->b), end = least(pair->a_end, b_end);
    switch (column) {
    case PAIR_END:
        return time_cell(scan, end);
    case PAIR_OVERLAP:
        return timescale_duration(&holds_of(scan)->scale, distance(pair->b->start, end));
    case PAIR_SHIFT:
        return timescale_duration(&holds_of(scan)->scale, distance(pair->b->start, pair->a_end));
    case PAIR_START_A:
        return time_cell(scan, pair->a->start);
    case PAIR_END_A:
        return time_cell(scan, span_end(&pairs->timeline, pair->a));
    case PAIR_END_B:
        return time_cell(scan, b_end);
    default: /* the overlap starts with b */
        return time_cell(scan, pair->b->start);
    }
}

static Value pair_cell(Scan *scan, int column) {
    const Pairs *pairs = scan->state;
    switch (column) {
    case PAIR_RESOURCE:
        return resource_cell(scan);
    case PAIR_TRAIN_A:
        return train_cell(&pairs->timeline, pairs->pair.a);
    case PAIR_PATH_A:
        return path_cell(&pairs->timeline, pairs->pair.a);
    case PAIR_TRAIN_B:
        return train_cell(&pairs->timeline, pairs->pair.b);
    case PAIR_PATH_B:
        return path_cell(&pairs->timeline, pairs->pair.b);
    default:
        return pair_time_cell(scan, column);
    }
}

static const Function CONFLICT_PAIRS = {
    .name = "conflict_pairs",
    .parameters = {CONFLICT_PARAMETERS},
    .columns =
        {
            [PAIR_RESOURCE] = {"resource", COLUMN_ID},
            [PAIR_TRAIN_A] = {"train_a", COLUMN_ID},
            [PAIR_PATH_A] = {"path_a", COLUMN_ID},
            [PAIR_TRAIN_B] = {"train_b", COLUMN_ID},
            [PAIR_PATH_B] = {"path_b", COLUMN_ID},
            [PAIR_START] = {"start_time", COLUMN_ANY},
            [PAIR_END] = {"end_time", COLUMN_ANY},
            [PAIR_OVERLAP] = {"overlap", COLUMN_NUMBER},
            [PAIR_SHIFT] = {"shift", COLUMN_NUMBER},
            [PAIR_START_A] = {"start_a", COLUMN_ANY},
            [PAIR_END_A] = {"end_a", COLUMN_ANY},
            [PAIR_START_B] = {"start_b", COLUMN_ANY},
            [PAIR_END_B] = {"end_b", COLUMN_ANY},
        },
    .load = load,
    .groups = resources,
    .state_size = sizeof(Pairs),
    .start = start_pairs,
    .next = next_pair,
    .cell = pair_cell,
};

static const void *check_allocations(Call *call) {
    return read_holds(call, hold_options_of(call));
}

const Family CONFLICT_FAMILY = {
    .functions = {&CONFLICT_CLIQUES, &CONFLICT_MEMBERS, &CONFLICT_PAIRS},
    .tables = {{&ALLOCATIONS, .check = check_allocations}},
};
