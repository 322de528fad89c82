#include "conflict/gather.h"

#include "base/integers.h"
#include "base/sort.h"

enum { ROWS_BETWEEN_POLLS = 1 << 14 };

bool hold_list_has_groups(const HoldList *list) {
    for (uint32_t i = 0; i < list->count; i++)
        if (list->at[i].share_group != NONE)
            return true;
    return false;
}

static bool copy_rows(Context *context, HoldColumns columns, List rows, Hold *holds) {
    for (size_t first = 0, end; first < rows.count; first = end) {
        end = rows.count - first < ROWS_BETWEEN_POLLS ? rows.count : first + ROWS_BETWEEN_POLLS;
        for (size_t i = first; i < end; i++)
            holds[i] = hold_of_row(&columns, rows.at[i]);
        if (!context_work(context, 15 * (uint64_t)(end - first)))
            return false;
    }
    return true;
}

static int compare_groups(const void *a, const void *b, const void *data) {
    (void)data;
    return order_of(((const Hold *)a)->share_group, ((const Hold *)b)->share_group);
}

static int compare_ties(const void *left, const void *right, const void *data) {
    const Hold *a = left, *b = right;
    if (a->path != b->path)
        return order_of(a->path, b->path);
    return a->end != b->end ? order_of(a->end, b->end) : compare_groups(a, b, data);
}

static bool sort_ties(Context *context, HoldList list) {
    for (size_t end = 1; end < list.count; end++) {
        size_t first = end - 1;
        if (list.at[end].start != list.at[first].start)
            continue;
        while (end < list.count && list.at[end].start == list.at[first].start)
            end++;
        if (!sort_by(context, list.at + first, end - first, sizeof(Hold), compare_ties, NULL))
            return false;
    }
    return true;
}

/* Merges the holds of one path and share group that overlap or touch. Rows of different groups
 * stay apart, because each is shared with other trains. The holds of a group come in the order of
 * their starts. The numbers may wrap round, and so the hold that one names is checked. */
static void merge(Gatherer *gatherer, HoldList *list) {
    uint32_t *latest = gatherer->latest, made = gatherer->made, kept = 0;
    Hold *holds = list->at;
    for (const Hold *hold = holds, *end = holds + list->count; hold < end; hold++) {
        uint32_t place = latest[hold->path] - made;
        Hold *earlier = place < kept ? &holds[place] : NULL;
        if (earlier && earlier->path == hold->path && earlier->share_group == hold->share_group &&
            hold->start <= earlier->end) {
            earlier->end = greatest(earlier->end, hold->end);
        } else {
            latest[hold->path] = made + kept;
            holds[kept++] = *hold;
        }
    }
    list->count = kept;
    gatherer->made += kept;
}

bool gather_holds(Gatherer *gatherer, Pool *pool, const HoldColumns *columns, uint32_t resource,
                  HoldList *list) {
    Context *context = pool->context;
    List rows = lists_get(&columns->rows_on, resource);
    list->count = rows.count;
    if (!gatherer->latest)
        gatherer->latest = pool_indices(pool, columns->path_count);
    if (!gatherer->latest || !copy_rows(context, *columns, rows, list->at))
        return false;
    bool grouped = columns->groups && hold_list_has_groups(list);
    if (!sort_by_key(context, list->at, list->count, sizeof(Hold)) ||
        (grouped && !sort_by(context, list->at, list->count, sizeof(Hold), compare_groups, NULL)))
        return false;
    merge(gatherer, list);
    return (!grouped || sort_by_key(context, list->at, list->count, sizeof(Hold))) &&
           sort_ties(context, *list) && context_work(context, 5 * (uint64_t)list->count);
}
