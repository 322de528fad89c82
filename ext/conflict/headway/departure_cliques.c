#include "conflict/headway/departure_cliques.h"

#include "base/sort.h"

void departure_cliques_release(DepartureCliques *cliques) {
    pool_clear(&cliques->search_pool);
    cliques->search = (CliqueSearch){0};
}

void departure_cliques_start(DepartureCliques *cliques, Pool *pool, const Departures *departures,
                             uint32_t track) {
    departure_cliques_release(cliques);
    cliques->pool = pool;
    cliques->search_pool.context = pool->context;
    cliques->departures = departures;
    cliques->line = &departures->lines[track];
    cliques->next = 0;
    cliques->shortest = 0;
    cliques->number = 0;
}

static bool too_close(const DepartureCliques *cliques, uint32_t a, uint32_t b) {
    return line_too_close(cliques->line, &cliques->line->at[a], &cliques->line->at[b]);
}

/* Whether an earlier neighbour is too close to all of a set. The last member is the likeliest to be
 * out of reach, so it is tried first. True also on an interrupt. */
static bool is_extended(const DepartureCliques *cliques, const Indices *set) {
    for (size_t i = 0; i < cliques->earlier.count; i++) {
        size_t left = set->count;
        while (left && too_close(cliques, cliques->earlier.at[i], set->at[left - 1]))
            left--;
        if (!left || !context_work(cliques->pool->context, 5 * (1 + set->count - left)))
            return true;
    }
    return false;
}

static bool split_neighbours(DepartureCliques *cliques, uint32_t first) {
    const Line *line = cliques->line;
    Indices *neighbours = &cliques->neighbours;
    cliques->later.count = cliques->earlier.count = 0;
    if (!line_neighbours(line, &line->at[first], first, cliques->pool, neighbours))
        return false;
    for (size_t i = 0; i < neighbours->count; i++) {
        Indices *side = neighbours->at[i] < first ? &cliques->earlier : &cliques->later;
        if (neighbours->at[i] != first && !array_push(cliques->pool, side, neighbours->at[i]))
            return false;
    }
    return !line->period ||
           sort_indices(cliques->pool->context, cliques->later.at, cliques->later.count);
}

/* Many departures of one type at one time would otherwise cost the square of their number. */
static bool has_twin_before(const DepartureCliques *cliques, uint32_t place) {
    const Departure *at = cliques->line->at;
    for (uint32_t i = place; i-- && at[i].time == at[place].time;)
        if (at[i].type == at[place].type || !context_work(cliques->pool->context, 2))
            return true;
    return false;
}

static void find_shortest(DepartureCliques *cliques) {
    const HeadwayMatrix *matrix = cliques->line->matrix;
    cliques->shortest = INT64_MAX;
    for (uint32_t i = 0; i < matrix->count; i++)
        for (uint32_t j = 0; j < matrix->count; j++)
            cliques->shortest = least(cliques->shortest, headway_of(matrix, i, j));
}

/* A search costs an allocation or two, and most departures need none. Those within the shortest
 * headway need no test either. */
static bool later_are_one_set(DepartureCliques *cliques) {
    const Indices *later = &cliques->later;
    const Departure *at = cliques->line->at;
    if (!cliques->shortest && later->count > cliques->line->matrix->count)
        find_shortest(cliques);
    for (size_t i = 0; i < later->count; i++) {
        size_t k = later->count - 1;
        for (; k > i && at[later->at[k]].time - at[later->at[i]].time >= cliques->shortest; k--)
            if (!too_close(cliques, later->at[i], later->at[k]))
                return false;
        if (!context_work(cliques->pool->context, 3 * (later->count - k)))
            return false;
    }
    return true;
}

static bool refuse_crowd(const DepartureCliques *cliques) {
    const Departures *departures = cliques->departures;
    const Departure *first = &cliques->line->at[cliques->next - 1];
    Shown buffer;
    return context_fail(
        cliques->pool->context, FAULT_LIMIT,
        "the departure of %s at %s is too close to %zu later ones, and the limit for cliques is "
        "30,000" HINT "Check the unit of the headways, or use departure_pairs",
        roster_show_path(departures->roster, first->owner).text,
        value_show(departures_time(departures, first->time, &buffer)).text, cliques->later.count);
}

static bool start_search(DepartureCliques *cliques) {
    const Indices *later = &cliques->later;
    BitMatrix *graph = &cliques->graph;
    if (!bit_matrix_create(graph, &cliques->search_pool, (uint32_t)later->count))
        return false;
    for (uint32_t i = 0; i < graph->count; i++) {
        for (uint32_t k = 0; k < i; k++) {
            if (too_close(cliques, later->at[k], later->at[i])) {
                bitset_add(bit_matrix_row(graph, i), k);
                bitset_add(bit_matrix_row(graph, k), i);
            }
        }
        if (!context_work(cliques->pool->context, 5 * (uint64_t)i))
            return false;
    }
    return clique_search_start(&cliques->search, &cliques->search_pool, graph);
}

/* The first member, and the later ones in `set`, or with NULL all of them. */
static bool take_members(DepartureCliques *cliques, const Word *set) {
    Indices *members = &cliques->members;
    if (!array_reserve(cliques->pool, members, cliques->later.count + 1))
        return false;
    members->at[0] = cliques->next - 1;
    members->count = 1;
    for (uint32_t i = 0; i < cliques->later.count; i++)
        if (!set || bitset_has(set, i))
            members->at[members->count++] = cliques->later.at[i];
    return context_work(cliques->pool->context, 2 * cliques->later.count);
}

static bool next_of_search(DepartureCliques *cliques) {
    for (const Word *set; (set = clique_search_next(&cliques->search));) {
        if (!take_members(cliques, set))
            return false;
        if (!is_extended(cliques, &cliques->members))
            return true;
    }
    departure_cliques_release(cliques);
    return false;
}

/* Moves to the next departure. True if it is the first of a set, which is then in `members`. */
static bool next_first_member(DepartureCliques *cliques) {
    uint32_t first = cliques->next++;
    if (has_twin_before(cliques, first) || !split_neighbours(cliques, first) ||
        is_extended(cliques, &cliques->later))
        return false;
    if (cliques->later.count > MAX_NEIGHBOURS)
        return refuse_crowd(cliques);
    if (later_are_one_set(cliques))
        return take_members(cliques, NULL);
    return context_ok(cliques->pool->context) && start_search(cliques) && next_of_search(cliques);
}

static const Departure *member(const DepartureCliques *cliques, size_t i) {
    return &cliques->line->at[cliques->members.at[i]];
}

static bool has_conflict(const DepartureCliques *cliques) {
    const uint32_t *train_of = cliques->departures->roster->train_of;
    size_t count = cliques->members.count;
    for (size_t i = 1; i < count; i++)
        if (train_of[member(cliques, i)->owner] != train_of[member(cliques, 0)->owner])
            return true;
    for (size_t i = 0;
         cliques->line->period && i < count && context_work(cliques->pool->context, 2 * count); i++)
        for (size_t k = 0; k < count; k++)
            if (member(cliques, i)->owner == member(cliques, k)->owner &&
                line_meets_own_run(cliques->line, member(cliques, i), member(cliques, k)))
                return true;
    return false;
}

/* On a circle, the set begins after its widest gap. */
static void set_times(DepartureCliques *cliques) {
    Indices *members = &cliques->members;
    int64_t period = cliques->line->period;
    size_t first = 0;
    cliques->start = member(cliques, 0)->time;
    cliques->end = member(cliques, members->count - 1)->time;
    for (size_t i = 1; period && i < members->count; i++) {
        int64_t start = member(cliques, i)->time, end = member(cliques, i - 1)->time + period;
        if (end - start < cliques->end - cliques->start) {
            first = i;
            cliques->start = start;
            cliques->end = end;
        }
    }
    if (first) {
        reverse_indices(members->at, first);
        reverse_indices(members->at + first, members->count - first);
        reverse_indices(members->at, members->count);
    }
}

bool departure_cliques_next(DepartureCliques *cliques) {
    Context *context = cliques->pool->context;
    while (context_work(context, 5) && context_ok(context) &&
           (cliques->search.depth || cliques->next < cliques->line->count)) {
        bool found = cliques->search.depth ? next_of_search(cliques) : next_first_member(cliques);
        if (found && has_conflict(cliques)) {
            set_times(cliques);
            cliques->number++;
            return true;
        }
    }
    return false;
}
