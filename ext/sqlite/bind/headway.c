/* headway_cliques, headway_members and headway_graph.
 *
 *     SELECT size, members FROM headway_cliques('TW-PF') WHERE step = 60; */
#include "sqlite/bind/headway.h"
#include "conflict/headway/matrix/cliques.h"
#include "conflict/headway/matrix/matrix.h"
#include "sqlite/bind/families.h"
#include "value/json.h"

const Parameter ARG_ONLY_TRACK = {"only_track", PARAMETER_GROUP, .example = "'TW-PF'"};
const Parameter ARG_STEP = {"step", PARAMETER_DURATION, "60", .sign = SIGN_POSITIVE};

const void *load_headways(Call *call) {
    HeadwayOptions options = {
        .step = call_quantity(call, &ARG_STEP),
        .from_time = call_quantity(call, &ARG_FROM_TIME),
        .to_time = call_quantity(call, &ARG_TO_TIME),
        .unit = call_unit(call),
    };
    Headways *headways = pool_alloc(call_pool(call), 1, sizeof *headways);
    Table table = table_create(&HEADWAYS, call_pool(call));
    bool ok = headways && call_read(call, &ARG_SOURCE, &table) &&
              headways_build(headways, &table, &options);
    table_release(&table);
    return ok ? headways : NULL;
}

const Ids *track_groups(const void *input) {
    return ((const Headways *)input)->track_ids;
}

/* In the order of HeadwayMethod. */
static const char *const METHODS[] = {"auto", "quadrangle", "triangle", "general", NULL};

static const Parameter ARG_CLIQUE_METHOD = {"method", PARAMETER_WORD, "'general'",
                                            .words = METHODS};

#define CLIQUE_PARAMETERS                                                                          \
    &ARG_ONLY_TRACK, &ARG_SOURCE, &ARG_STEP, &ARG_FROM_TIME, &ARG_TO_TIME, &ARG_UNIT,              \
        &ARG_CLIQUE_METHOD, &ARG_MAX_ROWS

typedef struct {
    HeadwayCliques cliques;
    uint32_t type; /* of the member */
} HeadwayCliqueScan;

static bool start_cliques(Scan *scan) {
    HeadwayCliqueScan *state = scan->state;
    state->type = track_of(scan)->matrix.count;
    return headway_cliques_start(
        &state->cliques, scan->pool->context, headways_of(scan), scan->group,
        (HeadwayMethod)call_integer(scan->call, &ARG_CLIQUE_METHOD, HEADWAY_METHOD_AUTO));
}

static bool next_clique(Scan *scan) {
    return headway_cliques_next(&((HeadwayCliqueScan *)scan->state)->cliques);
}

static void release_cliques(Scan *scan) {
    headway_cliques_release(&((HeadwayCliqueScan *)scan->state)->cliques);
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
    const HeadwayCliques *cliques = &((HeadwayCliqueScan *)scan->state)->cliques;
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
    .load = load_headways,
    .groups = track_groups,
    .state_size = sizeof(HeadwayCliqueScan),
    .start = start_cliques,
    .next = next_clique,
    .cell = clique_cell,
    .release = release_cliques,
    .max_rows = MAX_LISTED_ROWS,
};

/* Moves to the next type, whether or not it is in the clique. */
static bool next_type(HeadwayCliqueScan *state) {
    if (++state->type < state->cliques.track->matrix.count)
        return true;
    state->type = 0;
    return headway_cliques_next(&state->cliques);
}

static bool next_member(Scan *scan) {
    HeadwayCliqueScan *state = scan->state;
    while (next_type(state))
        if (!times_are_empty(state->cliques.runs[state->type]))
            return true;
    return false;
}

enum { MEMBER_TRACK, MEMBER_CLIQUE, MEMBER_TYPE, MEMBER_FIRST, MEMBER_LAST };

static Value member_cell(Scan *scan, int column) {
    const HeadwayCliqueScan *state = scan->state;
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
    .load = load_headways,
    .groups = track_groups,
    .state_size = sizeof(HeadwayCliqueScan),
    .start = start_cliques,
    .next = next_member,
    .cell = member_cell,
    .release = release_cliques,
    .max_rows = MAX_LISTED_ROWS,
};

static const void *load_window(Call *call) {
    const void *input = load_headways(call);
    if (!input || call_has(call, &ARG_FROM_TIME))
        return input;
    context_fail(call_pool(call)->context, FAULT_BAD_ARGUMENT,
                 "the graph of all times has no end" HINT
                 "Give a window, such as <WHERE >{from_time =} 0< AND> {to_time =} 600");
    return NULL;
}

static bool start_edges(Scan *scan) {
    *(WindowEdges *)scan->state =
        window_edges_start(&track_of(scan)->matrix, track_of(scan)->window);
    return true;
}

static bool next_edge(Scan *scan) {
    return window_edges_next(scan->state, scan->pool->context);
}

static void add_id(Text *name, Value id, bool escapes) {
    Shown buffer;
    Value key = id_key(id, &buffer);
    for (uint32_t i = 0; i < key.size; i++) {
        if (escapes && (key.bytes[i] == '/' || key.bytes[i] == '\\'))
            text_add_string(name, "\\");
        text_add(name, &key.bytes[i], 1);
    }
}

/* track/type@time. A time has no @, and a track's slashes are escaped, so no two names are alike.
 */
static Value vertex_cell(Scan *scan, uint32_t type, int64_t time) {
    Text *name = &scan->text;
    if (track_groups(scan->input)) {
        add_id(name, track_cell(scan), true);
        text_add_string(name, "/");
    }
    add_id(name, type_cell(scan, type), false);
    text_add_string(name, "@");
    add_id(name, time_cell(scan, time), false);
    return value_text(text_string(name), name->bytes.count);
}

enum { LINK_A, LINK_B, LINK_TRACK, LINK_TYPE_A, LINK_TIME_A, LINK_TYPE_B, LINK_TIME_B };

static Value edge_cell(Scan *scan, int column) {
    const WindowEdges *edges = scan->state;
    switch (column) {
    case LINK_A:
        return vertex_cell(scan, edges->type_a, edges->time_a);
    case LINK_B:
        return vertex_cell(scan, edges->type_b, edges->time_b);
    case LINK_TRACK:
        return track_cell(scan);
    case LINK_TYPE_A:
        return type_cell(scan, edges->type_a);
    case LINK_TIME_A:
        return time_cell(scan, edges->time_a);
    case LINK_TYPE_B:
        return type_cell(scan, edges->type_b);
    default:
        return time_cell(scan, edges->time_b);
    }
}

static const Function HEADWAY_GRAPH = {
    .name = "headway_graph",
    .parameters = {&ARG_ONLY_TRACK, &ARG_SOURCE, &ARG_STEP, &ARG_FROM_TIME, &ARG_TO_TIME, &ARG_UNIT,
                   &ARG_MAX_ROWS},
    .columns =
        {
            [LINK_A] = {"a", COLUMN_ID},
            [LINK_B] = {"b", COLUMN_ID},
            [LINK_TRACK] = {"track", COLUMN_ID},
            [LINK_TYPE_A] = {"type_a", COLUMN_ID},
            [LINK_TIME_A] = {"time_a", COLUMN_ANY},
            [LINK_TYPE_B] = {"type_b", COLUMN_ID},
            [LINK_TIME_B] = {"time_b", COLUMN_ANY},
        },
    .load = load_window,
    .groups = track_groups,
    .group_column = LINK_TRACK,
    .state_size = sizeof(WindowEdges),
    .start = start_edges,
    .next = next_edge,
    .cell = edge_cell,
    .max_rows = MAX_LISTED_ROWS,
};

const Family HEADWAY_FAMILY = {
    .functions = {&HEADWAY_CLIQUES, &HEADWAY_MEMBERS, &HEADWAY_GRAPH, &HEADWAY_CHECK,
                  &HEADWAY_REPAIR, &GRAPH_HOLES},
    .tables = {{&HEADWAYS, .check = load_headways}},
};
