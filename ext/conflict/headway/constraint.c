#include "conflict/headway/constraint.h"

#include "base/sort.h"
#include "conflict/headway/cells.h"
#include "timetable/itinerary.h"

typedef struct {
    Constraint constraint;
    const Departures *departures;
    int64_t delay_step;
    uint32_t *own_clash; /* by path: a track where it meets its own next run, or NONE; or NULL */
    Line *running;       /* by track; the owners are the chosen options */
    Word *unhindered;    /* the chosen options that are too close to no other */
    Itineraries itineraries; /* on a circle, the times have their laps */
} HeadwayConstraint;

static int64_t delayed(const HeadwayConstraint *headway, const Line *line, int64_t time,
                       uint32_t steps) {
    time += steps * headway->delay_step;
    return line->period ? time % line->period : time;
}

static bool meets_own_run(const HeadwayConstraint *headway, uint32_t path) {
    return headway->own_clash && headway->own_clash[path] != NONE;
}

/* A delay moves all runs alike, so this is a matter of the path. */
static bool find_own_clashes(HeadwayConstraint *headway, Pool *pool, uint32_t track) {
    const Line *line = &headway->departures->lines[track];
    Indices near = {0};
    Word *outlasting = line_outlasting(line, pool);
    if (!outlasting)
        return false;
    for (uint32_t i = 0; i < line->count; i++) {
        const Departure *a = &line->at[i];
        if (!bitset_has(outlasting, i) || meets_own_run(headway, a->owner))
            continue;
        if (!line_neighbours(line, a, i, pool, &near))
            return false;
        for (size_t k = 0; k < near.count && !meets_own_run(headway, a->owner); k++)
            if (line->at[near.at[k]].owner == a->owner &&
                line_meets_own_run(line, a, &line->at[near.at[k]]))
                headway->own_clash[a->owner] = track;
    }
    pool_free(pool, near.at);
    pool_free(pool, outlasting);
    return true;
}

static bool check_delays(const HeadwayConstraint *headway, const Options *options,
                         Context *context) {
    for (uint32_t path = 0; headway->delay_step && path < options->roster->path_count; path++)
        if (options_most_steps(options, path) > MAX_DURATION / headway->delay_step)
            return context_fail(context, FAULT_LIMIT,
                                "the delays of %s are past the range of 64 bits" HINT
                                "Lower {max_delay}, or use a larger unit",
                                roster_show_path(options->roster, path).text);
    return true;
}

static bool close_impossible(const Constraint *constraint, const Options *options, Pool *pool,
                             Word *open) {
    const HeadwayConstraint *headway = (const HeadwayConstraint *)constraint;
    for (uint32_t path = 0; headway->own_clash && path < options->roster->path_count; path++)
        if (meets_own_run(headway, path))
            bitset_remove_range(open, options->first[path], options->first[path + 1]);
    return check_delays(headway, options, pool->context);
}

/* The options of a path: all of them, or the one in `only`, if any. Without delays it need not look
 * them up, which for a path after another in time is a miss of the cache. */
static Run options_of_path(const Options *options, uint32_t path, const Word *only) {
    Run all = options->count == options->roster->path_count
                  ? (Run){path, path + 1}
                  : (Run){options->first[path], options->first[path + 1]};
    if (!only)
        return all;
    uint32_t option = bitset_first_in(only, all.first, all.end);
    return option == NONE ? (Run){0, 0} : (Run){option, option + 1};
}

/* A line like the given one, with a departure for each of those options. */
static bool line_of_options(Line *result, Pool *pool, const HeadwayConstraint *headway,
                            const Line *line, const Options *options, const Word *only) {
    ARRAY(Departure) made = {0};
    if (!array_reserve(pool, &made, line->count))
        return false;
    for (uint32_t i = 0; i < line->count; i++) {
        const Departure *given = &line->at[i];
        Run run = options_of_path(options, given->owner, only);
        for (uint32_t option = run.first; option < run.end; option++) {
            int64_t time = delayed(headway, line, given->time,
                                   option - options_of_path(options, given->owner, NULL).first);
            if (!array_push(pool, &made, (Departure){time, 0, option, given->type}))
                return false;
        }
        if (!context_work(pool->context, 10 + 5 * (uint64_t)(run.end - run.first)))
            return false;
    }
    *result = *line;
    result->at = made.at;
    result->count = (uint32_t)made.count;
    return sort_by_key(pool->context, made.at, made.count, sizeof(Departure));
}

static bool lay_out(const Constraint *constraint, const Options *options, Pool *pool,
                    Layout *layout) {
    const HeadwayConstraint *headway = (const HeadwayConstraint *)constraint;
    Pool scratch = {.context = pool->context};
    HeadwayCells cells = {options, pool, layout,
                          pool_zeroed(pool, options->count, sizeof(Opening))};
    bool ok = cells.openings != NULL;
    for (uint32_t track = 0; ok && track < headway->departures->track_count; track++) {
        Line line;
        ok = line_of_options(&line, &scratch, headway, &headway->departures->lines[track], options,
                             NULL) &&
             cells_add_line(&cells, &line);
        pool_clear(&scratch);
    }
    pool_free(pool, cells.openings);
    return ok;
}

/* One walk along the line, which spares the verification a search for each train. */
static bool note_hindered(HeadwayConstraint *headway, Pool *pool, const Line *line) {
    Indices near = {0};
    for (uint32_t i = 0; i < line->count; i++) {
        if (!line_neighbours(line, &line->at[i], i, pool, &near))
            return false;
        if (near.count > 1)
            bitset_remove(headway->unhindered, line->at[i].owner);
    }
    pool_free(pool, near.at);
    return true;
}

static bool list_by_path(Itineraries *itineraries, Pool *pool, const Departures *departures) {
    if (!itineraries_start(itineraries, pool, departures->roster->path_count))
        return false;
    for (uint32_t track = 0; track < departures->track_count; track++)
        for (uint32_t i = 0; i < departures->lines[track].count; i++)
            itineraries_count(itineraries, departures->lines[track].at[i].owner);
    if (!itineraries_allocate(itineraries, pool))
        return false;
    for (uint32_t track = 0; track < departures->track_count; track++) {
        const Line *line = &departures->lines[track];
        for (uint32_t i = 0; i < line->count; i++) {
            const Departure *at = &line->at[i];
            int64_t time = at->time + at->lap * line->period;
            itineraries_add(itineraries, at->owner, (Visit){time, time, track, .type = at->type});
            if (!context_work(pool->context, 20))
                return false;
        }
    }
    return itineraries_sort(itineraries, pool->context);
}

static bool note_solution(Constraint *constraint, const Options *options, Pool *pool,
                          const uint32_t *chosen) {
    HeadwayConstraint *headway = (HeadwayConstraint *)constraint;
    const Departures *departures = headway->departures;
    headway->running = pool_alloc(pool, departures->track_count, sizeof *headway->running);
    headway->unhindered = bitset_create(pool, options->count);
    if (!context_ok(pool->context) || !list_by_path(&headway->itineraries, pool, departures))
        return false;
    for (uint32_t train = 0; train < roster_train_count(options->roster); train++)
        if (chosen[train] != NONE)
            bitset_add(headway->unhindered, chosen[train]);
    for (uint32_t track = 0; track < departures->track_count; track++)
        if (!line_of_options(&headway->running[track], pool, headway, &departures->lines[track],
                             options, headway->unhindered))
            return false;
    for (uint32_t track = 0; track < departures->track_count; track++)
        if (!note_hindered(headway, pool, &headway->running[track]))
            return false;
    return true;
}

static bool add_clashes(const HeadwayConstraint *headway, const Options *options, uint32_t option,
                        const Visit *visit, Pool *pool, Clashes *clashes) {
    const Line *line = &headway->running[visit->resource];
    Departure departure = {delayed(headway, line, visit->start, option_steps(options, option)),
                           .type = visit->type};
    Value place = departures_track(headway->departures, visit->resource);
    Indices near = {0};
    bool ok = line_neighbours(line, &departure, line_search(line, departure.time), pool, &near);
    for (size_t i = 0; ok && i < near.count; i++) {
        uint32_t other = line->at[near.at[i]].owner;
        ok = option_train(options, other) == option_train(options, option) ||
             array_push(pool, clashes, (Clash){other, place});
    }
    pool_free(pool, near.at);
    return ok && context_work(pool->context, 100);
}

static bool find_clashes(const Constraint *constraint, const Options *options, uint32_t option,
                         Pool *pool, Clashes *clashes) {
    const HeadwayConstraint *headway = (const HeadwayConstraint *)constraint;

    uint32_t path = options->path_of[option];
    if (meets_own_run(headway, path) &&
        !array_push(
            pool, clashes,
            (Clash){option, departures_track(headway->departures, headway->own_clash[path])}))
        return false;
    if (bitset_has(headway->unhindered, option))
        return true;
    Itinerary route = itinerary_of(&headway->itineraries, path);
    for (uint32_t i = 0; i < route.count; i++)
        if (!add_clashes(headway, options, option, &route.at[i], pool, clashes))
            return false;
    return true;
}

Constraint *headway_constraint(Pool *pool, const Departures *departures, int64_t delay_step) {
    HeadwayConstraint *headway = pool_alloc(pool, 1, sizeof *headway);
    if (!headway)
        return NULL;
    *headway = (HeadwayConstraint){{close_impossible, lay_out, note_solution, find_clashes, NULL},
                                   departures,
                                   .delay_step = delay_step};
    if (departures->lines[0].period)
        headway->own_clash = pool_indices(pool, departures->roster->path_count);
    for (uint32_t track = 0; headway->own_clash && track < departures->track_count; track++)
        if (!find_own_clashes(headway, pool, track))
            return NULL;
    return context_ok(pool->context) ? &headway->constraint : NULL;
}

void headway_note_starts(const Departures *departures, int64_t *start) {
    for (const Line *line = departures->lines; line < departures->lines + departures->track_count;
         line++) {
        for (uint32_t i = 0; i < line->count; i++) {
            int64_t *first = &start[departures->roster->train_of[line->at[i].owner]];
            *first = least(*first, departures->origin + line->at[i].time);
        }
    }
}
