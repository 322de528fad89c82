/* departure_pairs, departure_cliques, departure_members and departure_max.
 *
 *     SELECT train_a, train_b, shift FROM departure_pairs('TW-PF'); */
#include "conflict/headway/constraint.h"
#include "conflict/headway/departure_cliques.h"
#include "conflict/headway/departures.h"
#include "conflict/headway/line.h"
#include "select/chain_method.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/headway.h"
#include "sqlite/bind/search.h"
#include "value/json.h"

static const char *const METHODS[] = {GENERAL_METHODS, "chain", NULL};

static const Parameter ARG_HEADWAYS = {"headways", PARAMETER_TABLE, .example = "'my_headways'"};
static const Parameter ARG_DEPARTURE_METHOD = {"method", PARAMETER_WORD, "'chain'",
                                               .words = METHODS};
const Parameter ARG_CHECKED_HEADWAYS = {"headways", PARAMETER_OPTIONAL_TABLE,
                                        .example = "'headways'"};

#define DEPARTURE_PARAMETERS &ARG_ONLY_TRACK, &ARG_SOURCE, &ARG_HEADWAYS, &ARG_PERIOD, &ARG_UNIT

static bool build(Departures *departures, const Call *call, Table *table, Table *headways) {
    Quantity period = call_quantity(call, &ARG_PERIOD);
    Timescale scale = {.unit = call_unit(call), .form = table->time_form};
    timescale_note(&scale, period);
    return departures_note(table, headways, &scale) && table_fix_scale(table, &scale) &&
           departures_build(departures, table, headways, &scale, period);
}

/* Without headways, they are only checked. */
static Departures *read_departures(Call *call, const Parameter *headways_parameter) {
    Pool *pool = call_pool(call);
    Departures *departures = pool_alloc(pool, 1, sizeof *departures);
    Table table = table_create(&DEPARTURES, pool), headways = table_create(&HEADWAYS, pool);
    bool ok = departures && call_read(call, &ARG_SOURCE, &table);
    if (ok && headways_parameter)
        ok = call_read(call, headways_parameter, &headways) &&
             build(departures, call, &table, &headways);
    table_release(&table);
    table_release(&headways);
    return ok ? departures : NULL;
}

static const void *load(Call *call) {
    return read_departures(call, &ARG_HEADWAYS);
}

static const Ids *tracks(const void *input) {
    return ((const Departures *)input)->track_ids;
}

static const Roster *roster_of(const Scan *scan) {
    return ((const Departures *)scan->input)->roster;
}

static const Line *line_of(const Scan *scan) {
    return &((const Departures *)scan->input)->lines[scan->group];
}

static Value moment_cell(Scan *scan, int64_t time) {
    return departures_time(scan->input, time, &scan->buffer);
}

static bool start_pairs(Scan *scan) {
    return departure_pairs_start(scan->state, scan->pool, line_of(scan), roster_of(scan));
}

static bool next_pair(Scan *scan) {
    return departure_pairs_next(scan->state, scan->pool->context);
}

enum {
    PAIR_TRACK,
    PAIR_TRAIN_A,
    PAIR_PATH_A,
    PAIR_TRAIN_B,
    PAIR_PATH_B,
    PAIR_TIME_A,
    PAIR_TIME_B,
    PAIR_HEADWAY,
    PAIR_SHIFT,
    PAIR_TYPE_A,
    PAIR_TYPE_B
};

static Value pair_cell(Scan *scan, int column) {
    const DeparturePairs *pair = scan->state;
    const Departure *a = &pair->line->at[pair->a], *b = &pair->line->at[pair->b];
    switch (column) {
    case PAIR_TRACK:
        return departures_track(scan->input, scan->group);
    case PAIR_TRAIN_A:
    case PAIR_TRAIN_B:
        return roster_train_id(roster_of(scan), (column == PAIR_TRAIN_A ? a : b)->owner);
    case PAIR_PATH_A:
    case PAIR_PATH_B:
        return roster_path_id(roster_of(scan), (column == PAIR_PATH_A ? a : b)->owner);
    case PAIR_TIME_A:
    case PAIR_TIME_B:
        return moment_cell(scan, (column == PAIR_TIME_A ? a : b)->time);
    case PAIR_HEADWAY:
        return departures_duration(scan->input, pair->headway);
    case PAIR_SHIFT:
        return departures_duration(scan->input, pair->headway - pair->gap);
    default:
        return departures_type(scan->input, scan->group, (column == PAIR_TYPE_A ? a : b)->type);
    }
}

static const Function DEPARTURE_PAIRS = {
    .name = "departure_pairs",
    .parameters = {DEPARTURE_PARAMETERS, &ARG_MAX_ROWS},
    .columns =
        {
            [PAIR_TRACK] = {"track", COLUMN_ID},
            [PAIR_TRAIN_A] = {"train_a", COLUMN_ID},
            [PAIR_PATH_A] = {"path_a", COLUMN_ID},
            [PAIR_TRAIN_B] = {"train_b", COLUMN_ID},
            [PAIR_PATH_B] = {"path_b", COLUMN_ID},
            [PAIR_TIME_A] = {"time_a", COLUMN_ANY},
            [PAIR_TIME_B] = {"time_b", COLUMN_ANY},
            [PAIR_HEADWAY] = {"headway", COLUMN_NUMBER},
            [PAIR_SHIFT] = {"shift", COLUMN_NUMBER},
            [PAIR_TYPE_A] = {"type_a", COLUMN_ID},
            [PAIR_TYPE_B] = {"type_b", COLUMN_ID},
        },
    .load = load,
    .groups = tracks,
    .state_size = sizeof(DeparturePairs),
    .start = start_pairs,
    .next = next_pair,
    .cell = pair_cell,
};

typedef struct {
    DepartureCliques cliques;
    Indices trains;
    size_t member;
} DepartureCliqueScan;

static bool start_cliques(Scan *scan) {
    departure_cliques_start(&((DepartureCliqueScan *)scan->state)->cliques, scan->pool, scan->input,
                            scan->group);
    return true;
}

static bool next_clique(Scan *scan) {
    return departure_cliques_next(&((DepartureCliqueScan *)scan->state)->cliques);
}

static void release_cliques(Scan *scan) {
    departure_cliques_release(&((DepartureCliqueScan *)scan->state)->cliques);
}

static Value trains_cell(Scan *scan) {
    DepartureCliqueScan *state = scan->state;
    const Indices *members = &state->cliques.members;
    Indices *trains = &state->trains;
    if (!array_reserve(scan->pool, trains, members->count))
        return value_null();
    for (size_t i = 0; i < members->count; i++)
        trains->at[i] = roster_of(scan)->train_of[line_of(scan)->at[members->at[i]].owner];
    json_id_set(&scan->text, &roster_of(scan)->trains, trains->at, members->count);
    return json_result(&scan->text);
}

enum { CLIQUE_TRACK, CLIQUE_NUMBER, CLIQUE_START, CLIQUE_END, CLIQUE_SIZE, CLIQUE_TRAINS };

static Value clique_cell(Scan *scan, int column) {
    const DepartureCliques *cliques = &((DepartureCliqueScan *)scan->state)->cliques;
    switch (column) {
    case CLIQUE_TRACK:
        return departures_track(scan->input, scan->group);
    case CLIQUE_NUMBER:
        return value_integer(cliques->number);
    case CLIQUE_START:
        return moment_cell(scan, cliques->start);
    case CLIQUE_END:
        return moment_cell(scan, cliques->end);
    case CLIQUE_SIZE:
        return value_integer((int64_t)cliques->members.count);
    default:
        return trains_cell(scan);
    }
}

static const Function DEPARTURE_CLIQUES = {
    .name = "departure_cliques",
    .parameters = {DEPARTURE_PARAMETERS, &ARG_MAX_ROWS},
    .columns =
        {
            [CLIQUE_TRACK] = {"track", COLUMN_ID},
            [CLIQUE_NUMBER] = {"clique", COLUMN_KEY},
            [CLIQUE_START] = {"start_time", COLUMN_ANY},
            [CLIQUE_END] = {"end_time", COLUMN_ANY},
            [CLIQUE_SIZE] = {"size", COLUMN_INTEGER},
            [CLIQUE_TRAINS] = {"trains", COLUMN_TEXT},
        },
    .load = load,
    .groups = tracks,
    .state_size = sizeof(DepartureCliqueScan),
    .start = start_cliques,
    .next = next_clique,
    .cell = clique_cell,
    .release = release_cliques,
    .max_rows = MAX_LISTED_ROWS,
};

static bool next_member(Scan *scan) {
    DepartureCliqueScan *state = scan->state;
    if (scan->index && ++state->member < state->cliques.members.count)
        return true;
    state->member = 0;
    return departure_cliques_next(&state->cliques);
}

enum {
    MEMBER_TRACK,
    MEMBER_CLIQUE,
    MEMBER_TRAIN,
    MEMBER_PATH,
    MEMBER_START,
    MEMBER_END,
    MEMBER_TYPE
};

static Value member_cell(Scan *scan, int column) {
    const DepartureCliqueScan *state = scan->state;
    const Departure *departure = &line_of(scan)->at[state->cliques.members.at[state->member]];
    switch (column) {
    case MEMBER_TRACK:
        return departures_track(scan->input, scan->group);
    case MEMBER_CLIQUE:
        return value_integer(state->cliques.number);
    case MEMBER_TRAIN:
        return roster_train_id(roster_of(scan), departure->owner);
    case MEMBER_PATH:
        return roster_path_id(roster_of(scan), departure->owner);
    case MEMBER_START:
        return moment_cell(scan, departure->time);
    case MEMBER_END:
        return moment_cell(scan, departure->time + line_of(scan)->longest_after[departure->type]);
    default:
        return departures_type(scan->input, scan->group, departure->type);
    }
}

static const Function DEPARTURE_MEMBERS = {
    .name = "departure_members",
    .parameters = {DEPARTURE_PARAMETERS, &ARG_MAX_ROWS},
    .columns =
        {
            [MEMBER_TRACK] = {"track", COLUMN_ID},
            [MEMBER_CLIQUE] = {"clique", COLUMN_KEY},
            [MEMBER_TRAIN] = {"train", COLUMN_ID},
            [MEMBER_PATH] = {"path", COLUMN_ID},
            [MEMBER_START] = {"start_time", COLUMN_ANY},
            [MEMBER_END] = {"end_time", COLUMN_ANY},
            [MEMBER_TYPE] = {"train_type", COLUMN_ID},
        },
    .load = load,
    .groups = tracks,
    .state_size = sizeof(DepartureCliqueScan),
    .start = start_cliques,
    .next = next_member,
    .cell = member_cell,
    .release = release_cliques,
    .max_rows = MAX_LISTED_ROWS,
};

static bool pick_track(Call *call, Departures *departures) {
    uint32_t track;
    return !call_has(call, &ARG_ONLY_TRACK) ||
           (call_pick_group(call, departures->track_ids, &track) &&
            departures_keep_track(departures, call_pool(call), track));
}

/* The order for the general solver. NULL where that will not run, as sorting the trains by it would
 * cost more than the chain. */
static const int64_t *first_departures(Pool *pool, const Departures *departures,
                                       const char *method) {
    if (strcmp(method, "chain") == 0 ||
        (strcmp(method, "auto") == 0 && chain_surely_applies(departures, pool->context)))
        return NULL;
    int64_t *start = roster_create_starts(departures->roster, pool);
    if (start)
        headway_note_starts(departures, start);
    return start;
}

static const void *load_solution(Call *call) {
    Pool *pool = call_pool(call);
    Solver solver = solver_of(call);
    const char *method = method_of(call, &ARG_DEPARTURE_METHOD);
    Departures *departures = read_departures(call, &ARG_HEADWAYS);
    if (!departures || !pick_track(call, departures))
        return NULL;
    Solution *solution = pool_alloc(pool, 1, sizeof *solution);
    Options *options = pool_alloc(pool, 1, sizeof *options);
    Problem problem = {
        options, headway_constraint(pool, departures, 0), chain_method(pool, departures),
        call_integer(call, &ARG_ALL_REQUIRED, 0) != 0, first_departures(pool, departures, method)};
    bool ok = context_ok(pool->context) &&
              options_create(options, pool, departures->roster, NULL) &&
              solution_find(solution, pool, &problem, method, &solver);
    return ok ? solution : NULL;
}

static const Function DEPARTURE_MAX = {
    .name = "departure_max",
    .parameters = {DEPARTURE_PARAMETERS, SEARCH_PARAMETERS(ARG_DEPARTURE_METHOD), &ARG_ALL_REQUIRED,
                   &ARG_SEARCH_OPTIONS},
    .columns = {SOLUTION_COLUMNS},
    .load = load_solution,
    SOLUTION_ROWS,
};

static const void *check_departures(Call *call) {
    const Parameter *headways =
        call_has(call, &ARG_CHECKED_HEADWAYS) ? &ARG_CHECKED_HEADWAYS : NULL;
    return read_departures(call, headways);
}

const Family DEPARTURE_FAMILY = {
    .functions = {&DEPARTURE_PAIRS, &DEPARTURE_CLIQUES, &DEPARTURE_MEMBERS, &DEPARTURE_MAX},
    .tables = {{&DEPARTURES, .check = check_departures}},
};
