#include "timetable/gather.h"

#include "base/integers.h"
#include "base/prefetch.h"
#include "base/sort.h"

enum { ROWS_BETWEEN_POLLS = 1 << 14 };

/* It takes about as long to start a thread as to gather a tenth of these. */
enum { TASK_ROWS = 1 << 16 };

bool hold_list_has_groups(const HoldList *list) {
    for (uint32_t i = 0; i < list->count; i++)
        if (list->at[i].share_group != NONE)
            return true;
    return false;
}

static uint32_t rows_before(const HoldColumns *columns, uint32_t resource) {
    return resource ? columns->rows_on.ends.at[resource - 1] : 0;
}

/* The first resource that does not fit if `rows` are taken from `first` on, or else `end`. */
static uint32_t end_within(const HoldColumns *columns, uint32_t first, uint32_t end,
                           uint32_t rows) {
    List ends = {columns->rows_on.ends.at + first, end - first};
    return first + list_search(ends, rows_before(columns, first) + rows + 1);
}

static ALWAYS_INLINE void prefetch_row(const HoldColumns *columns, uint32_t row) {
    PREFETCH(&columns->paths[row]);
    if (columns->packed) {
        PREFETCH(&columns->packed[row]);
    } else {
        PREFETCH(&columns->starts[row]);
        PREFETCH(&columns->ends[row]);
    }
}

/* It looks ahead into the rows of the following resources, which come next as a rule. */
static bool copy_rows(Context *context, HoldColumns columns, uint32_t resource, HoldList *list) {
    List rows = lists_get(&columns.rows_on, resource);
    size_t left = columns.rows_on.items.count - rows_before(&columns, resource);
    Hold *holds = list->at;
    list->count = rows.count;
    for (size_t first = 0, end; first < rows.count; first = end) {
        end = rows.count - first < ROWS_BETWEEN_POLLS ? rows.count : first + ROWS_BETWEEN_POLLS;
        for (size_t i = first; i < end; i++) {
            if (i + PREFETCH_AHEAD < left)
                prefetch_row(&columns, rows.at[i + PREFETCH_AHEAD]);
            holds[i] = hold_of_row(&columns, rows.at[i]);
        }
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
static void merge(Merger *merger, HoldList *list) {
    uint32_t *latest = merger->latest, made = merger->made, kept = 0;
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
    merger->made += kept;
}

static bool tidy(Context *context, Merger *merger, HoldList *list, bool may_have_groups) {
    bool grouped = may_have_groups && hold_list_has_groups(list);
    if (!sort_by_key(context, list->at, list->count, sizeof(Hold)) ||
        (grouped && !sort_by(context, list->at, list->count, sizeof(Hold), compare_groups, NULL)))
        return false;
    merge(merger, list);
    return (!grouped || sort_by_key(context, list->at, list->count, sizeof(Hold))) &&
           sort_ties(context, *list) && context_work(context, 5 * (uint64_t)list->count);
}

typedef struct {
    Gatherer *gatherer;
    const HoldColumns *columns;
    uint32_t first, end, rows, task_count;
    HoldList *lists;
} Gathering;

/* The tasks share the rows evenly, and each takes the resources that end within its part. */
static uint32_t first_of_task(const Gathering *all, uint32_t task) {
    uint64_t rows = (uint64_t)all->rows * task / all->task_count;
    return end_within(all->columns, all->first, all->end, (uint32_t)rows);
}

static bool gather_part(void *argument, uint32_t task, Context *context) {
    const Gathering *all = argument;
    const HoldColumns *columns = all->columns;
    uint32_t end = first_of_task(all, task + 1);
    for (uint32_t resource = first_of_task(all, task); resource < end; resource++) {
        HoldList *list = &all->lists[resource - all->first];
        if (!copy_rows(context, *columns, resource, list) ||
            !tidy(context, &all->gatherer->mergers[task], list, columns->groups != NULL))
            return false;
    }
    return true;
}

static uint32_t most_tasks(const Context *context) {
    return 1 + (uint32_t)least(context->workers, MAX_WORKERS);
}

bool gather_holds(Gatherer *gatherer, Pool *pool, const HoldColumns *columns, uint32_t first,
                  uint32_t end, HoldList *lists) {
    uint32_t rows = rows_before(columns, end) - rows_before(columns, first);
    uint32_t tasks = (uint32_t)least(most_tasks(pool->context), 1 + rows / (TASK_ROWS / 2));
    for (uint32_t task = 0; task < tasks; task++)
        if (!gatherer->mergers[task].latest)
            gatherer->mergers[task].latest = pool_indices(pool, columns->path_count);
    return thread_pool_run(pool->context, tasks, gather_part,
                           &(Gathering){gatherer, columns, first, end, rows, tasks, lists});
}

/* Twice as many resources as the last time, as far as there are threads for them. */
static uint32_t end_of_window(const HoldWindow *window, const Context *context,
                              const HoldColumns *columns, uint32_t first) {
    if (!context->workers || first != window->first + window->lists.count)
        return first + 1;
    int64_t end = least(first + 2 * (int64_t)window->lists.count, lists_count(&columns->rows_on));
    uint32_t rows = most_tasks(context) * TASK_ROWS;
    return (uint32_t)greatest(first + 1, end_within(columns, first, (uint32_t)end, rows));
}

const HoldList *hold_window_get(HoldWindow *window, Pool *pool, const HoldColumns *columns,
                                uint32_t resource) {
    if (resource - window->first < window->lists.count)
        return &window->lists.at[resource - window->first];
    uint32_t end = end_of_window(window, pool->context, columns, resource);
    uint32_t before = rows_before(columns, resource), count = end - resource;
    window->lists.count = 0;
    if (!array_reserve(pool, &window->lists, count) ||
        !array_reserve(pool, &window->holds, rows_before(columns, end) - before + 1))
        return NULL;
    for (uint32_t i = 0; i < count; i++)
        window->lists.at[i] =
            (HoldList){window->holds.at + (rows_before(columns, resource + i) - before), 0};
    if (!gather_holds(&window->gatherer, pool, columns, resource, end, window->lists.at))
        return NULL;
    window->first = resource;
    window->lists.count = count;
    return window->lists.at;
}
