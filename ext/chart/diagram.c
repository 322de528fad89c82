#include "chart/diagram.h"

#include "base/reals.h"
#include "chart/names.h"

static bool refuse(const Diagram *diagram, size_t limit, const char *things) {
    return window_refuse(&diagram->window, diagram->pool->context, limit, things,
                         "give a view with fewer lines or trains as the source");
}

/* What turns the times of legs into ticks. On a circle the origin is whole periods, and the runs
 * of a window take care of those. */
static int64_t base_of(const Threads *threads) {
    return threads->period ? 0 : threads->origin;
}

static bool choose_window(Diagram *diagram, const ChartOptions *options) {
    const Threads *threads = diagram->threads;
    int64_t first = ids_count(threads->stations) ? base_of(threads) : 0;
    int64_t last = first + threads->horizon;
    baseline_cover(&options->baseline, &first, &last);
    return window_choose(
        &diagram->window,
        window_of_all(&threads->scale, threads->period, threads->origin, first, last), options,
        diagram->pool->context);
}

/* The tracks of a line are next to each other, so a line that is not the latest is new. */
static ChartLine *line_for(Diagram *diagram, uint32_t track) {
    const LineTrack *ends = &diagram->threads->tracks[track];
    ChartLines *lines = &diagram->lines;
    ChartLine line = {ends->lower_station, ends->upper_station, diagram->threads->lengths[track],
                      .first_run = {INT64_MAX, INT64_MAX}};
    bool is_new = !lines->count ||
                  lines->at[lines->count - 1].lower_station != line.lower_station ||
                  lines->at[lines->count - 1].upper_station != line.upper_station;
    size_t most = diagram->terms.most_lines;
    if (is_new && (lines->count == most ? !refuse(diagram, most, "lines")
                                        : !array_push(diagram->pool, lines, line)))
        return NULL;
    diagram->line_of[track] = (uint32_t)lines->count - 1;
    return &lines->at[lines->count - 1];
}

static bool add_strokes(Diagram *diagram, const Leg *leg) {
    int64_t period = diagram->threads->period;
    Motion motion = motion_shift(leg->motion, base_of(diagram->threads));
    Runs runs = window_runs(&diagram->window, motion.dep, motion.arr);
    if (!runs.count)
        return true;
    if (runs.count > (int64_t)(diagram->terms.most_strokes - diagram->strokes.count))
        return refuse(diagram, diagram->terms.most_strokes, "runs");
    ChartLine *line = line_for(diagram, leg_track(leg));
    if (!line)
        return false;
    bool way = leg_is_backward(leg);
    line->runs[way] += (size_t)runs.count;
    line->first_run[way] = least(line->first_run[way], motion.dep + runs.shift);
    for (int64_t i = 0; i < runs.count; i++) {
        Motion moved = motion_shift(motion, runs.shift + i * period);
        int64_t run = 0;
        if (period)
            checked_add(leg->lap, -(runs.shift / period + i), &run);
        if (!array_push(diagram->pool, &diagram->strokes, (Stroke){moved.dep, moved.arr, run, leg}))
            return false;
    }
    return true;
}

/* Legs that depart together are in the order of their rows, so every field breaks ties. */
static int compare_strokes(const void *left, const void *right, const void *data) {
    const Stroke *a = left, *b = right;
    const int64_t keys[][2] = {
        {a->leg->path, b->leg->path},
        {b->run, a->run},
        {a->dep, b->dep},
        {a->arr, b->arr},
        {a->leg->lane, b->leg->lane},
        {a->leg->motion.from, b->leg->motion.from},
        {a->leg->motion.to, b->leg->motion.to},
    };
    (void)data;
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i][0] != keys[i][1])
            return order_of(keys[i][0], keys[i][1]);
    return 0;
}

static bool find_strokes(Diagram *diagram) {
    const Threads *threads = diagram->threads;
    Context *context = diagram->pool->context;
    for (uint32_t i = 0; i < threads->leg_count; i++)
        if (!add_strokes(diagram, &threads->legs[i]) || !context_work(context, 10))
            return false;
    return sort_by(context, diagram->strokes.at, diagram->strokes.count, sizeof(Stroke),
                   compare_strokes, NULL);
}

/* The lines are in the order of their stations. */
const ChartLine *diagram_line_between(const Diagram *diagram, uint32_t one, uint32_t other) {
    uint32_t lower = one < other ? one : other, upper = one < other ? other : one;
    for (size_t first = 0, end = diagram->lines.count; first < end;) {
        size_t middle = first + (end - first) / 2;
        const ChartLine *line = &diagram->lines.at[middle];
        int order = lower != line->lower_station ? order_of(lower, line->lower_station)
                                                 : order_of(upper, line->upper_station);
        if (!order)
            return line;
        first = order > 0 ? middle + 1 : first;
        end = order > 0 ? end : middle;
    }
    return NULL;
}

const ChartLine *diagram_line_at(const Diagram *diagram, uint32_t station) {
    for (size_t i = 0; i < diagram->line_order.count; i++) {
        const ChartLine *line = &diagram->lines.at[diagram->line_order.at[i]];
        if (line->lower_station == station || line->upper_station == station)
            return line;
    }
    return NULL;
}

bool diagram_heights_of(const Diagram *diagram, const uint32_t stations[2], double heights[2]) {
    heights[0] = heights[1] = -1;
    for (size_t i = 0; i < diagram->line_order.count; i++) {
        const ChartLine *line = &diagram->lines.at[diagram->line_order.at[i]];
        for (int end = 0; end < 2; end++) {
            if (stations[end] == line_bottom_station(line))
                heights[end] = line->top + line->height;
            else if (line->begins_corridor)
                heights[end] = stations[end] == line_top_station(line) ? line->top : -1;
        }
        if (heights[0] >= 0 && heights[1] >= 0)
            return true;
    }
    return false;
}

static bool order_lines(Diagram *diagram) {
    const char *list = diagram->options->row_order;
    const Ids *names = diagram->threads->stations;
    Indices stations = {0};
    if (!list)
        return corridors_join(&diagram->line_order, diagram->pool, &diagram->lines);
    return names_listed(&stations, diagram->pool, names, list, "station") &&
           corridors_follow(&diagram->line_order, diagram->pool, &diagram->lines, &stations, names);
}

static bool has_shown_step(const Diagram *diagram, const ChartLine *line) {
    for (size_t i = line->first_step; i < line->end_step; i++)
        if (diagram->lines.at[diagram->steps.at[i].line].is_shown)
            return true;
    return false;
}

/* Keeps the strokes on the corridors, and gives their trains colours. */
static bool keep_shown(Diagram *diagram) {
    size_t kept = 0;
    for (size_t i = 0; i < diagram->strokes.count; i++) {
        Stroke stroke = diagram->strokes.at[i];
        if (!has_shown_step(diagram, diagram_line(diagram, stroke.leg)))
            continue;
        diagram->strokes.at[kept++] = stroke;
        if (!palette_note(&diagram->palette, stroke.leg->path, stroke.dep))
            return false;
    }
    diagram->strokes.count = kept;
    return palette_deal(&diagram->palette);
}

/* A run is drawn in a piece for each line of its way. */
static bool check_pieces(const Diagram *diagram) {
    size_t pieces = 0;
    for (size_t i = 0; i < diagram->lines.count; i++)
        pieces += diagram->lines.at[i].runs[0] + diagram->lines.at[i].runs[1];
    return pieces <= diagram->terms.most_strokes ||
           refuse(diagram, diagram->terms.most_strokes, "runs");
}

/* Where a leg is, so long after it departs. One that takes no time is as near to `other` as its
 * part allows. */
static double position_after(const Motion *motion, int64_t ticks, double fraction, double other) {
    double from = (double)motion->from, to = (double)motion->to;
    if (motion->arr == motion->dep)
        return greater(lesser(from, to), lesser(other, greater(from, to)));
    return from + (to - from) * ((double)ticks + fraction) / (double)(motion->arr - motion->dep);
}

static void place_conflict(DiagramConflict *conflict, int64_t after_a, int64_t after_b) {
    const Motion *a = &conflict->pair.a->motion, *b = &conflict->pair.b->motion;
    Ratio time = conflict->pair.approach.time;
    double fraction = (double)time.rest / (double)time.per;
    double guess = position_after(b, after_b, fraction, (double)a->from);
    conflict->position_a = position_after(a, after_a, fraction, guess);
    conflict->position_b = position_after(b, after_b, fraction, conflict->position_a);
}

/* How far the positions are from having the gap that the pair reports. */
static double misfit(const DiagramConflict *conflict) {
    Ratio gap = conflict->pair.approach.gap;
    double apart = conflict->position_a - conflict->position_b;
    double error = greater(apart, -apart) - (double)gap.whole - (double)gap.rest / (double)gap.per;
    return greater(error, -error);
}

static int64_t time_since(const Threads *threads, const Leg *leg, int64_t time) {
    int64_t ticks = time - leg->motion.dep;
    return threads->period ? floor_modulo(ticks, threads->period) : ticks;
}

/* On a circle a long leg has several runs under way, and the pair does not say which two meet. */
static bool locate(const Diagram *diagram, DiagramConflict *conflict) {
    const Threads *threads = diagram->threads;
    const Leg *a = conflict->pair.a, *b = conflict->pair.b;
    int64_t time = conflict->pair.approach.time.whole;
    int64_t first_a = time_since(threads, a, time), first_b = time_since(threads, b, time);
    place_conflict(conflict, first_a, first_b);
    DiagramConflict other = *conflict;
    for (int64_t after_a = first_a; threads->period && after_a <= a->motion.arr - a->motion.dep;
         after_a += threads->period) {
        for (int64_t after_b = first_b; after_b <= b->motion.arr - b->motion.dep;
             after_b += threads->period) {
            place_conflict(&other, after_a, after_b);
            if (misfit(&other) < misfit(conflict) && (a != b || after_a != after_b))
                *conflict = other;
            if (!context_work(diagram->pool->context, 30))
                return false;
        }
    }
    return true;
}

static bool add_conflicts(Diagram *diagram, const ThreadPair *pair) {
    DiagramConflict conflict = {.pair = *pair};
    int64_t time = base_of(diagram->threads) + pair->approach.time.whole;
    Runs runs = window_runs(&diagram->window, time, time);
    if (runs.count > (int64_t)(MAX_RINGS - diagram->conflicts.count))
        return refuse(diagram, MAX_RINGS, "conflicts");
    if (runs.count && !locate(diagram, &conflict))
        return false;
    double middle = (conflict.position_a + conflict.position_b) / 2;
    if (!runs.count || diagram->line_of[leg_track(pair->a)] == NONE ||
        !diagram->lines
             .at[way_step_at(&diagram->steps, diagram_line(diagram, pair->a), middle)->line]
             .is_shown)
        return true;
    for (int64_t i = 0; i < runs.count; i++) {
        conflict.pair.approach.time.whole = time + runs.shift + i * diagram->window.period;
        if (!array_push(diagram->pool, &diagram->conflicts, conflict))
            return false;
    }
    return true;
}

/* Only the paths in the window are searched, however many conflicts the others have. */
bool diagram_find_conflicts(Diagram *diagram) {
    uint32_t path_count = diagram->threads->roster->path_count;
    Interval *delays = pool_alloc(diagram->pool, path_count, sizeof *delays);
    LegIndex index;
    ThreadPairs pairs = {0};
    if (!delays)
        return false;
    for (uint32_t path = 0; path < path_count; path++)
        delays[path] = (Interval){1, 0};
    for (size_t i = 0; i < diagram->strokes.count; i++)
        delays[diagram->strokes.at[i].leg->path] = (Interval){0, 0};
    if (!leg_index_build(&index, diagram->pool, diagram->threads, delays) ||
        !thread_pairs_start(&pairs, diagram->pool, &index))
        return false;
    while (thread_pairs_next(&pairs))
        if (!add_conflicts(diagram, pairs.pair))
            return false;
    return context_ok(diagram->pool->context);
}

const WayStep *diagram_step_of(const Diagram *diagram, const DiagramMark *mark, double *position) {
    const ChartLine *line = diagram_line_between(diagram, mark->station, mark->to_station);
    if (!line)
        return NULL;
    double part = mark->station == line->lower_station ? mark->part : 1 - mark->part;
    *position = part * (double)line->length;
    return way_step_at(&diagram->steps, line, *position);
}

bool diagram_shows(const Diagram *diagram, const DiagramMark *mark) {
    if (mark->to_station == NONE || mark->to_station == mark->station)
        return diagram_line_at(diagram, mark->station) != NULL;
    const ChartLine *line = diagram_line_between(diagram, mark->station, mark->to_station);
    double position;
    return line &&
           (mark->is_closure
                ? has_shown_step(diagram, line)
                : diagram->lines.at[diagram_step_of(diagram, mark, &position)->line].is_shown);
}

bool diagram_add_mark(Diagram *diagram, DiagramMark mark, const char *tooltip) {
    if (diagram->marks.count == MAX_RINGS)
        return refuse(diagram, MAX_RINGS, "conflicts and closures");
    mark.tooltip = pool_copy(diagram->pool, tooltip, strlen(tooltip));
    diagram->closure_count += mark.is_closure;
    return mark.tooltip && array_push(diagram->pool, &diagram->marks, mark) &&
           context_work(diagram->pool->context, 2000);
}

bool diagram_build(Diagram *diagram, Pool *pool, const Threads *threads,
                   const ChartOptions *options, DiagramTerms terms) {
    *diagram = (Diagram){pool, threads, options, terms,
                         .line_of = pool_indices(pool, threads->track_count)};
    return diagram->line_of &&
           palette_start(&diagram->palette, pool, threads->roster, options->groups) &&
           choose_window(diagram, options) && find_strokes(diagram) &&
           ways_find(&diagram->steps, pool, &diagram->lines, ids_count(threads->stations),
                     terms.tolerance) &&
           check_pieces(diagram) && order_lines(diagram) && keep_shown(diagram);
}
