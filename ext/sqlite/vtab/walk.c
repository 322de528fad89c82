#include "sqlite/vtab/walk.h"

#include <inttypes.h>

enum { TICKS_PER_ROW = 20 };

const Ids *walk_groups(const Function *function, const Input *input) {
    if (input->parts)
        return input->parts->has_groups ? &input->parts->groups : NULL;
    return function->groups ? function->groups(input->data) : NULL;
}

static bool begin_scan(Walk *walk, const Call *call, const void *data) {
    Scan *scan = &walk->scan;
    scan->pool = &walk->pool;
    scan->of_group.context = walk->pool.context;
    scan->call = call;
    scan->input = data;
    scan->text = (Text){.pool = &walk->pool};
    scan->state = pool_zeroed(&walk->pool, 1, walk->function->state_size);
    return scan->state != NULL;
}

static bool begin_parts(Walk *walk) {
    Range range = walk->left;
    walk->next_part = 0;
    walk->left_in_part = (Range){0, 0};
    if (!walk->rows_before)
        walk->rows_before =
            pool_alloc(&walk->pool, ids_count(&walk->input->parts->groups) + 1, sizeof(uint64_t));
    if (walk->rows_before)
        memset(walk->rows_before + range.first, 0, (range.end - range.first) * sizeof(uint64_t));
    return walk->rows_before != NULL;
}

bool walk_begin(Walk *walk, const Input *input, Range range) {
    walk->input = input;
    walk->left = range;
    walk->in_group = false;
    walk->rows = 0;
    if (input->parts)
        return begin_parts(walk);
    return walk->scan.state || begin_scan(walk, &input->call, input->data);
}

void walk_clear(Walk *walk) {
    if (walk->scan.state && walk->function->release)
        walk->function->release(&walk->scan);
    walk->scan.state = NULL;
    walk->part = NULL;
    walk->rows_before = NULL;
    pool_clear(&walk->scan.of_group);
    pool_clear(&walk->pool);
}

static bool next_in_later_group(Walk *walk, Range *left) {
    const Function *function = walk->function;
    Scan *scan = &walk->scan;
    while (context_ok(walk->pool.context) && left->first < left->end) {
        scan->group = left->first++;
        scan->index = 0;
        pool_clear(&scan->of_group);
        if ((!function->start || function->start(scan)) && function->next(scan))
            return true;
    }
    return false;
}

static bool enter_part(Walk *walk, const Part *part) {
    List groups = part->groups;
    walk->left_in_part =
        (Range){list_search(groups, walk->left.first), list_search(groups, walk->left.end)};
    if (walk->part == part || walk->left_in_part.first == walk->left_in_part.end)
        return context_work(walk->pool.context, TICKS_PER_ROW);
    Pool kept = {.context = walk->pool.context};
    uint64_t *rows_before = walk->rows_before;
    pool_move(&kept, &walk->pool, rows_before);
    walk_clear(walk);
    pool_adopt(&walk->pool, &kept);
    walk->rows_before = rows_before;
    walk->part = part;
    return begin_scan(walk, &part->call, part->data);
}

static bool next_in_later_part(Walk *walk) {
    const Parts *parts = walk->input->parts;
    if (walk->in_group)
        walk->rows_before[walk->group] += walk->scan.index;
    while (!next_in_later_group(walk, &walk->left_in_part))
        if (!context_ok(walk->pool.context) || walk->next_part == parts->count ||
            !enter_part(walk, &parts->at[walk->next_part++]))
            return false;
    walk->group = walk->part->groups.at[walk->scan.group];
    return true;
}

bool walk_next(Walk *walk) {
    Context *context = walk->pool.context;
    walk->scan.index++;
    walk->in_group =
        (walk->in_group && walk->function->next(&walk->scan)) ||
        (walk->input->parts ? next_in_later_part(walk) : next_in_later_group(walk, &walk->left));
    if (!walk->in_group)
        return false;
    if (walk->rows++ == walk->input->max_rows && walk->input->max_rows)
        return context_fail(context, FAULT_LIMIT,
                            "the result has more than {max_rows =} %" PRIu64 " rows" HINT
                            "Narrow the question, add a LIMIT, or give a larger {max_rows}",
                            walk->input->max_rows);
    return context_work(context, TICKS_PER_ROW) && context_ok(context);
}
