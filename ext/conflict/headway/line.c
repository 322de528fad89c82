#include "conflict/headway/line.h"

#include "base/sort.h"

uint32_t line_search(const Line *line, int64_t time) {
    return search_by_key(line->at, line->count, sizeof(Departure), time - 1);
}

static int64_t unwound_time(const Line *line, uint32_t place) {
    return line->at[place].time + line->at[place].lap * line->period;
}

static void mark_if_outlasting(const Line *line, const Keyed *path, uint32_t count, Word *places) {
    int64_t first = INT64_MAX, last = 0;
    for (uint32_t i = 0; i < count; i++) {
        first = least(first, unwound_time(line, path[i].index));
        last = greatest(last, unwound_time(line, path[i].index));
    }
    for (uint32_t i = 0; last - first > line->period - line->longest && i < count; i++)
        bitset_add(places, path[i].index);
}

Word *line_outlasting(const Line *line, Pool *pool) {
    Word *places = bitset_create(pool, line->count);
    Keyed *keyed = pool_alloc(pool, line->count, sizeof *keyed);
    for (uint32_t place = 0; keyed && place < line->count; place++)
        keyed[place] = (Keyed){line->at[place].owner, place};
    if (!places || !keyed || !sort_by_key(pool->context, keyed, line->count, sizeof *keyed))
        return NULL;
    for (uint32_t first = 0, end; first < line->count; first = end) {
        for (end = first + 1; end < line->count && keyed[end].key == keyed[first].key;)
            end++;
        mark_if_outlasting(line, keyed + first, end - first, places);
    }
    pool_free(pool, keyed);
    return context_work(pool->context, 10 * (uint64_t)line->count) ? places : NULL;
}

/* How many departures from `place` on follow by less than the longest headway. */
static uint32_t count_ahead(const Line *line, const Departure *departure, uint32_t place) {
    int64_t end = departure->time + line->longest_after[departure->type];
    uint32_t i = place, wrapped = 0;
    while (i < line->count && line->at[i].time < end)
        i++;
    while (line->period && wrapped < place && line->at[wrapped].time + line->period < end)
        wrapped++;
    return i - place + wrapped;
}

static uint32_t count_behind(const Line *line, const Departure *departure, uint32_t place) {
    int64_t start = departure->time - line->longest;
    uint32_t i = place, wrapped = line->count;
    while (i && line->at[i - 1].time > start)
        i--;
    while (line->period && wrapped > place && line->at[wrapped - 1].time - line->period > start)
        wrapped--;
    return place - i + line->count - wrapped;
}

bool line_neighbours(const Line *line, const Departure *departure, uint32_t place, Pool *pool,
                     Indices *found) {
    uint32_t count = line->count, ahead = count_ahead(line, departure, place);
    uint32_t near = (uint32_t)least((int64_t)ahead + count_behind(line, departure, place), count);
    found->count = 0;
    if (!array_reserve(pool, found, near))
        return false;
    for (uint32_t i = 0; i < near; i++) {
        uint32_t other = i < ahead ? place + i : place + count - 1 - (i - ahead);
        other -= other >= count ? count : 0;
        found->at[found->count] = other;
        found->count += line_too_close(line, departure, &line->at[other]);
    }
    return context_work(pool->context, 10 + 5 * (uint64_t)near);
}

static int compare_ties(const void *left, const void *right, const void *data) {
    const Departure *a = left, *b = right;
    (void)data;
    if (a->owner != b->owner)
        return order_of(a->owner, b->owner);
    return a->type != b->type ? order_of(a->type, b->type) : order_of(a->lap, b->lap);
}

bool line_sort(Line *line, Context *context) {
    Departure *at = line->at;
    uint32_t kept = 0;
    if (!sort_by_key(context, at, line->count, sizeof *at))
        return false;
    for (uint32_t first = 0, end; first < line->count; first = end) {
        for (end = first + 1; end < line->count && at[end].time == at[first].time;)
            end++;
        if (end - first > 1 &&
            !sort_by(context, at + first, end - first, sizeof *at, compare_ties, NULL))
            return false;
        for (uint32_t i = first; i < end; i++)
            if (i == first || compare_ties(&at[kept - 1], &at[i], NULL))
                at[kept++] = at[i];
    }
    line->count = kept;
    return context_work(context, 3 * (uint64_t)kept);
}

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
