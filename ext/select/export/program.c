#include "select/export/program.h"

#include "select/export/formulation.h"

static bool add_train_rows(Program *program, Pool *pool, const ReducedProblem *reduced) {
    for (uint32_t train = 0; train < program_closed_row(program); train++) {
        Run all = options_of_train(program->options, train);
        for (uint32_t option = all.first; option < all.end; option++)
            if (!lists_add(&program->rows, pool, option) || !context_work(pool->context, 3))
                return false;
        if (reduced->fixed[train] != NONE || bitset_has(reduced->required, train))
            bitset_add(program->must_run, train);
        if (!lists_close(&program->rows, pool))
            return false;
    }
    return true;
}

static bool add_closed_row(Program *program, Pool *pool, const ReducedProblem *reduced) {
    const Options *options = program->options;
    for (uint32_t option = 0; option < program->variable_count; option++) {
        bool may_run = option < options->count &&
                       (bitset_has(reduced->open, option) || option_path(options, option)->fixed);
        if ((!may_run && !lists_add(&program->rows, pool, option)) ||
            !context_work(pool->context, 3))
            return false;
    }
    return lists_close(&program->rows, pool);
}

/* Every option is an item and every train a group, but only those that are open use cells. */
static bool pack(Packing *packing, Pool *pool, const Options *options,
                 const ReducedProblem *reduced) {
    uint32_t *item_of = pool_alloc(pool, options->count, sizeof *item_of);
    if (!item_of || !items_create(&packing->items, pool, options->count))
        return false;
    for (uint32_t option = 0; option < options->count; option++) {
        item_of[option] = bitset_has(reduced->open, option) ? option : NONE;
        items_add(&packing->items, 0,
                  option == options_of_train(options, option_train(options, option)).first);
    }
    return packing_set_runs(packing, pool, &reduced->layout, item_of);
}

bool program_build(Program *program, Pool *pool, const Problem *problem, Formulation formulation) {
    const Options *options = problem->options;
    *program = (Program){options, options->count ? options->count : 1,
                         .must_run = bitset_create(pool, roster_train_count(options->roster))};
    Pool scratch = {.context = pool->context};
    ReducedProblem reduced;
    Packing packing;
    bool ok = program->must_run && problem_reduce(&reduced, &scratch, problem) &&
              problem_lay_out(&reduced, &scratch, problem) &&
              add_train_rows(program, pool, &reduced) && add_closed_row(program, pool, &reduced) &&
              pack(&packing, &scratch, options, &reduced) &&
              (formulation == FORMULATION_PAIRS ? formulation_add_pairs : formulation_add_cliques)(
                  &program->rows, pool, &packing, &scratch);
    pool_clear(&scratch);
    return ok;
}
