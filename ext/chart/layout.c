#include "chart/layout.h"

#include "base/reals.h"
#include "chart/names.h"
#include "value/json.h"

/* No line of a corridor is shorter than this part of their mean, so that names can be read. */
#define LEAST_SHARE 0.3

/* A call, or a station that an express is drawn through. */
typedef struct {
    int64_t arrival, departure;
    uint32_t station, train;
    const TimetableCall *call; /* or NULL */
    uint8_t track;
} LaidCall;

typedef struct {
    Text *json;
    const Diagram *diagram;
    const Timetable *timetable;
    ARRAY(LaidCall) calls; /* by train */
    uint32_t *corridor_of; /* by station: the latest corridor that has it */
    uint32_t corridor;
} LayoutWriter;

static void add_name(Text *json, Value id) {
    Shown buffer;
    json_value(json, value_has_bytes(id) ? id : id_key(id, &buffer));
}

static void open_member(Text *json, const char *name, char bracket) {
    json_key(json, value_string(name));
    json_open(json, bracket);
}

/* In seconds, unless the times are numbers. */
static Value number_of(const Timescale *scale, int64_t ticks) {
    int64_t one = chart_ticks_in_one(scale);
    return ticks % one ? value_real((double)ticks / (double)one) : value_integer(ticks / one);
}

static void add_time(const LayoutWriter *writer, int64_t time) {
    const Timetable *timetable = writer->timetable;
    json_value(writer->json, number_of(&timetable->scale, timetable->origin + time));
}

static void add_station(const LayoutWriter *writer, uint32_t station) {
    add_name(writer->json, ids_value(writer->timetable->stations, station));
}

/* The stations within the way along which a run is drawn. */
static bool lay_passes(LayoutWriter *writer, const TimetableCall *call) {
    const Diagram *diagram = writer->diagram;
    const ChartLine *line = diagram_line_between(diagram, call->station, call[1].station);
    bool is_backward = call->station > call[1].station;
    for (size_t i = 1; line && i < line->end_step - line->first_step; i++) {
        const WayStep *step =
            &diagram->steps.at[is_backward ? line->end_step - i : line->first_step + i];
        const ChartLine *under = &diagram->lines.at[step->line];
        double part = step->from / (double)line->length;
        int64_t time = call->departure + (int64_t)((is_backward ? 1 - part : part) *
                                                   (double)(call[1].arrival - call->departure));
        uint32_t station = step->is_reversed ? under->upper_station : under->lower_station;
        if (!array_push(diagram->pool, &writer->calls,
                        (LaidCall){time, time, station, call->train, NULL, call->track}))
            return false;
    }
    return true;
}

static bool lay_calls(LayoutWriter *writer) {
    const Timetable *timetable = writer->timetable;
    const ChartWindow *window = &writer->diagram->window;
    const ChartOptions *options = writer->diagram->options;
    Pool *pool = writer->diagram->pool;
    /* The usual window is that of the runs, and a train of one call has none. */
    bool takes_all = window->period ||
                     (options->from_time.form == FORM_NONE && options->to_time.form == FORM_NONE);
    for (uint32_t i = 0; i < timetable->call_count; i++) {
        const TimetableCall *call = &timetable->calls[i];
        const TimetableTrain *train = &timetable->trains[call->train];
        int64_t start = timetable->origin + timetable->calls[train->first].arrival;
        int64_t end = timetable->origin + timetable->calls[train->end - 1].departure;
        if (!context_work(pool->context, 100))
            return false;
        if (!takes_all && !window_runs(window, start, end).count)
            continue;
        if (!array_push(pool, &writer->calls,
                        (LaidCall){call->arrival, call->departure, call->station, call->train, call,
                                   call->section == NONE ? 0 : call->track}) ||
            (call->section != NONE && !lay_passes(writer, call)))
            return false;
    }
    return true;
}

/* A train on its way out of a corridor: one of its calls, and 1 or -1 to the next. */
typedef struct {
    int64_t at, step;
} Follower;

typedef ARRAY(Follower) Followers;

static uint32_t station_ahead(const LayoutWriter *writer, Follower follower) {
    int64_t next = follower.at + follower.step;
    const LaidCall *calls = writer->calls.at;
    return next >= 0 && next < (int64_t)writer->calls.count &&
                   calls[next].train == calls[follower.at].train
               ? calls[next].station
               : NONE;
}

/* Keeps the trains that go on to the station that most go to, by Boyer and Moore's majority vote.
 */
static uint32_t follow_most(const LayoutWriter *writer, Followers *followers) {
    uint32_t station = NONE;
    for (size_t i = 0, lead = 0; i < followers->count; i++) {
        uint32_t ahead = station_ahead(writer, followers->at[i]);
        station = lead ? station : ahead;
        lead = ahead == station ? lead + 1 : lead - 1;
    }
    size_t kept = 0;
    for (size_t i = 0; i < followers->count; i++) {
        Follower follower = followers->at[i];
        if (station_ahead(writer, follower) == station)
            followers->at[kept++] = (Follower){follower.at + follower.step, follower.step};
    }
    followers->count = kept;
    return station;
}

/* Leads a branch on past its junction, for as long as half of its trains take one way. */
static bool extend_corridor(LayoutWriter *writer, Indices *stations) {
    Pool *pool = writer->diagram->pool;
    uint32_t last = stations->at[stations->count - 1], before = stations->at[stations->count - 2];
    Followers followers = {0};
    for (size_t i = 0; i < writer->calls.count; i++)
        for (int64_t step = -1; writer->calls.at[i].station == last && step <= 1; step += 2)
            if (station_ahead(writer, (Follower){(int64_t)i, -step}) == before &&
                !array_push(pool, &followers, (Follower){(int64_t)i, step}))
                return false;
    for (size_t all = followers.count; context_work(pool->context, 10 * followers.count);) {
        uint32_t next = follow_most(writer, &followers);
        if (next == NONE || 2 * followers.count < all ||
            writer->corridor_of[next] == writer->corridor ||
            !diagram_line_between(writer->diagram, last, next) || !array_push(pool, stations, next))
            break;
        writer->corridor_of[last = next] = writer->corridor;
    }
    pool_free(pool, followers.at);
    return context_work(pool->context, writer->calls.count);
}

static double length_before(const LayoutWriter *writer, const Indices *stations, size_t i) {
    return (double)diagram_line_between(writer->diagram, stations->at[i - 1], stations->at[i])
        ->length;
}

static void write_corridor(const LayoutWriter *writer, const Indices *stations) {
    Text *json = writer->json;
    double mean = 0, total = 0, at = 0;
    json_open(json, '{');
    open_member(json, "stations", '[');
    for (size_t i = 0; i < stations->count; i++) {
        add_station(writer, stations->at[i]);
        mean += i ? length_before(writer, stations, i) / (double)(stations->count - 1) : 0;
    }
    json_close(json, ']');
    for (size_t i = 1; i < stations->count; i++)
        total += greater(length_before(writer, stations, i), LEAST_SHARE * mean);
    open_member(json, "at", '[');
    for (size_t i = 0; i < stations->count; i++) {
        at += i ? greater(length_before(writer, stations, i), LEAST_SHARE * mean) : 0;
        json_value(json, value_real((double)(int64_t)(1e5 * at / total + 0.5) / 1e5));
    }
    json_close(json, ']');
    json_close(json, '}');
}

/* Takes the corridor whose lines are listed from `*next` on. */
static bool take_corridor(LayoutWriter *writer, Indices *stations, size_t *next) {
    const Diagram *diagram = writer->diagram;
    const ChartLine *lines = diagram->lines.at;
    const Indices *order = &diagram->line_order;
    stations->count = 0;
    if (!array_push(diagram->pool, stations, line_top_station(&lines[order->at[*next]])))
        return false;
    do {
        if (!array_push(diagram->pool, stations, line_bottom_station(&lines[order->at[(*next)++]])))
            return false;
    } while (*next < order->count && !lines[order->at[*next]].begins_corridor);
    for (size_t i = 0; i < stations->count; i++)
        writer->corridor_of[stations->at[i]] = writer->corridor;
    for (int end = 0; end < 2 && !diagram->options->row_order; end++) {
        if (!extend_corridor(writer, stations))
            return false;
        reverse_indices(stations->at, stations->count);
    }
    return true;
}

static bool write_corridors(LayoutWriter *writer) {
    Indices stations = {0};
    open_member(writer->json, "corridors", '[');
    for (size_t next = 0; next < writer->diagram->line_order.count; writer->corridor++) {
        if (!take_corridor(writer, &stations, &next))
            return false;
        write_corridor(writer, &stations);
    }
    json_close(writer->json, ']');
    return true;
}

static bool write_platforms(const LayoutWriter *writer) {
    const Timetable *timetable = writer->timetable;
    Pool *pool = writer->diagram->pool;
    uint32_t *names = pool_alloc(pool, timetable->platforms.count, sizeof *names);
    open_member(writer->json, "platforms", '{');
    for (uint32_t station = 0; names && station < ids_count(timetable->stations); station++) {
        uint32_t first = timetable->first_platform[station];
        uint32_t count = timetable->first_platform[station + 1] - first;
        if (!count)
            continue;
        for (uint32_t i = 0; i < count; i++)
            names[i] = timetable->platforms.at[first + i].name;
        if (!names_sort(pool->context, timetable->platform_names, names, count))
            return false;
        json_key(writer->json, ids_value(timetable->stations, station));
        json_open(writer->json, '[');
        for (uint32_t i = 0; i < count; i++)
            add_name(writer->json, ids_value(timetable->platform_names, names[i]));
        json_close(writer->json, ']');
    }
    json_close(writer->json, '}');
    return names != NULL;
}

static void write_call(const LayoutWriter *writer, const LaidCall *laid) {
    Text *json = writer->json;
    json_open(json, '[');
    add_station(writer, laid->station);
    add_time(writer, laid->arrival);
    add_time(writer, laid->departure);
    json_value(json, value_integer(laid->call && laid->call->stops));
    add_name(json,
             timetable_platform_id(writer->timetable, laid->call ? laid->call->platform : NONE));
    add_name(json, laid->track ? value_integer(laid->track) : value_null());
    json_close(json, ']');
}

static void open_train(const LayoutWriter *writer, uint32_t number) {
    const Timetable *timetable = writer->timetable;
    const TimetableTrain *train = &timetable->trains[number];
    Text *json = writer->json;
    json_open(json, '{');
    json_key(json, value_string("train"));
    add_name(json, timetable_train_id(timetable, number));
    json_key(json, value_string("type"));
    add_name(json, ids_value(timetable->train_types, train->type));
    if (train->every) {
        json_key(json, value_string("every"));
        json_value(json, number_of(&timetable->scale, train->every));
    }
    open_member(json, "calls", '[');
}

static bool write_trains(const LayoutWriter *writer) {
    const LaidCall *calls = writer->calls.at;
    open_member(writer->json, "trains", '[');
    for (size_t i = 0; i < writer->calls.count; i++) {
        if (!i || calls[i - 1].train != calls[i].train)
            open_train(writer, calls[i].train);
        write_call(writer, &calls[i]);
        if (i + 1 == writer->calls.count || calls[i + 1].train != calls[i].train)
            text_add_string(writer->json, "]}");
        if (!context_work(writer->diagram->pool->context, 500))
            return false;
    }
    json_close(writer->json, ']');
    return true;
}

static bool write_closures(const LayoutWriter *writer) {
    const Timetable *timetable = writer->timetable;
    open_member(writer->json, "closures", '[');
    for (size_t i = 0; i < timetable->closures.count; i++) {
        const TrackClosure *closure = &timetable->closures.at[i];
        const LineSection *section =
            closure->section == NONE ? NULL : &timetable->sections.at[closure->section];
        json_open(writer->json, '[');
        add_station(writer, section ? section->from : closure->station);
        add_station(writer, section ? section->to : NONE);
        add_name(writer->json, !section ? timetable_platform_id(timetable, closure->platform)
                               : closure->track ? value_integer(closure->track)
                                                : value_null());
        add_time(writer, closure->start);
        add_time(writer, closure->end);
        json_close(writer->json, ']');
        if (!context_work(writer->diagram->pool->context, 500))
            return false;
    }
    json_close(writer->json, ']');
    return true;
}

bool layout_of_timetable(Text *json, const Diagram *diagram, const Timetable *timetable) {
    LayoutWriter writer = {json, diagram, timetable,
                           .corridor_of =
                               pool_indices(diagram->pool, ids_count(timetable->stations))};
    json_open(json, '{');
    if (!writer.corridor_of || !lay_calls(&writer) || !write_corridors(&writer) ||
        !write_platforms(&writer) || !write_trains(&writer) || !write_closures(&writer))
        return false;
    json_close(json, '}');
    return context_ok(json->pool->context);
}

bool layout_of_board(Text *json, const Board *board) {
    json_open(json, '{');
    open_member(json, "resources", '[');
    for (size_t i = 0; i < board->rows.count; i++)
        add_name(json, ids_value(board->holds.resources, board->rows.at[i].id));
    text_add_string(json, "]}");
    return context_ok(json->pool->context);
}
