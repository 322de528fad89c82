#include "packing/heuristic/breakout_scores.h"

#include <string.h>

#include "base/integers.h"
#include "base/reals.h"
#include "base/sort.h"

enum {
    NO_ITEM_SCORE = -20000, /* for the lanes that fill a block */
    SPREAD = 4,             /* no group scores more than this times the typical, or less */
    NO_PAIR = UINT16_MAX
};

/* The alternatives of a typical group span at least this part of its score. */
#define LEAST_RANGE 0.15

static int64_t heaviest_of(const Items *items, uint32_t group) {
    return items->weight[items->first[group]];
}

static int64_t range_of(const Items *items, uint32_t group) {
    return heaviest_of(items, group) - items->weight[items->first[group + 1] - 1];
}

/* Of the groups for which it is above 0; 1 if there is none. */
static double median_of(const Items *items, int64_t (*measure)(const Items *, uint32_t),
                        Context *context) {
    int64_t values[MOST_SCORED_GROUPS];
    size_t count = 0;
    for (uint32_t group = 0; group < items->group_count; group++) {
        values[count] = measure(items, group);
        count += values[count] > 0;
    }
    size_t middle = count / 2;
    return count && sort_by_key(context, values, count, sizeof *values) ? (double)values[middle]
                                                                        : 1;
}

/* Weights may differ by many orders, as when a train counts for more than all delays. Scores only
 * steer the search, so they are pressed into a range in which it feels them all. */
static void set_plain(BreakoutScores *scores, const Items *items, Context *context) {
    double scale = TYPICAL_SCORE / median_of(items, heaviest_of, context);
    double loss_scale =
        greater(scale, LEAST_RANGE * TYPICAL_SCORE / median_of(items, range_of, context));
    for (uint32_t group = 0; group < items->group_count; group++) {
        double top = lesser(
            greater((double)heaviest_of(items, group) * scale, (double)TYPICAL_SCORE / SPREAD),
            TYPICAL_SCORE * SPREAD);
        int16_t *score = scores->plain + (size_t)scores->first_block[group] * SHORT_LANES;
        for (uint32_t item = items->first[group]; item < items->first[group + 1]; item++) {
            double loss = (double)(heaviest_of(items, group) - items->weight[item]) * loss_scale;
            *score++ = (int16_t)greater(top - loss + 0.5, 1);
        }
        while (score < scores->plain + (size_t)scores->first_block[group + 1] * SHORT_LANES)
            *score++ = NO_ITEM_SCORE;
    }
}

static bool number_pair(BreakoutScores *scores, Pool *pool, uint32_t count, uint32_t a,
                        uint32_t b) {
    int64_t lighter = least(scores->plain[(size_t)scores->first_block[a] * SHORT_LANES],
                            scores->plain[(size_t)scores->first_block[b] * SHORT_LANES]);
    scores->pair_of[a * count + b] = scores->pair_of[b * count + a] =
        (uint16_t)scores->most_penalties.count;
    return array_push(pool, &scores->most_penalties, (int16_t)(lighter + lighter / 2));
}

/* `places` has the block and the lane of each item. */
static bool add_overlaps(BreakoutScores *scores, Pool *pool, const Graph *graph,
                         const uint32_t *places, uint32_t item, uint64_t *work) {
    uint32_t count = graph->items.group_count, own = graph->items.group[item], block = NONE;
    for (BitWalk walk = bit_walk(graph_rivals(graph, item), NULL); bit_walk_next(&walk);
         *work += 2) {
        if (places[walk.bit] / SHORT_LANES != block) {
            uint32_t other = graph->items.group[walk.bit];
            const uint16_t *pair = &scores->pair_of[own * count + other];
            block = places[walk.bit] / SHORT_LANES;
            if ((*pair == NO_PAIR && !number_pair(scores, pool, count, own, other)) ||
                !array_push(pool, &scores->overlaps, (Overlap){block, 0, *pair}))
                return false;
            *work += 10;
        }
        scores->overlaps.at[scores->overlaps.count - 1].mask |=
            (uint16_t)(1U << places[walk.bit] % SHORT_LANES);
    }
    scores->first_overlap[item + 1] = (uint32_t)scores->overlaps.count;
    return true;
}

bool breakout_scores_create(BreakoutScores *scores, Pool *pool, const Graph *graph,
                            Budget *budget) {
    const Items *items = &graph->items;
    size_t count = items->group_count;
    uint32_t *places = pool_alloc(pool, items->count, sizeof *places);
    *scores = (BreakoutScores){
        .first_block = pool_zeroed(pool, count + 1, sizeof(uint32_t)),
        .first_overlap = pool_zeroed(pool, (size_t)items->count + 1, sizeof(uint32_t)),
        .pair_of = pool_alloc(pool, count * count, sizeof(uint16_t)),
    };
    if (!context_ok(pool->context) || !array_reserve(pool, &scores->overlaps, items->count))
        return false;
    memset(scores->pair_of, 0xff, count * count * sizeof(uint16_t));
    for (uint32_t group = 0, item = 0; group < count; group++) {
        uint32_t place = scores->first_block[group] * SHORT_LANES;
        while (item < items->first[group + 1])
            places[item++] = place++;
        scores->first_block[group + 1] = (place + SHORT_LANES - 1) / SHORT_LANES;
    }
    scores->plain = pool_alloc(pool, scores->first_block[count], SHORT_LANES * sizeof(int16_t));
    if (!scores->plain)
        return false;
    set_plain(scores, items, pool->context);
    for (uint32_t item = 0; item < items->count; item++) {
        uint64_t work = 20;
        if (!add_overlaps(scores, pool, graph, places, item, &work) || !budget_spend(budget, work))
            return false;
    }
    return true;
}
