#include "sqlite/vtab/walk.h"

#include <inttypes.h>

enum { TICKS_PER_ROW = 20 };

const Ids *walk_groups(const Function *function, const Input *input) {
    return function->groups ? function->groups(input->data) : NULL;
}

bool walk_begin(Walk *walk, const Input *input, Range range) {
    Scan *scan = &walk->scan;
    walk->input = input;
    walk->left = range;
    walk->in_group = false;
    walk->rows = 0;
    if (scan->state)
        return true;
    scan->pool = &walk->pool;
    scan->of_group.context = walk->pool.context;
    scan->call = &input->call;
    scan->input = input->data;
    scan->text = (Text){.pool = &walk->pool};
    scan->state = pool_zeroed(&walk->pool, 1, walk->function->state_size);
    return scan->state != NULL;
}

void walk_clear(Walk *walk) {
    if (walk->scan.state && walk->function->release)
        walk->function->release(&walk->scan);
    walk->scan.state = NULL;
    pool_clear(&walk->scan.of_group);
    pool_clear(&walk->pool);
}

static bool next_in_later_group(Walk *walk) {
    const Function *function = walk->function;
    Scan *scan = &walk->scan;
    while (context_ok(walk->pool.context) && walk->left.first < walk->left.end) {
        scan->group = walk->left.first++;
        scan->index = 0;
        pool_clear(&scan->of_group);
        if ((!function->start || function->start(scan)) && function->next(scan))
            return true;
    }
    return false;
}

bool walk_next(Walk *walk) {
    Context *context = walk->pool.context;
    walk->scan.index++;
    walk->in_group =
        (walk->in_group && walk->function->next(&walk->scan)) || next_in_later_group(walk);
    if (!walk->in_group)
        return false;
    if (walk->rows++ == walk->input->max_rows && walk->input->max_rows)
        return context_fail(context, FAULT_LIMIT,
                            "the result has more than {max_rows =} %" PRIu64 " rows" HINT
                            "Narrow the question, add a LIMIT, or give a larger {max_rows}",
                            walk->input->max_rows);
    return context_work(context, TICKS_PER_ROW) && context_ok(context);
}
