#include "headway/followers.h"

bool followers_start(Followers *followers, Pool *pool, const Line *line, const Roster *roster) {
    pool_free(pool, followers->last_of_train);
    pool_free(pool, followers->outlasting);
    *followers = (Followers){.line = line};
    if (roster->path_count == roster_train_count(roster))
        return true;
    const uint32_t *train_of = followers->train_of = roster->train_of;
    uint32_t *last = followers->last_of_train = pool_alloc(pool, line->count, sizeof *last);
    for (uint32_t i = line->count; last && i--;)
        last[i] =
            i + 1 < line->count && train_of[line->at[i].owner] == train_of[line->at[i + 1].owner]
                ? last[i + 1]
                : i;
    if (line->period)
        followers->outlasting = line_outlasting(line, pool);
    return context_work(pool->context, 5 * (uint64_t)line->count) && context_ok(pool->context);
}

/* False once b is out of a's reach. */
static bool advance(Followers *followers) {
    const Line *line = followers->line;
    if (++followers->b == line->count) {
        if (!line->period)
            return false;
        followers->b = 0;
        followers->laps++;
    }
    const Departure *a = &line->at[followers->a], *b = &line->at[followers->b];
    followers->gap = b->time - a->time + followers->laps * line->period;
    followers->headway = headway_of(line->matrix, a->type, b->type);
    return followers->gap < line->longest_after[a->type];
}

/* One path is in its own way only if the two departures belong to different runs. */
static bool are_rivals(const Followers *followers) {
    const Departure *a = &followers->line->at[followers->a],
                    *b = &followers->line->at[followers->b];
    if (a->owner == b->owner)
        return a->lap + followers->laps != b->lap;
    return !followers->train_of || followers->train_of[a->owner] != followers->train_of[b->owner];
}

/* The alternatives of one train are close together in great numbers. */
static void pass_own_train(Followers *followers) {
    const Departure *at = followers->line->at;
    const uint32_t *train_of = followers->train_of;
    if (train_of && train_of[at[followers->a].owner] == train_of[at[followers->b].owner] &&
        !(followers->outlasting && bitset_has(followers->outlasting, followers->a)))
        followers->b = followers->last_of_train[followers->b];
}

bool followers_next(Followers *followers, Context *context) {
    while (followers->a < followers->line->count && context_work(context, 5)) {
        if (!advance(followers)) {
            followers->b = ++followers->a;
            followers->laps = 0;
        } else if (followers->gap < followers->headway && are_rivals(followers)) {
            return true;
        } else {
            pass_own_train(followers);
        }
    }
    return false;
}
