#include "colouring/tabucol.h"

#include "base/random.h"

enum { MOST_CHOICES = 1 << 23 };

/* One colour for one vertex. */
typedef struct {
    uint64_t barred_until; /* a step */
    int32_t rivals;        /* that have this colour */
} TabuEntry;

typedef struct {
    const Graph *graph;
    uint32_t count, *colour;
    uint64_t *random;
    Budget *budget;
    TabuEntry *entries;
    int64_t clashes;
    uint64_t step;
} Tabu;

static TabuEntry *entries_of(const Tabu *tabu, uint32_t vertex) {
    return tabu->entries + (size_t)vertex * tabu->count;
}

/* Counts a vertex's colour in with 1, or out with -1. */
static void count_colour(Tabu *tabu, uint32_t vertex, int32_t change) {
    uint32_t colour = tabu->colour[vertex];
    uint64_t work = 10;
    tabu->clashes += (int64_t)change * entries_of(tabu, vertex)[colour].rivals;
    for (BitWalk walk = bit_walk(graph_rivals(tabu->graph, vertex), NULL); bit_walk_next(&walk);) {
        entries_of(tabu, walk.bit)[colour].rivals += change;
        work += 3;
    }
    budget_spend(tabu->budget, work);
}

static void take_step(Tabu *tabu) {
    uint32_t best_vertex = NONE, best_colour = 0, ties = 0, clashing = 0;
    int32_t best = INT32_MAX;
    tabu->step++;
    for (uint32_t vertex = 0; vertex < tabu->graph->items.count; vertex++) {
        const TabuEntry *entries = entries_of(tabu, vertex);
        int32_t now = entries[tabu->colour[vertex]].rivals;
        clashing += now > 0;
        for (uint32_t colour = 0; now && colour < tabu->count; colour++) {
            int32_t change = entries[colour].rivals - now;
            if (change > best || colour == tabu->colour[vertex] ||
                entries[colour].barred_until > tabu->step)
                continue;
            ties = change < best ? 1 : ties + 1;
            best = change;
            if (!random_below(tabu->random, ties)) {
                best_vertex = vertex;
                best_colour = colour;
            }
        }
    }
    budget_spend(tabu->budget,
                 2 * (uint64_t)tabu->graph->items.count + 3 * (uint64_t)clashing * tabu->count);
    if (best_vertex == NONE)
        return;
    entries_of(tabu, best_vertex)[tabu->colour[best_vertex]].barred_until =
        tabu->step + clashing + random_below(tabu->random, 4 * tabu->count);
    count_colour(tabu, best_vertex, -1);
    tabu->colour[best_vertex] = best_colour;
    count_colour(tabu, best_vertex, 1);
}

bool tabucol(const Graph *graph, uint32_t count, uint32_t *colour, uint64_t *random,
             Budget *budget) {
    uint32_t vertices = graph->items.count;
    uint64_t size = (uint64_t)vertices * count;
    if (size > MOST_CHOICES || !budget_spend(budget, 500 + 2 * size))
        return false;
    Pool pool = {.context = budget->context};
    Tabu tabu = {graph,  count,  colour,
                 random, budget, .entries = pool_zeroed(&pool, size, sizeof(TabuEntry))};
    uint32_t counted = 0;
    for (; tabu.entries && counted < vertices && budget->left; counted++) {
        if (colour[counted] == count)
            colour[counted] = random_below(random, count);
        count_colour(&tabu, counted, 1);
    }
    while (tabu.clashes && budget->left)
        take_step(&tabu);
    pool_clear(&pool);
    return counted == vertices && !tabu.clashes;
}
