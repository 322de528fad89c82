#include "conflict/occupancy/constraint.h"

#include "base/integers.h"
#include "base/reals.h"
#include "conflict/occupancy/expand.h"
#include "conflict/occupancy/verify.h"

typedef struct {
    Constraint constraint;
    Itineraries itineraries;
    Verifier verifier;
} Occupancy;

static bool close_impossible(const Constraint *constraint, const Options *options, Pool *pool,
                             Word *open) {
    const Occupancy *occupancy = (const Occupancy *)constraint;
    if (!expand_check_size(&occupancy->itineraries, options, pool->context))
        return false;
    for (uint32_t path = 0; path < options->roster->path_count; path++)
        if (itinerary_meets_itself(&occupancy->itineraries, path) != NONE)
            bitset_remove_range(open, options->first[path], options->first[path + 1]);
    return context_work(pool->context, options->roster->path_count);
}

static bool lay_out(const Constraint *constraint, const Options *options, Pool *pool,
                    Layout *layout) {
    const Occupancy *occupancy = (const Occupancy *)constraint;
    return expand_into_cells(&occupancy->itineraries, options, occupancy->verifier.step, pool,
                             layout);
}

static bool note_solution(Constraint *constraint, const Options *options, Pool *pool,
                          const uint32_t *chosen) {
    return verifier_note(&((Occupancy *)constraint)->verifier, options, pool, chosen);
}

static bool find_clashes(const Constraint *constraint, const Options *options, uint32_t option,
                         Pool *pool, Clashes *clashes) {
    return verifier_find_clashes(&((const Occupancy *)constraint)->verifier, options, option, pool,
                                 clashes);
}

static bool check_range(const Holds *holds, const Options *options, int64_t step,
                        Context *context) {
    for (uint32_t resource = 0; step && resource < ids_count(holds->resources); resource++) {
        HoldList list = holds->on[resource];
        for (const Hold *hold = list.at; hold < list.at + list.count; hold++) {
            int64_t delay = options_most_steps(options, hold->path) * step, end;
            if (!checked_add(hold->end, delay, &end))
                return context_fail(
                    context,
                    "%s, resource %s: with a delay of %s, this hold is past the "
                    "range of 64 bits. Give a smaller max_delay, or count the "
                    "times from a nearer origin",
                    roster_show_path(holds->roster, hold->path).text,
                    ids_show(holds->resources, resource).text,
                    value_show(timescale_duration(&holds->scale, (uint64_t)delay)).text);
        }
        if (!context_work(context, 2 * (uint64_t)list.count))
            return false;
    }
    return true;
}

Constraint *occupancy_constraint(Pool *pool, const Holds *holds, const Options *options,
                                 int64_t step) {
    Occupancy *occupancy = pool_alloc(pool, 1, sizeof *occupancy);
    if (!occupancy || !check_range(holds, options, step, pool->context))
        return NULL;
    *occupancy = (Occupancy){
        {close_impossible, lay_out, note_solution, find_clashes, NULL},
        .verifier = {&occupancy->itineraries, .step = step},
    };
    bool ok = itineraries_of_holds(&occupancy->itineraries, pool, holds, NONE) &&
              itineraries_sort(&occupancy->itineraries, pool->context) &&
              itineraries_find_own_runs(&occupancy->itineraries, pool);
    return ok ? &occupancy->constraint : NULL;
}

typedef struct {
    double sum, count;
} Mean;

int64_t *occupancy_typical_times(Pool *pool, const Holds *holds, const Options *options,
                                 int64_t step) {
    uint32_t trains = roster_train_count(holds->roster);
    int64_t *times = pool_alloc(pool, trains, sizeof *times);
    Mean *means = pool_zeroed(pool, trains, sizeof *means);
    if (!times || !means)
        return NULL;
    for (uint32_t resource = 0; resource < ids_count(holds->resources); resource++) {
        HoldList list = holds->on[resource];
        for (const Hold *hold = list.at; hold < list.at + list.count; hold++) {
            Mean *mean = &means[holds->roster->train_of[hold->path]];
            double steps = options_most_steps(options, hold->path);
            mean->sum +=
                (steps + 1) * ((double)hold->start + (double)hold->end + steps * (double)step) / 2;
            mean->count += steps + 1;
        }
        if (!context_work(pool->context, 4 * (uint64_t)list.count))
            return NULL;
    }
    for (uint32_t train = 0; train < trains; train++) {
        double mean = means[train].sum / greater(means[train].count, 1);
        int64_t time = (int64_t)greater(lesser(mean, 9e18), -9e18);
        times[train] = holds->period ? floor_modulo(time, holds->period) : time;
    }
    pool_free(pool, means);
    return times;
}
