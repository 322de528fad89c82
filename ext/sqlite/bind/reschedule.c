/* A timetable without conflicts, as close to the planned one as can be.
 *
 *     SELECT train, station, departure, waits_for FROM reschedule WHERE departure_delay > 0; */
#include "events/timetable/reschedule.h"

#include <string.h>

#include "conflict/timetable/conflicts.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/search.h"
#include "sqlite/bind/timetable_input.h"

typedef struct {
    Observer observer; /* first, so that a report finds the rest */
    Context *context;
    const Timetable *planned;
    Rescheduled result;
    const char *solved_by;
} RescheduledRows;

static bool has_timetable(const RescheduledRows *rows) {
    return rows->result.revision.cost != NEVER;
}

static void report_progress(const Observer *observer, int64_t cost, int64_t bound) {
    const RescheduledRows *rows = (const RescheduledRows *)observer;
    progress_report(rows->context, timetable_cost(rows->planned, cost),
                    timetable_cost(rows->planned, bound));
}

static const void *load_rescheduled(Call *call) {
    Pool *pool = call_pool(call);
    Solver solver = solver_of(call);
    TimetableOptions reading = timetable_options_of(call);
    reading.others[0] = (ScaledArgument){"now", call_quantity(call, &ARG_NOW), .is_time = true};
    RescheduledRows *rows = pool_alloc(pool, 1, sizeof *rows);
    const Timetable *planned = rows ? read_timetable(call, &reading) : NULL;
    if (!planned)
        return NULL;
    const char *method = method_of(call, &ARG_DISPATCH_METHOD);
    RescheduleOptions options = {
        greatest(0, timetable_time_ticks(planned, reading.others[0].value)),
        !strcmp(method, "keep_order")};
    *rows = (RescheduledRows){{report_progress}, pool->context, .planned = planned};
    solver.method = technique_named(method);
    solver.observer = &rows->observer;
    if (!timetable_reschedule(&rows->result, pool, planned, options, &solver))
        return NULL;
    rows->solved_by = options.keeps_order ? method : technique_name(rows->result.solved_by);
    return !has_timetable(rows) || timetable_verify(&rows->result.revision.timetable, pool->context)
               ? rows
               : NULL;
}

/* Without a timetable, there is a row for each train. */
static bool next_rescheduled(Scan *scan) {
    const RescheduledRows *rows = scan->input;
    return scan->index <
           (has_timetable(rows) ? rows->planned->call_count : rows->planned->train_count);
}

enum {
    RESCHEDULE_TRAIN,
    RESCHEDULE_SEQ,
    RESCHEDULE_STATION,
    RESCHEDULE_PLATFORM,
    RESCHEDULE_TRACK,
    RESCHEDULE_STOP,
    RESCHEDULE_ARRIVAL,
    RESCHEDULE_DEPARTURE,
    RESCHEDULE_ARRIVAL_DELAY,
    RESCHEDULE_DEPARTURE_DELAY,
    RESCHEDULE_CANCELLED,
    RESCHEDULE_WAITS_FOR,
    RESCHEDULE_WAITS_ON,
    RESCHEDULE_STATUS,
    RESCHEDULE_OBJECTIVE,
    RESCHEDULE_LOWER_BOUND,
    RESCHEDULE_SOLVED_BY,
    RESCHEDULE_SOURCE_ROW
};

static void add_id(Text *text, Value id) {
    if (id.type == VALUE_TEXT)
        text_add(text, id.bytes, id.size);
    else
        text_add_string(text, value_show(id).text);
}

static Value place_cell(Scan *scan, uint32_t place) {
    const RescheduledRows *rows = scan->input;
    const Timetable *planned = rows->planned;
    const Places *places = &rows->result.places;
    if (place == NONE)
        return value_null();
    text_reset(&scan->text);
    if (place >= places->first_station) {
        add_id(&scan->text, ids_value(planned->stations, place - places->first_station));
    } else if (place >= places->first_platform) {
        uint32_t platform = place - places->first_platform;
        add_id(&scan->text, ids_value(planned->stations, planned->platforms.at[platform].station));
        text_add_string(&scan->text, " platform ");
        add_id(&scan->text, timetable_platform_id(planned, platform));
    } else {
        List first_tracks = {places->first_track, (uint32_t)planned->sections.count};
        uint32_t section = list_search(first_tracks, place + 1) - 1;
        add_id(&scan->text, ids_value(planned->stations, planned->sections.at[section].from));
        text_add_string(&scan->text, " - ");
        add_id(&scan->text, ids_value(planned->stations, planned->sections.at[section].to));
        text_print(&scan->text, " track %u", place - places->first_track[section] + 1);
    }
    return value_string(text_string(&scan->text));
}

static double number_of(Value value) {
    return value.type == VALUE_REAL ? value.real : (double)value.integer;
}

/* A call keeps its number, so a passing point without a row gets one in between: 1, 1.1, 1.2, 2. */
static Value seq_cell(const Timetable *planned, uint32_t call) {
    uint32_t first = planned->trains[planned->calls[call].train].first, before = call, after = call;
    if (!planned->seqs || planned->seqs[first].type == VALUE_NULL)
        return value_integer(call - first + 1);
    if (!planned->calls[call].is_inferred)
        return planned->seqs[call];
    while (planned->calls[before].is_inferred)
        before--;
    while (planned->calls[after].is_inferred)
        after++;
    double low = number_of(planned->seqs[before]), steps = 10;
    while (steps < after - before)
        steps *= 10;
    double seq = (low * steps + (number_of(planned->seqs[after]) - low) * (call - before)) / steps;
    return seq > -1e15 && seq < 1e15 && seq == (double)(int64_t)seq ? value_integer((int64_t)seq)
                                                                    : value_real(seq);
}

static Value call_cell(Scan *scan, int column) {
    const RescheduledRows *rows = scan->input;
    const Revision *revision = &rows->result.revision;
    const Timetable *planned = rows->planned;
    uint32_t index = (uint32_t)scan->index;
    const TimetableCall *call = &revision->timetable.calls[index], *plan = &planned->calls[index];
    bool runs = !revision->is_cancelled[call->train];
    switch (column) {
    case RESCHEDULE_TRAIN:
        return timetable_train_id(planned, call->train);
    case RESCHEDULE_SEQ:
        return seq_cell(planned, index);
    case RESCHEDULE_STATION:
        return ids_value(planned->stations, call->station);
    case RESCHEDULE_PLATFORM:
        return timetable_platform_id(planned, call->platform);
    case RESCHEDULE_TRACK:
        return call->section == NONE ? value_null() : value_integer(call->track);
    case RESCHEDULE_STOP:
        return value_integer(call->stops);
    case RESCHEDULE_ARRIVAL:
        return timetable_time(planned, call->arrival, &scan->buffer);
    case RESCHEDULE_DEPARTURE:
        return timetable_time(planned, call->departure, &scan->buffer);
    case RESCHEDULE_ARRIVAL_DELAY:
        return runs ? timetable_duration(planned, call->arrival - plan->arrival) : value_null();
    case RESCHEDULE_DEPARTURE_DELAY:
        return runs ? timetable_duration(planned, call->departure - plan->departure) : value_null();
    case RESCHEDULE_CANCELLED:
        return value_integer(!runs);
    case RESCHEDULE_WAITS_FOR:
        return timetable_train_id(planned, revision->hindrances[index].train);
    case RESCHEDULE_WAITS_ON:
        return place_cell(scan, revision->hindrances[index].place);
    default:
        return call->is_inferred ? value_null() : value_integer(call->row);
    }
}

static Outcome outcome_of(const RescheduledRows *rows) {
    int64_t bound = rows->result.lower_bound;
    if (!has_timetable(rows))
        return bound == NEVER ? OUTCOME_INFEASIBLE : OUTCOME_UNKNOWN;
    return bound == rows->result.revision.cost ? OUTCOME_OPTIMAL : OUTCOME_FEASIBLE;
}

static Value train_cell(const Scan *scan, int column) {
    const RescheduledRows *rows = scan->input;
    if (column == RESCHEDULE_TRAIN)
        return timetable_train_id(rows->planned, (uint32_t)scan->index);
    return column == RESCHEDULE_WAITS_FOR && outcome_of(rows) == OUTCOME_INFEASIBLE
               ? timetable_train_id(rows->planned, rows->result.waits_for[scan->index])
               : value_null();
}

static Value rescheduled_cell(Scan *scan, int column) {
    const RescheduledRows *rows = scan->input;
    switch (column) {
    case RESCHEDULE_STATUS:
        return value_string(outcome_name(outcome_of(rows)));
    case RESCHEDULE_OBJECTIVE:
        return timetable_cost(rows->planned, rows->result.revision.cost);
    case RESCHEDULE_LOWER_BOUND:
        return timetable_cost(rows->planned, rows->result.lower_bound);
    case RESCHEDULE_SOLVED_BY:
        return value_string(rows->solved_by);
    default:
        return has_timetable(rows) ? call_cell(scan, column) : train_cell(scan, column);
    }
}

const Function RESCHEDULE = {
    .name = "reschedule",
    .parameters = {TIMETABLE_PARAMETERS, &ARG_DELAYS, &ARG_RECOVERY, &ARG_PLATFORM_COST, &ARG_NOW,
                   SEARCH_PARAMETERS(ARG_DISPATCH_METHOD), &ARG_SEARCH_OPTIONS},
    .columns =
        {
            [RESCHEDULE_TRAIN] = {"train", COLUMN_ID},
            [RESCHEDULE_SEQ] = {"seq", COLUMN_NUMBER},
            [RESCHEDULE_STATION] = {"station", COLUMN_ID},
            [RESCHEDULE_PLATFORM] = {"platform", COLUMN_ID},
            [RESCHEDULE_TRACK] = {"track", COLUMN_INTEGER},
            [RESCHEDULE_STOP] = {"stop", COLUMN_INTEGER},
            [RESCHEDULE_ARRIVAL] = {"arrival", COLUMN_ANY},
            [RESCHEDULE_DEPARTURE] = {"departure", COLUMN_ANY},
            [RESCHEDULE_ARRIVAL_DELAY] = {"arrival_delay", COLUMN_NUMBER},
            [RESCHEDULE_DEPARTURE_DELAY] = {"departure_delay", COLUMN_NUMBER},
            [RESCHEDULE_CANCELLED] = {"cancelled", COLUMN_INTEGER},
            [RESCHEDULE_WAITS_FOR] = {"waits_for", COLUMN_ID},
            [RESCHEDULE_WAITS_ON] = {"waits_on", COLUMN_TEXT},
            [RESCHEDULE_STATUS] = {"status", COLUMN_TEXT},
            [RESCHEDULE_OBJECTIVE] = {"objective", COLUMN_NUMBER},
            [RESCHEDULE_LOWER_BOUND] = {"lower_bound", COLUMN_NUMBER},
            [RESCHEDULE_SOLVED_BY] = {"solved_by", COLUMN_TEXT},
            [RESCHEDULE_SOURCE_ROW] = {"source_row", COLUMN_KEY},
        },
    .first_hidden = RESCHEDULE_SOURCE_ROW,
    .load = load_rescheduled,
    .next = next_rescheduled,
    .cell = rescheduled_cell,
};
