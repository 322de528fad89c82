#include "headway/bunches.h"

#include "base/integers.h"
#include "base/sort.h"

void bunches_release(Bunches *bunches) {
    pool_clear(&bunches->search_pool);
    bunches->search = (CliqueSearch){0};
}

void bunches_start(Bunches *bunches, Pool *pool, const Departures *departures, uint32_t track) {
    bunches_release(bunches);
    bunches->pool = pool;
    bunches->search_pool.context = pool->context;
    bunches->departures = departures;
    bunches->line = &departures->lines[track];
    bunches->next = 0;
    bunches->shortest = 0;
    bunches->number = 0;
}

static bool too_close(const Bunches *bunches, uint32_t a, uint32_t b) {
    return line_too_close(bunches->line, &bunches->line->at[a], &bunches->line->at[b]);
}

/* Whether an earlier neighbour is too close to all of a set. The last member is the likeliest to be
 * out of reach, so it is tried first. True also on an interrupt. */
static bool is_extended(const Bunches *bunches, const Indices *set) {
    for (size_t i = 0; i < bunches->earlier.count; i++) {
        size_t left = set->count;
        while (left && too_close(bunches, bunches->earlier.at[i], set->at[left - 1]))
            left--;
        if (!left || !context_work(bunches->pool->context, 5 * (1 + set->count - left)))
            return true;
    }
    return false;
}

static bool split_neighbours(Bunches *bunches, uint32_t first) {
    const Line *line = bunches->line;
    Indices *neighbours = &bunches->neighbours;
    bunches->later.count = bunches->earlier.count = 0;
    if (!line_neighbours(line, &line->at[first], first, bunches->pool, neighbours))
        return false;
    for (size_t i = 0; i < neighbours->count; i++) {
        Indices *side = neighbours->at[i] < first ? &bunches->earlier : &bunches->later;
        if (neighbours->at[i] != first && !array_push(bunches->pool, side, neighbours->at[i]))
            return false;
    }
    return !line->period ||
           sort_indices(bunches->pool->context, bunches->later.at, bunches->later.count);
}

/* Many departures of one type at one time would otherwise cost the square of their number. */
static bool has_twin_before(const Bunches *bunches, uint32_t place) {
    const Departure *at = bunches->line->at;
    for (uint32_t i = place; i-- && at[i].time == at[place].time;)
        if (at[i].type == at[place].type || !context_work(bunches->pool->context, 2))
            return true;
    return false;
}

static void find_shortest(Bunches *bunches) {
    const HeadwayMatrix *matrix = bunches->line->matrix;
    bunches->shortest = INT64_MAX;
    for (uint32_t i = 0; i < matrix->count; i++)
        for (uint32_t j = 0; j < matrix->count; j++)
            bunches->shortest = least(bunches->shortest, headway_of(matrix, i, j));
}

/* A search costs an allocation or two, and most departures need none. Those within the shortest
 * headway need no test either. */
static bool later_are_one_set(Bunches *bunches) {
    const Indices *later = &bunches->later;
    const Departure *at = bunches->line->at;
    if (!bunches->shortest && later->count > bunches->line->matrix->count)
        find_shortest(bunches);
    for (size_t i = 0; i < later->count; i++) {
        size_t k = later->count - 1;
        for (; k > i && at[later->at[k]].time - at[later->at[i]].time >= bunches->shortest; k--)
            if (!too_close(bunches, later->at[i], later->at[k]))
                return false;
        if (!context_work(bunches->pool->context, 3 * (later->count - k)))
            return false;
    }
    return true;
}

static bool refuse_crowd(const Bunches *bunches) {
    const Departures *departures = bunches->departures;
    const Departure *first = &bunches->line->at[bunches->next - 1];
    Shown buffer;
    return context_fail(
        bunches->pool->context,
        "the departure of %s at %s is too close to %zu later ones, and the limit for cliques is "
        "30,000. Check the unit of the headways, or use departure_pairs",
        roster_show_path(departures->roster, first->owner).text,
        value_show(departures_time(departures, first->time, &buffer)).text, bunches->later.count);
}

static bool start_search(Bunches *bunches) {
    const Indices *later = &bunches->later;
    BitMatrix *graph = &bunches->graph;
    if (!bit_matrix_create(graph, &bunches->search_pool, (uint32_t)later->count))
        return false;
    for (uint32_t i = 0; i < graph->count; i++) {
        for (uint32_t k = 0; k < i; k++) {
            if (too_close(bunches, later->at[k], later->at[i])) {
                bitset_add(bit_matrix_row(graph, i), k);
                bitset_add(bit_matrix_row(graph, k), i);
            }
        }
        if (!context_work(bunches->pool->context, 5 * (uint64_t)i))
            return false;
    }
    return clique_search_start(&bunches->search, &bunches->search_pool, graph);
}

/* The first member, and the later ones in `set`, or with NULL all of them. */
static bool take_members(Bunches *bunches, const Word *set) {
    Indices *members = &bunches->members;
    if (!array_reserve(bunches->pool, members, bunches->later.count + 1))
        return false;
    members->at[0] = bunches->next - 1;
    members->count = 1;
    for (uint32_t i = 0; i < bunches->later.count; i++)
        if (!set || bitset_has(set, i))
            members->at[members->count++] = bunches->later.at[i];
    return context_work(bunches->pool->context, 2 * bunches->later.count);
}

static bool next_of_search(Bunches *bunches) {
    for (const Word *set; (set = clique_search_next(&bunches->search));) {
        if (!take_members(bunches, set))
            return false;
        if (!is_extended(bunches, &bunches->members))
            return true;
    }
    bunches_release(bunches);
    return false;
}

/* Moves to the next departure. True if it is the first of a set, which is then in `members`. */
static bool next_first_member(Bunches *bunches) {
    uint32_t first = bunches->next++;
    if (has_twin_before(bunches, first) || !split_neighbours(bunches, first) ||
        is_extended(bunches, &bunches->later))
        return false;
    if (bunches->later.count > MAX_NEIGHBOURS)
        return refuse_crowd(bunches);
    if (later_are_one_set(bunches))
        return take_members(bunches, NULL);
    return context_ok(bunches->pool->context) && start_search(bunches) && next_of_search(bunches);
}

static const Departure *member(const Bunches *bunches, size_t i) {
    return &bunches->line->at[bunches->members.at[i]];
}

static bool has_conflict(const Bunches *bunches) {
    const uint32_t *train_of = bunches->departures->roster->train_of;
    size_t count = bunches->members.count;
    for (size_t i = 1; i < count; i++)
        if (train_of[member(bunches, i)->owner] != train_of[member(bunches, 0)->owner])
            return true;
    for (size_t i = 0;
         bunches->line->period && i < count && context_work(bunches->pool->context, 2 * count); i++)
        for (size_t k = 0; k < count; k++)
            if (member(bunches, i)->owner == member(bunches, k)->owner &&
                line_meets_own_run(bunches->line, member(bunches, i), member(bunches, k)))
                return true;
    return false;
}

static void reverse(uint32_t *at, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        uint32_t swapped = at[i];
        at[i] = at[count - 1 - i];
        at[count - 1 - i] = swapped;
    }
}

/* On a circle, the set begins after its widest gap. */
static void set_times(Bunches *bunches) {
    Indices *members = &bunches->members;
    int64_t period = bunches->line->period;
    size_t first = 0;
    bunches->start = member(bunches, 0)->time;
    bunches->end = member(bunches, members->count - 1)->time;
    for (size_t i = 1; period && i < members->count; i++) {
        int64_t start = member(bunches, i)->time, end = member(bunches, i - 1)->time + period;
        if (end - start < bunches->end - bunches->start) {
            first = i;
            bunches->start = start;
            bunches->end = end;
        }
    }
    if (first) {
        reverse(members->at, first);
        reverse(members->at + first, members->count - first);
        reverse(members->at, members->count);
    }
}

bool bunches_next(Bunches *bunches) {
    Context *context = bunches->pool->context;
    while (context_work(context, 5) && context_ok(context) &&
           (bunches->search.depth || bunches->next < bunches->line->count)) {
        bool found = bunches->search.depth ? next_of_search(bunches) : next_first_member(bunches);
        if (found && has_conflict(bunches)) {
            set_times(bunches);
            bunches->number++;
            return true;
        }
    }
    return false;
}
