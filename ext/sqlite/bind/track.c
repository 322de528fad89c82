/* track_assign.
 *
 *     SELECT train, track FROM track_assign('Zug') WHERE period = '1:00'; */
#include "capacity/platforming/platforming.h"
#include "conflict/occupancy/sweep.h"
#include "sqlite/bind/allocations_input.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/search.h"
#include "sqlite/host/host.h"

static const char *const METHODS[] = {"auto", "first_fit", NULL};
static const Parameter ARG_ASSIGN_METHOD = {"method", PARAMETER_WORD, "'first_fit'",
                                            .words = METHODS};

/* A resource is solved when it is first asked for, and then kept for every scan. Each gets the
 * whole effort, so that its answer does not depend on which others are asked for. */
typedef struct {
    const Holds *holds;
    Solver solver;
    SearchOptions options;
    Assignment *assignments; /* by resource; `needed` is 0 until it is solved */
} Station;

static bool make_room(Station *station, Pool *pool) {
    const Holds *holds = station->holds;
    uint32_t resources = ids_count(holds->resources);
    size_t count = 0;
    for (uint32_t resource = 0; resource < resources; resource++)
        count += holds->on[resource].count;
    TrackRange *tracks = pool_alloc(pool, count, sizeof *tracks);
    station->assignments = pool_alloc(pool, resources, sizeof *station->assignments);
    if (!tracks || !station->assignments)
        return false;
    for (uint32_t resource = 0; resource < resources; tracks += holds->on[resource++].count)
        station->assignments[resource] = (Assignment){tracks, 0, 0};
    return true;
}

static const void *load(Call *call) {
    Station *station = pool_alloc(call_pool(call), 1, sizeof *station);
    if (!station)
        return NULL;
    station->solver = solver_of(call);
    SearchState *search = call_pool(call)->context->search;
    station->options = search->options;
    search->function = NULL; /* the scans do the searching */
    if (call_integer(call, &ARG_ASSIGN_METHOD, 0))
        station->solver.budget.left = 0;
    station->holds = read_holds(call, hold_options_of(call));
    bool ok = station->holds && require_one_path(call, station->holds) &&
              make_room(station, call_pool(call));
    return ok ? station : NULL;
}

static const Ids *resources(const void *input) {
    return ((const Station *)input)->holds->resources;
}

/* A report costs more than a sweep, so only the last resource and those that were searched end
 * with one. */
static bool assign(const Station *station, uint32_t resource, Context *context) {
    SearchState *search = context->search;
    Assignment found = station->assignments[resource];
    Solver solver = station->solver;
    solver.budget.context = context;
    *search = (SearchState){station->options, .function = TRACK_ASSIGN.name};
    bool ok = platforming_solve(&found, station->holds, resource, &solver);
    if (!search->statistics.count[COUNTER_TURNS] && resource + 1 < ids_count(resources(station)))
        search->function = NULL;
    if (!watch_end(context) || !ok)
        return false;
    station->assignments[resource] = found;
    return true;
}

static bool start(Scan *scan) {
    const Station *station = scan->input;
    return (station->assignments[scan->group].needed ||
            assign(station, scan->group, scan->pool->context)) &&
           timeline_load(scan->state, scan->pool, station->holds, scan->group);
}

static bool next(Scan *scan) {
    return scan->index < ((const Timeline *)scan->state)->spans.count;
}

enum {
    TRACK_RESOURCE,
    TRACK_TRAIN,
    TRACK_START,
    TRACK_END,
    TRACK_NUMBER,
    TRACK_NEEDED,
    TRACK_STATUS,
    TRACK_LOWER_BOUND,
    TRACK_TAKEN
};

static Value cell(Scan *scan, int column) {
    const Timeline *timeline = scan->state;
    const Holds *holds = timeline->holds;
    const Span *span = &timeline->spans.at[scan->index];
    const Assignment *assignment = &((const Station *)scan->input)->assignments[scan->group];
    switch (column) {
    case TRACK_RESOURCE:
        return ids_value(holds->resources, scan->group);
    case TRACK_TRAIN:
        return ids_value(&holds->roster->trains, span->train);
    case TRACK_START:
        return holds_time(holds, span->start, &scan->buffer);
    case TRACK_END:
        return holds_time(holds, span_end(timeline, span), &scan->buffer);
    case TRACK_NUMBER:
        return value_integer(assignment->tracks[scan->index].first);
    case TRACK_NEEDED:
        return value_integer(assignment->needed);
    case TRACK_STATUS:
        return value_string(outcome_name(
            assignment->needed == assignment->lower_bound ? OUTCOME_OPTIMAL : OUTCOME_FEASIBLE));
    case TRACK_LOWER_BOUND:
        return value_integer(assignment->lower_bound);
    default:
        return value_integer(assignment->tracks[scan->index].count);
    }
}

const Function TRACK_ASSIGN = {
    .name = "track_assign",
    .parameters = {&ARG_ONLY_RESOURCE, &ARG_SOURCE, CAPACITY_PARAMETERS,
                   SEARCH_PARAMETERS(ARG_ASSIGN_METHOD), &ARG_SEARCH_OPTIONS},
    .columns =
        {
            [TRACK_RESOURCE] = {"resource", COLUMN_ID},
            [TRACK_TRAIN] = {"train", COLUMN_ID},
            [TRACK_START] = {"start_time", COLUMN_ANY},
            [TRACK_END] = {"end_time", COLUMN_ANY},
            [TRACK_NUMBER] = {"track", COLUMN_INTEGER},
            [TRACK_NEEDED] = {"tracks_needed", COLUMN_INTEGER},
            [TRACK_STATUS] = {"status", COLUMN_TEXT},
            [TRACK_LOWER_BOUND] = {"lower_bound", COLUMN_INTEGER},
            [TRACK_TAKEN] = {"tracks_taken", COLUMN_INTEGER},
        },
    .load = load,
    .groups = resources,
    .state_size = sizeof(Timeline),
    .start = start,
    .next = next,
    .cell = cell,
};
