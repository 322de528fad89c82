#include "conflict/headway/pairs.h"

bool departure_pairs_start(DeparturePairs *pairs, Pool *pool, const Line *line,
                           const Roster *roster) {
    pool_free(pool, pairs->last_of_train);
    pool_free(pool, pairs->outlasting);
    *pairs = (DeparturePairs){.line = line};
    if (roster->path_count == roster_train_count(roster))
        return true;
    const uint32_t *train_of = pairs->train_of = roster->train_of;
    uint32_t *last = pairs->last_of_train = pool_alloc(pool, line->count, sizeof *last);
    for (uint32_t i = line->count; last && i--;)
        last[i] =
            i + 1 < line->count && train_of[line->at[i].owner] == train_of[line->at[i + 1].owner]
                ? last[i + 1]
                : i;
    if (line->period)
        pairs->outlasting = line_outlasting(line, pool);
    return context_work(pool->context, 5 * (uint64_t)line->count) && context_ok(pool->context);
}

/* False once b is out of a's reach. */
static bool advance(DeparturePairs *pairs) {
    const Line *line = pairs->line;
    if (++pairs->b == line->count) {
        if (!line->period)
            return false;
        pairs->b = 0;
        pairs->laps++;
    }
    const Departure *a = &line->at[pairs->a], *b = &line->at[pairs->b];
    pairs->gap = b->time - a->time + pairs->laps * line->period;
    pairs->headway = headway_of(line->matrix, a->type, b->type);
    return pairs->gap < line->longest_after[a->type];
}

/* One path is in its own way only if the two departures belong to different runs. */
static bool are_rivals(const DeparturePairs *pairs) {
    const Departure *a = &pairs->line->at[pairs->a], *b = &pairs->line->at[pairs->b];
    if (a->owner == b->owner)
        return a->lap + pairs->laps != b->lap;
    return !pairs->train_of || pairs->train_of[a->owner] != pairs->train_of[b->owner];
}

/* The alternatives of one train are close together in great numbers. */
static void pass_own_train(DeparturePairs *pairs) {
    const Departure *at = pairs->line->at;
    const uint32_t *train_of = pairs->train_of;
    if (train_of && train_of[at[pairs->a].owner] == train_of[at[pairs->b].owner] &&
        !(pairs->outlasting && bitset_has(pairs->outlasting, pairs->a)))
        pairs->b = pairs->last_of_train[pairs->b];
}

bool departure_pairs_next(DeparturePairs *pairs, Context *context) {
    while (pairs->a < pairs->line->count && context_work(context, 5)) {
        if (!advance(pairs)) {
            pairs->b = ++pairs->a;
            pairs->laps = 0;
        } else if (pairs->gap < pairs->headway && are_rivals(pairs)) {
            return true;
        } else {
            pass_own_train(pairs);
        }
    }
    return false;
}
