/* A timetable as a job shop.
 *
 * Each event of a train is a stage of operations: an arrival has one for each platform, a departure
 * one for each track. Being cancelled is a route of one operation. A closure is a train that cannot
 * move. The stay of several trains at one platform is a train of its own, which links hold there
 * from the first arrival to the last departure. Of coupled trains one holds the track, and links
 * tie the others to it. */
#ifndef RAIL_EVENTS_TIMETABLE_SHOP_MODEL_H
#define RAIL_EVENTS_TIMETABLE_SHOP_MODEL_H

#include "dispatch/plan.h"
#include "events/timetable/order_graph.h"

/* What is before `now` in `kept` stays as it is there. No time is below 0, so 0 is for no past. */
typedef struct {
    const Revision *kept;
    int64_t now;
} TimetablePast;

static inline bool is_past(const TimetablePast *past, uint32_t event) {
    return event_time(&past->kept->timetable, event) < past->now;
}

/* The first operations of the parts of a stay's train. */
typedef struct {
    uint32_t leader;
    uint32_t first, platforms, exit;
} StayOperations;

typedef struct {
    JobShop shop;
    bool is_stricter;     /* than the rules, so that its bounds do not hold for the timetable */
    bool is_impossible;   /* some train has nowhere to be */
    uint32_t stuck_train; /* and then this is one */
    uint32_t *first_operation; /* by event */
    uint32_t *end_operation;
    Indices places; /* by operation: the track or the platform that it stands for, or NONE */
    ARRAY(StayOperations) stays;
    uint32_t first_closure; /* the operations from here on */
} ShopModel;

/* Cancelling a train or breaking a link may change who shares a track or a platform, in ways that a
 * job shop cannot say. This marks those, by train and then by link: they are decided beforehand. */
bool shop_model_mark_decided(bool *is_decided, const Revision *kept, Context *context);

/* `base` has those decisions, and the vehicles that follow from them. Their prices are left out. */
bool shop_model_build(ShopModel *model, Pool *pool, const Revision *base, const bool *is_decided,
                      const TimetablePast *past);

/* The events of the graph's revision, in order of time. */
bool shop_model_write_plan(Plan *plan, const ShopModel *model, const OrderGraph *graph,
                           Context *context);

/* Gives `base` the times, the places and the other decisions of a valid plan. */
bool shop_model_read_plan(Revision *base, Pool *pool, const ShopModel *model, const Plan *plan);

#endif
