#include "events/timetable/planned_order.h"

#include "events/timetable/planned_places.h"
#include "events/timetable/propagation.h"
#include "events/timetable/waiting.h"

bool planned_order_keep(Revision *revision, Pool *pool, OrderGraph *graph, Pool *graph_pool,
                        uint32_t *waits_for) {
    Context *context = pool->context;
    bool has_places = revision->ranks; /* from a search */
    revision->cost = NEVER;
    revision->hindrances = NULL;
    if (!vehicles_find(&revision->vehicles, pool, &revision->timetable) ||
        !(has_places || planned_places_choose(revision, context)) ||
        !order_graph_build(graph, graph_pool, revision))
        return false;
    Verdict verdict = delays_propagate(revision, graph, waits_for, context);
    return verdict == VERDICT_NO ||
           (verdict == VERDICT_YES && waits_place(revision, pool, graph, 0) &&
            revision_set_cost(revision, context));
}
