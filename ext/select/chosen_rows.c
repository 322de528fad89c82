#include "select/chosen_rows.h"

#include "base/integers.h"
#include "base/sort.h"

static int compare_rows(const void *left, const void *right, const void *data) {
    const HoldRow *a = left, *b = right;
    (void)data;
    if (a->hold.path != b->hold.path)
        return order_of(a->hold.path, b->hold.path);
    if (a->hold.start != b->hold.start)
        return order_of(a->hold.start, b->hold.start);
    if (a->resource != b->resource)
        return order_of(a->resource, b->resource);
    if (a->hold.end != b->hold.end)
        return order_of(a->hold.end, b->hold.end);
    return order_of(a->hold.share_group, b->hold.share_group);
}

bool chosen_rows_apply(Holds *holds, const Solution *solution, int64_t step, Context *context) {
    const Options *options = solution->problem.options;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < holds->row_count; i++) {
        HoldRow row = holds->rows[i];
        uint32_t option = solution->chosen[holds->roster->train_of[row.hold.path]];
        if (!context_work(context, 5))
            return false;
        if (option == NONE || options->path_of[option] != row.hold.path)
            continue;
        row.hold.start += option_steps(options, option) * step;
        row.hold.end += option_steps(options, option) * step;
        holds->rows[kept++] = row;
    }
    holds->row_count = kept;
    return sort_by(context, holds->rows, kept, sizeof(HoldRow), compare_rows, NULL);
}
