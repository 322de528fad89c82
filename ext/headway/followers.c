#include "headway/followers.h"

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

bool followers_next(Followers *followers, Context *context) {
    while (followers->a < followers->line->count && context_work(context, 5)) {
        if (!advance(followers)) {
            followers->b = ++followers->a;
            followers->laps = 0;
        } else if (followers->gap < followers->headway && are_rivals(followers)) {
            return true;
        }
    }
    return false;
}
