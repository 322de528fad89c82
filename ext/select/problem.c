#include "select/problem.h"

static bool find_fixed(ReducedProblem *reduced, const Problem *problem) {
    const Options *options = problem->options;
    const Roster *roster = options->roster;
    bool any = false;
    for (uint32_t path = 0; path < roster->path_count; path++) {
        if (!roster->paths[path].fixed)
            continue;
        Run all = options_of_train(options, roster->train_of[path]);
        reduced->fixed[roster->train_of[path]] = options->first[path];
        bitset_remove_range(reduced->open, all.first, all.end);
        any = true;
    }
    for (uint32_t train = 0; train < roster_train_count(roster); train++)
        if (reduced->fixed[train] == NONE && (problem->all_required || roster->required[train]))
            bitset_add(reduced->required, train);
    return any;
}

/* By counts, so that many long possessions cost no more than short ones. */
static bool close_fixed_cells(ReducedProblem *reduced, Pool *pool, const Options *options) {
    const Layout *layout = &reduced->layout;
    uint32_t *taken_before = pool_zeroed(pool, (size_t)layout->cell_count + 2, sizeof(uint32_t));
    if (!taken_before)
        return false;
    for (const Use *use = layout->uses.at; use < layout->uses.at + layout->uses.count; use++) {
        if (option_path(options, use->item)->fixed) {
            taken_before[use->run.first + 1]++;
            taken_before[use->run.end + 1]--;
        }
        if (!context_work(pool->context, 3))
            return false;
    }
    for (uint32_t cell = 0, holders = 0; cell < layout->cell_count; cell++) {
        holders += taken_before[cell + 1];
        taken_before[cell + 1] = taken_before[cell] + (holders > 0);
    }
    for (const Use *use = layout->uses.at; use < layout->uses.at + layout->uses.count; use++) {
        if (taken_before[use->run.end] > taken_before[use->run.first])
            bitset_remove(reduced->open, use->item);
        if (!context_work(pool->context, 3))
            return false;
    }
    pool_free(pool, taken_before);
    return true;
}

bool problem_lay_out(ReducedProblem *reduced, Pool *pool, const Problem *problem) {
    if (reduced->layout.uses.at)
        return true;
    bool ok = array_reserve(pool, &reduced->layout.uses, 1);
    for (const Constraint *constraint = problem->constraints; ok && constraint;
         constraint = constraint->next)
        ok = constraint->lay_out(constraint, problem->options, pool, &reduced->layout);
    return ok;
}

bool problem_reduce(ReducedProblem *reduced, Pool *pool, const Problem *problem) {
    const Options *options = problem->options;
    uint32_t train_count = roster_train_count(options->roster);
    *reduced = (ReducedProblem){
        .fixed = pool_indices(pool, train_count),
        .open = bitset_create(pool, options->count),
        .required = bitset_create(pool, train_count),
    };
    if (!context_ok(pool->context))
        return false;
    bitset_fill(reduced->open, options->count);
    for (const Constraint *constraint = problem->constraints; constraint;
         constraint = constraint->next)
        if (constraint->close_impossible &&
            !constraint->close_impossible(constraint, options, pool, reduced->open))
            return false;
    return !find_fixed(reduced, problem) ||
           (problem_lay_out(reduced, pool, problem) && close_fixed_cells(reduced, pool, options));
}
