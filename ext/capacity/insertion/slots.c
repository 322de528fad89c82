#include "capacity/insertion/slots.h"

#include "base/integers.h"

void slots_start(Slots *slots, Pool *pool, const PathInsertion *insertion, TimeWindow window) {
    *slots = (Slots){pool, insertion, window, .gaps = slots->gaps};
    slots->gaps.list.count = 0;
}

/* A circle that nothing blocks is one slot, however many periods the window has. */
static bool repeats(const Slots *slots) {
    return slots->insertion->timetable->period && slots->window.has_from &&
           slots->gaps.list.count && slots->gaps.list.at[0].before.path != NONE;
}

/* The lap before that of the window's start can reach into it. */
static bool move_to_next_path(Slots *slots) {
    const PathInsertion *insertion = slots->insertion;
    if (slots->next_path == insertion->request->roster->path_count ||
        !gaps_find(&slots->gaps, slots->pool, insertion, slots->next_path++, slots->window))
        return false;
    int64_t period = insertion->timetable->period, from = slots->window.from;
    slots->next_gap = 0;
    slots->origin = repeats(slots) ? from - floor_modulo(from, period) - period : insertion->origin;
    return true;
}

static SlotEnd end_at(const Slots *slots, int64_t half_steps, bool rounds_up, Blocker blocker) {
    if (blocker.path == NONE)
        return (SlotEnd){rounds_up ? INT64_MAX : INT64_MIN, false, true, blocker};
    return (SlotEnd){slots->origin + floor_divide(half_steps + rounds_up, 2), true,
                     half_steps % 2 == 0, blocker};
}

/* False if nothing of the gap is in the window. */
static bool cut_to_window(Slots *slots, const Gap *gap) {
    TimeWindow window = slots->window;
    SlotEnd *first = &slots->first, *last = &slots->last;
    int64_t period = slots->insertion->timetable->period;
    if (period && !window.has_from && gap->before.path == NONE)
        window = (TimeWindow){slots->origin, slots->origin + period, true, true};
    *first = end_at(slots, gap->first, false, gap->before);
    *last = end_at(slots, gap->last, true, gap->after);
    if (window.has_from && (!first->exists || first->time < window.from))
        *first = (SlotEnd){window.from, true, true, {NONE, NONE}};
    if (window.has_to && (!last->exists || last->time > window.to))
        *last = (SlotEnd){window.to, true, true, {NONE, NONE}};
    return first->time < last->time ||
           (first->time == last->time && first->is_free && last->is_free);
}

bool slots_next(Slots *slots) {
    int64_t period = slots->insertion->timetable->period;
    while (context_work(slots->pool->context, 10)) {
        if (slots->next_gap < slots->gaps.list.count) {
            if (cut_to_window(slots, &slots->gaps.list.at[slots->next_gap++]))
                return true;
        } else if (repeats(slots) && slots->origin + period <= slots->window.to) {
            slots->origin += period;
            slots->next_gap = 0;
        } else if (!move_to_next_path(slots)) {
            break;
        }
    }
    return false;
}
