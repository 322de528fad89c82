#include "select/chain_method.h"

#include <stdio.h>

#include "conflict/headway/chain.h"

typedef struct {
    Method method;
    const Departures *departures;
} ChainMethod;

/* A track's open departures, owned by items, and with a matrix of their own types alone. */
typedef struct {
    Line line;
    HeadwayMatrix matrix;
    uint32_t *types; /* by row of that matrix: the row of the track's */
} OpenLine;

typedef struct {
    const Departures *departures;
    const Task *task;
    Text *objection;
    Word *seen; /* the items that have a departure */
} ChainAttempt;

static bool object(const ChainAttempt *attempt, const char *before, uint32_t item,
                   const char *after) {
    const Options *options = attempt->task->options;
    uint32_t train = option_train(options, attempt->task->option_of[item]);
    text_add_string(attempt->objection, before);
    text_add_string(attempt->objection, ids_show(&options->roster->trains, train).text);
    text_add_string(attempt->objection, after);
    return false;
}

static bool has_one_item_each(const ChainAttempt *attempt) {
    const Items *items = attempt->task->items;
    for (uint32_t group = 0; items->count > items->group_count; group++)
        if (items->first[group + 1] - items->first[group] > 1)
            return object(attempt, "it needs one path for each train, and train ",
                          items->first[group], " has several");
    return true;
}

static bool keep_open(const ChainAttempt *attempt, const Line *all, OpenLine *open,
                      uint32_t *new_type) {
    const Task *task = attempt->task;
    for (uint32_t i = 0; i < all->count; i++) {
        uint32_t item = task->item_of[task->options->first[all->at[i].owner]],
                 type = all->at[i].type;
        if (item == NONE)
            continue;
        if (bitset_has(attempt->seen, item))
            return object(attempt, "it needs one departure for each train, and train ", item,
                          " has several");
        bitset_add(attempt->seen, item);
        if (new_type[type] == NONE) {
            open->types[open->matrix.count] = type;
            new_type[type] = open->matrix.count++;
        }
        open->line.at[open->line.count++] = (Departure){all->at[i].time, 0, item, new_type[type]};
        if (!context_work(task->pool->context, 10))
            return false;
    }
    return true;
}

static bool copy_headways(OpenLine *open, Pool *pool, const Line *all) {
    uint32_t count = open->matrix.count;
    int64_t *longest_after = pool_alloc(pool, count, sizeof *longest_after);
    open->matrix.steps = pool_alloc(pool, (size_t)count * count, sizeof *open->matrix.steps);
    if (!longest_after || !open->matrix.steps)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        longest_after[i] = all->longest_after[open->types[i]];
        for (uint32_t j = 0; j < count; j++)
            open->matrix.steps[i * count + j] =
                headway_of(all->matrix, open->types[i], open->types[j]);
    }
    open->line.matrix = &open->matrix;
    open->line.longest_after = longest_after;
    return true;
}

static bool is_triangle_linear(const ChainAttempt *attempt, const OpenLine *open, uint32_t track) {
    const Departures *departures = attempt->departures;
    Context *context = attempt->task->pool->context;
    Violations found = violations_start(&open->matrix, INEQUALITY_TRIANGLE);
    if (!violations_next(&found, context))
        return context_ok(context);
    char why[MESSAGE_SIZE];
    (void)snprintf(why, sizeof why,
                   "it needs the triangle inequality, and %sthe types %s, %s and %s miss it by %s",
                   on_track(departures->track_ids, track).text,
                   value_show(departures_type(departures, track, open->types[found.i])).text,
                   value_show(departures_type(departures, track, open->types[found.j])).text,
                   value_show(departures_type(departures, track, open->types[found.k])).text,
                   value_show(departures_duration(departures, found.deficit)).text);
    text_add_string(attempt->objection, why);
    return false;
}

/* False also if there is an objection. */
static bool open_line(const ChainAttempt *attempt, Pool *pool, uint32_t track, OpenLine *open) {
    const Line *all = &attempt->departures->lines[track];
    uint32_t *new_type = pool_indices(pool, all->matrix->count);
    *open = (OpenLine){
        .line = {pool_alloc(pool, all->count, sizeof(Departure)), .longest = all->longest,
                 .period = all->period},
        .types = pool_alloc(pool, all->matrix->count, sizeof *open->types),
    };
    return context_ok(pool->context) && keep_open(attempt, all, open, new_type) &&
           copy_headways(open, pool, all) && is_triangle_linear(attempt, open, track);
}

/* All tracks are looked at even when the budget has ended, so that an objection does not depend on
 * the effort. */
static bool choose_on_tracks(const ChainAttempt *attempt, Word *chosen) {
    const Task *task = attempt->task;
    bool applies = true, is_complete = true;
    for (uint32_t track = 0; applies && track < attempt->departures->track_count; track++) {
        Pool pool = {.context = task->pool->context};
        OpenLine open;
        if (!attempt->departures->lines[track].count)
            continue;
        applies = open_line(attempt, &pool, track, &open);
        is_complete = is_complete && applies &&
                      chain_choose(&open.line, task->items->weight, task->budget, chosen);
        pool_clear(&pool);
    }
    return is_complete;
}

static bool run(const Method *method, const Task *task, Incumbent *incumbent, Text *objection) {
    const Items *items = task->items;
    ChainAttempt attempt = {((const ChainMethod *)method)->departures, task, objection,
                            bitset_create(task->pool, items->count)};
    Word *chosen = bitset_create(task->pool, items->count);
    if (attempt.seen && chosen && has_one_item_each(&attempt) &&
        choose_on_tracks(&attempt, chosen)) {
        for (uint32_t word = 0; word < bitset_words(items->count); word++)
            chosen[word] |= ~attempt.seen[word] & range_mask(word, 0, items->count);
        incumbent_offer(incumbent, items, chosen, items_weigh(items, chosen));
        incumbent_tighten(incumbent, incumbent->value);
    }
    return context_ok(task->pool->context);
}

const Method *chain_method(Pool *pool, const Departures *departures) {
    ChainMethod *chain = pool_alloc(pool, 1, sizeof *chain);
    if (!chain)
        return NULL;
    *chain = (ChainMethod){{"chain", run, NULL}, departures};
    return &chain->method;
}

bool chain_surely_applies(const Departures *departures, Context *context) {
    uint64_t count = 0;
    for (uint32_t track = 0; track < departures->track_count; track++)
        count += departures->lines[track].count;
    if (count != roster_train_count(departures->roster))
        return false;
    for (uint32_t track = 0; track < headways_track_count(&departures->headways); track++) {
        Violations found =
            violations_start(&departures->headways.tracks[track].matrix, INEQUALITY_TRIANGLE);
        if (violations_next(&found, context))
            return false;
    }
    return true;
}
