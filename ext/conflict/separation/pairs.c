#include "conflict/separation/pairs.h"

#include "base/sort.h"

_Static_assert(sizeof(ThreadPair) <= SORT_MAX_ITEM_SIZE, "pairs are sorted in place");

static void forget_entrants(ThreadPairs *pairs) {
    for (size_t i = 0; i < pairs->entrants.count; i++)
        pairs->rank[pairs->entrants.at[i].path] = NONE;
    pairs->entrants.count = pairs->next_entrant = 0;
}

bool thread_pairs_start(ThreadPairs *pairs, Pool *pool, const LegIndex *index) {
    pairs->index = index;
    pairs->pool = pool;
    pairs->found.count = pairs->next_found = pairs->next_track = 0;
    forget_entrants(pairs);
    if (!pairs->rank)
        pairs->rank = pool_indices(pool, index->threads->roster->path_count);
    return pairs->rank != NULL;
}

static int compare_entrants(const void *left, const void *right, const void *data) {
    const Entrant *a = left, *b = right;
    (void)data;
    return a->entered != b->entered ? order_of(a->entered, b->entered) : order_of(a->path, b->path);
}

static bool enter(ThreadPairs *pairs, const Leg *leg) {
    uint32_t *rank = &pairs->rank[leg->path], number = (uint32_t)pairs->chained.count;
    if (*rank == NONE) {
        if (!array_push(pairs->pool, &pairs->entrants, (Entrant){INT64_MAX, leg->path, NONE}))
            return false;
        *rank = (uint32_t)pairs->entrants.count - 1;
    }
    Entrant *entrant = &pairs->entrants.at[*rank];
    if (!array_push(pairs->pool, &pairs->chained, entrant->leg))
        return false;
    *entrant = (Entrant){least(entrant->entered, leg->motion.dep), leg->path, number};
    return context_work(pairs->pool->context, 10);
}

static const Leg *first_leg_on(const Threads *threads, uint32_t track) {
    return threads->legs + threads->first_leg[2 * (size_t)track];
}

static bool begin_track(ThreadPairs *pairs) {
    const Threads *threads = pairs->index->threads;
    const Leg *leg = first_leg_on(threads, pairs->next_track++);
    forget_entrants(pairs);
    pairs->chained.count = 0;
    for (; leg < first_leg_on(threads, pairs->next_track); leg++)
        if (!enter(pairs, leg))
            return false;
    if (!sort_by(pairs->pool->context, pairs->entrants.at, pairs->entrants.count, sizeof(Entrant),
                 compare_entrants, NULL))
        return false;
    for (uint32_t i = 0; i < pairs->entrants.count; i++)
        pairs->rank[pairs->entrants.at[i].path] = i;
    return true;
}

/* A path meets its own train only as its own run in another period. */
static bool is_later_rival(const ThreadPairs *pairs, const Leg *leg, NearLeg near) {
    const uint32_t *train_of = pairs->index->threads->roster->train_of;
    uint32_t own = leg->path, other = near.leg->path;
    if (own == other)
        return !threads_are_one_run(pairs->index->threads, leg, near.shift, near.leg);
    return pairs->rank[other] > pairs->rank[own] && train_of[other] != train_of[own];
}

static bool add_conflicts(ThreadPairs *pairs, const Leg *leg) {
    int64_t period = pairs->index->threads->period;
    if (!leg_index_search(pairs->index, leg, (Interval){0, 0}, pairs->pool, &pairs->near))
        return false;
    for (size_t i = 0; i < pairs->near.count; i++) {
        NearLeg near = pairs->near.at[i];
        if (!is_later_rival(pairs, leg, near) || !legs_conflict(leg, near.shift, near.leg))
            continue;
        Motion moved = motion_shift(leg->motion, near.shift);
        ThreadPair pair = {leg, near.leg, motions_approach(&moved, &near.leg->motion)};
        if (period)
            pair.approach.time.whole %= period;
        if (!array_push(pairs->pool, &pairs->found, pair) ||
            !context_work(pairs->pool->context, 100))
            return false;
    }
    return true;
}

static int compare_rivals(const ThreadPairs *pairs, const ThreadPair *a, const ThreadPair *b) {
    int order = order_of(pairs->rank[a->b->path], pairs->rank[b->b->path]);
    return order ? order : order_of(thread_pair_is_opposite(a), thread_pair_is_opposite(b));
}

/* For each rival, the one to report comes first. */
static int compare_pairs(const void *left, const void *right, const void *data) {
    const ThreadPair *a = left, *b = right;
    int order = compare_rivals(data, a, b);
    order = order ? order : ratio_compare(a->approach.gap, b->approach.gap);
    order = order ? order : ratio_compare(a->approach.time, b->approach.time);
    return order ? order : order_of(a->a->lane, b->a->lane);
}

static bool visit_entrant(ThreadPairs *pairs) {
    const Leg *legs = first_leg_on(pairs->index->threads, pairs->next_track - 1);
    pairs->found.count = pairs->next_found = 0;
    for (uint32_t leg = pairs->entrants.at[pairs->next_entrant++].leg; leg != NONE;
         leg = pairs->chained.at[leg])
        if (!add_conflicts(pairs, &legs[leg]))
            return false;
    ThreadPair *found = pairs->found.at;
    size_t count = pairs->found.count, kept = 0;
    if (!sort_by(pairs->pool->context, found, count, sizeof *found, compare_pairs, pairs))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!kept || compare_rivals(pairs, &found[i], &found[kept - 1]))
            found[kept++] = found[i];
    pairs->found.count = kept;
    return true;
}

bool thread_pairs_next(ThreadPairs *pairs) {
    while (pairs->next_found == pairs->found.count) {
        bool track_is_done = pairs->next_entrant == pairs->entrants.count;
        if (track_is_done && pairs->next_track == pairs->index->threads->track_count)
            return false;
        if (!(track_is_done ? begin_track(pairs) : visit_entrant(pairs)))
            return false;
    }
    pairs->pair = &pairs->found.at[pairs->next_found++];
    return true;
}
