#include "conflict/headway/matrix/cliques.h"

static bool satisfies(const Track *track, Inequality inequality, Context *context) {
    Violations violations = violations_start(&track->matrix, inequality);
    return !violations_next(&violations, context);
}

static HeadwayMethod quickest_method(const Track *track, Context *context) {
    if (!times_are_window(track->window) && satisfies(track, INEQUALITY_QUADRANGLE, context))
        return HEADWAY_METHOD_QUADRANGLE;
    return satisfies(track, INEQUALITY_TRIANGLE, context) ? HEADWAY_METHOD_TRIANGLE
                                                          : HEADWAY_METHOD_GENERAL;
}

static bool require(const Headways *headways, uint32_t number, Inequality inequality,
                    Context *context) {
    const Track *track = &headways->tracks[number];
    Violations found = violations_start(&track->matrix, inequality);
    if (!violations_next(&found, context))
        return context_ok(context);
    return context_fail(
        context, FAULT_BAD_ARGUMENT,
        "%smethod '%s' needs the %s inequality, but with {step =} %s the types %s, %s and %s miss "
        "it by %s" HINT "Leave {method} out; headway_check lists all such types",
        on_track(headways->track_ids, number).text, inequality_name(inequality),
        inequality_name(inequality), value_show(track_duration(headways, track, 1)).text,
        value_show(track_type(headways, track, found.i)).text,
        value_show(track_type(headways, track, found.j)).text,
        value_show(track_type(headways, track, found.k)).text,
        value_show(track_duration(headways, track, found.deficit)).text);
}

static bool check_method(const Headways *headways, uint32_t track, HeadwayMethod method,
                         Context *context) {
    if (method == HEADWAY_METHOD_TRIANGLE)
        return require(headways, track, INEQUALITY_TRIANGLE, context);
    if (method != HEADWAY_METHOD_QUADRANGLE)
        return true;
    if (times_are_window(headways->tracks[track].window))
        return context_fail(
            context, FAULT_BAD_ARGUMENT,
            "method 'quadrangle' finds classes of time shifts, not the cliques of a window" HINT
            "Leave out {method}, or {from_time} and {to_time}");
    return require(headways, track, INEQUALITY_QUADRANGLE, context);
}

static bool start_search(HeadwayCliques *cliques) {
    const Track *track = cliques->track;
    switch (cliques->method) {
    case HEADWAY_METHOD_QUADRANGLE:
        return quadrangle_start(&cliques->quadrangle, &cliques->pool, &track->matrix);
    case HEADWAY_METHOD_TRIANGLE:
        return triangle_start(&cliques->triangle, &cliques->pool, &track->matrix, track->window);
    default:
        return general_start(&cliques->general, &cliques->pool, &track->matrix, track->window);
    }
}

bool headway_cliques_start(HeadwayCliques *cliques, Context *context, const Headways *headways,
                           uint32_t track, HeadwayMethod method) {
    headway_cliques_release(cliques);
    *cliques = (HeadwayCliques){.pool.context = context, .track = &headways->tracks[track]};
    if (!check_method(headways, track, method, context))
        return false;
    cliques->method =
        method == HEADWAY_METHOD_AUTO ? quickest_method(cliques->track, context) : method;
    cliques->runs = pool_alloc(&cliques->pool, cliques->track->matrix.count, sizeof(Times));
    return context_ok(context) && start_search(cliques);
}

static bool search_next(HeadwayCliques *cliques) {
    switch (cliques->method) {
    case HEADWAY_METHOD_QUADRANGLE:
        return quadrangle_next(&cliques->quadrangle, cliques->runs);
    case HEADWAY_METHOD_TRIANGLE:
        return triangle_next(&cliques->triangle, cliques->runs);
    default:
        return general_next(&cliques->general, cliques->runs);
    }
}

static void shift_to_zero(Times *runs, uint32_t count) {
    int64_t earliest = FAR_STEPS;
    for (uint32_t type = 0; type < count; type++)
        if (!times_are_empty(runs[type]))
            earliest = least(earliest, runs[type].first);
    for (uint32_t type = 0; type < count; type++)
        runs[type] = (Times){runs[type].first - earliest, runs[type].last - earliest};
}

bool headway_cliques_next(HeadwayCliques *cliques) {
    uint32_t count = cliques->track->matrix.count;
    if (!count || !search_next(cliques))
        return false;
    if (!times_are_window(cliques->track->window))
        shift_to_zero(cliques->runs, count);
    cliques->number++;
    return context_work(cliques->pool.context, 4 * (uint64_t)count);
}

void headway_cliques_release(HeadwayCliques *cliques) {
    pool_clear(&cliques->pool);
}

int64_t headway_cliques_size(const HeadwayCliques *cliques) {
    int64_t size = 0;
    for (uint32_t type = 0; type < cliques->track->matrix.count; type++)
        size += times_count(cliques->runs[type]);
    return size;
}
