#include "conflict/separation/motion.h"

/* The position from + travel * elapsed / duration. */
typedef struct {
    int64_t from, travel, elapsed, duration;
} Spot;

typedef enum { SIDE_LOW, SIDE_HIGH } MotionSide;

static inline Spot moving_spot(const Motion *motion, int64_t time) {
    return (Spot){motion->from, motion->to - motion->from, time - motion->dep,
                  motion->arr - motion->dep};
}

/* Outside its times a motion counts as waiting at its end. `side` picks an end of one that takes no
 * time. The duration is 1 unless the motion is under way. */
static inline Spot spot_at(const Motion *motion, int64_t time, MotionSide side) {
    if (time > motion->dep && time < motion->arr)
        return moving_spot(motion, time);
    bool at_end = time == motion->dep && time == motion->arr
                      ? (side == SIDE_HIGH) == (motion->to > motion->from)
                      : time >= motion->arr;
    return (Spot){at_end ? motion->to : motion->from, 0, 0, 1};
}

/* a - b, times both durations. */
static Wide scaled_difference(Spot a, Spot b) {
    Wide with_a =
        wide_add(wide_product(a.from - b.from, a.duration), wide_product(a.travel, a.elapsed));
    return wide_subtract(wide_times(with_a, (uint64_t)b.duration),
                         wide_times(wide_product(b.travel, b.elapsed), (uint64_t)a.duration));
}

/* Whether a - b > limit at a time. */
static inline bool is_above(const Motion *a, const Motion *b, int64_t time, int64_t limit) {
    Spot low = spot_at(a, time, SIDE_LOW), high = spot_at(b, time, SIDE_HIGH);
    high.from += limit;
    if (!high.travel)
        return compare_products(low.travel, low.elapsed, high.from - low.from, low.duration) > 0;
    if (!low.travel)
        return compare_products(low.from - high.from, high.duration, high.travel, high.elapsed) > 0;
    return wide_sign(scaled_difference(low, high)) > 0;
}

static inline Interval common_time(const Motion *a, const Motion *b) {
    return (Interval){greatest(a->dep, b->dep), least(a->arr, b->arr)};
}

static bool is_above_at_ends(const Motion *a, const Motion *b, Interval times, int64_t limit) {
    return is_above(a, b, times.first, limit) && is_above(a, b, times.last, limit);
}

bool motions_conflict(const Motion *a, const Motion *b, int64_t limit) {
    Interval times = common_time(a, b);
    return times.first <= times.last && !is_above_at_ends(a, b, times, limit) &&
           !is_above_at_ends(b, a, times, limit);
}

/* At a time when one of them starts or stops, which keeps the divisor within 63 bits. */
static Approach approach_at(const Motion *above, const Motion *below, int64_t time) {
    Spot low = spot_at(above, time, SIDE_LOW), high = spot_at(below, time, SIDE_HIGH);
    return (Approach){
        wide_divide(scaled_difference(low, high), wide_product(low.duration, high.duration)),
        ratio_of(time)};
}

/* For two that are apart at first. */
static Approach approach_from_above(const Motion *above, const Motion *below, Interval times) {
    Spot a = moving_spot(above, times.first), b = moving_spot(below, times.first);
    Wide closing =
        wide_subtract(wide_product(b.travel, a.duration), wide_product(a.travel, b.duration));
    if (times.first == times.last || wide_sign(closing) <= 0)
        return approach_at(above, below, times.first);
    if (is_above(above, below, times.last, 0))
        return approach_at(above, below, times.last);
    Ratio crossing = wide_divide(scaled_difference(a, b), closing);
    crossing.whole += times.first;
    return (Approach){ratio_of(0), crossing};
}

Approach motions_approach(const Motion *a, const Motion *b) {
    Interval times = common_time(a, b);
    if (is_above(a, b, times.first, 0))
        return approach_from_above(a, b, times);
    if (is_above(b, a, times.first, 0))
        return approach_from_above(b, a, times);
    return (Approach){ratio_of(0), ratio_of(times.first)};
}

/* When a motion is within `limit` of a position, rounded inwards. False if it never is; true with
 * an empty interval if it is so only between two ticks. */
static bool find_times_near(const Motion *motion, int64_t position, int64_t limit,
                            Interval *times) {
    int64_t travel = (int64_t)magnitude(motion->to - motion->from);
    int64_t ahead = motion->to < motion->from ? motion->from - position : position - motion->from;
    int64_t enter = greatest(ahead - limit, 0), leave = least(ahead + limit, travel);
    *times = (Interval){motion->dep, motion->arr};
    if (enter > leave)
        return false;
    int64_t duration = motion->arr - motion->dep;
    if (enter > 0) {
        Ratio after = wide_divide(wide_product(duration, enter), wide_product(travel, 1));
        times->first += after.whole + (after.rest > 0);
    }
    if (leave < travel)
        times->last =
            motion->dep + wide_divide(wide_product(duration, leave), wide_product(travel, 1)).whole;
    return true;
}

/* The shifts of `other` that bring it near an end of `motion`, and those between them. */
static Interval shifts_near_ends(const Motion *motion, const Motion *other, int64_t limit) {
    Interval shifts = {INT64_MAX, -INT64_MAX}, times;
    for (int end = 0; end < 2; end++) {
        int64_t time = end ? motion->arr : motion->dep;
        if (find_times_near(other, end ? motion->to : motion->from, limit, &times))
            shifts = (Interval){least(shifts.first, time - times.last),
                                greatest(shifts.last, time - times.first)};
    }
    return shifts;
}

Interval motions_conflicting_shifts(const Motion *a, const Motion *b, int64_t limit) {
    Interval of_b = shifts_near_ends(a, b, limit), of_a = shifts_near_ends(b, a, limit);
    return (Interval){least(of_b.first, -of_a.last), greatest(of_b.last, -of_a.first)};
}

/* No motion of the bundle is further to that side: the earliest one leads, the latest trails. */
static Motion edge_of(const Bundle *bundle, MotionSide side) {
    bool leads = (side == SIDE_HIGH) != bundle->is_backward;
    const Motion *times = leads ? &bundle->least : &bundle->most;
    const Motion *places = side == SIDE_HIGH ? &bundle->most : &bundle->least;
    return (Motion){times->dep, times->arr, places->from, places->to};
}

static bool bundle_stays_above(const Bundle *a, const Bundle *b, Interval times, int64_t limit) {
    Motion low = edge_of(a, SIDE_LOW), high = edge_of(b, SIDE_HIGH);
    if (!is_above_at_ends(&low, &high, times, limit))
        return false;
    const int64_t bends[] = {low.dep, low.arr, high.dep, high.arr};
    for (int i = 0; i < 4; i++)
        if (bends[i] > times.first && bends[i] < times.last &&
            !is_above(&low, &high, bends[i], limit))
            return false;
    return true;
}

bool bundles_stay_apart(const Bundle *a, const Bundle *b, int64_t limit) {
    Interval times = {greatest(a->least.dep, b->least.dep), least(a->most.arr, b->most.arr)};
    return times.first > times.last || bundle_stays_above(a, b, times, limit) ||
           bundle_stays_above(b, a, times, limit);
}
