#include "conflict/headway/constraint.h"

#include "base/sort.h"
#include "conflict/headway/cells.h"
#include "conflict/headway/visits.h"

typedef struct {
    Constraint constraint;
    const Departures *departures;
    int64_t delay_step;
    uint32_t *own_clash; /* by path: a track where it meets its own next run, or NONE; or NULL */
    Line *running;       /* by track; the owners are the chosen options */
    Word *unhindered;    /* the chosen options that are too close to no other */
    DepartureVisits visits;
} Spacing;

static int64_t delayed(const Spacing *spacing, const Line *line, int64_t time, uint32_t steps) {
    time += steps * spacing->delay_step;
    return line->period ? time % line->period : time;
}

static bool meets_own_run(const Spacing *spacing, uint32_t path) {
    return spacing->own_clash && spacing->own_clash[path] != NONE;
}

/* A delay moves all runs alike, so this is a matter of the path. */
static bool find_own_clashes(Spacing *spacing, Pool *pool, uint32_t track) {
    const Line *line = &spacing->departures->lines[track];
    Indices near = {0};
    Word *outlasting = line_outlasting(line, pool);
    if (!outlasting)
        return false;
    for (uint32_t i = 0; i < line->count; i++) {
        const Departure *a = &line->at[i];
        if (!bitset_has(outlasting, i) || meets_own_run(spacing, a->owner))
            continue;
        if (!line_neighbours(line, a, i, pool, &near))
            return false;
        for (size_t k = 0; k < near.count && !meets_own_run(spacing, a->owner); k++)
            if (line->at[near.at[k]].owner == a->owner &&
                line_meets_own_run(line, a, &line->at[near.at[k]]))
                spacing->own_clash[a->owner] = track;
    }
    pool_free(pool, near.at);
    pool_free(pool, outlasting);
    return true;
}

static bool check_delays(const Spacing *spacing, const Options *options, Context *context) {
    for (uint32_t path = 0; spacing->delay_step && path < options->roster->path_count; path++)
        if (options_most_steps(options, path) > MAX_DURATION / spacing->delay_step)
            return context_fail(context,
                                "the delays of %s are past the range of 64 bits. Lower max_delay, "
                                "or use a larger unit",
                                roster_show_path(options->roster, path).text);
    return true;
}

static bool close_impossible(const Constraint *constraint, const Options *options, Pool *pool,
                             Word *open) {
    const Spacing *spacing = (const Spacing *)constraint;
    for (uint32_t path = 0; spacing->own_clash && path < options->roster->path_count; path++)
        if (meets_own_run(spacing, path))
            bitset_remove_range(open, options->first[path], options->first[path + 1]);
    return check_delays(spacing, options, pool->context);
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
static bool line_of_options(Line *result, Pool *pool, const Spacing *spacing, const Line *line,
                            const Options *options, const Word *only) {
    ARRAY(Departure) made = {0};
    if (!array_reserve(pool, &made, line->count))
        return false;
    for (uint32_t i = 0; i < line->count; i++) {
        const Departure *given = &line->at[i];
        Run run = options_of_path(options, given->owner, only);
        for (uint32_t option = run.first; option < run.end; option++) {
            int64_t time = delayed(spacing, line, given->time,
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
    const Spacing *spacing = (const Spacing *)constraint;
    Pool scratch = {.context = pool->context};
    CellMaker maker = {options, pool, layout, pool_zeroed(pool, options->count, sizeof(Opening))};
    bool ok = maker.openings != NULL;
    for (uint32_t track = 0; ok && track < spacing->departures->track_count; track++) {
        Line line;
        ok = line_of_options(&line, &scratch, spacing, &spacing->departures->lines[track], options,
                             NULL) &&
             cells_add_line(&maker, &line);
        pool_clear(&scratch);
    }
    pool_free(pool, maker.openings);
    return ok;
}

/* One walk along the line, which spares the check of an answer a search for each train. */
static bool note_hindered(Spacing *spacing, Pool *pool, const Line *line) {
    Indices near = {0};
    for (uint32_t i = 0; i < line->count; i++) {
        if (!line_neighbours(line, &line->at[i], i, pool, &near))
            return false;
        if (near.count > 1)
            bitset_remove(spacing->unhindered, line->at[i].owner);
    }
    pool_free(pool, near.at);
    return true;
}

static bool note_choice(Constraint *constraint, const Options *options, Pool *pool,
                        const uint32_t *chosen) {
    Spacing *spacing = (Spacing *)constraint;
    const Departures *departures = spacing->departures;
    spacing->running = pool_alloc(pool, departures->track_count, sizeof *spacing->running);
    spacing->unhindered = bitset_create(pool, options->count);
    if (!context_ok(pool->context) || !visits_build(&spacing->visits, pool, departures))
        return false;
    for (uint32_t train = 0; train < roster_train_count(options->roster); train++)
        if (chosen[train] != NONE)
            bitset_add(spacing->unhindered, chosen[train]);
    for (uint32_t track = 0; track < departures->track_count; track++)
        if (!line_of_options(&spacing->running[track], pool, spacing, &departures->lines[track],
                             options, spacing->unhindered))
            return false;
    for (uint32_t track = 0; track < departures->track_count; track++)
        if (!note_hindered(spacing, pool, &spacing->running[track]))
            return false;
    return true;
}

static bool add_clashes(const Spacing *spacing, const Options *options, uint32_t option,
                        const DepartureVisit *visit, Pool *pool, Clashes *clashes) {
    const Line *line = &spacing->running[visit->track];
    Departure departure = {delayed(spacing, line, visit->time, option_steps(options, option)),
                           .type = visit->type};
    Value place = departures_track(spacing->departures, visit->track);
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
    const Spacing *spacing = (const Spacing *)constraint;
    const DepartureVisits *visits = &spacing->visits;
    uint32_t path = options->path_of[option];
    if (meets_own_run(spacing, path) &&
        !array_push(
            pool, clashes,
            (Clash){option, departures_track(spacing->departures, spacing->own_clash[path])}))
        return false;
    if (bitset_has(spacing->unhindered, option))
        return true;
    for (uint32_t i = visits->first[path]; i < visits->first[path + 1]; i++)
        if (!add_clashes(spacing, options, option, &visits->at[i], pool, clashes))
            return false;
    return true;
}

Constraint *headway_constraint(Pool *pool, const Departures *departures, int64_t delay_step) {
    Spacing *spacing = pool_alloc(pool, 1, sizeof *spacing);
    if (!spacing)
        return NULL;
    *spacing = (Spacing){{close_impossible, lay_out, note_choice, find_clashes, NULL},
                         departures,
                         .delay_step = delay_step};
    if (departures->lines[0].period)
        spacing->own_clash = pool_indices(pool, departures->roster->path_count);
    for (uint32_t track = 0; spacing->own_clash && track < departures->track_count; track++)
        if (!find_own_clashes(spacing, pool, track))
            return NULL;
    return context_ok(pool->context) ? &spacing->constraint : NULL;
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
