#include "chart/baseline.h"

#include "base/reals.h"
#include "base/sort.h"
#include "chart/window.h"

/* Leaves room for sums, as a window on a circle does. */
#define MOST_TICKS ((double)(INT64_MAX / 8))

typedef struct {
    Baseline *baseline;
    Pool *pool;
    double factor; /* our ticks in one of theirs */
    int64_t period;
} BaselineMaker;

static bool start_maker(BaselineMaker *maker, const Timescale *own, const Timescale *other) {
    maker->factor = (double)chart_ticks_in_one(own) / (double)chart_ticks_in_one(other);
    return own->form == other->form || own->form == FORM_NONE || other->form == FORM_NONE ||
           context_fail(maker->pool->context, FAULT_BAD_ARGUMENT,
                        "the times of {baseline} are of another kind than those of the chart" HINT
                        "Write both as numbers, as clock times, or with dates");
}

static int64_t own_ticks(const BaselineMaker *maker, int64_t ticks) {
    if (maker->factor == 1 && (double)magnitude(ticks) < MOST_TICKS)
        return ticks;
    return (int64_t)greater(-MOST_TICKS, lesser((double)ticks * maker->factor, MOST_TICKS));
}

static bool add_item(const BaselineMaker *maker, BaselineItem item) {
    item.start = own_ticks(maker, item.start);
    item.end = own_ticks(maker, item.end);
    int64_t back = maker->period ? item.start - floor_modulo(item.start, maker->period) : 0;
    item.start -= back;
    item.end -= back;
    return array_push(maker->pool, maker->baseline, item) && context_work(maker->pool->context, 20);
}

bool baseline_of_holds(Baseline *baseline, Pool *pool, const Holds *own, const Holds *other) {
    BaselineMaker maker = {baseline, pool, .period = own->period};
    if (!start_maker(&maker, &own->scale, &other->scale))
        return false;
    for (uint32_t theirs = 0; theirs < ids_count(other->resources); theirs++) {
        uint32_t resource = ids_find(own->resources, ids_value(other->resources, theirs));
        for (uint32_t i = 0; resource != NONE && i < other->on[theirs].count; i++) {
            Hold hold = other->on[theirs].at[i];
            if (!add_item(&maker,
                          (BaselineItem){hold.start, hold.end, resource,
                                         .train = roster_train_id(other->roster, hold.path)}))
                return false;
        }
    }
    return true;
}

static int compare_parts(double a, double b) {
    return (a > b) - (a < b);
}

/* Legs that depart together are in the order of their rows, which must not show. */
static int compare_items(const void *left, const void *right, const void *data) {
    const BaselineItem *a = left, *b = right;
    Shown one, other;
    const int orders[] = {
        order_of(a->start, b->start),    order_of(a->end, b->end),
        order_of(a->place, b->place),    order_of(a->upper_station, b->upper_station),
        compare_parts(a->from, b->from), compare_parts(a->to, b->to),
    };
    (void)data;
    for (size_t i = 0; i < COUNT_OF(orders); i++)
        if (orders[i])
            return orders[i];
    return id_compare(id_key(a->train, &one), id_key(b->train, &other));
}

bool baseline_of_threads(Baseline *baseline, Pool *pool, const Threads *own, const Threads *other) {
    BaselineMaker maker = {baseline, pool, .period = own->period};
    if (!start_maker(&maker, &own->scale, &other->scale))
        return false;
    for (uint32_t i = 0; i < other->leg_count; i++) {
        const Leg *leg = &other->legs[i];
        const LineTrack *track = &other->tracks[leg_track(leg)];
        double length = greater(1, (double)other->lengths[leg_track(leg)]);
        Motion motion = motion_shift(leg->motion, other->period ? 0 : other->origin);
        /* Ids have one order in every table, so the lower station is the lower in both. */
        BaselineItem item = {
            motion.dep,
            motion.arr,
            ids_find(own->stations, ids_value(other->stations, track->lower_station)),
            ids_find(own->stations, ids_value(other->stations, track->upper_station)),
            (double)motion.from / length,
            (double)motion.to / length,
            roster_train_id(other->roster, leg->path),
        };
        if (item.place != NONE && item.upper_station != NONE && !add_item(&maker, item))
            return false;
    }
    return sort_by(pool->context, baseline->at, baseline->count, sizeof(BaselineItem),
                   compare_items, NULL);
}

void baseline_cover(const Baseline *baseline, int64_t *first, int64_t *last) {
    for (size_t i = 0; i < baseline->count; i++) {
        *first = least(*first, baseline->at[i].start);
        *last = greatest(*last, baseline->at[i].end);
    }
}
