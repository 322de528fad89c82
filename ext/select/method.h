/* An exact method of one family, which is quick where the data meets its condition. */
#ifndef RAIL_SELECT_METHOD_H
#define RAIL_SELECT_METHOD_H

#include "base/text.h"
#include "packing/incumbent.h"
#include "search/budget.h"
#include "timetable/options.h"

/* The items are the options that may still be chosen, a group for each train, with weights that
 * stand for the whole objective. */
typedef struct {
    const Options *options;
    const Items *items;
    const uint32_t *option_of; /* by item */
    const uint32_t *item_of;   /* by option, or NONE */
    Pool *pool;                /* cleared after the method has run */
    Budget *budget;
} Task;

typedef struct Method {
    const char *name;

    /* Gets the empty incumbent. If its condition holds, it makes that optimal and sets the bound;
     * if not, it leaves it alone and writes why into `objection`. If the budget ends first, it
     * leaves both alone. False on failure only. */
    bool (*run)(const struct Method *method, const Task *task, Incumbent *incumbent,
                Text *objection);

    const struct Method *next;
} Method;

#endif
